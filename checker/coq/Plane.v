(** Steps 2 and 3 of docs/likelihood-proof.md, over the reals. *)

From Coq Require Import Reals List Lra.
From Cpgd Require Import Claim Sums.
Import ListNotations.
Open Scope R_scope.

Lemma exp_le x y : x <= y -> exp x <= exp y.
Proof. intros [L | ->]; [left; now apply exp_increasing | lra]. Qed.

Lemma ln_le_pred x : 0 < x -> ln x <= x - 1.
Proof. intros P; generalize (exp_ineq1_le (ln x)); rewrite exp_ln; lra. Qed.

Lemma exp_convex t x y : 0 <= t <= 1 -> exp ((1 - t) * x + t * y) <= (1 - t) * exp x + t * exp y.
Proof.
  intros T; set (m := (1 - t) * x + t * y).
  assert (tangent : forall z, exp m * (1 + (z - m)) <= exp z).
  { intros z; replace (exp z) with (exp m * exp (z - m)) by (rewrite <- exp_plus; f_equal; lra).
    apply Rmult_le_compat_l; [left; apply exp_pos | apply exp_ineq1_le]. }
  apply Rle_trans with ((1 - t) * (exp m * (1 + (x - m))) + t * (exp m * (1 + (y - m)))).
  - right; unfold m; ring.
  - apply Rplus_le_compat; apply Rmult_le_compat_l; auto; lra.
Qed.

Definition positive_part (x : R) : R := (x + Rabs x) / 2.

Lemma positive_part_cases x : (x <= 0 /\ positive_part x = 0) \/ (0 <= x /\ positive_part x = x).
Proof. unfold positive_part, Rabs; destruct (Rcase_abs x); lra. Qed.

