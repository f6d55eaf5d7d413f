#include "cli/arguments.hpp"

#include <CLI/CLI.hpp>
#include <charconv>
#include <iostream>
#include <limits>
#include <map>

namespace sumset::cli {
namespace {

constexpr std::uint64_t kMaxSigned = std::numeric_limits<std::int64_t>::max();
constexpr std::uint64_t kMaxUnsigned = std::numeric_limits<std::uint64_t>::max();

// An operand may begin with '-'. This byte in front hides it from the option parser.
constexpr char kShield = '\x01';

std::string unshield(const std::string& argument) {
  return argument.starts_with(kShield) ? argument.substr(1) : argument;
}

bool looks_like_operand(std::string_view argument) {
  if (!argument.starts_with('-') || argument == "-o" || argument == "-h" || argument == "--") return false;
  const std::string_view name = argument.substr(0, argument.find('='));
  return !name.starts_with("--") || name.size() < 4 ||
         name.find_first_not_of("-abcdefghijklmnopqrstuvwxyz") != std::string_view::npos;
}

/// The names of an enumeration's values, such as "auto|heap|trip".
template <class Enum>
std::string choices() {
  std::string all;
  for (int k = 0; !to_string(static_cast<Enum>(k)).empty(); ++k)
    all.append(k == 0 ? "" : "|").append(to_string(static_cast<Enum>(k)));
  return all;
}

template <class Enum>
Enum parse_choice(std::string_view text, std::string_view what) {
  for (int k = 0; !to_string(static_cast<Enum>(k)).empty(); ++k) {
    if (to_string(static_cast<Enum>(k)) == text) return static_cast<Enum>(k);
  }
  throw InputError(std::string(what) + " must be one of " + choices<Enum>() + ", not '" + std::string(text) + "'");
}

Order parse_order(const std::string& text) {
  if (text == "lex") return Order::lex;
  if (text == "deglex") return Order::deglex;
  if (text == "degrevlex") return Order::degrevlex;
  throw InputError("--order must be one of lex|deglex|degrevlex, not '" + text + "'");
}

void parse_ring(const std::string& text, Arguments& arguments) {
  const std::map<std::string, Domain> named{{"Z", Domain::integer},
                                            {"Q", Domain::rational},
                                            {"R", Domain::real},
                                            {"C", Domain::complex},
                                            {"R128", Domain::quad}};
  if (const bool is_bare = !text.empty() && std::isdigit(static_cast<unsigned char>(text[0])) != 0;
      is_bare || text.starts_with("mod:")) {
    arguments.domain = Domain::modular;
    arguments.modulus = parse_count(text.substr(is_bare ? 0 : 4), "the modulus in --ring mod:M", 2, kMaxUnsigned);
  } else if (named.contains(text)) {
    arguments.domain = named.at(text);
  } else {
    throw InputError("--ring must be one of Z|Q|R|C|R128|mod:M, not '" + text + "'");
  }
}

/// Such as "512M" or "1.5G", in powers of 1024.
std::size_t parse_bytes(const std::string& text, std::string_view what) {
  double bytes = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), bytes, std::chars_format::fixed);
  std::string unit = CLI::detail::to_lower(end);
  if (const std::size_t prefix = unit.empty() ? std::string::npos : std::string_view("kmgt").find(unit[0]);
      prefix != std::string::npos) {
    bytes *= static_cast<double>(std::size_t{1} << 10 * (prefix + 1));
    unit.erase(0, unit.ends_with("ib") ? 2 : 1);
  }
  if (error != std::errc() || !(unit.empty() || unit == "b") || !(bytes >= 1 && bytes < 0x1p63)) {
    throw InputError(std::string(what) + " must be a size such as 512M or 2G, not '" + text + "'");
  }
  return static_cast<std::size_t>(bytes);
}

/// The options whose meaning depends on one another.
struct Limits {
  std::optional<std::int64_t> degree;
  std::vector<std::int64_t> weights;
};

