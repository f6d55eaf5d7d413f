#include <sstream>
#include <sumset/error.hpp>
#include <sumset/text.hpp>

#include "cluster/messages.hpp"
#include "common/base/instantiate.hpp"

namespace sumset::cluster {
namespace {

template <class C>
std::string to_bytes(const std::vector<Polynomial<C>>& polynomials) {
  std::ostringstream out;
  write(out, polynomials, FileFormat::binary);
  return std::move(out).str();
}

template <class C>
Polynomial<C> from_bytes(const Ring<C>& ring, const Text& text, std::size_t index) {
  const auto value = [](std::optional<Modulus> modulus) { return modulus ? modulus->value : 0; };
  if (text.variables() != ring.variables() || text.order() != ring.order() ||
      value(text.modulus()) != value(ring.modulus()))
    throw InputError("the ranks' polynomials lie in different rings");
  return ring.parse(text, index);
}

}  // namespace

// Rank 0 reads its own message too, so that all ranks hold the factors in the same form.
template <Coefficient C>
std::pair<Polynomial<C>, Polynomial<C>> broadcast_factors(MPI_Comm ranks, const Polynomial<C>& f,
                                                          const Polynomial<C>& g) {
  std::string bytes;
  together(ranks, [&] {
    if (share_of(ranks).index == 0) bytes = to_bytes<C>({f, g});
  });
  bytes = broadcast(ranks, std::move(bytes));
  std::pair factors{f, g};
  together(ranks, [&] {
    const Text text(std::move(bytes));
    factors = {from_bytes(f.ring(), text, 0), from_bytes(f.ring(), text, 1)};
  });
  return factors;
}

template <Coefficient C>
Polynomial<C> multiply(MPI_Comm ranks, const Polynomial<C>& f, const Polynomial<C>& g, const Truncation& truncation,
                       const Options& options) {
  const auto factors = broadcast_factors(ranks, f, g);
  Polynomial<C> part = f;
  const Options own = options_of_rank(ranks, options);
  together(ranks, [&] { part = multiply_share(factors.first, factors.second, share_of(ranks), truncation, own); });
  return part;
}

template <Coefficient C>
void multiply_streaming(MPI_Comm ranks, const Polynomial<C>& f, const Polynomial<C>& g,
                        const std::type_identity_t<BlockReceiver<C>>& receive, const Truncation& truncation,
                        const Options& options) {
  const auto factors = broadcast_factors(ranks, f, g);
  const Options own = options_of_rank(ranks, options);
  together(ranks, [&] {
    sumset::multiply_streaming(factors.first, factors.second, receive, truncation, own, share_of(ranks));
  });
}

template <Coefficient C>
Polynomial<C> gather(MPI_Comm ranks, const Polynomial<C>& part) {
  std::string own;
  together(ranks, [&] { own = to_bytes<C>({part}); });
  std::vector<std::string> messages = collect(ranks, std::move(own));
  Polynomial<C> sum = part;
  together(ranks, [&] {
    std::vector<Polynomial<C>> parts;
    parts.reserve(messages.size());
    for (std::string& message : messages) parts.push_back(from_bytes(part.ring(), Text(std::move(message)), 0));
    for (std::size_t step = 1; step < parts.size(); step *= 2) {
      for (std::size_t k = 0; k + step < parts.size(); k += 2 * step)
        parts[k] += std::exchange(parts[k + step], part.ring().zero());
    }
    sum = parts.empty() ? part.ring().zero() : parts[0];
  });
  return sum;
}

#define SUMSET_INSTANTIATE(C)                                                                                     \
  template std::pair<Polynomial<C>, Polynomial<C>> broadcast_factors(MPI_Comm, const Polynomial<C>&,              \
                                                                     const Polynomial<C>&);                       \
  template Polynomial<C> multiply(MPI_Comm, const Polynomial<C>&, const Polynomial<C>&, const Truncation&,        \
                                  const Options&);                                                                \
  template void multiply_streaming(MPI_Comm, const Polynomial<C>&, const Polynomial<C>&, const BlockReceiver<C>&, \
                                   const Truncation&, const Options&);                                            \
  template Polynomial<C> gather(MPI_Comm, const Polynomial<C>&);
SUMSET_FOR_EACH_COEFFICIENT(SUMSET_INSTANTIATE)
#undef SUMSET_INSTANTIATE

}  // namespace sumset::cluster
