// What a host process can do to the library: other layouts, older structs, other floating-point
// modes, signals, fork, and bad arguments. Each function's name states what must hold.
#define _POSIX_C_SOURCE 200809L
#include <cpgd.h>
#include <fenv.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

#define LEN(array) (sizeof(array) / sizeof *(array))
#define EXPECT(claim) ((claim) ? (void)0 : fail(__LINE__, #claim))
#define OK(call) EXPECT((call) == CPGD_OK)

enum { N = 120 };
static double rows[2 * N], workspace[1 << 15];
static const cpgd_matrix data = {rows, N, 2, 2, 1};
static cpgd_error error;

static void fail(int line, const char *claim) {
    fprintf(stderr, "hosts.c:%d: %s (last error: %s)\n", line, claim, error.message);
    exit(1);
}

static char *fit_json(const cpgd_matrix *matrix, const cpgd_fit_settings *settings, int threads) {
    cpgd_control control;
    OK(cpgd_control_init(&control, sizeof control));
    control.threads = threads;

    cpgd_fit *fit;
    char *json;
    OK(cpgd_fit_new(matrix, NULL, settings, &control, &fit, &error));
    OK(cpgd_fit_to_json(fit, &json, &error));
    cpgd_fit_free(fit);
    return json;
}

static int same(const char *expected, char *json) {
    const int equal = strcmp(expected, json) == 0;
    cpgd_string_free(json);
    return equal;
}

static void the_layout_changes_no_bit(const char *expected) {
    double columns[2 * N], padded[5 * N];
    for (int i = 0; i < 5 * N; i++) padded[i] = NAN;
    for (int i = 0; i < N; i++)
        for (int k = 0; k < 2; k++) columns[k * N + i] = padded[5 * i + 2 * k] = rows[2 * i + k];
    EXPECT(same(expected, fit_json(&(cpgd_matrix){columns, N, 2, 1, N}, NULL, 1)));
    EXPECT(same(expected, fit_json(&(cpgd_matrix){padded, N, 2, 5, 2}, NULL, 1)));
}

// The structs end where their blocks do, so valgrind sees any access past them.
static void an_older_struct_is_not_touched_past_its_end(const char *expected) {
    const size_t old = offsetof(cpgd_fit_settings, tau), old_info = offsetof(cpgd_fit_info, total_weight);
    cpgd_fit_settings *settings = malloc(old), junk;
    OK(cpgd_fit_settings_init(settings, old));
    EXPECT(same(expected, fit_json(&data, settings, 1)));

    memset(&junk, 0xA5, sizeof junk);
    OK(cpgd_fit_settings_init(&junk, old));
    EXPECT(junk.size == old && ((unsigned char *)&junk)[old] == 0xA5);
    EXPECT(same(expected, fit_json(&data, &junk, 1)));
    free(settings);

    cpgd_fit *fit;
    cpgd_fit_info info;
    OK(cpgd_fit_from_json(expected, strlen(expected), &fit, &error));
    memset(&info, 0xA5, sizeof info);
    info.size = old_info;
    OK(cpgd_fit_inspect(fit, &info, &error));
    EXPECT(info.size == old_info && info.rows == N);
    for (size_t i = old_info; i < sizeof info; i++) EXPECT(((unsigned char *)&info)[i] == 0xA5);

    info.size = sizeof info + 8;
    EXPECT(cpgd_fit_inspect(fit, &info, &error) == CPGD_ERROR_STRUCT_SIZE);
    info.size = 0;
    EXPECT(cpgd_fit_inspect(fit, &info, &error) == CPGD_ERROR_STRUCT_SIZE);
    cpgd_fit_free(fit);
}

static volatile sig_atomic_t pressed;
static void on_sigint(int number) { pressed = number; }

static int32_t press_ctrl_c_midway(void *user, cpgd_stage stage, uint64_t done, uint64_t total) {
    (void)user, (void)done, (void)total;
    if (stage == CPGD_STAGE_REFINE && !pressed) raise(SIGINT);
    return pressed;
}

static void ctrl_c_gives_the_best_mixture_so_far(void) {
    signal(SIGINT, on_sigint);
    cpgd_control control;
    OK(cpgd_control_init(&control, sizeof control));
    control.on_progress = press_ctrl_c_midway;

    cpgd_fit *fit;
    cpgd_fit_info info = {.size = sizeof info};
    double log_likelihood;
    OK(cpgd_fit_new(&data, NULL, NULL, &control, &fit, &error));
    OK(cpgd_fit_inspect(fit, &info, &error));
    OK(cpgd_mixture_log_likelihood(info.mixture, &data, NULL, &log_likelihood, &error));
    EXPECT(info.status == CPGD_STATUS_INTERRUPTED && fabs(log_likelihood - info.log_likelihood) < 1e-9);
    cpgd_fit_free(fit);
}

