#include "io/fractions.hpp"

#include <map>

#include "algebra/core/convert.hpp"
#include "algebra/fractions/factors.hpp"
#include "common/base/limits.hpp"
#include "common/base/messages.hpp"
#include "common/execution/monitor.hpp"
#include "io/binary/binary.hpp"
#include "io/expand.hpp"
#include "io/factors.hpp"
#include "io/text/print.hpp"

namespace sumset::detail {
namespace {

/// Leaves all that is a polynomial to the expander. It recurses only through the brackets that hold a quotient.
class FractionReader {
 public:
  FractionReader(const Fractions& fractions, const Syntax& syntax)
      : fractions_(fractions),
        syntax_(syntax),
        nodes_(syntax.nodes),
        factors_(fractions.call, syntax, 0),
        expander_(fractions.call, syntax) {}

  // Each definition needs only earlier ones, so in their order they do not nest.
  Fraction expression(size_t index) {
    std::map<size_t, std::vector<size_t>> needed;
    for (std::vector<size_t> open{index}; !open.empty();) {
      const size_t next = open.back();
      open.pop_back();
      if (known_.contains(next) || needed.contains(next)) continue;
      for (const size_t at : needed[next] = find_dividing_nodes(syntax_.polynomials[next])) {
        if (factors_.is_defined(nodes_[at])) open.push_back(syntax_.definitions.polynomial_at(syntax_, at));
      }
    }
    for (auto& [next, dividing] : needed) {
      dividing_ = std::move(dividing);
      if (syntax_.definitions.empty()) return sum(syntax_.polynomials[next]);
      known_.emplace(next, sum(syntax_.polynomials[next]));
    }
    return known_.at(index).clone();
  }

  /// A row for an expression that is linear in the unknowns. `columns` has the column of each name, and the last one
  /// for all other names and for what has no unknown.
  MatrixRow linear_form(size_t index, const std::vector<size_t>& columns, size_t last) {
    const NodeRange range = syntax_.polynomials[index];
    if (!syntax_.definitions.empty()) throw InputError("equations and rules cannot use names that the text defines");
    std::vector<size_t> unknowns;
    for (size_t at = range.begin; at < range.end; ++at) {
      if (nodes_[at].kind == Kind::variable && columns[nodes_[at].index] != last) unknowns.push_back(at);
    }
    dividing_ = find_dividing_nodes(range);
    LinearForm form{unknowns, columns, last};
    add_linear_terms(form, range, {fractions_.one()});
    MatrixRow row;
    for (auto& [column, summands] : form.summands) append_entry(row, column, fractions_.sum(std::move(summands)));
    return row;
  }

 private:
  using Kind = Node::Kind;
  /// Up to here a power is best expanded at once.
  static constexpr int kLowPower = 3;

  struct LinearForm {
    [[nodiscard]] bool has_unknown(size_t begin, size_t end) const {
      return std::ranges::lower_bound(unknowns, begin) != std::ranges::lower_bound(unknowns, end);
    }

    /// Their nodes.
    const std::vector<size_t>& unknowns;
    const std::vector<size_t>& columns;
    size_t last;
    std::map<size_t, std::vector<Fraction>> summands{};
  };

  void add_linear_terms(LinearForm& form, NodeRange range, const Fraction& outer) {
    for (size_t term = range.begin, end = 0; term != range.end; term = end) {
      end = end_of_term(term, range.end);
      std::optional<size_t> linear;
      for (size_t at = term + 1; at != end; at = syntax_.after_factor(at, end)) {
        if (!form.has_unknown(at, syntax_.after_factor(at, end))) continue;
        if (linear || nodes_[at].kind == Kind::call || form.has_unknown(syntax_.after_base(at), end) ||
            exponent_of(at, end) != 1)
          syntax_.source.fail(nodes_[at].position, "this term is not linear in the unknowns");
        linear = at;
      }
      Fraction coefficient = term_value({term, end}, linear.value_or(0));
      coefficient = fractions_.multiply(coefficient, outer);
      if (linear && nodes_[*linear].kind == Kind::group) {
        enter(nodes_[*linear].position);
        add_linear_terms(form, {*linear + 1, nodes_[*linear].value}, coefficient);
        --depth_;
      } else {
        form.summands[linear ? form.columns[nodes_[*linear].index] : form.last].push_back(std::move(coefficient));
      }
    }
  }

