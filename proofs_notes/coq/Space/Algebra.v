(* Identities and inequalities of inner products, up to Cauchy-Schwarz. *)
From Truestep Require Export Definitions.Space.

Section Linearity.
  Context {V : space}.
  Implicit Types x y z : V.

  Lemma inner_vadd_right x y z : ⟨z, x ⊕ y⟩ = ⟨z, x⟩ + ⟨z, y⟩.
  Proof. rewrite !(inner_comm V z). apply inner_vadd. Qed.

  Lemma inner_vscale_right a x z : ⟨z, a ⊙ x⟩ = a * ⟨z, x⟩.
  Proof. rewrite !(inner_comm V z). apply inner_vscale. Qed.

  Lemma inner_zero x : ⟨vzero, x⟩ = 0.
  Proof. rewrite <- (vadd_opposite V x), inner_vadd, inner_vscale. ring. Qed.

  Lemma inner_zero_right x : ⟨x, vzero⟩ = 0.
  Proof. rewrite inner_comm. apply inner_zero. Qed.

  Lemma equal_of_zero_distance x y : ⟨x ⊖ y, x ⊖ y⟩ = 0 -> x = y.
  Proof.
    intros zero%inner_definite.
    rewrite <- (vadd_zero V y), <- zero, (vadd_comm V x), vadd_assoc, vadd_opposite.
    now rewrite vadd_comm, vadd_zero.
  Qed.

  Lemma equal_of_inner x y : (forall z, ⟨x, z⟩ = ⟨y, z⟩) -> x = y.
  Proof.
    intros same. apply equal_of_zero_distance. rewrite inner_vadd, inner_vscale, same. ring.
  Qed.
End Linearity.

Ltac expand_inner :=
  repeat (rewrite inner_vadd || rewrite inner_vscale || rewrite inner_vadd_right
          || rewrite inner_vscale_right || rewrite inner_zero || rewrite inner_zero_right).

(* Decides a linear identity between vectors. *)
Ltac vector_identity := apply equal_of_inner; intro; expand_inner; ring.

Section Norm.
  Context {V : space}.
  Implicit Types x y z d : V.

  Lemma no_move x d : x ⊕ 0 ⊙ d = x.
  Proof. vector_identity. Qed.

  Lemma whole_move x y : x ⊕ 1 ⊙ (y ⊖ x) = y.
  Proof. vector_identity. Qed.

  Lemma norm_nonnegative x : 0 <= ‖x‖.
  Proof. apply sqrt_pos. Qed.

  Lemma norm_squared x : ‖x‖ ^ 2 = ⟨x, x⟩.
  Proof. apply pow2_sqrt, inner_nonnegative. Qed.

  Lemma square_positive x : x <> vzero -> 0 < ⟨x, x⟩.
  Proof. destruct (inner_nonnegative V x) as [? | ?%eq_sym%inner_definite]; tauto. Qed.

  Lemma norm_at_most x r : 0 <= r -> ⟨x, x⟩ <= r ^ 2 -> ‖x‖ <= r.
  Proof. rewrite <- norm_squared. pose proof (norm_nonnegative x). nra. Qed.

  Lemma norm_scaled t x : ‖t ⊙ x‖ = Rabs t * ‖x‖.
  Proof.
    unfold vnorm. expand_inner.
    rewrite <- Rmult_assoc, sqrt_mult_alt by nra. f_equal. apply sqrt_Rsqr_abs.
  Qed.

  Lemma distance_symmetric x y : ‖x ⊖ y‖ = ‖y ⊖ x‖.
  Proof. unfold vnorm. f_equal. expand_inner. ring. Qed.

  Lemma distance_to_self x : ‖x ⊖ x‖ = 0.
  Proof. unfold vnorm. rewrite vadd_opposite, inner_zero. apply sqrt_0. Qed.

  Lemma length_of_move x t d : 0 <= t -> ‖x ⊕ t ⊙ d ⊖ x‖ = t * ‖d‖.
  Proof.
    intros. replace (x ⊕ t ⊙ d ⊖ x) with (t ⊙ d) by vector_identity.
    now rewrite norm_scaled, Rabs_pos_eq.
  Qed.

  Lemma inner_of_zero_norm x y : ‖y‖ = 0 -> ⟨x, y⟩ = 0.
  Proof.
    intros zero. rewrite (inner_definite V y), inner_zero_right; auto.
    rewrite <- norm_squared, zero. ring.
  Qed.

  Lemma cauchy_schwarz x y : ⟨x, y⟩ <= ‖x‖ * ‖y‖.
  Proof.
    destruct (norm_nonnegative y) as [y_positive | zero].
    2: { rewrite inner_of_zero_norm, <- zero; lra. }
    destruct (norm_nonnegative x) as [x_positive | zero].
    2: { rewrite inner_comm, inner_of_zero_norm, <- zero; lra. }
    generalize (inner_nonnegative V (‖y‖ ⊙ x ⊖ ‖x‖ ⊙ y)). expand_inner.
    rewrite (inner_comm V y x), <- !norm_squared.
    assert (0 < ‖x‖ * ‖y‖) by nra. nra.
  Qed.

  Lemma cauchy_schwarz_below x y : - ⟨x, y⟩ <= ‖x‖ * ‖y‖.
  Proof.
    generalize (cauchy_schwarz (-1 ⊙ x) y). rewrite norm_scaled, inner_vscale, Rabs_left; lra.
  Qed.

  Lemma triangle x y : ‖x ⊕ y‖ <= ‖x‖ + ‖y‖.
  Proof.
    pose proof (norm_nonnegative x). pose proof (norm_nonnegative y).
    pose proof (cauchy_schwarz x y).
    apply norm_at_most; [lra |]. expand_inner. rewrite (inner_comm V y x), <- !norm_squared. lra.
  Qed.

  Lemma distance_triangle x y z : ‖x ⊖ z‖ <= ‖x ⊖ y‖ + ‖y ⊖ z‖.
  Proof. replace (x ⊖ z) with ((x ⊖ y) ⊕ (y ⊖ z)) by vector_identity. apply triangle. Qed.

  Lemma shorter_move_stays (B : V -> Prop) x d alpha t :
    convex_set B -> B x -> B (x ⊕ alpha ⊙ d) -> 0 < alpha -> 0 <= t <= alpha -> B (x ⊕ t ⊙ d).
  Proof.
    intros convex start finish positive between.
    replace (x ⊕ t ⊙ d) with (x ⊕ (t / alpha) ⊙ (x ⊕ alpha ⊙ d ⊖ x)).
    - apply convex; auto. split; [apply Rle_div_r | apply Rle_div_l]; lra.
    - apply equal_of_inner; intro; expand_inner. field. lra.
  Qed.
End Norm.
