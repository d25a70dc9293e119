// cpgd: Gaussian mixtures by the Beurling-LASSO, with certificates of global optimality.
// Written by `make header` from crates/capi. SPDX-License-Identifier: MIT OR Apache-2.0
//
// Points. With d axes, a point is 2d doubles: the means t, then the standard deviations u. Several
// points are stored one after another. Indices and labels count from 0.
//
// Errors. A function that can fail returns a cpgd_code. Its last argument is a cpgd_error to fill in
// on failure, or NULL. Stopping at a limit is no failure: it is a cpgd_status, with the best result
// so far.
//
// Outputs come last, and are written only on success. The one exception is an array that a function
// of the core fills as it goes: it is unspecified after a failure that shows only during the work
// (an overflow, or a callback that fails or gives a number that is not finite).
//
// Pointers must not be NULL unless a comment allows it or the array is empty. An array that is
// written must not overlap another argument.
//
// Structs that start with `size` can grow at their end. Set `size` to sizeof the struct, for results
// too. Nothing is read or written past it, and settings past it take their defaults. The other
// structs will never change. A NULL pointer to settings, or to a control, means the defaults. Zeros do
// not: start each from its X_init function.
//
// The core never allocates. X_init builds a handle inside the caller's `memory`, which is counted in
// doubles and need not be cleared. The handle is valid while that memory, and whatever its comment
// says it borrows, stay where they are and unchanged. There is nothing to release. A `workspace` is
// needed only during the call. Lengths may change between versions: ask the X_len functions.
//
// The functions under CPGD_STD allocate; release their results with X_free. Define CPGD_CORE_ONLY
// to hide them when linking libcpgd_core.a, which lacks them.
//
// Threads. There is no global state. Any number of threads may use a handle through const pointers,
// each with its own workspace. A call that takes a non-const handle must be alone with it. The
// library's threads start and end inside one call, so fork is safe between calls.
//
// Callbacks must return: no longjmp and no exception. A panic, which is a bug in the library, is
// returned as CPGD_ERROR_PANIC; in libcpgd_core.a, which cannot unwind, it calls abort().

#ifndef CPGD_H
#define CPGD_H

#include <stddef.h>
#include <stdint.h>

#if !defined(CPGD_CORE_ONLY) && !defined(CPGD_STD)
#define CPGD_STD
#endif

// The version of this header, as major * 1000000 + minor * 1000 + patch.
#define CPGD_VERSION_NUMBER 1000

// In a signed or floating-point field of some settings: the default.
#define CPGD_DEFAULT -1

// The Cesaro average of a descent's iterates, of which the paper's global rate speaks.
typedef struct cpgd_cesaro_average cpgd_cesaro_average;

// One of the paper's algorithms, with a fixed number of particles. It stops at a stationary point,
// which need not be optimal.
typedef struct cpgd_descent cpgd_descent;

#if defined(CPGD_STD)
// A fitted mixture, and how it came about.
typedef struct cpgd_fit cpgd_fit;
#endif

#if defined(CPGD_STD)
// A mixture of k Gaussians with diagonal covariances, in d named columns. One that was fitted with
// `decorrelate` may be diagonal along learned axes. All that it takes and gives is still in the columns.
typedef struct cpgd_mixture cpgd_mixture;
#endif

// The observation y: a sample, a compressed sample, an exact mixture, or a caller's callbacks.
typedef struct cpgd_observation cpgd_observation;

// Minimise J(mu) = |Psi mu - y|^2 / 2 + kappa |mu| over the measures mu >= 0 on a domain. A measure
// is optimal exactly when the first variation J' is >= 0 on the domain and 0 at its atoms.
typedef struct cpgd_problem cpgd_problem;

#if defined(CPGD_STD)
// What is proved of a model, against all Gaussian mixtures with diagonal covariances above a floor.
typedef struct cpgd_proof cpgd_proof;
#endif

#if defined(CPGD_STD)
// A measure, with the tau, kappa and domain of its problem.
typedef struct cpgd_solution cpgd_solution;
#endif

// The default solver: birth, damped Newton, prune and merge. It needs no initial particles and no
// step size.
typedef struct cpgd_solver cpgd_solver;

// Why work stopped: one of CPGD_STATUS_*. Each comes with the best result so far. A later version
// may add statuses.
typedef int32_t cpgd_status;

// CPGD_OK, or one of CPGD_ERROR_*. A later version may add codes.
typedef int32_t cpgd_code;

// The work that a progress report counts: one of CPGD_STAGE_*. A later version may add stages.
typedef int32_t cpgd_stage;

// Called between units of work, always on the calling thread. `total` is 0 where it is unknown,
// and for CPGD_STAGE_CERTIFY it is a rough forecast.
// Return 0 to go on, or anything else to stop with CPGD_STATUS_INTERRUPTED.
typedef int32_t (*cpgd_progress_fn)(void *user, cpgd_stage stage, uint64_t done, uint64_t total);

// The threads, the time limit and the progress callback of one call. Start from cpgd_control_init, and
// not from zeros, which would be a limit of 0 seconds.
typedef struct cpgd_control {
  // sizeof this struct.
  size_t size;
  // The default is NULL, for none.
  cpgd_progress_fn on_progress;
  // Passed to `on_progress`.
  void *user;
  // The most threads. Results do not depend on it. The default is 1, and libcpgd_core.a uses 1.
  int64_t threads;
  // Seconds from the start of the call. The default is no limit. libcpgd_core.a has no clock and
  // refuses one: stop it from `on_progress`.
  double time_limit;
  // With 0, as in a struct that was zeroed, a `time_limit` of 0 is CPGD_ERROR_INVALID_VALUE. The
  // default is 1: such a call stops at once.
  int32_t allow_zero_time;
} cpgd_control;

// Why a call failed. The comment on each code says which numbers it sets; the others are 0.
typedef struct cpgd_error {
  // What the call returned.
  cpgd_code code;
  // A position, a row or an atom.
  size_t index;
  // A column, a coordinate or an axis.
  size_t coordinate;
  // The number at fault.
  double value;
  // The cause in words: UTF-8, ended by NUL.
  char message[512];
} cpgd_error;

// A box of points.
typedef struct cpgd_domain {
  // The number of axes d.
  size_t dimension;
  // The point (t_min, u_min).
  const double *lower;
  // The point (t_max, u_max).
  const double *upper;
} cpgd_domain;

// Data, one row per observation. Cell (i, k) is `data[i * row_stride + k * column_stride]`.
//
// The strides are (columns, 1) for row-major and (1, rows) for column-major. Results do not depend
// on the layout, to the last bit.
typedef struct cpgd_matrix {
  // Cell (0, 0).
  const double *data;
  // The number of observations n.
  size_t rows;
  // The number of axes d.
  size_t columns;
  // The doubles from one row to the next.
  size_t row_stride;
  // The doubles from one column to the next.
  size_t column_stride;
} cpgd_matrix;

// A discrete measure, which may have no atoms.
typedef struct cpgd_measure {
  // The number of axes d.
  size_t dimension;
  // The number of atoms p.
  size_t len;
  // p weights of the BLASSO, not negative. They are not probabilities: see
  // cpgd_kernel_normalisation.
  const double *omega;
  // p points.
  const double *points;
} cpgd_measure;

// How many derivatives a jet holds: one of CPGD_ORDER_*.
//
// A jet is the value, then the 2d first derivatives, then the 2d by 2d second ones, row by row. With
// v^2 = u^2 + tau^2/2 on each axis, they are taken in the coordinates (t/v, ln v), where the divisor
// v is held fixed at the point. So every entry has the units of the value.
typedef int32_t cpgd_order;

// An enclosure: the true value lies between the ends, which may be infinite.
typedef struct cpgd_interval {
  // The lower end.
  double lower;
  // The upper end.
  double upper;
} cpgd_interval;

// Writes the jet of the data term, the inner product of y with the feature of the point x, and
// returns 0; anything else fails the call with CPGD_ERROR_OBSERVATION.
//
// `errors` holds 3 infinities on entry. Left so, the solvers work and the certificates refuse. To be
// certified, write proved bounds up to `order`, as cpgd_observation_data_term does.
typedef int32_t (*cpgd_data_term_fn)(void *user,
                                     const double *x,
                                     cpgd_order order,
                                     double *jet,
                                     double *errors);

// Writes a proved enclosure of |y|^2 and returns 0; anything else is a failure.
typedef int32_t (*cpgd_norm_squared_fn)(void *user, struct cpgd_interval *enclosure);

// Writes d coordinates near which y has mass, chosen by `fraction` in [0, 1), and returns 0; anything
// else declines.
typedef int32_t (*cpgd_suggest_mean_fn)(void *user, double fraction, double *mean);

// A caller's observation. Each callback must be a pure function of its arguments, and certificates
// trust the bounds that they state. Every default is 0 or NULL.
typedef struct cpgd_callbacks {
  // sizeof this struct.
  size_t size;
  // Passed to each callback.
  void *user;
  // Required.
  cpgd_data_term_fn data_term;
  // If NULL, whatever needs the norm of y (J with its constant term, and the certificates) gives
  // CPGD_ERROR_NO_ERROR_BOUNDS.
  cpgd_norm_squared_fn norm_squared;
  // Where the default solver starts its searches. If NULL, anywhere in the domain.
  cpgd_suggest_mean_fn suggest_mean;
  // With 0, the callbacks run only on the calling thread, whatever the control says, in an order
  // that depends only on the arguments and on what they return. So they may be collective
  // operations. With 1, they may run on several threads at once.
  int32_t thread_safe;
} cpgd_callbacks;

// Which gradient or Hessian is meant: one of CPGD_METRIC_*. Both are in the coordinates (t, u).
typedef int32_t cpgd_metric;

