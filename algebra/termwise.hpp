#pragma once

#include <optional>

#include "common/terms/terms.hpp"

// Operations that treat each term on its own.
namespace sumset::detail {

Terms derivative_terms(const Context& ring, const Terms& f, size_t variable);
/// Over Z the result may have a denominator.
Terms integral_terms(const Context& ring, const Terms& f, size_t variable);
/// Over Z the result may have a denominator.
Terms convert_terms(const Context& from, const Terms& f, const Context& to);
std::optional<u64> checksum_terms(const Context& ring, const Terms& f);

}  // namespace sumset::detail
