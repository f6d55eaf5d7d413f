#include "cli/algebra.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <iostream>
#include <limits>

#include "cli/lines.hpp"
#include "cli/operands.hpp"
#include "cli/progress.hpp"
#include "cli/summary.hpp"

namespace sumset::cli {
namespace {

class AlgebraJob {
 public:
  AlgebraJob(const Arguments& arguments, const std::vector<Operand>& operands, const AnyRing& ring, std::ostream& out)
      : arguments_(arguments), operands_(operands), ring_(ring), out_(out), options_(arguments.options) {
    reading_ = {.threads = options_.threads,
                .gpu = options_.gpu == Gpu::off ? Gpu::off : Gpu::automatic,
                .memory = options_.memory};
    options_.progress = progress_.callback();
    options_.report = &plan_;
  }

  /// Prints the fractions from the one at `first` on, and returns them.
  std::vector<AnyFraction> simplify(std::size_t first) {
    auto results = timed([&] { return fractions(options_); });
    results.erase(results.begin(), results.begin() + static_cast<std::ptrdiff_t>(first));
    print(results);
    return results;
  }

  void determinant() {
    const auto rows = ring_.parse_matrix(operands_[0].text, operands_[0].chosen.value_or(0), reading_);
    print(std::vector{timed([&] { return sumset::determinant(rows, options_); })});
  }

  /// Several fractions are factored together, and a blank line parts their results.
  void factor() {
    const std::vector<AnyFraction> all = fractions(reading_);
    const auto results = timed([&] {
      return all.size() == 1 ? std::vector{sumset::factor(all[0], options_)} : sumset::factor(all, options_);
    });
    for (const auto& found : results) {
      if (&found != results.data() && !arguments_.summary) out_ << '\n';
      print_powers(AnyFraction(ring_.zero()) + found.constant, found.factors);
    }
  }

  /// In all variables if the name is empty.
  void apart(const std::string& name) {
    operands_[0].require_single();
    const AnyFraction f = fractions(reading_)[0];
    const auto parts =
        timed([&] { return name.empty() ? sumset::apart(f, options_) : sumset::apart(f, name, options_); });
    if (arguments_.summary || arguments_.format != FileFormat::text) return print(parts);
    out_ << parts[0] << '\n';
    for (std::size_t k = 1; k < parts.size(); ++k)
      out_ << (name.empty() ? to_factored_string(parts[k], reading_) : over_one_pole(parts[k], name)) << '\n';
  }

  /// Prints `operation(polynomials, options)`, with one polynomial from each operand.
  template <class Operation>
  void apply(Operation operation) {
    Polynomials all;
    for (const Operand& operand : operands_) operand.require_single();
    for (const Operand& operand : operands_) all.push_back(operand.expand(ring_, Truncation::none(), reading_)[0]);
    print(timed([&] { return operation(all, options_); }));
  }

 private:
  [[nodiscard]] std::vector<AnyFraction> fractions(const Options& options) const {
    const Operand& operand = operands_[0];
    return operand.chosen ? std::vector{ring_.parse_fraction(operand.text, *operand.chosen, options)}
                          : ring_.parse_fractions(operand.text, options);
  }

  /// The factors without the variable are multiplied out.
  [[nodiscard]] std::string over_one_pole(const AnyFraction& f, const std::string& name) const {
    const auto [constant, factors] = factor_denominator(f, reading_);
    AnyPolynomial others = ring_.constant(constant);
    std::string pole;
    for (const auto& [base, exponent] : factors) {
      if (base.degree(name) == 0) {
        others *= pow(base, exponent);
      } else {
        pole = "/(" + base.to_string() + (exponent == 1 ? ")" : ")^" + std::to_string(exponent));
      }
    }
    return '(' + f.numerator().to_string() + (others == ring_.one() ? ")" : ")/(" + others.to_string() + ')') + pole;
  }

  template <class Operation>
  std::invoke_result_t<Operation> timed(Operation operation) {
    auto result = run_timed(arguments_.repeat, seconds_, operation);
    progress_.erase();
    if (arguments_.explain && plan_.method != Method::none) std::cerr << plan_ << '\n';
    return result;
  }

  void print(const Polynomials& results) {
    if (!arguments_.summary) return write(out_, results, arguments_.format, reading_);
    for (const AnyPolynomial& f : results) Summary::of(f).print(out_, plan_, seconds_);
  }

  /// A summary is of the numerator, and then of the denominator unless that is 1.
  void print(const std::vector<AnyFraction>& results) {
    if (!arguments_.summary && !arguments_.factored) return write_fractions(out_, results, arguments_.format, reading_);
    for (const AnyFraction& f : results) {
      if (!arguments_.summary) {
        out_ << to_factored_string(f, reading_) << '\n';
        continue;
      }
      const AnyPolynomial below = f.denominator(reading_);
      print(below == ring_.one() ? Polynomials{f.numerator()} : Polynomials{f.numerator(), below});
    }
  }

  void print(const Squarefree<detail::AnyNumber>& found) {
    print_powers(ring_.constant(found.constant), found.factors);
  }

  void print_powers(const AnyFraction& constant, const std::vector<std::pair<AnyPolynomial, std::int64_t>>& factors) {
    if (arguments_.format != FileFormat::text) throw InputError(arguments_.command + " prints only text");
    if (!arguments_.summary) {
      const AnyPolynomial below = constant.denominator();
      out_ << constant.numerator() << (below == ring_.one() ? "" : '/' + below.to_string()) << '\n';
    }
    for (const auto& [factor, multiplicity] : factors) {
      if (!arguments_.summary) out_ << multiplicity << ": ";
      print(Polynomials{factor});
    }
  }