// Limits on the step sizes of Riemannian descent, rounded down.
//
// Take omega <- omega exp(-alpha J') for every particle and x <- exp_x(-beta grad J') for any of them,
// all from the same measure. Within the limits, and in exact arithmetic, J falls by at least half the
// sum of omega (alpha J'^2 + beta |grad J'|^2), the second term over the particles that move.
typedef struct cpgd_step_limits {
  // sizeof this struct.
  size_t size;
  // The limit on alpha.
  double alpha;
  // The limit on beta. cpgd_problem_domain_step_limit gives the one that keeps particles inside.
  double beta;
  // An upper bound on the norm of grad J' anywhere.
  double gradient_bound;
} cpgd_step_limits;

// Proved enclosures of the quantities of one measure.
typedef struct cpgd_enclosures {
  // sizeof this struct.
  size_t size;
  // J(mu).
  struct cpgd_interval objective;
  // The norm of y.
  struct cpgd_interval observation_norm;
  // The norm of the residual r = Psi mu - y.
  struct cpgd_interval residual_norm;
  // The sum of omega.
  struct cpgd_interval mass;
  // The sum of omega J' over the atoms, which is 0 at an optimum.
  struct cpgd_interval slackness;
} cpgd_enclosures;

// Floating-point estimates of the quantities in the paper's non-degeneracy assumption. A field that
// does not apply is NaN.
typedef struct cpgd_diagnostics {
  // sizeof this struct.
  size_t size;
  // The least curvature over the atoms. It should be positive.
  double least_curvature;
  // The least eigenvalue of the Gram matrix of the atoms' features and their derivatives. It should
  // be positive.
  double least_gram_eigenvalue;
  // The least semi-distance between two atoms.
  double separation;
  // The separation that the paper's theorem asks for. It needs two atoms and tau <= u_min.
  double required_separation;
  // The number of atoms on the boundary of the domain. The assumption allows none.
  size_t atoms_on_boundary;
} cpgd_diagnostics;

// How cpgd_problem_duality_gap chooses its dual point: one of CPGD_DUAL_POINT_*.
typedef int32_t cpgd_dual_point;

// lower_bound <= the optimum <= J(mu) <= upper_bound.
typedef struct cpgd_bounds {
  // sizeof this struct.
  size_t size;
  // No measure on the domain has a smaller objective.
  double lower_bound;
  // This measure's objective is no larger.
  double upper_bound;
  // Their difference, rounded up.
  double gap;
  // gap / upper_bound, rounded up.
  double relative_gap;
} cpgd_bounds;

// The aim and the budget of a certificate.
typedef struct cpgd_certify_settings {
  // sizeof this struct.
  size_t size;
  // The relative gap to prove, in [0, 1]. The default is 1e-6.
  double gap;
  // The most boxes to bound. The default is 1e8; 0 gives the paper's fallback.
  int64_t max_boxes;
  // The most boxes held at once, which sets the workspace. The default is 2^18; a few hundred can
  // finish a search.
  int64_t open_boxes;
} cpgd_certify_settings;

// What is proved about a measure, rounding included. It speaks of the BLASSO objective on the domain,
// not of the likelihood or the true number of components. Every bound is true whatever the status.
typedef struct cpgd_certificate {
  // sizeof this struct.
  size_t size;
  // No measure on the domain has a smaller objective.
  double lower_bound;
  // This measure's objective is no larger.
  double upper_bound;
  // Their difference, rounded up.
  double gap;
  // gap / upper_bound, rounded up.
  double relative_gap;
  // Encloses the infimum of J' over the domain.
  struct cpgd_interval least_first_variation;
  // The number of boxes bounded.
  uint64_t boxes;
  // CPGD_STATUS_CERTIFIED if the gap asked for is proved, and else why not.
  cpgd_status status;
} cpgd_certificate;

// Whether the BLASSO is proved to have one optimum on the domain, with an atom near each atom of a
// measure and no other. Rounding is included. Unless the status is CPGD_STATUS_PROVED nothing is
// claimed, and the bounds are NaN.
typedef struct cpgd_uniqueness {
  // sizeof this struct.
  size_t size;
  // The number of atoms of the measure, and so, if proved, of the optimum.
  size_t atoms;
  // Each omega, t and u of the optimum is within this of the measure's.
  double radius;
  // How many of the optimum's atoms lie on the boundary of the domain, or 0 if it is not proved.
  size_t atoms_on_boundary;
  // A lower bound on the least curvature at the optimum. For an atom on the boundary, it is taken
  // along the face on which that lies. NaN if there are no atoms but at corners.
  double least_curvature;
  // A lower bound on the least eigenvalue of the Gram matrix of the optimum's features and their
  // derivatives. NaN if there are no atoms.
  double least_gram_eigenvalue;
  // The number of boxes bounded.
  uint64_t boxes;
  // CPGD_STATUS_PROVED, or what failed: CPGD_STATUS_NOT_ISOLATED, CPGD_STATUS_FLAT_MINIMUM,
  // CPGD_STATUS_NOT_OPTIMAL, or a limit.
  cpgd_status status;
} cpgd_uniqueness;

// The options of the default solver.
typedef struct cpgd_solver_settings {
  // sizeof this struct.
  size_t size;
  // The room for particles, which sets the memory. The default is 256.
  int64_t max_particles;
  // It has converged when its searches find no J' below -kappa times this. The default is 1e-7.
  double tolerance;
  // The most steps in one run. The default is 100000.
  int64_t max_iterations;
  // The seed of the searches' starting points. The default is 0.
  uint64_t seed;
} cpgd_solver_settings;

// Where a solver stands.
typedef struct cpgd_solver_info {
  // sizeof this struct.
  size_t size;
  // The present measure. Its arrays are valid until the solver next changes.
  struct cpgd_measure measure;
  // J(mu) - J(0).
  double relative_objective;
  // The number of steps taken.
  size_t iterations;
} cpgd_solver_info;

// The options of a descent.
typedef struct cpgd_descent_settings {
  // sizeof this struct.
  size_t size;
  // The step size of the weights: a cap for the guarded algorithms, and a factor for AdaGrad. Give
  // both step sizes or neither. The default is the step limits at each step, or 1 for AdaGrad.
  double alpha;
  // The step size of the positions, likewise.
  double beta;
  // The box outside which the guarded algorithms freeze a particle. It is copied. The default, NULL,
  // leaves 5% of the domain on each side.
  const struct cpgd_domain *inner_domain;
  // AdaGrad's term for numerical stability. The default is 1e-8.
  double epsilon;
  // It has converged once the root mean square of J' and its gradient is below kappa times this. The
  // default is 1e-6; 0 never stops.
  double tolerance;
  // The most steps in one run. The default is 5000.
  int64_t max_iterations;
} cpgd_descent_settings;

// One of the paper's algorithms: one of CPGD_ALGORITHM_*.
typedef int32_t cpgd_algorithm;

// Where a descent stands.
typedef struct cpgd_descent_info {
  // sizeof this struct.
  size_t size;
  // The present iterate. Its arrays are valid until the descent next changes.
  struct cpgd_measure measure;
  // The number of steps taken.
  size_t iterations;
  // The last step size of the weights.
  double alpha;
  // The last step size of the positions.
  double beta;
  // The least fall of J in the last step, up to its rounding. It is 0 for the algorithms that are
  // not guarded.
  double guaranteed_decrease;
} cpgd_descent_info;

// How finely cpgd_likelihood_bound samples a cell. The bound is true whatever they are.
typedef struct cpgd_likelihood_bound_settings {
  // sizeof this struct.
  size_t size;
  // The nats that sampling is meant to add to the bound in each column. It is an aim and no limit. The
  // default is 0.1. A sixteenth of the loss takes twice the controls.
  double loss;
  // The most controls, or places at which a cell is sampled, on each axis. The default is 256. The
  // workspace grows with this, and time with as much as its power d. Where it binds, the bound is
  // looser than `loss` asks. Fewer are used where a cell would take more than 4e9 multiplications.
  int64_t max_controls;
  // With 1, a NaN in the data is missing, and is left out of its row's density. The default is 0.
  int32_t missing;
} cpgd_likelihood_bound_settings;

#if defined(CPGD_STD)
// The options of cpgd_solve.
typedef struct cpgd_solve_settings {
  // sizeof this struct.
  size_t size;
  // The least standard deviation. The default is tau, or `u_max` if that is less.
  double u_min;
  // The greatest standard deviation. The default is half of each column's range, or `u_min`.
  double u_max;
  // One of the paper's algorithms, from particles at random rows. The default is the default solver.
  cpgd_algorithm algorithm;
  // The particles of one of the paper's algorithms (20), or the default solver's room (256).
  int64_t particles;
  // See cpgd_descent_settings.
  double alpha;
  // See cpgd_descent_settings.
  double beta;
  // The most steps. The default is that of the solver or the descent.
  int64_t max_iterations;
  // Also gives a certificate; the default solver then goes on until the gap is proved. The default
  // is NULL, for none.
  const struct cpgd_certify_settings *certify;
  // The seed of the starting points. The default is 0.
  uint64_t seed;
  // 1 also proves that the optimum is unique; the solution is then that optimum, to within rounding.
  // It implies a certificate, with the defaults if `certify` is NULL. The default is 0.
  int32_t unique;
  // Points at the least mean, in every column. The default is NULL, for each column's least value.
  const double *t_min;
  // Points at the greatest mean. The default is NULL, for each column's greatest value.
  const double *t_max;
} cpgd_solve_settings;
#endif

