// Tables, measures and domains. Part of cpgd.hpp.
#ifndef CPGD_DATA_HPP
#define CPGD_DATA_HPP

#include "memory.hpp"

namespace cpgd {

namespace detail {

// The number of axes d of some points or tangent vectors.
template <class... Others> size_t dimension(const Vector &x, const Others &...others) {
    require(x.size() % 2 == 0 && ((others.size() == x.size()) && ...), "points need the same even length");
    return x.size() / 2;
}

// How many points of d axes there are in `points`.
inline size_t count_points(const Vector &points, size_t d) {
    require(d > 0 && points.size() / 2 % d == 0 && points.size() % 2 == 0, "each point needs 2d values");
    return points.size() / 2 / d;
}

} // namespace detail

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
    // The same data, in which a NaN is a missing cell and no error. The BLASSO's own calls refuse one.
    Matrix with_missing() const {
        Matrix gappy = *this;
        gappy.missing = true;
        return gappy;
    }
    // A view of a temporary would dangle.
    static Matrix row_major(Vector &&, size_t) = delete;
    static Matrix column_major(Vector &&, size_t) = delete;
    Matrix with_weights(Vector &&) const = delete;

    const double *weights = nullptr;
    bool missing = false;

  private:
    static size_t count_rows(const Vector &cells, size_t columns) {
        detail::require(columns > 0 && cells.size() % columns == 0, "the cells do not fill whole rows");
        return cells.size() / columns;
    }
};

namespace detail {

// The settings of a call on `data`, which take missing cells if it does.
template <class Settings> Settings settings_for(const Matrix &data, Settings settings) {
    if (data.missing) settings.missing = 1;
    return settings;
}

} // namespace detail

// A discrete measure that owns its arrays: a weight omega and a point (t, u) for each atom.
struct Measure {
    Measure(size_t d, Vector atom_weights, Vector atom_points)
        : dimension(d), omega(std::move(atom_weights)), points(std::move(atom_points)) {}
    explicit Measure(const cpgd_measure &other)
        : Measure(other.dimension, detail::copied(other.omega, other.len),
                  detail::copied(other.points, 2 * other.dimension * other.len)) {}

    size_t size() const noexcept { return omega.size(); }
    Vector point(size_t atom) const { return detail::copied(&points[start_of(atom)], 2 * dimension); }
    void set_point(size_t atom, const Vector &x) {
        detail::require(detail::dimension(x) == dimension, "the point needs 2d values");
        const size_t start = start_of(atom);
        for (size_t k = 0; k < x.size(); k++) points[start + k] = x[k];
    }

    // The C form, which points into this measure.
    cpgd_measure view() const & {
        detail::require(detail::count_points(points, dimension) == size(), "each omega needs one point");
        return {dimension, size(), omega.data(), points.data()};
    }
    cpgd_measure view() const && = delete;

    size_t dimension;
    Vector omega, points;

  private:
    size_t start_of(size_t atom) const {
        detail::require(atom < view().len, "the measure has no such atom");
        return 2 * dimension * atom;
    }
};

// A box of points that owns its corners, (t_min, u_min) and (t_max, u_max).
struct Domain {
    Domain(Vector lower_corner, Vector upper_corner)
        : lower(std::move(lower_corner)), upper(std::move(upper_corner)) {}
    explicit Domain(const cpgd_domain &other)
        : Domain(detail::copied(other.lower, 2 * other.dimension),
                 detail::copied(other.upper, 2 * other.dimension)) {}

    size_t dimension() const { return detail::dimension(lower, upper); }

    // The nearest point of the domain in the Euclidean distance.
    Vector project(Vector x) const {
        const cpgd_domain box = view();
        detail::dimension(x, lower);
        call(cpgd_domain_project, &box, x.data());
        return x;
    }

    // The paper's grid initialisation, with so many cells along each of the 2d coordinates.
    Measure grid(const std::vector<size_t> &counts) const {
        const cpgd_domain box = view();
        detail::require(counts.size() == lower.size(), "counts needs 2d values");
        size_t len = 1;
        for (size_t count : counts) len = detail::product(len, count);

        Measure atoms(box.dimension, Vector(len), Vector(detail::product(len, lower.size())));
        call(cpgd_domain_grid, &box, counts.data(), len, atoms.omega.data(), atoms.points.data());
        return atoms;
    }

    // The C form, which points into this domain.
    cpgd_domain view() const & { return {dimension(), lower.data(), upper.data()}; }
    cpgd_domain view() const && = delete;

    Vector lower, upper;
};

} // namespace cpgd

#endif
