#pragma once

#include <functional>

#include "cli/arguments.hpp"
#include "cli/values.hpp"

namespace sumset::cli {

/// The MPI standard's version, or why there is none.
std::string describe_mpi();

/// Does `mul` on all ranks. Rank 0 alone calls `prepare`, for the two factors.
void multiply_on_cluster(const Arguments& arguments, const std::function<Polynomials()>& prepare);

/// False on all ranks but the first, which prints their common error.
bool reports_errors();

}  // namespace sumset::cli
