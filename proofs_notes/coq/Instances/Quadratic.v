(* ½‖x‖² in any space. The step 1.305 passes all three modified rules and fails (5);
   NA reaches it by backtracking once from s_k = 1.5. *)
From Truestep Require Export Instances.Common.

Section Quadratic.
  Context {V : space}.
  Let g (x : V) := x.
  Let steepest (x : V) := ray quadratic g x (-1 ⊙ x).

  Lemma quadratic_gradient : has_gradient quadratic g.
  Proof.
    intros x d. apply (is_derive_ext (fun t => ⟨x, x⟩ / 2 + t * ⟨x, d⟩ + t ^ 2 * ⟨d, d⟩ / 2)).
    - intro t. unfold quadratic. expand_inner. rewrite (inner_comm V d x). simpl. lra.
    - auto_derive; auto. unfold g. lra.
  Qed.

  Lemma quadratic_convex : H4 g (fun _ u => u) 1.
  Proof.
    split; [split | split; [lra | intros; rewrite norm_squared; lra]].
    - intros x u v. apply (is_derive_ext (fun t => ⟨x, v⟩ + t * ⟨u, v⟩)).
      + intro t. unfold g. now expand_inner.
      + auto_derive; auto. lra.
    - exists 1. intros. lra.
    - exists 1. split; [lra |]. intros y u _. rewrite distance_to_self.
      pose proof (norm_nonnegative u). nra.
  Qed.

  Ltac evaluate :=
    unfold armijo_test, modified_test, goldstein_test, curvature_test, drop, steepest, g;
    cbn [phi slope d_squared ray]; unfold quadratic; expand_inner; rewrite ?Rmin_left by lra; lra.

  Lemma quadratic_step_fails_armijo x :
    0 < ⟨x, x⟩ -> ~ accepts (armijo (38 / 100)) (steepest x) (261 / 200).
  Proof. intros. rewrite accepts_armijo. evaluate. Qed.

  Lemma quadratic_step A k x :
    any_of_three (87 / 100) (2 / 3) (2 / 3) (fun _ => 2 / 3) A -> 0 < ⟨x, x⟩ ->
    may_choose A k (steepest x) (261 / 200).
  Proof.
    intros [-> | [-> | ->]] ?; unfold may_choose.
    - replace (first_step (steepest x) (2 / 3)) with (3 / 2).
      + exists 1%nat. split; [lra |]. split; [rewrite accepts_modified_armijo; evaluate |].
        intros [| i] ?; [| lia]. rewrite accepts_modified_armijo. evaluate.
      + unfold first_step, steepest, g. cbn [slope d_squared ray].
        rewrite lipschitz_step_is; expand_inner; [field | |]; lra.
    - rewrite accepts_modified_goldstein. evaluate.
    - rewrite accepts_modified_wolfe. evaluate.
  Qed.

  Lemma quadratic_run A (x0 : V) :
    x0 <> vzero -> any_of_three (87 / 100) (2 / 3) (2 / 3) (fun _ => 2 / 3) A ->
    let x k := (- 61 / 200) ^ k ⊙ x0 in
    meets_every_hypothesis A quadratic g x (fun k => -1 ⊙ x k) (fun _ => 261 / 200).
  Proof.
    intros nonzero which x.
    assert (positive : forall k, 0 < ⟨x k, x k⟩).
    { intro k. unfold x. expand_inner. assert ((- 61 / 200) ^ k <> 0) by (apply pow_nonzero; lra).
      apply square_positive in nonzero. rewrite <- Rmult_assoc. apply Rmult_lt_0_compat; nra. }
    apply hypotheses_from_H4
      with (hessian := fun _ u => u) (m := 1) (B := fun _ => True) (M := 1) (xstar := vzero).
    - apply quadratic_gradient.
    - intros y eps ?. exists eps. auto.
    - split; [destruct which as [-> | [-> | ->]]; simpl; repeat split; lra |].
      intro k. split; [now apply quadratic_step |].
      apply equal_of_inner. intro. unfold x. expand_inner. simpl. lra.
    - intro k. apply steepest_angle, positive.
    - apply quadratic_convex.
    - apply whole_space_surrounds.
    - intros y u _. rewrite norm_squared. lra.
    - intro y. unfold quadratic. rewrite inner_zero. pose proof (inner_nonnegative V y). lra.
  Qed.
End Quadratic.
