(* The line φ(α) = f(x + αd), and what it means for a shipped rule to accept a step on it. *)
From Truestep Require Export Definitions.Space Generated.Formulas.

Record line := { phi : R -> R; slope : R -> R; d_squared : R }.

Definition ray {V : space} (f : V -> R) (g : V -> V) (x d : V) : line := {|
  phi t := f (x ⊕ t ⊙ d);
  slope t := ⟨g (x ⊕ t ⊙ d), d⟩;
  d_squared := ⟨d, d⟩
|}.

Definition trial_at (l : line) (alpha : R) : trial :=
  Trial alpha (phi l 0) (slope l 0) (phi l alpha) (slope l alpha) (d_squared l).

Definition accepts (r : rule) (l : line) (alpha : R) :=
  List.Forall (Rle 0) (conditions r (trial_at l alpha)).

Definition holds_on_an_interval (P : R -> Prop) :=
  exists b1 b2, 0 < b1 < b2 /\ forall t, b1 <= t <= b2 -> P t.

(* α is the largest of s, sβ, sβ², … that the rule accepts. *)
Definition largest_on_grid (r : rule) (l : line) (s beta alpha : R) :=
  exists j, alpha = s * beta ^ j /\ accepts r l alpha /\
    forall i, (i < j)%nat -> ~ accepts r l (s * beta ^ i).

(* φ′ never falls. *)
Definition convex_line (l : line) := forall t u, t <= u -> slope l t <= slope l u.
