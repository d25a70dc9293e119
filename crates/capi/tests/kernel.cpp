// cpgd.hpp's kernel, against closed forms and differences. It needs only libcpgd_core.a.
#include "expect.hpp"

static const double TAU = 0.5, KAPPA = 0.01;
static const cpgd::Domain domain({-3, 0.1}, {3, 2});
static const cpgd::Measure mu(1, {0.2, 0.3}, {-1.9, 0.5, 2, 0.7});

// Its observation is a temporary, which it must keep alive.
static cpgd::Problem problem() { return {cpgd::Observation::sample(data, TAU), KAPPA, domain}; }

// Whether `slopes` has the derivatives of the values of `f` at x, coordinate by coordinate.
template <class F> static bool are_slopes(const cpgd::Vector &slopes, F f, const cpgd::Vector &x) {
    const double step = 1e-5, tolerance = 1e-8;
    const size_t width = f(x).size();
    bool agree = slopes.size() == x.size() * width;
    for (size_t i = 0; agree && i < slopes.size(); i++) {
        cpgd::Vector above = x, below = x;
        above[i / width] += step;
        below[i / width] -= step;
        agree = std::abs((f(above)[i % width] - f(below)[i % width]) / (2 * step) - slopes[i]) < tolerance;
    }
    return agree;
}

static void the_geometry_is_that_of_the_half_plane() {
    const cpgd::Geometry geometry{0};
    const cpgd::Vector x{0, 1}, y{0, std::exp(1.0)};
    EXPECT(close(geometry.distance(x, y), std::sqrt(0.5)) && close(geometry.log(x, y)[1], 1));
    EXPECT(close(geometry.exp(x, {0, 1})[1], y[1]) && close(geometry.transport(x, y, {1, 0})[0], y[1]));
    EXPECT(close(geometry.geodesic(x, y, 0.5)[1], std::exp(0.5)) && close(geometry.christoffel(2)[0], -0.5));
    EXPECT(close(geometry.metric(x)[1], 0.5) && close(geometry.inner_product(x, {0, 2}, {0, 3}), 3));
    EXPECT(!geometry.exp_within(domain, x, {0, 1}) && geometry.exp_within(domain, x, {0, 0.5}));
    EXPECT(close(geometry.project(domain, y)[1], 2) && domain.project({4, 1}) == cpgd::Vector{3, 1});
    EXPECT(close(cpgd::Kernel{1}.value({0, 0}, {1, 0}), std::exp(-0.5)));
    EXPECT(close(cpgd::Kernel{1}.normalisation({0, 0}), std::pow(2 * PI, -0.25)));
}

static void the_kernel_has_its_derivatives() {
    const cpgd::Kernel kernel{TAU};
    const cpgd::Vector x{0.1, -0.3, 0.8, 1.1}, y{0.6, 0.2, 1.3, 0.7};
    using Point = const cpgd::Vector &;

    EXPECT(are_slopes(kernel.gradient(x, y), [&](Point at) { return cpgd::Vector{kernel.value(at, y)}; }, x));
    EXPECT(are_slopes(kernel.hessian(x, y), [&](Point at) { return kernel.gradient(at, y); }, x));
    EXPECT(are_slopes(kernel.mixed(x, y), [&](Point at) { return kernel.gradient(y, at); }, x));
    EXPECT(close(cpgd::Geometry{TAU}.semi_distance(x, y), std::sqrt(-2 * std::log(kernel.value(x, y)))));
}

static void the_objective_has_its_derivatives() {
    const cpgd::Problem p = problem();
    const cpgd::Vector x{0.4, 0.9};
    const cpgd_metric plain = CPGD_METRIC_EUCLIDEAN;
    using Point = const cpgd::Vector &;

    const auto objective = [&](Point omega) { return cpgd::Vector{p.objective({1, omega, mu.points})}; };
    EXPECT(are_slopes(p.first_variation(mu, mu.points), objective, mu.omega));
    EXPECT(are_slopes(p.gradient(mu, x, plain), [&](Point at) { return p.first_variation(mu, at); }, x));
    EXPECT(are_slopes(p.hessian(mu, x, plain), [&](Point at) { return p.gradient(mu, at, plain); }, x));
    EXPECT(close(p.first_variation(mu, x)[0], KAPPA * (1 - p.dual_certificate(mu, x)[0])));
    EXPECT(close(p.first_variation({1, {}, {}}, x)[0], KAPPA - p.observation().data_term(x).jet[0]));

    const std::vector<cpgd_interval> jet = p.enclose_first_variation(mu, x, CPGD_ORDER_HESSIAN);
    EXPECT(jet.size() == 7 && std::abs(jet[6].lower - p.hessian(mu, x, plain)[3]) < 1e-9);
    EXPECT(p.enclose(mu).objective.lower <= p.objective(mu) && p.objective(mu) <= p.duality_gap(mu).upper_bound);
}

