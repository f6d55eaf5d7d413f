#include "common/base/assertion.hpp"

#include <cstdlib>
#include <string>
#include <sumset/error.hpp>

namespace sumset::detail {

const bool assertions_enabled = [] {
  const char* const setting = std::getenv("SUMSET_ASSERTIONS");
  return setting != nullptr && std::string_view(setting) == "1";
}();

void fail_assertion(const char* condition, const char* function) {
  throw Error(std::string("a fault in sumset itself: '") + condition + "' does not hold in " + function);
}

}  // namespace sumset::detail
