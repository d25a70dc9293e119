(** What the checker proves. This file, and the theorem at the end of Sound.v, are all that a reader
    has to trust. *)

From Coq Require Import Reals List Floats.
From Flocq Require Zaux BinarySingleNaN.
Import ListNotations.
Open Scope R_scope.

(** The real number that a double is. NaN and the infinities count as 0. *)
Definition value (x : float) : R := BinarySingleNaN.SF2R Zaux.radix2 (Prim2SF x).

Definition sum {A} (f : A -> R) (l : list A) : R := fold_right (fun a s => f a + s) 0 l.

(** A row of a table. A missing cell is [None]. *)
Record row := { weight : float; cells : list (option float) }.

(** A component has a mean and a standard deviation for each column. *)
Record component := { share : R; sites : list (R * R) }.

Definition gaussian (cell : option float) (site : R * R) : R :=
  let (mean, std_dev) := site in
  match cell with
  | Some x => exp (- (value x - mean)² / (2 * std_dev²)) / (std_dev * R_sqrt.sqrt (2 * PI))
  | None => 1
  end.

(** The product of the Gaussians of the columns from [k] on. *)
Fixpoint product (r : row) (k : nat) (sites : list (R * R)) : R :=
  match sites with
  | [] => 1
  | site :: rest => gaussian (nth k (cells r) None) site * product r (S k) rest
  end.

Definition density (g : list component) (r : row) : R :=
  sum (fun c => share c * product r 0 (sites c)) g / sum share g.

Definition log_likelihood (table : list row) (g : list component) : R :=
  sum (fun r => value (weight r) * ln (density g r)) table.

Record claim := {
  floors : list float;      (** The least standard deviation in each column *)
  same_count : bool;        (** Whether only mixtures of the model's count are compared *)
  axes_parameters : nat;    (** d (d - 1) for a model with learned axes, and else 0 *)
  least_bic : float;
  bic_gap : float;
}.

Definition bic (table : list row) (c : claim) (g : list component) : R :=
  let parameters := INR (length g) * (2 * INR (length (floors c)) + 1) - 1 + INR (axes_parameters c) in
  parameters * ln (sum (fun r => value (weight r)) table) - 2 * log_likelihood table g.

(** A mixture of any number of components, none of which is narrower than the floors. *)
Definition above (floors : list float) (g : list component) : Prop :=
  g <> [] /\
  forall c, In c g -> 0 < share c /\ Forall2 (fun floor site => value floor <= snd site) floors (sites c).

(** A model's components, as doubles. *)
Definition model := list (float * list (float * float)).

Definition mixture_of (m : model) : list component :=
  map (fun c => {| share := value (fst c); sites := map (fun s => (value (fst s), value (snd s))) (snd c) |}) m.

Definition is_mixture (d : nat) (g : list component) : Prop :=
  g <> [] /\ forall c, In c g -> 0 < share c /\ length (sites c) = d /\ forall site, In site (sites c) -> 0 < snd site.

(** No mixture has a BIC below the bound, and the model is one whose BIC is within the gap of it. *)
Definition holds (table : list row) (m : model) (c : claim) : Prop :=
  (forall g, above (floors c) g -> (same_count c = true -> length g = length m) ->
             value (least_bic c) <= bic table c g) /\
  is_mixture (length (floors c)) (mixture_of m) /\
  bic table c (mixture_of m) <= value (least_bic c) + value (bic_gap c).
