// A caller's own conic particle descent, on the library's gradient, exponential map and guards. The
// default solver then finishes from there, and the optimum is proved unique.
#include <cmath>
#include <cpgd.hpp>
#include <iostream>

int main() try {
    const cpgd::Vector rows{-2.3, -2.0, -1.9, -1.6, 1.7, 2.0, 2.1, 2.4};
    const double tau = 0.5, kappa = 0.01;
    const cpgd::Domain domain({-3, 0.1}, {3, 2});
    const auto sample = cpgd::Observation::sample(cpgd::Matrix::row_major(rows, 1), tau);
    const auto problem = cpgd::Problem(sample, kappa, domain).with_norm();
    const cpgd::Geometry geometry{tau};

    cpgd::Measure mu = domain.grid({6, 1});
    for (int step = 0; step < 300; step++) {
        const cpgd::Measure before = mu;
        const cpgd_step_limits limits = problem.step_limits(before);
        for (size_t j = 0; j < mu.size(); j++) {
            const cpgd::Vector x = before.point(j);
            mu.omega[j] *= std::exp(-limits.alpha * problem.first_variation(before, x)[0]);

            cpgd::Vector velocity = problem.gradient(before, x, CPGD_METRIC_RIEMANNIAN);
            for (double &entry : velocity) entry *= -limits.beta;
            // The guards let any particle stand still, so one that would leave the domain does.
            mu.set_point(j, geometry.exp_within(domain, x, velocity).value_or(x));
        }
        if (problem.objective(mu) > problem.objective(before)) throw std::logic_error("J rose");
    }
    std::cout << "proved within " << problem.certify(mu).gap << " of the optimum\n";

    cpgd::Solver solver(problem);
    solver.warm_start(mu);
    while (solver.step() == CPGD_STATUS_RUNNING) std::cout << solver.relative_objective() << '\n';
    const cpgd::Uniqueness optimum = problem.certify_unique(solver.measure());
    std::cout << cpgd_status_name(optimum.status) << ", with " << optimum.atoms << " atoms\n";

    const bool fell = problem.objective(mu) < problem.objective(domain.grid({6, 1})) / 4;
    return fell && optimum.status == CPGD_STATUS_PROVED && optimum.atoms == 2 ? 0 : 1;
} catch (const std::exception &error) {
    std::cerr << "cpgd: " << error.what() << '\n';
    return 1;
}
