(** Intervals of doubles, from the library Interval, and the reals that they enclose. *)

From Coq Require Import Reals List Floats Lra.
From Interval Require Import Xreal Basic Interval Float_full Primitive_ops.
From Cpgd Require Import Claim Plane.
Open Scope R_scope.

Module I := FloatIntervalFull PrimitiveFloat.
Definition bits := PrimitiveFloat.PtoP 53.

Declare Scope interval_scope.
Delimit Scope interval_scope with I.
Notation "a + b" := (I.add bits a b) : interval_scope.
Notation "a - b" := (I.sub bits a b) : interval_scope.
Notation "a * b" := (I.mul bits a b) : interval_scope.
Notation "a / b" := (I.div bits a b) : interval_scope.
Notation "a ²" := (I.sqr bits a) : interval_scope.
Notation "- a" := (I.neg a) : interval_scope.
Notation "# x" := (I.singleton x%float) (at level 1, format "# x") : interval_scope.

Definition whole (z : Z) := I.fromZ bits z.
Definition count (n : nat) := whole (Z.of_nat n).
Definition zero := whole 0.
Definition one := whole 1.
Definition two := whole 2.
Definition eight := whole 8.

Definition is_positive (a : I.type) : bool := match I.sign_strict a with Xgt => true | _ => false end.
Definition is_less (a b : I.type) : bool := is_positive (b - a)%I.

Definition Isum {A} (f : A -> I.type) (l : list A) := fold_right (fun a s => f a + s)%I zero l.

Definition Ipositive_part (a : I.type) :=
  if is_positive (- a)%I then zero else if is_positive a then a else ((a + I.abs a) / two)%I.

(** (1 + z/n)^(-n) for n = 2^24, which is above exp (-z), and far quicker than [I.exp]. *)
Definition squarings := 24%nat.
Definition decay (z : R) : R := Nat.iter squarings Rsqr (1 / (1 + z / IZR (2 ^ Z.of_nat squarings))).
Definition decay_steps := whole (2 ^ Z.of_nat squarings).
Definition Idecay (z : I.type) := Nat.iter squarings (I.sqr bits) (one / (one + z / decay_steps))%I.

Lemma decay_above z : 0 <= z -> exp (- z) <= decay z.
Proof.
  unfold decay; rewrite <- pow_IZR; revert z; induction squarings as [|n IH]; intros z P; simpl.
  - rewrite exp_Ropp; unfold Rdiv; rewrite Rinv_1, Rmult_1_r, Rmult_1_l.
    apply Rinv_le_contravar; [lra | apply exp_ineq1_le].
  - replace (z / (2 * 2 ^ n)) with (z / 2 / 2 ^ n) by (field; apply pow_nonzero; lra).
    replace (- z) with (- (z / 2) + - (z / 2)) by lra; rewrite exp_plus.
    apply Rmult_le_compat; try (left; apply exp_pos); apply IH; lra.
Qed.

Definition encloses (a : I.type) (x : R) : Prop := contains (I.convert a) (Xreal x).

