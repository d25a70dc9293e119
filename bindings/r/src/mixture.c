// Mixtures. R keeps only plain values and the model file, so saveRDS loses nothing.
#include "glue.h"

static cpgd_mixture_info inspect(const cpgd_mixture *mixture) {
    cpgd_mixture_info info = {.size = sizeof info};
    CALL(cpgd_mixture_inspect, mixture, &info);
    return info;
}

void load_mixture(SEXP args, const char *name, cpgd_mixture **mixture) {
    const char *json = text(args, name);
    CALL(cpgd_mixture_from_json, json, strlen(json), mixture);
}

void put_mixture(SEXP out, const cpgd_mixture *mixture) {
    const cpgd_mixture_info m = inspect(mixture);
    const size_t d = m.dimension, k = m.components;
    put(out, "columns", strings(m.columns, d));
    put(out, "weights", doubles(m.weights, k));
    put(out, "means", rows_of(m.means, k, d, d));
    put(out, "std_devs", rows_of(m.std_devs, k, d, d));
    put_number(out, "parameters", (double)m.parameters);
    put(out, "groups", from_one(m.groups, k));
    if (!m.axes) return;

    SEXP covariances = PROTECT(Rf_alloc3DArray(REALSXP, (int)d, (int)d, (int)k));
    CALL(cpgd_mixture_covariances, mixture, REAL(covariances));
    put(out, "axes", rows_of(m.axes, d, d, d));
    put(out, "covariances", covariances);
    UNPROTECT(1);
}

SEXP mixture_list(const cpgd_mixture *mixture, held *h) {
    SEXP out = PROTECT(record());
    put_mixture(out, mixture);
    CALL(cpgd_mixture_to_json, mixture, &h->json);
    put(out, "json", take_json(h));
    return finish(out);
}

// The means and standard deviations come as d by k matrices.
SEXP r_mixture_new(SEXP args, held *h) {
    SEXP means = field(args, "means");
    CALL(cpgd_mixture_new, Rf_nrows(means), Rf_ncols(means), numbers(args, "weights"), REAL(means),
         numbers(args, "std_devs"), texts(args, "columns"), &h->mixture);
    return mixture_list(h->mixture, h);
}

SEXP r_mixture_from_json(SEXP args, held *h) {
    load_mixture(args, "json", &h->mixture);
    return mixture_list(h->mixture, h);
}

SEXP r_mixture_from_solution(SEXP args, held *h) {
    const char *json = text(args, "json");
    CALL(cpgd_solution_from_json, json, strlen(json), &h->solution);
    CALL(cpgd_mixture_from_solution, h->solution, &h->mixture);
    return mixture_list(h->mixture, h);
}

static cpgd_predict_settings predict_settings_of(SEXP args) {
    cpgd_predict_settings s;
    cpgd_predict_settings_init(&s, sizeof s);
    s.groups = is_true(args, "groups");
    s.missing = is_true(args, "missing");
    return s;
}

SEXP r_predict(SEXP args, held *h) {
    load_mixture(args, "model", &h->mixture);
    const cpgd_mixture_info m = inspect(h->mixture);
    const cpgd_matrix data = matrix_of(field(args, "x"));
    const cpgd_predict_settings s = predict_settings_of(args);

    const size_t n = data.rows, k = s.groups ? m.group_count : m.components;
    size_t *labels = (size_t *)R_alloc(n, sizeof *labels);
    double *probabilities = is_true(args, "probabilities") ? scratch(n * k) : NULL;
    double *log_density = scratch(n);
    CALL(cpgd_mixture_predict_with, h->mixture, &data, &s, labels, probabilities, log_density);

    SEXP out = PROTECT(record());
    put(out, "labels", from_one(labels, n));
    if (probabilities) put(out, "probabilities", rows_of(probabilities, n, k, k));
    put(out, "log_density", doubles(log_density, n));
    return finish(out);
}

SEXP r_sample(SEXP args, held *h) {
    load_mixture(args, "model", &h->mixture);
    const size_t n = (size_t)number(args, "count"), d = inspect(h->mixture).dimension;
    size_t *labels = (size_t *)R_alloc(n, sizeof *labels);
    double *rows = scratch(n * d);
    CALL(cpgd_mixture_sample, h->mixture, n, (uint64_t)number(args, "seed"), labels, rows);

    SEXP out = PROTECT(record());
    put(out, "labels", from_one(labels, n));
    put(out, "rows", rows_of(rows, n, d, d));
    return finish(out);
}

SEXP r_log_likelihood(SEXP args, held *h) {
    load_mixture(args, "model", &h->mixture);
    const cpgd_matrix data = matrix_of(field(args, "x"));
    const cpgd_predict_settings s = predict_settings_of(args);
    double value;
    CALL(cpgd_mixture_score, h->mixture, &data, numbers(args, "weights"), &s, &value, NULL, NULL);
    return Rf_ScalarReal(value);
}

SEXP r_transport_cost(SEXP args, held *h) {
    load_mixture(args, "model", &h->mixture);
    load_mixture(args, "other", &h->other);
    double cost;
    CALL(cpgd_mixture_transport_cost, h->mixture, h->other, (cpgd_ground_distance)number(args, "ground"), &cost);
    return Rf_ScalarReal(cost);
}

SEXP r_kl_divergence(SEXP args, held *h) {
    load_mixture(args, "model", &h->mixture);
    load_mixture(args, "other", &h->other);
    double divergence;
    CALL(cpgd_mixture_kl_divergence, h->mixture, h->other, (size_t)number(args, "draws"),
         (uint64_t)number(args, "seed"), &divergence);
    return Rf_ScalarReal(divergence);
}
