(* A window of accepted steps lies before the first turn, provided that too-short steps never
   border on too-long ones. *)
From Truestep Require Export Search.Rounds Line.Tests.

Definition approached_from_below (P : R -> Prop) (a : R) :=
  forall u, u < a -> exists t, P t /\ u < t <= a.

(* Just beyond the too-short steps, the decrease test still holds. *)
Definition buffered (decreases progresses : R -> Prop) :=
  forall a, 0 < a -> approached_from_below (fun t => decreases t /\ ~ progresses t) a ->
  exists eps, 0 < eps /\ forall t, a <= t < a + eps -> decreases t.

Lemma ln_order a b : 0 < a -> 0 < b -> (ln a < ln b <-> a < b).
Proof. split; [apply ln_lt_inv | apply ln_increasing]; auto. Qed.

Section Windows.
  Variables (judge : R -> outcome) (decreases progresses : R -> Prop) (first rho0 rho : R).
  Hypothesis sorts : sorts_by judge decreases progresses.
  Hypothesis buffer : buffered decreases progresses.
  Hypothesis first_positive : 0 < first.
  Hypothesis valid : valid_factors rho0 rho.

  Let short t := decreases t /\ ~ progresses t.

  Hypothesis long_steps : exists T, 0 < T /\ forall t, T <= t -> ~ decreases t.
  Hypothesis short_steps : exists eps, 0 < eps /\ forall t, 0 < t < eps -> short t.

  Ltac by_verdict t := specialize (sorts t); unfold short in *; destruct (judge t); try easy; tauto.

  Lemma succeeds_upward :
    judge first = TooShort -> succeeds judge first (fresh_round rho0 rho first).
  Proof.
    intros verdict. destruct long_steps as [T [? long]].
    set (reached t := short t /\ forall u, first <= u <= t -> decreases u).
    assert (starts : reached first).
    { assert (starts : short first) by by_verdict first.
      split; auto. intros. replace u with first by lra. apply starts. }
    destruct (supremum reached first T) as [a [upper close]]; auto.
    { intros t [[? _] _]. apply Rnot_lt_le. intro. apply (long t); auto; lra. }
    pose proof (upper first starts).
    destruct (buffer a) as [eps [? beyond]]; [lra | |].
    { intros u [t [member ?]]%close. exists t. split; [apply member | auto]. }
    assert (passes : forall t, first <= t < a + eps -> decreases t).
    { intros t ?. destruct (Rlt_le_dec t a) as [[u [[_ below] ?]]%close | ?];
        [apply below | apply beyond]; lra. }
    apply (rounds_succeed judge first true (ln a) (ln (a + eps)) (ln T)); auto.
    - split; [apply ln_le | apply ln_increasing]; lra.
    - intros t ? ?. pose proof (ln_order t first). pose proof (ln_order a t).
      assert (decreases t) by (apply passes; lra). by_verdict t.
    - intros t ? [? ?]. rewrite ln_order in * by lra.
      assert (decreases t) by (apply passes; lra). assert (~ short t); [| by_verdict t].
      intro. enough (t <= a) by lra. apply upper. split; auto. intros. apply passes. lra.
    - intros t ? past. rewrite ln_order in past by auto.
      assert (~ decreases t) by (apply long; lra). by_verdict t.
  Qed.

  Lemma succeeds_downward :
    judge first = TooLong -> succeeds judge first (fresh_round rho0 rho first).
  Proof.
    intros verdict. destruct short_steps as [tiny [? small]].
    assert (fails : ~ decreases first) by by_verdict first.
    destruct (smaller_positive (tiny / 2) first) as [t0 ?]; try lra.
    assert (starts : short t0 /\ t0 <= first) by (split; [apply small |]; lra).
    destruct (supremum (fun t => short t /\ t <= first) t0 first) as [a [upper close]];
      [auto | tauto |].
    pose proof (upper t0 starts).
    assert (a <= first) by (apply Rnot_lt_le; intros [t [[_ ?] ?]]%close; lra).
    destruct (buffer a) as [eps [? beyond]]; [lra | |].
    { intros u [t [member ?]]%close. exists t. split; [apply member | auto]. }
    assert (a + eps <= first) by (apply Rnot_lt_le; intro; apply fails, beyond; lra).
    assert (not_short : forall t, a < t <= first -> ~ short t).
    { intros t ? ?. enough (t <= a) by lra. apply upper. tauto. }
    apply (rounds_succeed judge first false (- ln (a + eps)) (- ln a) (- ln tiny)); auto.
    - split; [apply Ropp_le_contravar, ln_le | apply Ropp_lt_contravar, ln_increasing]; lra.
    - intros t ? ?. pose proof (ln_order first t). pose proof (ln_order t (a + eps)).
      assert (~ short t) by (apply not_short; lra). by_verdict t.
    - intros t ? [?%Ropp_lt_cancel ?%Ropp_lt_cancel]. rewrite ln_order in * by lra.
      assert (decreases t) by (apply beyond; lra).
      assert (~ short t) by (apply not_short; lra). by_verdict t.
    - intros t ? past%Ropp_lt_cancel. rewrite ln_order in past by auto.
      assert (short t) by (apply small; lra). by_verdict t.
  Qed.

  Lemma expand_contract_returns :
    exists alpha, returns judge (expand_contract judge rho0 rho first) alpha /\
      0 < alpha /\ decreases alpha /\ progresses alpha.
  Proof.
    destruct (success_returns judge first (fresh_round rho0 rho first)) as [alpha [returned ?]].
    - destruct (judge first) eqn:verdict;
        [now apply at_once | now apply succeeds_downward | now apply succeeds_upward].
    - exists alpha. do 2 (split; auto). destruct returned as (_ & _ & ? & _).
      now apply (accepted_when_both judge).
  Qed.
End Windows.
