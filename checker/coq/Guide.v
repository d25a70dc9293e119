(** The checker's choices, in plain floating point. Any values give a true result, so nothing is proved
    of these. *)

From Coq Require Import List Floats.
Import ListNotations.
Open Scope float_scope.

(** One axis of a box. *)
Record span := { mean_low : float; mean_high : float; narrow : float; wide : float }.

Inductive parameter := Mean | StdDev.

(** Where to cut a box. *)
Record cut := { axis : nat; along : parameter; place : float }.

Definition larger (a b : float) := if a <? b then b else a.

(** A cap aims to spend this share of the gain, so that rounding cannot overspend it. *)
Definition spent_share := 0x1.ffffcp-1.

(** Newton's method, from below. [logs] has each row's weight and log-ratio. *)
Fixpoint raise_cap (steps : nat) (logs : list (float * float)) (gain cap : float) : float :=
  let add '(spent, capped) '(weight, log) :=
    if cap <? log then (spent + weight * (log - cap), capped + weight) else (spent, capped) in
  let (spent, capped) := fold_left add logs (0, 0) in
  match steps with
  | S fewer => if spent <=? gain * spent_share then cap
               else raise_cap fewer logs gain (cap + (spent - gain * spent_share * spent_share) / capped + 0x1p-30)
  | O => cap
  end.

(** No lower cap is needed: the capped ratios are then far below 1. *)
Definition choose_cap (logs : list (float * float)) (gain : float) := raise_cap 50 logs gain (-1).

Definition mean_bulge (s : span) := let l := mean_high s - mean_low s in l * l / (narrow s * wide s).
Definition width_bulge (s : span) := let r := wide s / narrow s in (r - 1 / r) * (r - 1 / r) / r.

(** The corners cannot close a large box, and the flat bound seldom closes a small one. *)
Definition is_large (box : list span) := 4 <? fold_left (fun b s => b + mean_bulge s + width_bulge s) box 0.

Definition middle (s : span) := ((mean_low s + mean_high s) / 2, sqrt (narrow s * wide s)).

(** Halves the coordinate of the largest bulge. *)
Definition choose_cut (box : list span) : cut :=
  let better (a b : float * cut) := if fst a <? fst b then b else a in
  let consider best '(k, s) :=
    better (better best (mean_bulge s, Build_cut k Mean (fst (middle s))))
           (width_bulge s, Build_cut k StdDev (snd (middle s))) in
  snd (fold_left consider (combine (seq 0 (length box)) box) (-1, Build_cut 0 Mean 0)).
