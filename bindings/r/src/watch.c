// Calls from the library back into R.
//
// R leaves a callback by a long jump: for Ctrl-C, a time limit, an error, or a handler further out. That
// must not cross Rust's frames. So a watch pauses the jump, and the library is told to stop. Once R has the
// result so far, it resumes the jump.
#include "glue.h"
#include <setjmp.h>

// A watch is a list of these.
enum { JUMP_SLOT, PAUSED_SLOT, ANSWER_SLOT, SLOTS };

static int *paused(SEXP watch) { return INTEGER(VECTOR_ELT(watch, PAUSED_SLOT)); }

static SEXP watch_new(void) {
    SEXP watch = PROTECT(Rf_allocVector(VECSXP, SLOTS));
    SET_VECTOR_ELT(watch, JUMP_SLOT, R_MakeUnwindCont());
    SET_VECTOR_ELT(watch, PAUSED_SLOT, Rf_allocVector(INTSXP, 1));
    *paused(watch) = 0;
    UNPROTECT(1);
    return watch;
}

// An observation outlives the call that made it, so its callbacks share this one.
static SEXP of_observations;

void watches_init(void) {
    of_observations = watch_new();
    R_PreserveObject(of_observations);
}

SEXP observation_watch(void) { return of_observations; }

void forget(SEXP watch) { *paused(watch) = 0; }

void resume(SEXP watch) {
    if (!*paused(watch)) return;
    forget(watch);
    R_ContinueUnwind(VECTOR_ELT(watch, JUMP_SLOT));
}

SEXP r_watch(SEXP args, held *h) {
    (void)args;
    (void)h;
    return watch_new();
}

SEXP r_resume(SEXP args, held *h) {
    (void)h;
    resume(field(args, "watch"));
    return R_NilValue;
}

static void pause_jump(void *landing, Rboolean jumping) {
    if (jumping) longjmp(*(jmp_buf *)landing, 1);
}

SEXP guarded(SEXP watch, SEXP (*body)(void *), void *data) {
    if (*paused(watch)) return NULL;

    jmp_buf landing;
    if (setjmp(landing)) {
        *paused(watch) = 1;
        return NULL;
    }
    return R_UnwindProtect(body, data, pause_jump, &landing, VECTOR_ELT(watch, JUMP_SLOT));
}

typedef struct {
    SEXP function;
    const double *values;
    size_t len;
    double number;
} request;

static SEXP evaluate(void *data) {
    const request *r = data;
    SEXP call = PROTECT(Rf_lang3(r->function, R_NilValue, R_NilValue));
    SETCADR(call, doubles(r->values, r->len));
    SETCADDR(call, Rf_ScalarReal(r->number));
    SEXP answer = PROTECT(Rf_eval(call, R_GlobalEnv));

    // A lazy vector allocates when it is first read, which could jump. So that is done here.
    if (Rf_isReal(answer)) (void)REAL(answer);
    UNPROTECT(2);
    return answer;
}

SEXP ask(SEXP watch, SEXP function, const double *values, size_t len, double number) {
    request r = {function, values, len, number};
    SEXP answer = guarded(watch, evaluate, &r);
    if (answer) SET_VECTOR_ELT(watch, ANSWER_SLOT, answer);
    return answer;
}
