// Times tracking and batches of jets on a GPU and on the host, with transfers, and appends a record of each to a file.

#include "bench/gpu/resident.hpp"

#include <fmt/format.h>

#include <fstream>
#include <iostream>

#include "bench/support/timing.hpp"

namespace {

using namespace resident;

void compare(const Workload& workload, bool small, std::ostream& records) {
  const std::vector<double> expected = workload.run({.gpu = Gpu::off});
  for (const Gpu gpu : {Gpu::off, Gpu::on, Gpu::automatic}) {
    Plan ran;
    const std::vector<double> found = workload.run({.gpu = gpu, .report = &ran});
    const auto are_close = [](double a, double b) { return std::abs(a - b) <= 1e-10 * std::abs(b); };
    if (!std::ranges::equal(found, expected, are_close) || !ran.reasons.empty())
      throw Error(fmt::format("WRONG RESULT, or a failure, for {} with gpu {}", workload.name, to_string(gpu)));
    const double seconds = least_seconds([&] { return workload.run({.gpu = gpu}); }, small ? 0 : 0.5, 1);
    const std::string line = fmt::format(R"({{"resident": "{}", "gpu": "{}", "device": "{}", "seconds": {}}})",
                                         workload.name, to_string(gpu), to_string(ran.device), seconds);
    std::cout << line << '\n' << std::flush;
    records << line << '\n' << std::flush;
  }
}

}  // namespace

int main(int count, char** arguments) {
  const bool small = count == 3 && arguments[2] == std::string_view("--small");
  try {
    if (count != 2 && !small) throw InputError("usage: sumset-resident FILE [--small]");
    std::ofstream records(arguments[1], std::ios::app);
    const std::size_t thousand = small ? 1 : 1000;
    compare(tracking(5, 1000 * thousand, small ? 2 : 1000), small, records);
    compare(tracking(2, 1000 * thousand, small ? 2 : 10'000), small, records);
    compare(products(50 * thousand, small ? 2 : 100), small, records);
    for (const auto& [order, members] : {std::pair{1, 1000}, {2, 300}, {4, 30}})
      compare(orbits(order, members * thousand, small ? 1 : 100), small, records);
    if (!records) throw ResourceError(std::string("cannot write ") + arguments[1]);
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
