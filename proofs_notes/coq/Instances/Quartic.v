(* x² + x⁴, the function of erratum 7. Its bounds hold on B = (−2, 2), not on the whole line. *)
From Truestep Require Export Instances.Common.

Lemma quartic_gradient : has_gradient quartic quartic'.
Proof. intros x d. unfold quartic, quartic'. simpl in *. auto_derive; auto. ring. Qed.

Lemma quartic_convex : H4 quartic' quartic'' 2.
Proof.
  split; [split | split; [lra |]].
  - intros x u v. unfold quartic', quartic''. simpl in *. auto_derive; auto. ring.
  - intros x. exists (Rabs (2 + 12 * x ^ 2)). intro u.
    rewrite !norm_on_line. apply Req_le, Rabs_mult.
  - intros x eps positive.
    destruct (continuous_on_line (fun t : R => 2 + 12 * t ^ 2)) with (x := x) (eps := eps)
      as [delta [? near]]; auto.
    { intro. now auto_derive. }
    exists delta. split; auto. intros y u close%near.
    rewrite distance_on_line in *. rewrite norm_on_line. unfold quartic''.
    rewrite <- Rmult_minus_distr_r, Rabs_mult. pose proof (Rabs_pos u). nra.
  - intros x y. rewrite norm_squared. unfold quartic''. simpl in *.
    pose proof (pow2_ge_0 (x * y)). lra.
Qed.

Lemma quartic_unbounded_hessian M : ~ hessian_at_most quartic'' (fun _ => True) M.
Proof.
  intros bound. destruct (larger M 1) as [x [? ?]]. specialize (bound x 1 I).
  rewrite norm_squared in bound. unfold quartic'' in bound. simpl in bound. nra.
Qed.

Lemma quartic_not_uniformly_continuous : ~ uniformly_continuous_on (fun _ => True) quartic'.
Proof.
  intros uniform. destruct (uniform 1 Rlt_0_1) as [delta [? near]].
  destruct (larger 1 (1 / delta)) as [x [? far%Rle_div_l]]; [| lra].
  specialize (near x (x + delta / 2) I I). rewrite !distance_on_line in near.
  apply Rabs_def2 in near; [| apply Rabs_def1; lra]. unfold quartic' in near.
  assert (1 <= x * (x * delta)) by nra. assert (0 < delta ^ 3) by now apply pow_lt. nra.
Qed.

Lemma quartic_step A k Lk (x : R) :
  any_of_three (87 / 100) (5 / 2) (15 / 2) Lk A -> 0 < x <= 1 -> Lk k = 5 / 2 + 5 * x ^ 2 ->
  may_choose A k (ray quartic quartic' x (-1 ⊙ quartic' x)) (1 / Lk k).
Proof.
  intros which ? estimate. set (l := ray _ _ _ _). set (alpha := 1 / Lk k).
  assert (0 < x ^ 2 <= 1) by nra. assert (0 < x ^ 4 <= x ^ 2) by nra. assert (0 < x ^ 3) by nra.
  assert (0 < alpha) by (apply Rdiv_lt_0_compat; lra).
  assert (lands : x + alpha * (-1 * quartic' x) = x / 5).
  { unfold alpha, quartic'. rewrite estimate. field. lra. }
  assert (start : slope l 0 = - quartic' x ^ 2) by (unfold quartic'; simpl; unfold quartic'; ring).
  assert (tangent : alpha * slope l 0 = - 4 / 5 * (2 * x ^ 2 + 4 * x ^ 4)).
  { rewrite start. unfold alpha, quartic'. rewrite estimate. field. lra. }
  assert (drops : drop l alpha = 24 / 25 * x ^ 2 + 624 / 625 * x ^ 4).
  { unfold drop. simpl phi. rewrite lands. unfold quartic. field. }
  assert (modified_test (38 / 100) l alpha)
    by (apply armijo_implies_modified; unfold armijo_test; lra).
  assert (0 < quartic' x) by (unfold quartic'; lra).
  destruct which as [-> | [-> | ->]]; unfold may_choose.
  - exists O. rewrite accepts_modified_armijo. repeat split; [| auto | lia].
    unfold first_step. rewrite lipschitz_step_is, start; simpl; [| nra | lra].
    unfold alpha. field. lra.
  - rewrite accepts_modified_goldstein. unfold goldstein_test. repeat split; auto. lra.
  - rewrite accepts_modified_wolfe. repeat split; auto. unfold curvature_test.
    rewrite start. simpl slope. rewrite lands.
    assert (quartic' (x / 5) <= quartic' x / 2) by (unfold quartic'; lra). nra.
Qed.

Lemma quartic_run A :
  let x k : real_line := (1 / 5) ^ k in
  let Lk k := 5 / 2 + 5 * x k ^ 2 in
  any_of_three (87 / 100) (5 / 2) (15 / 2) Lk A ->
  meets_every_hypothesis A quartic quartic' x (fun k => -1 ⊙ quartic' (x k)) (fun k => 1 / Lk k).
Proof.
  intros x Lk which.
  assert (range : forall k, 0 < x k <= 1) by (unfold x; induction k; simpl; lra).
  assert (clamp : forall k, 5 / 2 <= Lk k <= 15 / 2)
    by (intro k; specialize (range k); unfold Lk; nra).
  apply hypotheses_from_H4
    with (hessian := quartic'') (m := 2) (B := open_ball vzero 2) (M := 50) (xstar := 0).
  - apply quartic_gradient.
  - apply continuous_on_line. intro. unfold quartic'. now auto_derive.
  - split; [destruct which as [-> | [-> | ->]]; simpl; repeat split; try apply clamp; lra |].
    intro k. split; [now apply quartic_step |].
    change (1 / 5 * x k = x k + 1 / Lk k * (-1 * quartic' (x k))). unfold Lk, quartic'. field. nra.
  - intro k. apply steepest_angle. specialize (range k). unfold quartic'.
    apply Rmult_lt_0_compat; nra.
  - apply quartic_convex.
  - repeat split; auto using ball_open, ball_convex. intros y.
    unfold level_set, open_ball, quartic, x. rewrite distance_on_line. simpl in *. intros.
    assert (y * y <= 2) by (pose proof (pow2_ge_0 (y * y)); lra). apply Rabs_def1; nra.
  - intros y u. unfold open_ball, quartic''. rewrite distance_on_line, norm_squared. simpl in *.
    intros ?%Rabs_def2. assert (y * y <= 4) by nra. assert (0 <= u * u) by nra. nra.
  - intro y. unfold quartic. pose proof (pow2_ge_0 y). pose proof (pow2_ge_0 (y ^ 2)). lra.
Qed.
