(* The theorems of Shi, Kendricks, Xu and Tang (2013), to be compared with the paper.

   Every word of a statement is defined in Definitions/ or, for the rules and the constants, in
   Generated/. V is any real inner-product space, such as [euclidean n]. x ⊕ t ⊙ d is x + td, and
   (H1)-(H4) are H1-H4. A theorem assumes every hypothesis above it in its section. *)
From Truestep Require Import Line.Printed Rate.Linear Rate.Existence.
From Truestep Require Import Search.Backtracking Search.Procedures Search.Endless.
From Truestep Require Import Search.Transcription.
From Truestep Require Import Instances.Quadratic Instances.Quartic Instances.Cusp.
Set Default Proof Using "All".

(** Sections 1 and 2: the rules on one line *)

Section Rules.
  Context {V : space} (f : V -> R) (g : V -> V) (x d : V) (sigma gamma alpha : R).
  Hypothesis eq_3 : descent (g x) d.
  Hypothesis alpha_positive : 0 < alpha.
  Let l := ray f g x d.
  Let y := x ⊕ alpha ⊙ d.
  Let w := weight alpha (‖d‖) ⟨g x, d⟩.

  (* (5); (6); (7), (8) *)
  Theorem original_rules_as_printed :
    (accepts (armijo sigma) l alpha <-> f x - f y >= - sigma * alpha * ⟨g x, d⟩) /\
    (accepts (goldstein sigma) l alpha <->
     sigma <= (f y - f x) / (alpha * ⟨g x, d⟩) <= 1 - sigma) /\
    (accepts (wolfe sigma gamma) l alpha <->
     f x - f y >= - sigma * alpha * ⟨g x, d⟩ /\ ⟨g y, d⟩ >= gamma * ⟨g x, d⟩).
  Proof. now apply original_rules. Qed.

  (* (10) *)
  Theorem weight_as_printed :
    w = Rmin (alpha * ‖d‖ / 2) (q (g x) d) /\
    weighted_length alpha ⟨d, d⟩ ⟨g x, d⟩ = alpha * ‖d‖ * w.
  Proof. split; [apply weight_is | apply weighted_length_by_weight; auto; lra]. Qed.

  (* (11); (12); (13), (14) *)
  Theorem modified_rules_as_printed :
    let decreases := f x - f y >= sigma * (alpha * ‖d‖ * w) in
    (accepts (modified_armijo sigma) l alpha <-> decreases) /\
    (accepts (modified_goldstein sigma) l alpha <->
     - (1 - sigma) * alpha * ⟨g x, d⟩ >= f x - f y /\ decreases) /\
    (accepts (modified_wolfe sigma gamma) l alpha <->
     decreases /\ ⟨g y, d⟩ >= gamma * ⟨g x, d⟩).
  Proof. now apply modified_rules. Qed.

  (* Erratum 10 *)
  Theorem rules_differ_only_on_short_steps :
    let modified := weighted_length alpha ⟨d, d⟩ ⟨g x, d⟩ in
    (alpha * ‖d‖ < 2 * q (g x) d -> modified < - alpha * ⟨g x, d⟩) /\
    (2 * q (g x) d <= alpha * ‖d‖ -> modified = - alpha * ⟨g x, d⟩).
  Proof. now apply (weaker_exactly_on_short_steps f). Qed.
End Rules.

Theorem containment sigma gamma l alpha :
  0 <= sigma ->
  (accepts (armijo sigma) l alpha -> accepts (modified_armijo sigma) l alpha) /\
  (accepts (goldstein sigma) l alpha -> accepts (modified_goldstein sigma) l alpha) /\
  (accepts (wolfe sigma gamma) l alpha -> accepts (modified_wolfe sigma gamma) l alpha).
Proof. repeat split; auto using armijo_contained, goldstein_contained, wolfe_contained. Qed.

(** Steps exist, and the searches find them. [continuous_map g] is the paper's standing
    assumption that f is continuously differentiable. *)

