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
constexpr std::array kUsages{Usage{"expand", 1, 1, " A"},
                             Usage{"mul", 2, kMany, " A B [C...]"},
                             Usage{"div", 2, 2, " A B"},
                             Usage{"divrem", 2, 2, " A B"},
                             Usage{"subs", 2, kMany, " A NAME=B..."},
                             Usage{"compose", 2, 2, " F G"},
                             Usage{"invert", 1, 1, " F"},
                             Usage{"info", 0, 0, ""}};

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

template <class C>
Ring<C> make_ring(const Arguments& arguments, const std::vector<std::string>& names) {
  if constexpr (std::is_same_v<C, Modular>) {
    return Ring<C>(names, Modulus{arguments.modulus}, arguments.order);
  } else {
    return Ring<C>(names, arguments.order);
  }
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
        truncation_(choose_truncation(arguments, ring.variables())),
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
    if (!arguments_.summary) return write(out, results, arguments_.format, expanding_);
    for (const Polynomial<C>& result : results) print_summary(out, result);
  }

 private:
  Results compute(const std::string& command) {
    if (command == "expand") return expand();
    if (command == "mul") return multiply();
    if (command == "subs") return substitute();
    if (command == "compose") return compose();
    if (command == "invert") return invert();
    return divide(command == "divrem");
  }

  [[nodiscard]] Results parse_singles() const {
    for (const Operand& operand : operands_) operand.require_single();
    Results all;
    for (const Operand& operand : operands_) all.push_back(parse(operand, truncation_, expanding_)[0]);
    return all;
  }

  Results divide(bool with_remainder) {
    const bool truncated = truncation_ != Truncation::none();
    if (truncated && with_remainder) throw InputError("a truncation does not apply to " + arguments_.command);
    const Results both = parse_singles();
    Results results = timed([&]() -> Results {
      if (truncated) return {divide_series(both[0], both[1], truncation_, options_)};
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

  /// F's variables are the ring's if G has a polynomial for each of those, and else its own. The ones that are left
  /// over stay as they are.
  Results compose() {
    Results inner = parse(operands_[1], truncation_, expanding_);
    std::vector<std::string> names = operands_[0].text.variables();
    if (inner.size() == ring_.variables().size() || (arguments_.variables && inner.size() < ring_.variables().size()))
      names = ring_.variables();
    if (inner.size() > names.size()) {
      throw InputError(operands_[1].origin + " holds " + std::to_string(inner.size()) + " polynomials, but " +
                       operands_[0].origin + " has only " + std::to_string(names.size()) +
                       " variables; --vars can name them all");
    }
    while (inner.size() < names.size()) inner.push_back(ring_.parse(names[inner.size()]));
    const Ring<C> own = make_ring<C>(arguments_, names);
    // Truncating F first is sound only if no term of it can fall in degree.
    const bool keeps_degrees = own == ring_ && truncation_.weights().empty() && truncation_.generators().empty() &&
                               std::all_of(inner.begin(), inner.end(), [&](const auto& g) {
                                 return truncate(g, Truncation::degree(0)).size() == 0;
                               });
    Results outer;
    for (const std::size_t index : operands_[0].chosen)
      outer.push_back(
          own.parse(operands_[0].text, index, keeps_degrees ? truncation_ : Truncation::none(), expanding_));
    return timed([&] { return sumset::compose(outer, inner, truncation_, options_); });
  }

  Results invert() {
    if (!truncation_.max_degree()) throw InputError("invert needs --degree");
    const Results map = parse(operands_[0], truncation_, expanding_);
    return timed([&] { return sumset::invert(map, truncation_, options_); });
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
  Truncation truncation_;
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
    case Domain::integer: return run(make_ring<Integer>(arguments, names));
    case Domain::rational: return run(make_ring<Rational>(arguments, names));
    case Domain::real: return run(make_ring<double>(arguments, names));
    case Domain::modular: return run(make_ring<Modular>(arguments, names));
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