#if defined(CPGD_STD)
// The contents of a solution. The pointers are valid while it lives.
typedef struct cpgd_solution_info {
  // sizeof this struct.
  size_t size;
  // The smoothing.
  double tau;
  // The penalty.
  double kappa;
  // The domain.
  struct cpgd_domain domain;
  // The measure.
  struct cpgd_measure measure;
  // J, with its constant term; or NaN if that was not computed.
  double objective;
  // NULL if none was asked for. Read from a file, it is only what the file says: cpgd_certify proves
  // it again.
  const struct cpgd_certificate *certificate;
  // Why the solver stopped.
  cpgd_status status;
  // NULL if no proof of uniqueness was asked for. Read from a file, it is only what the file says:
  // cpgd_certify_unique proves it again.
  const struct cpgd_uniqueness *uniqueness;
} cpgd_solution_info;
#endif

#if defined(CPGD_STD)
// The contents of a mixture. The pointers are valid while it lives.
typedef struct cpgd_mixture_info {
  // sizeof this struct.
  size_t size;
  // The number of columns d.
  size_t dimension;
  // The number of components k.
  size_t components;
  // The number of free parameters, k (2d + 1) - 1, and d (d - 1) more for learned axes.
  size_t parameters;
  // The probability of each component.
  const double *weights;
  // The d means of each component in turn.
  const double *means;
  // The d standard deviations of each component in turn.
  const double *std_devs;
  // The d names of the columns, in UTF-8.
  const char *const *columns;
  // NULL, or the learned axes: a d by d matrix A, row by row, such that every component is diagonal in
  // A x. Then `means` and `std_devs` are only marginals, and cpgd_mixture_covariances has the rest.
  const double *axes;
  // The group of each component. A fit joins components that overlap into groups, which are clusters
  // of any shape. In any other mixture, each component is its own.
  const size_t *groups;
  // The number of groups.
  size_t group_count;
} cpgd_mixture_info;
#endif

#if defined(CPGD_STD)
// The options of cpgd_mixture_predict_with and cpgd_mixture_score.
typedef struct cpgd_predict_settings {
  // sizeof this struct.
  size_t size;
  // With 1, the labels and the probabilities are those of the groups, so each row has `group_count`
  // probabilities. The default is 0.
  int32_t groups;
  // With 1, a NaN in the data is a missing cell, and is left out of its row's density. A mixture with
  // learned axes refuses such a cell. The default is 0.
  int32_t missing;
} cpgd_predict_settings;
#endif

#if defined(CPGD_STD)
// The cost of moving one component onto another: one of CPGD_GROUND_DISTANCE_*.
typedef int32_t cpgd_ground_distance;
#endif

#if defined(CPGD_STD)
// The aim and the budget of a proof that a mixture is globally best.
typedef struct cpgd_prove_settings {
  // sizeof this struct.
  size_t size;
  // Proves that no mixture has a BIC more than this below the model's. The default is 0.1.
  double bic_gap;
  // The floor of the standard deviations that the proof covers, in the data's units. Without a floor
  // the likelihood has no maximum. The default is NULL, for half the model's narrowest in each column,
  // and never below the default floor of a fit.
  const double *min_std_devs;
  // The number of floors: 1 for all the columns, or d. It is 0 with NULL.
  size_t min_std_devs_len;
  // With 1, proves the global maximum of the likelihood for the model's own number of components
  // alone, to within half the gap in BIC. The default is 0.
  int32_t same_count;
  // Stops with CPGD_STATUS_BOX_LIMIT after about this many nodes of the search. The default is 1e7.
  int64_t max_nodes;
  // Stops with CPGD_STATUS_MEMORY_LIMIT once more nodes than this are open. The default is 2^18.
  int64_t open_nodes;
  // With 1, the weights are sampling weights, as in cpgd_fit_settings. The default is 0. The proof of a
  // fit follows the fit's own setting.
  int32_t sampling_weights;
  // With 1, a NaN in the data is a missing cell. The default is 0. The proof of a fit follows the fit's
  // own setting.
  int32_t missing;
  // The total weight of the rows that the model was fitted to. cpgd_prove warns of a table that has
  // another. The default is not to compare them.
  double fitted_weight;
  // With 1, the proof keeps its evidence for a checker, or warns that it is too large. The default is 0.
  int32_t evidence;
} cpgd_prove_settings;
#endif

#if defined(CPGD_STD)
// The contents of a proof. Every bound holds whatever the status, rounding included, for the data as
// doubles. None speaks of the process that made the data. The pointers are valid while the proof lives,
// and are not to be released.
typedef struct cpgd_proof_info {
  // sizeof this struct.
  size_t size;
  // CPGD_STATUS_CERTIFIED if the gap asked for is proved, CPGD_STATUS_REFUTED if a mixture is proved to
  // beat the model by more than that, and else the limit that was reached.
  cpgd_status status;
  // 1 if the model was judged only against mixtures of its own number of components, and else 0.
  int32_t same_count;
  // The model's number of components.
  size_t components;
  // The model's log-likelihood, to within rounding.
  double log_likelihood;
  // The model's BIC, to within rounding.
  double bic;
  // The n of the BIC.
  double total_weight;
  // The floor of each column.
  const double *min_std_devs;
  // The number of columns d.
  size_t min_std_devs_len;
  // No mixture of any number of components has a BIC below this.
  double bic_lower_bound;
  // No mixture that the model was judged against has a BIC more than this below the model's.
  double bic_gap;
  // The numbers of components that may match or beat the model's BIC, ascending. All others are ruled
  // out, except that 10000 stands for any larger number too.
  const size_t *possible_components;
  // The number of those.
  size_t possible_components_len;
  // Upper bounds on the log-likelihood for 1, 2 and more components. The last holds for any number.
  const double *log_likelihood_bounds;
  // The number of those, at least 1.
  size_t log_likelihood_bounds_len;
  // The best log-likelihood that was found for 1, 2 and more components, or NaN where none was. These
  // are no part of the proof.
  const double *best_log_likelihoods;
  // The number of those: one for each of the bounds but the last.
  size_t best_log_likelihoods_len;
  // The effort of the search: the nodes of its trees, and one for every 256 boxes that it checked.
  uint64_t nodes;
  // If the model is refuted, the best mixture that was found, and else NULL.
  const struct cpgd_mixture *better;
  // 1 if the model has learned axes, and else 0. The proof is then against the mixtures that are
  // diagonal along those same axes, for the rows as mapped onto them and rounded. So are the floors.
  int32_t learned_axes;
  // A mixture that beats the model by more than 2 but is too narrow for the floors, or NULL if none was
  // found.
  const struct cpgd_mixture *below_floor;
  // Its log-likelihood, to within rounding, or NaN.
  double below_floor_log_likelihood;
  // What a user should know, in UTF-8. A fit keeps these among its own warnings.
  const char *const *warnings;
  // A stable code for each of the warnings.
  const char *const *warning_codes;
  // The number of each.
  size_t warnings_len;
} cpgd_proof_info;
#endif

#if defined(CPGD_STD)
// How a fit chooses among the BLASSO solutions of its path: one of CPGD_SELECTION_*.
typedef int32_t cpgd_selection;
#endif

#if defined(CPGD_STD)
// The options of a fit. The defaults need no tuning.
typedef struct cpgd_fit_settings {
  // sizeof this struct.
  size_t size;
  // The most components, up to 10000. The default is 100.
  int64_t max_components;
  // The seed of the searches and the subsamples. The default is 0.
  uint64_t seed;
  // Fixes tau, for the scaled columns. The default is to choose it.
  double tau;
  // Fixes kappa, for the scaled columns. The default is to choose it.
  double kappa;
  // How to choose them. The default is by BIC.
  cpgd_selection selection;
  // With 0, the result is the paper's estimator, with no refinement by likelihood. The default is 1.
  int32_t refine;
  // With 0, the BLASSO sees the columns centred but in their own units. The default is 1.
  int32_t scale_columns;
  // Solves the chosen BLASSO problem on all rows, and certifies that solution. For the refined
  // mixture, there is `prove`. The default is NULL, for no certificate.
  const struct cpgd_certify_settings *certify;
  // A UTF-8 name for each column. The default is NULL, for x1, x2 and so on.
  const char *const *columns;
  // Proves the fitted mixture globally best, as cpgd_prove does. If the proof's search finds a better
  // one, the fit adopts it, unless its guards against spikes or its cap reject it. A warning says
  // either. The default is NULL, for no proof.
  const struct cpgd_prove_settings *prove;
  // The least standard deviation of a component, in the data's units. It is also the floor of a proof
  // that is given none of its own. The default is NULL, for half the step between a column's values.
  const double *min_std_devs;
  // The number of floors: 1 for all the columns, or d. It is 0 with NULL.
  size_t min_std_devs_len;
  // Exactly this many components. It overrides `max_components`, and a proof is then for this count
  // alone. The default is to choose by BIC.
  int64_t components;
  // Fits each number of components from this to `last_count`, for cpgd_fit_info.counts. It overrides
  // `max_components`. The mixture is the best of them, unless `components` chooses. The default is no
  // range.
  int64_t first_count;
  // The end of that range, which is included. Give both ends or neither.
  int64_t last_count;
  // Starts from this model, in place of the BLASSO's path. The search may still change its number of
  // components, unless that is given too. The default is NULL.
  const struct cpgd_mixture *start;
  // With 1, also learns one linear map, shared by all the components, along whose axes they are
  // diagonal. It is kept only if it lowers the BIC, and takes up to 128 columns. The default is 0.
  int32_t decorrelate;
  // With 1, the weights say how much of a population each row stands for, and count no copies. They are
  // scaled to sum to their effective size, (sum of w)^2 / (sum of w^2). The default is 0.
  int32_t sampling_weights;
  // With 1, the data's two columns are the low and the high end of an interval in which one variable
  // lies. Equal ends are an exact value, and with `missing` a NaN end is open. The mixture has one
  // column, so `columns` has one name. The default is 0.
  int32_t intervals;
  // With 1, a NaN in the data is a missing cell, and the fit uses what is known of each row. The
  // default is 0.
  int32_t missing;
} cpgd_fit_settings;
#endif

