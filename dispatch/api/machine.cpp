#include <sumset/machine.hpp>

#include "common/base/guard.hpp"
#include "common/base/isa.hpp"
#include "common/base/limits.hpp"
#include "cpu/threads/team.hpp"

namespace sumset {
using namespace detail;

Machine machine() {
  return guarded([] {
    return Machine{.cores = available_cores(),
                   .memory = machine_memory(),
                   .instruction_set = std::string(to_string(active_isa()))};
  });
}

std::string_view version() noexcept { return SUMSET_VERSION; }

}  // namespace sumset
