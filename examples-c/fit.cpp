// Draws rows from a known mixture, fits them, and prints the components and the model file.
#include <cpgd.hpp>
#include <iostream>

int main() try {
    const cpgd::Mixture truth(2, {0.3, 0.7}, {-2, 0, 3, 1}, {0.5, 1, 1, 0.5});
    const cpgd::Draws draws = truth.sample(300, 1);
    const auto data = cpgd::Matrix::row_major(draws.rows, 2);

    cpgd::FitSettings settings;
    settings.max_components = 10;
    cpgd::Control control;
    control.threads = 2;
    const cpgd::Fit fit = cpgd::fit(data, settings, control);

    const cpgd::Mixture model = fit.mixture();
    for (double weight : model.weights()) std::cout << "weight " << weight << '\n';
    const cpgd::Prediction prediction = model.predict(data);
    std::cout << fit.to_json() << '\n';

    int wrong = 0;
    for (size_t i = 0; i < data.rows; i++) wrong += prediction.labels[i] != draws.labels[i];
    return model.components() == 2 && wrong <= 3 ? 0 : 1;
} catch (const cpgd::Error &error) {
    std::cerr << "cpgd: " << error.what() << '\n';
    return 1;
}
