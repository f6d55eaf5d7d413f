#include "cli/summary.hpp"

namespace sumset::cli {

Summary& Summary::operator+=(const Summary& part) {
  if (part.terms != 0) degree = terms != 0 ? std::max(degree, part.degree) : part.degree;
  terms += part.terms;
  modulus = std::min(modulus, part.modulus);
  if (modulus != 0) checksum = static_cast<std::uint64_t>((__uint128_t{checksum} + part.checksum) % modulus);
  return *this;
}

void Summary::print(std::ostream& out, const Plan& plan, double seconds) const {
  const auto quoted = [](std::string_view name) { return name == "auto" ? "null" : '"' + std::string(name) + '"'; };
  out << R"({"terms": )" << terms << R"(, "degree": )" << degree << R"(, "checksum": )"
      << (modulus != 0 ? quoted(std::to_string(checksum)) : "null") << R"(, "method": )"
      << quoted(to_string(plan.method)) << R"(, "engine": )" << quoted(to_string(plan.engine)) << R"(, "merge": )"
      << quoted(to_string(plan.merge)) << R"(, "device": )" << quoted(to_string(plan.device)) << R"(, "threads": )"
      << plan.threads << R"(, "seconds": )" << seconds << "}\n";
}

}  // namespace sumset::cli