void describe_options(CLI::App& app, Arguments& arguments, Limits& limits) {
  const auto option = [&](const char* name, const std::string& value, const char* help, auto read) {
    const auto unshielded = [read](const std::string& text) { read(unshield(text)); };
    app.add_option_function<std::string>(name, unshielded, help)->type_name(value)->take_last();
  };
  using Value = const std::string&;
  Options& options = arguments.options;
  option("--vars", "x,y,z", "The variables, greatest first (default: all names, sorted)",
         [&](Value text) { arguments.variables = split_list(text); });
  option("--ring", "Z|Q|R|C|R128|mod:M", "The coefficients (default: the narrowest that the text suggests)",
         [&](Value text) { parse_ring(text, arguments); });
  option("--order", "lex|deglex|degrevlex", "The monomial order (default: lex)",
         [&](Value text) { arguments.order = parse_order(text); });
  app.add_flag("--laurent", arguments.laurent, "Allow negative exponents");
  option("--degree", "N", "Keep terms of degree at most N, throughout",
         [&](Value text) { limits.degree = parse_count(text, "--degree", 0, kMaxSigned); });
  option("--weights", "1,2,0", "The variables' weights in --degree (default: all 1)", [&](Value text) {
    for (Value weight : split_list(text))
      limits.weights.push_back(static_cast<std::int64_t>(parse_count(weight, "a weight", 0, kMaxSigned)));
  });
  option("--ideal", "x^3,x*y", "Drop the multiples of these monomials, throughout", [&](Value text) {
    arguments.ideal = split_list(text);
    if (arguments.ideal.empty()) throw InputError("--ideal needs at least one monomial");
  });
  option("--caps", "x,y:5;a,b:1", "Keep terms of at most these degrees in groups of variables, throughout",
         [&](Value text) {
           for (std::size_t begin = 0, end = 0; end != text.size() || begin == 0; begin = end + 1) {
             end = std::min(text.find(';', begin), text.size());
             const std::string group(text.substr(begin, end - begin));
             const std::size_t colon = group.rfind(':');
             if (colon == std::string::npos)
               throw InputError("--caps takes names and a degree, as in x,y:5, not '" + group + "'");
             arguments.caps.emplace_back(split_list(group.substr(0, colon)),
                                         parse_count(group.substr(colon + 1), "a cap", 0, kMaxSigned));
           }
         });
  option("--engine", choices<Engine>(), "Force an engine",
         [&](Value text) { options.engine = parse_choice<Engine>(text, "--engine"); });
  option("--merge", choices<Merge>(), "Force how trip merges an interval",
         [&](Value text) { options.merge = parse_choice<Merge>(text, "--merge"); });
  option("--threads", "N", "Threads to use (default: the cores this process may use)", [&](Value text) {
    options.threads = parse_count(text, "--threads", 1, std::numeric_limits<unsigned>::max());
  });
  option("--groups", "4,4,8", "The thread groups of chiplet (default: one for each L3 cache)", [&](Value text) {
    for (Value size : split_list(text))
      options.groups.push_back(parse_count(size, "a group's size", 1, std::numeric_limits<unsigned>::max()));
  });
  option("--intervals", "N", "The intervals that trip or chiplet cuts its work into",
         [&](Value text) { options.intervals = parse_count(text, "--intervals", 1, kMaxSigned); });
  option("--pinning", choices<Pinning>(), "Where threads are kept (default: on their chiplets, where that pays)",
         [&](Value text) { options.pinning = parse_choice<Pinning>(text, "--pinning"); });
  option("--gpu-block-threads", "N", "The threads in a block of gpu-tile or gpu-tree (default: 256)", [&](Value text) {
    options.gpu_block_threads = parse_count(text, "--gpu-block-threads", 1, std::numeric_limits<unsigned>::max());
  });
  option("--gpu-memory", "64M", "Device memory to use at most (default: what is free)",
         [&](Value text) { options.gpu_memory = parse_bytes(text, "--gpu-memory"); });
  option("--gpu", choices<Gpu>(), "Whether to use a CUDA device (default: SUMSET_GPU, or auto)",
         [&](Value text) { options.gpu = parse_choice<Gpu>(text, "--gpu"); });
  option("--memory", "2G", "Memory to use at most (default: what the machine allows)",
         [&](Value text) { options.memory = parse_bytes(text, "--memory"); });
  option("-o,--output", "FILE", "Write there, whole or not at all", [&](Value text) {
    if (text.empty()) throw InputError("-o needs a file's name");
    arguments.output = text == "-" ? "" : text;
  });
  option("--format", choices<FileFormat>(), "The output's format; that of the input is recognised",
         [&](Value text) { arguments.format = parse_choice<FileFormat>(text, "--format"); });
  app.add_flag("--assume-exact", options.assume_exact, "Let div skip its check");
  app.add_flag("--verify", options.verify, "Check an exact result at a random point");
  app.add_flag("--cluster", arguments.cluster, "Share mul among the ranks that mpirun started");
  app.add_flag("--explain", arguments.explain, "Print the plan and its reasons on standard error");
  app.add_flag("--summary", arguments.summary, "Print one line of JSON instead of the result");
  option("--repeat", "N", "Run the operation N times; the summary has the least time",
         [&](Value text) { arguments.repeat = parse_count(text, "--repeat", 1, kMaxSigned); });
}

