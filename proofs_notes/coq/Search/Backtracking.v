(* Backtracking ends, and what it returns is the step that (5) and (11) define. *)
From Truestep Require Export Line.Decrease.

Lemma backtracking_grid beta s n : backtracking beta s n = s * beta ^ n.
Proof. induction n as [| n previous]; simpl; [| rewrite previous]; ring. Qed.

Lemma backtracking_returns sigma r l beta s :
  0 < sigma < 1 -> r = armijo sigma \/ r = modified_armijo sigma ->
  descending l -> 0 < beta < 1 -> 0 < s ->
  exists alpha, returns (try_step r l) (backtracking beta s) alpha /\
    0 < alpha /\ largest_on_grid r l s beta alpha.
Proof.
  intros ? which ? ? ?.
  assert (judged : forall t, try_step r l t = Accepted <-> accepts r l t).
  { intro t. destruct which as [-> | ->].
    - rewrite (accepted_when_both _ _ _ t (sorts_armijo sigma l)), accepts_armijo. tauto.
    - rewrite (accepted_when_both _ _ _ t (sorts_modified_armijo sigma l)), accepts_modified_armijo.
      tauto. }
  assert (positive : forall n, 0 < s * beta ^ n)
    by (intro; apply Rmult_lt_0_compat, pow_lt; lra).
  destruct (short_steps_pass sigma l) as [eps [? pass]]; auto.
  destruct (small_power beta s eps) as [n ?]; auto.
  destruct (least_index (fun j => accepts r l (s * beta ^ j)) n) as [j [accepted rejected]].
  { assert (armijo_test sigma l (s * beta ^ n)) by (apply armijo_by_surplus, Rlt_le, pass; auto).
    destruct which as [-> | ->]; [now apply accepts_armijo |].
    apply accepts_modified_armijo, armijo_implies_modified; auto; lra. }
  exists (s * beta ^ j). repeat split; auto; exists j; auto.
  rewrite backtracking_grid, judged. repeat split; auto.
  intros i. rewrite backtracking_grid, judged. auto.
Qed.