Lemma encloses_value x : encloses (#x)%I (value x).
Proof.
  replace (value x) with (proj_val (I.convert_bound x)); [apply I.singleton_correct|].
  unfold value, I.convert_bound, I.F.convert, PrimitiveFloat.toX, PrimitiveFloat.toF.
  destruct (Prim2SF x) as [| | |s m e]; try reflexivity; simpl; now rewrite FtoR_split.
Qed.

Lemma encloses_whole z : encloses (whole z) (IZR z).
Proof. apply I.fromZ_correct. Qed.

Lemma encloses_count n : encloses (count n) (INR n).
Proof. rewrite INR_IZR_INZ; apply encloses_whole. Qed.

Lemma encloses_all a x : contains (I.convert a) Xnan -> encloses a x.
Proof. unfold encloses; now destruct (I.convert a). Qed.

Section Operations.
  Variables (a b : I.type) (x y : R).
  Hypotheses (A : encloses a x) (B : encloses b y).

  Lemma encloses_add : encloses (a + b)%I (x + y). Proof. exact (I.add_correct _ _ _ _ _ A B). Qed.
  Lemma encloses_sub : encloses (a - b)%I (x - y). Proof. exact (I.sub_correct _ _ _ _ _ A B). Qed.
  Lemma encloses_mul : encloses (a * b)%I (x * y). Proof. exact (I.mul_correct _ _ _ _ _ A B). Qed.
  Lemma encloses_neg : encloses (- a)%I (- x). Proof. exact (I.neg_correct _ _ A). Qed.
  Lemma encloses_sqr : encloses (a²)%I (x²). Proof. exact (I.sqr_correct _ _ _ A). Qed.
  Lemma encloses_abs : encloses (I.abs a) (Rabs x). Proof. exact (I.abs_correct _ _ A). Qed.
  Lemma encloses_exp : encloses (I.exp bits a) (exp x). Proof. exact (I.exp_correct _ _ _ A). Qed.
  Lemma encloses_sqrt : encloses (I.sqrt bits a) (R_sqrt.sqrt x). Proof. exact (I.sqrt_correct _ _ _ A). Qed.

  Lemma encloses_div : encloses (a / b)%I (x / y).
  Proof.
    generalize (I.div_correct bits _ _ _ _ A B); cbn [Xbind2]; unfold Xdiv'.
    destruct (is_zero y); [apply encloses_all | easy].
  Qed.

  Lemma encloses_ln : encloses (I.ln bits a) (ln x).
  Proof.
    generalize (I.ln_correct bits _ _ A); cbn [Xbind]; unfold Xln'.
    destruct (Xreal.is_positive x); [easy | apply encloses_all].
  Qed.

  Lemma is_positive_sound : is_positive a = true -> 0 < x.
  Proof.
    unfold is_positive; generalize (I.sign_strict_correct a); destruct (I.sign_strict a); try easy.
    intros H _; apply (H _ A).
  Qed.
End Operations.

Lemma is_less_sound a b x y : is_less a b = true -> encloses a x -> encloses b y -> x < y.
Proof. intros L A B; generalize (is_positive_sound _ _ (encloses_sub _ _ _ _ B A) L); lra. Qed.

Lemma encloses_sum {A} f g (l : list A) : (forall a, encloses (f a) (g a)) -> encloses (Isum f l) (sum g l).
Proof. intros E; induction l; [apply encloses_whole | apply encloses_add; auto]. Qed.

Lemma encloses_positive_part a x : encloses a x -> encloses (Ipositive_part a) (positive_part x).
Proof.
  intros A; unfold Ipositive_part.
  destruct (is_positive (- a)%I) eqn:N; [|destruct (is_positive a) eqn:P].
  - apply (is_positive_sound _ _ (encloses_neg _ _ A)) in N.
    replace (positive_part x) with 0 by (destruct (positive_part_cases x); lra); apply encloses_whole.
  - apply (is_positive_sound _ _ A) in P; now replace (positive_part x) with x by (destruct (positive_part_cases x); lra).
  - apply encloses_div; [apply encloses_add; [|apply encloses_abs]; exact A | apply encloses_whole].
Qed.

Lemma encloses_decay a x : encloses a x -> encloses (Idecay a) (decay x).
Proof.
  intros A; unfold Idecay, decay; generalize squarings at 1 2; induction n; [|now apply encloses_sqr].
  apply encloses_div, encloses_add, encloses_div; try apply encloses_whole; exact A.
Qed.

(** Proves that an interval expression encloses the real one of the same shape. *)
Ltac enclose :=
  lazymatch goal with
  | |- encloses (_ + _)%I _ => apply encloses_add; enclose
  | |- encloses (_ - _)%I _ => apply encloses_sub; enclose
  | |- encloses (_ * _)%I _ => apply encloses_mul; enclose
  | |- encloses (_ / _)%I _ => apply encloses_div; enclose
  | |- encloses (- _)%I _ => apply encloses_neg; enclose
  | |- encloses (_²)%I _ => apply encloses_sqr; enclose
  | |- encloses (I.exp _ _) _ => apply encloses_exp; enclose
  | |- encloses (I.ln _ _) _ => apply encloses_ln; enclose
  | |- encloses (I.sqrt _ _) _ => apply encloses_sqrt; enclose
  | |- encloses (Ipositive_part _) _ => apply encloses_positive_part; enclose
  | |- encloses (Idecay _) _ => apply encloses_decay; enclose
  | |- encloses (Isum _ _) _ => apply encloses_sum; intro; cbv beta; enclose
  | |- encloses (I.pi _) _ => apply I.pi_correct
  | |- encloses (I.singleton _) _ => apply encloses_value
  | |- encloses (count _) _ => apply encloses_count
  | |- encloses zero _ => apply (encloses_whole 0)
  | |- encloses one _ => apply (encloses_whole 1)
  | |- encloses two _ => apply (encloses_whole 2)
  | |- encloses eight _ => apply (encloses_whole 8)
  | |- _ => eauto
  end.