#if defined(CPGD_STD)
// The contents of a fit. The pointers are valid while it lives, and are not to be released.
typedef struct cpgd_fit_info {
  // sizeof this struct.
  size_t size;
  // The mixture, in the data's units, with its components in the order of their means.
  const struct cpgd_mixture *mixture;
  // The number of rows of positive weight.
  size_t rows;
  // The n of the BIC.
  double total_weight;
  // The log-likelihood of all the rows.
  double log_likelihood;
  // See cpgd_mixture_bic.
  double bic;
  // See cpgd_mixture_aic.
  double aic;
  // What a user should know, in UTF-8.
  const char *const *warnings;
  // The number of warnings.
  size_t warnings_len;
  // The number of BLASSO problems that were tried. See cpgd_fit_path_step.
  size_t path_len;
  // The chosen BLASSO solution, for the columns (x - centre) / scale. It and the next three are NULL
  // if the fit did not use the BLASSO, or stopped before it had one.
  const struct cpgd_solution *blasso;
  // The column of the data for each axis of `blasso`. Constant ones are left out.
  const size_t *blasso_columns;
  // The centre of each of those.
  const double *blasso_centres;
  // The scale of each of those.
  const double *blasso_scales;
  // CPGD_STATUS_CONVERGED, or the limit that stopped the fit.
  cpgd_status status;
  // What is proved of the mixture, or NULL if no proof was asked for. Read from a file, it is only what
  // the file says: cpgd_prove proves it again.
  const struct cpgd_proof *proof;
  // A stable code for each of the warnings, such as "correlated".
  const char *const *warning_codes;
  // The number of those: `warnings_len`, or 0 for a model file that has none.
  size_t warning_codes_len;
  // The numbers of components that were scored, ascending: those from `first_count` to `last_count`,
  // and the mixture's own.
  const size_t *counts;
  // The best log-likelihood that was found for each of those.
  const double *count_log_likelihoods;
  // The BIC of each of those.
  const double *count_bics;
  // The length of those three, which is 0 for a model file that has none.
  size_t counts_len;
} cpgd_fit_info;
#endif

#if defined(CPGD_STD)
// One BLASSO problem of a fit's path.
typedef struct cpgd_path_step {
  // sizeof this struct.
  size_t size;
  // The smoothing, for the scaled columns.
  double tau;
  // The penalty.
  double kappa;
  // The number of atoms of its solution.
  size_t atoms;
  // The number of components that they came to.
  size_t components;
  // The BIC of that mixture. For a large table it is estimated from a subsample.
  double bic;
  // The mean log-density of the held-out rows, or NaN if none were held out.
  double held_out;
} cpgd_path_step;
#endif

#if defined(CPGD_STD)
// Points `block` at the rows of block number `index`, and returns 0; anything else fails the call with
// CPGD_ERROR_SOURCE. A pass asks for the blocks 0, 1, 2 and so on, and ends at the first with no rows.
//
// On entry `block` has no rows and the strides of row-major data, and `*weights` is NULL, which weighs
// each row 1. Both arrays must stay as they are until the next call.
typedef int32_t (*cpgd_block_fn)(void *user, size_t index, struct cpgd_matrix *block, const double **weights);
#endif

#if defined(CPGD_STD)
// Replaces each of `len` values by its sum over all the ranks, with the same bits on each, and returns 0:
// MPI_Allreduce in place. The values may be infinite or NaN. Any other result fails the call with
// CPGD_ERROR_SOURCE, and the other ranks cannot then be told.
typedef int32_t (*cpgd_sum_fn)(void *user, double *values, size_t len);
#endif

#if defined(CPGD_STD)
// Rows that can be passed over again and again. Each pass must give the same rows in the same order,
// in blocks of any size. The callbacks run on the calling thread. Every default is 0 or NULL.
typedef struct cpgd_source {
  // sizeof this struct.
  size_t size;
  // Passed to each callback.
  void *user;
  // The number of columns of every block.
  size_t columns;
  // Required, even of a rank that has no rows.
  cpgd_block_fn block;
  // NULL for a process that is alone.
  cpgd_sum_fn sum;
  // The place of this process among the ranks, from 0. The table is the rows of rank 0, then those of
  // rank 1, and so on.
  size_t rank;
} cpgd_source;
#endif

// Success.
#define CPGD_OK 0

// A pointer is NULL or misaligned, or is no live handle of the right type.
#define CPGD_ERROR_POINTER 1

// An array that is written overlaps another argument.
#define CPGD_ERROR_OVERLAP 2

// An integer is none of the constants of its type.
#define CPGD_ERROR_ENUM 3

// The `size` of a struct is not set, or is larger than this version of the library knows.
#define CPGD_ERROR_STRUCT_SIZE 4

// A number is outside its range. Sets `value`, and `index` for an array.
#define CPGD_ERROR_INVALID_VALUE 5

// A cell of the data is infinite, beyond 1e130, or NaN without the setting `missing`. Sets `index` (the
// row), `coordinate` (the column) and `value`.
#define CPGD_ERROR_INVALID_CELL 6

// Two arguments disagree on a length or a dimension.
#define CPGD_ERROR_WRONG_LENGTH 7

// A memory or a workspace is too short. Sets `index` to the doubles needed.
#define CPGD_ERROR_WORKSPACE_TOO_SMALL 8

// A count is past a limit of the library, or a size overflows.
#define CPGD_ERROR_TOO_LARGE 9

// A point lies outside the domain. Sets `index` (the atom), `coordinate` and `value`.
#define CPGD_ERROR_OUTSIDE_DOMAIN 10

// A geodesic leaves the domain. Sets `coordinate` to the axis, and `value` to the largest fraction
// of the velocity that stays inside.
#define CPGD_ERROR_LEAVES_DOMAIN 11

// A result does not fit a double.
#define CPGD_ERROR_OVERFLOW 12

// A proof was asked for under flush-to-zero, or a rounding mode other than to nearest.
#define CPGD_ERROR_FLOATING_POINT_MODE 13

// A proof was asked of an observation that states no error bounds.
#define CPGD_ERROR_NO_ERROR_BOUNDS 14

// A callback of the observation failed. Sets `value` to what it returned.
#define CPGD_ERROR_OBSERVATION 15

// Memory could not be allocated.
#define CPGD_ERROR_OUT_OF_MEMORY 16

// A text is not UTF-8, or is not a model or a solution file.
#define CPGD_ERROR_TEXT 17

// This build, or this kind of observation, cannot do that.
#define CPGD_ERROR_UNSUPPORTED 18

// The handle is inside a call that changes it, or a panic ended such a call.
#define CPGD_ERROR_BUSY 19

// A bug in the library was caught. Please report it.
#define CPGD_ERROR_PANIC 20

// Two things were asked for that cannot be had together. The message names both.
#define CPGD_ERROR_INCOMPATIBLE 21

// A callback of a source of rows failed. Sets `value` to what it returned.
#define CPGD_ERROR_SOURCE 22

// A source gave other rows than in its first pass.
#define CPGD_ERROR_SOURCE_CHANGED 23

// Another of the ranks that share a fit has failed, or the ranks do not match.
#define CPGD_ERROR_RANKS 24

// A proof found a mixture above its own bound. This is a fault in cpgd, and nothing is proved.
#define CPGD_ERROR_FALSE_BOUND 25

// None of our solvers has run.
#define CPGD_STATUS_NONE 0

// More steps would help.
#define CPGD_STATUS_RUNNING 1

// The stopping rule was met. This alone proves nothing.
#define CPGD_STATUS_CONVERGED 2

// The gap that was asked for is proved.
#define CPGD_STATUS_CERTIFIED 3

// The search ended, and J' is too far from the optimality conditions for the gap asked for.
#define CPGD_STATUS_GAP_NOT_REACHED 4

// The limit on iterations was reached.
#define CPGD_STATUS_ITERATION_LIMIT 5

// A particle should be born, and there is no room for it.
#define CPGD_STATUS_PARTICLE_LIMIT 6

// The budget of boxes, or of nodes, ran out.
#define CPGD_STATUS_BOX_LIMIT 7

// The room for open boxes, or for open nodes, ran out.
#define CPGD_STATUS_MEMORY_LIMIT 8

// The time ran out.
#define CPGD_STATUS_TIME_LIMIT 9

// Rounding errors are larger than the gap that was asked for.
#define CPGD_STATUS_PRECISION_LIMIT 10

// The next step would reach u = 0 or overflow, and was not taken.
#define CPGD_STATUS_DEGENERATE 11

// The progress callback asked to stop.
#define CPGD_STATUS_INTERRUPTED 12

// A mixture is proved to beat the model by more than the gap that was asked for.
#define CPGD_STATUS_REFUTED 13

// The optimum is proved unique, with an atom near each of the measure's and no other.
#define CPGD_STATUS_PROVED 14

// No stationary measure with these atoms could be singled out near this one.
#define CPGD_STATUS_NOT_ISOLATED 15

// J' is not proved to rise on every side of an atom.
#define CPGD_STATUS_FLAT_MINIMUM 16

// The stationary measure near this one is proved not to be the optimum.
#define CPGD_STATUS_NOT_OPTIMAL 17

// Rows spread onto a grid.
#define CPGD_STAGE_COMPRESS 0

// Rows of the double sum |y|^2.
#define CPGD_STAGE_NORM 1

// Iterations of a solver.
#define CPGD_STAGE_SOLVE 2

// Boxes of the branch and bound.
#define CPGD_STAGE_CERTIFY 3

