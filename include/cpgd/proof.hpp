// The proof that a mixture is globally best. Part of cpgd.hpp.
#ifndef CPGD_PROOF_HPP
#define CPGD_PROOF_HPP

#include "mixture.hpp"

namespace cpgd {

// The C struct, at its defaults. The setter keeps what the pointer points at.
struct ProveSettings : detail::Defaults<cpgd_prove_settings, cpgd_prove_settings_init> {
    ProveSettings() {}
    // One floor for all the columns, or one for each.
    void set_min_std_devs(Vector floors) {
        min_std_devs_len = floors.size();
        min_std_devs = kept.add(std::move(floors)).data();
    }

  private:
    detail::Kept kept;
};

class Proof : public detail::Owner<cpgd_proof, cpgd_proof_free> {
  public:
    using Owner::Owner;
    std::string to_json() const { return json(cpgd_proof_to_json); }
    detail::Info<cpgd_proof_info> info() const { return inspect<cpgd_proof_info>(cpgd_proof_inspect); }

    cpgd_status status() const { return info().status; }
    double bic_lower_bound() const { return info().bic_lower_bound; }
    double bic_gap() const { return info().bic_gap; }
    double least_bic(size_t components) const {
        return detail::result<double>(cpgd_proof_least_bic, get(), components);
    }
    Vector min_std_devs() const { return detail::copied(info().min_std_devs, info().min_std_devs_len); }
    std::vector<size_t> possible_components() const {
        return detail::copied(info().possible_components, info().possible_components_len);
    }
    Vector log_likelihood_bounds() const {
        return detail::copied(info().log_likelihood_bounds, info().log_likelihood_bounds_len);
    }
    Vector best_log_likelihoods() const {
        return detail::copied(info().best_log_likelihoods, info().best_log_likelihoods_len);
    }
    // The mixture that refutes the model, if one does.
    std::optional<Mixture> better() const {
        if (!info().better) return std::nullopt;
        return Mixture(part(info().better));
    }
    // A mixture that beats the model but is too narrow for the floors, if one was found.
    std::optional<Mixture> below_floor() const {
        if (!info().below_floor) return std::nullopt;
        return Mixture(part(info().below_floor));
    }
    // The JSON for a checker, if the settings asked for it and it is not too large.
    std::optional<std::string> evidence() const {
        const std::unique_ptr<char, void (*)(char *)> text(detail::result<char *>(cpgd_proof_evidence, get()),
                                                           cpgd_string_free);
        if (!text) return std::nullopt;
        return text.get();
    }
    std::vector<std::string> warnings() const { return detail::strings(info().warnings, info().warnings_len); }
    std::vector<std::string> warning_codes() const {
        return detail::strings(info().warning_codes, info().warnings_len);
    }
};

inline Proof prove(const Matrix &data, const Mixture &model, const ProveSettings &settings = {},
                   const Control &control = {}) {
    const ProveSettings aim = detail::settings_for(data, settings);
    return detail::under(control, [&](const cpgd_control *raw) {
        return Proof(detail::result<cpgd_proof *>(cpgd_prove, &data, data.weights, model.get(), &aim, raw));
    });
}

} // namespace cpgd

#endif
