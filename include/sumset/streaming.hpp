#pragma once

#include <functional>
#include <sumset/files.hpp>
#include <type_traits>

// Products that are never in one place.
namespace sumset {

/// One of `count` ranges of a product's terms, which take about equal work. In order, they make up the product.
struct Share {
  std::size_t index = 0;
  std::size_t count = 1;
};

template <Coefficient C>
using BlockReceiver = std::function<void(const Polynomial<std::type_identity_t<C>>&)>;

/// Hands the product to `receive` in blocks, greatest terms first, within `Options::memory`. It is called for one block
/// at a time, by any of the threads, while the others work on. What it throws ends the product and reaches the caller.
template <Coefficient C>
SUMSET_API void multiply_streaming(const Polynomial<C>& f, const Polynomial<C>& g,
                                   const std::type_identity_t<BlockReceiver<C>>& receive,
                                   const Truncation& truncation = Truncation::none(), const Options& options = {},
                                   Share share = {});

/// Writes what `write` would for the product. Text and the binary format are streamed.
template <Coefficient C>
SUMSET_API void write_product(std::ostream& out, const Polynomial<C>& f, const Polynomial<C>& g, FileFormat format,
                              const Truncation& truncation = Truncation::none(), const Options& options = {});

/// One share of the product. Separate processes can compute the others, with no word between them.
template <Coefficient C>
[[nodiscard]] SUMSET_API Polynomial<C> multiply_share(const Polynomial<C>& f, const Polynomial<C>& g, Share share,
                                                      const Truncation& truncation = Truncation::none(),
                                                      const Options& options = {});

}  // namespace sumset