// Passes over the data that raise the likelihood.
#define CPGD_STAGE_REFINE 4

// Nodes of the search that proves a mixture best.
#define CPGD_STAGE_PROVE 5

// The value: 1 double.
#define CPGD_ORDER_VALUE 0

// The value and the gradient: 1 + 2d doubles.
#define CPGD_ORDER_GRADIENT 1

// The value, the gradient and the Hessian: 1 + 2d + 4d^2 doubles.
#define CPGD_ORDER_HESSIAN 2

// The plain partial derivatives.
#define CPGD_METRIC_EUCLIDEAN 0

// The Fisher-Rao gradient, and the covariant Hessian as a bilinear form. They need u > 0.
#define CPGD_METRIC_RIEMANNIAN 1

// From J' >= kappa - |r|, which always holds. `value` is ignored.
#define CPGD_DUAL_POINT_FALLBACK 0

// `value` is a lower bound on J' over the domain. The result holds if that bound does.
#define CPGD_DUAL_POINT_LOWER_BOUND 1

// `value` is an alpha in [0, 1]. The result holds if alpha J' >= (alpha - 1) kappa over the domain.
#define CPGD_DUAL_POINT_ALPHA 2

// Euclidean gradient steps, projected onto the domain.
#define CPGD_ALGORITHM_EUCLIDEAN 0

// Natural gradient steps, projected onto the domain.
#define CPGD_ALGORITHM_NATURAL 1

// Steps along geodesics, projected onto the domain.
#define CPGD_ALGORITHM_RIEMANNIAN 2

// Natural steps in ln(u - u_min).
#define CPGD_ALGORITHM_LOG_SCALE 3

// Riemannian steps within the step limits, with the particles outside an inner domain frozen.
#define CPGD_ALGORITHM_GUARDED 4

// As guarded, but it tries larger steps first.
#define CPGD_ALGORITHM_BACKTRACKING 5

// Natural steps scaled by AdaGrad. It ignores the domain.
#define CPGD_ALGORITHM_ADAGRAD 6

#if defined(CPGD_STD)
// The semi-distance, for tau = 0.
#define CPGD_GROUND_DISTANCE_SEMI 0
#endif

#if defined(CPGD_STD)
// The Fisher-Rao distance, for tau = 0.
#define CPGD_GROUND_DISTANCE_FISHER_RAO 1
#endif

#if defined(CPGD_STD)
// The Euclidean distance between the points (t, u).
#define CPGD_GROUND_DISTANCE_EUCLIDEAN 2
#endif

#if defined(CPGD_STD)
// By the BIC of the mixture that each leads to.
#define CPGD_SELECTION_BIC 0
#endif

#if defined(CPGD_STD)
// By the likelihood of each on a fifth of the rows that it has not seen.
#define CPGD_SELECTION_HELD_OUT 1
#endif

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The version of the linked library, in the form of CPGD_VERSION_NUMBER.
uint32_t cpgd_version_number(void);

// The version of the linked library, such as "1.2.3". The string is static.
const char *cpgd_version(void);

// The name that JSON files use, such as "time_limit", or NULL for no status. The string is static.
const char *cpgd_status_name(cpgd_status status);

// Sets `size`, which is `sizeof *control`, and gives every other field its default.
cpgd_code cpgd_control_init(struct cpgd_control *control, size_t size);

// The normalised kernel K(x, y) of two points, for the smoothing tau > 0.
cpgd_code cpgd_kernel_value(double tau,
                            size_t dimension,
                            const double *x,
                            const double *y,
                            double *value,
                            struct cpgd_error *error);

// Writes the 2d derivatives of K(x, y) in x.
cpgd_code cpgd_kernel_gradient(double tau,
                               size_t dimension,
                               const double *x,
                               const double *y,
                               double *gradient,
                               struct cpgd_error *error);

// Writes the 2d by 2d second derivatives of K(x, y) in x.
cpgd_code cpgd_kernel_hessian(double tau,
                              size_t dimension,
                              const double *x,
                              const double *y,
                              double *hessian,
                              struct cpgd_error *error);

// Writes the 2d by 2d mixed derivatives: `mixed[2 d i + j]` is that in `x[i]` and `y[j]`.
cpgd_code cpgd_kernel_mixed(double tau,
                            size_t dimension,
                            const double *x,
                            const double *y,
                            double *mixed,
                            struct cpgd_error *error);

// The feature of the point x at the location z, which has d coordinates.
cpgd_code cpgd_kernel_feature(double tau,
                              size_t dimension,
                              const double *x,
                              const double *z,
                              double *value,
                              struct cpgd_error *error);

// The paper's W(x). A mixture component of probability a is an atom of weight omega = a W(x).
cpgd_code cpgd_kernel_normalisation(double tau,
                                    size_t dimension,
                                    const double *x,
                                    double *value,
                                    struct cpgd_error *error);

// The paper's bound B_ij on the covariant derivative of K of order i in one point and j in the
// other, each at most 2. It holds for every tau, and is rounded up.
cpgd_code cpgd_kernel_derivative_bound(size_t dimension,
                                       size_t i,
                                       size_t j,
                                       double *bound,
                                       struct cpgd_error *error);

// Writes the 2d diagonal entries of the Fisher-Rao metric at x. The geometry takes tau >= 0, points
// with u > 0, and tangent vectors of 2d doubles (dt, du).
cpgd_code cpgd_geometry_metric(double tau,
                               size_t dimension,
                               const double *x,
                               double *diagonal,
                               struct cpgd_error *error);

// The inner product of the tangent vectors a and b at x.
cpgd_code cpgd_geometry_inner_product(double tau,
                                      size_t dimension,
                                      const double *x,
                                      const double *a,
                                      const double *b,
                                      double *product,
                                      struct cpgd_error *error);

// Writes the 3 Christoffel symbols that are not zero on an axis whose standard deviation is u:
// Gamma^t_tu, Gamma^u_tt and Gamma^u_uu.
cpgd_code cpgd_geometry_christoffel(double tau, double u, double *symbols, struct cpgd_error *error);

// The Fisher-Rao distance.
cpgd_code cpgd_geometry_distance(double tau,
                                 size_t dimension,
                                 const double *x,
                                 const double *y,
                                 double *distance,
                                 struct cpgd_error *error);

// The semi-distance sqrt(-2 ln K(x, y)), which breaks the triangle inequality.
cpgd_code cpgd_geometry_semi_distance(double tau,
                                      size_t dimension,
                                      const double *x,
                                      const double *y,
                                      double *distance,
                                      struct cpgd_error *error);

// The exponential map: writes the end of the geodesic that leaves x with `velocity`. One that
// reaches u = 0 gives CPGD_ERROR_LEAVES_DOMAIN.
cpgd_code cpgd_geometry_exp(double tau,
                            size_t dimension,
                            const double *x,
                            const double *velocity,
                            double *end,
                            struct cpgd_error *error);

// As cpgd_geometry_exp, but the whole geodesic must stay in `domain`.
cpgd_code cpgd_geometry_exp_within(double tau,
                                   const struct cpgd_domain *domain,
                                   const double *x,
                                   const double *velocity,
                                   double *end,
                                   struct cpgd_error *error);

// The logarithm: writes the velocity at x of the geodesic that reaches y at time 1.
cpgd_code cpgd_geometry_log(double tau,
                            size_t dimension,
                            const double *x,
                            const double *y,
                            double *velocity,
                            struct cpgd_error *error);

// Writes the point of the geodesic from x to y at `time`, between 0 and 1.
cpgd_code cpgd_geometry_geodesic(double tau,
                                 size_t dimension,
                                 const double *x,
                                 const double *y,
                                 double time,
                                 double *point,
                                 struct cpgd_error *error);

// Parallel transport of `vector` along the geodesic from x to y.
cpgd_code cpgd_geometry_transport(double tau,
                                  size_t dimension,
                                  const double *x,
                                  const double *y,
                                  const double *vector,
                                  double *transported,
                                  struct cpgd_error *error);

// Moves x to the nearest point of `domain` in the Fisher-Rao distance.
cpgd_code cpgd_geometry_project(double tau,
                                const struct cpgd_domain *domain,
                                double *x,
                                struct cpgd_error *error);

// Moves x to the nearest point of `domain` in the Euclidean distance.
cpgd_code cpgd_domain_project(const struct cpgd_domain *domain, double *x, struct cpgd_error *error);

// The paper's grid initialisation: equal weights of total 1 at the centres of a grid, even in t and
// in ln u. `counts` holds the cells along each of the 2d coordinates, and `len` is their product.
// Writes `len` weights and `len` points.
cpgd_code cpgd_domain_grid(const struct cpgd_domain *domain,
                           const size_t *counts,
                           size_t len,
                           double *omega,
                           double *points,
                           struct cpgd_error *error);

// The memory, in doubles, of any observation but a compressed sample.
size_t cpgd_observation_memory_len(void);

// The kernel density estimate of the rows of `data`, under the smoothing tau. `weights` is NULL or
// has one weight a row; only their ratios matter. It borrows the cells and the weights.
cpgd_code cpgd_sample_init(const struct cpgd_matrix *data,
                           const double *weights,
                           double tau,
                           double *memory,
                           size_t memory_len,
                           struct cpgd_observation **observation,
                           struct cpgd_error *error);

// Writes the least and the greatest value of each of the d columns, over the rows of positive weight.
cpgd_code cpgd_sample_bounding_box(const struct cpgd_observation *sample,
                                   double *lower,
                                   double *upper,
                                   struct cpgd_error *error);

// The memory, in doubles, to compress `sample`. It is an error to have more than 3 columns, or a
// range of too many times tau.
cpgd_code cpgd_compressed_sample_memory_len(const struct cpgd_observation *sample,
                                            size_t *len,
                                            struct cpgd_error *error);

