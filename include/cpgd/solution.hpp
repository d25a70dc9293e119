// Solving and certifying the BLASSO on a table, in one call each. Part of cpgd.hpp.
#ifndef CPGD_SOLUTION_HPP
#define CPGD_SOLUTION_HPP

#include "problem.hpp"

namespace cpgd {

// The C struct, at its defaults. The setter keeps what the pointer points at.
struct SolveSettings : detail::Defaults<cpgd_solve_settings, cpgd_solve_settings_init> {
    SolveSettings() {}
    void set_certify(const CertifySettings &aim = {}) { certify = &kept.add(aim); }
    void set_means(double least, double greatest) {
        t_min = &kept.add(least);
        t_max = &kept.add(greatest);
    }

  private:
    detail::Kept kept;
};

class Solution : public detail::Owner<cpgd_solution, cpgd_solution_free> {
  public:
    using Owner::Owner;
    Solution(double tau, double kappa, const cpgd_domain &domain, const cpgd_measure &measure)
        : Owner(detail::result<cpgd_solution *>(cpgd_solution_new, tau, kappa, &domain, &measure)) {}
    Solution(double tau, double kappa, const Domain &domain, const Measure &measure)
        : Solution(tau, kappa, domain.view(), measure.view()) {}
    static Solution from_json(std::string_view text) {
        return Solution(detail::result<cpgd_solution *>(cpgd_solution_from_json, text.data(), text.size()));
    }
    std::string to_json() const { return json(cpgd_solution_to_json); }
    detail::Info<cpgd_solution_info> info() const { return inspect<cpgd_solution_info>(cpgd_solution_inspect); }

    double tau() const { return info().tau; }
    double kappa() const { return info().kappa; }
    Domain domain() const { return Domain(info().domain); }
    Measure measure() const { return Measure(info().measure); }
    double objective() const { return info().objective; }
    cpgd_status status() const { return info().status; }
    std::optional<cpgd_certificate> certificate() const { return detail::copied_unless_null(info().certificate); }
    std::optional<cpgd_uniqueness> uniqueness() const { return detail::copied_unless_null(info().uniqueness); }
};

inline Solution solve(const Matrix &data, double tau, double kappa, const SolveSettings &settings = {},
                      const Control &control = {}) {
    return detail::under(control, [&](const cpgd_control *raw) {
        return Solution(
            detail::result<cpgd_solution *>(cpgd_solve, &data, data.weights, tau, kappa, &settings, raw));
    });
}

inline cpgd_certificate certify(const Matrix &data, const Solution &solution,
                                const CertifySettings &settings = {}, const Control &control = {}) {
    return detail::under(control, [&](const cpgd_control *raw) {
        return detail::report<cpgd_certificate>(cpgd_certify, &data, data.weights, solution.get(), &settings, raw);
    });
}

inline std::pair<cpgd_certificate, cpgd_uniqueness> certify_unique(const Matrix &data, const Solution &solution,
                                                                   const CertifySettings &settings = {},
                                                                   const Control &control = {}) {
    cpgd_certificate certificate{};
    certificate.size = sizeof certificate;
    const auto uniqueness = detail::under(control, [&](const cpgd_control *raw) {
        return detail::report<cpgd_uniqueness>(cpgd_certify_unique, &data, data.weights, solution.get(), &settings,
                                               raw, &certificate);
    });
    return {certificate, uniqueness};
}

} // namespace cpgd

#endif
