(* The shipped rules ask for the paper's four tests. No other proof of a theorem about all lines
   unfolds a generated rule, so a harmless rewrite in Python touches nothing else. *)
From Truestep Require Export Definitions.Searches.

Definition drop (l : line) (t : R) := phi l 0 - phi l t.

Definition armijo_test sigma l t := - sigma * t * slope l 0 <= drop l t.
Definition modified_test sigma l t :=
  sigma * Rmin (t * t * d_squared l / 2) (- t * slope l 0) <= drop l t.
Definition goldstein_test sigma l t := drop l t <= - (1 - sigma) * t * slope l 0.
Definition curvature_test gamma l t := gamma * slope l 0 <= slope l t.

(* Makes the generated minimum, however it is written, the one in [modified_test]. *)
Ltac same_minimum :=
  repeat match goal with
  | |- context [Rmin ?a ?b] =>
      match goal with
      | |- context [Rmin ?c ?d] =>
          assert_fails (constr_eq (a, b) (c, d));
          replace (Rmin a b) with (Rmin c d)
            by ((f_equal; lra) || (rewrite Rmin_comm; f_equal; lra))
      end
  end.

Ltac unfold_tests :=
  unfold armijo_test, modified_test, goldstein_test, curvature_test, drop; simpl; same_minimum.

Ltac compare_margins :=
  unfold accepts; simpl; rewrite !List.Forall_cons_iff, List.Forall_nil_iff;
  unfold_tests; intuition lra.

Section Acceptance.
  Variables (sigma gamma : R) (l : line) (t : R).

  Lemma accepts_armijo : accepts (armijo sigma) l t <-> armijo_test sigma l t.
  Proof. compare_margins. Qed.

  Lemma accepts_goldstein :
    accepts (goldstein sigma) l t <-> armijo_test sigma l t /\ goldstein_test sigma l t.
  Proof. compare_margins. Qed.

  Lemma accepts_wolfe :
    accepts (wolfe sigma gamma) l t <-> armijo_test sigma l t /\ curvature_test gamma l t.
  Proof. compare_margins. Qed.

  Lemma accepts_modified_armijo : accepts (modified_armijo sigma) l t <-> modified_test sigma l t.
  Proof. compare_margins. Qed.

  Lemma accepts_modified_goldstein :
    accepts (modified_goldstein sigma) l t <-> modified_test sigma l t /\ goldstein_test sigma l t.
  Proof. compare_margins. Qed.

  Lemma accepts_modified_wolfe :
    accepts (modified_wolfe sigma gamma) l t <->
    modified_test sigma l t /\ curvature_test gamma l t.
  Proof. compare_margins. Qed.
End Acceptance.

(* [judge] sorts steps by a decrease test and a progress test. *)
Definition sorts_by (judge : R -> outcome) (decreases progresses : R -> Prop) :=
  forall t,
  match judge t with
  | TooLong => ~ decreases t
  | TooShort => decreases t /\ ~ progresses t
  | Accepted => decreases t /\ progresses t
  end.

Ltac compare_outcomes :=
  intro; unfold try_step, sort_trial; unfold_tests; repeat destruct Rle_dec; try destruct Rlt_dec;
  intuition lra.

Section Outcomes.
  Variables (sigma gamma : R) (l : line).

  Lemma sorts_armijo : sorts_by (try_step (armijo sigma) l) (armijo_test sigma l) (fun _ => True).
  Proof. compare_outcomes. Qed.

  Lemma sorts_modified_armijo :
    sorts_by (try_step (modified_armijo sigma) l) (modified_test sigma l) (fun _ => True).
  Proof. compare_outcomes. Qed.

  Lemma sorts_goldstein :
    sorts_by (try_step (goldstein sigma) l) (armijo_test sigma l) (goldstein_test sigma l).
  Proof. compare_outcomes. Qed.

  Lemma sorts_modified_goldstein :
    sorts_by (try_step (modified_goldstein sigma) l)
      (modified_test sigma l) (goldstein_test sigma l).
  Proof. compare_outcomes. Qed.

  (* A step that fails (8) has a falling slope, so [try_step] never calls it overshot. *)
  Hypothesis falling : gamma * slope l 0 <= 0.

  Lemma sorts_wolfe :
    sorts_by (try_step (wolfe sigma gamma) l) (armijo_test sigma l) (curvature_test gamma l).
  Proof. compare_outcomes. Qed.

  Lemma sorts_modified_wolfe :
    sorts_by (try_step (modified_wolfe sigma gamma) l)
      (modified_test sigma l) (curvature_test gamma l).
  Proof. compare_outcomes. Qed.
End Outcomes.

Lemma accepted_when_both judge decreases progresses t :
  sorts_by judge decreases progresses -> judge t = Accepted <-> decreases t /\ progresses t.
Proof. intros sorts. specialize (sorts t). destruct (judge t); intuition discriminate. Qed.
