#pragma once

#ifndef __x86_64__
#include <cfenv>
#endif

namespace sumset::detail {

/// While it lasts, the thread has the default floating-point state: rounding to nearest, subnormal numbers, no traps.
/// Afterwards it has its own state back, flags included.
///
/// Exact results need this too, because some kernels hold residues in doubles and bounds are computed in them. Threads
/// inherit the state of the thread that starts them.
class FloatScope {
 public:
  FloatScope(const FloatScope&) = delete;
  FloatScope& operator=(const FloatScope&) = delete;

#ifdef __x86_64__
  // Doubles use only this register. Reading it is far cheaper than writing it, and it seldom needs writing.
  FloatScope() noexcept : saved_(read()) {
    if ((saved_ & ~kFlags) != kDefault) write(kDefault);
  }
  ~FloatScope() {
    if (read() != saved_) write(saved_);
  }

  /// Whether the thread has the default state, and has rounded something already. Arithmetic then changes no more than
  /// the flags for overflow and the like, and a caller who may leave those set needs no scope.
  static bool is_needless() noexcept { return (read() & ~(kFlags & ~kInexact)) == (kDefault | kInexact); }

 private:
  static constexpr unsigned kDefault = 0x1f80;
  static constexpr unsigned kFlags = 0x3f;
  static constexpr unsigned kInexact = 0x20;

  static unsigned read() noexcept {
    unsigned state = 0;
    asm volatile("stmxcsr %0" : "=m"(state) : : "memory");
    return state;
  }
  static void write(unsigned state) noexcept { asm volatile("ldmxcsr %0" : : "m"(state) : "memory"); }

  unsigned saved_;
#else
  FloatScope() noexcept {
    std::fegetenv(&saved_);
    std::fesetenv(FE_DFL_ENV);
  }
  ~FloatScope() { std::fesetenv(&saved_); }
  static bool is_needless() noexcept { return false; }

 private:
  std::fenv_t saved_;
#endif
};

}  // namespace sumset::detail
