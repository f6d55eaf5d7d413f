#pragma once

#include "cpu/dense/images.hpp"

namespace sumset::detail {

/// Kronecker substitution: each term's place in the result's box becomes its exponent in a single variable.
struct Kronecker {
  explicit Kronecker(const DenseTask& task) {
    for (const Embedding::Factor& factor : task.embedding.factors) {
      places.push_back(task.staircase.codes_of(factor));
      const auto greatest = [codes = places.back().data()](size_t begin, size_t end) {
        return *std::max_element(codes + begin, codes + end);
      };
      const size_t searched = task.embedding.order == Order::lex ? 1 : factor.size;
      lengths.push_back(join_pieces(searched, greatest, [](u64 a, u64 b) { return std::max(a, b); }) + 1);
    }
    // The staircase may end past the product's last term, and all of it is read.
    const size_t last_row = task.staircase.rows().size() - 1;
    result_length = task.staircase.code(last_row) + task.staircase.rows()[last_row].length;
  }

  std::vector<Buffer<u64>> places;  // for each factor
  std::vector<size_t> lengths;
  size_t result_length;
};

}  // namespace sumset::detail
