(* Procedures 5.1 and 5.2 end: each rule keeps its too-short steps apart from its too-long ones.
   For (13), (14) that needs γ ≥ 2σ or a convex φ; Search/Endless.v shows why. *)
From Truestep Require Export Search.Windows Line.Decrease.

Lemma limit_nonnegative (P : R -> Prop) h a :
  0 < a -> approached_from_below P a -> continuity_pt h a ->
  (forall t, 0 < t <= a -> P t -> 0 <= h t) -> 0 <= h a.
Proof.
  intros ? approached continuous bound. apply Rnot_lt_le. intros negative.
  destruct (below_nearby h a 0 continuous negative) as [eps [? near]].
  destruct (smaller_positive eps a) as [e ?]; auto.
  destruct (approached (a - e)) as [t [? ?]]; [lra |].
  apply (Rlt_not_le 0 (h t)); [apply near | apply bound]; auto; lra.
Qed.

Lemma stays_nonnegative h h' a :
  has_derivative h h' -> 0 <= h a -> 0 < h' a ->
  exists eps, 0 < eps /\ forall t, a <= t < a + eps -> 0 <= h t.
Proof.
  intros D ? rising. destruct (rises_to_the_right h h' a D rising) as [eps [? rises]].
  exists eps. split; auto. intros t [[? | <-] ?]; auto. specialize (rises t). lra.
Qed.

Section Procedures.
  Variables (sigma : R) (l : line).
  Hypothesis sigma_range : 0 < sigma < 1 / 2.
  Hypothesis descends : descending l.

  (* Most of the argument needs only a test that lies between (5) and (11). *)
  Definition decrease_test (test : R -> Prop) :=
    forall t, (armijo_test sigma l t -> test t) /\ (test t -> modified_test sigma l t).

  Lemma original_is_decrease_test : decrease_test (armijo_test sigma l).
  Proof. split; auto. apply armijo_implies_modified. lra. Qed.

  Lemma modified_is_decrease_test : decrease_test (modified_test sigma l).
  Proof. split; auto. apply armijo_implies_modified. lra. Qed.

  Lemma buffer_from_surplus test a :
    decrease_test test -> 0 < surplus sigma l a ->
    exists eps, 0 < eps /\ forall t, a <= t < a + eps -> test t.
  Proof.
    intros between positive.
    destruct (positive_nearby _ a (surplus_continuous sigma l a descends) positive)
      as [eps [? near]].
    exists eps. split; auto. intros. apply between, armijo_by_surplus, Rlt_le, near. lra.
  Qed.

  Lemma goldstein_buffered test : decrease_test test -> buffered test (goldstein_test sigma l).
  Proof.
    intros between a positive approached. apply buffer_from_surplus; auto.
    assert (0 <= surplus (1 - sigma) l a).
    { apply (limit_nonnegative _ _ a positive approached); [now apply surplus_continuous |].
      intros t _ [_ short]. rewrite goldstein_by_surplus in short. lra. }
    assert (a * slope l 0 < 0) by (destruct descends; nra). unfold surplus in *. nra.
  Qed.

  Lemma goldstein_short_steps :
    exists eps, 0 < eps /\ forall t, 0 < t < eps -> ~ goldstein_test sigma l t.
  Proof.
    destruct (short_steps_pass (1 - sigma) l) as [eps [? pass]]; auto; [lra |].
    exists eps. split; auto. intros t ?%pass. rewrite goldstein_by_surplus. lra.
  Qed.

  Lemma ends_if_buffered r test progresses rho0 rho first :
    line_bounded_below l -> valid_factors rho0 rho -> 0 < first ->
    sorts_by (try_step r l) test progresses ->
    (forall t, accepts r l t <-> test t /\ progresses t) ->
    decrease_test test -> buffered test progresses ->
    (exists eps, 0 < eps /\ forall t, 0 < t < eps -> ~ progresses t) ->
    procedure_ends r l rho0 rho first.
  Proof.
    intros ? ? ? ? accepted between ? [e1 [? short]].
    destruct (expand_contract_returns (try_step r l) test progresses first rho0 rho)
      as [alpha ?]; auto.
    - destruct (long_steps_fail sigma l) as [T [? long]]; auto; [lra |].
      exists T. split; auto. intros t ?%long. specialize (between t). tauto.
    - destruct (short_steps_pass sigma l) as [e2 [? pass]]; auto; [lra |].
      destruct (smaller_positive e1 e2) as [eps [? ?]]; auto. exists eps. split; auto.
      split; [apply between, armijo_by_surplus, Rlt_le, pass | apply short]; lra.
    - exists alpha. now rewrite accepted.
  Qed.

  Lemma goldstein_procedures_end rho0 rho first :
    line_bounded_below l -> valid_factors rho0 rho -> 0 < first ->
    procedure_ends (goldstein sigma) l rho0 rho first /\
    procedure_ends (modified_goldstein sigma) l rho0 rho first.
  Proof.
    split; eapply ends_if_buffered;
      eauto using sorts_goldstein, sorts_modified_goldstein, accepts_goldstein,
        accepts_modified_goldstein, original_is_decrease_test, modified_is_decrease_test,
        goldstein_buffered, goldstein_short_steps.
  Qed.

  Variable gamma : R.
  Hypothesis gamma_range : sigma < gamma < 1.
  Hypothesis continuous : forall t, continuity_pt (slope l) t.

  Lemma wolfe_short_steps :
    exists eps, 0 < eps /\ forall t, 0 < t < eps -> ~ curvature_test gamma l t.
  Proof.
    destruct (below_nearby (slope l) 0 (gamma * slope l 0)) as [eps [? near]];
      [auto | destruct descends; nra |].
    exists eps. split; auto. intros. apply Rlt_not_le, near. lra.
  Qed.

  Lemma still_steep test a :
    0 < a -> approached_from_below (fun t => test t /\ ~ curvature_test gamma l t) a ->
    slope l a <= gamma * slope l 0.
  Proof.
    intros positive approached. enough (0 <= gamma * slope l 0 - slope l a) by lra.
    apply (limit_nonnegative _ (fun t => gamma * slope l 0 - slope l t) a positive approached).
    - apply continuity_pt_minus; auto. now apply continuity_pt_const.
    - unfold curvature_test. intros. lra.
  Qed.

  Lemma steep_keeps_armijo a :
    slope l a <= gamma * slope l 0 -> 0 <= surplus sigma l a ->
    exists eps, 0 < eps /\ forall t, a <= t < a + eps -> 0 <= surplus sigma l t.
  Proof.
    intros. apply (stays_nonnegative _ _ a (surplus_derivative sigma l descends)); auto.
    destruct descends. nra.
  Qed.

  Lemma wolfe_buffered : buffered (armijo_test sigma l) (curvature_test gamma l).
  Proof.
    intros a positive approached. setoid_rewrite armijo_by_surplus.
    apply steep_keeps_armijo; [eapply still_steep; eauto |].
    apply (limit_nonnegative _ _ a positive approached); [now apply surplus_continuous |].
    intros t _ [? _]. now apply armijo_by_surplus.
  Qed.

  Lemma convex_buffered :
    convex_line l -> buffered (modified_test sigma l) (curvature_test gamma l).
  Proof.
    intros convex a positive steep%still_steep; auto.
    apply buffer_from_surplus; [apply modified_is_decrease_test |].
    destruct descends as [D ? _]. destruct (mean_value _ _ 0 a D positive) as [t [? ?]].
    assert (slope l t <= slope l a) by (apply convex; lra).
    assert (slope l t < sigma * slope l 0) by nra. unfold surplus, drop. nra.
  Qed.

  (* On its quadratic branch the bound of (13) rises at up to 2σ|φ′(0)|, twice as fast as (7). *)
  Lemma large_gamma_buffered :
    2 * sigma <= gamma -> buffered (modified_test sigma l) (curvature_test gamma l).
  Proof.
    intros large a positive approached. pose proof (still_steep _ a positive approached) as steep.
    setoid_rewrite (fun t => modified_by_cases sigma l t (Rlt_le _ _ (proj1 sigma_range))).
    destruct (Rle_lt_dec 0 (surplus sigma l a)) as [passes | fails].
    { destruct (steep_keeps_armijo a steep passes) as [eps [? ?]].
      exists eps. split; auto. right. apply armijo_by_surplus. auto. }
    pose proof (derivative_affine _ _ (-1) (phi l 0) 0 (- sigma * d_squared l / 2)
                  (differentiable l descends)) as D.
    assert (quadratic : 0 <= -1 * phi l a + phi l 0 + 0 * a + - sigma * d_squared l / 2 * a ^ 2).
    { apply Rnot_lt_le. intros below.
      destruct (below_nearby _ a 0 (derivative_continuous _ _ a D) below) as [e1 [? near1]].
      destruct (below_nearby _ a 0 (surplus_continuous sigma l a descends) fails) as [e2 [? near2]].
      destruct (smaller_positive e1 e2) as [e ?]; auto.
      destruct (approached (a - e)) as [t [[test _] ?]]; [lra |].
      specialize (near1 t). specialize (near2 t).
      rewrite modified_by_cases, armijo_by_surplus in test by lra. unfold drop in test. lra. }
    destruct (stays_nonnegative _ _ a D quadratic) as [eps [? stays]].
    - destruct descends. unfold surplus, drop in fails.
      assert (sigma * a * d_squared l < - 2 * sigma * slope l 0) by nra. nra.
    - exists eps. split; auto. intros t ?%stays. left. unfold drop. lra.
  Qed.

  Lemma wolfe_procedures_end rho0 rho first :
    line_bounded_below l -> valid_factors rho0 rho -> 0 < first ->
    procedure_ends (wolfe sigma gamma) l rho0 rho first /\
    (2 * sigma <= gamma \/ convex_line l ->
     procedure_ends (modified_wolfe sigma gamma) l rho0 rho first).
  Proof.
    assert (gamma * slope l 0 <= 0) by (destruct descends; nra).
    split; [| intros [? | ?]]; eapply ends_if_buffered;
      eauto using sorts_wolfe, sorts_modified_wolfe, accepts_wolfe, accepts_modified_wolfe,
        original_is_decrease_test, modified_is_decrease_test, wolfe_short_steps,
        wolfe_buffered, large_gamma_buffered, convex_buffered.
  Qed.
End Procedures.
