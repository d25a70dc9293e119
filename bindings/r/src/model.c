// Fits and mixtures. R keeps only plain values and the model file, so saveRDS loses nothing.
#include "glue.h"
#include <R.h>
#include <string.h>

static const char *const *names_of(SEXP columns) {
    if (Rf_isNull(columns)) return NULL;
    const char **names = (const char **)R_alloc(Rf_xlength(columns), sizeof *names);
    for (R_xlen_t k = 0; k < Rf_xlength(columns); k++)
        names[k] = Rf_translateCharUTF8(STRING_ELT(columns, k));
    return names;
}

static void put_mixture(SEXP out, const cpgd_mixture *mixture) {
    cpgd_mixture_info m = {.size = sizeof m};
    CALL(cpgd_mixture_inspect, mixture, &m);
    // R predicts and draws from the means and standard deviations, which would be only marginals.
    if (m.axes) Rf_error("this model has learned axes (format 2), which the R package cannot hold");
    put(out, "columns", strings(m.columns, m.dimension));
    put(out, "weights", doubles(m.weights, m.components));
    put(out, "means", rows_of(m.means, m.components, m.dimension, m.dimension));
    put(out, "std_devs", rows_of(m.std_devs, m.components, m.dimension, m.dimension));
    put(out, "parameters", Rf_ScalarReal(m.parameters));
}

static void put_fit(SEXP out, const cpgd_fit *fit) {
    cpgd_fit_info f = {.size = sizeof f};
    CALL(cpgd_fit_inspect, fit, &f);
    put_mixture(out, f.mixture);
    put(out, "rows", Rf_ScalarReal(f.rows));
    put(out, "total_weight", Rf_ScalarReal(f.total_weight));
    put(out, "log_likelihood", Rf_ScalarReal(f.log_likelihood));
    put(out, "bic", Rf_ScalarReal(f.bic));
    put(out, "aic", Rf_ScalarReal(f.aic));
    put(out, "status", string(cpgd_status_name(f.status)));
    put(out, "warnings", strings(f.warnings, f.warnings_len));

    double *path = (double *)R_alloc(f.path_len, 6 * sizeof *path);
    for (size_t i = 0; i < f.path_len; i++) {
        cpgd_path_step s = {.size = sizeof s};
        CALL(cpgd_fit_path_step, fit, i, &s);
        const double row[6] = {s.tau,        s.kappa, s.atoms,
                               s.components, s.bic,   ISNAN(s.held_out) ? NA_REAL : s.held_out};
        memcpy(&path[6 * i], row, sizeof row);
    }
    put(out, "path", rows_of(path, f.path_len, 6, 6));
    if (!f.blasso) return;

    cpgd_solution_info solution = {.size = sizeof solution};
    CALL(cpgd_solution_inspect, f.blasso, &solution);
    const size_t d = solution.domain.dimension;
    SEXP blasso = PROTECT(record()), columns = PROTECT(Rf_allocVector(INTSXP, d));
    for (size_t k = 0; k < d; k++) INTEGER(columns)[k] = (int)f.blasso_columns[k] + 1;
    put(blasso, "solution", solution_list(f.blasso));
    put(blasso, "columns", columns);
    put(blasso, "centres", doubles(f.blasso_centres, d));
    put(blasso, "scales", doubles(f.blasso_scales, d));
    put(out, "blasso", finish(blasso));
    UNPROTECT(2);
}

// The list for the fit or the mixture in `holder`, which it releases.
static SEXP model_list(SEXP holder, held *h) {
    SEXP out = PROTECT(record());
    if (h->fit) {
        put_fit(out, h->fit);
        CALL(cpgd_fit_to_json, h->fit, &h->json);
    } else {
        put_mixture(out, h->mixture);
        CALL(cpgd_mixture_to_json, h->mixture, &h->json);
    }
    put(out, "json", string(h->json));
    release(holder);
    out = finish(out);
    UNPROTECT(1);
    return out;
}

