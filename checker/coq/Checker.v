(** The checker: a function of a table, a model and the evidence. *)

From Coq Require Import Reals List Floats Bool.
From Cpgd Require Import Claim Enclosure Guide Sweep Tree.
Import ListNotations.

Record evidence := {
  stated : claim;
  (** For each column, a range that holds its cells, and a standard deviation as long as that range. *)
  ranges : list (float * float * float);
  (** Planes on the whole domain. *)
  lines : list plane;
  (** Each has the most components that it is for, and its bound on their log-likelihood. *)
  trees : list (nat * float * tree);
  (** From this count on, one line bounds them all. *)
  tail : nat;
}.

Section Inputs.
  Variables (table : list row) (m : model) (e : evidence).
  Open Scope interval_scope.

  Definition domain : box :=
    map (fun '(floor, (low, high, top)) => Build_span low high floor top) (combine (floors (stated e)) (ranges e)).

  Definition holds_cells (k : nat) (s : span) : bool :=
    forallb (fun r => match nth k (cells r) None with
                      | Some x => is_less #(mean_low s) #x && is_less #x #(mean_high s)
                      | None => true end) table.

  (** Step 1 of docs/likelihood-proof.md, for the columns from [k] on. *)
  Fixpoint is_domain (k : nat) (b : box) : bool :=
    match b with
    | [] => true
    | s :: rest => is_positive #(narrow s) && is_less #(narrow s) #(wide s) && is_less #(mean_low s) #(mean_high s)
                   && is_less (#(mean_high s) - #(mean_low s)) #(wide s) && holds_cells k s && is_domain (S k) rest
    end.

  Definition inputs_are_valid : bool :=
    forallb (fun r => is_positive #(weight r)) table
    && Nat.eqb (length (ranges e)) (length (floors (stated e))) && is_domain 0 domain.

  Definition Iprice := (two * count (length (floors (stated e))) + one) * I.ln bits (Itotal_weight table).

  Definition Ibic (k : nat) (log_likelihood : I.type) :=
    (count k * (two * count (length (floors (stated e))) + one) - one + count (axes_parameters (stated e)))
    * I.ln bits (Itotal_weight table) - two * log_likelihood.

  Definition Igaussian (cell : option float) (site : float * float) :=
    match cell with
    | Some x => I.exp bits (- (#x - #(fst site))² / (two * (#(snd site))²)) / (#(snd site) * I.sqrt bits (two * I.pi bits))
    | None => one
    end.

  Fixpoint Iproduct (r : row) (k : nat) (sites : list (float * float)) :=
    match sites with
    | [] => one
    | site :: rest => Igaussian (nth k (cells r) None) site * Iproduct r (S k) rest
    end.

  Definition Ilog_likelihood :=
    Isum (fun r => #(weight r) * I.ln bits (Isum (fun c => #(fst c) * Iproduct r 0 (snd c)) m / Isum (fun c => #(fst c)) m)) table.

  Definition model_is_mixture : bool :=
    let is_valid c := is_positive #(fst c) && Nat.eqb (length (snd c)) (length (floors (stated e)))
                      && forallb (fun site : float * float => is_positive #(snd site)) (snd c) in
    match m with [] => false | _ => forallb is_valid m end.

  Definition model_is_within_gap : bool :=
    is_less (Ibic (length m) Ilog_likelihood) (#(least_bic (stated e)) + #(bic_gap (stated e))).

  Definition slope (p : plane) := hd 0%float (gains p).

  Definition is_high (k : nat) (log_likelihood : I.type) := is_less #(least_bic (stated e)) (Ibic k log_likelihood).
  Definition line_settles (k : nat) (p : plane) := is_high k (Ibase table p + count k * #(slope p)).
  Definition tree_settles (k : nat) (t : nat * float * tree) := Nat.leb k (fst (fst t)) && is_high k #(snd (fst t)).
  Definition is_settled (k : nat) := existsb (line_settles k) (lines e) || existsb (tree_settles k) (trees e).

  Definition counts_are_settled : bool :=
    if same_count (stated e) then is_settled (length m)
    else forallb is_settled (seq 1 (tail e - 1))
         && existsb (fun p => line_settles (tail e) p && is_less (two * #(slope p)) Iprice) (lines e).

  Definition line_holds (p : plane) := fits table p && swept table p domain (slope p).
  Definition tree_holds (t : nat * float * tree) := closes table deepest (snd (fst t)) (snd t) [(domain, fst (fst t))].

  (** The quick checks come first. *)
  Definition check : bool :=
    if inputs_are_valid && model_is_mixture && model_is_within_gap && counts_are_settled
    then if forallb tree_holds (trees e) then forallb line_holds (lines e) else false
    else false.
End Inputs.