  void enter(size_t position) {
    if (++depth_ <= kMaxFractionNesting) return;
    throw ResourceError(syntax_.source.locate(
        position, fmt::format("fractions are nested too deeply: the limit is {} levels", kMaxFractionNesting)));
  }

  /// Those that may make more of a sum than a polynomial. Exponents are evaluated apart.
  [[nodiscard]] std::vector<size_t> find_dividing_nodes(NodeRange range) const {
    std::vector<size_t> found;
    for (size_t at = range.begin; at < range.end; at = nodes_[at].kind == Kind::power ? nodes_[at].value : at + 1) {
      const Node& node = nodes_[at];
      const bool divides = node.kind == Kind::power
                               ? std::binary_search(syntax_.signed_powers.begin(), syntax_.signed_powers.end(), at)
                               : node.inverted && (node.kind == Kind::variable || node.holds_sum());
      if (divides || factors_.is_defined(node)) found.push_back(at);
    }
    return found;
  }

  [[nodiscard]] bool is_polynomial(NodeRange range) const {
    const auto first = std::lower_bound(dividing_.begin(), dividing_.end(), range.begin);
    return first == dividing_.end() || *first >= range.end;
  }

  [[nodiscard]] size_t end_of_term(size_t term, size_t end) const {
    size_t at = term + 1;
    while (!syntax_.ends_term(at, end)) at = syntax_.after_factor(at, end);
    return at;
  }

  Fraction sum(NodeRange range) {
    if (is_polynomial(range)) return fractions_.of(expander_.sum(range));
    std::vector<Fraction> summands;
    size_t waiting = range.begin;
    for (size_t at = range.begin, end = 0; at != range.end; at = end) {
      end = end_of_term(at, range.end);
      if (is_polynomial({at, end})) continue;
      if (waiting != at) summands.push_back(fractions_.of(expander_.sum({waiting, at})));
      summands.push_back(term_value({at, end}));
      waiting = end;
    }
    if (waiting != range.end) summands.push_back(fractions_.of(expander_.sum({waiting, range.end})));
    return fractions_.sum(std::move(summands));
  }

  /// The factors of a term. Powers above the line are kept as their inverses, so that they cancel as powers.
  struct TermFactors {
    std::vector<Fraction> plain;
    std::vector<Fraction> inverses;
  };

  /// Without the factor at the node `skipped`.
  Fraction term_value(NodeRange term, size_t skipped = 0) {
    TermFactors all;
    gather_factors(all, term, 1, skipped);
    Fraction product = fractions_.product_of(std::move(all.plain));
    return all.inverses.empty() ? std::move(product)
                                : fractions_.divide(product, fractions_.product_of(std::move(all.inverses)));
  }

