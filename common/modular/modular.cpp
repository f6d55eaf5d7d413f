#include <ostream>
#include <sumset/error.hpp>
#include <sumset/modular.hpp>

#include "common/base/messages.hpp"
#include "common/modular/residues.hpp"

namespace sumset {
using namespace detail;

namespace {

std::optional<Modulus> shared_modulus(const Modular& a, const Modular& b) {
  const auto first = a.modulus();
  const auto second = b.modulus();
  if (first && second && first != second) {
    throw InputError(fmt::format("residues modulo {} and {} cannot be combined", first->value, second->value));
  }
  return first ? first : second;
}

Modular like(const Modular& a, const Modular& b, const Integer& value) {
  const auto modulus = shared_modulus(a, b);
  return modulus ? Modular(value, *modulus) : Modular(value);
}

}  // namespace

Modular::Modular(const Integer& value, Modulus modulus) : modulus_(modulus.value) {
  require_modulus(modulus_);
  value_ = Residues(modulus_).reduce(value);
}

Modular operator+(const Modular& a, const Modular& b) { return like(a, b, a.value_ + b.value_); }
Modular operator-(const Modular& a, const Modular& b) { return like(a, b, a.value_ - b.value_); }
Modular operator*(const Modular& a, const Modular& b) { return like(a, b, a.value_ * b.value_); }

Modular operator/(const Modular& a, const Modular& b) {
  const auto modulus = shared_modulus(a, b);
  if (!modulus) throw InputError("dividing residues needs a modulus, and neither has one");
  const Residues residues(modulus->value);
  return {a.value_ * residues.require_inverse(residues.reduce(b.value_)), *modulus};
}

bool operator==(const Modular& a, const Modular& b) {
  if (a.modulus_ != 0 && b.modulus_ != 0 && a.modulus_ != b.modulus_) return false;
  return (a - b).value_.sign() == 0;
}

std::ostream& operator<<(std::ostream& out, const Modular& a) { return out << a.value_; }

}  // namespace sumset