static void each_observation_has_its_norm() {
    // The features have norm 1.
    const auto exact = cpgd::Observation::exact_mixture({1, {0.5}, {0, 1}}, TAU);
    EXPECT(close(exact.norm_squared().upper, 0.25) && close(exact.data_term({0, 1}).jet[0], 0.5));

    cpgd::Control control;
    control.threads = 2;
    const auto grid = cpgd::Observation::sample(data, TAU).compressed();
    const double half_norm = problem().objective(mu) - problem().relative_objective(mu);
    EXPECT(std::abs(grid->norm_squared(control).upper / 2 - half_norm) < 1e-9);
    EXPECT(problem().observation().bounding_box(0.1, 2).lower == cpgd::Vector{-2.3, 0.1});
}

static void a_solver_outlives_its_problem_and_survives_a_move() {
    cpgd::Solver first(problem());
    EXPECT(first.step() == CPGD_STATUS_RUNNING && first.iterations() == 1);
    cpgd::Solver solver = std::move(first);
    EXPECT(code_of([&] { first.step(); }) == CPGD_ERROR_POINTER);
    EXPECT(solver.run_certified().status == CPGD_STATUS_CERTIFIED);

    const cpgd::Polished optimum = problem().polish(solver.measure());
    EXPECT(problem().certify_unique(optimum.measure).status == CPGD_STATUS_PROVED);
    EXPECT(problem().diagnostics(optimum.measure).curvatures.at(1) > 0);

    // Without its first atom, that is where one should be born.
    const cpgd::Measure half(1, {optimum.measure.omega[1]}, optimum.measure.point(1));
    const cpgd::Certificate certificate = problem().certify(half);
    EXPECT(certificate.best_point[0] * half.points[0] < 0 && certificate.status != CPGD_STATUS_CERTIFIED);
}

static void a_guarded_descent_falls_as_it_promises() {
    const cpgd::Problem p = problem().with_norm();
    cpgd::DescentSettings settings;
    settings.set_inner_domain({{0, 0.2}, {2.5, 1.5}});
    cpgd::Descent descent(p, CPGD_ALGORITHM_GUARDED, mu, settings);
    EXPECT(descent.step() == CPGD_STATUS_RUNNING && descent.alpha() <= p.step_limits(mu).alpha);

    const cpgd::Measure next = descent.measure();
    EXPECT(p.objective(mu) - p.objective(next) >= descent.guaranteed_decrease());
    EXPECT(next.point(0) == mu.point(0) && next.point(1) != mu.point(1));

    cpgd::CesaroAverage average(1, 4);
    average.push(mu);
    average.push(next);
    const double mass = (mu.omega[0] + mu.omega[1] + next.omega[0] + next.omega[1]) / 2;
    EXPECT(close(p.enclose(average.measure()).mass.upper, mass));
}

static void the_likelihood_bound_is_tight_on_one_gaussian() {
    cpgd::Vector log_densities;
    double log_likelihood = 0;
    for (double x : rows) {
        log_densities.push_back(-x * x / 8 - std::log(8 * PI) / 2);
        log_likelihood += log_densities.back();
    }
    const double bound = cpgd::likelihood_bound(data, {cpgd::Domain({0, 2}, {0, 2})}, log_densities);
    EXPECT(log_likelihood <= bound && bound < log_likelihood + 0.1);
}

static void wrong_lengths_throw() {
    EXPECT(code_of([] { cpgd::Geometry{1}.log({0, 1}, {0}); }) == CPGD_ERROR_WRONG_LENGTH);
    EXPECT(code_of([] { cpgd::Kernel{1}.feature({0, 1}, {}); }) == CPGD_ERROR_WRONG_LENGTH);
    EXPECT(code_of([] { problem().objective({1, {1, 1}, {0, 1}}); }) == CPGD_ERROR_WRONG_LENGTH);
    EXPECT(code_of([] { problem().first_variation(mu, {0, 1, 2}); }) == CPGD_ERROR_WRONG_LENGTH);
    EXPECT(code_of([] { domain.grid({3}); }) == CPGD_ERROR_WRONG_LENGTH);
    EXPECT(code_of([] { mu.point(2); }) == CPGD_ERROR_WRONG_LENGTH);
}

int main() {
    the_geometry_is_that_of_the_half_plane();
    the_kernel_has_its_derivatives();
    the_objective_has_its_derivatives();
    each_observation_has_its_norm();
    a_solver_outlives_its_problem_and_survives_a_move();
    a_guarded_descent_falls_as_it_promises();
    the_likelihood_bound_is_tight_on_one_gaussian();
    wrong_lengths_throw();
}
