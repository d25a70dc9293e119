// A Gaussian mixture: its parts, predictions, draws and scores. Part of cpgd.hpp.
#ifndef CPGD_MIXTURE_HPP
#define CPGD_MIXTURE_HPP

#include "solution.hpp"

namespace cpgd {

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
    Mixture(size_t dimension, const Vector &weights, const Vector &means, const Vector &std_devs,
            const std::vector<std::string> &columns = {})
        : Owner(make(dimension, weights, means, std_devs, columns)) {}
    static Mixture from_solution(const Solution &solution) {
        return Mixture(detail::result<cpgd_mixture *>(cpgd_mixture_from_solution, solution.get()));
    }
    static Mixture from_json(std::string_view text) {
        return Mixture(detail::result<cpgd_mixture *>(cpgd_mixture_from_json, text.data(), text.size()));
    }
    std::string to_json() const { return json(cpgd_mixture_to_json); }
    detail::Info<cpgd_mixture_info> info() const { return inspect<cpgd_mixture_info>(cpgd_mixture_inspect); }

    size_t dimension() const { return info().dimension; }
    size_t components() const { return info().components; }
    size_t parameters() const { return info().parameters; }
    std::vector<std::string> columns() const { return detail::strings(info().columns, dimension()); }
    Vector weights() const { return detail::copied(info().weights, components()); }
    Vector means() const { return detail::copied(info().means, components() * dimension()); }
    // With learned axes these are only marginals, and covariances() has the rest.
    Vector std_devs() const { return detail::copied(info().std_devs, components() * dimension()); }
    Vector covariances() const {
        const size_t len = detail::product(components() * dimension(), dimension());
        return detail::doubles(len, cpgd_mixture_covariances, get());
    }
    std::optional<Vector> axes() const {
        if (!info().axes) return std::nullopt;
        return detail::copied(info().axes, dimension() * dimension());
    }
    std::vector<size_t> groups() const { return detail::copied(info().groups, components()); }
    size_t group_count() const { return info().group_count; }

    Prediction predict(const Matrix &data) const { return classify(data, {}, components()); }
    Prediction predict_groups(const Matrix &data) const {
        PredictSettings by_groups;
        by_groups.groups = 1;
        return classify(data, by_groups, group_count());
    }
    Vector log_density(const Matrix &data) const {
        const auto settings = detail::settings_for(data, PredictSettings());
        return detail::doubles(data.rows, cpgd_mixture_predict_with, get(), &data, &settings, nullptr, nullptr);
    }
    Draws sample(size_t count, uint64_t seed) const {
        Vector rows(detail::product(count, dimension()));
        Draws draws{std::vector<size_t>(count), std::move(rows)};
        call(cpgd_mixture_sample, get(), count, seed, draws.labels.data(), draws.rows.data());
        return draws;
    }

    double log_likelihood(const Matrix &data) const {
        double value = 0;
        score(data, &value, nullptr, nullptr);
        return value;
    }
    double bic(const Matrix &data) const {
        double value = 0;
        score(data, nullptr, &value, nullptr);
        return value;
    }
    double aic(const Matrix &data) const {
        double value = 0;
        score(data, nullptr, nullptr, &value);
        return value;
    }

    double transport_cost(const Mixture &other, cpgd_ground_distance ground) const {
        return detail::result<double>(cpgd_mixture_transport_cost, get(), other.get(), ground);
    }
    double kl_divergence(const Mixture &other, size_t draws, uint64_t seed) const {
        return detail::result<double>(cpgd_mixture_kl_divergence, get(), other.get(), draws, seed);
    }

  private:
    using PredictSettings = detail::Defaults<cpgd_predict_settings, cpgd_predict_settings_init>;

    static cpgd_mixture *make(size_t d, const Vector &weights, const Vector &means, const Vector &std_devs,
                              const std::vector<std::string> &columns) {
        const size_t k = weights.size(), len = detail::product(k, d);
        detail::require(means.size() == len && std_devs.size() == len,
                        "means and std_devs need d values for each weight");
        detail::require(columns.empty() || columns.size() == d, "each column needs one name");

        detail::Kept kept;
        const char *const *names = columns.empty() ? nullptr : detail::c_strings(columns, kept);
        return detail::result<cpgd_mixture *>(cpgd_mixture_new, d, k, weights.data(), means.data(),
                                              std_devs.data(), names);
    }
    Prediction classify(const Matrix &data, const PredictSettings &given, size_t classes) const {
        const auto settings = detail::settings_for(data, given);
        Prediction p{std::vector<size_t>(data.rows), Vector(detail::product(data.rows, classes)), Vector(data.rows)};
        call(cpgd_mixture_predict_with, get(), &data, &settings, p.labels.data(), p.probabilities.data(),
             p.log_density.data());
        return p;
    }
    template <class... Outputs> void score(const Matrix &data, Outputs... outputs) const {
        const auto settings = detail::settings_for(data, PredictSettings());
        call(cpgd_mixture_score, get(), &data, data.weights, &settings, outputs...);
    }
};

} // namespace cpgd

#endif
