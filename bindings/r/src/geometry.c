// The kernel, the geometry and the domain: functions of points alone.
#include "glue.h"

SEXP r_kernel(SEXP args, held *h) {
    (void)h;
    const char *op = text(args, "op");
    const double tau = number(args, "tau"), *x = numbers(args, "x"), *y = numbers(args, "y");
    const size_t width = length_of(args, "x"), d = width / 2;

    if (!strcmp(op, "hessian") || !strcmp(op, "mixed")) {
        double *matrix = scratch(width * width);
        if (!strcmp(op, "hessian")) CALL(cpgd_kernel_hessian, tau, d, x, y, matrix);
        else CALL(cpgd_kernel_mixed, tau, d, x, y, matrix);
        return rows_of(matrix, width, width, width);
    }
    if (!strcmp(op, "gradient")) {
        double *gradient = scratch(width);
        CALL(cpgd_kernel_gradient, tau, d, x, y, gradient);
        return doubles(gradient, width);
    }

    double value;
    if (!strcmp(op, "value")) CALL(cpgd_kernel_value, tau, d, x, y, &value);
    else if (!strcmp(op, "feature")) CALL(cpgd_kernel_feature, tau, d, x, y, &value);
    else CALL(cpgd_kernel_normalisation, tau, d, x, &value);
    return Rf_ScalarReal(value);
}

SEXP r_kernel_bound(SEXP args, held *h) {
    (void)h;
    double bound;
    CALL(cpgd_kernel_derivative_bound, (size_t)number(args, "dimension"), (size_t)number(args, "i"),
         (size_t)number(args, "j"), &bound);
    return Rf_ScalarReal(bound);
}

SEXP r_geometry(SEXP args, held *h) {
    (void)h;
    const char *op = text(args, "op");
    const double tau = number(args, "tau"), *x = numbers(args, "x"), *y = numbers(args, "y"), *z = numbers(args, "z");
    const size_t d = length_of(args, "x") / 2;
    double *out = scratch(2 * d);

    size_t len = 1;
    if (!strcmp(op, "distance")) CALL(cpgd_geometry_distance, tau, d, x, y, out);
    else if (!strcmp(op, "semi_distance")) CALL(cpgd_geometry_semi_distance, tau, d, x, y, out);
    else if (!strcmp(op, "inner_product")) CALL(cpgd_geometry_inner_product, tau, d, x, y, z, out);
    else {
        len = 2 * d;
        if (!strcmp(op, "metric")) CALL(cpgd_geometry_metric, tau, d, x, out);
        else if (!strcmp(op, "exp")) CALL(cpgd_geometry_exp, tau, d, x, y, out);
        else if (!strcmp(op, "log")) CALL(cpgd_geometry_log, tau, d, x, y, out);
        else if (!strcmp(op, "geodesic")) CALL(cpgd_geometry_geodesic, tau, d, x, y, *z, out);
        else if (!strcmp(op, "transport")) CALL(cpgd_geometry_transport, tau, d, x, y, z, out);
        else {
            const cpgd_domain domain = domain_of(field(args, "domain"));
            CALL(cpgd_geometry_exp_within, tau, &domain, x, y, out);
        }
    }
    return doubles(out, len);
}

SEXP r_christoffel(SEXP args, held *h) {
    (void)h;
    double symbols[3];
    CALL(cpgd_geometry_christoffel, number(args, "tau"), number(args, "u"), symbols);
    return doubles(symbols, 3);
}

SEXP r_project(SEXP args, held *h) {
    (void)h;
    const cpgd_domain domain = domain_of(field(args, "domain"));
    SEXP x = PROTECT(doubles(numbers(args, "x"), 2 * domain.dimension));
    if (numbers(args, "tau")) CALL(cpgd_geometry_project, number(args, "tau"), &domain, REAL(x));
    else CALL(cpgd_domain_project, &domain, REAL(x));
    UNPROTECT(1);
    return x;
}

SEXP r_grid(SEXP args, held *h) {
    (void)h;
    const cpgd_domain domain = domain_of(field(args, "domain"));
    const size_t width = 2 * domain.dimension, len = (size_t)number(args, "len");
    size_t *counts = (size_t *)R_alloc(width, sizeof *counts);
    for (size_t k = 0; k < width; k++) counts[k] = (size_t)numbers(args, "counts")[k];

    double *omega = scratch(len), *points = scratch(len * width);
    CALL(cpgd_domain_grid, &domain, counts, len, omega, points);
    SEXP out = PROTECT(record());
    put_measure(out, &(cpgd_measure){domain.dimension, len, omega, points});
    return finish(out);
}
