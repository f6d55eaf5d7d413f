#include <sstream>
#include <sumset/error.hpp>
#include <sumset/text.hpp>

#include "api/fragments.hpp"
#include "cluster/messages.hpp"

namespace sumset::cluster {
namespace {

std::string to_bytes(const std::vector<Any>& polynomials) {
  std::ostringstream out;
  write(out, polynomials, FileFormat::binary);
  return std::move(out).str();
}

Any from_bytes(const Ring<detail::AnyNumber>& ring, const Text& text, std::size_t index) {
  const auto value = [](std::optional<Modulus> modulus) { return modulus ? modulus->value : 0; };
  if (text.variables() != ring.variables() || text.order() != ring.order() ||
      value(text.modulus()) != value(ring.modulus()))
    throw InputError("the ranks' polynomials lie in different rings");
  return ring.parse(text, index);
}

}  // namespace

// Rank 0 reads its own message too, so that all ranks hold the factors in the same form.
std::pair<Any, Any> broadcast_factors(MPI_Comm ranks, const Any& f, const Any& g) {
  std::string bytes;
  together(ranks, [&] {
    if (share_of(ranks).index == 0) bytes = to_bytes({f, g});
  });
  bytes = broadcast(ranks, std::move(bytes));
  std::pair factors{f, g};
  together(ranks, [&] {
    const Text text(std::move(bytes));
    factors = {from_bytes(f.ring(), text, 0), from_bytes(f.ring(), text, 1)};
  });
  return factors;
}

Any untyped::multiply(MPI_Comm ranks, const Any& f, const Any& g, const Truncation& truncation,
                      const Options& options) {
  const auto factors = broadcast_factors(ranks, f, g);
  Any part = f;
  const Options own = options_of_rank(ranks, options);
  together(ranks, [&] { part = multiply_share(factors.first, factors.second, share_of(ranks), truncation, own); });
  return part;
}

void untyped::multiply_streaming(MPI_Comm ranks, const Any& f, const Any& g,
                                 const BlockReceiver<detail::AnyNumber>& receive, const Truncation& truncation,
                                 const Options& options) {
  const auto factors = broadcast_factors(ranks, f, g);
  const Options own = options_of_rank(ranks, options);
  together(ranks, [&] {
    sumset::multiply_streaming(factors.first, factors.second, receive, truncation, own, share_of(ranks));
  });
}

Any untyped::gather(MPI_Comm ranks, const Any& part) {
  std::string own;
  together(ranks, [&] { own = to_bytes({part}); });
  std::vector<std::string> messages = collect(ranks, std::move(own));
  Any whole = part;
  together(ranks, [&] {
    std::vector<Any> parts;
    parts.reserve(messages.size());
    for (std::string& message : messages) parts.push_back(from_bytes(part.ring(), Text(std::move(message)), 0));
    whole = parts.empty() ? part.ring().zero()
                          : detail::Access::wrap(part.ring(), detail::join_parts(detail::PolynomialList(parts)));
  });
  return whole;
}

}  // namespace sumset::cluster
