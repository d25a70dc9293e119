// A C++17 layer over cpgd.h: objects own their memory and their workspaces, and failures throw
// cpgd::Error. The comments in cpgd.h apply. SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef CPGD_HPP
#define CPGD_HPP

#include "cpgd.h"

#include "cpgd/geometry.hpp"
#include "cpgd/likelihood_bound.hpp"
#include "cpgd/problem.hpp"
#include "cpgd/solvers.hpp"

#if defined(CPGD_STD)
#include "cpgd/fit.hpp"
#include "cpgd/mixture.hpp"
#include "cpgd/proof.hpp"
#include "cpgd/solution.hpp"
#include "cpgd/stream.hpp"
#endif

#endif
