// Fitting rows that come in blocks, alone or as one of several ranks. Part of cpgd.hpp.
#ifndef CPGD_STREAM_HPP
#define CPGD_STREAM_HPP

#include "fit.hpp"

namespace cpgd {

// See cpgd_source. If a callback throws, the fit ends and the exception is thrown again.
struct Source {
    size_t columns = 0;
    // Block number `index` of a pass, or nothing at its end. The cells and the weights must stay as they
    // are until the next call. Missing cells need `missing = 1` in the settings.
    std::function<std::optional<Matrix>(size_t index)> block{};
    // Replaces each value by its sum over all the ranks. Empty for a process that is alone.
    std::function<void(double *values, size_t len)> sum{};
    size_t rank = 0;
};

namespace detail {

// A Source as C calls it, for one fit.
struct SourceCalls {
    const Source &source;
    Thrown thrown;

    static int32_t block(void *user, size_t index, cpgd_matrix *rows, const double **weights) {
        SourceCalls &self = *static_cast<SourceCalls *>(user);
        return self.thrown.guard([&] {
            if (const std::optional<Matrix> given = self.source.block(index)) {
                *rows = *given;
                *weights = given->weights;
            }
            return 0;
        });
    }
    static int32_t sum(void *user, double *values, size_t len) {
        SourceCalls &self = *static_cast<SourceCalls *>(user);
        return self.thrown.guard([&] {
            self.source.sum(values, len);
            return 0;
        });
    }
};

} // namespace detail

inline Fit fit_stream(const Source &source, const FitSettings &settings = {}, const Control &control = {}) {
    detail::SourceCalls calls{source, {}};
    cpgd_source rows{};
    rows.size = sizeof rows;
    rows.user = &calls;
    rows.columns = source.columns;
    rows.rank = source.rank;
    if (source.sum) rows.sum = detail::SourceCalls::sum;

    try {
        settings.check_columns(source.columns);
    } catch (const Error &) {
        // The other ranks wait for this one. A call with no `block` tells them that it has failed.
        cpgd_fit_stream(&rows, nullptr, nullptr, nullptr, nullptr);
        throw;
    }
    if (source.block) rows.block = detail::SourceCalls::block;

    try {
        return detail::under(control, [&](const cpgd_control *raw) {
            return Fit(detail::result<cpgd_fit *>(cpgd_fit_stream, &rows, &settings, raw));
        });
    } catch (const Error &) {
        // The callback's own exception says more than the library's report of it.
        calls.thrown.rethrow();
        throw;
    }
}

} // namespace cpgd

#endif
