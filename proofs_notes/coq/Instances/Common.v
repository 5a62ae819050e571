(* What the instances share: steepest descent, calculus on the real line, and Lemma 4.1. *)
From Truestep Require Export Definitions.Instances Rate.Linear Space.Compactness Space.Balls.

Lemma steepest_angle {V : space} (gradient : V) :
  0 < ⟨gradient, gradient⟩ -> angle 1 gradient (-1 ⊙ gradient).
Proof.
  unfold angle. rewrite norm_scaled, inner_vscale_right, <- norm_squared, Rabs_left by lra.
  intros. apply Rle_div_r; lra.
Qed.

Lemma whole_space_surrounds {V : space} (f : V -> R) x0 : surrounds f x0 (fun _ => True).
Proof. repeat split. exists 1. split; [lra | easy]. Qed.

Lemma distance_on_line (x y : real_line) : ‖y ⊖ x‖ = Rabs (y - x).
Proof. rewrite norm_on_line. simpl. f_equal. ring. Qed.

Lemma continuous_on_line (g : real_line -> real_line) :
  (forall t : R, ex_derive (g : R -> R) t) -> continuous_map g.
Proof.
  intros smooth x eps positive.
  assert (continuous : continuity_pt g x)
    by apply derivable_continuous_pt, ex_derive_Reals_0, smooth.
  destruct (proj1 (continuity_pt_locally g x) continuous (mkposreal _ positive)) as [delta near].
  exists delta. split; [apply cond_pos |]. intros y. rewrite !distance_on_line. apply near.
Qed.

Lemma hypotheses_from_H4 {V : space} A (f : V -> R) g x d alpha hessian m B M xstar :
  has_gradient f g -> continuous_map g -> generates A f g x d alpha ->
  (forall k, angle 1 (g (x k)) (d k)) -> H4 g hessian m ->
  surrounds f (x O) B -> hessian_at_most hessian B M -> minimizer f xstar ->
  meets_every_hypothesis A f g x d alpha.
Proof.
  intros gradient continuous generated angles convex around at_most least.
  assert (lipschitz : H3 f g (x O) M).
  { eapply lipschitz_with_M with (c := 1); eauto. lra. }
  do 3 (split; auto). split; [intro; apply (angle_consequences 1); auto; lra |]. split; auto.
  split; [now exists (f xstar) |]. split; [apply (H3_implies_H2 _ _ _ _ lipschitz) |].
  now exists hessian, m, B, M, xstar.
Qed.