static void a_child_fits_after_a_fit_on_threads(const char *expected) {
    EXPECT(same(expected, fit_json(&data, NULL, 3)));
    const pid_t child = fork();
    if (child == 0) _exit(!same(expected, fit_json(&data, NULL, 3)));
    int status;
    EXPECT(child > 0 && waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) == 0);
}

static void refused_or_valid(const cpgd_solution *solution, const cpgd_certificate *truth) {
    cpgd_certificate found = {.size = sizeof found};
    const cpgd_code code = cpgd_certify(&data, NULL, solution, NULL, NULL, &found, &error);
    EXPECT(code == CPGD_ERROR_FLOATING_POINT_MODE ||
           (code == CPGD_OK && found.lower_bound <= truth->upper_bound &&
            found.upper_bound >= truth->lower_bound));
    cpgd_string_free(fit_json(&data, NULL, 2));
}

// A proof and a node's bound are refused outright, in any mode but the usual one.
static void the_likelihood_is_bounded_only_if(int is_usual) {
    const cpgd_code expected = is_usual ? CPGD_OK : CPGD_ERROR_FLOATING_POINT_MODE;
    const cpgd_matrix few = {rows, 8, 1, 2, 1};
    const double cell[] = {-1, 1, 1, 2}, guess[8] = {0}, one = 1;
    double bound;
    EXPECT(cpgd_likelihood_bound(&few, NULL, NULL, cell, 1, guess, workspace, LEN(workspace), &bound, &error) ==
           expected);

    cpgd_mixture *model;
    cpgd_proof *proof = NULL;
    OK(cpgd_mixture_new(1, 1, &one, &one, &one, NULL, &model, &error));
    EXPECT(cpgd_prove(&few, NULL, model, NULL, NULL, &proof, &error) == expected);
    cpgd_proof_free(proof);
    cpgd_mixture_free(model);
}

static void another_mode_is_survived_and_left_as_found(void) {
    cpgd_solution *solution;
    cpgd_certificate truth = {.size = sizeof truth};
    OK(cpgd_solve(&data, NULL, 1, 0.01, NULL, NULL, &solution, &error));
    OK(cpgd_certify(&data, NULL, solution, NULL, NULL, &truth, &error));

    const int modes[] = {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO, FE_TONEAREST};
    for (size_t i = 0; i < LEN(modes); i++) {
        EXPECT(fesetround(modes[i]) == 0);
        refused_or_valid(solution, &truth);
        the_likelihood_is_bounded_only_if(modes[i] == FE_TONEAREST);
        EXPECT(fegetround() == modes[i]);
    }
#if defined(__SSE2__)
    // Flush-to-zero, denormals-are-zero, and both. The low 6 bits only record exceptions.
    const unsigned normal = _mm_getcsr(), flags[] = {0x8000, 0x0040, 0x8040};
    for (size_t i = 0; i < LEN(flags); i++) {
        _mm_setcsr(normal | flags[i]);
        refused_or_valid(solution, &truth);
        the_likelihood_is_bounded_only_if(0);
        EXPECT(_mm_getcsr() >> 6 == (normal | flags[i]) >> 6);
    }
    _mm_setcsr(normal);
#endif
    cpgd_solution_free(solution);
}

static int32_t look_inside(void *solver, cpgd_stage stage, uint64_t done, uint64_t total) {
    (void)stage, (void)done, (void)total;
    cpgd_status status;
    return cpgd_solver_step(solver, &status, NULL) == CPGD_ERROR_BUSY;
}

