#include "cli/commands.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <iostream>
#include <limits>

#include "cli/operands.hpp"
#include "cli/output.hpp"
#include "cli/progress.hpp"

namespace sumset::cli {
namespace {

constexpr std::size_t kMany = std::numeric_limits<std::size_t>::max();

struct Usage {
  std::string_view command;
  std::size_t least;
  std::size_t most;
  std::string_view operands;
};
constexpr std::array kUsages{
    Usage{"expand", 1, 1, " A"},   Usage{"mul", 2, kMany, " A B [C...]"},   Usage{"div", 2, 2, " A B"},
    Usage{"divrem", 2, 2, " A B"}, Usage{"subs", 2, kMany, " A NAME=B..."}, Usage{"info", 0, 0, ""}};

void check_usage(const Arguments& arguments) {
  const auto* usage =
      std::find_if(kUsages.begin(), kUsages.end(), [&](const Usage& u) { return u.command == arguments.command; });
  if (usage == kUsages.end()) {
    throw InputError((arguments.command.empty() ? "no command" : "unknown command '" + arguments.command + "'") +
                     "; see 'sumset --help'");
  }
  if (const std::size_t count = arguments.operands.size(); count < usage->least || count > usage->most) {
    throw InputError("usage: sumset " + arguments.command + std::string(usage->operands) + ", but there " +
                     (count == 1 ? "is 1 operand" : "are " + std::to_string(count) + " operands") +
                     (count > usage->most && usage->most != 0 ? "; quote an expression that has blanks" : ""));
  }
}

void print_info(std::ostream& out) {
  const Machine found = machine();
  out << "version: " << version() << "\ncores: " << found.cores << " (" << found.physical_cores
      << " physical)\nchiplets:";
  for (const unsigned threads : found.chiplets) out << ' ' << threads;
  out << " (hardware threads on each L3 cache)\nNUMA nodes: " << found.numa_nodes
      << "\nmemory: " << (found.memory >> 20) << " MiB\ninstruction set: " << found.instruction_set << '\n';
  for (const GpuDevice& gpu : gpu_devices()) {
    out << "GPU: " << gpu.name << ", " << gpu.multiprocessors << " multiprocessors, " << (gpu.memory >> 20) << " MiB\n";
  }
  if (!found.gpu_absence.empty()) out << "GPU: none (" << found.gpu_absence << ")\n";
  out << "GPU emulation: " << (found.can_emulate_gpu ? "yes" : "no") << '\n';
}

/// One command over one ring.
template <class C>
class Job {
 public:
  using Results = std::vector<Polynomial<C>>;

  Job(const Arguments& arguments, const std::vector<Operand>& operands, const Ring<C>& ring)
      : arguments_(arguments),
        operands_(operands),
        ring_(ring),
        truncation_(arguments.truncation),
        options_(arguments.options) {
    options_.progress = progress_.callback();
    // A forced engine governs the command's own operation, not the expansion of its operands.
    expanding_ = {.threads = options_.threads,
                  .gpu = options_.gpu == Gpu::on || options_.gpu == Gpu::automatic ? Gpu::automatic : Gpu::off,
                  .gpu_memory = options_.gpu_memory,
                  .memory = options_.memory,
                  .progress = options_.progress};
    options_.report = &plan_;
  }

  void run(std::ostream& out) {
    const Results results = compute(arguments_.command);
    progress_.erase();
    for (const Polynomial<C>& result : results) {
      if (arguments_.summary) {
        print_summary(out, result);
      } else {
        out << result << '\n';
      }
    }
  }

 private:
  Results compute(const std::string& command) {
    if (command == "expand") return expand();
    if (command == "mul") return multiply();
    if (command == "subs") return substitute();
    return divide(command == "divrem");
  }

  [[nodiscard]] Results parse_singles() const {
    for (const Operand& operand : operands_) operand.require_single();
    Results all;
    for (const Operand& operand : operands_) all.push_back(parse(operand, truncation_, expanding_)[0]);
    return all;
  }

  Results divide(bool with_remainder) {
    if (truncation_ != Truncation::none()) throw InputError("a truncation does not apply to " + arguments_.command);
    const Results both = parse_singles();
    Results results = timed([&]() -> Results {
      if (with_remainder) {
        const auto [quotient, remainder] = sumset::divide(both[0], both[1], options_);
        return {quotient, remainder};
      }
      const auto quotient = divide_exact(both[0], both[1], options_);
      if (!quotient) throw MathError("not divisible; 'divrem' gives the remainder");
      return {*quotient};
    });
    if (arguments_.explain) explain(plan_);
    return results;
  }