  /// Factor by factor, so that a divisor which the text has as a product stays one.
  void gather_factors(TermFactors& all, NodeRange term, const Integer& outer, size_t skipped) {
    enter(nodes_[term.begin].position);
    if (nodes_[term.begin].inverted && outer % 2 != 0) all.plain.push_back(fractions_.negative({fractions_.one()}));
    for (size_t at = term.begin + 1; at != term.end; at = syntax_.after_factor(at, term.end)) {
      poll_stop();
      if (at == skipped) continue;
      const Node& node = nodes_[at];
      if (node.kind == Kind::call) syntax_.source.fail(node.position, "this is no rational function");
      const Integer own = exponent_of(at, term.end);
      const Integer exponent = own * outer;
      const NodeRange inner{at + 1, node.value};

      const bool is_product = node.kind == Kind::group && end_of_term(inner.begin, inner.end) == inner.end;
      if (is_product && exponent != 0 && is_polynomial(inner) && (exponent < 0 || has_high_power(inner))) {
        gather_factors(all, inner, exponent, 0);
        continue;
      }
      Fraction base = node.kind == Kind::group    ? sum(inner)
                      : factors_.is_defined(node) ? known_.at(syntax_.definitions.polynomial_at(syntax_, at)).clone()
                                                  : Fraction{factors_.base(node)};
      if (base.numerator.empty() && (own < 0 || exponent < 0))
        throw DivisionByZero(syntax_.source.locate(node.position, "division by zero"));
      const auto small = exponent.to_int64();
      if (!small) throw_degree_too_large();
      const bool stays_a_power = *small > kLowPower && base.numerator.size() > 1;
      (stays_a_power ? all.inverses : all.plain)
          .push_back(*small == 1 ? std::move(base) : fractions_.raise(base, stays_a_power ? -*small : *small));
    }
    --depth_;
  }

  /// Whether a term has a bracket to a power that is not low.
  bool has_high_power(NodeRange term) {
    for (size_t at = term.begin + 1; at != term.end; at = syntax_.after_factor(at, term.end)) {
      if (nodes_[at].kind == Kind::group && exponent_of(at, term.end) > kLowPower) return true;
    }
    return false;
  }

  /// Negative for a divisor.
  Integer exponent_of(size_t factor, size_t end) {
    const Node& node = nodes_[factor];
    Rational exponent = node.kind == Kind::variable ? node.value : 1;
    if (syntax_.has_power(factor, end)) exponent *= exponent_value(syntax_, syntax_.after_base(factor), 0);
    if (exponent.denominator() != 1)
      syntax_.source.fail(nodes_[syntax_.after_base(factor)].position,
                          "the exponent " + exponent.to_string() + " is not an integer");
    return node.inverted ? -exponent.numerator() : exponent.numerator();
  }

