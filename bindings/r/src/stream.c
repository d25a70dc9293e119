// Rows in blocks, and the sum over ranks. `args$stream` is the list from stream.R.
#include "glue.h"

typedef struct {
    SEXP stream;
    // A jump out of a block stops the fit, as one out of a progress report does. The sum has a watch of its own,
    // since it must go on to tell the other ranks.
    SEXP watch, sum_watch;
} source_state;

// The block stays as it is until the next one, since the watch keeps its last answer.
static int32_t next_block(void *user, size_t index, cpgd_matrix *block, const double **weights) {
    const source_state *state = user;
    SEXP answer = ask(state->watch, field(state->stream, "block"), NULL, 0, (double)index);
    if (!answer) return 1;
    if (Rf_isNull(answer)) return 0;

    *block = matrix_of(field(answer, "x"));
    *weights = numbers(answer, "weights");
    return 0;
}

static int32_t sum(void *user, double *values, size_t len) {
    const source_state *state = user;
    SEXP answer = ask(state->sum_watch, field(state->stream, "sum"), values, len, 0);
    if (!answer) return 1;

    memcpy(values, REAL(answer), len * sizeof *values);
    return 0;
}

void fit_stream(SEXP args, const cpgd_fit_settings *settings, const cpgd_control *control, cpgd_fit **fit) {
    SEXP stream = field(args, "stream");
    source_state state = {stream, field(args, "watch"), field(stream, "sum_watch")};
    const cpgd_source source = {
        .size = sizeof source,
        .user = &state,
        .columns = (size_t)number(stream, "width"),
        .block = next_block,
        .sum = Rf_isNull(field(stream, "sum")) ? NULL : sum,
        .rank = (size_t)number(stream, "rank"),
    };

    cpgd_error error;
    if (cpgd_fit_stream(&source, settings, control, fit, &error) == CPGD_OK) return;

    // A jump says more than the error that it ended in.
    resume(state.watch);
    resume(state.sum_watch);
    fail(&error);
}

// Tells the other ranks that this one has failed before its fit began. A fit of no columns joins them, and then fails.
SEXP r_leave_ranks(SEXP args, held *h) {
    fit_stream(args, NULL, NULL, &h->fit);
    return R_NilValue;
}
