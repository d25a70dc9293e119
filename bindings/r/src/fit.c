// Fits, and proofs of the likelihood.
#include "glue.h"

enum { PATH_COLUMNS = 6 };

// A fit has it beside its proof, since a model file does not hold it.
static void put_evidence(SEXP out, const cpgd_proof *proof, held *h) {
    CALL(cpgd_proof_evidence, proof, &h->json);
    if (h->json) put(out, "evidence", take_json(h));
}

static void put_proof(SEXP out, const cpgd_proof *proof, held *h) {
    cpgd_proof_info p = {.size = sizeof p};
    CALL(cpgd_proof_inspect, proof, &p);
    double *least_bics = scratch(p.log_likelihood_bounds_len);
    for (size_t k = 0; k < p.log_likelihood_bounds_len; k++) CALL(cpgd_proof_least_bic, proof, k + 1, &least_bics[k]);

    put_status(out, p.status);
    put(out, "same_count", Rf_ScalarLogical(p.same_count));
    put(out, "learned_axes", Rf_ScalarLogical(p.learned_axes));
    put(out, "components", integers(&p.components, 1));
    put_number(out, "log_likelihood", p.log_likelihood);
    put_number(out, "bic", p.bic);
    put_number(out, "total_weight", p.total_weight);
    put(out, "min_std_devs", doubles(p.min_std_devs, p.min_std_devs_len));
    put_number(out, "bic_lower_bound", p.bic_lower_bound);
    put_number(out, "bic_gap", p.bic_gap);
    put(out, "possible_components", integers(p.possible_components, p.possible_components_len));
    put(out, "log_likelihood_bounds", doubles(p.log_likelihood_bounds, p.log_likelihood_bounds_len));
    put(out, "least_bics", doubles(least_bics, p.log_likelihood_bounds_len));
    put(out, "best_log_likelihoods", doubles_or_na(p.best_log_likelihoods, p.best_log_likelihoods_len));
    put_number(out, "nodes", (double)p.nodes);
    if (p.better) put(out, "better", mixture_list(p.better, h));
    if (p.below_floor) {
        put(out, "below_floor", mixture_list(p.below_floor, h));
        put_number(out, "below_floor_log_likelihood", p.below_floor_log_likelihood);
    }
    if (p.warnings_len > 0) {
        put(out, "warnings", strings(p.warnings, p.warnings_len));
        put(out, "warning_codes", strings(p.warning_codes, p.warnings_len));
    }
    CALL(cpgd_proof_to_json, proof, &h->json);
    put(out, "json", take_json(h));
}

static SEXP proof_list(const cpgd_proof *proof, held *h) {
    SEXP out = PROTECT(record());
    put_proof(out, proof, h);
    return finish(out);
}

static SEXP path_matrix(const cpgd_fit *fit, size_t len) {
    double *path = scratch(len * PATH_COLUMNS);
    for (size_t i = 0; i < len; i++) {
        cpgd_path_step s = {.size = sizeof s};
        CALL(cpgd_fit_path_step, fit, i, &s);
        const double held_out = ISNAN(s.held_out) ? NA_REAL : s.held_out;
        const double row[PATH_COLUMNS] = {s.tau, s.kappa, (double)s.atoms, (double)s.components, s.bic, held_out};
        memcpy(&path[PATH_COLUMNS * i], row, sizeof row);
    }
    return rows_of(path, len, PATH_COLUMNS, PATH_COLUMNS);
}

static SEXP blasso_list(const cpgd_fit_info *f, held *h) {
    cpgd_solution_info solution = {.size = sizeof solution};
    CALL(cpgd_solution_inspect, f->blasso, &solution);
    const size_t d = solution.domain.dimension;

    SEXP out = PROTECT(record());
    put(out, "solution", solution_list(f->blasso, h));
    put(out, "columns", from_one(f->blasso_columns, d));
    put(out, "centres", doubles(f->blasso_centres, d));
    put(out, "scales", doubles(f->blasso_scales, d));
    return finish(out);
}

static SEXP counts_list(const cpgd_fit_info *f) {
    SEXP out = PROTECT(record());
    put(out, "components", integers(f->counts, f->counts_len));
    put(out, "log_likelihood", doubles(f->count_log_likelihoods, f->counts_len));
    put(out, "bic", doubles(f->count_bics, f->counts_len));
    return finish(out);
}

