(* Theorem 4.1: linear convergence. *)
From Truestep Require Export Rate.Convexity Convergence.Lipschitz.

Section Linear.
  Context {V : space} (f : V -> R) (g : V -> V) (hessian : V -> V -> V) (m : R) (xstar : V).
  Variable x : nat -> V.
  Hypothesis gradient : has_gradient f g.
  Hypothesis uniformly_convex : H4 g hessian m.
  Hypothesis least : minimizer f xstar.

  Let m_positive : 0 < m := proj1 (proj2 uniformly_convex).

  Lemma linear_from_contraction rho2 :
    0 < rho2 < 1 -> (forall k, rho2 * (f (x k) - f xstar) <= f (x k) - f (x (S k))) ->
    converges_linearly f x xstar m rho2.
  Proof.
    intros ? contracts. unfold converges_linearly. rewrite theta_squared_is, omega_squared_is.
    set (theta := sqrt (1 - rho2)). set (omega := sqrt _).
    assert (theta2 : theta ^ 2 = 1 - rho2) by (apply pow2_sqrt; lra).
    assert (omega2 : m / 2 * omega ^ 2 = f (x O) - f xstar).
    { unfold omega. rewrite pow2_sqrt; [field; lra |].
      apply Rle_div_r; [| specialize (least (x O))]; lra. }
    assert (0 <= omega) by apply sqrt_pos.
    assert (0 < theta < 1) by (assert (0 <= theta) by apply sqrt_pos; nra).
    assert (step : forall k, f (x (S k)) - f xstar <= theta ^ 2 * (f (x k) - f xstar)).
    { intro k. specialize (contracts k). rewrite theta2. lra. }
    assert (gap : forall k, f (x k) - f xstar <= m / 2 * (omega * theta ^ k) ^ 2).
    { induction k as [| k previous]; [simpl in *; lra |].
      eapply Rle_trans; [apply step |]. rewrite <- (tech_pow_Rmult theta k).
      apply (Rmult_le_compat_l _ _ _ (pow2_ge_0 theta)) in previous. lra. }
    assert (distance : forall k, ‖x k ⊖ xstar‖ <= omega * theta ^ k).
    { intro k. apply norm_at_most; [apply Rmult_le_pos, pow_le; lra |]. rewrite <- norm_squared.
      apply (Rmult_le_reg_l (m / 2)); [lra |].
      eapply Rle_trans; [eapply gap_at_least |]; eauto. }
    do 3 (split; auto).
    apply (is_lim_seq_le_le (fun _ => 0) _ (fun k => omega * theta ^ k));
      [auto using norm_nonnegative | apply is_lim_seq_const |].
    rewrite <- (Rmult_0_r omega). apply (is_lim_seq_scal_l _ omega 0), is_lim_seq_geom.
    apply Rabs_def1; lra.
  Qed.

  Variables (A : algorithm) (d : nat -> V) (alpha : nat -> R) (B : V -> Prop) (M c : R).
  Hypothesis around : surrounds f (x O) B.
  Hypothesis at_most : hessian_at_most hessian B M.
  Hypothesis c_range : 0 < c <= 1.
  Hypothesis angles : forall k, angle c (g (x k)) (d k).
  Hypothesis generated : generates A f g x d alpha.

  Let run := run_from_angle A f g x d alpha c gradient generated (proj1 c_range) angles.

  Lemma m_at_most_M : m <= M.
  Proof.
    pose proof (descent_nonzero _ _ (run_descent _ _ _ _ _ _ run O)).
    apply (Rmult_le_reg_r (‖d O‖ ^ 2)); [nra |].
    apply (Rle_trans _ ⟨hessian (x O) (d O), d O⟩);
      [apply uniformly_convex | apply at_most, around, Rle_refl].
  Qed.

  Lemma lipschitz_with_M : H3 f g (x O) M.
  Proof.
    pose proof m_at_most_M. split; [lra |]. exists B. split; auto.
    apply (gradient_lipschitz f g hessian m); auto. apply around.
  Qed.

  Lemma linear_from_decrease eta :
    0 < eta < 1 / 2 / M ->
    (forall k, eta * q (g (x k)) (d k) ^ 2 <= f (x k) - f (x (S k))) ->
    converges_linearly f x xstar m (rho_squared eta c m M) /\
    converges_linearly f x xstar m (sharper_rho_squared eta c m).
  Proof.
    intros [? small] decrease. pose proof m_at_most_M. apply Rlt_div_r in small; [| lra].
    assert (0 < c ^ 2 <= 1) by nra. assert (0 < eta * c ^ 2 <= eta) by nra.
    assert (0 < 2 * eta * c ^ 2 * m < 1) by nra.
    assert (any : forall rho2, 0 < rho2 <= 2 * eta * c ^ 2 * m ->
                  converges_linearly f x xstar m rho2).
    { intros rho2 ?. apply linear_from_contraction; [lra |]. intro k.
      eapply Rle_trans; [| apply (decrease_by_angle (g (x k)) (d k) c eta); auto; lra].
      apply (Rle_trans _ (eta * c ^ 2 * (2 * m * (f (x k) - f xstar)))).
      - specialize (least (x k)). nra.
      - apply Rmult_le_compat_l; [lra |]. now apply (gap_by_gradient f g hessian). }
    rewrite rho_squared_is, sharper_rho_squared_is. split; apply any; [| lra].
    assert (0 < m / M <= 1) by (split; [apply Rlt_div_r | apply Rle_div_l]; lra).
    replace (_ / M) with (2 * eta * c ^ 2 * m * (m / M)) by lra.
    set (sharper := 2 * eta * c ^ 2 * m) in *. nra.
  Qed.

  Lemma linear_rates eta :
    eta = eta0 A M \/ eta = sharper_eta0 A M ->
    converges_linearly f x xstar m (rho_squared eta c m M) /\
    converges_linearly f x xstar m (sharper_rho_squared eta c m).
  Proof.
    pose proof lipschitz_with_M as lipschitz. pose proof (run_admissible run) as ranges.
    assert (M_positive : 0 < M) by apply lipschitz.
    intros [-> | ->]; apply linear_from_decrease.
    - pose proof (eta0_bounds A M ranges M_positive). pose proof (sigma_in_range A ranges).
      pose proof (Rinv_0_lt_compat M M_positive). nra.
    - apply (printed_decrease run M lipschitz).
    - now apply sharper_eta0_bounds.
    - apply (sharper_decrease run M lipschitz).
  Qed.
End Linear.
