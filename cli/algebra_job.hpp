#pragma once

#include <iostream>
#include <limits>

#include "cli/operands.hpp"
#include "cli/progress.hpp"
#include "cli/summary.hpp"

namespace sumset::cli {

using Fractions = std::vector<AnyFraction>;
using AnyRules = Rules<detail::AnyNumber>;

/// The ring, the options and the output of a command that needs Z, Q or Z/p.
class AlgebraJob {
 public:
  /// The arguments and the operands outlive it.
  AlgebraJob(const Arguments& arguments, const std::vector<Operand>& operands, std::ostream& out);

  [[nodiscard]] const AnyRing& ring() const { return ring_; }
  /// For all but the command's own operation.
  [[nodiscard]] const Options& reading() const { return reading_; }

  /// One from each operand.
  [[nodiscard]] Polynomials single_polynomials() const;
  [[nodiscard]] Fractions fractions(std::size_t operand, const Options& options) const;
  [[nodiscard]] AnyFraction single_fraction(std::size_t operand) const;
  /// Of the first operand.
  [[nodiscard]] bool has_rules() const { return !operands_[0].text.rule_names().empty(); }
  [[nodiscard]] AnyRules rules(const Options& options) const;

  /// Runs the command's own operation, as `operation(options)`.
  template <class Operation>
  auto timed(Operation operation) {
    auto result = run_timed(arguments_.repeat, seconds_, [&] { return operation(options_); });
    progress_.erase();
    if (arguments_.explain && plan_.method != Method::none) std::cerr << plan_ << '\n';
    return result;
  }

  void print(const Polynomials& results);
  /// A summary is of the numerator, and then of the denominator unless that is 1.
  void print(const Fractions& results);
  void print(const AnyRules& rules);
  void print(const Squarefree<detail::AnyNumber>& found) { print(ring_.constant(found.constant), found.factors); }
  void print(const AnyFraction& constant, const std::vector<std::pair<AnyPolynomial, std::int64_t>>& factors);

  /// With the denominator in factors, if that is asked for.
  [[nodiscard]] std::string text_of(const AnyFraction& f) const;
  /// The same, so that it can be a factor.
  [[nodiscard]] std::string bracketed(const AnyFraction& f) const;
  /// Throws InputError for any other format.
  void require_text() const;

 private:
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

void refuse_truncation(const Arguments& arguments);
/// Removes the last operand, which is the name of a variable.
std::string take_name(Arguments& arguments);

}  // namespace sumset::cli
