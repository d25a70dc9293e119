// The observation y of a BLASSO problem. Part of cpgd.hpp.
#ifndef CPGD_OBSERVATION_HPP
#define CPGD_OBSERVATION_HPP

#include "data.hpp"

#include <array>

namespace cpgd {

namespace detail {

// The entries of a jet. The library refuses an `order` that is none of the three.
inline size_t jet_len(size_t dimension, cpgd_order order) {
    const size_t width = 2 * dimension;
    if (order == CPGD_ORDER_VALUE) return 1;
    if (order == CPGD_ORDER_GRADIENT) return 1 + width;
    return 1 + product(width, 1 + width);
}

} // namespace detail

// A jet (see cpgd_order), with bounds on the errors of its value, its first and its second derivatives.
struct DataTerm {
    Vector jet;
    std::array<double, 3> errors;
};

// It never changes, so copies share it, and any number of threads may use it.
class Observation {
  public:
    // The rows of `data`, whose cells and weights must outlive this and all that is made from it.
    static Observation sample(const Matrix &data, double tau) {
        return {data.columns, make(nullptr, cpgd_sample_init, &data, data.weights, tau)};
    }
    // A Gaussian mixture seen without noise.
    static Observation exact_mixture(Measure truth, double tau) {
        const auto kept = std::make_shared<const Measure>(std::move(truth));
        const cpgd_measure atoms = kept->view();
        return {atoms.dimension, make(kept, cpgd_exact_mixture_init, &atoms, tau)};
    }
    // Your own. The callbacks must not throw, and their `user` must outlive it.
    static Observation from_callbacks(const cpgd_callbacks &callbacks, size_t dimension, double tau) {
        return {dimension, make(nullptr, cpgd_observation_init, &callbacks, dimension, tau)};
    }

    // The same sample on a grid, or nothing if `control` stops the work.
    std::optional<Observation> compressed(const Control &control = {}) const {
        const size_t len = detail::result<size_t>(cpgd_compressed_sample_memory_len, get());
        const Handle grid = detail::under(control, [&](const cpgd_control *raw) {
            return detail::build<cpgd_observation>(len, handle, cpgd_compressed_sample_init, get(), raw);
        });
        if (!grid) return std::nullopt;
        return Observation(axes, grid);
    }

    size_t dimension() const noexcept { return axes; }
    const cpgd_observation *get() const noexcept { return handle.get(); }

    // The domain with its means in a sample's bounding box, and these standard deviations on every axis.
    Domain bounding_box(double u_min, double u_max) const {
        Domain box(Vector(2 * axes, u_min), Vector(2 * axes, u_max));
        call(cpgd_sample_bounding_box, get(), box.lower.data(), box.upper.data());
        return box;
    }

    DataTerm data_term(const Vector &x, cpgd_order order = CPGD_ORDER_VALUE) const {
        detail::require(detail::dimension(x) == axes, "the point needs 2d values");
        const detail::Memory scratch(workspace_len());
        DataTerm term{Vector(detail::jet_len(axes, order)), {}};
        call(cpgd_observation_data_term, get(), x.data(), order, scratch.data(), scratch.len, term.jet.data(),
             term.errors.data());
        return term;
    }

    cpgd_interval norm_squared(const Control &control = {}) const {
        const detail::Memory scratch(detail::product(workspace_len(), detail::threads_of(control)));
        return detail::under(control, [&](const cpgd_control *raw) {
            return detail::result<cpgd_interval>(cpgd_observation_norm_squared, get(), raw, scratch.data(),
                                                 scratch.len);
        });
    }

  private:
    using Handle = std::shared_ptr<const cpgd_observation>;

    Observation(size_t dimension, Handle built) : axes(dimension), handle(std::move(built)) {}

    template <class... Arguments> static Handle make(std::shared_ptr<const void> borrowed, Arguments... init) {
        return detail::build<cpgd_observation>(cpgd_observation_memory_len(), std::move(borrowed), init...);
    }
    size_t workspace_len() const { return detail::result<size_t>(cpgd_observation_workspace_len, get()); }

    size_t axes;
    Handle handle;
};

} // namespace cpgd

#endif
