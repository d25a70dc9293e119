(** Steps 3 to 6 of docs/likelihood-proof.md: no component of a box has an excess. *)

From Coq Require Import Reals List Floats Lra Bool.
From Cpgd Require Import Claim Plane Axis Enclosure Guide.
Import ListNotations.
Open Scope R_scope.

Definition box := list span.

Definition in_span (s : span) (site : R * R) : Prop :=
  value (mean_low s) <= fst site <= value (mean_high s) /\ value (narrow s) <= snd site <= value (wide s).

Fixpoint change {A} (k : nat) (f : A -> A) (l : list A) : list A :=
  match l, k with
  | [], _ => []
  | a :: rest, O => f a :: rest
  | a :: rest, S k => a :: change k f rest
  end.

Definition lower_half (c : cut) : box -> box :=
  change (axis c) (fun s => match along c with
    | Mean => Build_span (mean_low s) (place c) (narrow s) (wide s)
    | StdDev => Build_span (mean_low s) (mean_high s) (narrow s) (place c) end).

Definition upper_half (c : cut) : box -> box :=
  change (axis c) (fun s => match along c with
    | Mean => Build_span (place c) (mean_high s) (narrow s) (wide s)
    | StdDev => Build_span (mean_low s) (mean_high s) (place c) (wide s) end).

Lemma halves_cover c b x : Forall2 in_span b x -> Forall2 in_span (lower_half c b) x \/ Forall2 in_span (upper_half c b) x.
Proof.
  unfold lower_half, upper_half; intros H; generalize (axis c).
  induction H as [|s site b x S H IH]; intros [|k]; simpl; auto.
  - unfold in_span in S; destruct (along c);
      [destruct (Rle_dec (fst site) (value (place c))) | destruct (Rle_dec (snd site) (value (place c)))];
      [left | right | left | right]; constructor; auto; unfold in_span; simpl; lra.
  - destruct (IH k); auto.
Qed.

