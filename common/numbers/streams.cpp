#include <istream>
#include <sumset/error.hpp>
#include <sumset/rational.hpp>

namespace sumset {
namespace {

template <class Number>
std::istream& read_number(std::istream& in, Number& number) {
  if (std::string word; in >> word) {
    try {
      number = Number(word);
    } catch (const Error&) {
      in.setstate(std::ios::failbit);
    }
  }
  return in;
}

}  // namespace

std::istream& operator>>(std::istream& in, Integer& a) { return read_number(in, a); }
std::istream& operator>>(std::istream& in, Rational& a) { return read_number(in, a); }

}  // namespace sumset
