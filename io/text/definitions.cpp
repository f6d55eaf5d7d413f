#include "io/text/definitions.hpp"

#include <algorithm>
#include <unordered_map>

#include "io/text/syntax.hpp"

namespace sumset::detail {

Definitions::Definitions(const Syntax& syntax, std::span<const Label> labels) {
  if (labels.empty() || syntax.polynomials.size() == 1) return;
  std::unordered_map<std::string_view, std::vector<Definition>> labelled;
  for (const Label& label : labels) labelled[label.name].push_back({label.polynomial, label.of_list});
  if (std::none_of(syntax.names.begin(), syntax.names.end(), [&](const auto& name) { return labelled.contains(name); }))
    return;
  // Names are numbered in the order of their first use, after those that the file declares.
  size_t name = syntax.preamble.variables.size();
  for (size_t at = 0; at < syntax.nodes.size() && name < syntax.names.size(); ++at) {
    poll_stop(at);
    if (syntax.nodes[at].kind != Node::Kind::variable || syntax.nodes[at].index != name) continue;
    const auto found = labelled.find(syntax.names[name++]);
    if (found == labelled.end() || at < syntax.polynomials[found->second[0].polynomial].end) continue;
    by_name_.resize(syntax.names.size());
    by_name_[name - 1] = std::move(found->second);
  }
}

size_t Definitions::polynomial_at(const Syntax& syntax, size_t node) const {
  const Node& use = syntax.nodes[node];
  const std::vector<Definition>& all = by_name_[use.index];
  const Definition& last = std::partition_point(all.begin(), all.end(), [&](const Definition& definition) {
    return syntax.polynomials[definition.polynomial].end <= node;
  })[-1];
  if (last.is_list)
    syntax.source.fail(use.position, "'" + syntax.names[use.index] + "' is a list, and cannot be part of a polynomial");
  return last.polynomial;
}

}  // namespace sumset::detail
