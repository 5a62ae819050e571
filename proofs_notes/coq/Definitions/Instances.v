(* Concrete functions, and what it means for a run to meet every hypothesis of the paper at once. *)
From Truestep Require Export Definitions.Euclidean Definitions.Hypotheses Definitions.Algorithms.

(* NA, NG or NW, with the σ and γ of Section 5. *)
Definition any_of_three (beta m0 M0 : R) (Lk : nat -> R) (A : algorithm) :=
  A = NA (38 / 100) beta m0 M0 Lk \/ A = NG (38 / 100) \/ A = NW (38 / 100) (618 / 1000).

Definition meets_every_hypothesis {V : space} A (f : V -> R) g x d alpha :=
  has_gradient f g /\ continuous_map g /\ generates A f g x d alpha /\
  (forall k, descent (g (x k)) (d k)) /\ (forall k, angle 1 (g (x k)) (d k)) /\
  H1 f (x O) /\ H2 f g (x O) /\
  exists hessian m B M xstar,
    H3 f g (x O) M /\ H4 g hessian m /\
    surrounds f (x O) B /\ hessian_at_most hessian B M /\ minimizer f xstar.

Definition quadratic {V : space} (x : V) := ⟨x, x⟩ / 2.

Definition quartic (x : real_line) : R := x ^ 2 + x ^ 4.
Definition quartic' (x : real_line) : real_line := 2 * x + 4 * x ^ 3.
Definition quartic'' (x u : real_line) : real_line := (2 + 12 * x ^ 2) * u.

Definition cusp (x : real_line) : R := 2 / 3 * Rabs x * sqrt (Rabs x).
Definition cusp' (x : real_line) : real_line := (if Rle_dec 0 x then 1 else -1) * sqrt (Rabs x).

Definition trap (x : real_line) : R := - x + 186 / 100 * x ^ 2 - 137 / 100 * x ^ 3 + 3 / 10 * x ^ 4.
Definition trap' (x : real_line) : real_line :=
  - 1 + 372 / 100 * x - 411 / 100 * x ^ 2 + 12 / 10 * x ^ 3.
