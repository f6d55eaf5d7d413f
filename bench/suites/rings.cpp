// Times the classic products over R, C and R128 and with negative exponents, on one thread, beside plain __float128.

#include <chrono>
#include <cstdio>
#include <sumset/sumset.hpp>

namespace {

using namespace sumset;

template <class Body>
double least_seconds(Body body) {
  double least = 1e9;
  for (int run = 0; run < 7; ++run) {
    const auto start = std::chrono::steady_clock::now();
    body();
    least = std::min(least, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return least;
}

/// For each term product.
template <class C>
double nanoseconds(const Ring<C>& ring, const std::string& first, const std::string& second) {
  const auto f = ring.parse(first);
  const auto g = ring.parse(second);
  return least_seconds([&] { (void)multiply(f, g, {.threads = 1}); }) * 1e9 / static_cast<double>(f.size() * g.size());
}

#ifdef __SIZEOF_FLOAT128__
using PlainQuad = __float128;
#else
using PlainQuad = long double;
#endif

double plain_nanoseconds() {
  constexpr int kTerms = 1000;
  std::vector<PlainQuad> factor(kTerms);
  std::vector<PlainQuad> sums(2 * factor.size());
  for (int i = 0; i < kTerms; ++i) factor[i] = PlainQuad(1) / (i + 3);
  const double seconds = least_seconds([&] {
    for (int i = 0; i < kTerms; ++i) {
      for (int j = 0; j < kTerms; ++j) sums[i + j] += factor[i] * factor[j];
    }
  });
  return sums[kTerms] > 0 ? seconds * 1e9 / kTerms / kTerms : 0;
}

}  // namespace

int main() {
  const std::vector<std::string> names{"x", "y", "z", "t", "u"};
  const std::string lowered = "x^-3*y^-5*t^-7*";
  const double plain = plain_nanoseconds();
  std::puts("| input | R | C | R128 | plain `__float128` | Z | Z, with negative exponents |");
  std::puts("| --- | --- | --- | --- | --- | --- | --- |");
  for (const auto& [name, f, g] :
       {std::tuple{"Pearce-12", "(1+x+y+2*z^2+3*t^3+5*u^5)^12", "(1+u+t+2*z^2+3*y^3+5*x^5)^12"},
        {"Fateman-20", "(1+x+y+z+t)^20", "((1+x+y+z+t)^20+1)"}}) {
    std::printf("| %s | %.2g | %.2g | %.2g | %.2g | %.2g | %.2g |\n", name, nanoseconds(Ring<double>(names), f, g),
                nanoseconds(Ring<std::complex<double>>(names), f, g), nanoseconds(Ring<Quad>(names), f, g), plain,
                nanoseconds(Ring<Integer>(names), f, g),
                nanoseconds(Ring<Integer>(names).laurent(), lowered + f, lowered + g));
  }
}