Section Rows.
  Context {Row : Type} (rows : list Row) (c : Row -> R).
  Hypothesis weights : forall r, In r rows -> 0 <= c r.

  Definition total (f : Row -> R) : R := sum (fun r => c r * f r) rows.

  Lemma total_le f g : (forall r, In r rows -> f r <= g r) -> total f <= total g.
  Proof. intros L; apply sum_le; intros; apply Rmult_le_compat_l; auto. Qed.

  Lemma total_linear a f b g : total (fun r => a * f r + b * g r) = a * total f + b * total g.
  Proof. unfold total; rewrite <- !sum_scale, <- sum_plus; apply sum_ext; intros; ring. Qed.

  (** The log-ratios [l] have no excess, once the [gain] is spent on raises. *)
  Definition low (gain : R) (l : Row -> R) : Prop :=
    exists raise, (forall r, 0 <= raise r) /\ total raise <= gain /\
                  total (fun r => exp (l r - raise r)) <= sum c rows.

  Lemma low_cap gain l cap :
    total (fun r => positive_part (l r - cap)) <= gain ->
    exp cap * total (fun r => exp (- positive_part (cap - l r))) <= sum c rows -> low gain l.
  Proof.
    intros spent capped; exists (fun r => positive_part (l r - cap)); repeat split; auto.
    - intros r; destruct (positive_part_cases (l r - cap)); lra.
    - eapply Rle_trans, capped; right; unfold total; rewrite <- sum_scale; apply sum_ext; intros r.
      replace (l r - positive_part (l r - cap)) with (cap + - positive_part (cap - l r)); [rewrite exp_plus; ring|].
      destruct (positive_part_cases (l r - cap)), (positive_part_cases (cap - l r)); lra.
  Qed.

  Lemma low_between gain t l0 l1 l :
    0 <= t <= 1 -> low gain l0 -> low gain l1 ->
    (forall r, In r rows -> l r <= (1 - t) * l0 r + t * l1 r) -> low gain l.
  Proof.
    intros T (r0 & P0 & S0 & E0) (r1 & P1 & S1 & E1) L.
    exists (fun r => (1 - t) * r0 r + t * r1 r); repeat split.
    - intros r; specialize (P0 r); specialize (P1 r); nra.
    - rewrite total_linear; nra.
    - apply Rle_trans with (total (fun r => (1 - t) * exp (l0 r - r0 r) + t * exp (l1 r - r1 r))).
      + apply total_le; intros r I; eapply Rle_trans, exp_convex, T; apply exp_le; specialize (L r I); lra.
      + rewrite total_linear; nra.
  Qed.

  Lemma low_below gain l0 l : low gain l0 -> (forall r, In r rows -> l r <= l0 r) -> low gain l.
  Proof. intros H L; apply (low_between gain 0 l0 l0); auto; [lra | intros r I; specialize (L r I); lra]. Qed.

  (** The same for a positive function [f] of this [mass], in a form that adds up. *)
  Definition affordable (gain mass : R) (f : Row -> R) : Prop :=
    exists raise, (forall r, 0 <= raise r) /\ total raise <= gain /\
                  total (fun r => f r * exp (- raise r)) <= mass * sum c rows.

  Lemma affordable_one gain mass l : 0 <= mass -> low gain l -> affordable gain mass (fun r => mass * exp (l r)).
  Proof.
    intros M (raise & P & S & E); exists raise; repeat split; auto.
    eapply Rle_trans, Rmult_le_compat_l, E; auto; right; unfold total; rewrite <- sum_scale.
    apply sum_ext; intros; unfold Rminus; rewrite exp_plus; ring.
  Qed.

  Lemma affordable_mixture {C} (gain mass : C -> R) (l : C -> Row -> R) g :
    (forall j, In j g -> 0 <= mass j /\ low (gain j) (l j)) ->
    affordable (sum gain g) (sum mass g) (fun r => sum (fun j => mass j * exp (l j r)) g).
  Proof.
    induction g as [|j g IH]; intros H; simpl.
    - assert (Z : forall f, (forall r, f r = 0) -> total f = 0).
      { intros f Z; unfold total; rewrite (sum_ext _ (fun r => 0 * c r)), sum_scale; [|intros; rewrite Z]; ring. }
      exists (fun _ => 0); repeat split; intros; rewrite ?Z; intros; lra.
    - destruct (H j (or_introl eq_refl)) as [M L].
      destruct (affordable_one _ _ _ M L) as (r0 & P0 & S0 & E0).
      destruct IH as (r1 & P1 & S1 & E1); [intros; apply H; now right|].
      exists (fun r => 1 * r0 r + 1 * r1 r); repeat split.
      + intros r; specialize (P0 r); specialize (P1 r); lra.
      + rewrite total_linear; lra.
      + eapply Rle_trans; [apply total_le with (g := fun r =>
          1 * (mass j * exp (l j r) * exp (- r0 r)) + 1 * (sum (fun j => mass j * exp (l j r)) g * exp (- r1 r)))
          | rewrite total_linear; lra].
        intros r _; rewrite Rmult_plus_distr_r, !Rmult_1_l; specialize (P0 r); specialize (P1 r).
        apply Rplus_le_compat; apply Rmult_le_compat_l; try (apply exp_le; lra).
        * generalize (exp_pos (l j r)); nra.
        * rewrite <- (Rmult_0_l (sum mass g)), <- sum_scale; apply sum_le; intros i I.
          destruct (H i (or_intror I)); generalize (exp_pos (l i r)); nra.
  Qed.

  (** Jensen's inequality, with the gains. *)
  Theorem plane {C} (gain mass : C -> R) (l : C -> Row -> R) g :
    g <> [] -> (forall j, In j g -> 0 < mass j /\ low (gain j) (l j)) ->
    total (fun r => ln (sum (fun j => mass j * exp (l j r)) g / sum mass g)) <= sum gain g.
  Proof.
    intros N H.
    destruct (affordable_mixture gain mass l g) as (raise & _ & S & E); [intros j I; destruct (H j I); split; auto; lra|].
    assert (M : 0 < sum mass g) by (apply sum_positive; auto; apply H).
    set (f := fun r => sum (fun j => mass j * exp (l j r)) g) in *.
    assert (F : forall r, 0 < f r / sum mass g).
    { intros r; apply Rdiv_lt_0_compat, M; apply sum_positive; auto.
      intros j I; apply Rmult_lt_0_compat, exp_pos; now apply H. }
    apply Rle_trans with (total (fun r => 1 * raise r + 1 * (/ sum mass g * (f r * exp (- raise r)) + -1 * 1))).
    - apply total_le; intros r _; fold (f r).
      generalize (ln_le_pred _ (Rmult_lt_0_compat _ _ (F r) (exp_pos (- raise r)))).
      rewrite ln_mult, ln_exp by auto using exp_pos; unfold Rdiv; lra.
    - rewrite !total_linear; unfold total at 3; rewrite (sum_ext _ c) by (intros; ring).
      apply (Rmult_le_compat_l (/ sum mass g)) in E; [|left; now apply Rinv_0_lt_compat].
      rewrite <- Rmult_assoc, Rinv_l in E by lra; unfold f; lra.
  Qed.
End Rows.
