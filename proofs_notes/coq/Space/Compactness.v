(* Heine-Borel in Rⁿ, as a principle: a bound that holds near each point holds on every ball. *)
From Truestep Require Export Definitions.Euclidean Space.Algebra Line.Calculus.

(* Read [P K y] as "K is a bound at y". *)
Definition compact_balls (V : space) :=
  forall P : R -> V -> Prop,
    (forall K K' y, K <= K' -> P K y -> P K' y) ->
    (forall x, exists K delta, 0 < delta /\ forall y, ‖y ⊖ x‖ < delta -> P K y) ->
    forall r, exists K, forall y, ‖y‖ <= r -> P K y.

Lemma point_compact : compact_balls point_space.
Proof.
  intros P _ local r. destruct (local tt) as (K & delta & ? & near).
  exists K. intros [] _. apply near. now rewrite (@distance_to_self point_space).
Qed.

Lemma norm_on_line (t : real_line) : ‖t‖ = Rabs t.
Proof. apply sqrt_Rsqr_abs. Qed.

Lemma line_compact : compact_balls real_line.
Proof.
  intros P monotone local r. set (covered a := exists K, forall y : R, - r <= y <= a -> P K y).
  enough (covered r) as [K bound].
  { exists K. intros y. rewrite norm_on_line, Rabs_le_between. apply bound. }
  apply NNPP. intros uncovered.
  destruct (supremum covered (- r - 1) r) as [a [upper close]].
  - exists 0. intros. lra.
  - intros t [K bound]. apply Rnot_lt_le. intro. apply uncovered.
    exists K. intros. apply bound. lra.
  - destruct (local a) as (K1 & delta & ? & near).
    destruct (close (a - delta)) as [t [[K2 below] ?]]; [lra |].
    enough (a + delta / 2 <= a) by lra. apply upper.
    destruct (larger K1 K2) as [K [? ?]]. exists K. intros y ?. destruct (Rle_lt_dec y t).
    + apply (monotone K2), below; lra.
    + apply (monotone K1), near; auto. rewrite norm_on_line. simpl. apply Rabs_def1; lra.
Qed.

Lemma norm_of_pair (V W : space) (v : V) (w : W) :
  let length := @vnorm (product_space V W) (v, w) in
  ‖v‖ <= length /\ ‖w‖ <= length /\ length <= ‖v‖ + ‖w‖.
Proof.
  intros length. pose proof (norm_nonnegative v). pose proof (norm_nonnegative w).
  assert (0 <= length) by apply norm_nonnegative.
  assert (length ^ 2 = ‖v‖ ^ 2 + ‖w‖ ^ 2) by (unfold length; now rewrite !norm_squared).
  repeat split; apply Rsqr_incr_0_var; unfold Rsqr; nra.
Qed.

(* The tube lemma. One number K serves as the bound, and 1/K as the width of the tube. *)
Lemma product_compact V W : compact_balls V -> compact_balls W -> compact_balls (product_space V W).
Proof.
  intros V_compact W_compact P monotone local r.
  destruct (V_compact (fun K v => forall w, ‖w‖ <= r -> P K (v, w))) with (r := r) as [K bound].
  - eauto.
  - intros v0.
    destruct (W_compact (fun K w => forall v, K * ‖v ⊖ v0‖ < 1 -> P K (v, w))) with (r := r)
      as [K tube].
    + intros K K' w ? bound v ?. apply (monotone K), bound; auto.
      pose proof (norm_nonnegative (v ⊖ v0)). nra.
    + intros w0. destruct (local (v0, w0)) as (K0 & delta & ? & near).
      destruct (larger K0 (2 / delta)) as [K [? wide%Rle_div_l]]; [| lra].
      exists K, (delta / 2). split; [lra |]. intros w ? v ?. apply (monotone K0), near; auto.
      eapply Rle_lt_trans; [apply (norm_of_pair V W (v ⊖ v0) (w ⊖ w0)) |].
      assert (0 < K) by nra. assert (‖v ⊖ v0‖ < delta / 2) by nra. lra.
    + destruct (small_factor (Rabs K) 1) as [delta [? ?]]; [apply Rabs_pos | lra |].
      exists K, delta. split; auto. intros v ? w ?. apply tube; auto.
      pose proof (norm_nonnegative (v ⊖ v0)). pose proof (Rle_abs K). pose proof (Rabs_pos K). nra.
  - exists K. intros [v w] inside. destruct (norm_of_pair V W v w) as (? & ? & _).
    apply bound; eapply Rle_trans; eauto.
Qed.

Lemma euclidean_compact n : compact_balls (euclidean n).
Proof. induction n; simpl; auto using point_compact, product_compact, line_compact. Qed.
