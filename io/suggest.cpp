#include "io/suggest.hpp"

#include <algorithm>
#include <set>
#include <sumset/error.hpp>

#include "common/base/advice.hpp"
#include "io/text/constants.hpp"
#include "io/text/functions.hpp"
#include "io/text/notations.hpp"

namespace sumset::detail {
namespace {

using Texts = std::span<const Syntax* const>;
using Names = std::set<std::string>;

bool is_floating(Domain domain) {
  return domain == Domain::real || domain == Domain::quad || domain == Domain::complex;
}

u64 modulus_of(const Syntax& text) {
  return text.stored.ring ? text.stored.ring->arithmetic.characteristic() : text.preamble.modulus;
}

/// Whether the text has a name for the imaginary unit that is neither defined nor known to be a variable.
bool has_free_unit(const Syntax& text, const Names& known) {
  for (size_t index = 0; index < text.names.size() && !text.declares_variables(); ++index) {
    const std::string& name = text.names[index];
    if (text.is_imaginary_unit(name) && !known.contains(name) && !text.definitions.defines(index)) return true;
  }
  return false;
}

Domain domain_of(const Syntax& text, bool free_unit) {
  const bool evaluates_unit = free_unit && (text.domain == Domain::real || text.preamble.is_phcpack());
  return evaluates_unit || text.spells_out_unit ? Domain::complex : text.domain;
}

/// Whether a name occurs in a divisor or under a negative power, perhaps through a defined name.
bool divides_by(const Syntax& text, size_t name) {
  size_t end_of_divisor = 0;
  for (size_t at = 0; at < text.nodes.size(); ++at) {
    const Node& node = text.nodes[at];
    if (node.kind == Node::Kind::term || node.kind == Node::Kind::power) continue;
    const size_t after = text.after_base(at);
    if (node.inverted || std::binary_search(text.signed_powers.begin(), text.signed_powers.end(), after))
      end_of_divisor = std::max(end_of_divisor, after);
    if (at < end_of_divisor && node.kind == Node::Kind::variable &&
        (node.index == name || text.definitions.defines(node.index)))
      return true;
  }
  return false;
}

class Suggestion {
 public:
  Suggestion(Texts texts, const RingRequest& request)
      : texts_(texts),
        request_(request),
        known_(request.variables.begin(), request.variables.end()),
        unknowns_(request.unknowns.begin(), request.unknowns.end()) {
    known_.insert(unknowns_.begin(), unknowns_.end());
    for (const Syntax* text : texts) {
      if (text->declares_variables()) known_.insert(text->names.begin(), text->names.end());
      if (text->spells_out_unit) known_.insert("I");
    }
  }

  RingDescription ring() && {
    refuse_other_notations(texts_, known_);
    choose_domain();
    choose_variables();
    for (const Syntax* text : texts_) {
      for (size_t name = 0; name < text->names.size(); ++name) {
        if (is_variable(*text, name) && !known_.contains(text->names[name])) check_constant(*text, name);
      }
    }
    return std::move(ring_);
  }

 private:
  void choose_domain() {
    bool has_unit = false;
    for (const Syntax* text : texts_) {
      const bool free_unit = has_free_unit(*text, known_);
      has_unit = has_unit || free_unit;
      ring_.domain = common_domain(ring_.domain, domain_of(*text, free_unit));
      ring_.laurent = ring_.laurent || (text->stored.ring && text->stored.ring->laurent);
      const u64 modulus = modulus_of(*text);
      if (!request_.domain && modulus != 0 && ring_.modulus != 0 && modulus != ring_.modulus) {
        throw InputError(text->source.origin() + " has another modulus than the operands before it; " +
                         advice::kModulus.cpp);
      }
      ring_.modulus = std::max(ring_.modulus, modulus);
    }
    // The decimals may be in one text and the unit in another.
    if (has_unit && ring_.domain == Domain::real) ring_.domain = Domain::complex;
    ring_.domain = request_.domain.value_or(ring_.domain);
  }

  /// Whether a name is to be a variable of the ring, and is neither defined nor evaluated.
  [[nodiscard]] bool is_variable(const Syntax& text, size_t index) const {
    const std::string& name = text.names[index];
    if (text.definitions.defines(index) || unknowns_.contains(name)) return false;
    if (known_.contains(name)) return true;
    if (!text.rule_names.empty() && text.is_rule_symbol[index]) return false;
    if (ring_.domain == Domain::complex && text.is_imaginary_unit(name)) return false;
    return !as_function_of_integer(name) || !(is_floating(ring_.domain) || request_.truncation.max_degree());
  }

