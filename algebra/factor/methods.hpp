#pragma once

#include "algebra/elimination/steps.hpp"
#include "algebra/factor/factor.hpp"
#include "common/base/random.hpp"

// The methods that split a core. Whatever they return are cores, whose product it is.
namespace sumset::detail {

struct FactorTask {
  const Steps& steps;
  const FactorTuning& tuning;
  Random& random;
  /// Is told the finished share.
  FunctionRef<void(double)> progress;
  /// Whether the core is known to have no repeated factor. If not, a method may give up on a sign of one.
  bool is_squarefree;
};

/// Both lists are empty if the method has given up.
struct Pieces {
  static Pieces whole(const Value& f) {
    Pieces pieces;
    pieces.irreducible.push_back(f.clone());
    return pieces;
  }

  std::vector<Value> irreducible;
  /// These have to be split further.
  std::vector<Value> open;
};

/// Throws ResourceError unless a dense polynomial of this degree can be factored.
void require_room_to_factor(const Execution& execution, u64 degree);

/// For a core in that variable alone.
Pieces factor_univariate(const FactorTask& task, const Value& f, size_t variable);
/// The same over Z and Q.
Pieces factor_over_integers(const FactorTask& task, const Value& f, size_t variable);
/// For a core in several variables, by lifting the factors of an image in one.
Pieces factor_by_lifting(const FactorTask& task, const Value& f);

}  // namespace sumset::detail