  [[nodiscard]] Results parse(const Operand& operand, const Truncation& truncation, const Options& options) const {
    Results all;
    for (const std::size_t index : operand.chosen) all.push_back(ring_.parse(operand.text, index, truncation, options));
    return all;
  }

  /// Runs the operation as often as asked, each time from scratch, and keeps the least time.
  template <class Operation>
  auto timed(Operation operation) {
    std::optional<decltype(operation())> result;
    for (std::size_t k = 0; k < arguments_.repeat || !result; ++k) {
      result.reset();
      const auto start = std::chrono::steady_clock::now();
      result.emplace(operation());
      seconds_ = std::min(seconds_, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    return *std::move(result);
  }

  Results expand() {
    Results results = timed([&] { return parse(operands_[0], truncation_, options_); });
    explain_last();
    return results;
  }

  Results multiply() {
    const Results factors = parse_singles();
    if (arguments_.explain) explain(plan_multiply(factors[0], factors[1], truncation_, options_));
    Results results{timed([&] { return product(factors, truncation_, options_); })};
    if (factors.size() > 2) explain_last();
    return results;
  }

  Results substitute() {
    Substitution<C> values;
    for (std::size_t k = 1; k < operands_.size(); ++k) {
      operands_[k].require_single();
      values.emplace_back(operands_[k].name, parse(operands_[k], truncation_, expanding_)[0]);
    }
    const Results subjects = parse(operands_[0], truncation_, expanding_);
    Results results = timed([&] {
      Results images;
      for (const Polynomial<C>& f : subjects) images.push_back(sumset::substitute(f, values, truncation_, options_));
      return images;
    });
    explain_last();
    return results;
  }

  void explain(const Plan& plan) {
    progress_.erase();
    std::cerr << plan << '\n';
  }

  void explain_last() {
    if (!arguments_.explain) return;
    progress_.erase();
    std::cerr << (plan_.engine == Engine::automatic ? "no product was needed\n" : "the last product: ");
    if (plan_.engine != Engine::automatic) explain(plan_);
  }

  void print_summary(std::ostream& out, const Polynomial<C>& result) const {
    const auto quoted = [](std::string_view name) { return name == "auto" ? "null" : '"' + std::string(name) + '"'; };
    const auto sum = checksum(result);
    out << R"({"terms": )" << result.size() << R"(, "degree": )" << result.degree() << R"(, "checksum": )"
        << (sum ? quoted(std::to_string(*sum)) : "null") << R"(, "engine": )" << quoted(to_string(plan_.engine))
        << R"(, "merge": )" << quoted(to_string(plan_.merge)) << R"(, "device": )" << quoted(to_string(plan_.device))
        << R"(, "threads": )" << plan_.threads << R"(, "seconds": )" << seconds_ << "}\n";
  }

  const Arguments& arguments_;
  const std::vector<Operand>& operands_;
  Ring<C> ring_;
  const Truncation& truncation_;
  ProgressBar progress_;
  Options options_;
  Options expanding_;
  Plan plan_;
  double seconds_ = std::numeric_limits<double>::infinity();
};

void compute(const Arguments& arguments, std::ostream& out) {
  const std::vector<Operand> operands = read_operands(arguments);
  const std::vector<std::string> names = choose_variables(arguments, operands);
  const auto run = [&]<class C>(const Ring<C>& ring) { Job<C>(arguments, operands, ring).run(out); };
  switch (choose_domain(arguments, operands)) {
    case Domain::integer: return run(Ring<Integer>(names, arguments.order));
    case Domain::rational: return run(Ring<Rational>(names, arguments.order));
    case Domain::real: return run(Ring<double>(names, arguments.order));
    case Domain::modular: return run(Ring<Modular>(names, Modulus{arguments.modulus}, arguments.order));
  }
}

}  // namespace

void run_command(const Arguments& arguments) {
  check_usage(arguments);
  Output output(arguments.output);  // first, so that a path that cannot be written costs no computation
  if (arguments.command == "info") {
    print_info(output.stream());
  } else {
    compute(arguments, output.stream());
  }
  output.commit();
}

}  // namespace sumset::cli
