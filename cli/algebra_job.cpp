#include "cli/algebra_job.hpp"

namespace sumset::cli {

AlgebraJob::AlgebraJob(const Arguments& arguments, const std::vector<Operand>& operands, std::ostream& out)
    : arguments_(arguments),
      operands_(operands),
      ring_(choose_ring(arguments, operands, Purpose::quotients)),
      out_(out),
      options_(arguments.options) {
  if (rounds(ring_.domain()))
    throw InputError(arguments.command +
                     " needs coefficients in Z, Q or Z/p for a prime p; --ring Q reads decimals exactly");
  reading_ = {.threads = options_.threads,
              .gpu = options_.gpu == Gpu::off ? Gpu::off : Gpu::automatic,
              .memory = options_.memory};
  options_.progress = progress_.callback();
  options_.report = &plan_;
}

Polynomials AlgebraJob::single_polynomials() const {
  Polynomials all;
  for (const Operand& operand : operands_) operand.require_single();
  for (const Operand& operand : operands_) all.push_back(operand.expand(ring_, Truncation::none(), reading_)[0]);
  return all;
}

Fractions AlgebraJob::fractions(std::size_t operand, const Options& options) const {
  const Operand& own = operands_[operand];
  return own.chosen ? std::vector{ring_.parse_fraction(own.text, *own.chosen, options)}
                    : ring_.parse_fractions(own.text, options);
}

AnyFraction AlgebraJob::single_fraction(std::size_t operand) const {
  operands_[operand].require_single();
  return fractions(operand, reading_)[0];
}

AnyRules AlgebraJob::rules(const Options& options) const {
  AnyRules all = parse_rules(ring_, operands_[0].text, options);
  if (const std::optional<std::size_t> chosen = operands_[0].chosen) {
    const Matrix<detail::AnyNumber> picker(ring_, 1, all.names.size(), {{0, *chosen, ring_.one()}});
    return {{all.names[*chosen]}, all.symbols, picker * all.coefficients};
  }
  return all;
}

void AlgebraJob::print(const Polynomials& results) {
  if (!arguments_.summary) return write(out_, results, arguments_.format, reading_);
  for (const AnyPolynomial& f : results) Summary::of(f).print(out_, plan_, seconds_);
}

void AlgebraJob::print(const Fractions& results) {
  if (!arguments_.summary && !arguments_.factored) return write_fractions(out_, results, arguments_.format, reading_);
  for (const AnyFraction& f : results) {
    if (arguments_.summary) {
      const AnyPolynomial below = f.denominator(reading_);
      print(below == ring_.one() ? Polynomials{f.numerator()} : Polynomials{f.numerator(), below});
    } else {
      out_ << text_of(f) << '\n';
    }
  }
}

void AlgebraJob::print(const AnyRules& rules) {
  require_text();
  if (!arguments_.summary) return write_rules(out_, rules, [&](const AnyFraction& f) { return bracketed(f); });
  for (const auto& entry : rules.coefficients.entries()) print(Fractions{entry.value});
}

void AlgebraJob::print(const AnyFraction& constant,
                       const std::vector<std::pair<AnyPolynomial, std::int64_t>>& factors) {
  require_text();
  if (!arguments_.summary) {
    const AnyPolynomial below = constant.denominator();
    out_ << constant.numerator() << (below == ring_.one() ? "" : '/' + below.to_string()) << '\n';
  }
  for (const auto& [factor, multiplicity] : factors) {
    if (!arguments_.summary) out_ << multiplicity << ": ";
    print(Polynomials{factor});
  }
}

std::string AlgebraJob::text_of(const AnyFraction& f) const {
  return arguments_.factored ? to_factored_string(f, reading_) : f.to_string();
}

std::string AlgebraJob::bracketed(const AnyFraction& f) const {
  const std::string text = text_of(f);
  return text[0] == '(' ? text : '(' + text + ')';
}

void AlgebraJob::require_text() const {
  if (arguments_.format != FileFormat::text)
    throw InputError("this result of " + arguments_.command + " can only be text");
}

void refuse_truncation(const Arguments& arguments) {
  if (is_truncated(arguments)) throw InputError("a truncation does not apply to " + arguments.command);
}

std::string take_name(Arguments& arguments) {
  const std::vector<std::string> names = split_list(arguments.operands.back());
  if (names.size() != 1) throw InputError("expected the name of a variable, not '" + arguments.operands.back() + "'");
  arguments.operands.pop_back();
  return names[0];
}

}  // namespace sumset::cli
