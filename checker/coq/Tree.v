(** Steps 2 and 7 of docs/likelihood-proof.md: planes, and trees of them. *)

From Coq Require Import Reals List Floats Lra Lia Bool Permutation.
From Cpgd Require Import Claim Sums Plane Axis Enclosure Guide Sweep.
Import ListNotations.
Open Scope R_scope.

Record plane := { guess : list float; gains : list float; excess : float }.

(** The children of a cut have 0, 1, ... components in the lower half, which the upper half follows. *)
Inductive tree := Leaf (p : plane) | Branch (cell : nat) (c : cut) (children : list tree).

(** Cells, each with the most components that it holds. *)
Definition node := list (box * nat).

Definition deepest := 200%nat.

Fixpoint child (j : nat) (c : cut) (below : nat) (n : node) : node :=
  match n, j with
  | [], _ => []
  | (b, most) :: rest, O => (lower_half c b, below) :: (upper_half c b, most - below)%nat :: rest
  | first :: rest, S j => first :: child j c below rest
  end.

Definition most_in (j : nat) (n : node) : nat := snd (nth j n ([], O)).

Section Table.
  Variable table : list row.
  Hypothesis weights : forall r, In r table -> 0 <= value (weight r).

  Definition total_weight := sum (fun r => value (weight r)) table.
  Definition Itotal_weight := Isum (fun r => #(weight r))%I table.

  Definition Ibase (p : plane) :=
    (Isum (fun r => #(weight (fst r)) * (#(snd r) + #(excess p))) (combine table (guess p)))%I.
  Definition base (p : plane) := sum (fun r => mass r * (value (snd r) + value (excess p))) (combine table (guess p)).

  Definition fits (p : plane) := Nat.eqb (length (guess p)) (length table).

  Definition swept (p : plane) (b : box) (gain : float) : bool :=
    is_positive (#gain)%I && sweep (combine table (guess p)) gain (excess p) deepest b.

  Fixpoint all_swept (p : plane) (n : node) (gains : list float) : bool :=
    match n, gains with
    | [], _ => true
    | (b, O) :: n, _ :: gains => all_swept p n gains
    | (b, _) :: n, gain :: gains => if swept p b gain then all_swept p n gains else false
    | _, [] => false
    end.

  Definition Igain (n : node) (gains : list float) := Isum (fun c => count (snd (fst c)) * #(snd c))%I (combine n gains).
  Definition gain (n : node) (gains : list float) := sum (fun c => INR (snd (fst c)) * value (snd c)) (combine n gains).

  (** Whether the tree puts the log-likelihood of every mixture of the node below the [bound]. *)
  Fixpoint closes (depth : nat) (bound : float) (t : tree) (n : node) : bool :=
    match t, depth with
    | Leaf p, _ => if fits p && is_less (Ibase p + Igain n (gains p))%I (#bound)%I then all_swept p n (gains p) else false
    | Branch j c children, S less =>
        forallb (fun below => match nth_error children below with
                              | Some t => closes less bound t (child j c below n)
                              | None => false end) (seq 0 (S (most_in j n)))
    | _, O => false
    end.

  (** A component counts as in a box if one of the box is above it at every row. *)
  Definition inside (b : box) (c : component) : Prop :=
    exists x, Forall2 in_span b x /\ forall r, In r table -> log_product r 0 (sites c) <= log_product r 0 x.

  Fixpoint dealt (n : node) (g : list component) : Prop :=
    match n with
    | [] => g = []
    | (b, most) :: n => exists here rest,
        Permutation g (here ++ rest) /\ (length here <= most)%nat /\ Forall (inside b) here /\ dealt n rest
    end.

  Definition proper (g : list component) := g <> [] /\ forall c, In c g -> 0 < share c /\ Forall (fun s => 0 < snd s) (sites c).

  Lemma split_components c b g : Forall (inside b) g ->
    exists low high, Permutation g (low ++ high) /\ Forall (inside (lower_half c b)) low /\ Forall (inside (upper_half c b)) high.
  Proof.
    induction 1 as [|a g (x & X & D) _ (low & high & P & L & H)]; [exists [], []; auto|].
    destruct (halves_cover c b x X); [exists (a :: low), high | exists low, (a :: high)];
      repeat split; auto using Permutation_cons_app; try (constructor; auto; now exists x).
  Qed.

  Lemma children_cover c n : forall j g, dealt n g -> exists below, (below <= most_in j n)%nat /\ dealt (child j c below n) g.
  Proof.
    induction n as [|[b most] n IH]; intros j g D; [exists O; destruct j; auto|].
    destruct D as (here & rest & P & M & H & D); destruct j as [|j].
    - destruct (split_components c b here H) as (low & high & Q & L & U).
      assert (E := Permutation_length Q); rewrite app_length in E.
      exists (length low); split; [unfold most_in; simpl; lia|].
      exists low, (high ++ rest); repeat split; auto; [now rewrite app_assoc, <- Q|].
      exists high, rest; repeat split; auto; lia.
    - destruct (IH j rest D) as (below & B & C); exists below; split; [exact B | now exists here, rest].
  Qed.

  Definition ratios (p : plane) (c : component) (r : row * float) := - value (snd r) - value (excess p) + log_product (fst r) 0 (sites c).
  Definition paid (p : plane) (c : component) (gain : R) := low (combine table (guess p)) mass gain (ratios p c).

  Lemma masses p r : In r (combine table (guess p)) -> 0 <= mass r.
  Proof. destruct r; intros I; eapply weights, in_combine_l, I. Qed.

  Lemma swept_sound p b gain c : swept p b gain = true -> inside b c -> paid p c (value gain).
  Proof.
    intros [_ S]%andb_true_iff (x & X & D).
    eapply low_below; [apply masses | eapply sweep_sound; eauto using masses|].
    intros [r l] I%in_combine_l; specialize (D r I); unfold ratios; cbn [fst snd]; lra.
  Qed.

  (** The components of a node, each with the gain of its cell. *)
  Lemma with_gains p n : forall gains g, all_swept p n gains = true -> dealt n g ->
    exists pairs, Permutation g (map fst pairs) /\ sum snd pairs <= gain n gains /\ forall c, In c pairs -> paid p (fst c) (snd c).
  Proof.
    induction n as [|[b most] n IH]; intros gains g A D.
    - exists []; simpl in D; subst; repeat split; [auto | apply Rle_refl | easy].
    - destruct D as (here & rest & P & M & H & D), gains as [|h gains]; [now destruct most|].
      assert (all_swept p n gains = true /\ (most = O \/ swept p b h = true)) as [A' S].
      { cbn [all_swept] in A; destruct most; auto; destruct (swept p b h); [auto | discriminate]. }
      destruct (IH gains rest A' D) as (pairs & Q & G & paid_for).
      exists (map (fun c => (c, value h)) here ++ pairs); repeat split.
      + now rewrite map_app, map_map, map_id, <- Q.
      + rewrite sum_app, sum_map; cbn [snd]; rewrite sum_constant; apply Rplus_le_compat; auto; cbn [fst snd].
        destruct S as [-> | [S _]%andb_true_iff]; [replace (length here) with O by lia; apply Rle_refl|].
        apply Rmult_le_compat_r, le_INR, M; left; apply (is_positive_sound _ _ (encloses_value _) S).
      + intros c [(a & <- & I)%in_map_iff | I]%in_app_or; auto.
        destruct S as [-> | S]; [destruct here; [easy | simpl in M; lia]|].
        eapply swept_sound; eauto; now apply (proj1 (Forall_forall _ _) H).
  Qed.

  Theorem plane_sound p n gains g : fits p = true -> all_swept p n gains = true -> proper g -> dealt n g ->
    log_likelihood table g <= base p + gain n gains.
  Proof.
    intros F%Nat.eqb_eq A [N proper_g] D; destruct (with_gains p n gains g A D) as (pairs & P & G & paid_for).
    assert (member : forall c, In c pairs -> In (fst c) g) by (intros; rewrite P; now apply in_map).
    assert (some : pairs <> []) by (intros ->; now apply N, Permutation_nil).
    assert (J := Plane.plane _ _ (masses p) snd (fun c => share (fst c)) (fun c => ratios p (fst c)) pairs some
                   (fun c I => conj (proj1 (proper_g _ (member c I))) (paid_for c I))).
    eapply Rle_trans, Rplus_le_compat_l, (Rle_trans _ _ _ J G).
    unfold log_likelihood, base, total; rewrite (sum_combine _ _ _ F), <- sum_plus; right; apply sum_ext; intros r.
    rewrite <- Rmult_plus_distr_l; f_equal; unfold density; rewrite !(sum_permuted _ _ _ P), !sum_map.
    set (scale := value (snd r) + value (excess p)).
    replace (sum (fun c => share (fst c) * product (fst r) 0 (sites (fst c))) pairs)
      with (exp scale * sum (fun c => share (fst c) * exp (ratios p (fst c) r)) pairs).
    - unfold Rdiv; rewrite Rmult_assoc, ln_mult, ln_exp; auto using exp_pos.
      apply Rdiv_lt_0_compat; apply sum_positive; auto; intros c I; destruct (proper_g _ (member c I)); auto.
      apply Rmult_lt_0_compat; auto using exp_pos.
    - rewrite <- sum_scale; apply sum_ext_in; intros c I; destruct (proper_g _ (member c I)); rewrite product_exp by auto.
      replace (log_product (fst r) 0 (sites (fst c))) with (scale + ratios p (fst c) r) by (unfold ratios, scale; ring).
      rewrite exp_plus; ring.
  Qed.

  Lemma encloses_base p : encloses (Ibase p) (base p).
  Proof. unfold Ibase, base, mass; enclose. Qed.

  Theorem closes_sound bound g : proper g -> forall depth t n, closes depth bound t n = true -> dealt n g ->
    log_likelihood table g <= value bound.
  Proof.
    intros G; assert (leaf : forall p n, closes 0 bound (Leaf p) n = true -> dealt n g -> log_likelihood table g <= value bound).
    { intros p n C D; cbn [closes] in C; destruct (fits p && _) eqn:F in C; [apply andb_true_iff in F as [F L] | discriminate].
      eapply Rle_trans; [eapply plane_sound; eauto|]; left.
      apply (is_less_sound _ _ _ _ L); unfold Igain, gain; enclose; apply encloses_base. }
    induction depth as [|depth IH]; intros [p | j c children] n C D; try (exact (leaf p n C D)); [discriminate|].
    destruct (children_cover c n j g D) as (below & B & D'); cbn [closes] in C; rewrite forallb_forall in C.
    specialize (C below ltac:(apply in_seq; lia)); destruct (nth_error children below); [eauto | discriminate].
  Qed.
End Table.