Section Searches.
  Context {V : space} (f : V -> R) (g : V -> V) (x d : V) (sigma : R).
  Hypothesis gradient : has_gradient f g.
  Hypothesis eq_3 : descent (g x) d.
  Hypothesis sigma_range : 0 < sigma < 1 / 2.
  Let l := ray f g x d.

  Local Hint Resolve ray_descending ray_bounded_below ray_slope_continuous H1_bounded_below : core.
  Local Hint Unfold l valid_factors : core.

  Theorem lemma_1_1 gamma :
    continuous_map g -> bounded_below f -> sigma < gamma < 1 ->
    holds_on_an_interval (accepts (wolfe sigma gamma) l).
  Proof. intros ? ? []. apply wolfe_interval; unfold l; auto. Qed.

  Theorem feasibility x0 gamma :
    continuous_map g -> H1 f x0 -> sigma < gamma < 1 ->
    holds_on_an_interval (accepts (modified_armijo sigma) l) /\
    holds_on_an_interval (accepts (modified_goldstein sigma) l) /\
    holds_on_an_interval (accepts (modified_wolfe sigma gamma) l).
  Proof. intros ? ? []. apply modified_intervals; unfold l; eauto. Qed.

  Theorem backtracking_ends r beta s :
    r = armijo sigma \/ r = modified_armijo sigma -> 0 < beta < 1 -> 0 < s ->
    exists alpha, returns (try_step r l) (backtracking beta s) alpha /\
      0 < alpha /\ largest_on_grid r l s beta alpha.
  Proof. intros. apply (backtracking_returns sigma); unfold l; auto. lra. Qed.

  Theorem procedure_5_1_ends x0 rho0 rho s :
    H1 f x0 -> 1 < rho0 -> 0 < rho < 1 -> 0 < s ->
    procedure_ends (goldstein sigma) l rho0 rho s /\
    procedure_ends (modified_goldstein sigma) l rho0 rho s.
  Proof. intros. apply goldstein_procedures_end; unfold l; eauto. Qed.

  Theorem procedure_5_2_ends x0 gamma rho0 rho s :
    continuous_map g -> H1 f x0 -> sigma < gamma < 1 -> 1 < rho0 -> 0 < rho < 1 -> 0 < s ->
    procedure_ends (wolfe sigma gamma) l rho0 rho s /\
    (2 * sigma <= gamma \/ convex_line l ->
     procedure_ends (modified_wolfe sigma gamma) l rho0 rho s).
  Proof. intros. apply wolfe_procedures_end; unfold l; eauto. Qed.
End Searches.

