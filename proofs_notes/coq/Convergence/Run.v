(* What all three algorithms share: each step passes (13), so f falls and the run stays in L₀. *)
From Truestep Require Export Convergence.Steps.

Record descent_run {V : space} (A : algorithm) (f : V -> R) (g : V -> V)
    (x d : nat -> V) (alpha : nat -> R) : Prop := {
  run_gradient : has_gradient f g;
  run_generated : generates A f g x d alpha;
  run_descent : forall k, descent (g (x k)) (d k)
}.

Lemma drops_vanish (u : nat -> R) b :
  (forall k, u (S k) <= u k) -> (forall k, b <= u k) ->
  forall eps, 0 < eps -> exists N, forall k, (N <= k)%nat -> u k - u (S k) < eps.
Proof.
  intros falling bounded eps ?.
  destruct (supremum (fun t => exists k, t = - u k) (- u O) (- b)) as [a [upper close]];
    [eauto | intros t [k ->]; specialize (bounded k); lra |].
  destruct (close (a - eps)) as [t [[N ->] ?]]; [lra |]. exists N. intros k late.
  assert (u k <= u N) by now apply decreasing_prop.
  assert (- u (S k) <= a) by eauto. lra.
Qed.

Lemma vanishes (u : nat -> R) :
  (forall k, 0 <= u k) -> (forall eps, 0 < eps -> exists N, forall k, (N <= k)%nat -> u k < eps) ->
  is_lim_seq u 0.
Proof.
  intros nonnegative small. apply is_lim_seq_spec. intros [eps positive].
  destruct (small eps positive) as [N ?]. exists N. intros.
  rewrite Rminus_0_r, Rabs_pos_eq; simpl; auto.
Qed.

Section Run.
  Context {V : space} {A : algorithm} {f : V -> R} {g : V -> V} {x d : nat -> V} {alpha : nat -> R}.
  Hypothesis run : descent_run A f g x d alpha.

  Lemma run_admissible : admissible A.
  Proof. apply run. Qed.

  Lemma run_update k : x (S k) = x k ⊕ alpha k ⊙ d k.
  Proof. apply run. Qed.

  Lemma run_passes k :
    0 < alpha k /\ modified_test (sigma_of A) (ray f g (x k) (d k)) (alpha k).
  Proof.
    destruct run as [gradient [ranges steps] down]. destruct (steps k) as [chosen _].
    destruct A as [sigma beta m0 M0 Lk | sigma | sigma gamma]; simpl in ranges, chosen.
    - destruct ranges as (? & ? & ? & clamp). specialize (clamp k).
      apply backtracked in chosen; [tauto | lra | apply first_step_positive; auto; lra | lra].
    - rewrite accepts_modified_goldstein in chosen. tauto.
    - rewrite accepts_modified_wolfe in chosen. tauto.
  Qed.

  Lemma run_falls k : f (x (S k)) < f (x k).
  Proof.
    rewrite run_update, <- (phi_at_zero f g (x k) (d k)). destruct (run_passes k).
    pose proof (sigma_in_range A run_admissible).
    apply (modified_lowers (sigma_of A) (ray f g (x k) (d k))); auto; [lra |].
    apply ray_descending; apply run.
  Qed.

  Lemma run_in_level_set k : level_set f (x O) (x k).
  Proof. unfold level_set. induction k; [| pose proof (run_falls k)]; lra. Qed.

  Lemma run_surrounded B k : surrounds f (x O) B -> forall y, f y <= f (x k) -> B y.
  Proof.
    intros (_ & _ & contains) y lower. apply contains, (Rle_trans _ _ _ lower), run_in_level_set.
  Qed.

  Lemma run_decrease k length least :
    0 <= length <= alpha k * ‖d k‖ -> 0 <= least <= q (g (x k)) (d k) ->
    sigma_of A * length * Rmin (length / 2) least <= f (x k) - f (x (S k)).
  Proof.
    rewrite run_update. apply decrease_from_length;
      [apply run | apply sigma_in_range, run | apply run_passes].
  Qed.

  (* The telescoping argument: f is bounded below, so its drops vanish, and so q does, provided
     that steps stay long while q stays large. *)
  Lemma q_vanishes_if_steps_stay_long :
    H1 f (x O) ->
    (forall eps, 0 < eps -> exists length, 0 < length /\
       forall k, eps <= q (g (x k)) (d k) -> length <= alpha k * ‖d k‖) ->
    is_lim_seq (fun k => q (g (x k)) (d k)) 0.
  Proof.
    intros [b bounded] long. apply vanishes; [intro; apply Rlt_le, q_positive, run |].
    intros eps positive. destruct (long eps positive) as [length [? at_least]].
    destruct (drops_vanish (fun k => f (x k)) b)
      with (eps := sigma_of A * length * Rmin (length / 2) eps) as [N small].
    - intro. apply Rlt_le, run_falls.
    - intro. apply bounded, run_in_level_set.
    - pose proof (sigma_in_range A run_admissible).
      apply Rmult_lt_0_compat; [nra | apply Rmin_pos; lra].
    - exists N. intros k late%small. apply Rnot_le_lt. intros large.
      specialize (at_least k large). pose proof (run_decrease k length eps). lra.
  Qed.
End Run.
