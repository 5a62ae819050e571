(* Facts of one real variable, in the forms that the proofs use. *)
From Coq Require Export Classical.
From Truestep Require Export Definitions.Space.

Definition has_derivative (h h' : R -> R) := forall t, is_derive h t (h' t).

Lemma supremum (E : R -> Prop) t0 bound :
  E t0 -> (forall t, E t -> t <= bound) ->
  exists a, (forall t, E t -> t <= a) /\ forall u, u < a -> exists t, E t /\ u < t.
Proof.
  intros member bounded.
  destruct (completeness E) as [a [upper least]]; [now exists bound | now exists t0 |].
  exists a. split; [exact upper |]. intros u below. apply NNPP. intros none.
  enough (a <= u) by lra. apply least. intros t Et. apply Rnot_lt_le. eauto.
Qed.

Lemma least_index (P : nat -> Prop) n : P n -> exists j, P j /\ forall i, (i < j)%nat -> ~ P i.
Proof.
  induction n as [n earlier] using lt_wf_ind. intros holds.
  destruct (classic (exists i, (i < n)%nat /\ P i)) as [[i [? ?]] | none]; [eauto |].
  exists n. split; auto. intros i ? ?. eauto.
Qed.

Lemma smaller_positive a b : 0 < a -> 0 < b -> exists c, 0 < c /\ c <= a /\ c <= b.
Proof. exists (Rmin a b). auto using Rmin_pos, Rmin_l, Rmin_r. Qed.

Lemma larger a b : exists c, a <= c /\ b <= c.
Proof. exists (Rmax a b). auto using Rmax_l, Rmax_r. Qed.

Lemma small_factor a b : 0 <= a -> 0 < b -> exists c, 0 < c /\ c * a < b.
Proof.
  intros. assert (0 < b / (a + 1)) by (apply Rdiv_lt_0_compat; lra).
  assert (b / (a + 1) * (a + 1) = b) by (field; lra). exists (b / (a + 1)). lra.
Qed.

Lemma small_power ratio a b : 0 < ratio < 1 -> 0 < a -> 0 < b -> exists n, a * ratio ^ n < b.
Proof.
  intros. destruct (small_factor a b) as [c [? ?]]; try lra.
  destruct (pow_lt_1_zero ratio) with (y := c) as [n small]; [rewrite Rabs_pos_eq; lra | lra |].
  exists n. specialize (small n (le_n n)). apply Rabs_def2 in small. nra.
Qed.

