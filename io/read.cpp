#include "io/read.hpp"

#include "io/binary/binary.hpp"
#include "io/expand.hpp"
#include "io/files/gzip.hpp"
#include "io/tables/tables.hpp"
#include "io/text/layouts.hpp"

namespace sumset::detail {
namespace {

std::shared_ptr<const Syntax> read_source(Source source) {
  auto syntax = std::make_shared<Syntax>(std::move(source));
  try {
    (begins_with_table(syntax->source.text()) ? read_tables : parse_expressions)(*syntax);
  } catch (const ParseError&) {
    if (auto matrix = read_rows_in_brackets(*syntax)) return matrix;
    throw;
  }
  if (syntax->domain == Domain::integer && has_negative_power(*syntax)) syntax->domain = Domain::rational;
  return syntax;
}

}  // namespace

std::shared_ptr<const Syntax> read_syntax(std::string content, std::string origin) {
  if (is_gzip(content)) content = decompress(content, origin);
  if (is_binary(content)) return std::make_shared<Syntax>(read_binary(content, origin), origin);
  Source source(std::move(content), origin);
  std::optional<std::string> rules = rules_of_fire(source);
  if (!rules) rules = rules_of_form(source.text());
  return read_source(rules ? Source(*std::move(rules), std::move(origin)) : std::move(source));
}

std::shared_ptr<const Syntax> read_rows_in_brackets(const Syntax& syntax) {
  std::optional<std::string> nested = rows_in_brackets(syntax.source.text());
  return nested ? read_source(Source(*std::move(nested), syntax.source.origin())) : nullptr;
}

}  // namespace sumset::detail
