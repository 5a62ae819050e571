(* Section 2, in the paper's own notation: the six rules, containment and feasibility. *)
From Truestep Require Export Line.Ray Line.Feasibility Convergence.Constants.

Section Printed.
  Context {V : space} (f : V -> R) (g : V -> V) (x d : V).
  Hypothesis down : descent (g x) d.
  Let l := ray f g x d.

  Lemma weighted_length_by_weight alpha :
    0 <= alpha ->
    weighted_length alpha ⟨d, d⟩ ⟨g x, d⟩ = alpha * ‖d‖ * weight alpha (‖d‖) ⟨g x, d⟩.
  Proof.
    intros. pose proof (descent_nonzero _ _ down).
    rewrite weighted_length_is, weight_is, Rmult_min_distr_l, <- norm_squared by nra.
    f_equal; field; lra.
  Qed.

  Lemma modified_test_printed sigma alpha :
    0 <= alpha ->
    modified_test sigma l alpha <->
    f x - f (x ⊕ alpha ⊙ d) >= sigma * (alpha * ‖d‖ * weight alpha (‖d‖) ⟨g x, d⟩).
  Proof.
    intros. rewrite <- weighted_length_by_weight, weighted_length_is by auto.
    unfold modified_test, drop. simpl. rewrite no_move. lra.
  Qed.

  Lemma original_rules sigma gamma alpha :
    0 < alpha ->
    let y := x ⊕ alpha ⊙ d in
    (accepts (armijo sigma) l alpha <-> f x - f y >= - sigma * alpha * ⟨g x, d⟩) /\
    (accepts (goldstein sigma) l alpha <->
     sigma <= (f y - f x) / (alpha * ⟨g x, d⟩) <= 1 - sigma) /\
    (accepts (wolfe sigma gamma) l alpha <->
     f x - f y >= - sigma * alpha * ⟨g x, d⟩ /\ ⟨g y, d⟩ >= gamma * ⟨g x, d⟩).
  Proof.
    intros ? y. rewrite accepts_armijo, accepts_goldstein, accepts_wolfe.
    unfold armijo_test, goldstein_test, curvature_test, drop, descent in *. simpl.
    rewrite no_move. fold y.
    replace (_ / _) with ((f x - f y) / - (alpha * ⟨g x, d⟩)) by (field; lra).
    rewrite <- Rle_div_r, Rle_div_l by nra. lra.
  Qed.

  Lemma modified_rules sigma gamma alpha :
    0 < alpha ->
    let y := x ⊕ alpha ⊙ d in
    let decreases := f x - f y >= sigma * (alpha * ‖d‖ * weight alpha (‖d‖) ⟨g x, d⟩) in
    (accepts (modified_armijo sigma) l alpha <-> decreases) /\
    (accepts (modified_goldstein sigma) l alpha <->
     - (1 - sigma) * alpha * ⟨g x, d⟩ >= f x - f y /\ decreases) /\
    (accepts (modified_wolfe sigma gamma) l alpha <-> decreases /\ ⟨g y, d⟩ >= gamma * ⟨g x, d⟩).
  Proof.
    intros ? y decreases. unfold decreases, y.
    rewrite accepts_modified_armijo, accepts_modified_goldstein, accepts_modified_wolfe.
    rewrite !modified_test_printed by lra.
    unfold goldstein_test, curvature_test, drop. simpl. rewrite no_move. lra.
  Qed.

  Lemma weaker_exactly_on_short_steps alpha :
    0 < alpha ->
    (alpha * ‖d‖ < 2 * q (g x) d -> weighted_length alpha ⟨d, d⟩ ⟨g x, d⟩ < - alpha * ⟨g x, d⟩) /\
    (2 * q (g x) d <= alpha * ‖d‖ -> weighted_length alpha ⟨d, d⟩ ⟨g x, d⟩ = - alpha * ⟨g x, d⟩).
  Proof.
    intros. assert (0 < alpha * ‖d‖) by (pose proof (descent_nonzero _ _ down); nra).
    rewrite weighted_length_is, <- (slope_at_zero f g), slope_by_q, <- norm_squared by auto.
    set (length := alpha * ‖d‖) in *.
    replace (alpha * alpha * _) with (length * length) by (unfold length; ring).
    replace (- alpha * _) with (length * q (g x) d) by (unfold length; ring).
    split; intro; [rewrite Rmin_left | rewrite Rmin_right]; nra.
  Qed.
End Printed.

Section Containment.
  Variables (sigma gamma : R) (l : line) (t : R).
  Hypothesis nonnegative : 0 <= sigma.
  Let weaker := armijo_implies_modified sigma l t nonnegative.

  Lemma armijo_contained : accepts (armijo sigma) l t -> accepts (modified_armijo sigma) l t.
  Proof. now rewrite accepts_armijo, accepts_modified_armijo. Qed.

  Lemma goldstein_contained :
    accepts (goldstein sigma) l t -> accepts (modified_goldstein sigma) l t.
  Proof. rewrite accepts_goldstein, accepts_modified_goldstein. intros []. auto. Qed.

  Lemma wolfe_contained :
    accepts (wolfe sigma gamma) l t -> accepts (modified_wolfe sigma gamma) l t.
  Proof. rewrite accepts_wolfe, accepts_modified_wolfe. intros []. auto. Qed.
End Containment.

Lemma modified_intervals sigma gamma l :
  0 < sigma < 1 / 2 -> sigma < gamma -> descending l -> line_bounded_below l ->
  (forall t, continuity_pt (slope l) t) ->
  holds_on_an_interval (accepts (modified_armijo sigma) l) /\
  holds_on_an_interval (accepts (modified_goldstein sigma) l) /\
  holds_on_an_interval (accepts (modified_wolfe sigma gamma) l).
Proof.
  intros. assert (0 <= sigma) by lra. repeat split.
  - apply (interval_weaken (accepts (goldstein sigma) l)); [now apply goldstein_interval |].
    intros t [? _]%accepts_goldstein. now apply armijo_contained, accepts_armijo.
  - apply (interval_weaken (accepts (goldstein sigma) l));
      auto using goldstein_interval, goldstein_contained.
  - apply (interval_weaken (accepts (wolfe sigma gamma) l));
      auto using wolfe_interval, wolfe_contained.
Qed.
