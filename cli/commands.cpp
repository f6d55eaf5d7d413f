#include "cli/commands.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <sstream>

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
  /// Its arguments in an example, and what that prints.
  std::string_view example;
  std::string_view output;
  std::array<std::string_view, 2> options;

  [[nodiscard]] std::string usage() const {
    return std::string(name).append(operands.empty() ? "" : " ").append(operands);
  }
};

// The options that the help of each kind of command shows.
constexpr std::string_view kPlain = "--vars --ring --order --laurent --threads --memory --output --format";
constexpr std::string_view kTruncating = "--degree --weights --ideal --caps";

constexpr std::array kCommands{
    Command{"expand",
            "A",
            1,
            1,
            run_expand,
            "Expands A, with a line for each polynomial if A holds several.",
            "'exp(x + y)' --degree 2",
            "1/2*x^2 + x*y + x + 1/2*y^2 + y + 1",
            {kTruncating}},
    Command{"mul",
            "A B [C...]",
            2,
            kMany,
            run_mul,
            "Multiplies the operands.",
            "'x + y' 'x - y'",
            "x^2 - y^2",
            {kTruncating, "--engine --merge --gpu --verify --cluster --explain --summary"}},
    Command{"div",
            "A B",
            2,
            2,
            run_div,
            "Divides A by B exactly, or under a truncation as a series.",
            "'x^2 - y^2' 'x - y'",
            "x + y",
            {kTruncating, "--assume-exact --verify"}},
    Command{"divrem",
            "A B",
            2,
            2,
            run_divrem,
            "Prints the quotient of A by B, and then the remainder.",
            "'x^2 + y' 'x - 1'",
            "x + 1\ny + 1",
            {"--verify"}},
    Command{"subs",
            "A NAME=B...",
            2,
            kMany,
            run_subs,
            "Replaces all the named variables of A at once.",
            "'x^2 + y' x=y+1 y=2",
            "y^2 + 2*y + 3",
            {kTruncating, "--factored"}},
    Command{"compose",
            "F G",
            2,
            2,
            run_compose,
            "Replaces the k-th variable of F by the k-th polynomial of G.",
            "'x*y' 'x + y, x - y'",
            "x^2 - y^2",
            {kTruncating}},
    Command{"invert",
            "F",
            1,
            1,
            run_invert,
            "Inverts the map F, up to --degree.",
            "'x + x^2' --degree 3",
            "2*x^3 - x^2 + x",
            {"--degree"}},
    Command{"gcd",
            "A B [C...]",
            2,
            kMany,
            run_gcd,
            "Finds the greatest common divisor.",
            "'x^2 - y^2' 'x^2 + x*y'",
            "x + y",
            {"--cofactors"}},
    Command{"lcm",
            "A B [C...]",
            2,
            kMany,
            run_lcm,
            "Finds the least common multiple.",
            "'x^2 - x' 'x*y'",
            "x^2*y - x*y",
            {}},
    Command{"simplify",
            "A",
            1,
            1,
            run_simplify,
            "Brings A to a reduced fraction. It answers a pipe line by line.",
            "'1/(x - 1) - 1/(x + 1)'",
            "(2)/(x^2 - 1)",
            {"--factored"}},
    Command{"squarefree",
            "A",
            1,
            1,
            run_squarefree,
            "Prints a constant, then 'K: P' for the part P of multiplicity K.",
            "'2*(x^2 - 1)*y^2'",
            "2\n1: x^2 - 1\n2: y",
            {}},
    Command{"factor",
            "A",
            1,
            1,
            run_factor,
            "Prints a constant, then 'K: P' for each factor P of multiplicity K.",
            "'2*x^3 - 2*x^2'",
            "2\n1: x - 1\n2: x",
            {}},
    Command{"apart",
            "A [NAME]",
            1,
            2,
            run_apart,
            "Splits A into partial fractions, in one variable or in all.",
            "'1/(x^2 - x)' x",
            "0\n(-1)/(x)\n(1)/(x - 1)",
            {}},
    Command{"diff",
            "A NAME...",
            2,
            kMany,
            run_diff,
            "Differentiates A by each of the variables in turn.",
            "'x^3*y' x y",
            "3*x^2",
            {"--factored"}},
    Command{"series",
            "A NAME",
            2,
            2,
            run_series,
            "Prints 'K: C' for the coefficient C of each power K, up to --degree.",
            "'1/(x*(y - x))' x --degree 0",
            "-1: (1)/(y)\n0: (1)/(y^2)",
            {"--degree --factored"}},
    Command{"solve",
            "A",
            1,
            1,
            run_solve,
            "Solves the linear equations in A for --unknowns.",
            "'a + b == 1, a == x*b' --unknowns a,b",
            "a -> (x)/(x + 1)\nb -> (1)/(x + 1)",
            {"--unknowns --factored"}},
    Command{"det",
            "A",
            1,
            1,
            run_det,
            "Finds the determinant of a matrix.",
            "'{{x, 1}, {1, y}}'",
            "x*y - 1",
            {"--factored"}},
    Command{"resultant",
            "A B NAME",
            3,
            3,
            run_resultant,
            "Eliminates a variable from A and B.",
            "'x^2 + y^2 - 1' 'x - y' x",
            "2*y^2 - 1",
            {}},
    Command{"discriminant",
            "A NAME",
            2,
            2,
            run_discriminant,
            "Finds the discriminant with respect to a variable.",
            "'x^2 + p*x + q' x",
            "p^2 - 4*q",
            {}},
    Command{
        "info", "", 0, 0, run_info, "Prints the version, and what this machine offers.", "--gpu off", "", {"--gpu"}}};

