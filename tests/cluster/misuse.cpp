// Calls the cluster library where MPI cannot work, and prints the errors. tests/fronts/cluster_test.py runs it.

#include <iostream>
#include <sumset/cluster.hpp>
#include <sumset/sumset.hpp>
#include <thread>

namespace {

void call_everything(MPI_Comm ranks) {
  namespace cluster = sumset::cluster;
  const auto f = sumset::Ring<sumset::Integer>({"x"}).parse("x + 1");
  const std::initializer_list<std::function<void()>> calls{
      [&] { cluster::together(ranks, [] { std::cout << "the body ran\n"; }); },
      [&] { (void)cluster::broadcast(ranks, "bytes"); },
      [&] { (void)cluster::multiply(ranks, f, f); },
      [&] { cluster::multiply_streaming(ranks, f, f, [](const auto&) {}); },
      [&] { (void)cluster::gather(ranks, f); },
      [&] { cluster::write_product(ranks, "p", f, f, sumset::FileFormat::text); }};
  for (const auto& call : calls) {
    try {
      call();
    } catch (const sumset::InputError& error) {
      std::cout << error.what() << '\n';
    }
  }
}

/// Plain MPI_Init allows one thread.
void use_threads() {
  const auto f = sumset::Ring<sumset::Integer>({"x", "y", "z"}).parse("(1 + x + y^2 + z^5)^20");
  sumset::Plan ran;
  (void)sumset::cluster::multiply(MPI_COMM_WORLD, f, f + 1, sumset::Truncation::none(), {.report = &ran});
  std::cout << "threads " << ran.threads << '\n';
  try {
    (void)sumset::cluster::multiply(MPI_COMM_WORLD, f, f, sumset::Truncation::none(), {.threads = 2});
  } catch (const sumset::InputError& error) {
    std::cout << error.what() << '\n';
  }
}

}  // namespace

int main() try {
  call_everything(MPI_COMM_WORLD);
  MPI_Init(nullptr, nullptr);
  call_everything(MPI_COMM_NULL);
  std::thread([] { call_everything(MPI_COMM_WORLD); }).join();
  use_threads();
  MPI_Finalize();
  call_everything(MPI_COMM_WORLD);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
