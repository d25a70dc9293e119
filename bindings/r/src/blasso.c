// Solutions of the BLASSO on a table, and their certificates.
#include "glue.h"

void put_certificate(SEXP out, const cpgd_certificate *c) {
    put_number(out, "lower_bound", c->lower_bound);
    put_number(out, "upper_bound", c->upper_bound);
    put_number(out, "gap", c->gap);
    put_number(out, "relative_gap", c->relative_gap);
    put(out, "least_first_variation", interval(c->least_first_variation));
    put_number(out, "boxes", (double)c->boxes);
    put_status(out, c->status);
}

void put_uniqueness(SEXP out, const cpgd_uniqueness *u) {
    put_status(out, u->status);
    put_number(out, "atoms", (double)u->atoms);
    put_number(out, "radius", u->radius);
    put_number(out, "atoms_on_boundary", u->status == CPGD_STATUS_PROVED ? (double)u->atoms_on_boundary : NA_REAL);
    put_number(out, "least_curvature", u->least_curvature);
    put_number(out, "least_gram_eigenvalue", u->least_gram_eigenvalue);
    put_number(out, "boxes", (double)u->boxes);
}

SEXP certificate_list(const cpgd_certificate *certificate) {
    SEXP out = PROTECT(record());
    put_certificate(out, certificate);
    return finish(out);
}

SEXP uniqueness_list(const cpgd_uniqueness *uniqueness) {
    SEXP out = PROTECT(record());
    put_uniqueness(out, uniqueness);
    return finish(out);
}

static SEXP domain_list(const cpgd_domain *domain) {
    const size_t d = domain->dimension;
    SEXP out = PROTECT(record());
    put(out, "t_min", doubles(domain->lower, d));
    put(out, "t_max", doubles(domain->upper, d));
    put(out, "u_min", doubles(domain->lower + d, d));
    put(out, "u_max", doubles(domain->upper + d, d));
    return finish(out);
}

SEXP solution_list(const cpgd_solution *solution, held *h) {
    cpgd_solution_info s = {.size = sizeof s};
    CALL(cpgd_solution_inspect, solution, &s);
    const size_t d = s.domain.dimension, p = s.measure.len;

    SEXP out = PROTECT(record());
    put_number(out, "tau", s.tau);
    put_number(out, "kappa", s.kappa);
    put(out, "domain", domain_list(&s.domain));
    put(out, "omega", doubles(s.measure.omega, p));
    put(out, "means", rows_of(s.measure.points, p, d, 2 * d));
    put(out, "std_devs", rows_of(p ? s.measure.points + d : NULL, p, d, 2 * d));
    put_number(out, "objective", s.objective);
    put_status(out, s.status);
    if (s.certificate) put(out, "certificate", certificate_list(s.certificate));
    if (s.uniqueness) put(out, "uniqueness", uniqueness_list(s.uniqueness));
    CALL(cpgd_solution_to_json, solution, &h->json);
    put(out, "json", take_json(h));
    return finish(out);
}

SEXP r_solve(SEXP args, held *h) {
    const cpgd_matrix data = matrix_of(field(args, "x"));
    const cpgd_control control = control_of(args);
    const cpgd_certify_settings certify = certify_settings_of(args);

    cpgd_solve_settings s;
    cpgd_solve_settings_init(&s, sizeof s);
    s.u_min = number(args, "u_min");
    s.u_max = number(args, "u_max");
    s.t_min = numbers(args, "t_min");
    s.t_max = numbers(args, "t_max");
    s.algorithm = (cpgd_algorithm)number(args, "algorithm");
    s.particles = (int64_t)number(args, "particles");
    s.alpha = number(args, "alpha");
    s.beta = number(args, "beta");
    s.max_iterations = (int64_t)number(args, "max_iterations");
    s.certify = is_true(args, "certify") ? &certify : NULL;
    s.seed = (uint64_t)number(args, "seed");
    s.unique = is_true(args, "unique");

    CALL(cpgd_solve, &data, numbers(args, "weights"), number(args, "tau"), number(args, "kappa"), &s, &control,
         &h->solution);
    return solution_list(h->solution, h);
}

SEXP r_solution_new(SEXP args, held *h) {
    const cpgd_domain domain = domain_of(field(args, "domain"));
    const cpgd_measure measure = measure_of(field(args, "measure"));
    CALL(cpgd_solution_new, number(args, "tau"), number(args, "kappa"), &domain, &measure, &h->solution);
    return solution_list(h->solution, h);
}

static void load_solution(SEXP args, held *h) {
    const char *json = text(args, "json");
    CALL(cpgd_solution_from_json, json, strlen(json), &h->solution);
}

SEXP r_solution_from_json(SEXP args, held *h) {
    load_solution(args, h);
    return solution_list(h->solution, h);
}

SEXP r_certify(SEXP args, held *h) {
    const cpgd_matrix data = matrix_of(field(args, "x"));
    const double *weights = numbers(args, "weights");
    const cpgd_control control = control_of(args);
    const cpgd_certify_settings settings = certify_settings_of(args);
    load_solution(args, h);

    cpgd_certificate certificate = {.size = sizeof certificate};
    if (!is_true(args, "unique")) {
        CALL(cpgd_certify, &data, weights, h->solution, &settings, &control, &certificate);
        return certificate_list(&certificate);
    }

    cpgd_uniqueness uniqueness = {.size = sizeof uniqueness};
    CALL(cpgd_certify_unique, &data, weights, h->solution, &settings, &control, &certificate, &uniqueness);
    SEXP out = PROTECT(record());
    put_certificate(out, &certificate);
    put(out, "uniqueness", uniqueness_list(&uniqueness));
    return finish(out);
}
