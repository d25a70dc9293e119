// A thin C++17 layer over cpgd.h: owners release what they hold, and failures throw cpgd::Error.
// The comments in cpgd.h apply. SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef CPGD_HPP
#define CPGD_HPP

#include "cpgd.h"

#include <exception>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace cpgd {

using Vector = std::vector<double>;

class Error : public std::runtime_error {
  public:
    explicit Error(const cpgd_error &error) : std::runtime_error(error.message), detail(error) {}
    cpgd_code code() const noexcept { return detail.code; }
    cpgd_error detail;
};

// Calls any function of cpgd.h that ends in a cpgd_error *, and throws if it fails.
template <class Function, class... Arguments> void call(Function function, Arguments... arguments) {
    cpgd_error error;
    if (function(arguments..., &error) != CPGD_OK) throw Error(error);
}

namespace detail {

// As call, for a function whose one output is a T.
template <class T, class Function, class... Arguments> T result(Function function, Arguments... arguments) {
    T value{};
    call(function, arguments..., &value);
    return value;
}

template <class T> T sized() {
    T value{};
    value.size = sizeof value;
    return value;
}

template <class T, class Function, class Handle> T inspect(Function function, Handle handle) {
    T info = sized<T>();
    call(function, handle, &info);
    return info;
}

template <class T, cpgd_code (*init)(T *, size_t)> struct Defaults : T {
    Defaults() : T{} {
        if (init(this, sizeof(T)) != CPGD_OK)
            throw Error({CPGD_ERROR_STRUCT_SIZE, 0, 0, 0, "the library is older than cpgd.h"});
    }
};

// C sees only pointers, so the lengths of vectors are checked here.
inline void require(bool holds, const char *message) {
    if (holds) return;
    cpgd_error error{CPGD_ERROR_WRONG_LENGTH, 0, 0, 0, {}};
    std::string_view(message).copy(error.message, sizeof error.message - 1);
    throw Error(error);
}

template <class... Others> size_t dimension(const Vector &x, const Others &...others) {
    require(x.size() % 2 == 0 && ((others.size() == x.size()) && ...), "points need the same even length");
    return x.size() / 2;
}

inline size_t product(size_t a, size_t b) {
    if (b != 0 && a > SIZE_MAX / b) throw Error({CPGD_ERROR_TOO_LARGE, 0, 0, 0, "a size overflows"});
    return a * b;
}

} // namespace detail

// The C structs, at their defaults.
using CertifySettings = detail::Defaults<cpgd_certify_settings, cpgd_certify_settings_init>;
using SolverSettings = detail::Defaults<cpgd_solver_settings, cpgd_solver_settings_init>;
using DescentSettings = detail::Defaults<cpgd_descent_settings, cpgd_descent_settings_init>;

// A view of data, with the weights of its rows if it has any. It owns neither.
struct Matrix : cpgd_matrix {
    Matrix(const cpgd_matrix &view) : cpgd_matrix(view) {}
    static Matrix row_major(const Vector &cells, size_t columns) {
        return cpgd_matrix{cells.data(), count_rows(cells, columns), columns, columns, 1};
    }
    static Matrix column_major(const Vector &cells, size_t columns) {
        const size_t rows = count_rows(cells, columns);
        return cpgd_matrix{cells.data(), rows, columns, 1, rows};
    }
    Matrix with_weights(const Vector &values) const {
        detail::require(values.size() == rows, "weights needs one value for each row");
        Matrix weighted = *this;
        weighted.weights = values.data();
        return weighted;
    }
    // A view of a temporary would dangle.
    static Matrix row_major(Vector &&, size_t) = delete;
    static Matrix column_major(Vector &&, size_t) = delete;
    Matrix with_weights(Vector &&) const = delete;

    const double *weights = nullptr;

  private:
    static size_t count_rows(const Vector &cells, size_t columns) {
        detail::require(columns > 0 && cells.size() % columns == 0, "the cells do not fill whole rows");
        return cells.size() / columns;
    }
};

struct Control {
    // Returns true to stop. If it throws, the work stops and the exception is thrown again.
    std::function<bool(cpgd_stage stage, uint64_t done, uint64_t total)> on_progress;
    int64_t threads = CPGD_DEFAULT;
    double time_limit = CPGD_DEFAULT;

