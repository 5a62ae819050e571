(* Rⁿ is an inner-product space: the tuples (x₁, (x₂, … (xₙ, tt))) with Σ xᵢyᵢ. *)
From Truestep Require Export Definitions.Space.

Definition point_space : space.
Proof.
  refine {| vector := unit; vzero := tt; vadd _ _ := tt; vscale _ _ := tt; inner _ _ := 0 |};
    intros; repeat match goal with x : unit |- _ => destruct x end; reflexivity || lra.
Defined.

Definition real_line : space.
Proof.
  refine {| vector := R; vzero := 0; vadd := Rplus; vscale := Rmult; inner := Rmult |};
    intros; nra.
Defined.

Definition product_space (V W : space) : space.
Proof.
  refine {| vector := V * W;
            vzero := (vzero, vzero);
            vadd x y := (fst x ⊕ fst y, snd x ⊕ snd y);
            vscale a x := (a ⊙ fst x, a ⊙ snd x);
            inner x y := ⟨fst x, fst y⟩ + ⟨snd x, snd y⟩ |}; simpl.
  - intros; f_equal; apply vadd_assoc.
  - intros; f_equal; apply vadd_comm.
  - intros []; f_equal; apply vadd_zero.
  - intros; f_equal; apply vadd_opposite.
  - intros []; f_equal; apply vscale_one.
  - intros; f_equal; apply vscale_assoc.
  - intros; f_equal; apply vscale_vadd.
  - intros; f_equal; apply vscale_plus.
  - intros; f_equal; apply inner_comm.
  - intros; rewrite !inner_vadd; ring.
  - intros; rewrite !inner_vscale; ring.
  - intros; apply Rplus_le_le_0_compat; apply inner_nonnegative.
  - intros [v w]; simpl; intros.
    pose proof (inner_nonnegative V v); pose proof (inner_nonnegative W w).
    f_equal; apply inner_definite; lra.
Defined.

Fixpoint euclidean (n : nat) : space :=
  match n with
  | O => point_space
  | S n => product_space real_line (euclidean n)
  end.
