#include "cli/arithmetic.hpp"

#include <algorithm>
#include <iostream>
#include <limits>

#include "cli/operands.hpp"
#include "cli/progress.hpp"
#include "cli/summary.hpp"

namespace sumset::cli {
namespace {

/// One command over one ring.
class Job {
 public:
  Job(const Arguments& arguments, const std::vector<Operand>& operands, const AnyRing& ring)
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

  /// Two polynomials with the product of all the operands.
  [[nodiscard]] Polynomials last_factors() const {
    Polynomials factors = parse_singles();
    const AnyPolynomial last = factors.back();
    factors.pop_back();
    return {factors.size() == 1 ? factors[0] : product(factors, truncation_, options_), last};
  }

  void print(std::ostream& out, const Polynomials& results) {
    progress_.erase();
    if (!arguments_.summary) return write(out, results, arguments_.format, expanding_);
    for (const AnyPolynomial& result : results) Summary::of(result).print(out, plan_, seconds_);
  }

  /// Whether the product is written while it is computed. Unless memory is limited, a summary needs it whole, and so
  /// does a chain of three or more factors, which may stay on a GPU from end to end.
  [[nodiscard]] bool streams() const {
    const bool limited = options_.memory != 0;
    return arguments_.summary ? limited : arguments_.repeat == 1 && (limited || operands_.size() == 2);
  }

  Polynomials divide(bool with_remainder) {
    const bool truncated = truncation_ != Truncation::none();
    if (truncated && with_remainder) throw InputError("a truncation does not apply to " + arguments_.command);
    const Polynomials both = parse_singles();
    Polynomials results = timed([&]() -> Polynomials {
      if (truncated) return {divide_series(both[0], both[1], truncation_, options_)};
      if (with_remainder) {
        const auto [quotient, remainder] = sumset::divide(both[0], both[1], options_);
        return {quotient, remainder};
      }
      const auto quotient = divide_exact(both[0], both[1], options_);
      if (!quotient) {
        throw MathError(
            std::string("not divisible") +
            (rounds(ring_.domain()) ? ", perhaps because doubles are rounded; --ring Q reads decimals exactly" : "") +
            (ring_.domain() == Domain::integer && both[1].is_constant()
                 ? " over the integers; --ring Q allows fractions"
                 : "") +
            "; 'divrem' gives the remainder" + (rounds(ring_.domain()) ? "" : ", and 'simplify' the reduced fraction"));
      }
      return {*quotient};
    });
    if (arguments_.explain) explain(plan_);
    return results;
  }

  void stream(std::ostream& out) {
    const Polynomials both = last_factors();
    if (arguments_.explain) explain(plan_multiply(both[0], both[1], truncation_, options_));
    if (!arguments_.summary) {
      if (arguments_.output.empty()) options_.progress = nullptr;  // a bar would get between the terms
      progress_.erase();
      write_product(out, both[0], both[1], arguments_.format, truncation_, options_);
      return explain_gpu();
    }
    const Summary summary = timed([&] {
      Summary sum = Summary::of(ring_.zero());
      multiply_streaming(
          both[0], both[1], [&](const AnyPolynomial& block) { sum += Summary::of(block); }, truncation_, options_);
      return sum;
    });
    progress_.erase();
    explain_gpu();
    summary.print(out, plan_, seconds_);
  }

  Polynomials expand() {
    Polynomials results = timed([&] { return parse(operands_[0], truncation_, options_); });
    explain_last();
    return results;
  }

  Polynomials multiply() {
    const Polynomials factors = parse_singles();
    if (arguments_.explain) explain(plan_multiply(factors[0], factors[1], truncation_, options_));
    Polynomials results{timed([&] { return product(factors, truncation_, options_); })};
    factors.size() > 2 ? explain_last() : explain_gpu();
    return results;
  }

  Polynomials substitute() {
    Substitution<detail::AnyNumber> values;
    for (std::size_t k = 1; k < operands_.size(); ++k) {
      operands_[k].require_single();
      values.emplace_back(operands_[k].name, parse(operands_[k], truncation_, expanding_)[0]);
    }
    const Polynomials subjects = parse(operands_[0], truncation_, expanding_);
    Polynomials results = timed([&] {
      Polynomials images;
      for (const AnyPolynomial& f : subjects) images.push_back(sumset::substitute(f, values, truncation_, options_));
      return images;
    });
    explain_last();
    return results;
  }

  /// F's variables are the ring's if G has a polynomial for each of those, and else its own. The ones that are left
  /// over stay as they are.
  Polynomials compose() {
    Polynomials inner = parse(operands_[1], truncation_, expanding_);
    std::vector<std::string> names = own_variables(operands_[0].text);
    if (inner.size() == ring_.variables().size() || (arguments_.variables && inner.size() < ring_.variables().size()))
      names = ring_.variables();
    if (inner.size() > names.size()) {
      throw InputError(operands_[1].origin + " holds " + std::to_string(inner.size()) + " polynomials, but " +
                       operands_[0].origin + " has only " + std::to_string(names.size()) +
                       " variables; --vars can name them all");
    }
    while (inner.size() < names.size()) inner.push_back(ring_.parse(names[inner.size()]));
    const AnyRing own(
        {names, ring_.domain(), ring_.modulus().value_or(Modulus{0}).value, ring_.order(), ring_.is_laurent()});
    // Truncating F first is sound only if no term of it can fall in degree.
    const bool keeps_degrees =
        truncation_.weights().empty() && truncation_.generators().empty() && truncation_.groups().empty() &&
        std::all_of(inner.begin(), inner.end(),
                    [&](const auto& g) { return truncate(g, Truncation::degree(0)).size() == 0; });
    const Polynomials outer = operands_[0].expand(own, keeps_degrees ? truncation_ : Truncation::none(), expanding_);
    return timed([&] { return sumset::compose(outer, inner, truncation_, options_); });
  }