// The same y as `sample`, on a grid, at a cost that does not grow with the rows. Certificates still
// refer to the rows. It borrows what `sample` borrows. Writes NULL if `control` stops the work.
cpgd_code cpgd_compressed_sample_init(const struct cpgd_observation *sample,
                                      const struct cpgd_control *control,
                                      double *memory,
                                      size_t memory_len,
                                      struct cpgd_observation **observation,
                                      struct cpgd_error *error);

// A Gaussian mixture seen without noise. It borrows the arrays of `truth`.
cpgd_code cpgd_exact_mixture_init(const struct cpgd_measure *truth,
                                  double tau,
                                  double *memory,
                                  size_t memory_len,
                                  struct cpgd_observation **observation,
                                  struct cpgd_error *error);

// The workspace, in doubles, of the two functions below.
cpgd_code cpgd_observation_workspace_len(const struct cpgd_observation *observation,
                                         size_t *len,
                                         struct cpgd_error *error);

// Writes the jet (see cpgd_order) of the data term at the point x, and 3 proved bounds on the
// absolute error of its value, of each first derivative and of each second one. Those past `order`
// mean nothing.
cpgd_code cpgd_observation_data_term(const struct cpgd_observation *observation,
                                     const double *x,
                                     cpgd_order order,
                                     double *workspace,
                                     size_t workspace_len,
                                     double *jet,
                                     double *errors,
                                     struct cpgd_error *error);

// Encloses |y|^2. If `control` stops the work, the enclosure is wider and still true. For t threads,
// give t times the workspace.
cpgd_code cpgd_observation_norm_squared(const struct cpgd_observation *observation,
                                        const struct cpgd_control *control,
                                        double *workspace,
                                        size_t workspace_len,
                                        struct cpgd_interval *enclosure,
                                        struct cpgd_error *error);

// The observation of `callbacks`, which is copied. It borrows their `user`.
cpgd_code cpgd_observation_init(const struct cpgd_callbacks *callbacks,
                                size_t dimension,
                                double tau,
                                double *memory,
                                size_t memory_len,
                                struct cpgd_observation **observation,
                                struct cpgd_error *error);

// The memory, in doubles, of a problem on `observation`.
cpgd_code cpgd_problem_memory_len(const struct cpgd_observation *observation,
                                  size_t *len,
                                  struct cpgd_error *error);

// The problem with the penalty kappa > 0. It copies the domain and borrows the observation.
cpgd_code cpgd_problem_init(const struct cpgd_observation *observation,
                            double kappa,
                            const struct cpgd_domain *domain,
                            double *memory,
                            size_t memory_len,
                            struct cpgd_problem **problem,
                            struct cpgd_error *error);

// The workspace, in doubles, of the cpgd_problem_* functions that have no query of their own.
cpgd_code cpgd_problem_workspace_len(const struct cpgd_problem *problem,
                                     size_t *len,
                                     struct cpgd_error *error);

// Computes |y|^2 once and keeps it, for this problem and the solvers made from it later. J and the
// certificates otherwise compute it on each call, and the step limits are larger with it. `status`
// is CPGD_STATUS_CONVERGED, or says why nothing was kept. For t threads, give t times the workspace.
cpgd_code cpgd_problem_with_norm(struct cpgd_problem *problem,
                                 const struct cpgd_control *control,
                                 double *workspace,
                                 size_t workspace_len,
                                 cpgd_status *status,
                                 struct cpgd_error *error);

// J(mu), with its constant term |y|^2 / 2.
cpgd_code cpgd_problem_objective(const struct cpgd_problem *problem,
                                 const struct cpgd_measure *measure,
                                 double *workspace,
                                 size_t workspace_len,
                                 double *objective,
                                 struct cpgd_error *error);

// J(mu) - J(0), which needs no |y|^2.
cpgd_code cpgd_problem_relative_objective(const struct cpgd_problem *problem,
                                          const struct cpgd_measure *measure,
                                          double *workspace,
                                          size_t workspace_len,
                                          double *objective,
                                          struct cpgd_error *error);

// Writes J' at each of `count` points.
cpgd_code cpgd_problem_first_variation(const struct cpgd_problem *problem,
                                       const struct cpgd_measure *measure,
                                       const double *points,
                                       size_t count,
                                       double *workspace,
                                       size_t workspace_len,
                                       double *values,
                                       struct cpgd_error *error);

// Writes an estimate of the dual certificate eta = 1 - J'/kappa at each of `count` points.
cpgd_code cpgd_problem_dual_certificate(const struct cpgd_problem *problem,
                                        const struct cpgd_measure *measure,
                                        const double *points,
                                        size_t count,
                                        double *workspace,
                                        size_t workspace_len,
                                        double *values,
                                        struct cpgd_error *error);

// Writes the 2d entries of the gradient of J' at each of `count` points.
cpgd_code cpgd_problem_gradient(const struct cpgd_problem *problem,
                                const struct cpgd_measure *measure,
                                cpgd_metric metric,
                                const double *points,
                                size_t count,
                                double *workspace,
                                size_t workspace_len,
                                double *gradients,
                                struct cpgd_error *error);

// Writes the 2d by 2d entries of the Hessian of J' at each of `count` points.
cpgd_code cpgd_problem_hessian(const struct cpgd_problem *problem,
                               const struct cpgd_measure *measure,
                               cpgd_metric metric,
                               const double *points,
                               size_t count,
                               double *workspace,
                               size_t workspace_len,
                               double *hessians,
                               struct cpgd_error *error);

// The limits for the next step from `measure`. They need kappa <= 1.
cpgd_code cpgd_problem_step_limits(const struct cpgd_problem *problem,
                                   const struct cpgd_measure *measure,
                                   struct cpgd_step_limits *limits,
                                   struct cpgd_error *error);

// The paper's limits, which hold for every step from `initial` on while the particles stay in the
// domain. They are often tiny or 0.
cpgd_code cpgd_problem_a_priori_step_limits(const struct cpgd_problem *problem,
                                            const struct cpgd_measure *initial,
                                            struct cpgd_step_limits *limits,
                                            struct cpgd_error *error);

// The largest beta <= 1 with which no particle in the box `inner` can leave the domain, if the norm
// of grad J' is at most `gradient_norm`.
cpgd_code cpgd_problem_domain_step_limit(const struct cpgd_problem *problem,
                                         const struct cpgd_domain *inner,
                                         double gradient_norm,
                                         double *beta,
                                         struct cpgd_error *error);

// Encloses J(mu) and its parts.
cpgd_code cpgd_problem_enclose(const struct cpgd_problem *problem,
                               const struct cpgd_measure *measure,
                               double *workspace,
                               size_t workspace_len,
                               struct cpgd_enclosures *enclosures,
                               struct cpgd_error *error);

// Encloses J' at the point x, with its Euclidean derivatives in (t, u) up to `order`. Writes as many
// intervals as a jet has doubles.
cpgd_code cpgd_problem_enclose_first_variation(const struct cpgd_problem *problem,
                                               const struct cpgd_measure *measure,
                                               const double *x,
                                               cpgd_order order,
                                               double *workspace,
                                               size_t workspace_len,
                                               struct cpgd_interval *enclosures,
                                               struct cpgd_error *error);

// The workspace, in doubles, to diagnose a measure of `atoms` atoms.
cpgd_code cpgd_problem_diagnostics_workspace_len(const struct cpgd_problem *problem,
                                                 size_t atoms,
                                                 size_t *len,
                                                 struct cpgd_error *error);

// Estimates the diagnostics, and writes the curvature at each atom.
cpgd_code cpgd_problem_diagnostics(const struct cpgd_problem *problem,
                                   const struct cpgd_measure *measure,
                                   double *workspace,
                                   size_t workspace_len,
                                   double *curvatures,
                                   struct cpgd_diagnostics *diagnostics,
                                   struct cpgd_error *error);

// The paper's duality gap, without a search. The atoms must lie in the domain.
cpgd_code cpgd_problem_duality_gap(const struct cpgd_problem *problem,
                                   const struct cpgd_measure *measure,
                                   cpgd_dual_point dual,
                                   double value,
                                   double *workspace,
                                   size_t workspace_len,
                                   struct cpgd_bounds *bounds,
                                   struct cpgd_error *error);

// Sets `size`, which is `sizeof *settings`, and gives every other field its default.
cpgd_code cpgd_certify_settings_init(struct cpgd_certify_settings *settings, size_t size);

// The workspace, in doubles, of cpgd_problem_certify and cpgd_solver_run_certified on up to `threads`
// threads.
cpgd_code cpgd_problem_certify_workspace_len(const struct cpgd_problem *problem,
                                             const struct cpgd_certify_settings *settings,
                                             size_t threads,
                                             size_t *len,
                                             struct cpgd_error *error);

// Proves how far `measure` is from the global optimum. It may come from any solver, but its atoms
// must lie in the domain. `best_point` gets the point with the least J' that was found, which is
// where a particle should be born if J' < 0 there.
cpgd_code cpgd_problem_certify(const struct cpgd_problem *problem,
                               const struct cpgd_measure *measure,
                               const struct cpgd_certify_settings *settings,
                               const struct cpgd_control *control,
                               double *workspace,
                               size_t workspace_len,
                               double *best_point,
                               struct cpgd_certificate *certificate,
                               struct cpgd_error *error);

// The workspace, in doubles, of cpgd_problem_certify_unique for a measure of `atoms` atoms, on up to
// `threads` threads. With any settings, it is also enough for cpgd_problem_polish.
cpgd_code cpgd_problem_uniqueness_workspace_len(const struct cpgd_problem *problem,
                                                const struct cpgd_certify_settings *settings,
                                                size_t atoms,
                                                size_t threads,
                                                size_t *len,
                                                struct cpgd_error *error);

