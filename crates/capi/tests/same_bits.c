// The lines of crates/capi/examples/same_bits.rs, from C.
#include "../../../examples-c/check.h"
#include <inttypes.h>
#include <string.h>

enum { MAX_ROWS = 1000, PROVED_ROWS = 200 };

// Column by column, where the other compiled hosts go row by row.
static double cells[2][MAX_ROWS];

static void show(const char *name, const double *values, size_t len) {
    printf("%s", name);
    for (size_t i = 0; i < len; i++) {
        uint64_t bits;
        memcpy(&bits, &values[i], sizeof bits);
        printf(" %016" PRIx64, bits);
    }
    printf("\n");
}

static cpgd_matrix read_table(const char *path) {
    FILE *file = fopen(path, "r");
    char header[100];
    require(file && fgets(header, sizeof header, file), "the file has a header");

    size_t rows = 0;
    while (rows < MAX_ROWS && fscanf(file, "%lf,%lf", &cells[0][rows], &cells[1][rows]) == 2) rows++;
    require(feof(file) && rows >= PROVED_ROWS, "the whole file is read");
    fclose(file);
    return (cpgd_matrix){(const double *)cells, rows, 2, 1, MAX_ROWS};
}

static void show_fit(const cpgd_matrix *data) {
    cpgd_fit *fit;
    cpgd_fit_info info = {.size = sizeof info};
    cpgd_mixture_info model = {.size = sizeof model};
    check(cpgd_fit_new(data, NULL, NULL, NULL, &fit, &error));
    check(cpgd_fit_inspect(fit, &info, &error));
    check(cpgd_mixture_inspect(info.mixture, &model, &error));

    show("fit.weights", model.weights, model.components);
    show("fit.means", model.means, model.components * model.dimension);
    show("fit.std_devs", model.std_devs, model.components * model.dimension);
    show("fit.log_likelihood", &info.log_likelihood, 1);
    cpgd_fit_free(fit);
}

static void show_proof(const cpgd_matrix *data) {
    cpgd_fit *fit;
    cpgd_fit_info fitted = {.size = sizeof fitted};
    check(cpgd_fit_new(data, NULL, NULL, NULL, &fit, &error));
    check(cpgd_fit_inspect(fit, &fitted, &error));

    cpgd_prove_settings aim;
    cpgd_prove_settings_init(&aim, sizeof aim);
    aim.bic_gap = 1;
    cpgd_proof *proof;
    cpgd_proof_info info = {.size = sizeof info};
    check(cpgd_prove(data, NULL, fitted.mixture, &aim, NULL, &proof, &error));
    check(cpgd_proof_inspect(proof, &info, &error));

    printf("proof.status %s\n", cpgd_status_name(info.status));
    show("proof.bic_lower_bound", &info.bic_lower_bound, 1);
    show("proof.log_likelihood_bounds", info.log_likelihood_bounds, info.log_likelihood_bounds_len);
    cpgd_proof_free(proof);
    cpgd_fit_free(fit);
}

static void show_certificate(const cpgd_matrix *data) {
    cpgd_solution *solution;
    cpgd_solution_info info = {.size = sizeof info};
    check(cpgd_solve(data, NULL, 0.2, 0.02, NULL, NULL, &solution, &error));
    check(cpgd_solution_inspect(solution, &info, &error));

    cpgd_certify_settings aim;
    cpgd_certify_settings_init(&aim, sizeof aim);
    aim.gap = 1e-3;
    cpgd_certificate certificate = {.size = sizeof certificate};
    check(cpgd_certify(data, NULL, solution, &aim, NULL, &certificate, &error));

    show("solution.omega", info.measure.omega, info.measure.len);
    printf("certificate.status %s\n", cpgd_status_name(certificate.status));
    show("certificate.lower_bound", &certificate.lower_bound, 1);
    show("certificate.upper_bound", &certificate.upper_bound, 1);
    cpgd_solution_free(solution);
}

int main(int count, char **arguments) {
    require(count == 2, "the one argument is a CSV file");
    const cpgd_matrix data = read_table(arguments[1]);
    const cpgd_matrix second_column = {cells[1], PROVED_ROWS, 1, 1, 1};

    show_fit(&data);
    show_proof(&second_column);
    show_certificate(&data);
    return 0;
}
