(* Written by `python -m verify.coq.generate` from the shipped Python. Do not edit. *)
From Coq Require Import Reals List.
Import ListNotations.
Open Scope R_scope.

Inductive outcome := Accepted | TooLong | TooShort.

Inductive trial := Trial (step f0 slope0 f1 slope1 d_norm_squared : R).

(* A margin is at least zero exactly when its test holds. *)
Record rule := {
  decrease : trial -> R;
  progress : option (trial -> R);
  conditions : trial -> list R;
  needs_slope : bool
}.

Definition armijo (c1 : R) : rule := {|
  decrease := (fun '(Trial step f0 slope0 f1 slope1 d_norm_squared) =>
    ((f0 - f1) - (((- c1) * step) * slope0)));
  progress := None;
  conditions := (fun '(Trial step f0 slope0 f1 slope1 d_norm_squared) =>
    [((f0 - f1) - (((- c1) * step) * slope0))]);
  needs_slope := false
|}.

Definition goldstein (c1 : R) : rule := {|
  decrease := (fun '(Trial step f0 slope0 f1 slope1 d_norm_squared) =>
    ((f0 - f1) - (((- c1) * step) * slope0)));
  progress := Some (fun '(Trial step f0 slope0 f1 slope1 d_norm_squared) =>
    ((((- (1 - c1)) * step) * slope0) - (f0 - f1)));
  conditions := (fun '(Trial step f0 slope0 f1 slope1 d_norm_squared) =>
    [((f0 - f1) - (((- c1) * step) * slope0));
     ((((- (1 - c1)) * step) * slope0) - (f0 - f1))]);
  needs_slope := false
|}.

Definition wolfe (c1 c2 : R) : rule := {|
  decrease := (fun '(Trial step f0 slope0 f1 slope1 d_norm_squared) =>
    ((f0 - f1) - (((- c1) * step) * slope0)));
  progress := Some (fun '(Trial step f0 slope0 f1 slope1 d_norm_squared) =>
    (slope1 - (c2 * slope0)));
  conditions := (fun '(Trial step f0 slope0 f1 slope1 d_norm_squared) =>
    [((f0 - f1) - (((- c1) * step) * slope0));
     (slope1 - (c2 * slope0))]);
  needs_slope := true
|}.

Definition modified_armijo (c1 : R) : rule := {|
  decrease := (fun '(Trial step f0 slope0 f1 slope1 d_norm_squared) =>
    ((f0 - f1) - (c1 * (Rmin (((step * step) * d_norm_squared) / 2) ((- step) * slope0)))));
  progress := None;
  conditions := (fun '(Trial step f0 slope0 f1 slope1 d_norm_squared) =>
    [((f0 - f1) - (c1 * (Rmin (((step * step) * d_norm_squared) / 2) ((- step) * slope0))))]);
  needs_slope := false
|}.

Definition modified_goldstein (c1 : R) : rule := {|
  decrease := (fun '(Trial step f0 slope0 f1 slope1 d_norm_squared) =>
    ((f0 - f1) - (c1 * (Rmin (((step * step) * d_norm_squared) / 2) ((- step) * slope0)))));
  progress := Some (fun '(Trial step f0 slope0 f1 slope1 d_norm_squared) =>
    ((((- (1 - c1)) * step) * slope0) - (f0 - f1)));
  conditions := (fun '(Trial step f0 slope0 f1 slope1 d_norm_squared) =>
    [((f0 - f1) - (c1 * (Rmin (((step * step) * d_norm_squared) / 2) ((- step) * slope0))));
     ((((- (1 - c1)) * step) * slope0) - (f0 - f1))]);
  needs_slope := false
|}.

Definition modified_wolfe (c1 c2 : R) : rule := {|
  decrease := (fun '(Trial step f0 slope0 f1 slope1 d_norm_squared) =>
    ((f0 - f1) - (c1 * (Rmin (((step * step) * d_norm_squared) / 2) ((- step) * slope0)))));
  progress := Some (fun '(Trial step f0 slope0 f1 slope1 d_norm_squared) =>
    (slope1 - (c2 * slope0)));
  conditions := (fun '(Trial step f0 slope0 f1 slope1 d_norm_squared) =>
    [((f0 - f1) - (c1 * (Rmin (((step * step) * d_norm_squared) / 2) ((- step) * slope0))));
     (slope1 - (c2 * slope0))]);
  needs_slope := true
|}.

Definition weight (step d_norm slope0 : R) : R :=
  (Rmin ((step * d_norm) / 2) ((- slope0) / d_norm)).

Definition weighted_length (step d_norm_squared slope0 : R) : R :=
  (Rmin (((step * step) * d_norm_squared) / 2) ((- step) * slope0)).

Definition lipschitz_step (slope0 d_norm_squared lipschitz : R) : R :=
  (((- slope0) / d_norm_squared) / lipschitz).

Definition armijo_step_bound (sigma beta lipschitz : R) : R :=
  ((beta * (1 - sigma)) / lipschitz).

Definition goldstein_step_bound (sigma lipschitz : R) : R :=
  (sigma / lipschitz).

Definition wolfe_step_bound (gamma lipschitz : R) : R :=
  ((1 - gamma) / lipschitz).

Definition sharper_step_bound (printed : R) : R :=
  (2 * printed).

Definition decrease_constant (sigma step_bound : R) : R :=
  ((sigma * step_bound) * (Rmin (step_bound / 2) 1)).

Definition armijo_decrease_constant (sigma step_bound upper : R) : R :=
  (Rmin ((sigma * step_bound) * (Rmin (step_bound / 2) 1)) ((sigma * (1 / upper)) * (Rmin ((1 / upper) / 2) 1))).

Definition rho_squared (eta c m big_m : R) : R :=
  ((((((2 * eta) * c) * c) * m) * m) / big_m).

Definition sharper_rho_squared (eta c m : R) : R :=
  ((((2 * eta) * c) * c) * m).

Definition theta_squared (rho2 : R) : R :=
  (1 - rho2).

Definition omega_squared (initial_gap m : R) : R :=
  ((2 * initial_gap) / m).
