#pragma once

#include "common/execution/monitor.hpp"
#include "cpu/division/reducer.hpp"

namespace sumset::detail {

/// Johnson's heap division on one interval: it makes terms of the quotient, and merges their products with the divisor
/// as far as those stay in the interval. With no bounds it is the whole serial algorithm.
class Producer {
 public:
  Producer() = default;
  Producer(const Producer&) = delete;
  Producer& operator=(const Producer&) = delete;
  virtual ~Producer() = default;

  /// `pending` is the dividend less the products of all earlier terms of the quotient, from the key `lower` up.
  ///
  /// If it `may_stop`, it does so once the heap has become the wrong tool, and returns a key. It has then dealt with
  /// everything from that key up, and with nothing below.
  virtual std::optional<std::vector<u64>> produce(const TermRange& pending, const u64* lower, bool may_stop,
                                                  Numerators& remainder, WorkCounter& counter) = 0;
  /// What has ended the last call early, if anything has.
  [[nodiscard]] virtual const std::optional<Obstacle>& obstacle() const = 0;
};

std::unique_ptr<Producer> make_producer(const Division& division, Quotient& quotient);

}  // namespace sumset::detail
