#include "glue.h"
#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>
#include <R.h>
#include <string.h>

void fail(const cpgd_error *error) {
    const int indexed = error->code == CPGD_ERROR_LEAVES_DOMAIN ||
                        (error->code == CPGD_ERROR_INVALID_VALUE && strstr(error->message, "] is "));
    Rf_errorcall(R_NilValue, "%s%s", error->message, indexed ? " (positions count from 0 here)" : "");
}

SEXP hold(held **things) {
    SEXP holder = PROTECT(R_MakeExternalPtr(NULL, R_NilValue, R_NilValue));
    R_RegisterCFinalizerEx(holder, release, TRUE);
    R_SetExternalPtrAddr(holder, *things = R_Calloc(1, held));
    UNPROTECT(1);
    return holder;
}

void release(SEXP holder) {
    held *things = R_ExternalPtrAddr(holder);
    if (!things) return;
    cpgd_fit_free(things->fit);
    cpgd_mixture_free(things->mixture);
    cpgd_solution_free(things->solution);
    cpgd_string_free(things->json);
    R_Free(things);
    R_ClearExternalPtr(holder);
}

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

const double *doubles_or_null(SEXP x) { return Rf_isNull(x) ? NULL : REAL(x); }

cpgd_matrix matrix_of(SEXP x) { return (cpgd_matrix){REAL(x), Rf_nrows(x), Rf_ncols(x), 1, Rf_nrows(x)}; }

typedef struct {
    SEXP function;
    cpgd_stage stage;
    double done, total;
    int stop;
} report;

static void consult(void *data) {
    static const char *const stages[] = {"compress", "norm", "solve", "certify", "refine", "prove"};
    report *r = data;
    if (!Rf_isNull(r->function)) {
        SEXP call = PROTECT(Rf_lang4(r->function, R_NilValue, R_NilValue, R_NilValue));
        SETCADR(call, Rf_mkString(r->stage <= CPGD_STAGE_PROVE ? stages[r->stage] : "other"));
        SETCADDR(call, Rf_ScalarReal(r->done));
        SETCADDDR(call, Rf_ScalarReal(r->total > 0 ? r->total : NA_REAL));
        SEXP answer = Rf_eval(call, R_GlobalEnv);
        r->stop = Rf_isLogical(answer) && Rf_xlength(answer) == 1 && LOGICAL(answer)[0] == TRUE;
        UNPROTECT(1);
    }
    R_CheckUserInterrupt();
}

// R_ToplevelExec catches the jump of Ctrl-C or of an error, which must not cross Rust's frames.
static int32_t on_progress(void *function, cpgd_stage stage, uint64_t done, uint64_t total) {
    report r = {function, stage, (double)done, (double)total, 0};
    return !R_ToplevelExec(consult, &r) || r.stop;
}

cpgd_control control_of(SEXP settings) {
    cpgd_control control;
    cpgd_control_init(&control, sizeof control);
    control.on_progress = on_progress;
    control.user = field(settings, "on_progress");
    control.threads = (int64_t)number(settings, "threads");
    control.time_limit = number(settings, "time_limit");
    return control;
}

cpgd_certify_settings certify_settings_of(SEXP settings) {
    cpgd_certify_settings proof;
    cpgd_certify_settings_init(&proof, sizeof proof);
    proof.gap = number(settings, "gap");
    proof.max_boxes = (int64_t)number(settings, "max_boxes");
    return proof;
}

SEXP record(void) { return Rf_cons(R_NilValue, R_NilValue); }

void put(SEXP head, const char *name, SEXP value) {
    while (!Rf_isNull(CDR(head))) head = CDR(head);
    SETCDR(head, Rf_cons(value, R_NilValue));
    SEXP tag = Rf_install(name);
    SET_TAG(CDR(head), tag);
}

SEXP finish(SEXP head) { return Rf_PairToVectorList(CDR(head)); }

SEXP doubles(const double *values, size_t len) {
    SEXP out = Rf_allocVector(REALSXP, len);
    for (size_t i = 0; i < len; i++) REAL(out)[i] = values[i];
    return out;
}

SEXP number_or_na(double value) { return Rf_ScalarReal(ISNAN(value) ? NA_REAL : value); }

SEXP strings(const char *const *values, size_t len) {
    SEXP out = PROTECT(Rf_allocVector(STRSXP, len));
    for (size_t i = 0; i < len; i++) SET_STRING_ELT(out, i, Rf_mkCharCE(values[i], CE_UTF8));
    UNPROTECT(1);
    return out;
}

SEXP string(const char *value) { return strings(&value, 1); }

SEXP rows_of(const double *values, size_t rows, size_t columns, size_t stride) {
    SEXP out = Rf_allocMatrix(REALSXP, (int)rows, (int)columns);
    for (size_t i = 0; i < rows; i++)
        for (size_t k = 0; k < columns; k++) REAL(out)[k * rows + i] = values[i * stride + k];
    return out;
}

// Compilers accept a cast between any two function types through void (*)(void).
#define ENTRY(name, arguments) {#name, (DL_FUNC)(void (*)(void))r_##name, arguments}

void attribute_visible R_init_cpgd(DllInfo *dll) {
    static const R_CallMethodDef entries[] = {
        ENTRY(fit, 4),   ENTRY(mixture_new, 1),  ENTRY(from_json, 2), ENTRY(predict, 2),  ENTRY(sample, 3),
        ENTRY(solve, 3), ENTRY(solution_new, 1), ENTRY(certify, 4),   ENTRY(geometry, 5), {NULL, NULL, 0}};
    R_registerRoutines(dll, NULL, entries, NULL, NULL);
    R_useDynamicSymbols(dll, FALSE);
}
