// Judges measures made elsewhere: a rough guess, and a solution read from another program's file.
#include "check.h"
#include <string.h>

static const double rows[] = {-2.3, -2.0, -1.9, -1.6, 1.7, 2.0, 2.1, 2.4};

static cpgd_certificate judge(const char *name, cpgd_solution *solution) {
    const cpgd_matrix data = {rows, LEN(rows), 1, 1, 1};
    cpgd_certify_settings settings;
    cpgd_certify_settings_init(&settings, sizeof settings);
    settings.gap = 1e-3;
    cpgd_certificate certificate = {.size = sizeof certificate};
    check(cpgd_certify(&data, NULL, solution, &settings, NULL, &certificate, &error));
    printf("%s: %s, with a relative gap of at most %.1e\n", name, cpgd_status_name(certificate.status),
           certificate.relative_gap);
    cpgd_solution_free(solution);
    return certificate;
}

int main(void) {
    // A mixture from EM, say. A component of probability a is an atom of weight a W(x).
    const double tau = 0.5, kappa = 0.01, lower[] = {-3, 0.1}, upper[] = {3, 2};
    const double probabilities[] = {0.4, 0.6}, points[] = {-1.8, 0.4, 2.1, 0.3};
    double omega[2];
    for (int j = 0; j < 2; j++) {
        check(cpgd_kernel_normalisation(tau, 1, &points[2 * j], &omega[j], &error));
        omega[j] *= probabilities[j];
    }
    const cpgd_domain domain = {1, lower, upper};
    const cpgd_measure measure = {1, 2, omega, points};
    cpgd_solution *solution;
    check(cpgd_solution_new(tau, kappa, &domain, &measure, &solution, &error));
    const cpgd_certificate guess = judge("the guess", solution);

    const char *file = "{\"format\": 1, \"tau\": 0.5, \"kappa\": 0.01,"
                       " \"domain\": {\"t_min\": [-3], \"t_max\": [3], \"u_min\": [0.1], \"u_max\": [2]},"
                       " \"omega\": [0.3919, 0.3919], \"means\": [[-1.95], [2.05]],"
                       " \"std_devs\": [[0.2631], [0.2631]]}";
    check(cpgd_solution_from_json(file, strlen(file), &solution, &error));
    const cpgd_certificate good = judge("the file", solution);

    require(guess.status == CPGD_STATUS_GAP_NOT_REACHED, "the guess is not optimal");
    require(good.status == CPGD_STATUS_CERTIFIED, "the file is optimal to 1e-3");
    require(guess.lower_bound <= good.upper_bound, "both lower bounds are on the same optimum");
    return 0;
}
