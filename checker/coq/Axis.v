(** Steps 1, 4 and 5 of docs/likelihood-proof.md: inequalities for the Gaussian of one column. *)

From Coq Require Import Reals List Lra.
From Cpgd Require Import Claim Plane.
Import ListNotations.
Open Scope R_scope.

Definition height (u : R) : R := - ln u - ln (sqrt (2 * PI)).

(** A missing cell has the logarithm 0. *)
Definition on_cell (f : R -> R) (cell : option Floats.PrimFloat.float) : R :=
  match cell with Some x => f (value x) | None => 0 end.

Definition log_gaussian (t u x : R) : R := height u - (x - t)² / (2 * u²).

Fixpoint log_product (r : row) (k : nat) (sites : list (R * R)) : R :=
  match sites with
  | [] => 0
  | (t, u) :: rest => on_cell (log_gaussian t u) (nth k (cells r) None) + log_product r (S k) rest
  end.

Lemma product_exp r sites : forall k, Forall (fun s => 0 < snd s) sites -> product r k sites = exp (log_product r k sites).
Proof.
  induction sites as [|[t u] rest IH]; intros k P; simpl; [now rewrite exp_0|].
  inversion_clear P; rewrite exp_plus, IH by auto; f_equal.
  destruct (nth k (cells r) None); simpl in *; [|now rewrite exp_0].
  assert (0 < sqrt (2 * PI)) by (apply sqrt_lt_R0; generalize PI_RGT_0; lra).
  unfold log_gaussian, height, Rminus, Rdiv; rewrite Ropp_mult_distr_l_reverse, !exp_plus, !exp_Ropp, !exp_ln by auto.
  field; repeat split; try lra; apply exp_neq_0.
Qed.

Lemma ln_ratio a b : 0 < a -> 0 < b -> 2 * (ln a - ln b) <= a² / b² - 1.
Proof.
  intros A B; assert (Q : 0 < a / b) by now apply Rdiv_lt_0_compat.
  generalize (ln_le_pred _ (Rmult_lt_0_compat _ _ Q Q)).
  replace (a² / b²) with (a / b * (a / b)) by (unfold Rsqr; field; lra).
  rewrite ln_mult by auto; unfold Rdiv; rewrite ln_mult, ln_Rinv by auto using Rinv_0_lt_compat; lra.
Qed.

Lemma weight_between a b x : a <= x <= b -> exists t, 0 <= t <= 1 /\ x = (1 - t) * a + t * b.
Proof.
  intros X; destruct (Req_dec a b) as [E | N]; [exists 0; lra|].
  exists ((x - a) / (b - a)); assert ((x - a) / (b - a) * (b - a) = x - a) by (field; lra); split; nra.
Qed.

Lemma precision_le u v : 0 < u <= v -> 0 < / (2 * v²) <= / (2 * u²).
Proof. intros; unfold Rsqr; split; [apply Rinv_0_lt_compat | apply Rinv_le_contravar]; nra. Qed.

(** The flat bound. *)
Definition flat (t0 t1 u0 u1 x : R) : R :=
  height u0 - (positive_part (t0 - x) + positive_part (x - t1))² / (2 * u1²).

Lemma below_flat t0 t1 u0 u1 t u x : 0 < u0 -> t0 <= t <= t1 -> u0 <= u <= u1 -> log_gaussian t u x <= flat t0 t1 u0 u1 x.
Proof.
  intros P T U; unfold log_gaussian, flat, height.
  assert (ln u0 <= ln u) by (destruct U as [[L | ->] _]; [left; now apply ln_increasing | lra]).
  destruct (precision_le u u1); [lra|].
  enough ((positive_part (t0 - x) + positive_part (x - t1))² / (2 * u1²) <= (x - t)² / (2 * u²)) by lra.
  apply Rmult_le_compat; try lra; [apply Rle_0_sqr|].
  destruct (positive_part_cases (t0 - x)) as [[? ->] | [? ->]], (positive_part_cases (x - t1)) as [[? ->] | [? ->]];
    unfold Rsqr; generalize (Rle_0_sqr (x - t)); unfold Rsqr; nra.
Qed.

