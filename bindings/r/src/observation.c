// The observation y: rows, an exact mixture, or the user's functions.
#include "glue.h"

// The library borrows its data, so it gets a copy that R cannot change or move.
static const double *keep_copy(SEXP kept, const double *values, size_t len) {
    if (!values) return NULL;
    SEXP copy = doubles(values, len);
    put(kept, "copy", copy);
    return REAL(copy);
}

static cpgd_observation *exact_mixture(SEXP args, SEXP kept) {
    cpgd_measure truth = measure_of(field(args, "truth"));
    truth.omega = keep_copy(kept, truth.omega, truth.len);
    truth.points = keep_copy(kept, truth.points, truth.len * 2 * truth.dimension);

    const size_t len = cpgd_observation_memory_len();
    cpgd_observation *y;
    CALL(cpgd_exact_mixture_init, &truth, number(args, "tau"), keep(kept, len), len, &y);
    return y;
}

// NULL if the control stops the compression.
static cpgd_observation *sample(SEXP args, SEXP kept, const cpgd_control *control) {
    cpgd_matrix data = matrix_of(field(args, "x"));
    data.data = keep_copy(kept, data.data, data.rows * data.columns);
    const double *weights = keep_copy(kept, numbers(args, "weights"), data.rows);

    size_t len = cpgd_observation_memory_len();
    cpgd_observation *rows, *grid;
    CALL(cpgd_sample_init, &data, weights, number(args, "tau"), keep(kept, len), len, &rows);
    if (!is_true(args, "compress")) return rows;

    CALL(cpgd_compressed_sample_memory_len, rows, &len);
    CALL(cpgd_compressed_sample_init, rows, control, keep(kept, len), len, &grid);
    return grid;
}

// The `user` of the callbacks is the list from checked_callbacks in observation.R.

enum { JET_ERRORS = 3 };

static size_t jet_len(size_t width, cpgd_order order) {
    return 1 + (order >= CPGD_ORDER_GRADIENT ? width : 0) + (order >= CPGD_ORDER_HESSIAN ? width * width : 0);
}

static size_t dimension_of(SEXP callbacks) { return (size_t)number(callbacks, "dimension"); }

static int32_t data_term(void *user, const double *x, cpgd_order order, double *jet, double *errors) {
    const size_t width = 2 * dimension_of(user), len = jet_len(width, order);
    SEXP answer = ask(observation_watch(), field(user, "data_term"), x, width, order);
    if (!answer) return 1;

    memcpy(jet, REAL(answer), len * sizeof *jet);
    memcpy(errors, REAL(answer) + len, JET_ERRORS * sizeof *errors);
    return 0;
}

static int32_t norm_squared(void *user, cpgd_interval *enclosure) {
    SEXP answer = ask(observation_watch(), field(user, "norm_squared"), NULL, 0, 0);
    if (!answer) return 1;

    *enclosure = (cpgd_interval){REAL(answer)[0], REAL(answer)[1]};
    return 0;
}

// This cannot fail, so a jump out of it fails the next data term.
static int32_t suggest_mean(void *user, double fraction, double *mean) {
    SEXP answer = ask(observation_watch(), field(user, "suggest_mean"), NULL, 0, fraction);
    if (!answer || Rf_isNull(answer)) return 1;

    memcpy(mean, REAL(answer), dimension_of(user) * sizeof *mean);
    return 0;
}

static cpgd_observation *from_callbacks(SEXP args, SEXP kept) {
    SEXP user = field(args, "callbacks");
    put(kept, "callbacks", user);
    const cpgd_callbacks callbacks = {
        .size = sizeof callbacks,
        .user = user,
        .data_term = data_term,
        .norm_squared = Rf_isNull(field(user, "norm_squared")) ? NULL : norm_squared,
        .suggest_mean = Rf_isNull(field(user, "suggest_mean")) ? NULL : suggest_mean,
    };

    const size_t len = cpgd_observation_memory_len();
    cpgd_observation *y;
    CALL(cpgd_observation_init, &callbacks, dimension_of(user), number(args, "tau"), keep(kept, len), len, &y);
    return y;
}

cpgd_observation *observation_of(SEXP args, SEXP kept, const cpgd_control *control) {
    if (!Rf_isNull(field(args, "callbacks"))) return from_callbacks(args, kept);
    if (!Rf_isNull(field(args, "truth"))) return exact_mixture(args, kept);
    return sample(args, kept, control);
}

SEXP r_data_term(SEXP args, held *h) {
    (void)h;
    const cpgd_observation *y = handle_address(args, "observation");
    const cpgd_order order = (cpgd_order)number(args, "order");
    const size_t entries = jet_len(length_of(args, "point"), order);
    size_t len;
    double *jet = scratch(entries), errors[JET_ERRORS];
    CALL(cpgd_observation_workspace_len, y, &len);
    CALL(cpgd_observation_data_term, y, numbers(args, "point"), order, scratch(len), len, jet, errors);

    SEXP out = PROTECT(record());
    put(out, "jet", doubles(jet, entries));
    put(out, "errors", doubles(errors, JET_ERRORS));
    return finish(out);
}

SEXP r_norm_squared(SEXP args, held *h) {
    (void)h;
    const cpgd_observation *y = handle_address(args, "observation");
    const cpgd_control control = control_of(args);
    size_t len;
    cpgd_interval enclosure;
    CALL(cpgd_observation_workspace_len, y, &len);
    len *= threads_of(args);
    CALL(cpgd_observation_norm_squared, y, &control, scratch(len), len, &enclosure);
    return interval(enclosure);
}
