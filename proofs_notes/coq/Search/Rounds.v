(* The loop of Procedures 5.1 and 5.2. Every round starts at s_k and walks the same way, in equal
   strides of ln α, until the verdict turns; a restart halves the stride. So the walk cannot jump
   forever over a window of accepted steps that lies before the first turn. *)
From Truestep Require Export Line.Calculus Definitions.Searches.

Lemma ln_sqrt t : 0 < t -> ln (sqrt t) = ln t / 2.
Proof.
  intros. rewrite <- (sqrt_sqrt t) at 2 by lra. rewrite ln_mult by now apply sqrt_lt_R0. lra.
Qed.

(* In real arithmetic, the guard `while rho < 1 < rho0` never ends the loop. *)
Definition valid_factors (rho0 rho : R) := 1 < rho0 /\ 0 < rho < 1.

Lemma roots_valid rho0 rho : valid_factors rho0 rho -> valid_factors (sqrt rho0) (sqrt rho).
Proof.
  intros [? ?]. repeat split; [| apply sqrt_lt_R0; lra |];
    rewrite <- sqrt_1; apply sqrt_lt_1_alt; lra.
Qed.

Section Rounds.
  Variables (judge : R -> outcome) (first : R).

  Inductive succeeds (now : state) : Prop :=
    | at_once : judge (proposal now) = Accepted -> 0 < proposal now -> succeeds now
    | later : judge (proposal now) <> Accepted ->
        succeeds (advance first now (judge (proposal now))) -> succeeds now.

  Lemma success_returns now :
    succeeds now ->
    exists alpha,
      returns judge (fun n => proposal (state_after judge first now n)) alpha /\ 0 < alpha.
  Proof.
    induction 1 as [now | now ? _ (alpha & (n & ? & ? & rejected) & ?)].
    - exists (proposal now). split; auto. exists O. repeat split; auto. lia.
    - exists alpha. split; auto. exists (S n). repeat split; auto.
      intros [| i] ?; auto. apply rejected. lia.
  Qed.

  (* One proof serves both ways: [up] says whether the walk expands. *)
  Variable up : bool.
  Let onward := if up then TooShort else TooLong.
  Let position t := if up then ln t else - ln t.
  Let factor (rho0 rho : R) := if up then rho0 else rho.
  Let walking rho0 rho t := State rho0 rho t up (negb up).

  Lemma factor_positive rho0 rho :
    valid_factors rho0 rho -> 0 < factor rho0 rho /\ 0 < position (factor rho0 rho).
  Proof.
    intros [? ?]. pose proof (ln_increasing 1 rho0). pose proof (ln_increasing rho 1).
    rewrite ln_1 in *. unfold factor, position. destruct up; lra.
  Qed.

  Lemma position_product a t : 0 < a -> 0 < t -> position (a * t) = position a + position t.
  Proof. intros. unfold position. rewrite ln_mult by auto. destruct up; ring. Qed.

  Lemma stride_halves rho0 rho :
    valid_factors rho0 rho ->
    position (factor (sqrt rho0) (sqrt rho)) = position (factor rho0 rho) / 2.
  Proof. intros [? ?]. unfold position, factor. destruct up; rewrite ln_sqrt; lra. Qed.

  Lemma walk_on rho0 rho t :
    judge t = onward -> succeeds (walking rho0 rho (factor rho0 rho * t)) ->
    succeeds (walking rho0 rho t) /\ succeeds (fresh_round rho0 rho t).
  Proof.
    unfold onward, walking, factor. intros verdict ?.
    split; apply later; simpl; rewrite verdict; now destruct up.
  Qed.

  Lemma turn rho0 rho t :
    0 < t -> judge t <> onward -> succeeds (fresh_round (sqrt rho0) (sqrt rho) first) ->
    succeeds (walking rho0 rho t).
  Proof.
    unfold onward, walking. intros. destruct (judge t) eqn:verdict; [now apply at_once | |];
      apply later; simpl; rewrite verdict; now destruct up.
  Qed.

  Lemma walk_induction rho0 rho limit (P : R -> Prop) :
    valid_factors rho0 rho ->
    (forall t, 0 < t -> limit < position t -> P t) ->
    (forall t, 0 < t -> position t <= limit -> P (factor rho0 rho * t) -> P t) ->
    forall t, 0 < t -> P t.
  Proof.
    intros [? stride]%factor_positive past before t positive.
    destruct (proj2 (is_lim_seq_spec _ _) is_lim_seq_INR
                ((limit - position t) / position (factor rho0 rho))) as [n enough].
    specialize (enough n (le_n n)). apply Rlt_div_l in enough; auto.
    revert t positive enough. induction n as [| n shorter]; intros.
    - apply past; simpl in *; lra.
    - destruct (Rlt_le_dec limit (position t)); auto. apply before, shorter; auto; [nra |].
      rewrite S_INR in enough. rewrite position_product; lra.
  Qed.

  Variables (opens closes last : R).
  Hypothesis first_positive : 0 < first.
  Hypothesis first_verdict : judge first = onward.
  Hypothesis ordered : position first <= opens < closes.
  Hypothesis no_turn : forall t, 0 < t -> position first <= position t <= opens ->
    judge t = onward \/ judge t = Accepted.
  Hypothesis window : forall t, 0 < t -> opens < position t < closes -> judge t = Accepted.
  Hypothesis turns : forall t, 0 < t -> last < position t -> judge t <> onward.

  Lemma coarse_round rho0 rho :
    valid_factors rho0 rho -> succeeds (fresh_round (sqrt rho0) (sqrt rho) first) ->
    succeeds (fresh_round rho0 rho first).
  Proof.
    intros valid ?. destruct (factor_positive _ _ valid). apply walk_on; auto.
    apply (walk_induction rho0 rho last (fun t => succeeds (walking rho0 rho t)));
      [auto | auto using turn | | nra].
    intros t ? _ ?. destruct (classic (judge t = onward)); [apply walk_on | apply turn]; auto.
  Qed.

  Lemma fine_round rho0 rho :
    valid_factors rho0 rho -> position (factor rho0 rho) < closes - opens ->
    succeeds (fresh_round rho0 rho first).
  Proof.
    intros valid ?. destruct (factor_positive _ _ valid). apply walk_on; auto.
    apply (walk_induction rho0 rho opens
             (fun t => position first <= position t < closes -> succeeds (walking rho0 rho t)));
      [auto | | | nra | rewrite position_product; lra].
    - intros. apply at_once; auto. apply window; simpl; lra.
    - intros t ? ? next ?. destruct (no_turn t); [lra | lra | | now apply at_once].
      apply walk_on, next; auto. rewrite position_product; lra.
  Qed.

  Lemma rounds_succeed rho0 rho : valid_factors rho0 rho -> succeeds (fresh_round rho0 rho first).
  Proof.
    intros valid. destruct (factor_positive _ _ valid) as [_ stride].
    destruct (small_power (1 / 2) (position (factor rho0 rho)) (closes - opens)) as [n fine];
      try lra.
    clear stride. revert rho0 rho valid fine. induction n as [| n fewer]; intros; simpl in fine.
    - apply fine_round; auto. lra.
    - apply coarse_round, fewer; auto using roots_valid. rewrite stride_halves; auto. lra.
  Qed.
End Rounds.
