(* (36)-(40) from (35). The bounds with m hold everywhere, and those with M on B. *)
From Truestep Require Export Rate.Symmetry.

Section Convexity.
  Context {V : space} (f : V -> R) (g : V -> V) (hessian : V -> V -> V) (m : R).
  Hypothesis gradient : has_gradient f g.
  Hypothesis uniformly_convex : H4 g hessian m.

  Let smooth := proj1 uniformly_convex.
  Let m_positive := proj1 (proj2 uniformly_convex).
  Let at_least := proj2 (proj2 uniformly_convex).

  Lemma gradient_mean_value x u v T :
    0 < T -> exists t, 0 < t < T /\ ⟨g (x ⊕ T ⊙ u), v⟩ - ⟨g x, v⟩ = ⟨hessian (x ⊕ t ⊙ u) u, v⟩ * T.
  Proof.
    intros positive.
    destruct (mean_value _ _ 0 T (gradient_along g hessian smooth x u v) positive) as [t [? equal]].
    exists t. rewrite no_move in equal. lra.
  Qed.

  Lemma value_at_least x y : ⟨g x, y ⊖ x⟩ + m / 2 * ‖y ⊖ x‖ ^ 2 <= f y - f x.
  Proof.
    pose proof (growth_at_least _ _ ⟨g x, y ⊖ x⟩ (m * ‖y ⊖ x‖ ^ 2) 1
                  (ray_differentiable f g x (y ⊖ x) gradient) Rlt_0_1) as growth.
    cbn [phi slope ray] in growth. rewrite no_move, whole_move in growth.
    eapply Rle_trans; [| apply growth]; [lra |]. intros t [positive _].
    destruct (gradient_mean_value x (y ⊖ x) (y ⊖ x) t positive) as [u [_ ?]].
    pose proof (at_least (x ⊕ u ⊙ (y ⊖ x)) (y ⊖ x)). nra.
  Qed.

  Lemma monotone_at_least x y : m * ‖y ⊖ x‖ ^ 2 <= ⟨g y ⊖ g x, y ⊖ x⟩.
  Proof.
    generalize (value_at_least x y) (value_at_least y x). rewrite (distance_symmetric x y).
    expand_inner. lra.
  Qed.

  Lemma change_at_least x y : m * ‖y ⊖ x‖ <= ‖g y ⊖ g x‖.
  Proof.
    pose proof (monotone_at_least x y). pose proof (cauchy_schwarz (g y ⊖ g x) (y ⊖ x)).
    pose proof (norm_nonnegative (g y ⊖ g x)).
    destruct (norm_nonnegative (y ⊖ x)) as [? | <-]; nra.
  Qed.

  (* Erratum 11: ‖g‖² ≥ 2m(f − f∗). *)
  Lemma gap_by_gradient x y : 2 * m * (f x - f y) <= ‖g x‖ ^ 2.
  Proof.
    pose proof m_positive. pose proof (value_at_least x y).
    pose proof (cauchy_schwarz_below (g x) (y ⊖ x)).
    pose proof (pow2_ge_0 (‖g x‖ - m * ‖y ⊖ x‖)). nra.
  Qed.

  Lemma convex_bounded_below : bounded_below f.
  Proof.
    pose proof m_positive. exists (f vzero - ‖g vzero‖ ^ 2 / (2 * m)). intros y.
    enough (f vzero - f y <= ‖g vzero‖ ^ 2 / (2 * m)) by lra.
    apply Rle_div_r; [lra |]. pose proof (gap_by_gradient vzero y). lra.
  Qed.

  Lemma stationary xstar : minimizer f xstar -> g xstar = vzero.
  Proof.
    intros least. apply inner_definite.
    destruct (inner_nonnegative V (g xstar)) as [positive |]; auto. exfalso.
    assert (descends : descending (ray f g xstar (-1 ⊙ g xstar))).
    { apply ray_descending; auto. unfold descent. expand_inner. lra. }
    destruct (short_steps_pass (1 / 2) _ ltac:(lra) descends) as [eps [? pass]].
    apply (Rle_not_lt _ _ (least (xstar ⊕ (eps / 2) ⊙ -1 ⊙ g xstar))).
    rewrite <- (phi_at_zero f g xstar (-1 ⊙ g xstar)).
    apply (armijo_lowers (1 / 2) _ ltac:(lra) descends); [lra |].
    apply armijo_by_surplus, Rlt_le, pass. lra.
  Qed.

  Lemma gap_at_least xstar x : minimizer f xstar -> m / 2 * ‖x ⊖ xstar‖ ^ 2 <= f x - f xstar.
  Proof.
    intros zero%stationary. generalize (value_at_least xstar x). rewrite zero, inner_zero. lra.
  Qed.

  Lemma minimizer_unique x y : minimizer f x -> minimizer f y -> x = y.
  Proof.
    intros one other. pose proof m_positive. apply equal_of_zero_distance.
    pose proof (gap_at_least y x other) as gap. rewrite norm_squared in gap.
    pose proof (inner_nonnegative V (x ⊖ y)). specialize (one y). nra.
  Qed.

  Variables (B : V -> Prop) (M : R).
  Hypothesis convex : convex_set B.
  Hypothesis at_most : hessian_at_most hessian B M.
  Hypothesis ordered : m <= M.

  Lemma value_at_most x y : B x -> B y -> f y - f x <= ⟨g x, y ⊖ x⟩ + M / 2 * ‖y ⊖ x‖ ^ 2.
  Proof.
    intros. pose proof (growth_at_most _ _ ⟨g x, y ⊖ x⟩ (M * ‖y ⊖ x‖ ^ 2) 1
                          (ray_differentiable f g x (y ⊖ x) gradient) Rlt_0_1) as growth.
    cbn [phi slope ray] in growth. rewrite no_move, whole_move in growth.
    eapply Rle_trans; [apply growth |]; [| lra]. intros t [positive ?].
    destruct (gradient_mean_value x (y ⊖ x) (y ⊖ x) t positive) as [u [? ?]].
    assert (inside : B (x ⊕ u ⊙ (y ⊖ x))) by (apply convex; auto; lra).
    pose proof (at_most _ (y ⊖ x) inside). nra.
  Qed.

  Lemma monotone_at_most x y : B x -> B y -> ⟨g y ⊖ g x, y ⊖ x⟩ <= M * ‖y ⊖ x‖ ^ 2.
  Proof.
    intros Bx By. generalize (value_at_most x y Bx By) (value_at_most y x By Bx).
    rewrite (distance_symmetric x y). expand_inner. lra.
  Qed.

  (* Cauchy-Schwarz, for the form that the Hessian defines. *)
  Lemma entry_at_most x u v : B x -> ⟨hessian x u, v⟩ <= M * ‖u‖ * ‖v‖.
  Proof.
    intros inside. pose proof (hessian_symmetric f g hessian gradient smooth x) as symmetric.
    destruct (norm_nonnegative v) as [? | zero].
    2: { rewrite inner_of_zero_norm, <- zero; lra. }
    destruct (norm_nonnegative u) as [? | zero].
    2: { rewrite symmetric, inner_of_zero_norm, <- zero; lra. }
    set (w := ‖v‖ ⊙ u ⊖ ‖u‖ ⊙ v).
    assert (form : 0 <= ⟨hessian x w, ‖v‖ ⊙ u ⊖ ‖u‖ ⊙ v⟩).
    { eapply Rle_trans; [| apply at_least]. pose proof m_positive. nra. }
    revert form. expand_inner. rewrite !(symmetric w). unfold w. expand_inner.
    rewrite (symmetric v u). intros.
    pose proof (Rmult_le_compat_l _ _ _ (pow2_ge_0 (‖v‖)) (at_most x u inside)).
    pose proof (Rmult_le_compat_l _ _ _ (pow2_ge_0 (‖u‖)) (at_most x v inside)).
    apply (Rmult_le_reg_l (‖u‖ * ‖v‖)); [nra | lra].
  Qed.

  Lemma gradient_lipschitz : lipschitz_on B g M.
  Proof.
    intros x y ? ?. pose proof m_positive. pose proof (norm_nonnegative (y ⊖ x)).
    destruct (gradient_mean_value x (y ⊖ x) (g y ⊖ g x) 1 Rlt_0_1) as [t [? equal]].
    assert (‖g y ⊖ g x‖ ^ 2 <= M * ‖y ⊖ x‖ * ‖g y ⊖ g x‖).
    { eapply Rle_trans; [| apply (entry_at_most (x ⊕ t ⊙ (y ⊖ x))), convex; auto; lra].
      rewrite whole_move in equal. rewrite norm_squared, inner_vadd, inner_vscale. lra. }
    destruct (norm_nonnegative (g y ⊖ g x)) as [? | <-]; nra.
  Qed.

  (* (37), (39) *)
  Lemma between_points x y :
    B x -> B y ->
    m * ‖x ⊖ y‖ ^ 2 <= ⟨g x ⊖ g y, x ⊖ y⟩ <= M * ‖x ⊖ y‖ ^ 2 /\
    m * ‖x ⊖ y‖ <= ‖g x ⊖ g y‖ <= M * ‖x ⊖ y‖.
  Proof.
    repeat split;
      [apply monotone_at_least | apply monotone_at_most | apply change_at_least
      | apply gradient_lipschitz]; auto.
  Qed.

  (* (36), (38), (40) *)
  Lemma from_the_minimizer x xstar :
    B x -> B xstar -> minimizer f xstar ->
    m / 2 * ‖x ⊖ xstar‖ ^ 2 <= f x - f xstar <= M / 2 * ‖x ⊖ xstar‖ ^ 2 /\
    m * ‖x ⊖ xstar‖ ^ 2 <= ⟨g x, x ⊖ xstar⟩ <= M * ‖x ⊖ xstar‖ ^ 2 /\
    m * ‖x ⊖ xstar‖ <= ‖g x‖ <= M * ‖x ⊖ xstar‖.
  Proof.
    intros one other zero%stationary.
    generalize (value_at_least xstar x) (value_at_most xstar x other one)
      (between_points x xstar one other).
    rewrite zero, inner_zero. replace (g x ⊖ vzero) with (g x) by vector_identity. lra.
  Qed.
End Convexity.