(** A quarter of each bulge. That of the precision is up to twice the program's, and simpler to prove. *)
Definition mean_rise (t0 t1 u : R) : R := (t1 - t0)² / (8 * u²).
Definition width_rise (u0 u1 : R) : R := (u1 / u0 - u0 / u1)² / 8.

Lemma along_mean t0 t1 u t : 0 < u -> t0 <= t <= t1 ->
  exists s, 0 <= s <= 1 /\ 0 <= mean_rise t0 t1 u /\ forall x,
    log_gaussian t u x <= (1 - s) * log_gaussian t0 u x + s * log_gaussian t1 u x + mean_rise t0 t1 u.
Proof.
  intros P T; destruct (weight_between _ _ _ T) as (s & S & ->); exists s.
  assert (G : 0 <= mean_rise t0 t1 u).
  { apply Rmult_le_pos; [apply Rle_0_sqr | left; apply Rinv_0_lt_compat; unfold Rsqr; nra]. }
  repeat split; try lra; intros x.
  replace (log_gaussian ((1 - s) * t0 + s * t1) u x)
    with ((1 - s) * log_gaussian t0 u x + s * log_gaussian t1 u x + (1 - (1 - 2 * s)²) * mean_rise t0 t1 u)
    by (unfold log_gaussian, mean_rise, Rsqr; field; lra).
  generalize (Rle_0_sqr (1 - 2 * s)); nra.
Qed.

Lemma along_width u0 u1 t u : 0 < u0 -> u0 <= u <= u1 ->
  exists s, 0 <= s <= 1 /\ 0 <= width_rise u0 u1 /\ forall x,
    log_gaussian t u x <= (1 - s) * log_gaussian t u1 x + s * log_gaussian t u0 x + width_rise u0 u1.
Proof.
  intros P U.
  destruct (weight_between (/ (2 * u1²)) (/ (2 * u0²)) (/ (2 * u²))) as (s & S & E); [split; apply precision_le; lra|].
  assert (G : 0 <= width_rise u0 u1) by (unfold width_rise; generalize (Rle_0_sqr (u1 / u0 - u0 / u1)); lra).
  exists s; repeat split; try lra; intros x.
  assert (B : (1 - s) * (u1² / u² - 1) + s * (u0² / u² - 1) = 2 * (1 - (1 - 2 * s)²) * width_rise u0 u1).
  { unfold Rdiv; replace (/ u²) with (2 * / (2 * u²)) by (unfold Rsqr; field; lra).
    rewrite E; unfold width_rise, Rsqr; field; lra. }
  assert (L1 : (1 - s) * (2 * (ln u1 - ln u)) <= (1 - s) * (u1² / u² - 1)) by (apply Rmult_le_compat_l, ln_ratio; lra).
  assert (L0 : s * (2 * (ln u0 - ln u)) <= s * (u0² / u² - 1)) by (apply Rmult_le_compat_l, ln_ratio; lra).
  generalize (Rmult_le_pos _ _ (Rle_0_sqr (1 - 2 * s)) G).
  unfold log_gaussian, height, Rdiv; rewrite E; lra.
Qed.

(** Any Gaussian above the floor [u0] lies below one of the domain, at every x in the column's range. *)
Lemma into_domain t0 t1 u0 u1 t u : 0 < u0 -> u0 <= u1 -> 0 <= t1 - t0 <= u1 -> u0 <= u ->
  exists t' u', t0 <= t' <= t1 /\ u0 <= u' <= u1 /\
                forall x, t0 <= x <= t1 -> log_gaussian t u x <= log_gaussian t' u' x.
Proof.
  intros P U T F.
  assert (exists t', t0 <= t' <= t1 /\ forall x, t0 <= x <= t1 -> (x - t')² <= (x - t)²) as (t' & T' & nearer).
  { unfold Rsqr; destruct (Rle_dec t t0); [exists t0 | destruct (Rle_dec t t1); [exists t | exists t1]]; split; intros; nra. }
  assert (moved : forall x, t0 <= x <= t1 -> log_gaussian t u x <= log_gaussian t' u x).
  { intros x X; specialize (nearer x X); destruct (precision_le u u); [lra|]; unfold log_gaussian, Rdiv; nra. }
  exists t'; destruct (Rle_dec u u1); [exists u; auto | exists u1]; repeat split; try lra.
  intros x X; eapply Rle_trans; [now apply moved|].
  destruct (precision_le u1 u); [lra|].
  assert (near : (x - t')² <= u1²) by (unfold Rsqr; nra).
  assert (E : u1² / u² - 1 = 2 * u1² * (/ (2 * u²) - / (2 * u1²))) by (unfold Rsqr; field; lra).
  assert (L : 2 * (ln u1 - ln u) <= u1² / u² - 1) by (apply ln_ratio; lra).
  unfold log_gaussian, height, Rdiv in *; nra.
Qed.
