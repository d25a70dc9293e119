// Solutions, certificates and the geometry.
#include "glue.h"
#include <string.h>

static SEXP certificate_list(const cpgd_certificate *c) {
    const double least[] = {c->least_first_variation.lower, c->least_first_variation.upper};
    SEXP out = PROTECT(record());
    put(out, "lower_bound", Rf_ScalarReal(c->lower_bound));
    put(out, "upper_bound", Rf_ScalarReal(c->upper_bound));
    put(out, "gap", Rf_ScalarReal(c->gap));
    put(out, "relative_gap", Rf_ScalarReal(c->relative_gap));
    put(out, "least_first_variation", doubles(least, 2));
    put(out, "boxes", Rf_ScalarReal((double)c->boxes));
    put(out, "status", string(cpgd_status_name(c->status)));
    out = finish(out);
    UNPROTECT(1);
    return out;
}

SEXP solution_list(const cpgd_solution *solution) {
    held *h;
    SEXP holder = PROTECT(hold(&h)), out = PROTECT(record()), domain = PROTECT(record());
    cpgd_solution_info s = {.size = sizeof s};
    CALL(cpgd_solution_inspect, solution, &s);
    CALL(cpgd_solution_to_json, solution, &h->json);
    const size_t d = s.domain.dimension, p = s.measure.len;
    put(domain, "t_min", doubles(s.domain.lower, d));
    put(domain, "t_max", doubles(s.domain.upper, d));
    put(domain, "u_min", doubles(s.domain.lower + d, d));
    put(domain, "u_max", doubles(s.domain.upper + d, d));
    put(out, "tau", Rf_ScalarReal(s.tau));
    put(out, "kappa", Rf_ScalarReal(s.kappa));
    put(out, "domain", finish(domain));
    put(out, "omega", doubles(s.measure.omega, p));
    put(out, "means", rows_of(s.measure.points, p, d, 2 * d));
    put(out, "std_devs", rows_of(p ? s.measure.points + d : NULL, p, d, 2 * d));
    put(out, "objective", number_or_na(s.objective));
    put(out, "status", string(cpgd_status_name(s.status)));
    if (s.certificate) put(out, "certificate", certificate_list(s.certificate));
    put(out, "json", string(h->json));
    release(holder);
    out = finish(out);
    UNPROTECT(3);
    return out;
}

SEXP r_solve(SEXP x, SEXP weights, SEXP settings) {
    const cpgd_matrix data = matrix_of(x);
    const cpgd_control control = control_of(settings);
    const cpgd_certify_settings proof = certify_settings_of(settings);
    cpgd_solve_settings s;
    cpgd_solve_settings_init(&s, sizeof s);
    s.u_min = number(settings, "u_min");
    s.u_max = number(settings, "u_max");
    s.algorithm = (cpgd_algorithm)number(settings, "algorithm");
    s.particles = (int64_t)number(settings, "particles");
    s.alpha = number(settings, "alpha");
    s.beta = number(settings, "beta");
    s.max_iterations = (int64_t)number(settings, "max_iterations");
    s.certify = number(settings, "certify") == 1 ? &proof : NULL;
    s.seed = (uint64_t)number(settings, "seed");
    held *h;
    SEXP holder = PROTECT(hold(&h));
    CALL(cpgd_solve, &data, doubles_or_null(weights), number(settings, "tau"), number(settings, "kappa"), &s,
         &control, &h->solution);
    SEXP out = PROTECT(solution_list(h->solution));
    release(holder);
    UNPROTECT(2);
    return out;
}

// The points come as a 2d by p matrix.
SEXP r_solution_new(SEXP parts) {
    SEXP points = field(parts, "points");
    const size_t d = Rf_nrows(points) / 2;
    const cpgd_domain domain = {d, REAL(field(parts, "lower")), REAL(field(parts, "upper"))};
    const cpgd_measure measure = {d, Rf_ncols(points), REAL(field(parts, "omega")), REAL(points)};
    held *h;
    SEXP holder = PROTECT(hold(&h));
    CALL(cpgd_solution_new, number(parts, "tau"), number(parts, "kappa"), &domain, &measure, &h->solution);
    SEXP out = PROTECT(solution_list(h->solution));
    release(holder);
    UNPROTECT(2);
    return out;
}

SEXP r_certify(SEXP x, SEXP weights, SEXP json, SEXP settings) {
    const cpgd_matrix data = matrix_of(x);
    const cpgd_control control = control_of(settings);
    const cpgd_certify_settings proof = certify_settings_of(settings);
    const char *text = Rf_translateCharUTF8(Rf_asChar(json));
    cpgd_certificate certificate = {.size = sizeof certificate};
    held *h;
    SEXP holder = PROTECT(hold(&h));
    CALL(cpgd_solution_from_json, text, strlen(text), &h->solution);
    CALL(cpgd_certify, &data, doubles_or_null(weights), h->solution, &proof, &control, &certificate);
    release(holder);
    UNPROTECT(1);
    return certificate_list(&certificate);
}

SEXP r_geometry(SEXP name, SEXP smoothing, SEXP first, SEXP second, SEXP third) {
    const char *op = CHAR(Rf_asChar(name));
    const double tau = Rf_asReal(smoothing), *x = REAL(first), *y = doubles_or_null(second),
                 *z = doubles_or_null(third);
    const size_t d = Rf_xlength(first) / 2;
    double *out = (double *)R_alloc(2 * d + 1, sizeof *out);
    size_t len = 1;
    if (!strcmp(op, "kernel")) CALL(cpgd_kernel_value, tau, d, x, y, out);
    else if (!strcmp(op, "normalisation")) CALL(cpgd_kernel_normalisation, tau, d, x, out);
    else if (!strcmp(op, "distance")) CALL(cpgd_geometry_distance, tau, d, x, y, out);
    else if (!strcmp(op, "semi_distance")) CALL(cpgd_geometry_semi_distance, tau, d, x, y, out);
    else {
        len = 2 * d;
        if (!strcmp(op, "metric")) CALL(cpgd_geometry_metric, tau, d, x, out);
        else if (!strcmp(op, "exp")) CALL(cpgd_geometry_exp, tau, d, x, y, out);
        else if (!strcmp(op, "log")) CALL(cpgd_geometry_log, tau, d, x, y, out);
        else if (!strcmp(op, "geodesic")) CALL(cpgd_geometry_geodesic, tau, d, x, y, *z, out);
        else CALL(cpgd_geometry_transport, tau, d, x, y, z, out);
    }
    return doubles(out, len);
}
