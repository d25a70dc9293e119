// cpgd.hpp on tables: ownership, exceptions, and agreement with closed forms. valgrind finds what dangles.
#include "expect.hpp"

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
    const double expected = -2 * std::log(2 * PI) - 6;
    EXPECT(close(normal.log_likelihood(weighted), expected) && close(normal.aic(weighted), 4 - 2 * expected));
}

static void learned_axes_are_kept() {
    // x and y - x are independent, with standard deviations of 3 and 4.
    const auto read = cpgd::Mixture::from_json(R"({"format": 2, "columns": ["x", "y"], "weights": [1],
        "means": [[0, 0]], "std_devs": [[3, 5]],
        "axes": {"origin": [0, 0], "matrix": [[1, 0], [-1, 1]], "means": [[0, 0]], "std_devs": [[3, 4]]}})");
    const auto tilted = cpgd::Mixture::from_json(read.to_json());
    const cpgd::Vector cells{3, 3};
    const double expected = -std::log(24 * PI) - 0.5;
    EXPECT(tilted.info().axes != nullptr);
    EXPECT(tilted.axes() == cpgd::Vector{1, 0, -1, 1} && tilted.covariances() == cpgd::Vector{9, 9, 9, 25});
    EXPECT(close(tilted.log_likelihood(cpgd::Matrix::row_major(cells, 2)), expected));
}

static void the_contents_of_a_temporary_outlive_it() {
    cpgd::SolveSettings settings;
    settings.set_certify();
    settings.unique = 1;
    const cpgd::Solution kept = cpgd::solve(data, 0.5, 0.01, settings);

    const auto info = cpgd::solve(data, 0.5, 0.01, settings).info();
    const cpgd::Measure measure = cpgd::solve(data, 0.5, 0.01, settings).measure();
    EXPECT(cpgd::Measure(info.measure).points == measure.points && measure.omega == kept.measure().omega);
    EXPECT(info.certificate->gap == kept.certificate()->gap && kept.uniqueness()->atoms == 2);

    const auto [certificate, uniqueness] = cpgd::certify_unique(data, {0.5, 0.01, kept.domain(), measure});
    EXPECT(certificate.status == CPGD_STATUS_CERTIFIED && uniqueness.status == CPGD_STATUS_PROVED);
}

// All that they point at was a temporary, and so were the settings that they are copied from.
static cpgd::FitSettings settings_from_temporaries() {
    cpgd::FitSettings settings;
    settings.components = 2;
    settings.set_columns({"length"});
    settings.set_min_std_devs({0.5});
    settings.set_start(cpgd::Mixture(1, {0.5, 0.5}, {-1, 1}, {1, 1}, {"length"}));
    settings.set_prove();
    return cpgd::FitSettings(settings);
}

static void settings_keep_what_they_point_at() {
    const cpgd::Fit fit = cpgd::fit(data, settings_from_temporaries());
    EXPECT(fit.mixture().columns() == std::vector<std::string>{"length"} && !fit.blasso());
    // The clusters are narrower than the floor.
    EXPECT(close(fit.mixture().std_devs()[0], 0.5) && fit.proof()->min_std_devs() == cpgd::Vector{0.5});
    EXPECT(fit.warning_codes().size() == fit.warnings().size());
}

static void a_fit_tells_its_counts_and_its_path() {
    cpgd::FitSettings settings;
    settings.first_count = 1;
    settings.last_count = 2;
    const std::vector<cpgd::Count> counts = cpgd::fit(data, settings).counts();

    // The rows have the mean 0.05 and the variance 4.0625.
    EXPECT(counts.size() == 2 && counts[1].components == 2);
    EXPECT(std::abs(counts[0].log_likelihood + 4 * (std::log(2 * PI * 4.0625) + 1)) < 1e-6);

    cpgd::FitSettings fixed;
    fixed.tau = 0.25;
    fixed.kappa = 0.01;
    const cpgd::Fit fit = cpgd::fit(data, fixed);
    EXPECT(fit.path().at(0).tau == 0.25 && fit.blasso()->solution.kappa() == 0.01);
    EXPECT(fit.blasso()->columns == std::vector<size_t>{0} && fit.blasso()->scales.at(0) > 0);
}

static void a_refuting_mixture_outlives_its_proof() {
    const cpgd::Mixture broad(1, {1}, {0}, {2});
    cpgd::ProveSettings settings;
    settings.set_min_std_devs({0.25});
    const cpgd::Proof proof = cpgd::prove(data, broad, settings);
    const cpgd::Mixture better = *cpgd::prove(data, broad, settings).better();

    EXPECT(proof.status() == CPGD_STATUS_REFUTED && better.bic(data) < broad.bic(data));
    EXPECT(proof.bic_lower_bound() <= better.bic(data) && better.bic(data) < proof.least_bic(1));
    EXPECT(proof.least_bic(better.components()) <= better.bic(data));
    EXPECT(proof.log_likelihood_bounds().size() == proof.best_log_likelihoods().size() + 1);
}

