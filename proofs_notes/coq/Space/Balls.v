(* An open ball is open and convex. *)
From Truestep Require Export Space.Algebra.

Section Balls.
  Context {V : space} (centre : V) (radius : R).

  Definition open_ball (y : V) := ‖y ⊖ centre‖ < radius.

  Lemma ball_open : open_in_norm open_ball.
  Proof.
    unfold open_ball. intros x ?. exists (radius - ‖x ⊖ centre‖). split; [lra |].
    intros y ?. pose proof (distance_triangle y x centre). lra.
  Qed.

  Lemma ball_convex : convex_set open_ball.
  Proof.
    unfold open_ball. intros x y t ? ? ?.
    replace (_ ⊖ centre) with ((1 - t) ⊙ (x ⊖ centre) ⊕ t ⊙ (y ⊖ centre)) by vector_identity.
    eapply Rle_lt_trans; [apply triangle |]. rewrite !norm_scaled, !Rabs_pos_eq by lra.
    destruct (Rle_lt_dec (‖x ⊖ centre‖) (‖y ⊖ centre‖)); nra.
  Qed.
End Balls.
