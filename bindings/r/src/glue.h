// Between R's values and cpgd.h. The R functions have checked types and lengths before they call.
#ifndef GLUE_H
#define GLUE_H

#define R_NO_REMAP
#include "cpgd.h"
#include <Rinternals.h>

// Calls a function of cpgd.h, and raises its error in R.
#define CALL(function, ...)                                                                                  \
    do {                                                                                                     \
        cpgd_error error_;                                                                                   \
        if (function(__VA_ARGS__, &error_) != CPGD_OK) fail(&error_);                                        \
    } while (0)

void NORET fail(const cpgd_error *error);

// Any R call can jump out, so whatever the library allocates goes into one of these. The garbage
// collector releases it if `release` is never reached.
typedef struct {
    cpgd_fit *fit;
    cpgd_mixture *mixture;
    cpgd_solution *solution;
    char *json;
} held;

// Returns an R value for the caller to protect.
SEXP hold(held **things);
void release(SEXP holder);

SEXP field(SEXP list, const char *name);
// CPGD_DEFAULT for a field that is NULL.
double number(SEXP list, const char *name);
const double *doubles_or_null(SEXP x);
cpgd_matrix matrix_of(SEXP x);
cpgd_control control_of(SEXP settings);
cpgd_certify_settings certify_settings_of(SEXP settings);

// A named list from a pairlist that `put` appends to. The caller protects `record()`.
SEXP record(void);
void put(SEXP head, const char *name, SEXP value);
SEXP finish(SEXP head);

SEXP doubles(const double *values, size_t len);
SEXP number_or_na(double value);
SEXP strings(const char *const *values, size_t len);
SEXP string(const char *value);
// The matrix whose row i is values[i * stride ...].
SEXP rows_of(const double *values, size_t rows, size_t columns, size_t stride);
SEXP solution_list(const cpgd_solution *solution);

SEXP r_fit(SEXP x, SEXP weights, SEXP columns, SEXP settings);
SEXP r_mixture_new(SEXP model);
SEXP r_from_json(SEXP json, SEXP kind);
SEXP r_predict(SEXP json, SEXP x);
SEXP r_sample(SEXP json, SEXP count, SEXP seed);
SEXP r_solve(SEXP x, SEXP weights, SEXP settings);
SEXP r_solution_new(SEXP parts);
SEXP r_certify(SEXP x, SEXP weights, SEXP json, SEXP settings);
SEXP r_geometry(SEXP name, SEXP tau, SEXP x, SEXP y, SEXP extra);

#endif
