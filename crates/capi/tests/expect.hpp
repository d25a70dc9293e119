// What the tests of cpgd.hpp share.
#ifndef EXPECT_HPP
#define EXPECT_HPP

#include <cmath>
#include <cpgd.hpp>
#include <cstdlib>
#include <iostream>

#define EXPECT(...)                                                                                          \
    ((__VA_ARGS__) ? (void)0 : (std::cerr << __FILE__ ":" << __LINE__ << ": " #__VA_ARGS__ "\n", std::exit(1)))

inline const double PI = std::acos(-1.0);
inline const cpgd::Vector rows{-2.3, -2.0, -1.9, -1.6, 1.7, 2.0, 2.1, 2.4};
inline const auto data = cpgd::Matrix::column_major(rows, 1);

template <class Work> cpgd_code code_of(Work work) try {
    work();
    return CPGD_OK;
} catch (const cpgd::Error &error) {
    return error.code();
}

// Equal to 1e-12, relative to the expected value, and never further apart than 1e-12.
inline bool close(double got, double expected) {
    return std::abs(got - expected) < 1e-12 * std::fmin(std::abs(expected), 1);
}

#endif