// Writes the stationary measure near `measure` to `omega` and `points`, to within rounding, so that
// cpgd_problem_certify_unique can prove the least radius for it. It keeps the atoms and their order,
// and proves nothing. Unless `status` is CPGD_STATUS_CONVERGED, it writes `measure` itself.
cpgd_code cpgd_problem_polish(const struct cpgd_problem *problem,
                              const struct cpgd_measure *measure,
                              const struct cpgd_control *control,
                              double *workspace,
                              size_t workspace_len,
                              double *omega,
                              double *points,
                              cpgd_status *status,
                              struct cpgd_error *error);

// Proves that the problem has one optimum, with an atom near each atom of `measure` and no other, and
// bounds their distance. The atoms must lie in the domain. Of `settings`, only the budgets count. With
// CPGD_STATUS_NOT_OPTIMAL, `best_point` gets a point where an atom is missing.
cpgd_code cpgd_problem_certify_unique(const struct cpgd_problem *problem,
                                      const struct cpgd_measure *measure,
                                      const struct cpgd_certify_settings *settings,
                                      const struct cpgd_control *control,
                                      double *workspace,
                                      size_t workspace_len,
                                      double *best_point,
                                      struct cpgd_uniqueness *uniqueness,
                                      struct cpgd_error *error);

// Sets `size`, which is `sizeof *settings`, and gives every other field its default.
cpgd_code cpgd_solver_settings_init(struct cpgd_solver_settings *settings, size_t size);

// The memory, in doubles, of a solver.
cpgd_code cpgd_solver_memory_len(const struct cpgd_problem *problem,
                                 const struct cpgd_solver_settings *settings,
                                 size_t *len,
                                 struct cpgd_error *error);

// A solver at the empty measure. It borrows the problem.
cpgd_code cpgd_solver_init(const struct cpgd_problem *problem,
                           const struct cpgd_solver_settings *settings,
                           double *memory,
                           size_t memory_len,
                           struct cpgd_solver **solver,
                           struct cpgd_error *error);

// Starts again from the positions of `measure`, projected onto the domain, with the best weights.
cpgd_code cpgd_solver_warm_start(struct cpgd_solver *solver,
                                 const struct cpgd_measure *measure,
                                 struct cpgd_error *error);

// Takes one Newton step or makes one search. The status is CPGD_STATUS_RUNNING until it is done.
cpgd_code cpgd_solver_step(struct cpgd_solver *solver, cpgd_status *status, struct cpgd_error *error);

// Steps until it converges or reaches a limit. It can be called again to go on.
cpgd_code cpgd_solver_run(struct cpgd_solver *solver,
                          const struct cpgd_control *control,
                          cpgd_status *status,
                          struct cpgd_error *error);

// Solves until the gap in `settings` is proved, giving birth where the branch and bound finds J' < 0.
// The certificate is that of the solver's measure on return.
cpgd_code cpgd_solver_run_certified(struct cpgd_solver *solver,
                                    const struct cpgd_certify_settings *settings,
                                    const struct cpgd_control *control,
                                    double *workspace,
                                    size_t workspace_len,
                                    struct cpgd_certificate *certificate,
                                    struct cpgd_error *error);

// Tells where the solver stands, at no cost.
cpgd_code cpgd_solver_inspect(const struct cpgd_solver *solver,
                              struct cpgd_solver_info *info,
                              struct cpgd_error *error);

// Sets `size`, which is `sizeof *settings`, and gives every other field its default.
cpgd_code cpgd_descent_settings_init(struct cpgd_descent_settings *settings, size_t size);

// The memory, in doubles, of a descent with `particles` particles.
cpgd_code cpgd_descent_memory_len(const struct cpgd_problem *problem,
                                  size_t particles,
                                  size_t *len,
                                  struct cpgd_error *error);

// A descent from a copy of `initial`, which must lie in the domain unless the algorithm is AdaGrad.
// It borrows the problem.
cpgd_code cpgd_descent_init(const struct cpgd_problem *problem,
                            cpgd_algorithm algorithm,
                            const struct cpgd_descent_settings *settings,
                            const struct cpgd_measure *initial,
                            double *memory,
                            size_t memory_len,
                            struct cpgd_descent **descent,
                            struct cpgd_error *error);

// Starts again from `measure`, which has as many atoms as the first had.
cpgd_code cpgd_descent_warm_start(struct cpgd_descent *descent,
                                  const struct cpgd_measure *measure,
                                  struct cpgd_error *error);

// Takes one step, with CPGD_STATUS_RUNNING; or tells why it took none.
cpgd_code cpgd_descent_step(struct cpgd_descent *descent, cpgd_status *status, struct cpgd_error *error);

// Steps until it converges or reaches a limit. It can be called again to go on.
cpgd_code cpgd_descent_run(struct cpgd_descent *descent,
                           const struct cpgd_control *control,
                           cpgd_status *status,
                           struct cpgd_error *error);

// Tells where the descent stands, at no cost.
cpgd_code cpgd_descent_inspect(const struct cpgd_descent *descent,
                               struct cpgd_descent_info *info,
                               struct cpgd_error *error);

// The memory, in doubles, of an average of up to `atoms` atoms. Iterates whose particles stand still
// share their atoms; otherwise each adds its own.
cpgd_code cpgd_cesaro_average_memory_len(size_t dimension,
                                         size_t atoms,
                                         size_t *len,
                                         struct cpgd_error *error);

// An average of no iterates.
cpgd_code cpgd_cesaro_average_init(size_t dimension,
                                   size_t atoms,
                                   double *memory,
                                   size_t memory_len,
                                   struct cpgd_cesaro_average **average,
                                   struct cpgd_error *error);

// Adds an iterate. If there is no room for it, the call fails and the average is left as it was.
cpgd_code cpgd_cesaro_average_push(struct cpgd_cesaro_average *average,
                                   const struct cpgd_measure *iterate,
                                   struct cpgd_error *error);

// The average so far. Its arrays are valid until the next push.
cpgd_code cpgd_cesaro_average_measure(const struct cpgd_cesaro_average *average,
                                      struct cpgd_measure *measure,
                                      struct cpgd_error *error);

// Sets `size`, which is `sizeof *settings`, and gives every other field its default.
cpgd_code cpgd_likelihood_bound_settings_init(struct cpgd_likelihood_bound_settings *settings, size_t size);

// The workspace, in doubles, of cpgd_likelihood_bound with these arguments and any cells.
cpgd_code cpgd_likelihood_bound_workspace_len(const struct cpgd_matrix *data,
                                              const double *weights,
                                              const struct cpgd_likelihood_bound_settings *settings,
                                              size_t *len,
                                              struct cpgd_error *error);

// A proved upper bound, rounding included, on the log-likelihood of every Gaussian mixture with diagonal
// covariances whose components lie in `count` cells. It holds for any number of components. It is the
// bound for components that have no price, for those who write a search of their own.
//
// `weights` is NULL, or multiplies the log-density of each row. A cell is a box of means and standard
// deviations, and takes 4d doubles of `cells`: the point (t_min, u_min), then the point (t_max, u_max).
// `log_densities` has a guess for each row. Any finite guess gives a true bound, and the tightest is the
// log-density of the best mixture on the cells.
cpgd_code cpgd_likelihood_bound(const struct cpgd_matrix *data,
                                const double *weights,
                                const struct cpgd_likelihood_bound_settings *settings,
                                const double *cells,
                                size_t count,
                                const double *log_densities,
                                double *workspace,
                                size_t workspace_len,
                                double *bound,
                                struct cpgd_error *error);

#if defined(CPGD_STD)
// Releases a string from one of the X_to_json functions. NULL is allowed.
void cpgd_string_free(char *string);
#endif

#if defined(CPGD_STD)
// Sets `size`, which is `sizeof *settings`, and gives every other field its default.
cpgd_code cpgd_solve_settings_init(struct cpgd_solve_settings *settings, size_t size);
#endif