static void missing_cells_are_left_out_only_if_asked() {
    const cpgd::Mixture normal(2, {1}, {0, 0}, {1, 1});
    const cpgd::Vector cells{2, NAN, 0, 0};
    const auto strict = cpgd::Matrix::row_major(cells, 2), gappy = strict.with_missing();
    const double expected = -1.5 * std::log(2 * PI) - 2;

    EXPECT(close(normal.log_likelihood(gappy), expected));
    EXPECT(close(normal.bic(gappy), 4 * std::log(2) - 2 * expected));
    EXPECT(close(normal.log_density(gappy)[0], -0.5 * std::log(2 * PI) - 2));
    EXPECT(code_of([&] { normal.predict(strict); }) == CPGD_ERROR_INVALID_CELL);
}

static void groups_sum_their_components() {
    const auto model = cpgd::Mixture::from_json(R"({"format": 1, "columns": ["x"], "groups": [0, 0, 1],
        "weights": [0.25, 0.25, 0.5], "means": [[-2], [-1], [2]], "std_devs": [[1], [1], [1]]})");
    const cpgd::Prediction each = model.predict(data), joined = model.predict_groups(data);

    EXPECT(model.groups() == std::vector<size_t>{0, 0, 1} && joined.probabilities.size() == 2 * data.rows);
    EXPECT(close(joined.probabilities[0], each.probabilities[0] + each.probabilities[1]));
    EXPECT(joined.labels.back() == 1 && each.labels.back() == 2);
}

static void a_source_gives_its_rows_and_its_exceptions() {
    const cpgd::Vector weights{1, 1, 2, 2};
    cpgd::Source source;
    source.columns = 1;
    source.block = [&](size_t index) -> std::optional<cpgd::Matrix> {
        if (index == 2) return std::nullopt;
        return cpgd::Matrix({&rows[4 * index], 4, 1, 1, 1}).with_weights(weights);
    };
    const auto info = cpgd::fit_stream(source).info();
    EXPECT(info.rows == 8 && info.total_weight == 12);

    source.sum = [](double *, size_t) { throw 42; };
    int caught = 0;
    try {
        cpgd::fit_stream(source);
    } catch (int value) {
        caught = value;
    }
    EXPECT(caught == 42 && code_of([] { cpgd::fit_stream({1}); }) == CPGD_ERROR_POINTER);

    // A rank that fails before it begins still meets the others.
    int sums = 0;
    source.sum = [&](double *, size_t) { sums++; };
    cpgd::FitSettings settings;
    settings.set_columns({"one", "too many"});
    EXPECT(code_of([&] { cpgd::fit_stream(source, settings); }) == CPGD_ERROR_WRONG_LENGTH && sums > 0);
}

static void bad_input_throws() {
    EXPECT(code_of([] { cpgd::solve(data, -1, 0.01); }) == CPGD_ERROR_INVALID_VALUE);
    EXPECT(code_of([] { cpgd::Matrix::row_major(rows, 3); }) == CPGD_ERROR_WRONG_LENGTH);
    EXPECT(code_of([] { cpgd::Mixture(2, {1}, {0}, {1}); }) == CPGD_ERROR_WRONG_LENGTH);
    EXPECT(code_of([] { cpgd::Fit::from_json("{"); }) == CPGD_ERROR_TEXT);

    cpgd::FitSettings settings;
    settings.set_columns({"one", "too many"});
    EXPECT(code_of([&] { cpgd::fit(data, settings); }) == CPGD_ERROR_WRONG_LENGTH);
    EXPECT(code_of([&] { settings.set_columns({std::string(1, '\0')}); }) == CPGD_ERROR_TEXT);
}

int main() {
    a_mixture_outlives_its_fit();
    an_exception_in_a_callback_comes_out_of_the_call();
    a_solution_is_certified_after_a_round_trip();
    weights_count_copies();
    learned_axes_are_kept();
    the_contents_of_a_temporary_outlive_it();
    settings_keep_what_they_point_at();
    a_fit_tells_its_counts_and_its_path();
    a_refuting_mixture_outlives_its_proof();
    missing_cells_are_left_out_only_if_asked();
    groups_sum_their_components();
    a_source_gives_its_rows_and_its_exceptions();
    bad_input_throws();
}
