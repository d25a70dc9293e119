(** If the checker accepts, the claim holds. The theorem is at the end. *)

From Coq Require Import Reals List Floats Lra Lia Bool Permutation.
From Cpgd Require Import Claim Sums Plane Axis Enclosure Guide Sweep Tree Checker.
Import ListNotations.
Open Scope R_scope.

Ltac less H := apply (is_less_sound _ _ _ _ H); enclose.

Section Inputs.
  Variables (table : list row) (m : model) (e : evidence).

  Lemma in_domain b sites : Forall2 (fun s site => value (narrow s) <= snd site) b sites ->
    forall k, is_domain table k b = true ->
    Forall (fun s => 0 < snd s) sites /\
    exists x, Forall2 in_span b x /\ forall r, In r table -> log_product r k sites <= log_product r k x.
  Proof.
    induction 1 as [|s [t u] b sites F _ IH]; intros k D; [split; [auto | exists []; split; [auto | intros; lra]]|].
    cbn [is_domain] in D; rewrite !andb_true_iff in D; destruct D as (((((P & U) & T) & L) & C) & D).
    apply (is_positive_sound _ _ (encloses_value _)) in P; cbn [snd] in F.
    assert (value (narrow s) < value (wide s)) by less U.
    assert (value (mean_low s) < value (mean_high s)) by less T.
    assert (value (mean_high s) - value (mean_low s) < value (wide s)) by less L.
    destruct (into_domain (value (mean_low s)) (value (mean_high s)) (value (narrow s)) (value (wide s)) t u)
      as (t' & u' & T' & U' & below); try lra.
    destruct (IH _ D) as (widths & x & X & rest); split; [constructor; [simpl; lra | auto]|].
    exists ((t', u') :: x); split; [constructor; [now split | auto]|].
    intros r I; apply Rplus_le_compat; auto; unfold holds_cells in C; rewrite forallb_forall in C; specialize (C r I).
    destruct (nth k (cells r) None); [|apply Rle_refl].
    apply andb_true_iff in C as [low high]; apply below; split; left; [less low | less high].
  Qed.

  Hypothesis valid : inputs_are_valid table e = true.

  Lemma weights r : In r table -> 0 <= value (weight r).
  Proof.
    unfold inputs_are_valid in valid; rewrite !andb_true_iff, forallb_forall in valid.
    intros I; left; apply (is_positive_sound _ _ (encloses_value _)); now apply valid.
  Qed.

  Lemma in_root g most : above (floors (stated e)) g -> (length g <= most)%nat -> proper g /\ dealt table [(domain e, most)] g.
  Proof.
    unfold inputs_are_valid in valid; rewrite !andb_true_iff, Nat.eqb_eq in valid; destruct valid as [[_ L] D].
    intros [N A] M.
    assert (each : forall c, In c g -> Forall (fun s => 0 < snd s) (sites c) /\ inside table (domain e) c).
    { intros c I; apply in_domain, D; destruct (A c I) as [_ F]; unfold domain; revert L; clear - F; generalize (ranges e).
      induction F; intros [|[[low high] top] ranges] L; try discriminate; constructor; auto. }
    split; [split; auto; intros c I; split; [now apply A | now apply each]|].
    exists g, []; rewrite app_nil_r; repeat split; auto; apply Forall_forall; apply each.
  Qed.

  (** The BIC of [k] components that have this log-likelihood. *)
  Definition bic_at (k : nat) (log_likelihood : R) : R :=
    (INR k * (2 * INR (length (floors (stated e))) + 1) - 1 + INR (axes_parameters (stated e)))
    * ln (total_weight table) - 2 * log_likelihood.

  Lemma bic_is g : bic table (stated e) g = bic_at (length g) (log_likelihood table g).
  Proof. reflexivity. Qed.

  Lemma encloses_bic k a x : encloses a x -> encloses (Ibic table e k a) (bic_at k x).
  Proof. intros; unfold Ibic, bic_at, Itotal_weight, total_weight; enclose. Qed.

  Lemma is_high_sound k a x : is_high table e k a = true -> encloses a x -> value (least_bic (stated e)) < bic_at k x.
  Proof. intros H A; less H; now apply encloses_bic. Qed.

  Lemma encloses_model : encloses (Ilog_likelihood table m) (log_likelihood table (mixture_of m)).
  Proof.
    apply encloses_sum; intros r; unfold density, mixture_of; rewrite !sum_map; cbn [share sites]; enclose.
    destruct a as [w sites]; cbn [snd]; generalize O; induction sites as [|site rest IH]; intros k; cbn [Iproduct product map]; enclose.
    unfold Igaussian, gaussian; destruct (nth k (cells r) None); enclose.
  Qed.

  Lemma mixture_sound : model_is_mixture m e = true -> is_mixture (length (floors (stated e))) (mixture_of m).
  Proof.
    unfold model_is_mixture; intros H; split; [now destruct m|]; intros c (given & <- & I)%in_map_iff.
    destruct m; [discriminate|]; rewrite forallb_forall in H; specialize (H given I).
    rewrite !andb_true_iff, Nat.eqb_eq, forallb_forall in H; destruct H as [[W D] U]; cbn [share sites].
    split; [exact (is_positive_sound _ _ (encloses_value _) W)|]; split; [now rewrite map_length|].
    intros site (s & <- & S)%in_map_iff; exact (is_positive_sound _ _ (encloses_value _) (U s S)).
  Qed.

  Hypothesis trees_hold : forall t, In t (trees e) -> tree_holds table e t = true.
  Hypothesis lines_hold : forall p, In p (lines e) -> line_holds table e p = true.

  Variable g : list component.
  Hypothesis covered : above (floors (stated e)) g.

  Lemma below_line p : In p (lines e) -> log_likelihood table g <= base table p + INR (length g) * value (slope p).
  Proof.
    intros [F S]%lines_hold%andb_true_iff; destruct (in_root g _ covered (le_n _)) as [P D].
    eapply Rle_trans; [apply (plane_sound table weights p [(domain e, length g)] [slope p]); auto|].
    - cbn [all_swept]; rewrite S; now destruct (length g).
    - unfold gain; cbn [combine sum fold_right fst snd]; lra.
  Qed.

  Lemma line_settles_sound k p : line_settles table e k p = true ->
    value (least_bic (stated e)) < bic_at k (base table p + INR k * value (slope p)).
  Proof. intros H; apply (is_high_sound _ _ _ H); enclose; apply encloses_base. Qed.

  Lemma settled_sound : is_settled table e (length g) = true -> value (least_bic (stated e)) <= bic table (stated e) g.
  Proof.
    rewrite bic_is; intros [(p & I & S)%existsb_exists | (t & I & [K%Nat.leb_le S]%andb_true_iff)%existsb_exists]%orb_true_iff.
    - generalize (below_line p I) (line_settles_sound _ _ S); unfold bic_at; lra.
    - destruct (in_root g _ covered K) as [P D].
      generalize (closes_sound table weights _ g P _ _ _ (trees_hold t I) D) (is_high_sound _ _ _ S (encloses_value _)).
      unfold bic_at; lra.
  Qed.

  Lemma counts_sound : counts_are_settled table m e = true -> (same_count (stated e) = true -> length g = length m) ->
    value (least_bic (stated e)) <= bic table (stated e) g.
  Proof.
    unfold counts_are_settled; destruct (same_count (stated e)); intros C same; [apply settled_sound; now rewrite same|].
    apply andb_true_iff in C as [each (p & I & [S gentle]%andb_true_iff)%existsb_exists].
    destruct (le_lt_dec (tail e) (length g)) as [L%le_INR | L].
    - assert (2 * value (slope p) < (2 * INR (length (floors (stated e))) + 1) * ln (total_weight table)).
      { apply (is_less_sound _ _ _ _ gentle); unfold Iprice, Itotal_weight, total_weight; enclose. }
      rewrite bic_is; generalize (below_line p I) (line_settles_sound _ _ S); unfold bic_at; nra.
    - apply settled_sound; rewrite forallb_forall in each; apply each, in_seq.
      destruct covered as [N _], g; [easy | simpl in *; lia].
  Qed.
End Inputs.

Theorem check_sound table model evidence :
  check table model evidence = true -> holds table model (stated evidence).
Proof.
  unfold check; intros C; destruct (_ && _) eqn:Q in C; [|discriminate].
  destruct (forallb (tree_holds _ _) _) eqn:T in C; [|discriminate].
  rewrite forallb_forall in T, C; rewrite !andb_true_iff in Q; destruct Q as [[[V X] M] S]; split; [|split].
  - intros g A; now apply counts_sound.
  - now apply mixture_sound.
  - rewrite bic_is; unfold mixture_of at 1; rewrite map_length; left; less M.
    apply encloses_bic, encloses_model.
Qed.
