(* (3), (4), (H1)-(H4) and (35). Throughout, g is the gradient of f. *)
From Truestep Require Export Definitions.Space.

Section Hypotheses.
  Context {V : space}.

  (* (3) *)
  Definition descent (gradient d : V) := ⟨gradient, d⟩ < 0.

  (* (4) *)
  Definition angle (c : R) (gradient d : V) := c <= - ⟨gradient, d⟩ / (‖gradient‖ * ‖d‖).

  (* The quantity of (15). *)
  Definition q (gradient d : V) := - ⟨gradient, d⟩ / ‖d‖.

  Definition level_set (f : V -> R) (x0 x : V) := f x <= f x0.

  (* B is an open convex set that contains L₀. *)
  Definition surrounds (f : V -> R) (x0 : V) (B : V -> Prop) :=
    open_in_norm B /\ convex_set B /\ forall x, level_set f x0 x -> B x.

  Definition bounded_below (f : V -> R) := exists b, forall x, b <= f x.

  Definition H1 (f : V -> R) (x0 : V) := exists b, forall x, level_set f x0 x -> b <= f x.

  Definition H2 (f : V -> R) (g : V -> V) (x0 : V) :=
    exists B, surrounds f x0 B /\ uniformly_continuous_on B g.

  Definition H3 (f : V -> R) (g : V -> V) (x0 : V) (L : R) :=
    0 < L /\ exists B, surrounds f x0 B /\ lipschitz_on B g L.

  (* f is twice continuously differentiable and uniformly convex: the left of (35), everywhere. *)
  Definition H4 (g : V -> V) (hessian : V -> V -> V) (m : R) :=
    has_continuous_hessian g hessian /\ 0 < m /\ forall x y, m * ‖y‖ ^ 2 <= ⟨hessian x y, y⟩.

  (* The right of (35), on B only (erratum 7). *)
  Definition hessian_at_most (hessian : V -> V -> V) (B : V -> Prop) (M : R) :=
    forall x y, B x -> ⟨hessian x y, y⟩ <= M * ‖y‖ ^ 2.
End Hypotheses.
