// The BLASSO problem: J, J', the guards and the proofs, for a measure from any solver. Part of cpgd.hpp.
#ifndef CPGD_PROBLEM_HPP
#define CPGD_PROBLEM_HPP

#include "observation.hpp"

namespace cpgd {

// The C struct, at its defaults.
using CertifySettings = detail::Defaults<cpgd_certify_settings, cpgd_certify_settings_init>;

struct Certificate : cpgd_certificate {
    // The point with the least J' that was found.
    Vector best_point;
};

struct Uniqueness : cpgd_uniqueness {
    // With CPGD_STATUS_NOT_OPTIMAL, a point where an atom is missing.
    Vector best_point;
};

struct Diagnostics : cpgd_diagnostics {
    // The curvature at each atom.
    Vector curvatures;
};

struct Polished {
    Measure measure;
    cpgd_status status;
};

// It never changes, and each call has a workspace of its own. So copies share it, and any number of
// threads may use it. `points` holds any number of points, one after another, and so do the results.
class Problem {
  public:
    Problem(const Observation &observation, double kappa, Domain domain)
        : y(observation), penalty(kappa), box(std::move(domain)), handle(make()) {}

    // The same problem with |y|^2 kept, unless `control` stops the work. J and the certificates are then
    // faster, and the step limits larger.
    Problem with_norm(const Control &control = {}) const {
        Problem normed(y, penalty, box);
        const detail::Memory scratch(detail::product(workspace_len(), detail::threads_of(control)));
        control.apply([&](const cpgd_control *raw) {
            detail::result<cpgd_status>(cpgd_problem_with_norm, normed.handle.get(), raw, scratch.data(),
                                        scratch.len);
        });
        return normed;
    }

    size_t dimension() const noexcept { return y.dimension(); }
    Observation observation() const { return y; }
    double kappa() const noexcept { return penalty; }
    Domain domain() const { return box; }
    const cpgd_problem *get() const noexcept { return handle.get(); }

    // J, J' and its derivatives.

    double objective(const Measure &mu) const { return number(cpgd_problem_objective, mu); }
    double relative_objective(const Measure &mu) const { return number(cpgd_problem_relative_objective, mu); }
    Vector first_variation(const Measure &mu, const Vector &points) const {
        return at_each(points, 1, cpgd_problem_first_variation, mu);
    }
    Vector dual_certificate(const Measure &mu, const Vector &points) const {
        return at_each(points, 1, cpgd_problem_dual_certificate, mu);
    }
    Vector gradient(const Measure &mu, const Vector &points, cpgd_metric metric) const {
        return at_each(points, 2 * dimension(), cpgd_problem_gradient, mu, metric);
    }
    Vector hessian(const Measure &mu, const Vector &points, cpgd_metric metric) const {
        return at_each(points, detail::product(2 * dimension(), 2 * dimension()), cpgd_problem_hessian, mu, metric);
    }

    // The guards.

    cpgd_step_limits step_limits(const Measure &mu) const {
        const cpgd_measure atoms = mu.view();
        return detail::report<cpgd_step_limits>(cpgd_problem_step_limits, get(), &atoms);
    }
    cpgd_step_limits a_priori_step_limits(const Measure &initial) const {
        const cpgd_measure atoms = initial.view();
        return detail::report<cpgd_step_limits>(cpgd_problem_a_priori_step_limits, get(), &atoms);
    }
    double domain_step_limit(const Domain &inner, double gradient_norm) const {
        const cpgd_domain corners = inner.view();
        return detail::result<double>(cpgd_problem_domain_step_limit, get(), &corners, gradient_norm);
    }

    // Enclosures and estimates.

