#pragma once

#include <mpi.h>

#include <sumset/streaming.hpp>

/// Products across MPI ranks: link `sumset::cluster`. Every function is collective, and calls MPI only from the calling
/// thread. If one rank fails, all throw its error. Only rank 0's factors count; the others pass any of the same ring.
/// Before MPI_Init, after MPI_Finalize, and for a null communicator or an intercommunicator they throw InputError.
namespace sumset::cluster {

/// Runs `body` on every rank. If it throws on any, all throw the error of the lowest.
SUMSET_API void together(MPI_Comm ranks, const std::function<void()>& body);

/// Rank 0's bytes, however many.
SUMSET_API std::string broadcast(MPI_Comm ranks, std::string bytes);

/// This rank's part of the product. In the order of the ranks, the parts' terms descend.
template <Coefficient C>
[[nodiscard]] SUMSET_API Polynomial<C> multiply(MPI_Comm ranks, const Polynomial<C>& f, const Polynomial<C>& g,
                                                const Truncation& truncation = Truncation::none(),
                                                const Options& options = {});

/// The same part, block by block as in `sumset::multiply_streaming`.
template <Coefficient C>
SUMSET_API void multiply_streaming(MPI_Comm ranks, const Polynomial<C>& f, const Polynomial<C>& g,
                                   const std::type_identity_t<BlockReceiver<C>>& receive,
                                   const Truncation& truncation = Truncation::none(), const Options& options = {});

/// The sum of all ranks' parts on rank 0, and zero on the others.
template <Coefficient C>
[[nodiscard]] SUMSET_API Polynomial<C> gather(MPI_Comm ranks, const Polynomial<C>& part);

/// Each rank writes its own part of one file, in text or the binary format. All must see the file's folder. The file
/// is replaced whole or not at all.
template <Coefficient C>
SUMSET_API void write_product(MPI_Comm ranks, const std::string& path, const Polynomial<C>& f, const Polynomial<C>& g,
                              FileFormat format, const Truncation& truncation = Truncation::none(),
                              const Options& options = {});

}  // namespace sumset::cluster
