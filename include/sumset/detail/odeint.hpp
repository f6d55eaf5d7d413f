#pragma once

#include <sumset/jet.hpp>

// Boost.Odeint's controlled steppers need a number for the size of a state. These two of its traits make that a jet's
// greatest coefficient. They are only declared here, so nothing of Boost is needed.
namespace boost::numeric::odeint {

template <class State, class Enabler>
struct norm_result_type;

namespace detail {
template <class T, class Enabler>
struct get_unit_value_impl;

template <>
struct get_unit_value_impl<sumset::Jet<double>, void> {
  using result_type = double;
  static double value(const sumset::Jet<double>& f) { return f.norm(); }
};
}  // namespace detail

template <class State>
struct norm_result_type<State, std::enable_if_t<std::is_same_v<typename State::value_type, sumset::Jet<double>>>> {
  struct type {
    type(double given) : size(given) {}
    explicit type(const sumset::Jet<double>& f) : size(f.norm()) {}
    operator double() const { return size; }
    friend type max(type a, const sumset::Jet<double>& f) { return std::max(a.size, f.norm()); }

    double size;
  };
};

}  // namespace boost::numeric::odeint
