#include "cli/fractions.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include "cli/algebra_job.hpp"
#include "cli/arithmetic.hpp"
#include "cli/lines.hpp"

namespace sumset::cli {
namespace {

bool input_is_file() {
  struct stat status {};
  return fstat(STDIN_FILENO, &status) == 0 && S_ISREG(status.st_mode);
}

/// Prints the fractions from the one at `first` on, and returns them.
Fractions simplify(AlgebraJob& job, std::size_t first) {
  if (job.has_rules()) {
    job.print(job.timed([&](const Options& options) { return job.rules(options); }));
    return {};
  }
  Fractions results = job.timed([&](const Options& options) { return job.fractions(0, options); });
  results.erase(results.begin(), results.begin() + static_cast<std::ptrdiff_t>(first));
  job.print(results);
  return results;
}

/// Prints `map(f, options)` for each fraction of the first operand, or for the matrix of its rules.
template <class Map>
void map_each(AlgebraJob& job, Map map) {
  if (job.has_rules()) {
    const AnyRules given = job.rules(job.reading());
    return job.print(job.timed([&](const Options& options) {
      return AnyRules{given.names, given.symbols, map(given.coefficients, options)};
    }));
  }
  const Fractions given = job.fractions(0, job.reading());
  job.print(job.timed([&](const Options& options) {
    Fractions images;
    for (const AnyFraction& f : given) images.push_back(map(f, options));
    return images;
  }));
}

/// Polynomials keep their own methods and output, in any ring. Only where those find no result are fractions tried.
template <class OnPolynomials, class OnFractions>
void try_polynomials_first(const Arguments& arguments, const std::vector<Operand>& operands, std::ostream& out,
                           OnPolynomials on_polynomials, OnFractions on_fractions) {
  if (operands[0].text.rule_names().empty() && !arguments.factored) {
    try {
      return on_polynomials();
    } catch (const MathError&) {
      const RingDescription ring = choose_ring(arguments, operands, Purpose::products);
      if (rounds(ring.domain) || is_truncated(arguments)) throw;
    }
  }
  refuse_truncation(arguments);
  AlgebraJob job(arguments, operands, out);
  on_fractions(job);
}

/// The operands, in a ring that has these names too.
std::vector<Operand> operands_with(Arguments& arguments, const std::vector<std::string>& names) {
  arguments.needed_variables = names;
  return read_operands(arguments);
}

/// The factors without the variable are multiplied out.
std::string over_one_pole(const AlgebraJob& job, const AnyFraction& f, const std::string& name) {
  const auto [constant, factors] = factor_denominator(f, job.reading());
  AnyPolynomial others = job.ring().constant(constant);
  std::string pole;
  for (const auto& [base, exponent] : factors) {
    if (base.degree(name) == 0) {
      others *= pow(base, exponent);
    } else {
      pole = "/(" + base.to_string() + (exponent == 1 ? ")" : ")^" + std::to_string(exponent));
    }
  }
  return '(' + f.numerator().to_string() + (others == job.ring().one() ? ")" : ")/(" + others.to_string() + ')') + pole;
}

}  // namespace

void run_simplify(const Arguments& arguments, std::ostream& out) {
  refuse_truncation(arguments);
  if (arguments.operands[0] != "@-" || arguments.format != FileFormat::text || input_is_file()) {
    const std::vector<Operand> operands = read_operands(arguments);
    AlgebraJob job(arguments, operands, out);
    return (void)simplify(job, 0);
  }
  answer_lines(std::cin, [&](const Operand& operand, std::size_t first, bool wanted) {
    const std::vector operands{operand};
    AlgebraJob job(arguments, operands, out);
    const Fractions results = simplify(job, first);
    out.flush();
    std::vector<std::string> values;
    for (std::size_t k = 0; wanted && k < results.size(); ++k) values.push_back(results[k].to_string());
    return values;
  });
}

void run_subs(const Arguments& arguments, std::ostream& out) {
  const std::vector<Operand> operands = read_operands(arguments);
  const std::vector<std::string> names = operands[0].text.names();
  for (const Operand& value : std::span(operands).subspan(1)) {
    if (!arguments.variables && std::ranges::count(names, value.name) == 0)
      std::cerr << "sumset: warning: " << value.name << " does not occur in " << operands[0].origin << '\n';
  }
  try_polynomials_first(
      arguments, operands, out, [&] { substitute_in_polynomials(arguments, operands, out); },
      [&](AlgebraJob& job) {
        AnyFraction::Substitution values;
        for (std::size_t k = 1; k < operands.size(); ++k) values.emplace_back(operands[k].name, job.single_fraction(k));
        map_each(job, [&](const auto& f, const Options& options) { return substitute(f, values, options); });
      });
}

void run_diff(const Arguments& arguments, std::ostream& out) {
  refuse_truncation(arguments);
  Arguments own = arguments;
  std::vector<std::string> names;
  while (own.operands.size() > 1) names.push_back(take_name(own));
  const std::vector<Operand> operands = operands_with(own, names);
  try_polynomials_first(
      own, operands, out, [&] { differentiate_polynomials(own, operands, names, out); },
      [&](AlgebraJob& job) {
        map_each(job, [&](auto f, const Options& options) {
          for (const std::string& name : names) f = derivative(f, name, options);
          return f;
        });
      });
}

void run_series(const Arguments& arguments, std::ostream& out) {
  Arguments own = arguments;
  const std::optional<std::int64_t> degree = arguments.truncation.max_degree();
  if (!degree) throw InputError("series needs --degree");
  if (arguments.truncation == Truncation::degree(*degree)) own.truncation = Truncation::none();
  refuse_truncation(own);
  const std::string name = take_name(own);
  const std::vector<Operand> operands = operands_with(own, {name});
  AlgebraJob job(own, operands, out);
  job.require_text();
  if (job.has_rules()) {
    return write_rules(out, job.rules(job.reading()), [&](const AnyFraction& f) {
      std::string text;
      for (const auto& [power, coefficient] : f.series(name, *degree, job.reading())) {
        text += (text.empty() ? "(" : " + ") + job.bracketed(coefficient);
        if (power != 0) text += '*' + name + (power == 1 ? "" : '^' + std::to_string(power));
      }
      return text.empty() ? "(0)" : text + ')';
    });
  }
  const Fractions given = job.fractions(0, job.reading());
  for (const AnyFraction& f : given) {
    if (&f != given.data() && !own.summary) out << '\n';
    for (const auto& [power, coefficient] :
         job.timed([&](const Options& options) { return f.series(name, *degree, options); })) {
      if (!own.summary) out << power << ": ";
      job.print(Fractions{coefficient});
    }
  }
}

void run_solve(const Arguments& arguments, std::ostream& out) {
  refuse_truncation(arguments);
  const std::vector<Operand> operands = read_operands(arguments);
  if (operands[0].chosen || !operands[0].text.rule_names().empty())
    throw InputError("solve takes all the equations of a text, and no rules");
  AlgebraJob job(arguments, operands, out);
  const std::vector<std::string>& unknowns = arguments.unknowns.value();
  const auto equations = parse_linear(job.ring(), operands[0].text, unknowns, job.reading());
  job.print(job.timed([&](const Options& options) { return solve_for(equations, unknowns, options); }));
}

// Several fractions are factored together, and a blank line parts their results.
void run_factor(const Arguments& arguments, std::ostream& out) {
  refuse_truncation(arguments);
  const std::vector<Operand> operands = read_operands(arguments);
  AlgebraJob job(arguments, operands, out);
  const Fractions all = job.fractions(0, job.reading());
  const auto results = job.timed([&](const Options& options) {
    return all.size() == 1 ? std::vector{factor(all[0], options)} : factor(all, options);
  });
  for (const auto& found : results) {
    if (&found != results.data() && !arguments.summary) out << '\n';
    job.print(AnyFraction(job.ring().zero()) + found.constant, found.factors);
  }
}

void run_apart(const Arguments& arguments, std::ostream& out) {
  refuse_truncation(arguments);
  Arguments own = arguments;
  const std::vector<std::string> names =
      own.operands.size() == 2 ? std::vector{take_name(own)} : std::vector<std::string>();
  const std::vector<Operand> operands = operands_with(own, names);
  AlgebraJob job(own, operands, out);
  const AnyFraction f = job.single_fraction(0);
  const Fractions parts = job.timed(
      [&](const Options& options) { return names.empty() ? apart(f, options) : apart(f, names[0], options); });
  if (own.summary || own.format != FileFormat::text) return job.print(parts);
  out << parts[0] << '\n';
  for (std::size_t k = 1; k < parts.size(); ++k)
    out << (names.empty() ? to_factored_string(parts[k], job.reading()) : over_one_pole(job, parts[k], names[0]))
        << '\n';
}

void run_det(const Arguments& arguments, std::ostream& out) {
  refuse_truncation(arguments);
  const std::vector<Operand> operands = read_operands(arguments);
  AlgebraJob job(arguments, operands, out);
  const auto rows = job.ring().parse_matrix(operands[0].text, operands[0].chosen.value_or(0), job.reading());
  job.print(Fractions{job.timed([&](const Options& options) { return determinant(rows, options); })});
}

void run_resultant(const Arguments& arguments, std::ostream& out) {
  refuse_truncation(arguments);
  Arguments own = arguments;
  const std::string name = take_name(own);
  const std::vector<Operand> operands = operands_with(own, {name});
  const auto print_resultant = [&](AlgebraJob& job, const auto& both) {
    job.print(
        std::vector{job.timed([&](const Options& options) { return resultant(both[0], both[1], name, options); })});
  };
  try_polynomials_first(
      own, operands, out,
      [&] {
        AlgebraJob job(own, operands, out);
        print_resultant(job, job.single_polynomials());
      },
      [&](AlgebraJob& job) {
        print_resultant(job, Fractions{job.single_fraction(0), job.single_fraction(1)});
      });
}

}  // namespace sumset::cli