(* The further hypothesis cannot be dropped, and the paper's σ and γ have γ < 2σ. *)
Theorem procedure_5_2_can_run_forever :
  has_gradient trap trap' /\ continuous_map trap' /\ bounded_below trap /\ descent (trap' 0) 1 /\
  let l := ray trap trap' 0 1 in
  let judge := try_step (modified_wolfe (38 / 100) (618 / 1000)) l in
  forall n, judge (expand_contract judge 2 (1 / 2) (first_step l (58 / 100)) n) <> Accepted.
Proof.
  refine (conj trap_gradient (conj trap_continuous
          (conj trap_bounded_below (conj trap_descent _)))).
  intros l judge n. apply trap_endless. split; lra.
Qed.

(* The transcribed loops agree with the recorded runs of the shipped ones. *)
Theorem searches_repeat_the_traces beta rho0 rho s :
  List.Forall (fun '(r, t, verdict) => sort_trial r t = verdict) sorted_trials /\
  List.Forall (fun '(verdicts, step) => backtracking beta s (length verdicts) = step)
    (backtracking_traces beta s) /\
  List.Forall (fun '(verdicts, step) =>
                 proposal (List.fold_left (advance s) verdicts (fresh_round rho0 rho s)) = step)
    (expand_contract_traces rho0 rho s).
Proof. auto using trials_sorted_alike, backtracking_alike, expand_contract_alike. Qed.

(** Section 3: global convergence. [generates] includes the ranges of σ, β, γ and L_k. *)

(* s_k, and η₀ as printed, but for γ in place of β in NW's (erratum 1). *)
Theorem constants_as_printed sigma beta gamma m0 M0 Lk L l :
  0 < L -> 0 < d_squared l ->
  first_step l L = - slope l 0 / (L * d_squared l) /\
  eta0 (NA sigma beta m0 M0 Lk) L = Rmin (h sigma (beta * (1 - sigma) / L)) (h sigma (1 / M0)) /\
  eta0 (NG sigma) L = h sigma (sigma / L) /\
  eta0 (NW sigma gamma) L = h sigma ((1 - gamma) / L).
Proof. split; [now apply lipschitz_step_is |]. simpl. now printed_constants. Qed.

Section Convergence.
  Context {V : space} (f : V -> R) (g : V -> V) (x d : nat -> V) (alpha : nat -> R).
  Hypothesis gradient : has_gradient f g.
  Let q_ k := q (g (x k)) (d k).
  Let eq_3 := forall k, descent (g (x k)) (d k).
  Let eq_4 c := 0 < c <= 1 /\ forall k, angle c (g (x k)) (d k).

  Theorem theorem_3_1 sigma beta m0 M0 Lk :
    H1 f (x O) -> H2 f g (x O) -> eq_3 -> generates (NA sigma beta m0 M0 Lk) f g x d alpha ->
    is_lim_seq q_ 0.
  Proof. intros. eapply q_vanishes; [split | |]; eauto. Qed.

  Theorem theorem_3_2 sigma :
    H1 f (x O) -> H2 f g (x O) -> eq_3 -> generates (NG sigma) f g x d alpha -> is_lim_seq q_ 0.
  Proof. intros. eapply q_vanishes; [split | |]; eauto. Qed.

  Theorem theorem_3_3 sigma gamma :
    H1 f (x O) -> H2 f g (x O) -> eq_3 -> generates (NW sigma gamma) f g x d alpha ->
    is_lim_seq q_ 0.
  Proof. intros. eapply q_vanishes; [split | |]; eauto. Qed.

  Variable A : algorithm.
  Hypothesis generated : generates A f g x d alpha.

  (* (28), (31), (32) *)
  Theorem step_bounds L :
    H3 f g (x O) L -> eq_3 -> forall k,
    long_enough (fun t => t) A L k (ray f g (x k) (d k)) (alpha k) (alpha k * ‖d k‖) (q_ k).
  Proof. intros. now apply printed_step_bounds. Qed.

  Theorem sharper_step_bounds L :
    H3 f g (x O) L -> eq_3 -> forall k,
    long_enough sharper_step_bound A L k (ray f g (x k) (d k)) (alpha k) (alpha k * ‖d k‖) (q_ k).
  Proof. intros. now apply doubled_step_bounds. Qed.

  (* (27), from k₁ = 0. It does not need (H1). *)
  Theorem theorem_3_4 L :
    H3 f g (x O) L -> eq_3 ->
    0 < eta0 A L /\ forall k, eta0 A L * q_ k ^ 2 <= f (x k) - f (x (S k)).
  Proof.
    intros lipschitz ?. split; [apply eta0_bounds; [apply generated | apply lipschitz] |].
    now apply (printed_decrease (alpha := alpha)).
  Qed.

  Theorem theorem_3_4_sharper L :
    H3 f g (x O) L -> eq_3 ->
    eta0 A L <= sharper_eta0 A L /\
    forall k, sharper_eta0 A L * q_ k ^ 2 <= f (x k) - f (x (S k)).
  Proof.
    intros lipschitz ?. split; [apply sharper_is_larger; [apply generated | apply lipschitz] |].
    now apply (sharper_decrease (alpha := alpha)).
  Qed.

  Theorem theorem_3_5 c :
    H1 f (x O) -> H2 f g (x O) -> eq_4 c -> is_lim_seq (fun k => ‖g (x k)‖) 0.
  Proof. intros ? ? [[] ?]. eapply gradient_vanishes; eauto. Qed.

  Theorem corollary_3_1 L c :
    H1 f (x O) -> H3 f g (x O) L -> eq_4 c ->
    (forall k, eta0 A L * c ^ 2 * ‖g (x k)‖ ^ 2 <= f (x k) - f (x (S k))) /\
    is_lim_seq (fun k => ‖g (x k)‖) 0.
  Proof.
    intros ? ? angles. split; [| eauto using theorem_3_5, H3_implies_H2].
    destruct angles as [[] ?], (theorem_3_4 L); eauto using decrease_by_angle.
    intro. now apply (angle_consequences c).
  Qed.
End Convergence.

(** Section 4: the rate *)

(* (36)-(40). If (35) holds everywhere, take for B the whole space. *)
Theorem lemma_4_1_inequalities {V : space} (f : V -> R) g hessian B m M :
  has_gradient f g -> H4 g hessian m -> convex_set B -> hessian_at_most hessian B M -> m <= M ->
  (forall x y, B x -> B y ->
     m * ‖x ⊖ y‖ ^ 2 <= ⟨g x ⊖ g y, x ⊖ y⟩ <= M * ‖x ⊖ y‖ ^ 2 /\
     m * ‖x ⊖ y‖ <= ‖g x ⊖ g y‖ <= M * ‖x ⊖ y‖) /\
  (forall x xstar, B x -> B xstar -> minimizer f xstar ->
     m / 2 * ‖x ⊖ xstar‖ ^ 2 <= f x - f xstar <= M / 2 * ‖x ⊖ xstar‖ ^ 2 /\
     m * ‖x ⊖ xstar‖ ^ 2 <= ⟨g x, x ⊖ xstar⟩ <= M * ‖x ⊖ xstar‖ ^ 2 /\
     m * ‖x ⊖ xstar‖ <= ‖g x‖ <= M * ‖x ⊖ xstar‖).
Proof.
  intros. split; intros; [eapply between_points | eapply from_the_minimizer]; eauto.
Qed.

Theorem lemma_4_1 n (f : euclidean n -> R) g hessian m x0 :
  has_gradient f g -> H4 g hessian m ->
  H1 f x0 /\ (exists! xstar, minimizer f xstar) /\
  exists B M, surrounds f x0 B /\ m <= M /\ hessian_at_most hessian B M /\ H3 f g x0 M.
Proof. intros. apply H4_consequences; auto using euclidean_compact. Qed.

Theorem inequality_41 A L : admissible A -> 0 < L -> eta0 A L <= sigma_of A / L.
Proof. apply eta0_bounds. Qed.

Section Rate.
  Context {V : space} (f : V -> R) (g : V -> V) (hessian : V -> V -> V) (xstar : V).
  Variables (A : algorithm) (x d : nat -> V) (alpha : nat -> R) (B : V -> Prop) (m M c : R).
  Hypothesis gradient : has_gradient f g.
  Hypothesis uniformly_convex : H4 g hessian m.
  Hypothesis eq_35 : surrounds f (x O) B /\ hessian_at_most hessian B M.
  Hypothesis least : minimizer f xstar.
  Hypothesis eq_4 : 0 < c <= 1 /\ forall k, angle c (g (x k)) (d k).
  Hypothesis generated : generates A f g x d alpha.

  Theorem theorem_4_1 : converges_linearly f x xstar m (rho_squared (eta0 A M) c m M).
  Proof. destruct eq_35, eq_4. eapply linear_rates; eauto. Qed.

  Theorem theorem_4_1_sharper eta :
    eta = eta0 A M \/ eta = sharper_eta0 A M ->
    converges_linearly f x xstar m (rho_squared eta c m M) /\
    converges_linearly f x xstar m (sharper_rho_squared eta c m).
  Proof. destruct eq_35, eq_4. eapply linear_rates; eauto. Qed.
End Rate.

(* As the paper has it: (H4) and (4) alone, in Rⁿ. *)
Theorem theorem_4_1_euclidean n (f : euclidean n -> R) g hessian m A x d alpha c :
  has_gradient f g -> H4 g hessian m ->
  0 < c <= 1 /\ (forall k, angle c (g (x k)) (d k)) -> generates A f g x d alpha ->
  exists xstar M, minimizer f xstar /\
    converges_linearly f x xstar m (rho_squared (eta0 A M) c m M).
Proof.
  intros.
  destruct (lemma_4_1 n f g hessian m (x O)) as (_ & [xstar [? _]] & B & M & ? & _ & ? & _); auto.
  exists xstar, M. eauto using theorem_4_1.
Qed.

(** No theorem is empty: infinite runs of NA, NG and NW that meet every hypothesis *)

Theorem quadratic_instance n (x0 : euclidean n) A :
  x0 <> vzero -> any_of_three (87 / 100) (2 / 3) (2 / 3) (fun _ => 2 / 3) A ->
  let x k := (- 61 / 200) ^ k ⊙ x0 in
  meets_every_hypothesis A quadratic (fun y => y) x (fun k => -1 ⊙ x k) (fun _ => 261 / 200) /\
  ~ accepts (armijo (38 / 100)) (ray quadratic (fun y => y) x0 (-1 ⊙ x0)) (261 / 200).
Proof.
  split; [now apply quadratic_run | now apply quadratic_step_fails_armijo, square_positive].
Qed.

Theorem quartic_instance A :
  let x k : real_line := (1 / 5) ^ k in
  let d k := -1 ⊙ quartic' (x k) in
  let Lk k := 5 / 2 + 5 * x k ^ 2 in
  any_of_three (87 / 100) (5 / 2) (15 / 2) Lk A ->
  meets_every_hypothesis A quartic quartic' x d (fun k => 1 / Lk k).
Proof. apply quartic_run. Qed.

(* Erratum 7. So the last instance also needs (H2), (H3) and (35) to be asked on B only. *)
Theorem quartic_has_no_global_bound :
  has_gradient quartic quartic' /\ H4 quartic' quartic'' 2 /\
  (forall M, ~ hessian_at_most quartic'' (fun _ => True) M) /\
  ~ uniformly_continuous_on (fun _ => True) quartic'.
Proof.
  auto using quartic_gradient, quartic_convex, quartic_unbounded_hessian,
    quartic_not_uniformly_continuous.
Qed.

(* (H2) without (H3). *)
Theorem cusp_instance A :
  any_of_three (1 / 2) (4 / 5) (4 / 5) (fun _ => 4 / 5) A ->
  let x k : real_line := (- 1 / 4) ^ k in
  let d k := -1 ⊙ cusp' (x k) in
  has_gradient cusp cusp' /\ H1 cusp (x O) /\ H2 cusp cusp' (x O) /\
  (forall L, ~ H3 cusp cusp' (x O) L) /\
  generates A cusp cusp' x d (fun k => 5 / 4 * (1 / 2) ^ k) /\
  forall k, angle 1 (cusp' (x k)) (d k).
Proof.
  intros which.
  exact (conj cusp_gradient (conj (cusp_H1 _) (conj (cusp_H2 _)
         (conj cusp_not_H3 (cusp_run A which))))).
Qed.

(* [meets_every_hypothesis] leaves none out: each theorem about a run applies to such a run. *)
Theorem every_theorem_applies {V : space} A (f : V -> R) g x d alpha :
  meets_every_hypothesis A f g x d alpha ->
  is_lim_seq (fun k => q (g (x k)) (d k)) 0 /\ is_lim_seq (fun k => ‖g (x k)‖) 0 /\
  exists m M xstar,
    (forall k, eta0 A M * q (g (x k)) (d k) ^ 2 <= f (x k) - f (x (S k))) /\
    (forall k, eta0 A M * 1 ^ 2 * ‖g (x k)‖ ^ 2 <= f (x k) - f (x (S k))) /\
    converges_linearly f x xstar m (rho_squared (eta0 A M) 1 m M).
Proof.
  intros (? & _ & ? & ? & ? & ? & ? & hessian & m & B & M & xstar & ? & ? & ? & ? & ?).
  assert (0 < 1 <= 1) by lra.
  split; [destruct A; [eapply theorem_3_1 | eapply theorem_3_2 | eapply theorem_3_3]; eauto |].
  split; [eapply theorem_3_5; eauto |]. exists m, M, xstar.
  split; [eapply theorem_3_4; eauto |].
  split; [eapply corollary_3_1 | eapply theorem_4_1]; eauto.
Qed.
