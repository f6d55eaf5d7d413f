#pragma once

#include "algebra/product.hpp"

// Newton's iteration for series in one variable, up to the cutoff's degree. The constant terms have been checked.
namespace sumset::detail {

Terms newton_inverse(const Call& call, const Terms& f);
/// These two are for residues.
Terms newton_log(const Call& call, const Terms& f);
Terms newton_exp(const Call& call, const Terms& f);

}  // namespace sumset::detail