  const Arguments& arguments_;
  const std::vector<Operand>& operands_;
  AnyRing ring_;
  std::ostream& out_;
  ProgressBar progress_;
  Options options_;
  Options reading_;
  Plan plan_;
  double seconds_ = std::numeric_limits<double>::infinity();
};

template <class Body>
void with_algebra_job(const Arguments& arguments, const std::vector<Operand>& operands, std::ostream& out, Body body) {
  const AnyRing ring(choose_ring(arguments, operands, Purpose::quotients));
  if (rounds(ring.domain())) {
    throw InputError(arguments.command +
                     " needs coefficients in Z, Q or Z/p for a prime p; --ring Q reads decimals exactly");
  }
  AlgebraJob job(arguments, operands, ring, out);
  body(job);
}

bool input_is_file() {
  struct stat status {};
  return fstat(STDIN_FILENO, &status) == 0 && S_ISREG(status.st_mode);
}

void simplify_lines(const Arguments& arguments, std::ostream& out) {
  answer_lines(std::cin, [&](const Operand& operand, std::size_t first, bool wanted) {
    std::vector<std::string> values;
    with_algebra_job(arguments, {operand}, out, [&](AlgebraJob& job) {
      const auto results = job.simplify(first);
      out.flush();
      for (std::size_t k = 0; wanted && k < results.size(); ++k) values.push_back(results[k].to_string());
    });
    return values;
  });
}

void refuse_truncation(const Arguments& arguments) {
  if (arguments.truncation != Truncation::none() || !arguments.ideal.empty() || !arguments.caps.empty())
    throw InputError("a truncation does not apply to " + arguments.command);
}

/// See `AlgebraJob::apply`. The ring has the named variable, even if no operand does.
template <class Operation>
void apply_to_operands(const Arguments& arguments, std::ostream& out, Operation operation,
                       const std::string& variable = {}) {
  refuse_truncation(arguments);
  std::vector<Operand> operands = read_operands(arguments);
  operands[0].name = variable;
  with_algebra_job(arguments, operands, out, [&](AlgebraJob& job) { job.apply(operation); });
}

/// Removes the last operand, which is the name of a variable.
std::string take_name(Arguments& arguments) {
  const std::vector<std::string> names = split_list(arguments.operands.back());
  if (names.size() != 1) throw InputError("expected the name of a variable, not '" + arguments.operands.back() + "'");
  arguments.operands.pop_back();
  return names[0];
}

/// `operation` gets that name after the polynomials.
template <class Operation>
void eliminate(Arguments arguments, std::ostream& out, Operation operation) {
  const std::string name = take_name(arguments);
  const auto with_name = [&](const Polynomials& all, const Options& options) {
    return std::vector{operation(all, name, options)};
  };
  apply_to_operands(arguments, out, with_name, name);
}

}  // namespace

void run_gcd(const Arguments& arguments, std::ostream& out) {
  apply_to_operands(arguments, out, [&](const Polynomials& all, const Options& options) {
    if (arguments.cofactors) {
      const auto found = cofactors(all[0], all[1], options);
      return std::vector{found.gcd, found.first, found.second};
    }
    auto result = all[0];
    for (std::size_t k = 1; k < all.size(); ++k) result = gcd(result, all[k], options);
    return std::vector{result};
  });
}

void run_lcm(const Arguments& arguments, std::ostream& out) {
  apply_to_operands(arguments, out, [](const Polynomials& all, const Options& options) {
    auto result = all[0];
    for (std::size_t k = 1; k < all.size(); ++k) result = lcm(result, all[k], options);
    return std::vector{result};
  });
}

void run_simplify(const Arguments& arguments, std::ostream& out) {
  refuse_truncation(arguments);
  if (arguments.operands[0] == "@-" && arguments.format == FileFormat::text && !input_is_file())
    return simplify_lines(arguments, out);
  with_algebra_job(arguments, read_operands(arguments), out, [](AlgebraJob& job) { job.simplify(0); });
}

void run_squarefree(const Arguments& arguments, std::ostream& out) {
  apply_to_operands(arguments, out,
                    [](const Polynomials& all, const Options& options) { return squarefree(all[0], options); });
}

void run_factor(const Arguments& arguments, std::ostream& out) {
  refuse_truncation(arguments);
  with_algebra_job(arguments, read_operands(arguments), out, [](AlgebraJob& job) { job.factor(); });
}

void run_apart(const Arguments& arguments, std::ostream& out) {
  refuse_truncation(arguments);
  Arguments own = arguments;
  const std::string name = own.operands.size() == 2 ? take_name(own) : "";
  std::vector<Operand> operands = read_operands(own);
  operands[0].name = name;
  with_algebra_job(own, operands, out, [&](AlgebraJob& job) { job.apart(name); });
}

void run_det(const Arguments& arguments, std::ostream& out) {
  refuse_truncation(arguments);
  with_algebra_job(arguments, read_operands(arguments), out, [](AlgebraJob& job) { job.determinant(); });
}

void run_resultant(const Arguments& arguments, std::ostream& out) {
  eliminate(arguments, out, [](const Polynomials& all, const std::string& variable, const Options& options) {
    return resultant(all[0], all[1], variable, options);
  });
}

void run_discriminant(const Arguments& arguments, std::ostream& out) {
  eliminate(arguments, out, [](const Polynomials& all, const std::string& variable, const Options& options) {
    return discriminant(all[0], variable, options);
  });
}

}  // namespace sumset::cli
