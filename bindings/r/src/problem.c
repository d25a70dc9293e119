// A BLASSO problem: J, its derivatives, the guards, and what can be proved of a measure.
#include "glue.h"

static size_t workspace_len(const cpgd_problem *problem) {
    size_t len;
    CALL(cpgd_problem_workspace_len, problem, &len);
    return len;
}

// The handles of the problem and of its observation, or NULL if the work is stopped.
SEXP r_problem(SEXP args, held *h) {
    (void)h;
    const cpgd_control control = control_of(args);
    const cpgd_domain domain = domain_of(field(args, "domain"));
    SEXP kept = PROTECT(record());
    cpgd_observation *y = observation_of(args, kept, &control);
    if (!y) {
        UNPROTECT(1);
        return R_NilValue;
    }

    size_t len;
    cpgd_problem *problem;
    CALL(cpgd_problem_memory_len, y, &len);
    CALL(cpgd_problem_init, y, number(args, "kappa"), &domain, keep(kept, len), len, &problem);

    cpgd_status status = CPGD_STATUS_CONVERGED;
    if (is_true(args, "norm")) {
        len = workspace_len(problem) * threads_of(args);
        CALL(cpgd_problem_with_norm, problem, &control, scratch(len), len, &status);
    }
    if (status != CPGD_STATUS_CONVERGED) {
        UNPROTECT(1);
        return R_NilValue;
    }

    SEXP out = PROTECT(record());
    put(out, "handle", handle_new(problem, kept));
    put(out, "observation", handle_new(y, kept));
    out = finish(out);
    UNPROTECT(1);
    return out;
}

// What the functions of a problem and a measure all start from.
typedef struct {
    const cpgd_problem *problem;
    cpgd_measure mu;
    // The doubles of a point.
    size_t width;
    double *workspace;
    size_t len;
} question;

static question question_of(SEXP args) {
    const cpgd_problem *problem = handle_address(args, "problem");
    const cpgd_measure mu = measure_of(field(args, "measure"));
    const size_t len = workspace_len(problem);
    return (question){problem, mu, 2 * mu.dimension, scratch(len), len};
}

SEXP r_objective(SEXP args, held *h) {
    (void)h;
    const question q = question_of(args);
    double value;
    if (is_true(args, "relative")) CALL(cpgd_problem_relative_objective, q.problem, &q.mu, q.workspace, q.len, &value);
    else CALL(cpgd_problem_objective, q.problem, &q.mu, q.workspace, q.len, &value);
    return Rf_ScalarReal(value);
}

// J' or one of its relatives, at the columns of `points`. The results follow one another in a vector.
SEXP r_first_variation(SEXP args, held *h) {
    (void)h;
    const question q = question_of(args);
    const char *op = text(args, "op");
    const cpgd_metric metric = (cpgd_metric)number(args, "metric");
    const double *x = numbers(args, "points");
    const size_t n = Rf_ncols(field(args, "points"));

    const size_t each = !strcmp(op, "hessian") ? q.width * q.width : !strcmp(op, "gradient") ? q.width : 1;
    double *out = scratch(n * each);
    if (!strcmp(op, "value")) CALL(cpgd_problem_first_variation, q.problem, &q.mu, x, n, q.workspace, q.len, out);
    else if (!strcmp(op, "dual")) CALL(cpgd_problem_dual_certificate, q.problem, &q.mu, x, n, q.workspace, q.len, out);
    else if (!strcmp(op, "gradient"))
        CALL(cpgd_problem_gradient, q.problem, &q.mu, metric, x, n, q.workspace, q.len, out);
    else CALL(cpgd_problem_hessian, q.problem, &q.mu, metric, x, n, q.workspace, q.len, out);
    return doubles(out, n * each);
}

SEXP r_step_limits(SEXP args, held *h) {
    (void)h;
    const question q = question_of(args);
    cpgd_step_limits limits = {.size = sizeof limits};
    if (is_true(args, "a_priori")) CALL(cpgd_problem_a_priori_step_limits, q.problem, &q.mu, &limits);
    else CALL(cpgd_problem_step_limits, q.problem, &q.mu, &limits);

    SEXP out = PROTECT(record());
    put_number(out, "alpha", limits.alpha);
    put_number(out, "beta", limits.beta);
    put_number(out, "gradient_bound", limits.gradient_bound);
    return finish(out);
}

SEXP r_domain_step_limit(SEXP args, held *h) {
    (void)h;
    const cpgd_domain inner = domain_of(field(args, "inner"));
    double beta;
    CALL(cpgd_problem_domain_step_limit, handle_address(args, "problem"), &inner, number(args, "gradient_norm"), &beta);
    return Rf_ScalarReal(beta);
}

SEXP r_enclose(SEXP args, held *h) {
    (void)h;
    const question q = question_of(args);
    cpgd_enclosures e = {.size = sizeof e};
    CALL(cpgd_problem_enclose, q.problem, &q.mu, q.workspace, q.len, &e);

    SEXP out = PROTECT(record());
    put(out, "objective", interval(e.objective));
    put(out, "observation_norm", interval(e.observation_norm));
    put(out, "residual_norm", interval(e.residual_norm));
    put(out, "mass", interval(e.mass));
    put(out, "slackness", interval(e.slackness));
    return finish(out);
}