  void choose_variables() {
    const Syntax* declaring = nullptr;  // a binary file, which has an order too, comes before one of msolve
    std::vector<std::string> names = request_.variables;
    for (const Syntax* text : texts_) {
      if (text->declares_variables() && (declaring == nullptr || (text->stored.ring && !declaring->stored.ring)))
        declaring = text;
      for (size_t name = 0; name < text->names.size(); ++name) {
        if (is_variable(*text, name)) names.push_back(text->names[name]);
      }
    }
    refuse_double_meanings({names.begin(), names.end()});
    if (declaring != nullptr) ring_.variables = declaring->names;
    if (declaring != nullptr && declaring->stored.ring) ring_.order = declaring->stored.ring->order;
    const Names declared(ring_.variables.begin(), ring_.variables.end());
    for (std::string& name : sort_variables(std::move(names))) {
      if (!declared.contains(name)) ring_.variables.push_back(std::move(name));
    }
  }

  /// One text's variable must not silently change what another means.
  void refuse_double_meanings(const Names& variables) const {
    const Names requested(request_.variables.begin(), request_.variables.end());
    for (const Syntax* text : texts_) {
      for (size_t index = 0; index < text->names.size(); ++index) {
        const std::string& name = text->names[index];
        if (is_variable(*text, index) || !variables.contains(name) ||
            (request_.has_all_variables && requested.contains(name)))
          continue;
        throw InputError("'" + name + "' is " + (text->definitions.defines(index) ? "defined" : "a number") + " in " +
                         text->source.origin() + ", but is a variable elsewhere; rename one, or " +
                         advice::kVariables.cpp + " to make it one everywhere");
      }
    }
  }

  [[nodiscard]] bool counts_towards_degree(const std::string& name) const {
    const std::vector<i64>& weights = request_.truncation.weights();
    const size_t place = std::find(ring_.variables.begin(), ring_.variables.end(), name) - ring_.variables.begin();
    return request_.truncation.max_degree() && (place >= weights.size() || weights[place] != 0);
  }

  void check_constant(const Syntax& text, size_t index) const {
    const std::string& name = text.names[index];
    for (const std::string_view inner : names_in_arguments(name)) {
      if (std::ranges::find(ring_.variables, inner) == ring_.variables.end()) continue;
      text.source.fail(text.first_use(index).position, "'" + name + "' would be carried as a constant, but '" +
                                                           std::string(inner) + "' is a variable; " +
                                                           advice::kVariables.cpp + " to make it one of them");
    }
    const bool unit = text.is_imaginary_unit(name);
    const Meaning meaning = unit ? Meaning::algebraic : meaning_of(name);
    if (meaning == Meaning::variable) return;
    const auto refuse = [&](const std::string& harm) {
      text.source.fail(text.first_use(index).position, "'" + name + "' " + harm + "; " +
                                                           (unit ? advice::kComplex.cpp : "write its value") + ", or " +
                                                           advice::kVariables.cpp + " to make it one");
    };
    if (meaning == Meaning::coefficient) refuse("looks like a number, and is none that sumset reads");
    if (counts_towards_degree(name))
      refuse("is not evaluated, and would count as a variable of degree 1 unless it is given the weight 0");
    if (request_.purpose == Purpose::maps) refuse("is not evaluated, and would count as an argument of the map");
    if (meaning != Meaning::algebraic) return;
    if (is_floating(ring_.domain)) refuse("is not evaluated, and would be a variable beside rounded numbers");
    if (request_.purpose == Purpose::quotients || divides_by(text, index))
      refuse("is not evaluated, and what cancels in a quotient may depend on its value");
  }

  Texts texts_;
  const RingRequest& request_;
  Names known_;  // those that are variables, whatever they look like
  Names unknowns_;
  RingDescription ring_;
};

}  // namespace

Domain suggested_domain(const Syntax& text) noexcept { return domain_of(text, has_free_unit(text, {})); }

RingDescription suggest_ring(Texts texts, const RingRequest& request) { return Suggestion(texts, request).ring(); }

}  // namespace sumset::detail
