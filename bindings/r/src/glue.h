// Between R's values and cpgd.h. The R functions have checked types and lengths before they call.
#ifndef GLUE_H
#define GLUE_H

#define R_NO_REMAP
#include "cpgd.h"
#include <R.h>
#include <Rinternals.h>
#include <string.h>

// ---- call.c: the one way in from R.

// Any R call can jump out, so whatever the library allocates goes into one of these, which is released
// however the call ends. There are no finalizers, since they would outlive an unloaded library.
typedef struct {
    cpgd_fit *fit;
    cpgd_mixture *mixture;
    cpgd_mixture *other;
    cpgd_solution *solution;
    cpgd_proof *proof;
    char *json;
} held;

// What `native(name, ...)` runs. `args` is the named list of its other arguments.
typedef SEXP entry(SEXP args, held *h);

entry r_watch, r_resume;
entry r_fit, r_leave_ranks, r_fit_from_json, r_prove, r_likelihood_bound;
entry r_mixture_new, r_mixture_from_json, r_mixture_from_solution, r_predict, r_sample, r_log_likelihood,
    r_transport_cost, r_kl_divergence;
entry r_solve, r_solution_new, r_solution_from_json, r_certify;
entry r_kernel, r_kernel_bound, r_geometry, r_christoffel, r_project, r_grid;
entry r_is_live, r_problem, r_objective, r_first_variation, r_step_limits, r_domain_step_limit;
entry r_enclose, r_enclose_first_variation, r_diagnostics, r_duality_gap, r_polish, r_problem_certify;
entry r_data_term, r_norm_squared;
entry r_solver, r_solver_do, r_descent, r_descent_do, r_cesaro_average;

// Calls a function of cpgd.h, and raises its error in R.
#define CALL(function, ...)                                                                                  \
    do {                                                                                                     \
        cpgd_error error_;                                                                                   \
        if (function(__VA_ARGS__, &error_) != CPGD_OK) fail(&error_);                                        \
    } while (0)

NORET void fail(const cpgd_error *error);

// A handle of the core lives in R vectors, which `memory` keeps from the garbage collector.
SEXP handle_new(void *address, SEXP memory);
// Raises an error for a handle of another process, or of an earlier load of this library.
void *handle_address(SEXP args, const char *name);

// ---- watch.c: calls back into R. A watch pauses a jump out of one, and then refuses further calls.

void watches_init(void);
// The watch of every observation's callbacks. call.c resumes it.
SEXP observation_watch(void);
// What `body` gives, or NULL if the watch is paused.
SEXP guarded(SEXP watch, SEXP (*body)(void *), void *data);
// The same for the R call `function(values, number)`. The watch keeps the answer until the next one.
SEXP ask(SEXP watch, SEXP function, const double *values, size_t len, double number);
// Goes on with a paused jump, if there is one. The library must have returned.
void resume(SEXP watch);
void forget(SEXP watch);

// ---- observation.c and stream.c: where the rows come from.

// Puts in the record `kept` all that the observation borrows. NULL if the control stops a compression.
cpgd_observation *observation_of(SEXP args, SEXP kept, const cpgd_control *control);
void fit_stream(SEXP args, const cpgd_fit_settings *settings, const cpgd_control *control, cpgd_fit **fit);

// ---- control.c: threads, limits, and the progress callback.

cpgd_control control_of(SEXP args);
// The threads to size a workspace for.
size_t threads_of(SEXP args);
cpgd_certify_settings certify_settings_of(SEXP args);

// ---- values.c: reading R's values.

SEXP field(SEXP list, const char *name);
// CPGD_DEFAULT for a field that is NULL.
double number(SEXP list, const char *name);
int is_true(SEXP list, const char *name);
// NULL for a field that is NULL, in these three.
const double *numbers(SEXP list, const char *name);
const char *text(SEXP list, const char *name);
const char *const *texts(SEXP list, const char *name);
size_t length_of(SEXP list, const char *name);
cpgd_matrix matrix_of(SEXP x);
// From list(lower, upper).
cpgd_domain domain_of(SEXP domain);
// From list(omega, points), with the points as the columns of a matrix.
cpgd_measure measure_of(SEXP measure);

// ---- values.c: making R's values.

// Memory that lasts until the call returns to R.
double *scratch(size_t len);
// Memory that lasts as long as the record `kept`.
double *keep(SEXP kept, size_t len);

// A named list from a pairlist that `put` appends to. The caller protects `record()`.
SEXP record(void);
void put(SEXP head, const char *name, SEXP value);
// Turns NaN, which the library gives for a value that does not apply, into NA.
void put_number(SEXP head, const char *name, double value);
void put_status(SEXP head, cpgd_status status);
void put_measure(SEXP head, const cpgd_measure *measure);
// Gives the list, and unprotects `head`, which must be the last thing protected.
SEXP finish(SEXP head);

SEXP doubles(const double *values, size_t len);
SEXP doubles_or_na(const double *values, size_t len);
SEXP zeros(size_t len);
SEXP integers(const size_t *values, size_t len);
// Indices, which the library counts from 0 and R from 1.
SEXP from_one(const size_t *indices, size_t len);
SEXP interval(cpgd_interval enclosure);
SEXP strings(const char *const *values, size_t len);
SEXP string(const char *value);
// The matrix whose row i is values[i * stride ...].
SEXP rows_of(const double *values, size_t rows, size_t columns, size_t stride);
// The string in `h->json`, which it releases.
SEXP take_json(held *h);

// ---- mixture.c and blasso.c: results that other results contain.

void load_mixture(SEXP args, const char *name, cpgd_mixture **mixture);
void put_mixture(SEXP head, const cpgd_mixture *mixture);
SEXP mixture_list(const cpgd_mixture *mixture, held *h);
SEXP solution_list(const cpgd_solution *solution, held *h);
void put_certificate(SEXP head, const cpgd_certificate *certificate);
void put_uniqueness(SEXP head, const cpgd_uniqueness *uniqueness);
SEXP certificate_list(const cpgd_certificate *certificate);
SEXP uniqueness_list(const cpgd_uniqueness *uniqueness);

#endif