Lemma derivative_continuous h h' t : has_derivative h h' -> continuity_pt h t.
Proof. intros D. apply derivable_continuous_pt. exists (h' t). apply is_derive_Reals, D. Qed.

Lemma derivative_affine h h' k a b c :
  has_derivative h h' ->
  has_derivative (fun t => k * h t + a + b * t + c * t ^ 2) (fun t => k * h' t + b + 2 * c * t).
Proof.
  intros D t. auto_derive; [eexists; apply D |].
  erewrite is_derive_unique by apply D. ring.
Qed.

Lemma derivative_rewrite h h' k k' :
  has_derivative h h' -> (forall t, h t = k t) -> (forall t, h' t = k' t) -> has_derivative k k'.
Proof. intros D same same' t. rewrite <- same'. apply (is_derive_ext h); auto. Qed.

Lemma mean_value h h' a b :
  has_derivative h h' -> a < b -> exists c, a < c < b /\ h b - h a = h' c * (b - a).
Proof.
  intros D ordered. destruct (MVT_cor2 h h' a b ordered) as [c [? ?]]; eauto.
  intros; apply is_derive_Reals, D.
Qed.

Lemma positive_nearby h a :
  continuity_pt h a -> 0 < h a ->
  exists eps, 0 < eps /\ forall t, a - eps < t < a + eps -> 0 < h t.
Proof.
  intros continuous positive.
  destruct (proj1 (continuity_pt_locally h a) continuous (mkposreal _ positive)) as [eps near].
  exists eps. split; [apply cond_pos |]. intros t close.
  assert (distance : Rabs (t - a) < eps) by (apply Rabs_def1; lra).
  apply near, Rabs_def2 in distance. simpl in distance. lra.
Qed.

Lemma below_nearby h a level :
  continuity_pt h a -> h a < level ->
  exists eps, 0 < eps /\ forall t, a - eps < t < a + eps -> h t < level.
Proof.
  intros. destruct (positive_nearby (fun t => level - h t) a) as [eps [? near]]; [| lra |].
  - apply continuity_pt_minus; auto. now apply continuity_pt_const.
  - exists eps. split; auto. intros t close%near. lra.
Qed.

Lemma above_nearby h a level :
  continuity_pt h a -> level < h a ->
  exists eps, 0 < eps /\ forall t, a - eps < t < a + eps -> level < h t.
Proof.
  intros. destruct (below_nearby (fun t => - h t) a (- level)) as [eps [? near]]; [| lra |].
  - now apply continuity_pt_opp.
  - exists eps. split; auto. intros t close%near. lra.
Qed.

Lemma rises_to_the_right h h' a :
  has_derivative h h' -> 0 < h' a ->
  exists eps, 0 < eps /\ forall t, a < t < a + eps -> h a < h t.
Proof.
  intros D positive. destruct (proj1 (is_derive_Reals _ _ _) (D a) _ positive) as [eps near].
  exists eps. split; [apply cond_pos |]. intros t close.
  destruct (Rabs_def2 ((h (a + (t - a)) - h a) / (t - a) - h' a) (h' a)) as [_ low].
  { apply near; [| apply Rabs_def1]; lra. }
  replace (a + (t - a)) with t in low by ring.
  assert (quotient : 0 < (h t - h a) / (t - a)) by lra. apply Rlt_div_r in quotient; lra.
Qed.

Lemma interior_peak h h' T :
  has_derivative h h' -> h 0 = 0 -> 0 < h' 0 -> 0 < T -> h T <= 0 ->
  exists t, 0 < t < T /\ 0 < h t /\ h' t = 0.
Proof.
  intros D start rising positive finish.
  destruct (continuity_ab_maj h 0 T) as [t [highest inside]];
    [lra | eauto using derivative_continuous |].
  assert (0 < h t).
  { destruct (rises_to_the_right h h' 0) as [eps [? rises]]; auto.
    destruct (smaller_positive (eps / 2) T) as [u ?]; try lra.
    assert (h 0 < h u) by (apply rises; lra). assert (h u <= h t) by (apply highest; lra). lra. }
  assert (0 < t < T) by (destruct inside as [[? | <-] [? | ->]]; lra).
  exists t. repeat split; try lra.
  apply (deriv_maximum h 0 T t (exist _ (h' t) (proj1 (is_derive_Reals _ _ _) (D t)))); try lra.
  intros; apply highest; lra.
Qed.

Lemma root_between h h' a b :
  has_derivative h h' -> a < b -> 0 < h a -> h b < 0 -> exists t, a < t < b /\ h t = 0.
Proof.
  intros D ordered above below.
  destruct (IVT_cor h a b) as [t [inside root]];
    [intro; eauto using derivative_continuous | lra | nra |].
  exists t. destruct inside as [[? | <-] [? | ->]]; lra.
Qed.

Lemma growth_at_most h h' a b T :
  has_derivative h h' -> 0 < T -> (forall t, 0 < t < T -> h' t <= a + b * t) ->
  h T - h 0 <= a * T + b * T ^ 2 / 2.
Proof.
  intros D positive bound.
  destruct (mean_value _ _ 0 T (derivative_affine h h' 1 0 (- a) (- b / 2) D) positive)
    as [t [inside%bound equal]].
  nra.
Qed.

Lemma growth_at_least h h' a b T :
  has_derivative h h' -> 0 < T -> (forall t, 0 < t < T -> a + b * t <= h' t) ->
  a * T + b * T ^ 2 / 2 <= h T - h 0.
Proof.
  intros D%(derivative_affine _ _ (-1) 0 0 0) positive bound.
  apply (growth_at_most _ _ (- a) (- b) T D) in positive; [lra |]. intros t ?%bound. lra.
Qed.
