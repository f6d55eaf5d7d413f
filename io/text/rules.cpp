#include "io/text/rules.hpp"

#include <set>

#include "io/text/constants.hpp"

namespace sumset::detail {
namespace {

/// Empty for a name without indices.
std::string_view stem_of(std::string_view name) {
  const size_t bracket = index_bracket(name);
  return bracket == std::string_view::npos ? std::string_view() : name.substr(0, bracket);
}

}  // namespace

std::vector<bool> find_rule_symbols(const Syntax& syntax) {
  std::vector<bool> is_nonlinear(syntax.names.size());
  size_t end_of_nonlinear = 0;
  for (size_t at = 0; at < syntax.nodes.size(); ++at) {
    poll_stop(at);
    const Node& node = syntax.nodes[at];
    if (node.kind == Node::Kind::term) continue;
    const bool is_variable = node.kind == Node::Kind::variable;
    if (node.inverted || syntax.has_power(at, syntax.nodes.size()) || (is_variable && node.value != 1))
      end_of_nonlinear = std::max(end_of_nonlinear, syntax.after_base(at));
    if (is_variable && at < end_of_nonlinear) is_nonlinear[node.index] = true;
  }
  std::set<std::string_view> of_variables;
  for (size_t name = 0; name < syntax.names.size(); ++name) {
    const std::string_view stem = stem_of(syntax.names[name]);
    if (is_nonlinear[name] || is_well_known_function(stem) || stem == "Zeta") of_variables.insert(stem);
  }
  for (const std::string& name : syntax.rule_names) of_variables.erase(stem_of(name));
  of_variables.emplace();
  std::vector<bool> is_symbol;
  for (const std::string& name : syntax.names) is_symbol.push_back(!of_variables.contains(stem_of(name)));
  return is_symbol;
}

}  // namespace sumset::detail
