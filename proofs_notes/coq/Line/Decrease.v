(* The two decrease tests on one descending line: where they hold, and where they stop holding. *)
From Truestep Require Export Line.Calculus Line.Tests.

Record descending (l : line) : Prop := {
  differentiable : has_derivative (phi l) (slope l);
  slope_negative : slope l 0 < 0;
  length_positive : 0 < d_squared l
}.

Definition line_bounded_below (l : line) := exists b, forall t, b <= phi l t.

(* By how much a step passes (5). *)
Definition surplus sigma l t := drop l t + sigma * t * slope l 0.

Lemma surplus_derivative sigma l :
  descending l -> has_derivative (surplus sigma l) (fun t => sigma * slope l 0 - slope l t).
Proof.
  intros [D _ _].
  apply (derivative_rewrite _ _ _ _ (derivative_affine _ _ (-1) (phi l 0) (sigma * slope l 0) 0 D));
    intros; unfold surplus, drop; ring.
Qed.

Lemma surplus_continuous sigma l t : descending l -> continuity_pt (surplus sigma l) t.
Proof. intros. eapply derivative_continuous, surplus_derivative; auto. Qed.

Lemma surplus_at_zero sigma l : surplus sigma l 0 = 0.
Proof. unfold surplus, drop. ring. Qed.

Lemma armijo_by_surplus sigma l t : armijo_test sigma l t <-> 0 <= surplus sigma l t.
Proof. unfold armijo_test, surplus. lra. Qed.

Lemma goldstein_by_surplus sigma l t : goldstein_test sigma l t <-> surplus (1 - sigma) l t <= 0.
Proof. unfold goldstein_test, surplus. lra. Qed.

Lemma modified_by_cases sigma l t :
  0 <= sigma ->
  modified_test sigma l t <->
  sigma * (t * t * d_squared l / 2) <= drop l t \/ armijo_test sigma l t.
Proof.
  intros. unfold modified_test, armijo_test, Rmin.
  generalize (t * t * d_squared l / 2). intros quadratic.
  destruct Rle_dec; (split; [intros; lra | intros [? | ?]; nra]).
Qed.

Lemma armijo_implies_modified sigma l t :
  0 <= sigma -> armijo_test sigma l t -> modified_test sigma l t.
Proof. intros. apply modified_by_cases; auto. Qed.

Section OneLine.
  Variables (sigma : R) (l : line).
  Hypothesis sigma_range : 0 < sigma < 1.
  Hypothesis descends : descending l.

  Lemma modified_lowers t : 0 < t -> modified_test sigma l t -> phi l t < phi l 0.
  Proof.
    destruct descends. unfold modified_test, drop. intros.
    assert (0 < t * t) by nra.
    assert (0 < Rmin (t * t * d_squared l / 2) (- t * slope l 0)) by (apply Rmin_pos; nra). nra.
  Qed.

  Lemma armijo_lowers t : 0 < t -> armijo_test sigma l t -> phi l t < phi l 0.
  Proof. intros. apply modified_lowers, armijo_implies_modified; auto; lra. Qed.

  Lemma short_steps_pass : exists eps, 0 < eps /\ forall t, 0 < t < eps -> 0 < surplus sigma l t.
  Proof.
    destruct (rises_to_the_right _ _ 0 (surplus_derivative sigma l descends)) as [eps [? rises]].
    { destruct descends. nra. }
    exists eps. split; auto. intros t ?. rewrite <- (surplus_at_zero sigma l). apply rises. lra.
  Qed.

  Lemma long_steps_fail :
    line_bounded_below l -> exists T, 0 < T /\ forall t, T <= t -> ~ modified_test sigma l t.
  Proof.
    intros [b bounded]. destruct descends as [_ falling long].
    destruct (smaller_positive (d_squared l / 2) (- slope l 0)) as [rate [? [? ?]]]; try lra.
    assert (0 < sigma * rate) by nra.
    destruct (larger 1 ((phi l 0 - b + 1) / (sigma * rate))) as [T [? ?]].
    exists T. split; [lra |]. intros t ?.
    assert (phi l 0 - b + 1 <= t * (sigma * rate)) by (apply Rle_div_l; lra).
    assert (t * rate <= Rmin (t * t * d_squared l / 2) (- t * slope l 0)).
    { assert (rate <= t * d_squared l / 2) by nra. apply Rmin_glb; nra. }
    unfold modified_test, drop. specialize (bounded t). nra.
  Qed.

  (* Erratum 8: before a step that fails (5) lies one that passes it, and so stays in L₀,
     where the slope has already risen to σφ′(0). *)
  Lemma peak_before_failure T :
    0 < T -> ~ armijo_test sigma l T ->
    exists t, 0 < t < T /\ 0 < surplus sigma l t /\ slope l t = sigma * slope l 0.
  Proof.
    rewrite armijo_by_surplus. intros.
    destruct (interior_peak _ _ T (surplus_derivative sigma l descends)) as [t ?];
      [apply surplus_at_zero | destruct descends; nra | lra | lra |].
    exists t. lra.
  Qed.

  Lemma equality_before_failure T :
    0 < T -> ~ armijo_test sigma l T -> exists t, 0 < t < T /\ surplus sigma l t = 0.
  Proof.
    intros positive fails. destruct (peak_before_failure T) as [peak ?]; auto.
    rewrite armijo_by_surplus in fails.
    destruct (root_between _ _ peak T (surplus_derivative sigma l descends)) as [t ?]; try lra.
    exists t. lra.
  Qed.
End OneLine.
