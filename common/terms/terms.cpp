#include "common/terms/terms.hpp"

#include "common/numbers/limbs.hpp"

namespace sumset::detail {

bool keys_descend(const Support& f) {
  return with_keys(f.layout.words, [&](auto key_ops) {
    bool descending = true;
    for (size_t i = 1; i < f.size(); ++i) {
      poll_stop(i);
      descending &= key_ops.less(key_ops.at(f.keys, i), key_ops.at(f.keys, i - 1));
    }
    return descending;
  });
}

bool is_constant(const Support& f) { return f.empty() || is_zero(f.key(0), f.layout.words); }

bool is_well_formed(const Terms& f) {
  for (size_t i = 0; i < f.size(); ++i) {
    if (is_zero(f.coefficient(i), f.limbs)) return false;
  }
  return keys_descend(f);
}

}  // namespace sumset::detail
