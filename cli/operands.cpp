#include "cli/operands.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <map>

namespace sumset::cli {
namespace {

std::string read_file(const std::string& path) {
  const auto fail = [&](int code) { throw InputError("cannot read '" + path + "': " + std::strerror(code)); };
  const int file = path == "-" ? STDIN_FILENO : open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) fail(errno);
  struct stat status {};
  fstat(file, &status);
  std::string content;
  content.reserve(std::max<std::size_t>(status.st_size + 1, 1 << 16));
  // Faulting in small pages would take longer than the reading.
  constexpr std::uintptr_t kPage = 4096;
  madvise(content.data() + -reinterpret_cast<std::uintptr_t>(content.data()) % kPage, content.capacity() - kPage,
          MADV_HUGEPAGE);
  content.resize(content.capacity());
  std::size_t size = 0;
  for (ssize_t count = 0; (count = read(file, content.data() + size, content.size() - size)) != 0;) {
    if (count < 0 && errno != EINTR) fail(errno);
    if (count > 0 && (size += count) == content.size()) content.resize(2 * size);
  }
  if (file != STDIN_FILENO) close(file);
  content.resize(size);
  return content;
}

/// Reads each file once, however many operands name it. Standard input could not be read twice.
class Reader {
 public:
  Operand operator()(const std::string& argument, std::size_t number) {
    if (!argument.starts_with('@')) {
      const std::string origin = "operand " + std::to_string(number);
      try {
        return {origin, Text(argument, origin), {}, {}};
      } catch (const InputError& error) {
        if (access(argument.c_str(), F_OK) != 0) throw;
        throw InputError(std::string(error.what()) + "\nTo read the file of that name, write @" + argument);
      }
    }
    std::string path = argument.substr(1);
    const std::size_t hash = path.rfind('#');
    const bool picks = hash != std::string::npos && hash + 1 < path.size() &&
                       path.find_first_not_of("0123456789", hash + 1) == std::string::npos &&
                       access(path.c_str(), F_OK) != 0;
    const std::string pick = picks ? path.substr(hash + 1) : "";
    if (picks) path.erase(hash);
    const std::string origin = path == "-" ? "standard input" : path;
    auto file = files_.find(path);
    if (file == files_.end()) file = files_.emplace(path, Text(read_file(path), origin)).first;
    Operand operand{origin, file->second, {}, {}};
    if (picks) operand.chosen = parse_count(pick, "the number after '" + origin + "#'", 1, operand.text.size()) - 1;
    return operand;
  }

 private:
  std::map<std::string, Text> files_;
};

}  // namespace

void Operand::require_single() const {
  if (chosen || text.size() == 1) return;
  throw InputError(origin + " holds " + std::to_string(text.size()) +
                   " polynomials where one is needed; @FILE#K picks the K-th of a file");
}

std::vector<Operand> read_operands(const Arguments& arguments) {
  Reader read;
  std::vector<Operand> operands;
  for (const std::string& argument : arguments.operands) {
    if (arguments.command != "subs" || operands.empty()) {
      operands.push_back(read(argument, operands.size() + 1));
      continue;
    }
    const std::size_t equals = argument.find('=');
    const std::vector<std::string> names = split_list(std::string_view(argument).substr(0, equals));
    if (equals == std::string::npos || names.size() != 1)
      throw InputError("expected NAME=VALUE, not '" + argument + "'");
    operands.push_back(read(argument.substr(equals + 1), operands.size() + 1));
    operands.back().name = names[0];
  }
  return operands;
}

RingDescription choose_ring(const Arguments& arguments, const std::vector<Operand>& operands, Purpose purpose) {
  RingRequest request{arguments.domain,
                      arguments.variables.value_or(std::vector<std::string>()),
                      arguments.variables.has_value(),
                      purpose,
                      arguments.truncation,
                      arguments.unknowns.value_or(std::vector<std::string>())};
  std::vector<std::string>& names = request.variables;
  names.insert(names.end(), arguments.needed_variables.begin(), arguments.needed_variables.end());
  std::vector<Text> texts;
  for (const Operand& operand : operands) {
    texts.push_back(operand.text);
    if (!operand.name.empty()) names.push_back(operand.name);
  }
  for (const std::string& monomial : arguments.ideal) {
    const std::vector<std::string> own = Text(monomial, "--ideal").names();
    names.insert(names.end(), own.begin(), own.end());
  }
  for (const auto& [group, limit] : arguments.caps) names.insert(names.end(), group.begin(), group.end());
  const RingDescription ring = suggest_ring(texts, request);
  return {arguments.variables.value_or(ring.variables), ring.domain,
          arguments.domain ? arguments.modulus : ring.modulus, arguments.order.value_or(ring.order),
          arguments.laurent || ring.laurent};
}

Truncation choose_truncation(const Arguments& arguments, const std::vector<std::string>& variables) {
  Truncation::Monomials generators;
  for (const std::string& monomial : arguments.ideal) {
    const auto f = Ring<Rational>(variables).parse(Text(monomial, "--ideal"), 0);
    if (f.size() != 1) throw InputError("--ideal takes monomials, and '" + monomial + "' is not one");
    generators.push_back((*f.begin()).exponents());
  }
  Truncation truncation = arguments.truncation.with_ideal(generators);
  for (const auto& [group, limit] : arguments.caps) {
    const Ring<Rational> ring(variables);
    std::vector<std::size_t> positions;
    for (const std::string& name : group) positions.push_back(ring.index(name));
    truncation = truncation.with_group(std::move(positions), limit);
  }
  return truncation;
}

}  // namespace sumset::cli