static void a_bad_argument_gets_its_code_and_leaves_the_output(void) {
    double x[] = {0, 0, 1, 1}, out[4] = {7, 7, 7, 7}, memory[2][128];
    const size_t room = LEN(workspace);
    EXPECT(cpgd_kernel_value(1, 2, x, NULL, out, &error) == CPGD_ERROR_POINTER);
    EXPECT(strcmp(error.message, "y is NULL") == 0);
    EXPECT(cpgd_kernel_value(1, SIZE_MAX / 2 + 2, x, x, out, NULL) == CPGD_ERROR_TOO_LARGE);
    EXPECT(cpgd_kernel_value(NAN, 2, x, x, out, &error) == CPGD_ERROR_INVALID_VALUE && isnan(error.value));
    EXPECT(cpgd_geometry_exp(1, 2, x, out, x, &error) == CPGD_ERROR_OVERLAP);
    EXPECT(cpgd_geometry_exp(1, 2, x, (double[]){0, 0, 0, -9}, out, &error) == CPGD_ERROR_LEAVES_DOMAIN);
    EXPECT(error.coordinate == 1 && error.value > 0 && error.value < 1);

    cpgd_observation *y = NULL;
    const cpgd_matrix huge = {rows, SIZE_MAX / 2, 2, 2, 1}, no_stride = {rows, N, 2, 2, 0};
    const cpgd_matrix holed = {(double[]){1, 2, INFINITY, 4}, 2, 2, 2, 1};
    EXPECT(cpgd_sample_init(&huge, NULL, 1, memory[0], 128, &y, &error) == CPGD_ERROR_TOO_LARGE);
    EXPECT(cpgd_sample_init(&no_stride, NULL, 1, memory[0], 128, &y, &error) == CPGD_ERROR_INVALID_VALUE);
    EXPECT(cpgd_sample_init(&holed, NULL, 1, memory[0], 128, &y, &error) == CPGD_ERROR_INVALID_CELL);
    EXPECT(error.index == 1 && error.coordinate == 0);

    size_t len = cpgd_observation_memory_len();
    EXPECT(cpgd_sample_init(&data, NULL, 1, memory[0], len - 1, &y, &error) ==
           CPGD_ERROR_WORKSPACE_TOO_SMALL);
    EXPECT(error.index == len && y == NULL);
    OK(cpgd_sample_init(&data, NULL, 1, memory[0], len, &y, &error));

    cpgd_problem *p;
    const cpgd_domain domain = {2, (double[]){-5, -5, 1, 1}, (double[]){5, 5, 2, 2}};
    const cpgd_measure empty = {2, 0, NULL, NULL};
    EXPECT(cpgd_problem_init(y, 0.01, &domain, memory[0], 128, &p, &error) == CPGD_ERROR_OVERLAP);
    OK(cpgd_problem_init(y, 0.01, &domain, memory[1], 128, &p, &error));
    EXPECT(cpgd_problem_workspace_len((cpgd_problem *)y, &len, &error) == CPGD_ERROR_POINTER);
    OK(cpgd_problem_workspace_len(p, &len, &error));
    EXPECT(cpgd_problem_objective(p, &empty, workspace, len - 1, out, &error) ==
           CPGD_ERROR_WORKSPACE_TOO_SMALL);
    EXPECT(cpgd_problem_gradient(p, &empty, 2, x, 1, workspace, room, out, &error) == CPGD_ERROR_ENUM);
    EXPECT(out[0] == 7 && out[1] == 7 && out[2] == 7 && out[3] == 7);

    cpgd_solver *solver;
    cpgd_status status;
    cpgd_solver_settings settings;
    OK(cpgd_solver_settings_init(&settings, sizeof settings));
    settings.max_particles = INT64_MAX;
    EXPECT(cpgd_solver_memory_len(p, &settings, &len, &error) == CPGD_ERROR_TOO_LARGE);

    settings.max_particles = 4;
    OK(cpgd_solver_init(p, &settings, workspace, room, &solver, &error));
    OK(cpgd_solver_run(solver, &(cpgd_control){sizeof(cpgd_control), look_inside, solver, 1, -1, 1}, &status,
                       &error));
    EXPECT(status == CPGD_STATUS_INTERRUPTED);
    OK(cpgd_solver_run(solver, NULL, &status, &error));

    cpgd_solver_info info = {.size = sizeof info};
    OK(cpgd_solver_inspect(solver, &info, &error));
    EXPECT(cpgd_solver_warm_start(solver, &info.measure, &error) == CPGD_ERROR_OVERLAP);
}

int main(int argc, char **argv) {
    EXPECT(cpgd_version_number() == CPGD_VERSION_NUMBER);
    cpgd_mixture *truth;
    OK(cpgd_mixture_new(2, 2, (double[]){0.4, 0.6}, (double[]){-2, 0, 3, 1}, (double[]){1, 1, 1, 1}, NULL,
                        &truth, &error));
    OK(cpgd_mixture_sample(truth, N, 5, NULL, rows, &error));
    cpgd_mixture_free(truth);

    static char expected[1 << 16];
    char *json = fit_json(&data, NULL, 1);
    strncpy(expected, json, sizeof expected - 1);
    cpgd_string_free(json);

    the_layout_changes_no_bit(expected);
    an_older_struct_is_not_touched_past_its_end(expected);
    ctrl_c_gives_the_best_mixture_so_far();
    a_child_fits_after_a_fit_on_threads(expected);
    a_bad_argument_gets_its_code_and_leaves_the_output();
    // Valgrind does not emulate the other modes.
    if (argc < 2 || strcmp(argv[1], "--one-mode") != 0) another_mode_is_survived_and_left_as_found();
    return 0;
}
