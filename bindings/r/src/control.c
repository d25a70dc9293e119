// Threads, limits, and the progress callback.
#include "glue.h"

// A workspace is sized for no more threads than this, however many are allowed.
enum { MOST_WORKSPACE_THREADS = 256 };

typedef struct {
    SEXP function;
    cpgd_stage stage;
    double done, total;
    int stop;
} report;

static SEXP consult(void *data) {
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
    return R_NilValue;
}

static int32_t on_progress(void *args, cpgd_stage stage, uint64_t done, uint64_t total) {
    report r = {field(args, "on_progress"), stage, (double)done, (double)total, 0};
    return !guarded(field(args, "watch"), consult, &r) || r.stop;
}

cpgd_control control_of(SEXP args) {
    cpgd_control control;
    cpgd_control_init(&control, sizeof control);
    control.on_progress = on_progress;
    control.user = args;
    control.threads = (int64_t)number(args, "threads");
    control.time_limit = number(args, "time_limit");
    return control;
}

size_t threads_of(SEXP args) {
    const double threads = number(args, "threads");
    if (threads < 1) return 1;
    return threads < MOST_WORKSPACE_THREADS ? (size_t)threads : MOST_WORKSPACE_THREADS;
}

cpgd_certify_settings certify_settings_of(SEXP args) {
    cpgd_certify_settings settings;
    cpgd_certify_settings_init(&settings, sizeof settings);
    settings.gap = number(args, "gap");
    settings.max_boxes = (int64_t)number(args, "max_boxes");
    return settings;
}
