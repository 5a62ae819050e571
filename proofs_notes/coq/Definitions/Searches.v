(* The loops of searches.py and line_search.py, in real arithmetic and without a budget.
   They are transcribed, not generated. Search/Transcription.v compares them with the Python. *)
From Truestep Require Export Definitions.Lines.

(* `try_step`: whatever fails the decrease test is too long (erratum 2). *)
Definition sort_trial (r : rule) (t : trial) : outcome :=
  let '(Trial _ _ _ _ slope1 _) := t in
  if Rle_dec 0 (decrease r t) then
    match progress r with
    | None => Accepted
    | Some margin =>
        if Rle_dec 0 (margin t) then Accepted
        else if needs_slope r then (if Rlt_dec 0 slope1 then TooLong else TooShort)
        else TooShort
    end
  else TooLong.

Definition try_step (r : rule) (l : line) (alpha : R) := sort_trial r (trial_at l alpha).

(* `Backtracking.trials` *)
Fixpoint backtracking (beta first : R) (n : nat) : R :=
  match n with O => first | S n => beta * backtracking beta first n end.

(* `ExpandContract.trials`: Procedures 5.1 and 5.2. [expand] is ρ₀ and [contract] is ρ. *)
Record state := State { expand : R; contract : R; proposal : R; inc : bool; dec : bool }.

Definition fresh_round (rho0 rho first : R) := State rho0 rho first false false.

Definition advance (first : R) (now : state) (verdict : outcome) : state :=
  let short := match verdict with TooShort => true | _ => false end in
  let inc' := orb short (inc now) in
  let dec' := orb (negb short) (dec now) in
  if andb inc' dec' then fresh_round (sqrt (expand now)) (sqrt (contract now)) first
  else State (expand now) (contract now)
         ((if short then expand now else contract now) * proposal now) inc' dec'.

Fixpoint state_after (judge : R -> outcome) (first : R) (now : state) (n : nat) : state :=
  match n with
  | O => now
  | S n => state_after judge first (advance first now (judge (proposal now))) n
  end.

Definition expand_contract (judge : R -> outcome) (rho0 rho first : R) (n : nat) : R :=
  proposal (state_after judge first (fresh_round rho0 rho first) n).

(* `line_search` returns the first accepted trial. *)
Definition returns (judge : R -> outcome) (trials : nat -> R) (alpha : R) :=
  exists n, alpha = trials n /\ judge alpha = Accepted /\
    forall i, (i < n)%nat -> judge (trials i) <> Accepted.

(* After finitely many trials the procedure returns a positive step that the rule accepts. *)
Definition procedure_ends (r : rule) (l : line) (rho0 rho first : R) :=
  exists alpha, returns (try_step r l) (expand_contract (try_step r l) rho0 rho first) alpha /\
    0 < alpha /\ accepts r l alpha.