    cpgd_enclosures enclose(const Measure &mu) const {
        const cpgd_measure atoms = mu.view();
        const detail::Memory scratch(workspace_len());
        return detail::report<cpgd_enclosures>(cpgd_problem_enclose, get(), &atoms, scratch.data(), scratch.len);
    }
    std::vector<cpgd_interval> enclose_first_variation(const Measure &mu, const Vector &x,
                                                       cpgd_order order = CPGD_ORDER_VALUE) const {
        detail::require(detail::dimension(x) == dimension(), "the point needs 2d values");
        const cpgd_measure atoms = mu.view();
        const detail::Memory scratch(workspace_len());

        std::vector<cpgd_interval> jet(detail::jet_len(dimension(), order));
        call(cpgd_problem_enclose_first_variation, get(), &atoms, x.data(), order, scratch.data(), scratch.len,
             jet.data());
        return jet;
    }
    cpgd_bounds duality_gap(const Measure &mu, cpgd_dual_point dual = CPGD_DUAL_POINT_FALLBACK,
                            double value = 0) const {
        const cpgd_measure atoms = mu.view();
        const detail::Memory scratch(workspace_len());
        return detail::report<cpgd_bounds>(cpgd_problem_duality_gap, get(), &atoms, dual, value, scratch.data(),
                                           scratch.len);
    }
    Diagnostics diagnostics(const Measure &mu) const {
        const cpgd_measure atoms = mu.view();
        const detail::Memory scratch(
            detail::result<size_t>(cpgd_problem_diagnostics_workspace_len, get(), atoms.len));

        Vector curvatures(atoms.len);
        const auto found = detail::report<cpgd_diagnostics>(cpgd_problem_diagnostics, get(), &atoms,
                                                            scratch.data(), scratch.len, curvatures.data());
        return {found, std::move(curvatures)};
    }

    // The proofs.

    Certificate certify(const Measure &mu, const CertifySettings &settings = {},
                        const Control &control = {}) const {
        const size_t len = detail::result<size_t>(cpgd_problem_certify_workspace_len, get(), &settings,
                                                  detail::threads_of(control));
        return search<Certificate, cpgd_certificate>(cpgd_problem_certify, len, mu, settings, control);
    }
    Uniqueness certify_unique(const Measure &mu, const CertifySettings &settings = {},
                              const Control &control = {}) const {
        const size_t len = uniqueness_workspace_len(mu, settings, control);
        return search<Uniqueness, cpgd_uniqueness>(cpgd_problem_certify_unique, len, mu, settings, control);
    }
    Polished polish(const Measure &mu, const Control &control = {}) const {
        const cpgd_measure atoms = mu.view();
        const detail::Memory scratch(uniqueness_workspace_len(mu, {}, control));

        Polished polished{mu, CPGD_STATUS_NONE};
        control.apply([&](const cpgd_control *raw) {
            call(cpgd_problem_polish, get(), &atoms, raw, scratch.data(), scratch.len,
                 polished.measure.omega.data(), polished.measure.points.data(), &polished.status);
        });
        return polished;
    }

  private:
    std::shared_ptr<cpgd_problem> make() const {
        const cpgd_domain corners = box.view();
        const size_t len = detail::result<size_t>(cpgd_problem_memory_len, y.get());
        return detail::build<cpgd_problem>(len, nullptr, cpgd_problem_init, y.get(), penalty, &corners);
    }

    size_t workspace_len() const { return detail::result<size_t>(cpgd_problem_workspace_len, get()); }
    size_t uniqueness_workspace_len(const Measure &mu, const CertifySettings &settings,
                                    const Control &control) const {
        return detail::result<size_t>(cpgd_problem_uniqueness_workspace_len, get(), &settings, mu.size(),
                                      detail::threads_of(control));
    }

    template <class Function> double number(Function function, const Measure &mu) const {
        const cpgd_measure atoms = mu.view();
        const detail::Memory scratch(workspace_len());
        return detail::result<double>(function, get(), &atoms, scratch.data(), scratch.len);
    }

    // Calls a function that writes `each` numbers for each of the points.
    template <class Function, class... Options>
    Vector at_each(const Vector &points, size_t each, Function function, const Measure &mu,
                   Options... options) const {
        const cpgd_measure atoms = mu.view();
        const size_t count = detail::count_points(points, dimension());
        const detail::Memory scratch(workspace_len());
        return detail::doubles(detail::product(count, each), function, get(), &atoms, options..., points.data(),
                               count, scratch.data(), scratch.len);
    }

    // Calls a branch and bound, which writes a point and a `Report`.
    template <class Result, class Report, class Function>
    Result search(Function function, size_t len, const Measure &mu, const CertifySettings &settings,
                  const Control &control) const {
        const cpgd_measure atoms = mu.view();
        const detail::Memory scratch(len);

        Vector best_point(2 * dimension());
        const Report found = detail::under(control, [&](const cpgd_control *raw) {
            return detail::report<Report>(function, get(), &atoms, &settings, raw, scratch.data(), scratch.len,
                                          best_point.data());
        });
        return {found, std::move(best_point)};
    }

    Observation y;
    double penalty;
    Domain box;
    std::shared_ptr<cpgd_problem> handle;
};

} // namespace cpgd

#endif
