(* ⅔|x|^(3/2): its gradient is uniformly continuous and not Lipschitz, so only Theorems 3.1-3.3 and
   3.5 apply. NA backtracks k times in iteration k. Writing x as u|u| removes the roots. *)
From Truestep Require Export Instances.Common.

Lemma signed_square x : exists u, x = u * Rabs u.
Proof.
  destruct (Rle_lt_dec 0 x); [exists (sqrt x) | exists (- sqrt (- x)); rewrite Rabs_Ropp];
    rewrite Rabs_pos_eq, ?Ropp_mult_distr_l_reverse, sqrt_sqrt by (apply sqrt_pos || lra); lra.
Qed.

Lemma cusp_at u : cusp (u * Rabs u) = 2 / 3 * Rabs u ^ 3.
Proof. unfold cusp. rewrite Rabs_mult, Rabs_Rabsolu, sqrt_square by apply Rabs_pos. ring. Qed.

Lemma cusp'_at u : cusp' (u * Rabs u) = u.
Proof.
  unfold cusp'. rewrite Rabs_mult, Rabs_Rabsolu, sqrt_square by apply Rabs_pos.
  unfold Rabs. destruct Rcase_abs, Rle_dec; simpl; nra.
Qed.

Lemma cusp_above_tangent x y : cusp' x * (y - x) <= cusp y - cusp x.
Proof.
  destruct (signed_square x) as [u ->], (signed_square y) as [v ->]. rewrite cusp'_at, !cusp_at.
  pose proof (Rabs_pos u). pose proof (Rabs_pos v).
  assert (u * v * Rabs v <= Rabs u * Rabs v * Rabs v).
  { apply Rmult_le_compat_r; auto. rewrite <- Rabs_mult. apply Rle_abs. }
  assert (u ^ 2 * Rabs u = Rabs u ^ 3) by (rewrite <- (pow2_abs u); ring).
  assert (0 <= (Rabs v - Rabs u) ^ 2 * (2 * Rabs v + Rabs u))
    by (apply Rmult_le_pos; [apply pow2_ge_0 | lra]).
  lra.
Qed.

Lemma cusp'_close eps x y : 0 < eps -> Rabs (y - x) < eps ^ 2 / 2 -> Rabs (cusp' y - cusp' x) < eps.
Proof.
  destruct (signed_square x) as [u ->], (signed_square y) as [v ->]. rewrite !cusp'_at.
  intros ? [? ?]%Rabs_def2. pose proof (pow2_ge_0 (u + v)).
  assert ((v - u) ^ 2 < eps ^ 2); [| apply Rabs_def1; nra].
  unfold Rabs in *. destruct (Rcase_abs u), (Rcase_abs v), (Rle_lt_dec u v); nra.
Qed.

Lemma cusp_derivative : has_derivative cusp cusp'.
Proof.
  intro x. apply is_derive_Reals. intros eps positive.
  exists (mkposreal (eps ^ 2 / 2) ltac:(nra)). intros t nonzero small.
  destruct (Rabs_def2 (cusp' (x + t) - cusp' x) eps).
  { apply cusp'_close; auto. now replace (x + t - x) with t by ring. }
  pose proof (cusp_above_tangent x (x + t)). pose proof (cusp_above_tangent (x + t) x).
  assert ((cusp (x + t) - cusp x) / t * t = cusp (x + t) - cusp x) by now field.
  set (chord := _ / t) in *. destruct (Rdichotomy _ _ nonzero); apply Rabs_def1; nra.
Qed.

Lemma cusp_gradient : has_gradient cusp cusp'.
Proof.
  intros x d. simpl. auto_derive; [eexists; apply cusp_derivative |].
  erewrite is_derive_unique by apply cusp_derivative. rewrite Rmult_0_l, Rplus_0_r. lra.
Qed.

Lemma cusp_monotone x y : Rabs x <= Rabs y -> cusp x <= cusp y.
Proof.
  intros. pose proof (Rabs_pos x). apply Rmult_le_compat; [lra | apply sqrt_pos | lra |].
  now apply sqrt_le_1_alt.
Qed.

Lemma cusp_H1 x0 : H1 cusp x0.
Proof. exists (cusp 0). intros x _. apply cusp_monotone. rewrite Rabs_R0. apply Rabs_pos. Qed.

Lemma cusp_H2 x0 : H2 cusp cusp' x0.
Proof.
  exists (fun _ => True). split; [apply whole_space_surrounds |]. intros eps positive.
  exists (eps ^ 2 / 2). split; [nra |]. intros x y _ _. rewrite !distance_on_line.
  now apply cusp'_close.
Qed.

Lemma cusp_not_H3 L : ~ H3 cusp cusp' 1 L.
Proof.
  intros (positive & B & (_ & _ & contains) & lipschitz).
  destruct (small_factor (L + 1) 1) as [u [? ?]]; try lra.
  assert (inside : forall v, 0 <= v <= 1 -> B (v * Rabs v)).
  { intros v ?. apply contains, cusp_monotone. rewrite Rabs_R1, (Rabs_pos_eq v), Rabs_pos_eq; nra. }
  specialize (lipschitz _ _ (inside 0 ltac:(lra)) (inside u ltac:(nra))).
  rewrite !distance_on_line, !cusp'_at, Rabs_R0, (Rabs_pos_eq u), !Rabs_pos_eq in lipschitz by nra.
  nra.
Qed.

Lemma cusp_step A k (u : R) :
  any_of_three (1 / 2) (4 / 5) (4 / 5) (fun _ => 4 / 5) A -> Rabs u = (1 / 2) ^ k ->
  may_choose A k (ray cusp cusp' (u * Rabs u) (-1 ⊙ cusp' (u * Rabs u))) (5 / 4 * (1 / 2) ^ k).
