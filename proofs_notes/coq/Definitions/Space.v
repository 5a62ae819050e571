(* Real inner-product spaces, and the notions of analysis that the paper uses in them. *)
From Coq Require Export Reals Lra Lia.
From Coquelicot Require Export Coquelicot.
Open Scope R_scope.

Record space := {
  vector :> Type;
  vzero : vector;
  vadd : vector -> vector -> vector;
  vscale : R -> vector -> vector;
  inner : vector -> vector -> R;
  vadd_assoc : forall x y z, vadd x (vadd y z) = vadd (vadd x y) z;
  vadd_comm : forall x y, vadd x y = vadd y x;
  vadd_zero : forall x, vadd x vzero = x;
  vadd_opposite : forall x, vadd x (vscale (-1) x) = vzero;
  vscale_one : forall x, vscale 1 x = x;
  vscale_assoc : forall a b x, vscale a (vscale b x) = vscale (a * b) x;
  vscale_vadd : forall a x y, vscale a (vadd x y) = vadd (vscale a x) (vscale a y);
  vscale_plus : forall a b x, vscale (a + b) x = vadd (vscale a x) (vscale b x);
  inner_comm : forall x y, inner x y = inner y x;
  inner_vadd : forall x y z, inner (vadd x y) z = inner x z + inner y z;
  inner_vscale : forall a x y, inner (vscale a x) y = a * inner x y;
  inner_nonnegative : forall x, 0 <= inner x x;
  inner_definite : forall x, inner x x = 0 -> x = vzero
}.
Arguments vzero {_}.
Arguments vadd {_}.
Arguments vscale {_}.
Arguments inner {_}.

Definition vnorm {V : space} (x : V) := sqrt (inner x x).

Notation "t ⊙ x" := (vscale t x) (at level 39, right associativity).
Notation "x ⊕ y" := (vadd x y) (at level 50, left associativity).
Notation "x ⊖ y" := (vadd x (vscale (-1) y)) (at level 50, left associativity).
Notation "⟨ x , y ⟩" := (inner x y) (at level 0, x at level 69, y at level 69).
Notation "‖ x ‖" := (vnorm x) (at level 20, x at level 69).

Section Analysis.
  Context {V : space}.

  Definition convex_set (B : V -> Prop) :=
    forall x y t, B x -> B y -> 0 <= t <= 1 -> B (x ⊕ t ⊙ (y ⊖ x)).

  Definition open_in_norm (B : V -> Prop) :=
    forall x, B x -> exists delta, 0 < delta /\ forall y, ‖y ⊖ x‖ < delta -> B y.

  (* Only derivatives along lines are asked for. *)
  Definition has_gradient (f : V -> R) (g : V -> V) :=
    forall x d, is_derive (fun t => f (x ⊕ t ⊙ d)) 0 ⟨g x, d⟩.

  Definition continuous_map (g : V -> V) :=
    forall x eps, 0 < eps ->
    exists delta, 0 < delta /\ forall y, ‖y ⊖ x‖ < delta -> ‖g y ⊖ g x‖ < eps.

  Definition uniformly_continuous_on (B : V -> Prop) (g : V -> V) :=
    forall eps, 0 < eps ->
    exists delta, 0 < delta /\
      forall x y, B x -> B y -> ‖y ⊖ x‖ < delta -> ‖g y ⊖ g x‖ < eps.

  Definition lipschitz_on (B : V -> Prop) (g : V -> V) (L : R) :=
    forall x y, B x -> B y -> ‖g y ⊖ g x‖ <= L * ‖y ⊖ x‖.

  (* [hessian x u] is ∇²f(x)u: the derivative of g along u, a bounded operator that is
     continuous in x. Its symmetry is proved, not assumed. *)
  Record has_continuous_hessian (g : V -> V) (hessian : V -> V -> V) : Prop := {
    hessian_derivative : forall x u v, is_derive (fun t => ⟨g (x ⊕ t ⊙ u), v⟩) 0 ⟨hessian x u, v⟩;
    hessian_bounded : forall x, exists K, forall u, ‖hessian x u‖ <= K * ‖u‖;
    hessian_continuous : forall x eps, 0 < eps ->
      exists delta, 0 < delta /\
        forall y u, ‖y ⊖ x‖ < delta -> ‖hessian y u ⊖ hessian x u‖ <= eps * ‖u‖
  }.

  Definition minimizer (f : V -> R) (xstar : V) := forall x, f xstar <= f x.
End Analysis.
