#pragma once

#include <sumset/jet.hpp>

#include "api/access.hpp"
#include "series/jets/functions.hpp"

namespace sumset::detail {

template <Coefficient C>
struct JetShared : Counted {
  JetShared(const Ring<C>& own_ring, Truncation kept, std::vector<size_t> carried, bool of_numbers)
      : ring(own_ring), truncation(std::move(kept)), parameters(std::move(carried)), is_numbers(of_numbers) {}

  Ring<C> ring;
  Truncation truncation;
  std::vector<size_t> parameters;
  /// Of the one space of plain numbers.
  bool is_numbers;
  JetTables tables{Cutoff(Access::context(ring), truncation)};
  /// For a space over R, the same one over C.
  Lazy<JetSpace<Complex>> complex;
};

/// The way between the public jets and what they wrap.
struct JetAccess {
  template <class C>
  static const JetShared<C>& shared(const JetSpace<C>& space) {
    return static_cast<const JetShared<C>&>(*space.owner_);
  }
  template <class C>
  static const JetTables& tables(const JetSpace<C>& space) {
    return shared(space).tables;
  }
  template <class C>
  static bool is_number(const Jet<C>& f) {
    return shared(f.space_).is_numbers;
  }
  /// Throws InputError if the jet has been moved from.
  template <class AnyJet>
  static auto& terms(AnyJet& f) {
    if (f.terms_.entries.size() == 0) refuse("this jet has been moved from");
    return f.terms_;
  }

  template <class C>
  static const JetSpace<C>& numbers() {
    static const Immortal space(JetSpace<C>(guarded([] {
      auto* const shared = new JetShared<C>(Ring<C>(std::vector<std::string>()), Truncation::none(), {}, true);
      shared->set_immortal(true);
      return shared;
    })));
    return *space;
  }

  /// Throws InputError unless they are the same, or one is that of plain numbers.
  template <class C>
  static const JetSpace<C>& common_space(const JetSpace<C>& a, const JetSpace<C>& b) {
    return a.owner_ == b.owner_ ? a : common_of_two(a, b);
  }
  template <class C>
  [[gnu::noinline]] static const JetSpace<C>& common_of_two(const JetSpace<C>& a, const JetSpace<C>& b) {
    if (shared(b).is_numbers) return a;
    if (!shared(a).is_numbers && a != b) refuse("the jets lie in different spaces; JetSpace::jet moves one to another");
    return b;
  }
  /// Of at least one jet.
  template <class C>
  static const JetSpace<C>& common_space(const std::vector<Jet<C>>& map) {
    const JetSpace<C>* space = &map[0].space();
    for (const Jet<C>& f : map) space = &common_space(*space, f.space());
    return *space;
  }

  template <class C>
  static Jet<C> apply(const Jet<C>& f, Elementary function, int order) {
    return f.apply(function, order);
  }

  template <class C, class Make>
  static Jet<C> wrap(const JetSpace<C>& space, Make make) {
    return Jet<C>(space, make);
  }
  /// The jet whose terms `compute` gives, from the functions of a space.
  template <class C, class Compute>
  [[gnu::always_inline]] static Jet<C> compute(const JetSpace<C>& space, Compute compute) {
    return guarded_for<C>(
        [&] { return wrap(space, [&] { return compute(JetFunctions<JetEntry<C>>(tables(space))); }); });
  }
  template <class C, class Body>
  [[gnu::always_inline]] static auto guarded_for(Body body) {
    if constexpr (Native<C>) return lightly_guarded(body);
    return guarded_out_of_line(body);
  }

  /// Throws InputError if it is not finite, or belongs to another modulus.
  template <class C>
  static JetEntry<C> entry(const JetSpace<C>& space, const C& value) {
    if constexpr (Floating<C>) {
      if (is_finite(value)) [[likely]]
        return value;
    }
    return checked_entry(space, value);
  }
  template <class C>
  [[gnu::noinline]] static JetEntry<C> checked_entry(const JetSpace<C>& space, const C& value) {
    return entry_of<JetEntry<C>>(to_number(Access::context(space.ring()), value));
  }
  /// Throws MathError for a fraction over Z.
  template <class C>
  static C value(const JetSpace<C>& space, const JetEntry<C>& entry) {
    if constexpr (Floating<C>) {
      return entry;
    } else {
      return from_number<C>(Access::context(space.ring()), number_of(entry));
    }
  }

  [[noreturn]] static void refuse(const char* message);
};

}  // namespace sumset::detail