Proof.
  intros which size. rewrite cusp'_at, <- size. set (l := ray _ _ _ _).
  assert (0 < Rabs u) by (rewrite size; apply pow_lt; lra).
  assert (square : u * u = Rabs u ^ 2) by (rewrite pow2_abs; ring).
  assert (0 < Rabs u ^ 2 /\ 0 < Rabs u ^ 3) as [? ?] by auto using pow_lt.
  assert (half : Rabs (- u / 2) = Rabs u / 2) by (unfold Rabs; do 2 destruct Rcase_abs; lra).
  assert (lands : u * Rabs u + 5 / 4 * Rabs u * (-1 * u) = - u / 2 * Rabs (- u / 2))
    by (rewrite half; lra).
  assert (start : slope l 0 = - Rabs u ^ 2)
    by (unfold l; rewrite slope_at_zero, cusp'_at; simpl in *; lra).
  assert (drops : drop l (5 / 4 * Rabs u) = 7 / 12 * Rabs u ^ 3).
  { unfold drop, l. rewrite phi_at_zero. simpl phi. rewrite lands, !cusp_at, half. lra. }
  assert (modified_test (38 / 100) l (5 / 4 * Rabs u))
    by (apply armijo_implies_modified; unfold armijo_test; rewrite ?start; lra).
  destruct which as [-> | [-> | ->]]; unfold may_choose.
  - replace (first_step l (4 / 5)) with (5 / 4).
    2: { unfold first_step. replace (d_squared l) with (Rabs u ^ 2) by (simpl in *; lra).
         rewrite lipschitz_step_is, start by lra. field. lra. }
    exists k. rewrite <- size, accepts_modified_armijo. repeat split; auto.
    intros i earlier lower%accepts_modified_armijo.
    assert (2 * Rabs u <= (1 / 2) ^ i).
    { rewrite size. clear - earlier. induction earlier; simpl; [lra |].
      pose proof (pow_lt (1 / 2) m). lra. }
    apply modified_lowers in lower; try lra.
    + revert lower. apply Rle_not_lt, cusp_monotone. simpl. unfold Rabs in *.
      repeat destruct Rcase_abs; nra.
    + apply ray_descending; [apply cusp_gradient |]. unfold descent. rewrite cusp'_at. simpl. lra.
  - rewrite accepts_modified_goldstein. unfold goldstein_test. rewrite start.
    repeat split; auto; lra.
  - rewrite accepts_modified_wolfe. repeat split; auto; [lra |]. unfold curvature_test.
    rewrite start. simpl slope. rewrite lands, cusp'_at. lra.
Qed.

Lemma cusp_run A :
  any_of_three (1 / 2) (4 / 5) (4 / 5) (fun _ => 4 / 5) A ->
  let x k : real_line := (- 1 / 4) ^ k in
  let d k := -1 ⊙ cusp' (x k) in
  generates A cusp cusp' x d (fun k => 5 / 4 * (1 / 2) ^ k) /\
  forall k, angle 1 (cusp' (x k)) (d k).
Proof.
  intros which x d.
  assert (size : forall k, Rabs ((- 1 / 2) ^ k) = (1 / 2) ^ k).
  { intro. rewrite <- RPow_abs, Rabs_left by lra. f_equal. lra. }
  assert (root : forall k, x k = (- 1 / 2) ^ k * Rabs ((- 1 / 2) ^ k)).
  { intro. unfold x. rewrite size, <- Rpow_mult_distr. f_equal. lra. }
  split; [split |]; unfold d.
  - destruct which as [-> | [-> | ->]]; simpl; repeat split; lra.
  - intro k. rewrite !root. split; [now apply cusp_step |]. rewrite cusp'_at, !size. simpl. lra.
  - intro k. apply steepest_angle. rewrite root, cusp'_at.
    assert ((- 1 / 2) ^ k <> 0) by (apply pow_nonzero; lra). simpl. nra.
Qed.
