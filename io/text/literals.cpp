#include "io/text/literals.hpp"

namespace sumset::detail {

Number number_in_text(const Arithmetic& arithmetic, const Syntax& syntax, const Node& node, size_t memory) {
  if (node.kind == Node::Kind::short_integer) return arithmetic.from(node.value);
  const std::string_view spelling = syntax.spelling(node);
  if (node.index == Node::kImaginary && !arithmetic.is_complex())
    syntax.source.fail(node.position, "this coefficient is complex, and needs a ring over C");
  if (auto value = arithmetic.parse(spelling, memory))
    return node.index == Node::kImaginary ? Number{{}, 0, value->real} : *std::move(value);
  syntax.source.fail(node.position, std::string(spelling.substr(0, 40)) + " is outside the range of " +
                                        (arithmetic.format == WordFormat::binary128 ? "binary128" : "doubles") +
                                        "; use exact rationals");
}

}  // namespace sumset::detail
