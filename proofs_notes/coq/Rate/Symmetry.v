(* Schwarz's theorem: a continuous Hessian is symmetric. The right of (39) needs it. *)
From Truestep Require Export Line.Ray.

Section Symmetry.
  Context {V : space} (f : V -> R) (g : V -> V) (hessian : V -> V -> V).
  Hypothesis gradient : has_gradient f g.
  Hypothesis smooth : has_continuous_hessian g hessian.

  Lemma gradient_along x u v :
    has_derivative (fun t => ⟨g (x ⊕ t ⊙ u), v⟩) (fun t => ⟨hessian (x ⊕ t ⊙ u) u, v⟩).
  Proof.
    apply (derivative_along (fun y => ⟨g y, v⟩) (fun y => ⟨hessian y u, v⟩)). intro. apply smooth.
  Qed.

  Lemma entry_continuous x u v eps :
    0 < eps -> exists delta, 0 < delta /\
      forall y, ‖y ⊖ x‖ < delta -> - eps < ⟨hessian y u, v⟩ - ⟨hessian x u, v⟩ < eps.
  Proof.
    intros. pose proof (norm_nonnegative u). pose proof (norm_nonnegative v).
    destruct (small_factor (‖u‖ * ‖v‖) eps) as [e [positive ?]]; [nra | lra |].
    destruct (hessian_continuous _ _ smooth x e positive) as [delta [? near]].
    exists delta. split; auto. intros y close. specialize (near y u close).
    generalize (cauchy_schwarz (hessian y u ⊖ hessian x u) v)
      (cauchy_schwarz_below (hessian y u ⊖ hessian x u) v).
    expand_inner. nra.
  Qed.

  Definition second_difference x u v t :=
    f (x ⊕ t ⊙ v ⊕ t ⊙ u) - f (x ⊕ t ⊙ u) - f (x ⊕ t ⊙ v) + f x.

  Lemma second_difference_mean x u v t :
    0 < t -> exists a b, 0 < a < t /\ 0 < b < t /\
      second_difference x u v t = t ^ 2 * ⟨hessian (x ⊕ a ⊙ u ⊕ b ⊙ v) v, u⟩.
  Proof.
    intros positive.
    destruct (mean_value (fun a => f (x ⊕ t ⊙ v ⊕ a ⊙ u) - f (x ⊕ a ⊙ u))
                (fun a => ⟨g (x ⊕ t ⊙ v ⊕ a ⊙ u), u⟩ - ⟨g (x ⊕ a ⊙ u), u⟩) 0 t)
      as [a [? along_u]]; auto.
    { intro a. exact (is_derive_minus _ _ _ _ _ (ray_differentiable f g _ u gradient a)
                        (ray_differentiable f g x u gradient a)). }
    destruct (mean_value _ _ 0 t (gradient_along (x ⊕ a ⊙ u) v u) positive) as [b [? along_v]].
    exists a, b. do 2 (split; auto). rewrite !no_move in *. unfold second_difference.
    replace (x ⊕ t ⊙ v ⊕ a ⊙ u) with (x ⊕ a ⊙ u ⊕ t ⊙ v) in along_u by vector_identity.
    rewrite along_v in along_u. lra.
  Qed.

  Lemma second_difference_limit x u v eps :
    0 < eps -> exists delta, 0 < delta /\ forall t, 0 < t <= delta ->
      - eps < second_difference x u v t / t ^ 2 - ⟨hessian x v, u⟩ < eps.
  Proof.
    intros positive. pose proof (norm_nonnegative u). pose proof (norm_nonnegative v).
    destruct (entry_continuous x v u eps positive) as [radius [? near]].
    destruct (small_factor (‖u‖ + ‖v‖) radius) as [delta [? ?]]; try lra.
    exists delta. split; auto. intros t [? ?].
    destruct (second_difference_mean x u v t) as (a & b & ? & ? & ->); auto.
    unfold Rdiv. rewrite Rinv_r_simpl_m by nra. apply near.
    eapply Rle_lt_trans; [apply (distance_triangle _ (x ⊕ a ⊙ u)) |].
    rewrite !length_of_move by lra. nra.
  Qed.

  Lemma hessian_symmetric x u v : ⟨hessian x u, v⟩ = ⟨hessian x v, u⟩.
  Proof.
    apply cond_eq. intros eps ?.
    destruct (second_difference_limit x u v (eps / 2)) as [d1 [? one]]; [lra |].
    destruct (second_difference_limit x v u (eps / 2)) as [d2 [? other]]; [lra |].
    destruct (smaller_positive d1 d2) as [t ?]; auto. specialize (one t). specialize (other t).
    replace (second_difference x v u t) with (second_difference x u v t) in other.
    - apply Rabs_def1; lra.
    - unfold second_difference.
      replace (x ⊕ t ⊙ v ⊕ t ⊙ u) with (x ⊕ t ⊙ u ⊕ t ⊙ v) by vector_identity. ring.
  Qed.
End Symmetry.
