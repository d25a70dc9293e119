// The kernel and the Fisher-Rao geometry, on points (t, u). Matrices go row by row. Part of cpgd.hpp.
#ifndef CPGD_GEOMETRY_HPP
#define CPGD_GEOMETRY_HPP

#include "data.hpp"

namespace cpgd {

namespace detail {

// Calls a function of tau and some points, which gives one number.
template <class Function, class... Others>
double number_at(Function function, double tau, const Vector &x, const Others &...others) {
    return result<double>(function, tau, dimension(x, others...), x.data(), others.data()...);
}

// Calls a function of tau and some points, which gives `len` numbers.
template <class Function, class... Others>
Vector doubles_at(size_t len, Function function, double tau, const Vector &x, const Others &...others) {
    return doubles(len, function, tau, dimension(x, others...), x.data(), others.data()...);
}

} // namespace detail

struct Kernel {
    double tau;

    double value(const Vector &x, const Vector &y) const {
        return detail::number_at(cpgd_kernel_value, tau, x, y);
    }
    Vector gradient(const Vector &x, const Vector &y) const {
        return detail::doubles_at(x.size(), cpgd_kernel_gradient, tau, x, y);
    }
    Vector hessian(const Vector &x, const Vector &y) const {
        return detail::doubles_at(detail::product(x.size(), x.size()), cpgd_kernel_hessian, tau, x, y);
    }
    Vector mixed(const Vector &x, const Vector &y) const {
        return detail::doubles_at(detail::product(x.size(), x.size()), cpgd_kernel_mixed, tau, x, y);
    }
    double feature(const Vector &x, const Vector &z) const {
        detail::require(z.size() == detail::dimension(x), "z needs d values");
        return detail::result<double>(cpgd_kernel_feature, tau, z.size(), x.data(), z.data());
    }
    double normalisation(const Vector &x) const { return detail::number_at(cpgd_kernel_normalisation, tau, x); }
    static double derivative_bound(size_t dimension, size_t i, size_t j) {
        return detail::result<double>(cpgd_kernel_derivative_bound, dimension, i, j);
    }
};

struct Geometry {
    double tau;

    // The diagonal of the metric.
    Vector metric(const Vector &x) const { return detail::doubles_at(x.size(), cpgd_geometry_metric, tau, x); }
    double inner_product(const Vector &x, const Vector &a, const Vector &b) const {
        return detail::number_at(cpgd_geometry_inner_product, tau, x, a, b);
    }
    // Gamma^t_tu, Gamma^u_tt and Gamma^u_uu.
    Vector christoffel(double u) const { return detail::doubles(3, cpgd_geometry_christoffel, tau, u); }
    double distance(const Vector &x, const Vector &y) const {
        return detail::number_at(cpgd_geometry_distance, tau, x, y);
    }
    double semi_distance(const Vector &x, const Vector &y) const {
        return detail::number_at(cpgd_geometry_semi_distance, tau, x, y);
    }

    Vector exp(const Vector &x, const Vector &velocity) const {
        return detail::doubles_at(x.size(), cpgd_geometry_exp, tau, x, velocity);
    }
    // As exp, or nothing if the geodesic leaves `domain`.
    std::optional<Vector> exp_within(const Domain &domain, const Vector &x, const Vector &velocity) const {
        const cpgd_domain box = domain.view();
        detail::dimension(x, velocity, domain.lower);

        Vector end(x.size());
        cpgd_error error;
        const cpgd_code code = cpgd_geometry_exp_within(tau, &box, x.data(), velocity.data(), end.data(), &error);
        if (code == CPGD_ERROR_LEAVES_DOMAIN) return std::nullopt;
        if (code != CPGD_OK) throw Error(error);
        return end;
    }
    Vector log(const Vector &x, const Vector &y) const {
        return detail::doubles_at(x.size(), cpgd_geometry_log, tau, x, y);
    }
    Vector geodesic(const Vector &x, const Vector &y, double time) const {
        const size_t d = detail::dimension(x, y);
        return detail::doubles(x.size(), cpgd_geometry_geodesic, tau, d, x.data(), y.data(), time);
    }
    Vector transport(const Vector &x, const Vector &y, const Vector &vector) const {
        return detail::doubles_at(x.size(), cpgd_geometry_transport, tau, x, y, vector);
    }

    // The nearest point of `domain` in the Fisher-Rao distance.
    Vector project(const Domain &domain, Vector x) const {
        const cpgd_domain box = domain.view();
        detail::dimension(x, domain.lower);
        call(cpgd_geometry_project, tau, &box, x.data());
        return x;
    }
};

} // namespace cpgd

#endif
