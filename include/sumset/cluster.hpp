#pragma once

#include <mpi.h>

#include <sumset/streaming.hpp>

/// Products across MPI ranks: link `sumset::cluster`. Every function is collective, and calls MPI only from the calling
/// thread. If one rank fails, all throw its error. Only rank 0's factors count; the others pass any of the same ring.
/// Before MPI_Init, after MPI_Finalize, and for a null communicator or an intercommunicator they throw InputError.
/// So they do on a thread that MPI's level of thread support does not allow. Under MPI_THREAD_SINGLE a product takes
/// one thread, and asking for more is an InputError.
namespace sumset::cluster {

// Nothing in this namespace is part of the interface.
namespace untyped {
using Any = Polynomial<detail::AnyNumber>;
template <Coefficient C>
Any any(const Polynomial<C>& f) {
  return detail::retyped<detail::AnyNumber>(f);
}
SUMSET_API Any multiply(MPI_Comm ranks, const Any& f, const Any& g, const Truncation& truncation,
                        const Options& options);
SUMSET_API void multiply_streaming(MPI_Comm ranks, const Any& f, const Any& g,
                                   const BlockReceiver<detail::AnyNumber>& receive, const Truncation& truncation,
                                   const Options& options);
SUMSET_API Any gather(MPI_Comm ranks, const Any& part);
SUMSET_API void write_product(MPI_Comm ranks, const std::string& path, const Any& f, const Any& g, FileFormat format,
                              const Truncation& truncation, const Options& options);
}  // namespace untyped

/// Runs `body` on every rank. If it throws on any, all throw the error of the lowest.
SUMSET_API void together(MPI_Comm ranks, const std::function<void()>& body);

/// Rank 0's bytes, however many.
SUMSET_API std::string broadcast(MPI_Comm ranks, std::string bytes);

/// This rank's part of the product. In the order of the ranks, the parts' terms descend.
template <Coefficient C>
[[nodiscard]] Polynomial<C> multiply(MPI_Comm ranks, const Polynomial<C>& f, const Polynomial<C>& g,
                                     const Truncation& truncation = Truncation::none(), const Options& options = {}) {
  return detail::retyped<C>(untyped::multiply(ranks, untyped::any(f), untyped::any(g), truncation, options));
}

/// The same part, block by block as in `sumset::multiply_streaming`.
template <Coefficient C>
void multiply_streaming(MPI_Comm ranks, const Polynomial<C>& f, const Polynomial<C>& g,
                        const std::type_identity_t<BlockReceiver<C>>& receive,
                        const Truncation& truncation = Truncation::none(), const Options& options = {}) {
  const auto typed = [&](const untyped::Any& block) { receive(detail::retyped<C>(block)); };
  untyped::multiply_streaming(ranks, untyped::any(f), untyped::any(g), typed, truncation, options);
}

/// The sum of all ranks' parts on rank 0, and zero on the others. The parts of a product are just concatenated.
template <Coefficient C>
[[nodiscard]] Polynomial<C> gather(MPI_Comm ranks, const Polynomial<C>& part) {
  return detail::retyped<C>(untyped::gather(ranks, untyped::any(part)));
}

/// Each rank writes its own part of one file, in text or the binary format. All must see the file's folder. The file
/// is replaced whole or not at all.
template <Coefficient C>
void write_product(MPI_Comm ranks, const std::string& path, const Polynomial<C>& f, const Polynomial<C>& g,
                   FileFormat format, const Truncation& truncation = Truncation::none(), const Options& options = {}) {
  untyped::write_product(ranks, path, untyped::any(f), untyped::any(g), format, truncation, options);
}

}  // namespace sumset::cluster
