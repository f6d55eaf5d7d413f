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
    const Operand& operand = operands_[0];
    auto results = timed([&] {
      return operand.chosen ? std::vector{ring_.parse_fraction(operand.text, *operand.chosen, options_)}
                            : ring_.parse_fractions(operand.text, options_);
    });
    results.erase(results.begin(), results.begin() + static_cast<std::ptrdiff_t>(first));
    print(results);
    return results;
  }

  void determinant() {
    const auto rows = ring_.parse_matrix(operands_[0].text, operands_[0].chosen.value_or(0), reading_);
    print(std::vector{timed([&] { return sumset::determinant(rows, options_); })});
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
    if (!arguments_.summary) return write_fractions(out_, results, arguments_.format, reading_);
    for (const AnyFraction& f : results) {
      const AnyPolynomial below = f.denominator(reading_);
      print(below == ring_.one() ? Polynomials{f.numerator()} : Polynomials{f.numerator(), below});
    }
  }

  void print(const Squarefree<detail::AnyNumber>& found) {
    if (arguments_.format != FileFormat::text) throw InputError("squarefree prints only text");
    if (!arguments_.summary) print(Polynomials{ring_.constant(found.constant)});
    for (const auto& [factor, multiplicity] : found.factors) {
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

/// The last operand is the name of a variable, which `operation` gets after the polynomials.
template <class Operation>
void eliminate(Arguments arguments, std::ostream& out, Operation operation) {
  const std::vector<std::string> names = split_list(arguments.operands.back());
  if (names.size() != 1) throw InputError("expected the name of a variable, not '" + arguments.operands.back() + "'");
  arguments.operands.pop_back();
  const auto with_name = [&](const Polynomials& all, const Options& options) {
    return std::vector{operation(all, names[0], options)};
  };
  apply_to_operands(arguments, out, with_name, names[0]);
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
