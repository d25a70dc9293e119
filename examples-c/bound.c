// Bounds the likelihood of every mixture on two cells, as one node of a search of your own would. It
// links against libcpgd_core.a, and never uses the heap.
#include "check.h"
#include <math.h>

enum { N = 8 };

// cpgd_likelihood_bound_workspace_len gives the exact length. A call refuses an array that is too short.
static double workspace[1 << 13];

static double normal_density(double x, double mean, double std_dev) {
    const double z = (x - mean) / std_dev, pi = acos(-1);
    return exp(-z * z / 2) / (std_dev * sqrt(2 * pi));
}

int main(void) {
    setvbuf(stdout, NULL, _IONBF, 0);
    static const double rows[N] = {-2.3, -2.0, -1.9, -1.6, 1.7, 2.0, 2.1, 2.4};
    const cpgd_matrix data = {rows, N, 1, 1, 1};

    // The guess is the log-density of a good mixture on the cells.
    double log_densities[N], attained = 0;
    for (int i = 0; i < N; i++) {
        const double left = normal_density(rows[i], -1.95, 0.5), right = normal_density(rows[i], 2.05, 0.5);
        log_densities[i] = log((left + right) / 2);
        attained += log_densities[i];
    }

    // Means in [-3, -1] or [1, 3], and standard deviations in [0.5, 2].
    const double cells[] = {-3, 0.5, -1, 2, 1, 0.5, 3, 2};
    cpgd_likelihood_bound_settings settings;
    cpgd_likelihood_bound_settings_init(&settings, sizeof settings);
    settings.loss = 1e-3;
    double bound;
    check(cpgd_likelihood_bound(&data, NULL, &settings, cells, 2, log_densities, workspace, LEN(workspace),
                                &bound, &error));

    printf("the best log-likelihood on the cells is in [%.4f, %.4f]\n", attained, bound);
    require(attained <= bound && bound < attained + 0.2, "the bound is true, and close");
    return 0;
}