  Polynomials invert() {
    if (!truncation_.max_degree()) throw InputError("invert needs --degree");
    const Polynomials map = parse(operands_[0], truncation_, expanding_);
    try {
      return timed([&] { return sumset::invert(map, truncation_, options_); });
    } catch (const SingularMatrix& error) {
      const std::vector<std::string>& names = ring_.variables();
      if (map.size() >= names.size()) throw;
      throw MathError(std::string(error.what()) + "; the variables from '" + names[map.size()] +
                      "' on are taken for parameters, and --vars can put others last");
    }
  }

 private:
  [[nodiscard]] Polynomials parse_singles() const {
    for (const Operand& operand : operands_) operand.require_single();
    Polynomials all;
    for (const Operand& operand : operands_) all.push_back(parse(operand, truncation_, expanding_)[0]);
    return all;
  }

  [[nodiscard]] Polynomials parse(const Operand& operand, const Truncation& truncation, const Options& options) const {
    return operand.expand(ring_, truncation, options);
  }

  template <class Operation>
  std::invoke_result_t<Operation> timed(Operation operation) {
    return run_timed(arguments_.repeat, seconds_, operation);
  }

  /// Those of one text, without the names that the ring evaluates.
  [[nodiscard]] std::vector<std::string> own_variables(const Text& text) const {
    RingRequest request{.domain = ring_.domain(), .truncation = truncation_};
    const std::vector<std::string>& known = ring_.variables();
    for (const std::string& name : text.names()) {
      if (std::find(known.begin(), known.end(), name) != known.end()) request.variables.push_back(name);
    }
    request.has_all_variables = true;
    return suggest_ring({text}, request).variables;
  }

  void explain(const Plan& plan) {
    progress_.erase();
    std::cerr << plan << '\n';
  }

  /// What a plan could not tell beforehand.
  void explain_gpu() {
    if (!arguments_.explain) return;
    progress_.erase();
    for (const std::string& reason : plan_.reasons) std::cerr << "  " << reason << '\n';
    if (plan_.gpu.launches != 0) std::cerr << "  " << plan_.gpu << '\n';
  }

  void explain_last() {
    if (!arguments_.explain) return;
    progress_.erase();
    std::cerr << (plan_.method == Method::none ? "no product was needed\n" : "the last step: ");
    if (plan_.method != Method::none) explain(plan_);
  }

  const Arguments& arguments_;
  const std::vector<Operand>& operands_;
  AnyRing ring_;
  Truncation truncation_;
  ProgressBar progress_;
  Options options_;
  Options expanding_;
  Plan plan_;
  double seconds_ = std::numeric_limits<double>::infinity();
};

template <class Body>
void with_job(const Arguments& arguments, Purpose purpose, Body body) {
  const std::vector<Operand> operands = read_operands(arguments);
  Job job(arguments, operands, AnyRing(choose_ring(arguments, operands, purpose)));
  body(job);
}

}  // namespace

void run_mul(const Arguments& arguments, std::ostream& out) {
  with_job(arguments, Purpose::products,
           [&](Job& job) { job.streams() ? job.stream(out) : job.print(out, job.multiply()); });
}

void run_expand(const Arguments& arguments, std::ostream& out) {
  with_job(arguments, Purpose::products, [&](Job& job) { job.print(out, job.expand()); });
}

void run_div(const Arguments& arguments, std::ostream& out) {
  with_job(arguments, Purpose::quotients, [&](Job& job) { job.print(out, job.divide(false)); });
}

void run_divrem(const Arguments& arguments, std::ostream& out) {
  with_job(arguments, Purpose::quotients, [&](Job& job) { job.print(out, job.divide(true)); });
}

void substitute_in_polynomials(const Arguments& arguments, const std::vector<Operand>& operands, std::ostream& out) {
  Job job(arguments, operands, AnyRing(choose_ring(arguments, operands, Purpose::products)));
  job.print(out, job.substitute());
}

void differentiate_polynomials(const Arguments& arguments, const std::vector<Operand>& operands,
                               const std::vector<std::string>& names, std::ostream& out) {
  Job job(arguments, operands, AnyRing(choose_ring(arguments, operands, Purpose::products)));
  Polynomials results = job.expand();
  for (AnyPolynomial& f : results) {
    for (const std::string& name : names) f = derivative(f, name);
  }
  job.print(out, results);
}

void run_compose(const Arguments& arguments, std::ostream& out) {
  with_job(arguments, Purpose::maps, [&](Job& job) { job.print(out, job.compose()); });
}

void run_invert(const Arguments& arguments, std::ostream& out) {
  with_job(arguments, Purpose::maps, [&](Job& job) { job.print(out, job.invert()); });
}

Polynomials last_factors(const Arguments& arguments) {
  Polynomials factors;
  with_job(arguments, Purpose::products, [&](const Job& job) { factors = job.last_factors(); });
  return factors;
}

}  // namespace sumset::cli