    // Calls `work` with the C form of this control.
    template <class Work> void apply(Work work) const {
        struct State {
            const Control *control;
            std::exception_ptr thrown;
        } state{this, nullptr};
        detail::Defaults<cpgd_control, cpgd_control_init> raw;
        raw.threads = threads;
        raw.time_limit = time_limit;
        raw.user = &state;
        raw.on_progress = [](void *user, cpgd_stage stage, uint64_t done, uint64_t total) -> int32_t {
            State &self = *static_cast<State *>(user);
            try {
                return self.control->on_progress && self.control->on_progress(stage, done, total);
            } catch (...) {
                self.thrown = std::current_exception();
                return 1;
            }
        };
        work(&raw);
        if (state.thrown) std::rethrow_exception(state.thrown);
    }
};

struct Kernel {
    double tau;
    double value(const Vector &x, const Vector &y) const {
        return detail::result<double>(cpgd_kernel_value, tau, detail::dimension(x, y), x.data(), y.data());
    }
    double normalisation(const Vector &x) const {
        return detail::result<double>(cpgd_kernel_normalisation, tau, detail::dimension(x), x.data());
    }
};

struct Geometry {
    double tau;
    double distance(const Vector &x, const Vector &y) const {
        return detail::result<double>(cpgd_geometry_distance, tau, detail::dimension(x, y), x.data(),
                                      y.data());
    }
    Vector exp(const Vector &x, const Vector &velocity) const { return map(cpgd_geometry_exp, x, velocity); }
    Vector log(const Vector &x, const Vector &y) const { return map(cpgd_geometry_log, x, y); }
    Vector transport(const Vector &x, const Vector &y, const Vector &vector) const {
        return map(cpgd_geometry_transport, x, y, vector);
    }

  private:
    template <class Function, class... Others>
    Vector map(Function function, const Vector &x, const Others &...others) const {
        Vector out(x.size());
        call(function, tau, detail::dimension(x, others...), x.data(), others.data()..., out.data());
        return out;
    }
};

#if defined(CPGD_STD)

using FitSettings = detail::Defaults<cpgd_fit_settings, cpgd_fit_settings_init>;
using SolveSettings = detail::Defaults<cpgd_solve_settings, cpgd_solve_settings_init>;

namespace detail {

// Handles never change, so copies share one, and so do a fit and its parts.
template <class T, void (*release)(T *)> class Owner {
  public:
    explicit Owner(std::shared_ptr<const T> shared) : handle(std::move(shared)) {}
    // Takes over a handle from the C API.
    explicit Owner(T *raw) : handle(std::shared_ptr<T>(raw, release)) {}
    const T *get() const noexcept { return handle.get(); }

  protected:
    template <class Function> std::string json(Function function) const {
        const std::unique_ptr<char, void (*)(char *)> text(result<char *>(function, get()), cpgd_string_free);
        return text.get();
    }
    std::shared_ptr<const T> handle;
};

} // namespace detail

class Solution : public detail::Owner<cpgd_solution, cpgd_solution_free> {
  public:
    using Owner::Owner;
    Solution(double tau, double kappa, const cpgd_domain &domain, const cpgd_measure &measure)
        : Owner(detail::result<cpgd_solution *>(cpgd_solution_new, tau, kappa, &domain, &measure)) {}
    static Solution from_json(std::string_view text) {
        return Solution(detail::result<cpgd_solution *>(cpgd_solution_from_json, text.data(), text.size()));
    }
    std::string to_json() const { return json(cpgd_solution_to_json); }
    cpgd_solution_info info() const {
        return detail::inspect<cpgd_solution_info>(cpgd_solution_inspect, get());
    }
};

struct Prediction {
    std::vector<size_t> labels;
    Vector probabilities, log_density;
};

struct Draws {
    std::vector<size_t> labels;
    Vector rows;
};

class Mixture : public detail::Owner<cpgd_mixture, cpgd_mixture_free> {
  public:
    using Owner::Owner;
    Mixture(size_t dimension, const Vector &weights, const Vector &means, const Vector &std_devs)
        : Owner(make(dimension, weights, means, std_devs)) {}
    static Mixture from_solution(const Solution &solution) {
        return Mixture(detail::result<cpgd_mixture *>(cpgd_mixture_from_solution, solution.get()));
    }
    static Mixture from_json(std::string_view text) {
        return Mixture(detail::result<cpgd_mixture *>(cpgd_mixture_from_json, text.data(), text.size()));
    }
    std::string to_json() const { return json(cpgd_mixture_to_json); }
    cpgd_mixture_info info() const { return detail::inspect<cpgd_mixture_info>(cpgd_mixture_inspect, get()); }

