// Threads, limits, and the progress callback.
//
// R leaves a callback by a long jump: for Ctrl-C, a time limit, an error, or a handler further out. That
// must not cross Rust's frames. So the jump is paused and the library is told to stop. Once R has the
// result so far, it resumes the jump.
#include "glue.h"
#include <setjmp.h>

// A watch is a list of these.
enum { CALLBACK_SLOT, JUMP_SLOT, PAUSED_SLOT, SLOTS };

// A workspace is sized for no more threads than this, however many are allowed.
enum { MOST_WORKSPACE_THREADS = 256 };

static int *paused(SEXP watch) { return INTEGER(VECTOR_ELT(watch, PAUSED_SLOT)); }

SEXP r_watch(SEXP args, held *h) {
    (void)h;
    SEXP watch = PROTECT(Rf_allocVector(VECSXP, SLOTS));
    SET_VECTOR_ELT(watch, CALLBACK_SLOT, field(args, "on_progress"));
    SET_VECTOR_ELT(watch, JUMP_SLOT, R_MakeUnwindCont());
    SET_VECTOR_ELT(watch, PAUSED_SLOT, Rf_allocVector(INTSXP, 1));
    *paused(watch) = 0;
    UNPROTECT(1);
    return watch;
}

SEXP r_resume(SEXP args, held *h) {
    (void)h;
    SEXP watch = field(args, "watch");
    if (*paused(watch)) R_ContinueUnwind(VECTOR_ELT(watch, JUMP_SLOT));
    return R_NilValue;
}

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

static void pause_jump(void *landing, Rboolean jumping) {
    if (jumping) longjmp(*(jmp_buf *)landing, 1);
}

static int32_t on_progress(void *watch, cpgd_stage stage, uint64_t done, uint64_t total) {
    if (*paused(watch)) return 1;

    jmp_buf landing;
    if (setjmp(landing)) {
        *paused(watch) = 1;
        return 1;
    }
    report r = {VECTOR_ELT(watch, CALLBACK_SLOT), stage, (double)done, (double)total, 0};
    R_UnwindProtect(consult, &r, pause_jump, &landing, VECTOR_ELT(watch, JUMP_SLOT));
    return r.stop;
}

cpgd_control control_of(SEXP args) {
    cpgd_control control;
    cpgd_control_init(&control, sizeof control);
    control.on_progress = on_progress;
    control.user = field(args, "watch");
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
