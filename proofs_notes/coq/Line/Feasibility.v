(* Lemma 1.1, and its like for Goldstein: a whole interval of steps is accepted. *)
From Truestep Require Export Line.Decrease.

Lemma interval_around (P Q goal : R -> Prop) a :
  0 < a ->
  (exists eps, 0 < eps /\ forall t, a - eps < t < a + eps -> P t) ->
  (exists eps, 0 < eps /\ forall t, a - eps < t < a + eps -> Q t) ->
  (forall t, P t -> Q t -> goal t) -> holds_on_an_interval goal.
Proof.
  intros ? [e1 [? first]] [e2 [? second]] both.
  destruct (smaller_positive e1 e2) as [e ?]; auto.
  exists a, (a + e / 2). split; [lra |]. intros. apply both; [apply first | apply second]; lra.
Qed.

Lemma interval_weaken (P Q : R -> Prop) :
  holds_on_an_interval P -> (forall t, P t -> Q t) -> holds_on_an_interval Q.
Proof. intros (b1 & b2 & ? & ?) ?. exists b1, b2. auto. Qed.

Section Intervals.
  Variables (sigma : R) (l : line).
  Hypothesis sigma_range : 0 < sigma < 1 / 2.
  Hypothesis descends : descending l.
  Hypothesis bounded : line_bounded_below l.

  Lemma some_step_fails c : 0 < c < 1 -> exists T, 0 < T /\ ~ armijo_test c l T.
  Proof.
    intros. destruct (long_steps_fail c l) as [T [? fails]]; auto.
    exists T. split; auto. intros passes%armijo_implies_modified; [| lra].
    apply (fails T); auto; lra.
  Qed.

  Lemma wolfe_interval gamma :
    sigma < gamma -> (forall t, continuity_pt (slope l) t) ->
    holds_on_an_interval (accepts (wolfe sigma gamma) l).
  Proof.
    intros ? continuous. destruct (some_step_fails sigma) as [T [? ?]]; [lra |].
    destruct (peak_before_failure sigma l) with (T := T) as [a ([positive _] & ? & ?)];
      auto; [lra |].
    eapply (interval_around _ _ _ a positive).
    - now apply (positive_nearby (surplus sigma l)); [apply surplus_continuous |].
    - apply (above_nearby (slope l) a (gamma * slope l 0)); auto. destruct descends. nra.
    - cbv beta. intros t ? ?.
      rewrite accepts_wolfe, armijo_by_surplus. unfold curvature_test. lra.
  Qed.

  (* Where the chord has half the initial slope, both sides of (6) are strict. *)
  Lemma goldstein_interval : holds_on_an_interval (accepts (goldstein sigma) l).
  Proof.
    destruct (some_step_fails (1 / 2)) as [T [? ?]]; [lra |].
    destruct (equality_before_failure (1 / 2) l) with (T := T) as [a [[positive _] half]];
      auto; [lra |].
    assert (a * slope l 0 < 0) by (destruct descends; nra).
    eapply (interval_around _ _ _ a positive).
    - apply (positive_nearby (surplus sigma l)); [now apply surplus_continuous |].
      unfold surplus in *. nra.
    - apply (below_nearby (surplus (1 - sigma) l) a 0); [now apply surplus_continuous |].
      unfold surplus in *. nra.
    - cbv beta. intros t ? ?.
      rewrite accepts_goldstein, armijo_by_surplus, goldstein_by_surplus. lra.
  Qed.
End Intervals.
