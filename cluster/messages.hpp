#pragma once

#include <sumset/cluster.hpp>

namespace sumset::cluster {

using untyped::Any;

/// This process's place among the ranks.
Share share_of(MPI_Comm ranks);

/// The options for this rank: unless they name a GPU, the ranks of a node take its devices in turn. They have no more
/// threads than MPI allows. All ranks call it.
Options options_of_rank(MPI_Comm ranks, Options options);

/// Every rank's value.
std::vector<std::uint64_t> all_values(MPI_Comm ranks, std::uint64_t own);

/// Every rank's bytes on rank 0, and nothing on the others.
std::vector<std::string> collect(MPI_Comm ranks, std::string own);

/// Rank 0's factors.
std::pair<Any, Any> broadcast_factors(MPI_Comm ranks, const Any& f, const Any& g);

}  // namespace sumset::cluster
