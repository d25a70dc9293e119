// cpgd.hpp: ownership, exceptions, and agreement with closed forms.
#include <cmath>
#include <cpgd.hpp>
#include <cstdlib>
#include <iostream>

#define EXPECT(claim)                                                                                        \
    ((claim) ? (void)0 : (std::cerr << "wrapper.cpp:" << __LINE__ << ": " #claim "\n", std::exit(1)))

static const cpgd::Vector rows{-2.3, -2.0, -1.9, -1.6, 1.7, 2.0, 2.1, 2.4};
static const auto data = cpgd::Matrix::column_major(rows, 1);

template <class Work> static cpgd_code code_of(Work work) try {
    work();
    return CPGD_OK;
} catch (const cpgd::Error &error) {
    return error.code();
}

// Equal to 1e-12, relative to the expected value, and never further apart than 1e-12.
static bool close(double got, double expected) {
    return std::abs(got - expected) < 1e-12 * std::fmin(std::abs(expected), 1);
}

static void a_mixture_outlives_its_fit() {
    const cpgd::Mixture model = cpgd::Fit::from_json(cpgd::fit(data).to_json()).mixture();
    EXPECT(cpgd::Mixture::from_json(model.to_json()).means() == model.means());
    EXPECT(model.bic(data) == cpgd::fit(data).info().bic);
}

static void an_exception_in_a_callback_comes_out_of_the_call() {
    cpgd::Control control;
    control.on_progress = [](cpgd_stage, uint64_t, uint64_t) -> bool { throw 42; };
    int caught = 0;
    try {
        cpgd::solve(data, 0.5, 0.01, {}, control);
    } catch (int value) {
        caught = value;
    }
    EXPECT(caught == 42);

    control.on_progress = [](cpgd_stage, uint64_t, uint64_t) { return true; };
    EXPECT(cpgd::solve(data, 0.5, 0.01, {}, control).info().status == CPGD_STATUS_INTERRUPTED);
}

static void a_solution_is_certified_after_a_round_trip() {
    const auto solution = cpgd::Solution::from_json(cpgd::solve(data, 0.5, 0.01).to_json());
    const auto info = solution.info();
    const auto certificate =
        cpgd::certify(data, cpgd::Solution(info.tau, info.kappa, info.domain, info.measure));
    EXPECT(certificate.status == CPGD_STATUS_CERTIFIED);
    // J is what is left when much larger terms cancel, and the bound includes their rounding.
    EXPECT(std::abs(certificate.upper_bound - info.objective) < 1e-12);
    EXPECT(cpgd::Mixture::from_solution(solution).components() == 2);
}

static void weights_count_copies() {
    const cpgd::Mixture normal(1, {1}, {0}, {1});
    const cpgd::Vector cells{0, 2}, weights{1, 3};
    const auto weighted = cpgd::Matrix::row_major(cells, 1).with_weights(weights);
    const double expected = -2 * std::log(2 * std::acos(-1.0)) - 6;
    EXPECT(close(normal.log_likelihood(weighted), expected) && close(normal.aic(weighted), 4 - 2 * expected));
}

static void learned_axes_are_kept() {
    // x and y - x are independent, with standard deviations of 3 and 4.
    const auto read = cpgd::Mixture::from_json(R"({"format": 2, "columns": ["x", "y"], "weights": [1],
        "means": [[0, 0]], "std_devs": [[3, 5]],
        "axes": {"origin": [0, 0], "matrix": [[1, 0], [-1, 1]], "means": [[0, 0]], "std_devs": [[3, 4]]}})");
    const auto tilted = cpgd::Mixture::from_json(read.to_json());
    const cpgd::Vector cells{3, 3};
    const double expected = -std::log(24 * std::acos(-1.0)) - 0.5;
    EXPECT(tilted.info().axes != nullptr);
    EXPECT(close(tilted.log_likelihood(cpgd::Matrix::row_major(cells, 2)), expected));
}

static void the_geometry_is_that_of_the_half_plane() {
    const cpgd::Geometry geometry{0};
    const cpgd::Vector x{0, 1}, y{0, std::exp(1.0)};
    EXPECT(close(geometry.distance(x, y), std::sqrt(0.5)) && close(geometry.log(x, y)[1], 1));
    EXPECT(close(geometry.exp(x, {0, 1})[1], y[1]) && close(geometry.transport(x, y, {1, 0})[0], y[1]));
    EXPECT(close(cpgd::Kernel{1}.value({0, 0}, {1, 0}), std::exp(-0.5)));
    EXPECT(close(cpgd::Kernel{1}.normalisation({0, 0}), std::pow(2 * std::acos(-1.0), -0.25)));
}

static void bad_input_throws() {
    EXPECT(code_of([] { cpgd::solve(data, -1, 0.01); }) == CPGD_ERROR_INVALID_VALUE);
    EXPECT(code_of([] { cpgd::Matrix::row_major(rows, 3); }) == CPGD_ERROR_WRONG_LENGTH);
    EXPECT(code_of([] { cpgd::Geometry{1}.log({0, 1}, {0}); }) == CPGD_ERROR_WRONG_LENGTH);
    EXPECT(code_of([] { cpgd::Mixture(2, {1}, {0}, {1}); }) == CPGD_ERROR_WRONG_LENGTH);
    EXPECT(code_of([] { cpgd::Fit::from_json("{"); }) == CPGD_ERROR_TEXT);
}

int main() {
    a_mixture_outlives_its_fit();
    an_exception_in_a_callback_comes_out_of_the_call();
    a_solution_is_certified_after_a_round_trip();
    weights_count_copies();
    learned_axes_are_kept();
    the_geometry_is_that_of_the_half_plane();
    bad_input_throws();
}