Definition log_root := I.ln bits (I.sqrt bits (two * I.pi bits)%I).
Definition Iheight (u : float) := (- I.ln bits #u - log_root)%I.

Definition Ion_cell (f : I.type -> I.type) (cell : option float) :=
  match cell with Some x => f (#x)%I | None => zero end.

(** These two take the parts that are the same for all rows first, so that those are computed once. *)
Definition Ilog_gaussian (t u : float) : I.type -> I.type :=
  let height := Iheight u in fun x => (height - (x - #t)² / (two * (#u)²))%I.

Definition Iflat (s : span) : I.type -> I.type :=
  let height := Iheight (narrow s) in fun x =>
  (height - (Ipositive_part (#(mean_low s) - x) + Ipositive_part (x - #(mean_high s)))² / (two * (#(wide s))²))%I.

Definition encloses_function (f : I.type -> I.type) (g : R -> R) := forall a x, encloses a x -> encloses (f a) (g x).

Lemma encloses_on_cell f g cell : encloses_function f g -> encloses (Ion_cell f cell) (on_cell g cell).
Proof. intros E; destruct cell; cbn [Ion_cell on_cell]; [apply E|]; enclose. Qed.

Lemma encloses_log_gaussian t u : encloses_function (Ilog_gaussian t u) (log_gaussian (value t) (value u)).
Proof. intros a x A; unfold Ilog_gaussian, log_gaussian, Iheight, height, log_root; enclose. Qed.

(** A *control* is a function of one column. Some mixture of a span's controls lies above each of its Gaussians. *)
Definition flat_controls (s : span) := [Iflat s].

Definition corner_controls (s : span) :=
  let width_rise := ((#(wide s) / #(narrow s) - #(narrow s) / #(wide s))² / eight)%I in
  let control t u :=
    let rise := ((#(mean_high s) - #(mean_low s))² / (eight * (#u)²) + width_rise)%I in
    let log := Ilog_gaussian t u in fun x => (log x + rise)%I in
  [control (mean_low s) (narrow s); control (mean_high s) (narrow s);
   control (mean_low s) (wide s); control (mean_high s) (wide s)].

Section Rows.
  (** Each row has a guess at its log-density. *)
  Variable rows : list (row * float).
  Variable gain : float.

  Definition mass (r : row * float) := value (weight (fst r)).
  Hypothesis weights : forall r, In r rows -> 0 <= mass r.

  Notation low := (low rows mass (value gain)).
  Definition cell (k : nat) (r : row * float) := nth k (cells (fst r)) None.

  Definition point_is_low (log : row * float -> I.type) : bool :=
    let logs := map (fun r => (weight (fst r), log r)) rows in
    let cap := choose_cap (map (fun p => (fst p, I.upper (snd p))) logs) gain in
    let spent := Isum (fun p => #(fst p) * Ipositive_part (snd p - #cap))%I logs in
    let capped := Isum (fun p => #(fst p) * Idecay (Ipositive_part (#cap - snd p)))%I logs in
    is_less spent (#gain)%I && is_less (I.exp bits #cap * capped)%I (Isum (fun r => #(weight (fst r)))%I rows).

  Lemma Isum_map {A B} (f : B -> I.type) (g : A -> B) l : Isum f (map g l) = Isum (fun a => f (g a)) l.
  Proof. induction l; cbn [Isum fold_right map]; [|f_equal]; auto. Qed.

  Lemma point_is_low_sound log l : (forall r, encloses (log r) (l r)) -> point_is_low log = true -> low l.
  Proof.
    intros E; unfold point_is_low; generalize (choose_cap (map (fun p => (fst p, I.upper (snd p)))
      (map (fun r => (weight (fst r), log r)) rows)) gain); intros cap.
    rewrite !Isum_map, andb_true_iff; cbn [fst snd]; intros [spent capped].
    apply low_cap with (value cap); left.
    - apply (is_less_sound _ _ _ _ spent); unfold total, mass; enclose.
    - apply Rle_lt_trans with (exp (value cap) * total rows mass (fun r => decay (positive_part (value cap - l r)))).
      + apply Rmult_le_compat_l; [left; apply exp_pos|]; apply total_le; auto; intros r _.
        apply decay_above; destruct (positive_part_cases (value cap - l r)); lra.
      + apply (is_less_sound _ _ _ _ capped); unfold total, mass; enclose.
  Qed.

  (** Tries every choice of one control for each of the columns from [k] on. *)
  Fixpoint all_are_low (controls : list (list (I.type -> I.type))) (k : nat) (log : row * float -> I.type) : bool :=
    match controls with
    | [] => point_is_low log
    | first :: rest => forallb (fun f => all_are_low rest (S k) (fun r => log r + Ion_cell f (cell k r))%I) first
    end.

  (** If all the controls of a span leave some log-ratios [l] low, then so does each of its Gaussians. *)
  Definition covers (controls : span -> list (I.type -> I.type)) : Prop :=
    forall s t u k l, 0 < value (narrow s) -> in_span s (t, u) ->
      (forall f g, In f (controls s) -> encloses_function f g -> low (fun r => l r + on_cell g (cell k r))) ->
      low (fun r => l r + on_cell (log_gaussian t u) (cell k r)).

  Lemma flat_covers : covers flat_controls.
  Proof.
    intros s t u k l P [T U] H; eapply low_below; auto.
    - apply (H (Iflat s) (flat (value (mean_low s)) (value (mean_high s)) (value (narrow s)) (value (wide s)))); [now left|].
      intros a x A; unfold Iflat, flat, Iheight, height, log_root; enclose.
    - intros r _; apply Rplus_le_compat_l; destruct (cell k r); [now apply below_flat | apply Rle_refl].
  Qed.

  Lemma corners_cover : covers corner_controls.
  Proof.
    intros s t u k l P [T U] H; cbn [fst snd] in *.
    set (rise := width_rise (value (narrow s)) (value (wide s))).
    assert (ends : forall v, v = narrow s \/ v = wide s ->
                   low (fun r => l r + on_cell (fun x => log_gaussian t (value v) x + rise) (cell k r))).
    { intros v V; set (whole_rise := mean_rise (value (mean_low s)) (value (mean_high s)) (value v) + rise).
      assert (corner : forall m, m = mean_low s \/ m = mean_high s ->
                       low (fun r => l r + on_cell (fun x => log_gaussian (value m) (value v) x + whole_rise) (cell k r))).
      { intros m M; apply (H (fun x => Ilog_gaussian m v x + ((#(mean_high s) - #(mean_low s))² / (eight * (#v)²)
                                      + (#(wide s) / #(narrow s) - #(narrow s) / #(wide s))² / eight))%I).
        - destruct V as [-> | ->], M as [-> | ->]; [|right|do 2 right|do 3 right]; now left.
        - intros a x A; unfold whole_rise, rise, mean_rise, width_rise; enclose; now apply encloses_log_gaussian. }
      destruct (along_mean _ _ (value v) _ ltac:(destruct V; subst; lra) T) as (w & W & _ & L).
      apply (low_between _ _ weights _ w _ _ _ W (corner _ (or_introl eq_refl)) (corner _ (or_intror eq_refl))).
      intros r _; destruct (cell k r) as [x|]; cbn [on_cell]; [specialize (L (value x)); unfold whole_rise|]; lra. }
    destruct (along_width _ _ t _ P U) as (w & W & _ & L).
    apply (low_between _ _ weights _ w _ _ _ W (ends _ (or_intror eq_refl)) (ends _ (or_introl eq_refl))).
    intros r _; destruct (cell k r) as [x|]; cbn [on_cell]; [specialize (L (value x)); unfold rise|]; lra.
  Qed.

  Definition has_widths (b : box) := forallb (fun s => is_positive (#(narrow s))%I) b.

  Lemma all_are_low_sound controls b x : covers controls -> Forall2 in_span b x -> has_widths b = true ->
    forall k log l, (forall r, encloses (log r) (l r)) -> all_are_low (map controls b) k log = true ->
    low (fun r => l r + log_product (fst r) k x).
  Proof.
    intros C H; induction H as [|s [t u] b x S _ IH]; cbn [all_are_low map log_product]; intros W k log l E A.
    - eapply low_below; eauto using point_is_low_sound; intros; lra.
    - apply andb_true_iff in W as [P W]; apply (is_positive_sound _ _ (encloses_value _)) in P.
      eapply low_below; auto; [apply (C s t u k (fun r => l r + log_product (fst r) (Datatypes.S k) x) P S) | intros; unfold cell; lra].
      intros f g I F; rewrite forallb_forall in A; eapply low_below; auto.
      + eapply (IH W _ _ (fun r => l r + on_cell g (cell k r))), (A f I).
        intros r; cbv beta; enclose; now apply encloses_on_cell.
      + intros; cbv beta; lra.
  Qed.

  (** The log-ratios, less the [excess] that is allowed, before any column enters. *)
  Variable excess : float.
  Definition start (r : row * float) := (- #(snd r) - #excess)%I.

  Definition middle_is_low (b : box) :=
    all_are_low (map (fun s => [Ilog_gaussian (fst (middle s)) (snd (middle s))]) b) 0 start.

  (** Halves a box until each part closes. It gives up at a middle that is too high, or at this [depth]. *)
  Fixpoint sweep (depth : nat) (b : box) : bool :=
    let controls := if is_large b then flat_controls else corner_controls in
    if all_are_low (map controls b) 0 start then has_widths b else
    match depth with
    | S less => let c := choose_cut b in
                if middle_is_low b then if sweep less (lower_half c b) then sweep less (upper_half c b) else false else false
    | O => false
    end.

  Theorem sweep_sound depth : forall b x, sweep depth b = true -> Forall2 in_span b x ->
    low (fun r => - value (snd r) - value excess + log_product (fst r) 0 x).
  Proof.
    assert (closed : forall b x, Forall2 in_span b x -> has_widths b = true ->
      all_are_low (map (if is_large b then flat_controls else corner_controls) b) 0 start = true ->
      low (fun r => - value (snd r) - value excess + log_product (fst r) 0 x)).
    { intros b x X W; apply all_are_low_sound; auto.
      - destruct (is_large b); [apply flat_covers | apply corners_cover].
      - intros; unfold start; enclose. }
    induction depth as [|depth IH]; intros b x S X; cbn [sweep] in S;
      destruct (all_are_low _ 0 start) eqn:A in S; eauto; try discriminate.
    destruct (middle_is_low b); [|discriminate].
    destruct (sweep depth (lower_half _ b)) eqn:L in S; [|discriminate].
    destruct (halves_cover (choose_cut b) b x X); eauto.
  Qed.
End Rows.