SEXP r_fit(SEXP x, SEXP weights, SEXP columns, SEXP settings) {
    const cpgd_matrix data = matrix_of(x);
    const cpgd_control control = control_of(settings);
    const cpgd_certify_settings proof = certify_settings_of(settings);
    cpgd_fit_settings s;
    cpgd_fit_settings_init(&s, sizeof s);
    s.max_components = (int64_t)number(settings, "max_components");
    s.seed = (uint64_t)number(settings, "seed");
    s.tau = number(settings, "tau");
    s.kappa = number(settings, "kappa");
    s.selection = (cpgd_selection)number(settings, "selection");
    s.refine = (int32_t)number(settings, "refine");
    s.scale_columns = (int32_t)number(settings, "scale_columns");
    s.certify = number(settings, "certify") == 1 ? &proof : NULL;
    s.columns = names_of(columns);
    held *h;
    SEXP holder = PROTECT(hold(&h));
    CALL(cpgd_fit_new, &data, doubles_or_null(weights), &s, &control, &h->fit);
    SEXP out = model_list(holder, h);
    UNPROTECT(1);
    return out;
}

// The means and standard deviations come as d by k matrices.
SEXP r_mixture_new(SEXP model) {
    SEXP means = field(model, "means");
    held *h;
    SEXP holder = PROTECT(hold(&h));
    CALL(cpgd_mixture_new, Rf_nrows(means), Rf_ncols(means), REAL(field(model, "weights")), REAL(means),
         REAL(field(model, "std_devs")), names_of(field(model, "columns")), &h->mixture);
    SEXP out = model_list(holder, h);
    UNPROTECT(1);
    return out;
}

SEXP r_from_json(SEXP json, SEXP kind) {
    const char *text = Rf_translateCharUTF8(Rf_asChar(json)), *name = CHAR(Rf_asChar(kind));
    held *h;
    SEXP holder = PROTECT(hold(&h));
    if (strcmp(name, "fit") == 0) CALL(cpgd_fit_from_json, text, strlen(text), &h->fit);
    else if (strcmp(name, "mixture") == 0) CALL(cpgd_mixture_from_json, text, strlen(text), &h->mixture);
    else CALL(cpgd_solution_from_json, text, strlen(text), &h->solution);
    SEXP out = PROTECT(h->solution ? solution_list(h->solution) : model_list(holder, h));
    release(holder);
    UNPROTECT(2);
    return out;
}

static cpgd_mixture_info load(SEXP json, held *h) {
    const char *text = Rf_translateCharUTF8(Rf_asChar(json));
    cpgd_mixture_info info = {.size = sizeof info};
    CALL(cpgd_mixture_from_json, text, strlen(text), &h->mixture);
    CALL(cpgd_mixture_inspect, h->mixture, &info);
    return info;
}

static SEXP from_one(const size_t *labels, size_t n) {
    SEXP out = Rf_allocVector(INTSXP, n);
    for (size_t i = 0; i < n; i++) INTEGER(out)[i] = (int)labels[i] + 1;
    return out;
}

SEXP r_predict(SEXP json, SEXP x) {
    held *h;
    SEXP holder = PROTECT(hold(&h)), out = PROTECT(record());
    const cpgd_matrix data = matrix_of(x);
    const size_t n = data.rows, k = load(json, h).components;
    size_t *labels = (size_t *)R_alloc(n, sizeof *labels);
    double *probabilities = (double *)R_alloc(n * k, sizeof(double)),
           *log_density = (double *)R_alloc(n, sizeof(double));
    CALL(cpgd_mixture_predict, h->mixture, &data, labels, probabilities, log_density);
    release(holder);
    put(out, "labels", from_one(labels, n));
    put(out, "probabilities", rows_of(probabilities, n, k, k));
    put(out, "log_density", doubles(log_density, n));
    out = finish(out);
    UNPROTECT(2);
    return out;
}

SEXP r_sample(SEXP json, SEXP count, SEXP seed) {
    held *h;
    SEXP holder = PROTECT(hold(&h)), out = PROTECT(record());
    const size_t n = Rf_asInteger(count), d = load(json, h).dimension;
    size_t *labels = (size_t *)R_alloc(n, sizeof *labels);
    double *rows = (double *)R_alloc(n * d, sizeof *rows);
    CALL(cpgd_mixture_sample, h->mixture, n, (uint64_t)Rf_asReal(seed), labels, rows);
    release(holder);
    put(out, "labels", from_one(labels, n));
    put(out, "rows", rows_of(rows, n, d, d));
    out = finish(out);
    UNPROTECT(2);
    return out;
}
