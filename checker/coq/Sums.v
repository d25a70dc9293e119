(** Facts about sums over lists. *)

From Coq Require Import Reals List Lra Permutation.
From Cpgd Require Import Claim.
Import ListNotations.
Open Scope R_scope.

Section Sums.
  Context {A : Type}.

  Lemma sum_le (f g : A -> R) l : (forall a, In a l -> f a <= g a) -> sum f l <= sum g l.
  Proof. induction l; simpl; intros; [lra | apply Rplus_le_compat; auto]. Qed.

  Lemma sum_ext_in (f g : A -> R) l : (forall a, In a l -> f a = g a) -> sum f l = sum g l.
  Proof. intros E; apply Rle_antisym; apply sum_le; intros a I; rewrite (E a I); lra. Qed.

  Lemma sum_ext (f g : A -> R) l : (forall a, f a = g a) -> sum f l = sum g l.
  Proof. intros E; induction l; simpl; congruence. Qed.

  Lemma sum_plus (f g : A -> R) l : sum (fun a => f a + g a) l = sum f l + sum g l.
  Proof. induction l; simpl; lra. Qed.

  Lemma sum_scale k (f : A -> R) l : sum (fun a => k * f a) l = k * sum f l.
  Proof. induction l; simpl; [|rewrite IHl]; lra. Qed.

  Lemma sum_positive (f : A -> R) l : l <> [] -> (forall a, In a l -> 0 < f a) -> 0 < sum f l.
  Proof.
    induction l as [|a [|b l] IH]; intros N P; [easy | simpl; specialize (P a (or_introl eq_refl)); lra |].
    apply Rplus_lt_0_compat; [apply P; now left | apply IH; [easy | intros; apply P; now right]].
  Qed.
End Sums.

Lemma sum_app {A} (f : A -> R) a b : sum f (a ++ b) = sum f a + sum f b.
Proof. induction a; simpl; lra. Qed.

Lemma sum_map {A B} (f : B -> R) (g : A -> B) l : sum f (map g l) = sum (fun a => f (g a)) l.
Proof. induction l; simpl; congruence. Qed.

Lemma sum_permuted {A} (f : A -> R) a b : Permutation a b -> sum f a = sum f b.
Proof. induction 1; simpl; lra. Qed.

Lemma sum_constant {A} k (l : list A) : sum (fun _ => k) l = INR (length l) * k.
Proof. induction l; cbn [length]; rewrite ?S_INR; simpl; lra. Qed.

Lemma sum_combine {A B} (f : A -> R) a : forall b : list B, length b = length a -> sum f a = sum (fun r => f (fst r)) (combine a b).
Proof. induction a; intros [|y b] E; try easy; simpl; f_equal; auto. Qed.
