#include "cli/algebra.hpp"

#include "cli/algebra_job.hpp"

namespace sumset::cli {
namespace {

/// Prints `operation(polynomials, options)`, with one polynomial from each operand.
template <class Operation>
void apply_to_operands(const Arguments& arguments, std::ostream& out, Operation operation) {
  refuse_truncation(arguments);
  const std::vector<Operand> operands = read_operands(arguments);
  AlgebraJob job(arguments, operands, out);
  const Polynomials all = job.single_polynomials();
  job.print(job.timed([&](const Options& options) { return operation(all, options); }));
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

void run_squarefree(const Arguments& arguments, std::ostream& out) {
  apply_to_operands(arguments, out,
                    [](const Polynomials& all, const Options& options) { return squarefree(all[0], options); });
}

void run_discriminant(const Arguments& arguments, std::ostream& out) {
  Arguments own = arguments;
  own.needed_variables = {take_name(own)};
  apply_to_operands(own, out, [&](const Polynomials& all, const Options& options) {
    return std::vector{discriminant(all[0], own.needed_variables[0], options)};
  });
}

}  // namespace sumset::cli