    size_t dimension() const { return info().dimension; }
    size_t components() const { return info().components; }
    Vector weights() const { return copy(info().weights, 1); }
    Vector means() const { return copy(info().means, dimension()); }
    // If info().axes is not null, these are only marginals. The handle keeps the axes.
    Vector std_devs() const { return copy(info().std_devs, dimension()); }

    Prediction predict(const Matrix &data) const {
        Prediction p{std::vector<size_t>(data.rows), Vector(detail::product(data.rows, components())),
                     Vector(data.rows)};
        call(cpgd_mixture_predict, get(), &data, p.labels.data(), p.probabilities.data(),
             p.log_density.data());
        return p;
    }
    Draws sample(size_t count, uint64_t seed) const {
        Vector rows(detail::product(count, dimension()));
        Draws draws{std::vector<size_t>(count), std::move(rows)};
        call(cpgd_mixture_sample, get(), count, seed, draws.labels.data(), draws.rows.data());
        return draws;
    }
    double log_likelihood(const Matrix &data) const { return score(cpgd_mixture_log_likelihood, data); }
    double bic(const Matrix &data) const { return score(cpgd_mixture_bic, data); }
    double aic(const Matrix &data) const { return score(cpgd_mixture_aic, data); }

  private:
    static cpgd_mixture *make(size_t d, const Vector &weights, const Vector &means, const Vector &std_devs) {
        const size_t k = weights.size(), len = detail::product(k, d);
        detail::require(means.size() == len && std_devs.size() == len,
                        "means and std_devs need d values for each weight");
        return detail::result<cpgd_mixture *>(cpgd_mixture_new, d, k, weights.data(), means.data(),
                                              std_devs.data(), nullptr);
    }
    Vector copy(const double *values, size_t each) const {
        return Vector(values, values + components() * each);
    }
    template <class Function> double score(Function function, const Matrix &data) const {
        return detail::result<double>(function, get(), &data, data.weights);
    }
};

class Fit : public detail::Owner<cpgd_fit, cpgd_fit_free> {
  public:
    using Owner::Owner;
    static Fit from_json(std::string_view text) {
        return Fit(detail::result<cpgd_fit *>(cpgd_fit_from_json, text.data(), text.size()));
    }
    std::string to_json() const { return json(cpgd_fit_to_json); }
    cpgd_fit_info info() const { return detail::inspect<cpgd_fit_info>(cpgd_fit_inspect, get()); }
    Mixture mixture() const { return Mixture(std::shared_ptr<const cpgd_mixture>(handle, info().mixture)); }
    std::vector<std::string> warnings() const {
        const cpgd_fit_info fit = info();
        return {fit.warnings, fit.warnings + fit.warnings_len};
    }
};

inline Fit fit(const Matrix &data, const FitSettings &settings = {}, const Control &control = {}) {
    Fit fitted(static_cast<cpgd_fit *>(nullptr));
    control.apply([&](const cpgd_control *raw) {
        fitted = Fit(detail::result<cpgd_fit *>(cpgd_fit_new, &data, data.weights, &settings, raw));
    });
    return fitted;
}

inline Solution solve(const Matrix &data, double tau, double kappa, const SolveSettings &settings = {},
                      const Control &control = {}) {
    Solution solution(static_cast<cpgd_solution *>(nullptr));
    control.apply([&](const cpgd_control *raw) {
        solution = Solution(
            detail::result<cpgd_solution *>(cpgd_solve, &data, data.weights, tau, kappa, &settings, raw));
    });
    return solution;
}

inline cpgd_certificate certify(const Matrix &data, const Solution &solution,
                                const CertifySettings &settings = {}, const Control &control = {}) {
    auto certificate = detail::sized<cpgd_certificate>();
    control.apply([&](const cpgd_control *raw) {
        call(cpgd_certify, &data, data.weights, solution.get(), &settings, raw, &certificate);
    });
    return certificate;
}

#endif // CPGD_STD

} // namespace cpgd

#endif