// A matrix with a row of two ends for each entry of the jet.
SEXP r_enclose_first_variation(SEXP args, held *h) {
    (void)h;
    const question q = question_of(args);
    const size_t len = 1 + q.width + q.width * q.width;
    cpgd_interval *jet = (cpgd_interval *)R_alloc(len, sizeof *jet);
    CALL(cpgd_problem_enclose_first_variation, q.problem, &q.mu, numbers(args, "point"), CPGD_ORDER_HESSIAN,
         q.workspace, q.len, jet);

    SEXP out = Rf_allocMatrix(REALSXP, (int)len, 2);
    for (size_t i = 0; i < len; i++) {
        REAL(out)[i] = jet[i].lower;
        REAL(out)[len + i] = jet[i].upper;
    }
    return out;
}

SEXP r_diagnostics(SEXP args, held *h) {
    (void)h;
    const question q = question_of(args);
    size_t len;
    double *curvatures = scratch(q.mu.len);
    cpgd_diagnostics found = {.size = sizeof found};
    CALL(cpgd_problem_diagnostics_workspace_len, q.problem, q.mu.len, &len);
    CALL(cpgd_problem_diagnostics, q.problem, &q.mu, scratch(len), len, curvatures, &found);

    SEXP out = PROTECT(record());
    put(out, "curvatures", doubles_or_na(curvatures, q.mu.len));
    put_number(out, "least_curvature", found.least_curvature);
    put_number(out, "least_gram_eigenvalue", found.least_gram_eigenvalue);
    put_number(out, "separation", found.separation);
    put_number(out, "required_separation", found.required_separation);
    put_number(out, "atoms_on_boundary", (double)found.atoms_on_boundary);
    return finish(out);
}

SEXP r_duality_gap(SEXP args, held *h) {
    (void)h;
    const question q = question_of(args);
    const double *lower_bound = numbers(args, "lower_bound"), *alpha = numbers(args, "alpha");
    const cpgd_dual_point dual = lower_bound ? CPGD_DUAL_POINT_LOWER_BOUND
                                 : alpha     ? CPGD_DUAL_POINT_ALPHA
                                             : CPGD_DUAL_POINT_FALLBACK;
    const double value = lower_bound ? *lower_bound : alpha ? *alpha : 0;
    cpgd_bounds bounds = {.size = sizeof bounds};
    CALL(cpgd_problem_duality_gap, q.problem, &q.mu, dual, value, q.workspace, q.len, &bounds);

    SEXP out = PROTECT(record());
    put_number(out, "lower_bound", bounds.lower_bound);
    put_number(out, "upper_bound", bounds.upper_bound);
    put_number(out, "gap", bounds.gap);
    put_number(out, "relative_gap", bounds.relative_gap);
    return finish(out);
}

SEXP r_polish(SEXP args, held *h) {
    (void)h;
    const question q = question_of(args);
    const cpgd_control control = control_of(args);
    size_t len;
    double *omega = scratch(q.mu.len), *points = scratch(q.mu.len * q.width);
    cpgd_status status;
    CALL(cpgd_problem_uniqueness_workspace_len, q.problem, NULL, q.mu.len, threads_of(args), &len);
    CALL(cpgd_problem_polish, q.problem, &q.mu, &control, scratch(len), len, omega, points, &status);

    SEXP out = PROTECT(record());
    put_measure(out, &(cpgd_measure){q.mu.dimension, q.mu.len, omega, points});
    put_status(out, status);
    return finish(out);
}

static SEXP certify_unique(SEXP args, const question *q, const cpgd_control *control) {
    const cpgd_certify_settings settings = certify_settings_of(args);
    size_t len;
    double *best_point = scratch(q->width);
    cpgd_uniqueness uniqueness = {.size = sizeof uniqueness};
    CALL(cpgd_problem_uniqueness_workspace_len, q->problem, &settings, q->mu.len, threads_of(args), &len);
    CALL(cpgd_problem_certify_unique, q->problem, &q->mu, &settings, control, scratch(len), len, best_point,
         &uniqueness);

    SEXP out = PROTECT(record());
    put_uniqueness(out, &uniqueness);
    if (uniqueness.status == CPGD_STATUS_NOT_OPTIMAL) put(out, "best_point", doubles(best_point, q->width));
    return finish(out);
}

// One of the two proofs: the certificate, or with `unique` that of uniqueness.
SEXP r_problem_certify(SEXP args, held *h) {
    (void)h;
    const question q = question_of(args);
    const cpgd_control control = control_of(args);
    if (is_true(args, "unique")) return certify_unique(args, &q, &control);

    const cpgd_certify_settings settings = certify_settings_of(args);
    size_t len;
    double *best_point = scratch(q.width);
    cpgd_certificate certificate = {.size = sizeof certificate};
    CALL(cpgd_problem_certify_workspace_len, q.problem, &settings, threads_of(args), &len);
    CALL(cpgd_problem_certify, q.problem, &q.mu, &settings, &control, scratch(len), len, best_point, &certificate);

    SEXP out = PROTECT(record());
    put_certificate(out, &certificate);
    put(out, "best_point", doubles(best_point, q.width));
    return finish(out);
}
