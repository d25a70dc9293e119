// A caller's own conic particle descent, on the library's gradient, exponential map and guards.
// It checks the descent lemma at every step.
#include "check.h"
#include <math.h>
#include <string.h>

enum { P = 6, STEPS = 300 };

static double sample_memory[128], problem_memory[128], workspace[1 << 15];

int main(void) {
    static const double rows[] = {-2.3, -2.0, -1.9, -1.6, 1.7, 2.0, 2.1, 2.4};
    const double tau = 0.5, kappa = 0.01, lower[] = {-3, 0.1}, upper[] = {3, 2};
    const cpgd_matrix data = {rows, LEN(rows), 1, 1, 1};
    const cpgd_domain domain = {1, lower, upper};
    const size_t room = LEN(workspace);

    cpgd_observation *sample;
    cpgd_problem *problem;
    cpgd_status status;
    check(cpgd_sample_init(&data, NULL, tau, sample_memory, LEN(sample_memory), &sample, &error));
    check(cpgd_problem_init(sample, kappa, &domain, problem_memory, LEN(problem_memory), &problem, &error));
    check(cpgd_problem_with_norm(problem, NULL, workspace, room, &status, &error));

    double omega[P], points[2 * P], first, objective;
    const size_t counts[] = {P, 1};
    const cpgd_measure mu = {1, P, omega, points};
    check(cpgd_domain_grid(&domain, counts, P, omega, points, &error));
    check(cpgd_problem_objective(problem, &mu, workspace, room, &first, &error));
    objective = first;

    for (int step = 0; step < STEPS; step++) {
        double values[P], gradients[2 * P], promised = 0, before = objective;
        cpgd_step_limits limits = {.size = sizeof limits};
        check(cpgd_problem_step_limits(problem, &mu, &limits, &error));
        check(cpgd_problem_first_variation(problem, &mu, points, P, workspace, room, values, &error));
        check(cpgd_problem_gradient(problem, &mu, CPGD_METRIC_RIEMANNIAN, points, P, workspace, room,
                                    gradients, &error));
        for (int j = 0; j < P; j++) {
            double *x = &points[2 * j], *gradient = &gradients[2 * j], end[2], slope_squared = 0;
            const double velocity[] = {-limits.beta * gradient[0], -limits.beta * gradient[1]};
            // The lemma lets any particle stand still, so one that would leave the domain does.
            cpgd_code code = cpgd_geometry_exp_within(tau, &domain, x, velocity, end, &error);
            if (code != CPGD_ERROR_LEAVES_DOMAIN) {
                check(code);
                check(cpgd_geometry_inner_product(tau, 1, x, gradient, gradient, &slope_squared, &error));
                memcpy(x, end, sizeof end);
            }
            promised += omega[j] * (limits.alpha * values[j] * values[j] + limits.beta * slope_squared) / 2;
            omega[j] *= exp(-limits.alpha * values[j]);
        }
        check(cpgd_problem_objective(problem, &mu, workspace, room, &objective, &error));
        require(before - objective >= promised, "J falls by as much as the lemma says");
    }
    printf("J fell from %.6f to %.6f in %d steps\n", first, objective, STEPS);
    require(objective < first / 4, "the descent made progress");
    return 0;
}