void print_help(const CLI::App& app, const Help& help) {
  const auto is_shown = [&](const CLI::Option* option) {
    return option->nonpositional() &&
           (help.options.empty() || std::ranges::count(help.options, option->get_name()) != 0);
  };
  std::cout << help.before << CLI::Formatter().make_group("Options", false, app.get_options(is_shown)) << '\n'
            << help.after;
}

}  // namespace

std::vector<std::string> split_list(std::string_view text) {
  std::vector<std::string> items;
  if (!text.empty()) items.emplace_back();
  int depth = 0;
  for (const char c : text) {
    depth += (c == '(' || c == '[') - (c == ')' || c == ']');
    if (c == ',' && depth == 0) {
      items.emplace_back();
    } else if (c != ' ') {
      items.back() += c;
    }
  }
  return items;
}

std::uint64_t parse_count(std::string_view text, std::string_view what, std::uint64_t least, std::uint64_t most) {
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || value < least || value > most) {
    throw InputError(std::string(what) + " must be a whole number from " + std::to_string(least) + " to " +
                     std::to_string(most) + ", not '" + std::string(text) + "'");
  }
  return value;
}

std::optional<Arguments> parse_arguments(int count, char** values, const Help& help) {
  Arguments arguments;
  Limits limits;
  CLI::App app("", "sumset");
  app.set_version_flag("--version", "sumset " + std::string(version()));
  app.add_option("COMMAND", arguments.command, "");
  app.allow_extras();
  describe_options(app, arguments, limits);
  app.add_flag("--cofactors", arguments.cofactors, "After a gcd, print A and B divided by it");
  app.add_option_function<std::string>(
         "--unknowns", [&](const std::string& names) { arguments.unknowns = split_list(names); },
         "In solve, the names to solve for; earlier ones are eliminated first")
      ->type_name("A,B,...");
  app.add_flag("--factored", arguments.factored, "Print each denominator in factors");

  std::vector<std::string> reversed;
  for (int k = count; --k > 0;) {
    const bool operand = looks_like_operand(values[k]) || (k > 1 && std::string_view(values[k]) == "-h" && count > 3);
    reversed.push_back(std::string(operand ? 1 : 0, kShield) + values[k]);
  }
  try {
    app.parse(reversed);
    if (arguments.command == "help") throw CLI::CallForHelp();
  } catch (const CLI::CallForHelp&) {
    print_help(app, help);
    return std::nullopt;
  } catch (const CLI::Success& request) {
    app.exit(request);
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + "; see 'sumset --help'");
  }
  bool options_ended = false;
  for (const std::string& rest : app.remaining()) {
    if (rest == "--" && !std::exchange(options_ended, true)) continue;
    if (rest.starts_with("--") && !options_ended)
      throw InputError("unknown option '" + rest + "'; see 'sumset --help'");
    arguments.operands.push_back(unshield(rest) == "-" ? "@-" : unshield(rest));
  }
  arguments.command = unshield(arguments.command);
  if (!limits.degree && !limits.weights.empty()) throw InputError("--weights needs --degree");
  if (limits.degree) arguments.truncation = Truncation::degree(*limits.degree, limits.weights);
  return arguments;
}

}  // namespace sumset::cli
