#include "cpu/dense/engines.hpp"
#include "cpu/dense/kronecker.hpp"

namespace sumset::detail {
namespace {

// A product of this length is done by one thread, with no look for a stop.
constexpr size_t kLargestProduct = size_t{1} << 13;

/// Products of two padded lengths n, with results of 2n.
class Karatsuba {
 public:
  struct Task {
    u64* out;
    const u64* a;
    const u64* b;
    size_t n;
  };

  explicit Karatsuba(const Prime& prime) : prime_(prime), kernels_(dense_kernels()) {}

  /// For `depth` levels the three products are tasks of the pool. Whichever thread forked them joins them, so the joins
  /// of one level run side by side, and a long one is itself shared out.
  void fork(const Task& task, unsigned depth) const {
    if (depth == 0 || task.n <= 4 * kLongestSchoolbook) return multiply(task, Buffer<u64>(scratch_for(task.n)).data());
    Buffer<u64> scratch(4 * half_of(task.n));
    const std::array<Task, 3> tasks = split(task, scratch.data());
    share_out(tasks.size(), [&](size_t k) { fork(tasks[k], depth - 1); });
    join(task, scratch.data());
  }

 private:
  static size_t half_of(size_t n) { return padded(n / 2); }
  /// Each level takes four halves, and the halves shrink geometrically.
  static size_t scratch_for(size_t n) { return n <= kLongestSchoolbook ? 0 : 4 * half_of(n) + scratch_for(half_of(n)); }

  void multiply(const Task& task, u64* scratch) const {
    if (task.n <= kLongestSchoolbook) return kernels_.schoolbook(prime_, task.out, task.a, task.b, task.n);
    if (task.n >= kLargestProduct) poll_stop();
    for (const Task& part : split(task, scratch)) multiply(part, scratch + 4 * half_of(task.n));
    join(task, scratch);
  }

  /// The scratch holds the sums of each factor's halves, and then their product.
  std::array<Task, 3> split(const Task& task, u64* scratch) const {
    const size_t half = half_of(task.n);
    const size_t rest = task.n - half;
    for (const auto& [sum, factor] : {std::pair(scratch, task.a), std::pair(scratch + half, task.b)}) {
      kernels_.add(prime_, sum, factor, factor + half, rest);
      std::copy(factor + rest, factor + half, sum + rest);
    }
    return {{{task.out, task.a, task.b, half},
             {task.out + 2 * half, task.a + half, task.b + half, rest},
             {scratch + 2 * half, scratch, scratch + half, half}}};
  }

  void join(const Task& task, u64* scratch) const {
    const size_t half = half_of(task.n);
    u64* const middle = scratch + 2 * half;
    const auto pass = [&](auto kernel, u64* to, const u64* from, size_t length) {
      in_pieces(length,
                [&](size_t begin, size_t end) { kernel(prime_, to + begin, to + begin, from + begin, end - begin); });
    };
    pass(kernels_.subtract, middle, task.out, 2 * half);
    pass(kernels_.subtract, middle, task.out + 2 * half, 2 * (task.n - half));
    pass(kernels_.add, task.out + half, middle, task.n);
  }

  const Prime& prime_;
  const DenseKernels& kernels_;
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
    const Karatsuba karatsuba(prime);
    for (size_t piece = 0; piece < pieces; ++piece) {
      karatsuba.fork({product, a, b + piece * n, n}, depth);
      dense_kernels().add(prime, image.data() + piece * n, image.data() + piece * n, product, 2 * n);
    }
    return dense_kernels().radix(prime);
  };
  emit_images(task, compute_images(task.primes(1), length, (pieces + 3) * n, make, monitor.execution()), true,
              sequencer);
}

}  // namespace sumset::detail
