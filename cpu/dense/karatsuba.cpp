#include <deque>

#include "cpu/dense/engines.hpp"
#include "cpu/dense/kronecker.hpp"

namespace sumset::detail {
namespace {

// A product of this length is done by one thread, with no look for a stop.
constexpr size_t kLargestProduct = size_t{1} << 13;

/// Products of two padded lengths n, with results of 2n.
class Karatsuba {
 public:
  explicit Karatsuba(const Prime& prime) : prime_(prime), kernels_(dense_kernels()) {}

  /// Each level takes four halves, and the halves shrink geometrically.
  static size_t scratch_for(size_t n) { return n <= kLongestSchoolbook ? 0 : 4 * half_of(n) + scratch_for(half_of(n)); }

  void multiply(u64* out, const u64* a, const u64* b, size_t n, u64* scratch) const {
    if (n <= kLongestSchoolbook) return kernels_.schoolbook(prime_, out, a, b, n);
    if (n >= kLargestProduct) poll_stop();
    split(out, a, b, n, scratch, [&](u64* to, const u64* x, const u64* y, size_t size) {
      multiply(to, x, y, size, scratch + 4 * half_of(n));
    });
    join(out, n, scratch);
  }

  /// Forks `depth` levels, shares out those products, and joins them again.
  void fork(u64* out, const u64* a, const u64* b, size_t n, unsigned depth) {
    plan(out, a, b, n, depth);
    share_out(leaves_.size(), [&](size_t k) {
      const Leaf& leaf = leaves_[k];
      Buffer<u64> scratch(scratch_for(leaf.n));
      multiply(leaf.out, leaf.a, leaf.b, leaf.n, scratch.data());
    });
    for (; !forks_.empty(); forks_.pop_back()) join(forks_.back().out, forks_.back().n, forks_.back().scratch.data());
    leaves_.clear();
  }

 private:
  struct Leaf {
    u64* out;
    const u64* a;
    const u64* b;
    size_t n;
  };
  struct Fork {
    u64* out;
    size_t n;
    Buffer<u64> scratch;
  };

  static size_t half_of(size_t n) { return padded(n / 2); }

  /// The scratch holds the sums of each factor's halves, and then their product.
  template <class Multiply>
  void split(u64* out, const u64* a, const u64* b, size_t n, u64* scratch, Multiply product) const {
    const size_t half = half_of(n);
    const size_t rest = n - half;
    for (const auto& [sum, factor] : {std::pair(scratch, a), std::pair(scratch + half, b)}) {
      kernels_.add(prime_, sum, factor, factor + half, rest);
      std::copy(factor + rest, factor + half, sum + rest);
    }
    product(out, a, b, half);
    product(out + 2 * half, a + half, b + half, rest);
    product(scratch + 2 * half, scratch, scratch + half, half);
  }

  void join(u64* out, size_t n, u64* scratch) const {
    const size_t half = half_of(n);
    u64* const middle = scratch + 2 * half;
    kernels_.subtract(prime_, middle, middle, out, 2 * half);
    kernels_.subtract(prime_, middle, middle, out + 2 * half, 2 * (n - half));
    kernels_.add(prime_, out + half, out + half, middle, n);
  }

  void plan(u64* out, const u64* a, const u64* b, size_t n, unsigned depth) {
    if (depth == 0 || n <= 4 * kLongestSchoolbook) return leaves_.push_back({out, a, b, n});
    u64* const scratch = forks_.emplace_back(Fork{out, n, Buffer<u64>(4 * half_of(n))}).scratch.data();
    split(out, a, b, n, scratch,
          [&](u64* to, const u64* x, const u64* y, size_t size) { plan(to, x, y, size, depth - 1); });
  }

  const Prime& prime_;
  const DenseKernels& kernels_;
  std::vector<Leaf> leaves_;
  std::deque<Fork> forks_;  // each before those that it forked
};

}  // namespace

// The longer factor is cut into pieces as long as the shorter.
void multiply_karatsuba(const DenseTask& task, Sequencer& sequencer, Monitor& monitor) {
  monitor.record().host_engine = Engine::karatsuba;
  const Kronecker kronecker(task);
  const auto& factors = task.embedding.factors;
  const size_t shorter = kronecker.lengths.front() <= kronecker.lengths.back() ? 0 : factors.size() - 1;
  const size_t longer = factors.size() - 1 - shorter;
  const size_t n = padded(kronecker.lengths[shorter]);
  const size_t pieces = ceil_div(kronecker.lengths[longer], n);
  const size_t length = std::max((pieces + 1) * n, kronecker.result_length);
  const auto make = [&](const Prime& prime, AlignedWords& image, u64* scratch) {
    u64* const product = scratch;
    u64* const a = scratch + 2 * n;
    u64* const b = a + n;
    scatter(prime, factors[shorter], kronecker.places[shorter], a, n);
    scatter(prime, factors[longer], kronecker.places[longer], b, pieces * n);
    clear_image(image.data(), image.size());
    unsigned depth = 0;
    for (size_t tasks = 1, threads = threads_at_hand(); threads > 1 && tasks < 8 * threads; tasks *= 3) ++depth;
    Karatsuba karatsuba(prime);
    for (size_t piece = 0; piece < pieces; ++piece) {
      karatsuba.fork(product, a, b + piece * n, n, depth);
      dense_kernels().add(prime, image.data() + piece * n, image.data() + piece * n, product, 2 * n);
    }
    return dense_kernels().radix(prime);
  };
  emit_images(task, compute_images(task.primes(1), length, (pieces + 3) * n, make, monitor.execution()), true,
              sequencer);
}

}  // namespace sumset::detail
