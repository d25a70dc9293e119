// A bound on the likelihood of every mixture on some cells, for a search of your own. Part of cpgd.hpp.
#ifndef CPGD_LIKELIHOOD_BOUND_HPP
#define CPGD_LIKELIHOOD_BOUND_HPP

#include "data.hpp"

namespace cpgd {

// The C struct, at its defaults.
using LikelihoodBoundSettings =
    detail::Defaults<cpgd_likelihood_bound_settings, cpgd_likelihood_bound_settings_init>;

// Bounds the log-likelihood of every mixture whose components lie in `cells`, from a guess at the
// log-density of each row.
inline double likelihood_bound(const Matrix &data, const std::vector<Domain> &cells, const Vector &log_densities,
                               const LikelihoodBoundSettings &settings = {}) {
    detail::require(log_densities.size() == data.rows, "log_densities needs one value for each row");
    Vector corners;
    for (const Domain &cell : cells) {
        detail::require(cell.dimension() == data.columns, "a cell needs an axis for each column");
        corners.insert(corners.end(), cell.lower.begin(), cell.lower.end());
        corners.insert(corners.end(), cell.upper.begin(), cell.upper.end());
    }

    const auto raw = detail::settings_for(data, settings);
    const detail::Memory scratch(
        detail::result<size_t>(cpgd_likelihood_bound_workspace_len, &data, data.weights, &raw));
    return detail::result<double>(cpgd_likelihood_bound, &data, data.weights, &raw, corners.data(), cells.size(),
                                  log_densities.data(), scratch.data(), scratch.len);
}

} // namespace cpgd

#endif
