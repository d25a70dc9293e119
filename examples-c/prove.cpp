// Compares counts of components on rows with a missing cell, proves the best, and fits rows in blocks.
#include <cmath>
#include <cpgd.hpp>
#include <iostream>

int main() try {
    const cpgd::Mixture truth(1, {0.3, 0.7}, {-2, 3}, {1, 1});
    cpgd::Vector cells = truth.sample(100, 1).rows;
    cells[7] = NAN;

    const auto data = cpgd::Matrix::row_major(cells, 1).with_missing();
    cpgd::FitSettings settings;
    settings.first_count = 1;
    settings.last_count = 3;
    settings.set_columns({"length"});
    settings.set_min_std_devs({0.5});
    const cpgd::Fit fit = cpgd::fit(data, settings);
    for (const cpgd::Count &count : fit.counts()) std::cout << count.components << ": " << count.bic << '\n';

    cpgd::ProveSettings aim;
    aim.bic_gap = 0.5;
    const cpgd::Proof proof = cpgd::prove(data, fit.mixture(), aim);
    std::cout << cpgd_status_name(proof.status()) << ": no BIC is below " << proof.bic_lower_bound() << '\n';

    cpgd::Vector rows;
    cpgd::Source source;
    source.columns = 1;
    source.block = [&](size_t index) -> std::optional<cpgd::Matrix> {
        if (index == 5) return std::nullopt;
        rows = truth.sample(100, index).rows;
        return cpgd::Matrix::row_major(rows, 1);
    };
    const cpgd::Fit streamed = cpgd::fit_stream(source);
    std::cout << streamed.info().rows << " rows in blocks\n";

    const bool proved = proof.status() == CPGD_STATUS_CERTIFIED && proof.bic_lower_bound() <= fit.bic();
    return proved && streamed.info().rows == 500 && streamed.mixture().components() == 2 ? 0 : 1;
} catch (const cpgd::Error &error) {
    std::cerr << "cpgd: " << error.what() << '\n';
    return 1;
}
