#pragma once

#include <functional>

#include "cli/arguments.hpp"
#include "cli/values.hpp"

// A program that links MPI cannot start without it. So there are two, which differ in their file of cli/ranks: `sumset`
// has no MPI, and turns into `sumset-cluster` when it is asked for ranks.
namespace sumset::cli {

/// The MPI standard's version, or why there is none.
std::string describe_mpi();

/// Returns only in a program that has MPI. Any other is replaced by one, which gets the same words.
void join_cluster(char** words);

/// Does `mul` on all ranks. Rank 0 alone calls `prepare`, for the two factors.
void multiply_on_cluster(const Arguments& arguments, const std::function<Polynomials()>& prepare);

/// False on all ranks but the first, which prints their common error.
bool reports_errors();

}  // namespace sumset::cli
