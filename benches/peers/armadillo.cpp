// armadillo FILE D K [LEAST]: Armadillo's gmm_diag for LEAST (or 1) to K components, selected by BIC.
// FILE holds doubles, column by column. Prints the seconds, then the weights, means and variances.
#include <armadillo>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <string>

int main(int argc, char** argv) {
    if (argc == 2 && std::string(argv[1]) == "--version") {
        std::printf("%d.%d.%d\n", ARMA_VERSION_MAJOR, ARMA_VERSION_MINOR, ARMA_VERSION_PATCH);
        return 0;
    }
    arma::mat cells;
    if (argc < 4 || argc > 5 || !cells.load(argv[1], arma::raw_binary)) {
        std::fputs("usage: armadillo FILE D K [LEAST], with a readable FILE\n", stderr);
        return 2;
    }
    const arma::uword d = std::stoul(argv[2]), most = std::stoul(argv[3]), n = cells.n_elem / d;
    const arma::uword fewest = argc == 5 ? std::stoul(argv[4]) : 1;
    const arma::mat data = arma::reshape(cells, n, d).t();
    arma::arma_rng::set_seed(0);

    const auto start = std::chrono::steady_clock::now();
    arma::gmm_diag best;
    double least = INFINITY;
    for (arma::uword k = fewest; k <= most; ++k) {
        // `learn` has no defaults. These are the arguments of the manual's example, with EM at the
        // top of the "5 to 10 iterations" that it advises.
        arma::gmm_diag model;
        if (!model.learn(data, k, arma::maha_dist, arma::random_subset, 10, 10, 1e-10, false)) continue;
        // One count needs no score.
        const double bic =
            fewest == most ? 0 : -2 * model.sum_log_p(data) + (k * (2 * d + 1) - 1) * std::log(n);
        if (bic < least) {
            least = bic;
            best = model;
        }
    }
    const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;

    std::printf("%.17g", seconds.count());
    for (const arma::mat& part : {arma::mat(best.hefts), best.means, best.dcovs}) {
        for (const double value : part) std::printf(" %.17g", value);
    }
    std::puts("");
    return std::isfinite(least) ? 0 : 1;
}
