// The solvers, as states to step and resume. Each keeps its problem alive. Part of cpgd.hpp.
#ifndef CPGD_SOLVERS_HPP
#define CPGD_SOLVERS_HPP

#include "problem.hpp"

namespace cpgd {

// The C structs, at their defaults.
using SolverSettings = detail::Defaults<cpgd_solver_settings, cpgd_solver_settings_init>;

struct DescentSettings : detail::Defaults<cpgd_descent_settings, cpgd_descent_settings_init> {
    DescentSettings() {}
    void set_inner_domain(Domain inner) { inner_domain = &kept.add(kept.add(std::move(inner)).view()); }

  private:
    detail::Kept kept;
};

// The default solver, which starts at the empty measure.
class Solver : public detail::Stateful<cpgd_solver> {
  public:
    explicit Solver(const Problem &problem, const SolverSettings &settings = {})
        : Stateful(detail::build<cpgd_solver>(
              detail::result<size_t>(cpgd_solver_memory_len, problem.get(), &settings),
              std::make_shared<const Problem>(problem), cpgd_solver_init, problem.get(), &settings)),
          solved(problem.get()) {}

    void warm_start(const Measure &mu) {
        const cpgd_measure atoms = mu.view();
        call(cpgd_solver_warm_start, get(), &atoms);
    }
    cpgd_status step() { return detail::result<cpgd_status>(cpgd_solver_step, get()); }
    cpgd_status run(const Control &control = {}) {
        return detail::under(control, [&](const cpgd_control *raw) {
            return detail::result<cpgd_status>(cpgd_solver_run, get(), raw);
        });
    }
    cpgd_certificate run_certified(const CertifySettings &settings = {}, const Control &control = {}) {
        // One that was moved from has no problem left to ask.
        const cpgd_problem *problem = get() ? solved : nullptr;
        const detail::Memory scratch(detail::result<size_t>(cpgd_problem_certify_workspace_len, problem,
                                                            &settings, detail::threads_of(control)));
        return detail::under(control, [&](const cpgd_control *raw) {
            return detail::report<cpgd_certificate>(cpgd_solver_run_certified, get(), &settings, raw,
                                                    scratch.data(), scratch.len);
        });
    }

    Measure measure() const { return Measure(info().measure); }
    double relative_objective() const { return info().relative_objective; }
    size_t iterations() const { return info().iterations; }

  private:
    cpgd_solver_info info() const { return detail::report<cpgd_solver_info>(cpgd_solver_inspect, get()); }

    const cpgd_problem *solved;
};

// One of the paper's algorithms, with a fixed number of particles.
class Descent : public detail::Stateful<cpgd_descent> {
  public:
    Descent(const Problem &problem, cpgd_algorithm algorithm, const Measure &initial,
            const DescentSettings &settings = {})
        : Stateful(make(problem, algorithm, initial.view(), settings)) {}

    void warm_start(const Measure &mu) {
        const cpgd_measure atoms = mu.view();
        call(cpgd_descent_warm_start, get(), &atoms);
    }
    cpgd_status step() { return detail::result<cpgd_status>(cpgd_descent_step, get()); }
    cpgd_status run(const Control &control = {}) {
        return detail::under(control, [&](const cpgd_control *raw) {
            return detail::result<cpgd_status>(cpgd_descent_run, get(), raw);
        });
    }

    Measure measure() const { return Measure(info().measure); }
    size_t iterations() const { return info().iterations; }
    // These three are of the last step.
    double alpha() const { return info().alpha; }
    double beta() const { return info().beta; }
    double guaranteed_decrease() const { return info().guaranteed_decrease; }

  private:
    static std::shared_ptr<cpgd_descent> make(const Problem &problem, cpgd_algorithm algorithm,
                                              cpgd_measure initial, const DescentSettings &settings) {
        const size_t len = detail::result<size_t>(cpgd_descent_memory_len, problem.get(), initial.len);
        return detail::build<cpgd_descent>(len, std::make_shared<const Problem>(problem), cpgd_descent_init,
                                           problem.get(), algorithm, &settings, &initial);
    }
    cpgd_descent_info info() const { return detail::report<cpgd_descent_info>(cpgd_descent_inspect, get()); }
};

// The average of a descent's iterates, with room for so many atoms.
class CesaroAverage : public detail::Stateful<cpgd_cesaro_average> {
  public:
    CesaroAverage(size_t dimension, size_t atoms)
        : Stateful(detail::build<cpgd_cesaro_average>(
              detail::result<size_t>(cpgd_cesaro_average_memory_len, dimension, atoms), nullptr,
              cpgd_cesaro_average_init, dimension, atoms)) {}

    void push(const Measure &iterate) {
        const cpgd_measure atoms = iterate.view();
        call(cpgd_cesaro_average_push, get(), &atoms);
    }
    Measure measure() const { return Measure(detail::result<cpgd_measure>(cpgd_cesaro_average_measure, get())); }
};

} // namespace cpgd

#endif
