(* Theorems 3.1, 3.2, 3.3 and 3.5: convergence under uniform continuity on B. *)
From Truestep Require Export Convergence.Run.

Section Global.
  Context {V : space} {A : algorithm} {f : V -> R} {g : V -> V} {x d : nat -> V} {alpha : nat -> R}.
  Hypothesis run : descent_run A f g x d alpha.

  Lemma change_needs_distance B share eps :
    surrounds f (x O) B -> uniformly_continuous_on B g -> 0 < share -> 0 < eps ->
    exists delta, 0 < delta /\ forall k t,
      eps <= q (g (x k)) (d k) -> gradient_changed g B (x k) (d k) share t -> delta <= t * ‖d k‖.
  Proof.
    intros around uniform ? ?. destruct (uniform (share * eps)) as [delta [? near]]; [nra |].
    exists delta. split; auto. intros k t ? (? & inside & ?). apply Rnot_lt_le. intros close.
    rewrite <- (length_of_move (x k)) in close by lra.
    apply near in close; [nra | apply (run_surrounded run B k around), Rle_refl | auto].
  Qed.

  Lemma steps_stay_long eps :
    H2 f g (x O) -> 0 < eps ->
    exists length, 0 < length /\ forall k, eps <= q (g (x k)) (d k) -> length <= alpha k * ‖d k‖.
  Proof.
    intros (B & around & uniform) positive.
    pose proof (fun k => run_surrounded run B k around) as contains.
    pose proof (fun share => change_needs_distance B share eps around uniform) as distance.
    destruct around as (_ & convex & _), run as [gradient [ranges steps] down].
    pose proof (fun k => descent_nonzero _ _ (down k)) as nonzero.
    destruct A as [sigma beta m0 M0 Lk | sigma | sigma gamma]; simpl in ranges.
    - destruct ranges as (? & ? & ? & clamp).
      destruct (distance (1 - sigma)) as [delta [? far]]; try lra.
      destruct (smaller_positive (eps / M0) (beta * delta)) as [length (? & ? & ?)];
        [specialize (clamp O); apply Rdiv_lt_0_compat; lra | nra |].
      exists length. split; auto. intros k large. specialize (clamp k).
      destruct (steps k) as [chosen _].
      apply backtracked in chosen as (_ & _ & [-> | (T & ? & -> & fails)]);
        [| | lra | apply first_step_positive; auto; lra | lra].
      + rewrite first_step_length by (auto; lra). apply Rle_div_r; [lra |].
        assert (length * M0 <= eps) by (apply Rle_div_r; lra). nra.
      + apply (armijo_step f g B) in fails as (t & ? & changed%far); eauto; [| lra].
        specialize (nonzero k). assert (delta <= T * ‖d k‖) by nra. nra.
    - destruct (distance sigma) as [delta [? far]]; try lra.
      exists delta. split; auto. intros k large. destruct (steps k) as [[? accepted] _].
      apply (goldstein_step f g B) in accepted as (t & ? & changed%far); eauto; [| lra].
      specialize (nonzero k). nra.
    - destruct (distance (1 - gamma)) as [delta [? far]]; try lra.
      exists delta. split; auto. intros k large. destruct (steps k) as [[? accepted] _].
      apply (wolfe_step f g B) in accepted; eauto. lra.
  Qed.

  Lemma q_vanishes : H1 f (x O) -> H2 f g (x O) -> is_lim_seq (fun k => q (g (x k)) (d k)) 0.
  Proof. intros. apply (q_vanishes_if_steps_stay_long run); auto using steps_stay_long. Qed.
End Global.

Lemma run_from_angle {V : space} A (f : V -> R) g x d alpha c :
  has_gradient f g -> generates A f g x d alpha -> 0 < c -> (forall k, angle c (g (x k)) (d k)) ->
  descent_run A f g x d alpha.
Proof. intros. split; auto. intro. now apply (angle_consequences c). Qed.

Lemma gradient_vanishes {V : space} A (f : V -> R) g x d alpha c :
  has_gradient f g -> generates A f g x d alpha -> 0 < c -> (forall k, angle c (g (x k)) (d k)) ->
  H1 f (x O) -> H2 f g (x O) -> is_lim_seq (fun k => ‖g (x k)‖) 0.
Proof.
  intros gradient generated positive angles bounded uniform.
  pose proof (run_from_angle _ _ _ _ _ _ _ gradient generated positive angles) as run.
  apply (is_lim_seq_le_le (fun _ => 0) _ (fun k => / c * q (g (x k)) (d k)));
    [| apply is_lim_seq_const |].
  - intro k. split; [apply norm_nonnegative |]. rewrite Rmult_comm. apply Rle_div_r; auto.
    rewrite Rmult_comm. now apply angle_consequences.
  - rewrite <- (Rmult_0_r (/ c)).
    apply (is_lim_seq_scal_l _ (/ c) 0), (q_vanishes run); auto.
Qed.

Lemma H3_implies_H2 {V : space} (f : V -> R) g x0 L : H3 f g x0 L -> H2 f g x0.
Proof.
  intros (? & B & ? & lipschitz). exists B. split; auto. intros eps ?.
  destruct (small_factor L eps) as [delta [? ?]]; try lra.
  exists delta. split; auto. intros x y Bx By ?. specialize (lipschitz x y Bx By). nra.
Qed.
