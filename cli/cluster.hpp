#pragma once

#include <functional>
#include <variant>

#include "cli/arguments.hpp"

namespace sumset::cli {

/// The MPI standard's version, or why there is none.
std::string describe_mpi();

using Factors =
    std::variant<Map<Integer>, Map<Rational>, Map<Modular>, Map<double>, Map<std::complex<double>>, Map<Quad>>;

/// Does `mul` on all ranks. Rank 0 alone calls `prepare`, for the two factors.
void multiply_on_cluster(const Arguments& arguments, const std::function<Factors()>& prepare);

/// False on all ranks but the first, which prints their common error.
bool reports_errors();

}  // namespace sumset::cli
