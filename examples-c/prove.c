// Proves a fit globally best, refutes a model from elsewhere, and prints the fit's proof.
#include "check.h"

enum { N = 100 };

static void print_bounds(const cpgd_proof_info *proof) {
    for (size_t k = 0; k <= proof->components && k < proof->best_log_likelihoods_len; k++)
        printf("%zu components: found %.3f, and at most %.3f\n", k + 1, proof->best_log_likelihoods[k],
               proof->log_likelihood_bounds[k]);
}

// Returns the BIC of the mixture that beats one Gaussian.
static double refute_one_gaussian(const cpgd_matrix *data) {
    const double weight = 1, mean = 1.5, std_dev = 2.5, least_std_dev = 0.4;
    cpgd_mixture *model;
    check(cpgd_mixture_new(1, 1, &weight, &mean, &std_dev, NULL, &model, &error));

    cpgd_prove_settings aim;
    cpgd_prove_settings_init(&aim, sizeof aim);
    aim.min_std_devs = &least_std_dev;
    aim.min_std_devs_len = 1;
    cpgd_proof *proof;
    check(cpgd_prove(data, NULL, model, &aim, NULL, &proof, &error));

    cpgd_proof_info verdict = {.size = sizeof verdict};
    check(cpgd_proof_inspect(proof, &verdict, &error));
    require(verdict.status == CPGD_STATUS_REFUTED, "one Gaussian is refuted");

    double bic;
    check(cpgd_mixture_bic(verdict.better, data, NULL, &bic, &error));
    printf("refuted: a BIC of %.3f beats %.3f\n", bic, verdict.bic);
    cpgd_proof_free(proof);
    cpgd_mixture_free(model);
    return bic;
}

int main(void) {
    const double weights[] = {0.3, 0.7}, means[] = {-2, 3}, std_devs[] = {1, 1};
    double rows[N];
    cpgd_mixture *truth;
    check(cpgd_mixture_new(1, 2, weights, means, std_devs, NULL, &truth, &error));
    check(cpgd_mixture_sample(truth, N, 1, NULL, rows, &error));
    cpgd_mixture_free(truth);
    const cpgd_matrix data = {rows, N, 1, 1, 1};

    cpgd_prove_settings aim;
    cpgd_prove_settings_init(&aim, sizeof aim);
    aim.bic_gap = 0.5;
    cpgd_fit_settings settings;
    cpgd_fit_settings_init(&settings, sizeof settings);
    settings.prove = &aim;
    cpgd_fit *fit;
    check(cpgd_fit_new(&data, NULL, &settings, NULL, &fit, &error));

    cpgd_fit_info info = {.size = sizeof info};
    cpgd_proof_info proof = {.size = sizeof proof};
    check(cpgd_fit_inspect(fit, &info, &error));
    check(cpgd_proof_inspect(info.proof, &proof, &error));
    printf("%s: no mixture with standard deviations of %.3f or more has a BIC below %.3f\n",
           cpgd_status_name(proof.status), proof.min_std_devs[0], proof.bic_lower_bound);
    print_bounds(&proof);

    require(proof.status == CPGD_STATUS_CERTIFIED && proof.bic_gap <= aim.bic_gap, "the fit is certified");
    require(proof.possible_components_len == 1 && proof.possible_components[0] == 2, "only 2 is possible");
    require(refute_one_gaussian(&data) >= proof.bic_lower_bound, "the better mixture obeys the bound");

    char *json;
    check(cpgd_proof_to_json(info.proof, &json, &error));
    puts(json);
    cpgd_string_free(json);
    cpgd_fit_free(fit);
    return 0;
}
