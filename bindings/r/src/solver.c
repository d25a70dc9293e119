// The default solver and the paper's descents, one step at a time.
#include "glue.h"

// The memory of a solver, and the problem that it borrows. The caller protects it.
static SEXP solver_memory(SEXP args, size_t len) { return Rf_cons(zeros(len), field(args, "problem")); }

SEXP r_solver(SEXP args, held *h) {
    (void)h;
    const cpgd_problem *problem = handle_address(args, "problem");
    cpgd_solver_settings s;
    cpgd_solver_settings_init(&s, sizeof s);
    s.max_particles = (int64_t)number(args, "particles");
    s.tolerance = number(args, "tolerance");
    s.max_iterations = (int64_t)number(args, "max_iterations");
    s.seed = (uint64_t)number(args, "seed");

    size_t len;
    cpgd_solver *solver;
    CALL(cpgd_solver_memory_len, problem, &s, &len);
    SEXP memory = PROTECT(solver_memory(args, len));
    CALL(cpgd_solver_init, problem, &s, REAL(CAR(memory)), len, &solver);
    SEXP handle = handle_new(solver, memory);
    UNPROTECT(1);
    return handle;
}

static cpgd_certificate run_certified(SEXP args, cpgd_solver *solver) {
    const cpgd_control control = control_of(args);
    const cpgd_certify_settings settings = certify_settings_of(args);
    size_t len;
    cpgd_certificate certificate = {.size = sizeof certificate};
    CALL(cpgd_problem_certify_workspace_len, handle_address(args, "problem"), &settings, threads_of(args), &len);
    CALL(cpgd_solver_run_certified, solver, &settings, &control, scratch(len), len, &certificate);
    return certificate;
}

// Does `op`, and tells where the solver then stands.
SEXP r_solver_do(SEXP args, held *h) {
    (void)h;
    cpgd_solver *solver = handle_address(args, "solver");
    const char *op = text(args, "op");
    cpgd_status status = CPGD_STATUS_RUNNING;
    cpgd_certificate certificate = {0};

    if (!strcmp(op, "step")) {
        CALL(cpgd_solver_step, solver, &status);
    } else if (!strcmp(op, "run")) {
        const cpgd_control control = control_of(args);
        CALL(cpgd_solver_run, solver, &control, &status);
    } else if (!strcmp(op, "certify")) {
        certificate = run_certified(args, solver);
        status = certificate.status;
    } else if (!strcmp(op, "restart")) {
        const cpgd_measure measure = measure_of(field(args, "measure"));
        CALL(cpgd_solver_warm_start, solver, &measure);
    }

    cpgd_solver_info info = {.size = sizeof info};
    CALL(cpgd_solver_inspect, solver, &info);
    SEXP out = PROTECT(record());
    put_measure(out, &info.measure);
    put_status(out, status);
    put_number(out, "iterations", (double)info.iterations);
    put_number(out, "relative_objective", info.relative_objective);
    if (!strcmp(op, "certify")) put(out, "certificate", certificate_list(&certificate));
    return finish(out);
}

SEXP r_descent(SEXP args, held *h) {
    (void)h;
    const cpgd_problem *problem = handle_address(args, "problem");
    const cpgd_measure start = measure_of(field(args, "measure"));
    const cpgd_domain inner = domain_of(field(args, "inner"));
    cpgd_descent_settings s;
    cpgd_descent_settings_init(&s, sizeof s);
    s.alpha = number(args, "alpha");
    s.beta = number(args, "beta");
    s.inner_domain = inner.lower ? &inner : NULL;
    s.epsilon = number(args, "epsilon");
    s.tolerance = number(args, "tolerance");
    s.max_iterations = (int64_t)number(args, "max_iterations");

    size_t len;
    cpgd_descent *descent;
    CALL(cpgd_descent_memory_len, problem, start.len, &len);
    SEXP memory = PROTECT(solver_memory(args, len));
    CALL(cpgd_descent_init, problem, (cpgd_algorithm)number(args, "algorithm"), &s, &start, REAL(CAR(memory)), len,
         &descent);
    SEXP handle = handle_new(descent, memory);
    UNPROTECT(1);
    return handle;
}

// Does `op`, and tells where the descent then stands.
SEXP r_descent_do(SEXP args, held *h) {
    (void)h;
    cpgd_descent *descent = handle_address(args, "solver");
    const char *op = text(args, "op");
    cpgd_status status = CPGD_STATUS_RUNNING;

    if (!strcmp(op, "step")) {
        CALL(cpgd_descent_step, descent, &status);
    } else if (!strcmp(op, "run")) {
        const cpgd_control control = control_of(args);
        CALL(cpgd_descent_run, descent, &control, &status);
    } else if (!strcmp(op, "restart")) {
        const cpgd_measure measure = measure_of(field(args, "measure"));
        CALL(cpgd_descent_warm_start, descent, &measure);
    }

    cpgd_descent_info info = {.size = sizeof info};
    CALL(cpgd_descent_inspect, descent, &info);
    SEXP out = PROTECT(record());
    put_measure(out, &info.measure);
    put_status(out, status);
    put_number(out, "iterations", (double)info.iterations);
    put_number(out, "alpha", info.alpha);
    put_number(out, "beta", info.beta);
    put_number(out, "guaranteed_decrease", info.guaranteed_decrease);
    return finish(out);
}

// The mean of the measures in the list `iterates`, which have `atoms` atoms between them.
SEXP r_cesaro_average(SEXP args, held *h) {
    (void)h;
    SEXP iterates = field(args, "iterates");
    const size_t d = (size_t)number(args, "dimension"), atoms = (size_t)number(args, "atoms");
    size_t len;
    cpgd_cesaro_average *average;
    CALL(cpgd_cesaro_average_memory_len, d, atoms, &len);
    CALL(cpgd_cesaro_average_init, d, atoms, scratch(len), len, &average);

    for (R_xlen_t i = 0; i < Rf_xlength(iterates); i++) {
        const cpgd_measure iterate = measure_of(VECTOR_ELT(iterates, i));
        CALL(cpgd_cesaro_average_push, average, &iterate);
    }

    cpgd_measure mean;
    CALL(cpgd_cesaro_average_measure, average, &mean);
    SEXP out = PROTECT(record());
    put_measure(out, &mean);
    return finish(out);
}
