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

namespace detail::untyped {
SUMSET_API void multiply_streaming(PolynomialRef f, PolynomialRef g, const std::function<void(SharedValue)>& receive,
                                   const Truncation& truncation, const Options& options, Share share);
SUMSET_API void write_product(std::ostream& out, PolynomialRef f, PolynomialRef g, FileFormat format,
                              const Truncation& truncation, const Options& options);
SUMSET_API SharedValue multiply_share(PolynomialRef f, PolynomialRef g, Share share, const Truncation& truncation,
                                      const Options& options);
}  // namespace detail::untyped

template <Coefficient C>
using BlockReceiver = std::function<void(const Polynomial<std::type_identity_t<C>>&)>;

/// Hands the product to `receive` in blocks, greatest terms first, within `Options::memory`. It is called for one block
/// at a time, by any of the threads, while the others work on. What it throws ends the product and reaches the caller.
template <Coefficient C>
void multiply_streaming(const Polynomial<C>& f, const Polynomial<C>& g,
                        const std::type_identity_t<BlockReceiver<C>>& receive,
                        const Truncation& truncation = Truncation::none(), const Options& options = {},
                        Share share = {}) {
  const auto typed = [&](detail::SharedValue block) { receive(detail::Access::wrap(f.ring(), std::move(block))); };
  detail::untyped::multiply_streaming(f, g, typed, truncation, options, share);
}

/// Writes what `write` would for the product. Text and the binary format are streamed.
template <Coefficient C>
void write_product(std::ostream& out, const Polynomial<C>& f, const Polynomial<C>& g, FileFormat format,
                   const Truncation& truncation = Truncation::none(), const Options& options = {}) {
  detail::untyped::write_product(out, f, g, format, truncation, options);
}

/// One share of the product. Separate processes can compute the others, with no word between them.
template <Coefficient C>
[[nodiscard]] Polynomial<C> multiply_share(const Polynomial<C>& f, const Polynomial<C>& g, Share share,
                                           const Truncation& truncation = Truncation::none(),
                                           const Options& options = {}) {
  return detail::Access::wrap(f.ring(), detail::untyped::multiply_share(f, g, share, truncation, options));
}

}  // namespace sumset
