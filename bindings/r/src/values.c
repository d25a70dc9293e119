// Reading R's values, and making them.
#include "glue.h"
#include <limits.h>

SEXP field(SEXP list, const char *name) {
    SEXP names = Rf_getAttrib(list, R_NamesSymbol);
    for (R_xlen_t i = 0; i < Rf_xlength(names); i++)
        if (strcmp(CHAR(STRING_ELT(names, i)), name) == 0) return VECTOR_ELT(list, i);
    return R_NilValue;
}

double number(SEXP list, const char *name) {
    SEXP value = field(list, name);
    return Rf_isNull(value) ? CPGD_DEFAULT : Rf_asReal(value);
}

int is_true(SEXP list, const char *name) { return number(list, name) == 1; }

const double *numbers(SEXP list, const char *name) {
    SEXP value = field(list, name);
    return Rf_isNull(value) ? NULL : REAL(value);
}

const char *text(SEXP list, const char *name) {
    SEXP value = field(list, name);
    return Rf_isNull(value) ? NULL : Rf_translateCharUTF8(STRING_ELT(value, 0));
}

const char *const *texts(SEXP list, const char *name) {
    SEXP values = field(list, name);
    if (Rf_isNull(values)) return NULL;

    const char **out = (const char **)R_alloc(Rf_xlength(values), sizeof *out);
    for (R_xlen_t k = 0; k < Rf_xlength(values); k++) out[k] = Rf_translateCharUTF8(STRING_ELT(values, k));
    return out;
}

size_t length_of(SEXP list, const char *name) { return Rf_xlength(field(list, name)); }

cpgd_matrix matrix_of(SEXP x) { return (cpgd_matrix){REAL(x), Rf_nrows(x), Rf_ncols(x), 1, Rf_nrows(x)}; }

cpgd_domain domain_of(SEXP domain) {
    return (cpgd_domain){length_of(domain, "lower") / 2, numbers(domain, "lower"), numbers(domain, "upper")};
}

cpgd_measure measure_of(SEXP measure) {
    SEXP points = field(measure, "points");
    return (cpgd_measure){Rf_nrows(points) / 2, Rf_ncols(points), numbers(measure, "omega"), REAL(points)};
}

// R_alloc gives NULL for a length of 0.
double *scratch(size_t len) { return (double *)R_alloc(len + 1, sizeof(double)); }

double *keep(SEXP kept, size_t len) {
    SEXP memory = zeros(len);
    put(kept, "memory", memory);
    return REAL(memory);
}

SEXP record(void) { return Rf_cons(R_NilValue, R_NilValue); }

void put(SEXP head, const char *name, SEXP value) {
    while (!Rf_isNull(CDR(head))) head = CDR(head);
    SETCDR(head, Rf_cons(value, R_NilValue));
    SEXP tag = Rf_install(name);
    SET_TAG(CDR(head), tag);
}

void put_number(SEXP head, const char *name, double value) { put(head, name, doubles_or_na(&value, 1)); }

void put_status(SEXP head, cpgd_status status) { put(head, "status", string(cpgd_status_name(status))); }

void put_measure(SEXP head, const cpgd_measure *measure) {
    const size_t width = 2 * measure->dimension;
    put(head, "omega", doubles(measure->omega, measure->len));
    put(head, "points", rows_of(measure->points, measure->len, width, width));
}

SEXP finish(SEXP head) {
    SEXP out = Rf_PairToVectorList(CDR(head));
    UNPROTECT(1);
    return out;
}

SEXP doubles(const double *values, size_t len) {
    SEXP out = Rf_allocVector(REALSXP, len);
    if (len > 0) memcpy(REAL(out), values, len * sizeof *values);
    return out;
}

SEXP doubles_or_na(const double *values, size_t len) {
    SEXP out = Rf_allocVector(REALSXP, len);
    for (size_t i = 0; i < len; i++) REAL(out)[i] = ISNAN(values[i]) ? NA_REAL : values[i];
    return out;
}

SEXP zeros(size_t len) {
    SEXP out = Rf_allocVector(REALSXP, len);
    if (len > 0) memset(REAL(out), 0, len * sizeof(double));
    return out;
}

SEXP integers(const size_t *values, size_t len) {
    SEXP out = Rf_allocVector(INTSXP, len);
    for (size_t i = 0; i < len; i++) INTEGER(out)[i] = values[i] <= INT_MAX ? (int)values[i] : NA_INTEGER;
    return out;
}

SEXP from_one(const size_t *indices, size_t len) {
    SEXP out = Rf_allocVector(INTSXP, len);
    for (size_t i = 0; i < len; i++) INTEGER(out)[i] = indices[i] < INT_MAX ? (int)indices[i] + 1 : NA_INTEGER;
    return out;
}

SEXP interval(cpgd_interval enclosure) {
    const double ends[] = {enclosure.lower, enclosure.upper};
    return doubles(ends, 2);
}

SEXP strings(const char *const *values, size_t len) {
    SEXP out = PROTECT(Rf_allocVector(STRSXP, len));
    for (size_t i = 0; i < len; i++) SET_STRING_ELT(out, i, values[i] ? Rf_mkCharCE(values[i], CE_UTF8) : NA_STRING);
    UNPROTECT(1);
    return out;
}

SEXP string(const char *value) { return strings(&value, 1); }

SEXP rows_of(const double *values, size_t rows, size_t columns, size_t stride) {
    SEXP out = Rf_allocMatrix(REALSXP, (int)rows, (int)columns);
    double *cells = REAL(out);
    for (size_t i = 0; i < rows; i++)
        for (size_t k = 0; k < columns; k++) cells[k * rows + i] = values[i * stride + k];
    return out;
}

SEXP take_json(held *h) {
    SEXP out = string(h->json);
    cpgd_string_free(h->json);
    h->json = NULL;
    return out;
}