static SEXP fit_list(held *h) {
    cpgd_fit_info f = {.size = sizeof f};
    CALL(cpgd_fit_inspect, h->fit, &f);

    SEXP out = PROTECT(record());
    put_mixture(out, f.mixture);
    put_number(out, "rows", (double)f.rows);
    put_number(out, "total_weight", f.total_weight);
    put_number(out, "log_likelihood", f.log_likelihood);
    put_number(out, "bic", f.bic);
    put_number(out, "aic", f.aic);
    put_status(out, f.status);
    put(out, "warnings", strings(f.warnings, f.warnings_len));
    put(out, "warning_codes", strings(f.warning_codes, f.warning_codes_len));
    put(out, "counts", counts_list(&f));
    put(out, "path", path_matrix(h->fit, f.path_len));
    if (f.blasso) put(out, "blasso", blasso_list(&f, h));
    if (f.proof) put(out, "proof", proof_list(f.proof, h));
    if (f.proof) put_evidence(out, f.proof, h);
    CALL(cpgd_fit_to_json, h->fit, &h->json);
    put(out, "json", take_json(h));
    return finish(out);
}

// The settings that the proof of a fit does not take from the fit.
static cpgd_prove_settings aim_of(SEXP args) {
    cpgd_prove_settings s;
    cpgd_prove_settings_init(&s, sizeof s);
    s.bic_gap = number(args, "bic_gap");
    s.max_nodes = (int64_t)number(args, "max_nodes");
    s.evidence = is_true(args, "evidence");
    return s;
}

SEXP r_fit(SEXP args, held *h) {
    const cpgd_control control = control_of(args);
    const cpgd_certify_settings certify = certify_settings_of(args);
    const cpgd_prove_settings prove = aim_of(args);
    if (text(args, "start")) load_mixture(args, "start", &h->mixture);

    cpgd_fit_settings s;
    cpgd_fit_settings_init(&s, sizeof s);
    s.max_components = (int64_t)number(args, "max_components");
    s.seed = (uint64_t)number(args, "seed");
    s.tau = number(args, "tau");
    s.kappa = number(args, "kappa");
    s.selection = (cpgd_selection)number(args, "selection");
    s.refine = is_true(args, "refine");
    s.scale_columns = is_true(args, "scale_columns");
    s.certify = is_true(args, "certify") ? &certify : NULL;
    s.columns = texts(args, "columns");
    s.prove = is_true(args, "prove") ? &prove : NULL;
    s.min_std_devs = numbers(args, "min_std_devs");
    s.min_std_devs_len = length_of(args, "min_std_devs");
    s.components = (int64_t)number(args, "components");
    s.first_count = (int64_t)number(args, "first_count");
    s.last_count = (int64_t)number(args, "last_count");
    s.start = h->mixture;
    s.decorrelate = is_true(args, "decorrelate");
    s.sampling_weights = is_true(args, "sampling_weights");
    s.intervals = is_true(args, "intervals");
    s.missing = is_true(args, "missing");

    if (Rf_isNull(field(args, "stream"))) {
        const cpgd_matrix data = matrix_of(field(args, "x"));
        CALL(cpgd_fit_new, &data, numbers(args, "weights"), &s, &control, &h->fit);
    } else {
        fit_stream(args, &s, &control, &h->fit);
    }
    return fit_list(h);
}

SEXP r_fit_from_json(SEXP args, held *h) {
    const char *json = text(args, "json");
    CALL(cpgd_fit_from_json, json, strlen(json), &h->fit);
    return fit_list(h);
}

SEXP r_prove(SEXP args, held *h) {
    const cpgd_matrix data = matrix_of(field(args, "x"));
    const cpgd_control control = control_of(args);
    load_mixture(args, "model", &h->mixture);

    cpgd_prove_settings s = aim_of(args);
    s.min_std_devs = numbers(args, "min_std_devs");
    s.min_std_devs_len = length_of(args, "min_std_devs");
    s.same_count = is_true(args, "same_count");
    s.open_nodes = (int64_t)number(args, "open_nodes");
    s.sampling_weights = is_true(args, "sampling_weights");
    s.missing = is_true(args, "missing");
    s.fitted_weight = number(args, "fitted_weight");

    CALL(cpgd_prove, &data, numbers(args, "weights"), h->mixture, &s, &control, &h->proof);
    SEXP out = PROTECT(record());
    put_proof(out, h->proof, h);
    put_evidence(out, h->proof, h);
    return finish(out);
}

// The cells come as the columns of a matrix.
SEXP r_likelihood_bound(SEXP args, held *h) {
    (void)h;
    const cpgd_matrix data = matrix_of(field(args, "x"));
    const double *weights = numbers(args, "weights");
    SEXP cells = field(args, "cells");
    cpgd_likelihood_bound_settings s;
    cpgd_likelihood_bound_settings_init(&s, sizeof s);
    s.loss = number(args, "loss");
    s.max_controls = (int64_t)number(args, "max_controls");
    s.missing = is_true(args, "missing");

    size_t len;
    double bound;
    CALL(cpgd_likelihood_bound_workspace_len, &data, weights, &s, &len);
    CALL(cpgd_likelihood_bound, &data, weights, &s, REAL(cells), Rf_ncols(cells), numbers(args, "log_densities"),
         scratch(len), len, &bound);
    return Rf_ScalarReal(bound);
}
