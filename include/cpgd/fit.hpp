// Fitting a mixture to a table. Part of cpgd.hpp.
#ifndef CPGD_FIT_HPP
#define CPGD_FIT_HPP

#include "proof.hpp"

namespace cpgd {

// The C struct, at its defaults. The setters keep what the pointers point at.
struct FitSettings : detail::Defaults<cpgd_fit_settings, cpgd_fit_settings_init> {
    FitSettings() {}
    void set_certify(const CertifySettings &aim = {}) { certify = &kept.add(aim); }
    void set_prove(const ProveSettings &aim = {}) { prove = &kept.add(aim); }
    void set_start(const Mixture &model) { start = kept.add(model).get(); }
    // One floor for all the columns, or one for each.
    void set_min_std_devs(Vector floors) {
        min_std_devs_len = floors.size();
        min_std_devs = kept.add(std::move(floors)).data();
    }
    void set_columns(const std::vector<std::string> &names) {
        columns = kept_names = detail::c_strings(names, kept);
        kept_names_len = names.size();
    }

    // Throws unless the names from set_columns suit data of this many columns. C cannot count them.
    void check_columns(size_t width) const {
        if (!columns || columns != kept_names) return;
        detail::require(kept_names_len == (intervals == 1 ? 1 : width), "each column needs one name");
    }

  private:
    detail::Kept kept;
    const char *const *kept_names = nullptr;
    size_t kept_names_len = 0;
};

// The best mixture that was found with one number of components.
struct Count {
    size_t components;
    double log_likelihood, bic;
};

// The BLASSO solution of a fit. It answers for (x - centre) / scale in these columns, not for the data.
struct ScaledSolution {
    Solution solution;
    std::vector<size_t> columns;
    Vector centres, scales;
};

class Fit : public detail::Owner<cpgd_fit, cpgd_fit_free> {
  public:
    using Owner::Owner;
    static Fit from_json(std::string_view text) {
        return Fit(detail::result<cpgd_fit *>(cpgd_fit_from_json, text.data(), text.size()));
    }
    std::string to_json() const { return json(cpgd_fit_to_json); }
    detail::Info<cpgd_fit_info> info() const { return inspect<cpgd_fit_info>(cpgd_fit_inspect); }

    Mixture mixture() const { return Mixture(part(info().mixture)); }
    cpgd_status status() const { return info().status; }
    double log_likelihood() const { return info().log_likelihood; }
    double bic() const { return info().bic; }
    double aic() const { return info().aic; }
    std::vector<std::string> warnings() const { return detail::strings(info().warnings, info().warnings_len); }
    std::vector<std::string> warning_codes() const {
        return detail::strings(info().warning_codes, info().warning_codes_len);
    }

    std::vector<Count> counts() const {
        const auto fit = info();
        std::vector<Count> scored;
        for (size_t i = 0; i < fit.counts_len; i++)
            scored.push_back({fit.counts[i], fit.count_log_likelihoods[i], fit.count_bics[i]});
        return scored;
    }
    std::vector<cpgd_path_step> path() const {
        std::vector<cpgd_path_step> steps(info().path_len);
        for (size_t i = 0; i < steps.size(); i++)
            steps[i] = detail::report<cpgd_path_step>(cpgd_fit_path_step, get(), i);
        return steps;
    }
    std::optional<Proof> proof() const {
        if (!info().proof) return std::nullopt;
        return Proof(part(info().proof));
    }
    std::optional<ScaledSolution> blasso() const {
        const auto fit = info();
        if (!fit.blasso) return std::nullopt;

        const Solution solution(part(fit.blasso));
        const size_t d = solution.info().domain.dimension;
        return ScaledSolution{solution, detail::copied(fit.blasso_columns, d),
                              detail::copied(fit.blasso_centres, d), detail::copied(fit.blasso_scales, d)};
    }
};

inline Fit fit(const Matrix &data, const FitSettings &settings = {}, const Control &control = {}) {
    settings.check_columns(data.columns);
    const FitSettings options = detail::settings_for(data, settings);
    return detail::under(control, [&](const cpgd_control *raw) {
        return Fit(detail::result<cpgd_fit *>(cpgd_fit_new, &data, data.weights, &options, raw));
    });
}

} // namespace cpgd

#endif
