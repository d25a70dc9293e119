// Solves and certifies a problem in static memory. It links against libcpgd_core.a, which is built
// without std and without an allocator. Even stdio is left unbuffered, so the heap is never used.
#include "check.h"

// The *_len functions give the exact lengths. A call refuses an array that is too short.
static double sample_memory[128], problem_memory[128], solver_memory[1 << 15], workspace[1 << 15];

int main(void) {
    setvbuf(stdout, NULL, _IONBF, 0);
    static const double rows[] = {-2.3, -2.0, -1.9, -1.6, 1.7, 2.0, 2.1, 2.4};
    const double tau = 0.5, kappa = 0.01, lower[] = {-3, 0.1}, upper[] = {3, 2};
    const cpgd_matrix data = {rows, LEN(rows), 1, 1, 1};
    const cpgd_domain domain = {1, lower, upper};

    cpgd_observation *sample;
    cpgd_problem *problem;
    check(cpgd_sample_init(&data, NULL, tau, sample_memory, LEN(sample_memory), &sample, &error));
    check(cpgd_problem_init(sample, kappa, &domain, problem_memory, LEN(problem_memory), &problem, &error));

    cpgd_solver_settings settings;
    cpgd_solver_settings_init(&settings, sizeof settings);
    settings.max_particles = 8;
    cpgd_solver *solver;
    check(cpgd_solver_init(problem, &settings, solver_memory, LEN(solver_memory), &solver, &error));

    cpgd_certify_settings proof;
    cpgd_certify_settings_init(&proof, sizeof proof);
    proof.gap = 1e-6;
    proof.open_boxes = 512;
    cpgd_certificate certificate = {.size = sizeof certificate};
    check(cpgd_solver_run_certified(solver, &proof, NULL, workspace, LEN(workspace), &certificate, &error));

    cpgd_solver_info info = {.size = sizeof info};
    check(cpgd_solver_inspect(solver, &info, &error));
    printf("%s: %zu atoms, and the optimum is in [%.9f, %.9f]\n", cpgd_status_name(certificate.status),
           info.measure.len, certificate.lower_bound, certificate.upper_bound);

    require(certificate.status == CPGD_STATUS_CERTIFIED && certificate.relative_gap <= 1e-6,
            "it is certified");
    require(info.measure.len == 2, "there is an atom for each cluster");
    require(info.measure.points[0] * info.measure.points[2] < -3.5, "they are near -2 and 2");
    return 0;
}
