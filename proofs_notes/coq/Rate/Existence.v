(* What Lemma 4.1 needs finite dimension for: x∗ exists, and so does M on a ball around L₀. *)
From Truestep Require Export Rate.Convexity Space.Compactness Space.Balls.

Section Existence.
  Context {V : space} (f : V -> R) (g : V -> V) (hessian : V -> V -> V) (m : R).
  Hypothesis compact : compact_balls V.
  Hypothesis gradient : has_gradient f g.
  Hypothesis uniformly_convex : H4 g hessian m.

  Let m_positive : 0 < m := proj1 (proj2 uniformly_convex).
  Let above_tangent := value_at_least f g hessian m gradient uniformly_convex.

  Lemma level_set_bounded x0 : exists r, forall y, level_set f x0 y -> open_ball vzero r y.
  Proof.
    exists (2 * ‖g x0‖ / m + ‖x0 ⊖ vzero‖ + 1). unfold level_set, open_ball. intros y ?.
    pose proof (distance_triangle y x0 vzero).
    enough (‖y ⊖ x0‖ <= 2 * ‖g x0‖ / m) by lra. apply Rle_div_r; auto.
    pose proof (above_tangent x0 y). pose proof (cauchy_schwarz_below (g x0) (y ⊖ x0)).
    pose proof (norm_nonnegative (g x0)). destruct (norm_nonnegative (y ⊖ x0)) as [? | <-]; nra.
  Qed.

  Lemma norm_in_ball r (y : V) : open_ball vzero r y -> ‖y‖ <= r.
  Proof. unfold open_ball. replace (y ⊖ vzero) with y by vector_identity. lra. Qed.

  Lemma upper_bound_exists x0 :
    exists B M, surrounds f x0 B /\ m <= M /\ hessian_at_most hessian B M.
  Proof.
    destruct (level_set_bounded x0) as [r contains]. pose proof (proj1 uniformly_convex) as smooth.
    destruct (compact (fun K x => forall u, ⟨hessian x u, u⟩ <= K * ‖u‖ ^ 2)) with (r := r)
      as [K bound].
    - intros K K' x ? bound u. specialize (bound u). nra.
    - intros x. destruct (hessian_bounded _ _ smooth x) as [K bound].
      destruct (hessian_continuous _ _ smooth x 1 Rlt_0_1) as [delta [? near]].
      exists (K + 1), delta. split; auto. intros y close u.
      generalize (near y u close) (bound u) (norm_nonnegative u) (cauchy_schwarz (hessian x u) u)
        (cauchy_schwarz (hessian y u ⊖ hessian x u) u).
      expand_inner. nra.
    - destruct (larger m K) as [M [? ?]]. exists (open_ball vzero r), M.
      repeat split; auto using ball_open, ball_convex.
      intros x u inside%norm_in_ball. specialize (bound x inside u). nra.
  Qed.

  (* Were the infimum not attained, 1/(f − inf f) would be bounded on L₀. *)
  Lemma minimizer_exists : exists xstar, minimizer f xstar.
  Proof.
    destruct (convex_bounded_below f g hessian m) as [b bounded]; auto.
    destruct (supremum (fun t => exists y, t = - f y) (- f vzero) (- b)) as [a [upper close]];
      [eauto | intros t [y ->]; specialize (bounded y); lra |].
    apply NNPP. intros none.
    assert (above : forall y, 0 < f y + a).
    { intro y. apply Rnot_le_lt. intro. apply none. exists y. intro z.
      assert (- f z <= a) by eauto. lra. }
    destruct (level_set_bounded vzero) as [r contains].
    destruct (compact (fun K y => 1 <= K * (f y + a))) with (r := r) as [K bound].
    - intros K K' y. specialize (above y). nra.
    - intros x. specialize (above x). pose proof (norm_nonnegative (g x)).
      destruct (small_factor (‖g x‖) ((f x + a) / 2)) as [delta [? ?]]; try lra.
      exists (2 / (f x + a)), delta. split; auto. intros y ?.
      replace (_ * _) with (2 * (f y + a) / (f x + a)) by lra. apply Rle_div_r; auto.
      pose proof (above_tangent x y). pose proof (cauchy_schwarz_below (g x) (y ⊖ x)).
      assert (0 <= m / 2 * ‖y ⊖ x‖ ^ 2) by nra. nra.
    - destruct (small_factor (Rabs K) 1) as [tiny [? ?]]; [apply Rabs_pos | lra |].
      destruct (smaller_positive tiny (f vzero + a)) as [eps ?]; auto.
      destruct (close (a - eps)) as [t [[y ->] ?]]; [lra |].
      assert (1 <= K * (f y + a)) by (apply bound, norm_in_ball, contains; unfold level_set; lra).
      specialize (above y). pose proof (Rle_abs K). pose proof (Rabs_pos K). nra.
  Qed.

  Lemma H4_consequences x0 :
    H1 f x0 /\ (exists! xstar, minimizer f xstar) /\
    exists B M, surrounds f x0 B /\ m <= M /\ hessian_at_most hessian B M /\ H3 f g x0 M.
  Proof.
    destruct minimizer_exists as [xstar least]. split; [now exists (f xstar) |]. split.
    - exists xstar. split; auto. intros. now apply (minimizer_unique f g hessian m).
    - destruct (upper_bound_exists x0) as (B & M & around & ? & ?). exists B, M.
      do 3 (split; auto). split; [lra |]. exists B. split; auto.
      apply (gradient_lipschitz f g hessian m); auto. apply around.
  Qed.
End Existence.
