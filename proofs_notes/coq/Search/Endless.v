(* With the paper's σ and γ, Procedure 5.2 can run forever. On this quartic the too-short steps
   run from s_k straight into too-long ones, and no round tries a step below s_k. *)
From Truestep Require Export Instances.Common Search.Rounds.

Lemma never_accepted judge first rho0 rho :
  0 < first -> valid_factors rho0 rho -> judge first = TooShort ->
  (forall t, first <= t -> judge t <> Accepted) ->
  forall n, judge (expand_contract judge rho0 rho first n) <> Accepted.
Proof.
  intros ? valid short rejected n. apply rejected.
  set (invariant now := valid_factors (expand now) (contract now) /\ first <= proposal now /\
                        (inc now = false -> proposal now = first)).
  enough (kept : forall now, invariant now -> invariant (state_after judge first now n)).
  { apply kept. split; simpl; auto using Rle_refl. }
  induction n as [| n fewer]; simpl; auto.
  intros [expand contract t inc dec] (factors & beyond & fresh). simpl in *. apply fewer.
  assert (restart : invariant (fresh_round (sqrt expand) (sqrt contract) first)).
  { split; simpl; auto using Rle_refl, roots_valid. }
  specialize (rejected t beyond). destruct (judge t) eqn:verdict; [easy | |].
  - destruct inc; [exact restart |]. rewrite fresh in verdict; congruence.
  - destruct dec; [exact restart |]. split; simpl; auto. destruct factors. split; [nra | easy].
Qed.

Lemma trap_gradient : has_gradient trap trap'.
Proof. intros x d. unfold trap, trap'. simpl in *. auto_derive; auto. field. Qed.

Lemma trap_continuous : continuous_map trap'.
Proof. apply continuous_on_line. intro. unfold trap'. now auto_derive. Qed.

Lemma trap_bounded_below : bounded_below trap.
Proof.
  exists (-1). intro x. unfold trap.
  pose proof (pow2_ge_0 (x ^ 2 - 137 / 60 * x)). pose proof (pow2_ge_0 (x - 9 / 5)).
  pose proof (pow2_ge_0 (x - 17 / 10)). nra.
Qed.

Lemma trap_descent : descent (trap' 0) (1 : real_line).
Proof. unfold descent, trap'. simpl. lra. Qed.

Lemma powers_nonnegative u : 0 <= u -> 0 <= u ^ 2 /\ 0 <= u ^ 3 /\ 0 <= u ^ 4.
Proof. auto using pow_le. Qed.

Section Trap.
  Let l := ray trap trap' 0 1.

  Ltac evaluate :=
    unfold modified_test, curvature_test, drop, l;
    cbn [phi slope d_squared ray inner vadd vscale real_line]; unfold trap, trap'.

  Lemma trap_first_step : first_step l (58 / 100) = 50 / 29.
  Proof. unfold first_step. evaluate. rewrite lipschitz_step_is; [field | lra ..]. Qed.

  Lemma trap_steep t : 50 / 29 <= t <= 178 / 100 -> ~ curvature_test (618 / 1000) l t.
  Proof. intros. evaluate. destruct (powers_nonnegative (t - 50 / 29)); [lra |]. nra. Qed.

  Lemma trap_too_long t : 178 / 100 <= t -> ~ modified_test (38 / 100) l t.
  Proof.
    intros. evaluate. unfold Rmin. destruct Rle_dec.
    - destruct (powers_nonnegative (t - 178 / 100)); lra.
    - destruct (powers_nonnegative (t - 2)); nra.
  Qed.

  Lemma trap_endless rho0 rho n :
    valid_factors rho0 rho ->
    let judge := try_step (modified_wolfe (38 / 100) (618 / 1000)) l in
    judge (expand_contract judge rho0 rho (first_step l (58 / 100)) n) <> Accepted.
  Proof.
    intros valid judge. rewrite trap_first_step.
    assert (sorts : sorts_by judge (modified_test (38 / 100) l) (curvature_test (618 / 1000) l)).
    { apply sorts_modified_wolfe. evaluate. lra. }
    apply never_accepted; auto; [lra | |].
    - assert (modified_test (38 / 100) l (50 / 29)) by (evaluate; rewrite Rmin_left; lra).
      assert (~ curvature_test (618 / 1000) l (50 / 29)) by (apply trap_steep; lra).
      specialize (sorts (50 / 29)). destruct (judge (50 / 29)); tauto.
    - intros t ? [? ?]%(accepted_when_both _ _ _ t sorts).
      destruct (Rle_lt_dec t (178 / 100));
        [apply (trap_steep t) | apply (trap_too_long t)]; auto; lra.
  Qed.
End Trap.
