#pragma once

#include "common/execution/monitor.hpp"
#include "common/intervals/block.hpp"
#include "common/product/dense/embedding.hpp"

// Powers of integer polynomials that are not made of products. Both give one block of raw sums.
namespace sumset::detail {

/// The multinomial theorem: one step for each way to choose `base.power` terms. The best where few of them are alike.
Block expand_multinomial(const TermFormat& format, const PoweredFactor& base, size_t choices, WorkCounter& counter);

/// J. C. P. Miller's recurrence, from f g' = n f' g after Kronecker substitution. Each cell of the box takes one step
/// for each term of the base, however high the power is.
Block expand_by_recurrence(const TermFormat& format, const Embedding& embedding, size_t most_terms,
                           WorkCounter& counter);

}  // namespace sumset::detail