#if defined(CPGD_STD)
// Solves the BLASSO for the rows of `data`, in their own units, with the means in their bounding box.
// `weights` is NULL or has one weight a row.
cpgd_code cpgd_solve(const struct cpgd_matrix *data,
                     const double *weights,
                     double tau,
                     double kappa,
                     const struct cpgd_solve_settings *settings,
                     const struct cpgd_control *control,
                     struct cpgd_solution **solution,
                     struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// Proves how far `solution` is from the optimum for the rows of `data`. Only its tau, kappa, domain
// and measure are read.
cpgd_code cpgd_certify(const struct cpgd_matrix *data,
                       const double *weights,
                       const struct cpgd_solution *solution,
                       const struct cpgd_certify_settings *settings,
                       const struct cpgd_control *control,
                       struct cpgd_certificate *certificate,
                       struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// As cpgd_certify, and then proves that the optimum is unique and bounds its distance from `solution`
// as given. Each of the two proofs has the budget of boxes in `settings`.
cpgd_code cpgd_certify_unique(const struct cpgd_matrix *data,
                              const double *weights,
                              const struct cpgd_solution *solution,
                              const struct cpgd_certify_settings *settings,
                              const struct cpgd_control *control,
                              struct cpgd_certificate *certificate,
                              struct cpgd_uniqueness *uniqueness,
                              struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// A copy of `measure`, from any solver, as an answer to the problem with these parameters.
cpgd_code cpgd_solution_new(double tau,
                            double kappa,
                            const struct cpgd_domain *domain,
                            const struct cpgd_measure *measure,
                            struct cpgd_solution **solution,
                            struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// Tells the contents of a solution.
cpgd_code cpgd_solution_inspect(const struct cpgd_solution *solution,
                                struct cpgd_solution_info *info,
                                struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// The solution file, which keeps every bit. Release it with cpgd_string_free.
cpgd_code cpgd_solution_to_json(const struct cpgd_solution *solution, char **json, struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// Reads a solution file of `len` bytes, from this library or any other solver.
cpgd_code cpgd_solution_from_json(const char *json,
                                  size_t len,
                                  struct cpgd_solution **solution,
                                  struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// Releases a solution. NULL is allowed.
void cpgd_solution_free(struct cpgd_solution *solution);
#endif

#if defined(CPGD_STD)
// A mixture from `components` positive weights that sum to 1, with d means and d standard deviations
// for each component in turn. `columns` holds d UTF-8 names, or is NULL for x1, x2 and so on.
cpgd_code cpgd_mixture_new(size_t dimension,
                           size_t components,
                           const double *weights,
                           const double *means,
                           const double *std_devs,
                           const char *const *columns,
                           struct cpgd_mixture **mixture,
                           struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// The paper's estimator: the atoms of a solution, with the weights omega / W normalised.
cpgd_code cpgd_mixture_from_solution(const struct cpgd_solution *solution,
                                     struct cpgd_mixture **mixture,
                                     struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// Tells the contents of a mixture. If it has learned axes and `info` ends before `axes`, the result is
// CPGD_ERROR_INCOMPATIBLE, since the caller would take the marginals for the whole model.
cpgd_code cpgd_mixture_inspect(const struct cpgd_mixture *mixture,
                               struct cpgd_mixture_info *info,
                               struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// Writes the d by d covariance matrix of each component in turn. They are diagonal unless there are
// learned axes.
cpgd_code cpgd_mixture_covariances(const struct cpgd_mixture *mixture,
                                   double *covariances,
                                   struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// Writes, for each row of `data`, its most probable component, its k membership probabilities (row by
// row) and the natural logarithm of its density. Any of the three outputs may be NULL.
cpgd_code cpgd_mixture_predict(const struct cpgd_mixture *mixture,
                               const struct cpgd_matrix *data,
                               size_t *labels,
                               double *probabilities,
                               double *log_density,
                               struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// As cpgd_mixture_predict, with settings: by groups, or for data with missing cells.
cpgd_code cpgd_mixture_predict_with(const struct cpgd_mixture *mixture,
                                    const struct cpgd_matrix *data,
                                    const struct cpgd_predict_settings *settings,
                                    size_t *labels,
                                    double *probabilities,
                                    double *log_density,
                                    struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// Draws `count` rows of d doubles, one after another, and the component of each. `labels` may be
// NULL. A seed gives the same rows on every platform.
cpgd_code cpgd_mixture_sample(const struct cpgd_mixture *mixture,
                              size_t count,
                              uint64_t seed,
                              size_t *labels,
                              double *rows,
                              struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// A model file with the mixture alone, which keeps every bit. Release it with cpgd_string_free.
cpgd_code cpgd_mixture_to_json(const struct cpgd_mixture *mixture, char **json, struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// Reads the mixture of a model file of `len` bytes.
cpgd_code cpgd_mixture_from_json(const char *json,
                                 size_t len,
                                 struct cpgd_mixture **mixture,
                                 struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// Releases a mixture. NULL is allowed.
void cpgd_mixture_free(struct cpgd_mixture *mixture);
#endif

#if defined(CPGD_STD)
// Sets `size`, which is `sizeof *settings`, and gives every other field its default.
cpgd_code cpgd_predict_settings_init(struct cpgd_predict_settings *settings, size_t size);
#endif

#if defined(CPGD_STD)
// The log-likelihood of the rows. `weights` is NULL, or counts the copies of each row. For rows with
// missing cells, there is cpgd_mixture_score.
cpgd_code cpgd_mixture_log_likelihood(const struct cpgd_mixture *mixture,
                                      const struct cpgd_matrix *data,
                                      const double *weights,
                                      double *value,
                                      struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// -2 ln L + parameters ln n, where n is the total weight. Lower is better.
cpgd_code cpgd_mixture_bic(const struct cpgd_mixture *mixture,
                           const struct cpgd_matrix *data,
                           const double *weights,
                           double *value,
                           struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// -2 ln L + 2 parameters. Lower is better.
cpgd_code cpgd_mixture_aic(const struct cpgd_mixture *mixture,
                           const struct cpgd_matrix *data,
                           const double *weights,
                           double *value,
                           struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// The three scores above, with settings: for data with missing cells. Groups do not change them. Any of
// the outputs may be NULL.
cpgd_code cpgd_mixture_score(const struct cpgd_mixture *mixture,
                             const struct cpgd_matrix *data,
                             const double *weights,
                             const struct cpgd_predict_settings *settings,
                             double *log_likelihood,
                             double *bic,
                             double *aic,
                             struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// The exact cost of the optimal transport between the components of two mixtures, which may have up
// to 1000 components together.
cpgd_code cpgd_mixture_transport_cost(const struct cpgd_mixture *mixture,
                                      const struct cpgd_mixture *other,
                                      cpgd_ground_distance ground,
                                      double *cost,
                                      struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// A Monte Carlo estimate of KL(mixture || other), from `draws` rows of `mixture`.
cpgd_code cpgd_mixture_kl_divergence(const struct cpgd_mixture *mixture,
                                     const struct cpgd_mixture *other,
                                     size_t draws,
                                     uint64_t seed,
                                     double *divergence,
                                     struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// Sets `size`, which is `sizeof *settings`, and gives every other field its default.
cpgd_code cpgd_prove_settings_init(struct cpgd_prove_settings *settings, size_t size);
#endif

#if defined(CPGD_STD)
// Proves that no Gaussian mixture with diagonal covariances, of any number of components and with
// standard deviations above a floor, has a BIC more than a small gap below that of `model`, which may
// come from anywhere. A model that is beaten is refuted, and its proof holds the better mixture.
//
// `weights` is NULL, or counts the copies of each row, as in cpgd_fit_new. The time grows steeply with
// the columns and the overlap, so give `control` a time limit: a proof that is cut short has wider
// bounds, which are still true.
cpgd_code cpgd_prove(const struct cpgd_matrix *data,
                     const double *weights,
                     const struct cpgd_mixture *model,
                     const struct cpgd_prove_settings *settings,
                     const struct cpgd_control *control,
                     struct cpgd_proof **proof,
                     struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// Tells the contents of a proof.
cpgd_code cpgd_proof_inspect(const struct cpgd_proof *proof,
                             struct cpgd_proof_info *info,
                             struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// A proved lower bound on the BIC of every mixture of this many `components` above the floors. A count
// of 0 is taken as 1.
cpgd_code cpgd_proof_least_bic(const struct cpgd_proof *proof,
                               size_t components,
                               double *bic,
                               struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// The object that a model file has under "proof", which keeps every bit. Release it with
// cpgd_string_free.
cpgd_code cpgd_proof_to_json(const struct cpgd_proof *proof, char **json, struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// What a checker needs in order to verify the proof, as JSON. It is NULL unless the settings asked for it
// and it is not too large. Release it with cpgd_string_free.
cpgd_code cpgd_proof_evidence(const struct cpgd_proof *proof, char **json, struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// Releases a proof from cpgd_prove, with its better mixture. NULL is allowed.
void cpgd_proof_free(struct cpgd_proof *proof);
#endif

#if defined(CPGD_STD)
// Sets `size`, which is `sizeof *settings`, and gives every other field its default.
cpgd_code cpgd_fit_settings_init(struct cpgd_fit_settings *settings, size_t size);
#endif

#if defined(CPGD_STD)
// Fits a Gaussian mixture with diagonal covariances, and finds its number of components. `weights` is
// NULL, or counts the copies of each row. If `control` stops the work, the result is the best mixture
// so far.
cpgd_code cpgd_fit_new(const struct cpgd_matrix *data,
                       const double *weights,
                       const struct cpgd_fit_settings *settings,
                       const struct cpgd_control *control,
                       struct cpgd_fit **fit,
                       struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// Tells the contents of a fit.
cpgd_code cpgd_fit_inspect(const struct cpgd_fit *fit, struct cpgd_fit_info *info, struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// Tells of the problem at `index` in the path.
cpgd_code cpgd_fit_path_step(const struct cpgd_fit *fit,
                             size_t index,
                             struct cpgd_path_step *step,
                             struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// The model file, which keeps every bit. Release it with cpgd_string_free.
cpgd_code cpgd_fit_to_json(const struct cpgd_fit *fit, char **json, struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// Reads a whole model file of `len` bytes.
cpgd_code cpgd_fit_from_json(const char *json, size_t len, struct cpgd_fit **fit, struct cpgd_error *error);
#endif

#if defined(CPGD_STD)
// Releases a fit, with its mixture, its solution and its proof. NULL is allowed.
void cpgd_fit_free(struct cpgd_fit *fit);
#endif

#if defined(CPGD_STD)
// As cpgd_fit_new, for rows that are too many for memory or that several processes share. The memory
// does not grow with the rows. A proof, a certificate and the unrefined estimator are
// CPGD_ERROR_INCOMPATIBLE, and a pass that differs from the first is CPGD_ERROR_SOURCE_CHANGED.
//
// Ranks must all call it, with the same settings, and all get the same mixture. If one stops, all do.
// If one fails, for anything but a `source` that cannot be read or a `sum` that fails, the others get
// CPGD_ERROR_RANKS. A row that an error names is counted among the rank's own.
cpgd_code cpgd_fit_stream(const struct cpgd_source *source,
                          const struct cpgd_fit_settings *settings,
                          const struct cpgd_control *control,
                          struct cpgd_fit **fit,
                          struct cpgd_error *error);
#endif

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* CPGD_H */
