(* The transcribed loops repeat the runs of the shipped Python in Generated/Traces.v. *)
From Truestep Require Export Definitions.Searches Generated.Traces.

Ltac each_row := repeat apply List.Forall_cons; [.. | apply List.Forall_nil].

Lemma trials_sorted_alike :
  List.Forall (fun '(r, t, verdict) => sort_trial r t = verdict) sorted_trials.
Proof.
  each_row; unfold sort_trial; simpl; rewrite ?Rmin_left by lra; rewrite ?Rmin_right by lra;
    repeat (destruct Rle_dec; try (exfalso; lra)); try (destruct Rlt_dec; try (exfalso; lra));
    reflexivity.
Qed.

Lemma backtracking_alike beta first :
  List.Forall (fun '(verdicts, step) => backtracking beta first (length verdicts) = step)
    (backtracking_traces beta first).
Proof. each_row; simpl; ring. Qed.

Lemma expand_contract_alike rho0 rho first :
  List.Forall
    (fun '(verdicts, step) =>
       proposal (List.fold_left (advance first) verdicts (fresh_round rho0 rho first)) = step)
    (expand_contract_traces rho0 rho first).
Proof. each_row; reflexivity || (cbn; ring). Qed.
