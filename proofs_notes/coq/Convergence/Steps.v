(* One step lemma a rule. Each finds a point of B, not far beyond the step, where the gradient has
   changed by a fixed share of q; so only a gradient that changes fast allows a short step. *)
From Truestep Require Export Line.Ray Convergence.Constants.

Section Step.
  Context {V : space} (f : V -> R) (g : V -> V) (B : V -> Prop) (x d : V).
  Hypothesis gradient : has_gradient f g.
  Hypothesis down : descent (g x) d.

  Let l := ray f g x d.
  Let descends : descending l := ray_descending f g x d gradient down.

  Lemma first_step_length L : 0 < L -> first_step l L * ‖d‖ = q (g x) d / L.
  Proof.
    intros. pose proof (descent_nonzero _ _ down). unfold first_step.
    rewrite lipschitz_step_is by (auto; apply descends).
    unfold l. rewrite slope_by_q, d_squared_is by auto. field. lra.
  Qed.

  Lemma first_step_positive L : 0 < L -> 0 < first_step l L.
  Proof.
    intros positive. pose proof (first_step_length L positive).
    pose proof (descent_nonzero _ _ down).
    assert (0 < q (g x) d / L) by (apply Rdiv_lt_0_compat; auto using q_positive). nra.
  Qed.

  (* The bound grows with both the length of the step and q. *)
  Lemma decrease_from_length sigma alpha length least :
    0 < sigma -> modified_test sigma l alpha ->
    0 <= length <= alpha * ‖d‖ -> 0 <= least <= q (g x) d ->
    sigma * length * Rmin (length / 2) least <= f x - f (x ⊕ alpha ⊙ d).
  Proof.
    unfold modified_test, drop, l. rewrite phi_at_zero, slope_by_q, d_squared_is by auto.
    intros ? test ? ?. eapply Rle_trans; [| exact test].
    rewrite Rmult_assoc. apply Rmult_le_compat_l; [lra |].
    pose proof (Rmin_l (length / 2) least). pose proof (Rmin_r (length / 2) least).
    assert (0 <= Rmin (length / 2) least) by (apply Rmin_glb; lra).
    apply Rmin_glb; nra.
  Qed.

  Lemma backtracked sigma s beta alpha :
    0 < sigma -> 0 < s -> 0 < beta -> largest_on_grid (modified_armijo sigma) l s beta alpha ->
    0 < alpha /\ modified_test sigma l alpha /\
    (alpha = s \/ exists T, 0 < T /\ alpha = beta * T /\ ~ armijo_test sigma l T).
  Proof.
    intros ? ? ? (j & -> & accepted%accepts_modified_armijo & rejected).
    assert (forall i, 0 < s * beta ^ i) by (intro; apply Rmult_lt_0_compat; auto using pow_lt).
    repeat split; auto. destruct j as [| j]; [left; simpl; ring | right].
    exists (s * beta ^ j). repeat split; [auto | simpl; ring |].
    intros passes. apply (rejected j); [lia |].
    apply accepts_modified_armijo, armijo_implies_modified; auto; lra.
  Qed.

  Hypothesis convex : convex_set B.
  Hypothesis contains : forall y, f y <= f x -> B y.

  Lemma lower_point_in_B t : phi l t < phi l 0 -> B (x ⊕ t ⊙ d).
  Proof. unfold l. rewrite phi_at_zero. intros. apply contains, Rlt_le. assumption. Qed.

  Lemma segment_in_B alpha t :
    0 < alpha -> phi l alpha < phi l 0 -> 0 <= t <= alpha -> B (x ⊕ t ⊙ d).
  Proof.
    intros. apply (shorter_move_stays B x d alpha); auto using lower_point_in_B, Rle_refl.
  Qed.

  Definition gradient_changed (share t : R) :=
    0 < t /\ B (x ⊕ t ⊙ d) /\ share * q (g x) d <= ‖g (x ⊕ t ⊙ d) ⊖ g x‖.

  Lemma changed_by_slope share t :
    0 < t -> B (x ⊕ t ⊙ d) -> (1 - share) * slope l 0 <= slope l t -> gradient_changed share t.
  Proof.
    intros ? ? risen. repeat split; auto.
    pose proof (slope_change f g x d t) as change. unfold l in risen.
    rewrite slope_by_q in * by auto. pose proof (descent_nonzero _ _ down). nra.
  Qed.

  (* The rejected trial T may lie outside B; the peak before it does not (erratum 8). *)
  Lemma armijo_step sigma T :
    0 < sigma < 1 -> 0 < T -> ~ armijo_test sigma l T ->
    exists t, t < T /\ gradient_changed (1 - sigma) t.
  Proof.
    intros. destruct (peak_before_failure sigma l) with (T := T) as [t (? & ? & ?)]; auto.
    exists t. split; [lra |]. apply changed_by_slope; try lra.
    apply lower_point_in_B, (armijo_lowers sigma); auto; [| apply armijo_by_surplus]; lra.
  Qed.

  Lemma goldstein_step sigma alpha :
    0 < sigma < 1 -> 0 < alpha -> accepts (modified_goldstein sigma) l alpha ->
    exists t, t < alpha /\ gradient_changed sigma t.
  Proof.
    intros ? positive [decreases progresses]%accepts_modified_goldstein.
    destruct (mean_value _ _ 0 alpha (differentiable l descends) positive) as [t [? ?]].
    exists t. split; [lra |]. apply changed_by_slope; [lra | |].
    - apply (segment_in_B alpha); [lra | now apply (modified_lowers sigma) | lra].
    - unfold goldstein_test, drop in progresses. nra.
  Qed.

  Lemma wolfe_step sigma gamma alpha :
    0 < sigma < 1 -> 0 < alpha -> accepts (modified_wolfe sigma gamma) l alpha ->
    gradient_changed (1 - gamma) alpha.
  Proof.
    intros ? positive [decreases progresses]%accepts_modified_wolfe.
    apply changed_by_slope; [lra | now apply lower_point_in_B, (modified_lowers sigma) |].
    unfold curvature_test in progresses. lra.
  Qed.

  Variable L : R.
  Hypothesis L_positive : 0 < L.
  Hypothesis lipschitz : lipschitz_on B g L.

  Lemma change_at_most t : 0 <= t -> B (x ⊕ t ⊙ d) -> ‖g (x ⊕ t ⊙ d) ⊖ g x‖ <= L * (t * ‖d‖).
  Proof. intros. rewrite <- (length_of_move x) by auto. auto using Rle_refl. Qed.

  Lemma length_from_change share t : gradient_changed share t -> share / L * q (g x) d <= t * ‖d‖.
  Proof.
    intros (? & inside & ?). apply change_at_most in inside; [| lra].
    replace (_ * q _ _) with (share * q (g x) d / L) by lra. apply Rle_div_l; lra.
  Qed.

  (* The descent lemma, which gains a factor 2 on the mean value theorem (erratum 11). *)
  Lemma length_from_descent_lemma share alpha :
    0 < alpha -> phi l alpha < phi l 0 -> surplus (1 - share) l alpha <= 0 ->
    2 * (share / L) * q (g x) d <= alpha * ‖d‖.
  Proof.
    intros positive lower short. pose proof (descent_nonzero _ _ down).
    assert (growth : phi l alpha - phi l 0 <= slope l 0 * alpha + L * ‖d‖ ^ 2 * alpha ^ 2 / 2).
    { apply (growth_at_most _ _ _ _ _ (differentiable l descends) positive). intros t ?.
      pose proof (slope_change f g x d t) as change. fold l in change.
      assert (‖g (x ⊕ t ⊙ d) ⊖ g x‖ <= L * (t * ‖d‖)); [| nra].
      apply change_at_most, (segment_in_B alpha); lra. }
    unfold surplus, drop in short. unfold l in short, growth. rewrite slope_by_q in * by auto.
    replace (_ * q _ _) with (2 * share * q (g x) d / L) by lra. apply Rle_div_l; [lra |].
    apply (Rmult_le_reg_r (alpha * ‖d‖)); [nra | lra].
  Qed.
End Step.
