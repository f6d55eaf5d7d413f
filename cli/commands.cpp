#include "cli/commands.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "cli/algebra.hpp"
#include "cli/arithmetic.hpp"
#include "cli/fractions.hpp"
#include "cli/info.hpp"
#include "cli/output.hpp"

namespace sumset::cli {
namespace {

constexpr std::size_t kMany = std::numeric_limits<std::size_t>::max();

struct Command {
  std::string_view name;
  std::string_view operands;
  std::size_t least;
  std::size_t most;
  void (*run)(const Arguments&, std::ostream&);
  std::string_view help;

  [[nodiscard]] std::string usage() const {
    return std::string(name).append(operands.empty() ? "" : " ").append(operands);
  }
};

constexpr std::array kCommands{
    Command{"expand", "A", 1, 1, run_expand, "A expanded; one line for each polynomial if A holds several"},
    Command{"mul", "A B [C...]", 2, kMany, run_mul, "the product"},
    Command{"div", "A B", 2, 2, run_div, "the exact quotient, or under a truncation the quotient as a series"},
    Command{"divrem", "A B", 2, 2, run_divrem, "the quotient, then the remainder"},
    Command{"subs", "A NAME=B...", 2, kMany, run_subs, "A with all the names replaced at once"},
    Command{"compose", "F G", 2, 2, run_compose, "F, with its k-th variable replaced by the k-th polynomial of G"},
    Command{"invert", "F", 1, 1, run_invert, "the inverse of the map F, to --degree"},
    Command{"gcd", "A B [C...]", 2, kMany, run_gcd, "the greatest common divisor"},
    Command{"lcm", "A B [C...]", 2, kMany, run_lcm, "the least common multiple"},
    Command{"simplify", "A", 1, 1, run_simplify, "A as a reduced fraction; a pipe (@-) is answered line by line"},
    Command{"squarefree", "A", 1, 1, run_squarefree, "a constant, then a line 'K: P' for each multiplicity K"},
    Command{"factor", "A", 1, 1, run_factor, "a constant, then a line 'K: P' for each irreducible factor P"},
    Command{"apart", "A [NAME]", 1, 2, run_apart, "partial fractions in that variable or in all, a line each"},
    Command{"diff", "A NAME...", 2, kMany, run_diff, "the derivative by each of the names in turn"},
    Command{"series", "A NAME", 2, 2, run_series, "a line 'K: C' for each power K of that variable, up to --degree"},
    Command{"solve", "A", 1, 1, run_solve,
            "a line 'NAME -> value' for each of --unknowns that the equations determine"},
    Command{"det", "A", 1, 1, run_det, "the determinant of a matrix such as {{a, b}, {c, d}}"},
    Command{"resultant", "A B NAME", 3, 3, run_resultant, "the resultant with respect to that variable"},
    Command{"discriminant", "A NAME", 2, 2, run_discriminant, "the discriminant with respect to that variable"},
    Command{"info", "", 0, 0, run_info, "the version, and what this machine offers"}};

bool prints_fractions(const Command& command) {
  return std::ranges::count(std::array{run_simplify, run_subs, run_diff, run_series, run_solve, run_det},
                            command.run) != 0;
}

const Command& checked_command(const Arguments& arguments) {
  const auto* command =
      std::find_if(kCommands.begin(), kCommands.end(), [&](const Command& c) { return c.name == arguments.command; });
  if (command == kCommands.end()) {
    throw InputError((arguments.command.empty() ? "no command" : "unknown command '" + arguments.command + "'") +
                     "; see 'sumset --help'");
  }
  if (const std::size_t count = arguments.operands.size(); count < command->least || count > command->most) {
    throw InputError("usage: sumset " + command->usage() + ", but there " +
                     (count == 1 ? "is 1 operand" : "are " + std::to_string(count) + " operands") +
                     (count > command->most && command->most != 0 ? "; quote an expression that has blanks" : ""));
  }
  if (arguments.cofactors && (arguments.command != "gcd" || arguments.operands.size() != 2))
    throw InputError("--cofactors applies to the gcd of two operands");
  if (arguments.unknowns.has_value() != (command->run == run_solve))
    throw InputError(arguments.unknowns ? "--unknowns applies to solve alone" : "solve needs --unknowns");
  if (arguments.factored && (!prints_fractions(*command) || arguments.format != FileFormat::text))
    throw InputError("--factored applies to the text of simplify, subs, diff, series, solve and det");
  return *command;
}

}  // namespace

std::string describe_commands() {
  constexpr std::size_t kColumn = 22;
  std::string all = "Commands:\n";
  for (const Command& command : kCommands) {
    std::string usage = command.usage();
    usage.resize(std::max(usage.size() + 1, kColumn), ' ');
    all.append("  ").append(usage).append(command.help).push_back('\n');
  }
  return all +
         "\nAn operand is an expression, @FILE, @FILE#K (its K-th polynomial) or @- (standard input).\n"
         "Exit status: 0 done, 1 no such result, 2 bad input, 3 a limit or a failed write, 130 interrupted.";
}

void run_command(const Arguments& arguments) {
  if (arguments.cluster) {
    return multiply_on_cluster(arguments, [&] {
      if (checked_command(arguments).run != run_mul) throw InputError("--cluster applies to mul alone");
      return last_factors(arguments);
    });
  }
  const Command& command = checked_command(arguments);
  // The output is opened first, so that a path that cannot be written costs no computation.
  OutputFile output = open_output(arguments.output);
  command.run(arguments, output.stream());
  output.commit();
}

}  // namespace sumset::cli