constexpr std::string_view kOperands =
    "An operand is an expression in quotes, @FILE, @FILE#K for the K-th polynomial of a file, or @- for standard "
    "input.\n";

std::string example_of(const Command& command) {
  std::string text = "  $ sumset " + std::string(command.name) + ' ' + std::string(command.example) + '\n';
  std::istringstream lines{std::string(command.output)};
  for (std::string line; std::getline(lines, line);) text += "  " + line + '\n';
  return text;
}

Help help_for(const Command& command) {
  Help help{"Usage: sumset " + command.usage() + " [OPTIONS]\n\n" + std::string(command.help) + "\n\nExample:\n" +
                example_of(command),
            {},
            std::string(command.most != 0 ? kOperands : "") + "'sumset --help' lists all the options.\n"};
  for (const std::string_view some : {command.most != 0 ? kPlain : "", command.options[0], command.options[1]}) {
    std::istringstream names{std::string(some)};
    for (std::string name; names >> name;) help.options.push_back(name);
  }
  return help;
}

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
                     (count > command->most && command->most != 0 ? "; quote an expression that has blanks"
                      : count == 0                                ? "; @FILE reads a file, and @- standard input"
                                                                  : ""));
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

Help help_for(std::span<char* const> words) {
  for (const std::string_view word : words) {
    if (const auto* command = std::ranges::find(kCommands, word, &Command::name); command != kCommands.end())
      return help_for(*command);
  }
  constexpr std::size_t kColumn = 22;
  std::string all =
      "sumset does fast arithmetic on polynomials, rational functions and power series.\n\n"
      "Usage: sumset COMMAND OPERAND... [OPTIONS]\n\nExample:\n" +
      example_of(kCommands[1]) + "\nCommands:\n";
  for (const Command& command : kCommands) {
    std::string usage = command.usage();
    usage.resize(std::max(usage.size() + 1, kColumn), ' ');
    all.append("  ").append(usage).append(command.help).push_back('\n');
  }
  return {all + '\n' + std::string(kOperands) + "'sumset COMMAND --help' shows an example of a command.\n",
          {},
          "Exit status: 0 done, 1 no such result, 2 bad input, 3 a limit or a failed write, 130 interrupted.\n"};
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