  const Fractions& fractions_;
  const Syntax& syntax_;
  const Buffer<Node>& nodes_;
  FactorReader factors_;
  RangeExpander expander_;
  std::vector<size_t> dividing_;  // of the expression that is being read
  std::map<size_t, Fraction> known_;
  size_t depth_ = 0;
};

bool is_whole(const Fraction* f) { return f->denominator.empty() && f->numerator.denominator() == 1; }

std::string text_of(const PolynomialRing& ring, const Value& f) {
  std::string text;
  print_terms(ring, f, [&](std::string_view piece) { return text.append(piece), true; });
  return text;
}

}  // namespace

std::vector<Fraction> read_fractions(const Fractions& fractions, const Syntax& syntax, size_t begin, size_t end) {
  std::vector<Fraction> all;
  all.reserve(end - begin);
  const Stored& stored = syntax.stored;
  if (!stored.ring) {
    FractionReader reader(fractions, syntax);
    for (size_t index = begin; index < end; ++index) all.push_back(reader.expression(index));
    return all;
  }
  // Nothing in a file is trusted, so a fraction is cancelled anew.
  const auto convert = [&](const Value& f) { return fractions.of(convert_terms(*stored.ring, f, fractions.ring)); };
  for (size_t index = begin; index < end; ++index) {
    Fraction& f = all.emplace_back(convert(*stored.polynomials[index]));
    std::vector<Fraction> below;
    for (auto [factor, last] = stored.denominators.equal_range(index); factor != last; ++factor)
      below.push_back(fractions.raise(convert(*factor->second.base), -factor->second.exponent));
    if (!below.empty()) f = fractions.multiply(f, fractions.product_of(std::move(below)));
  }
  return all;
}

SparseMatrix read_linear(const Call& call, const Syntax& syntax, const std::vector<std::string>& unknowns) {
  if (syntax.stored.ring) throw InputError("equations and rules are read from text, not from a binary file");
  std::map<std::string_view, size_t> places;
  for (const std::string& name : unknowns) {
    if (call.ring.find(name)) fail<InputError>("'{}' cannot be both an unknown and a variable", name);
    if (!places.emplace(name, places.size()).second) fail<InputError>("the unknown '{}' is named twice", name);
  }
  // a = 1 would otherwise be read as the expression 1, with a label.
  for (const Label& label : syntax.labels) {
    if (places.contains(label.name))
      fail<InputError>("'{} =' names an expression; write '==' for an equation", label.name);
  }
  std::vector<size_t> columns;
  for (const std::string& name : syntax.names)
    columns.push_back(places.contains(name) ? places[name] : unknowns.size());
  const Fractions fractions(call);
  FractionReader reader(fractions, syntax);
  SparseMatrix rows(syntax.polynomials.size(), unknowns.size() + 1);
  MemoryTally tally(call.execution);
  for (size_t i = 0; i < rows.rows.size(); ++i) {
    rows.rows[i] = reader.linear_form(i, columns, unknowns.size());
    for (const MatrixEntry& entry : rows.rows[i]) tally.add(*entry.value);
    call.execution.progress(static_cast<double>(i + 1) / static_cast<double>(rows.rows.size()));
  }
  return rows;
}

std::vector<ListRange> matrix_rows(const Syntax& syntax, size_t index) {
  // A list comes after those that it holds.
  std::vector<ListRange> rows;
  size_t passed = 0;
  for (const ListRange& list : syntax.lists) {
    if (list.depth != 0) {
      rows.push_back(list);
    } else if (passed++ != index) {
      rows.clear();
    } else {
      size_t entries = 0;
      for (const ListRange& row : rows) entries += row.depth == 1 ? row.end - row.begin : list.end;
      if (entries != list.end - list.begin) break;
      return rows;
    }
  }
  throw InputError(passed != 0 && passed <= index ? fmt::format("the text holds only {} matrices", passed)
                                                  : "a matrix is a list of rows, such as {{a, b}, {c, d}}");
}

std::string fraction_text(const Fractions& fractions, const Fraction& f) {
  if (is_whole(&f)) return text_of(fractions.ring, f.numerator);
  return '(' + text_of(fractions.ring, Fractions::above_line(f)) + ")/(" +
         text_of(fractions.ring, fractions.below_line(f)) + ')';
}

std::string factored_text(const Fractions& fractions, const Fraction& f) {
  if (f.denominator.empty()) return fraction_text(fractions, f);
  std::string text = '(' + text_of(fractions.ring, Fractions::above_line(f)) + ')';
  if (f.numerator.denominator() != 1) text += "/(" + f.numerator.denominator().to_string() + ')';
  for (const auto& [atom, exponent] : split_atoms(fractions, f.denominator))
    text += "/(" + text_of(fractions.ring, atom->terms) + (exponent == 1 ? ")" : ")^" + std::to_string(exponent));
  return text;
}

Buffer<char> encode_fractions(const Fractions& fractions, std::span<const Fraction* const> all) {
  Buffer<char> out;
  binary::append_head(out, fractions.ring);
  for (const Fraction* f : all) {
    poll_stop();
    binary::append_records(out, Fractions::above_line(*f), 0, f->numerator.size());
    binary::append_end(out, binary::Record::end_of_polynomial, f->numerator.size());
    const auto append_factor = [&](const Value& base, u64 exponent) {
      binary::append_records(out, base, 0, base.size());
      binary::append_end(out, binary::Record::end_of_factor, {base.size(), exponent});
    };
    if (const Integer& number = f->numerator.denominator(); number != 1)
      append_factor(constant_terms(fractions.ring, {number}), 1);
    for (const auto& [atom, exponent] : f->denominator) append_factor(atom->terms, exponent);
  }
  binary::append_end(out, binary::Record::end_of_file, all.size());
  return out;
}

}  // namespace sumset::detail
