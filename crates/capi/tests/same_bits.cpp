// The lines of crates/capi/examples/same_bits.rs, from C++.
#include <cinttypes>
#include <cpgd.hpp>
#include <cstdio>
#include <cstring>
#include <fstream>

static const size_t PROVED_ROWS = 200;

static void show(const char *name, const cpgd::Vector &values) {
    std::printf("%s", name);
    for (double value : values) {
        uint64_t bits;
        std::memcpy(&bits, &value, sizeof bits);
        std::printf(" %016" PRIx64, bits);
    }
    std::printf("\n");
}

static cpgd::Vector read_cells(const char *path) {
    std::ifstream file(path);
    std::string header;
    std::getline(file, header);

    cpgd::Vector cells;
    double first, second;
    char comma;
    while (file >> first >> comma >> second) cells.insert(cells.end(), {first, second});
    return cells;
}

int main(int count, char **arguments) {
    const cpgd::Vector cells = count == 2 ? read_cells(arguments[1]) : cpgd::Vector();
    if (cells.size() < 2 * PROVED_ROWS) throw std::invalid_argument("usage: same_bits FILE");
    const auto data = cpgd::Matrix::row_major(cells, 2);

    // The other hosts use one thread.
    cpgd::Control control;
    control.threads = 2;

    const cpgd::Fit fit = cpgd::fit(data, {}, control);
    show("fit.weights", fit.mixture().weights());
    show("fit.means", fit.mixture().means());
    show("fit.std_devs", fit.mixture().std_devs());
    show("fit.log_likelihood", {fit.log_likelihood()});

    const cpgd::Matrix second_column({&cells[1], PROVED_ROWS, 1, 2, 1});
    cpgd::ProveSettings aim;
    aim.bic_gap = 1;
    const cpgd::Proof proof = cpgd::prove(second_column, cpgd::fit(second_column).mixture(), aim, control);
    std::printf("proof.status %s\n", cpgd_status_name(proof.status()));
    show("proof.bic_lower_bound", {proof.bic_lower_bound()});
    show("proof.log_likelihood_bounds", proof.log_likelihood_bounds());

    const cpgd::Solution solution = cpgd::solve(data, 0.2, 0.02, {}, control);
    cpgd::CertifySettings gap;
    gap.gap = 1e-3;
    const cpgd_certificate certificate = cpgd::certify(data, solution, gap, control);
    show("solution.omega", solution.measure().omega);
    std::printf("certificate.status %s\n", cpgd_status_name(certificate.status));
    show("certificate.lower_bound", {certificate.lower_bound});
    show("certificate.upper_bound", {certificate.upper_bound});
}
