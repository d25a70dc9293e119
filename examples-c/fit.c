// Draws rows from a known mixture, fits them, and prints the components and the model file.
#include <cpgd.h>
#include <stdio.h>
#include <stdlib.h>

enum { N = 300, D = 2 };

static cpgd_error error;

static void check(cpgd_code code) {
    if (code != CPGD_OK) {
        fprintf(stderr, "cpgd: %s\n", error.message);
        exit(1);
    }
}

int main(void) {
    const double weights[] = {0.3, 0.7}, means[] = {-2, 0, 3, 1}, std_devs[] = {0.5, 1, 1, 0.5};
    double rows[N * D];
    size_t drawn[N], labels[N];
    cpgd_mixture *truth;
    check(cpgd_mixture_new(D, 2, weights, means, std_devs, NULL, &truth, &error));
    check(cpgd_mixture_sample(truth, N, 1, drawn, rows, &error));
    cpgd_mixture_free(truth);

    cpgd_matrix data = {.data = rows, .rows = N, .columns = D, .row_stride = D, .column_stride = 1};
    cpgd_fit_settings settings;
    cpgd_fit_settings_init(&settings, sizeof settings);
    settings.max_components = 10;
    cpgd_fit *fit;
    check(cpgd_fit_new(&data, NULL, &settings, NULL, &fit, &error));

    cpgd_fit_info info = {.size = sizeof info};
    cpgd_mixture_info model = {.size = sizeof model};
    check(cpgd_fit_inspect(fit, &info, &error));
    check(cpgd_mixture_inspect(info.mixture, &model, &error));
    for (size_t j = 0; j < model.components; j++)
        printf("weight %.3f at (%.2f, %.2f)\n", model.weights[j], model.means[D * j], model.means[D * j + 1]);
    check(cpgd_mixture_predict(info.mixture, &data, labels, NULL, NULL, &error));

    char *json;
    check(cpgd_fit_to_json(fit, &json, &error));
    puts(json);
    cpgd_string_free(json);
    cpgd_fit_free(fit);

    int wrong = 0;
    for (int i = 0; i < N; i++) wrong += labels[i] != drawn[i];
    return model.components == 2 && wrong <= N / 100 ? 0 : 1;
}
