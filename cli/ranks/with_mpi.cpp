#include "cli/cluster.hpp"

#include <iostream>
#include <sstream>
#include <sumset/cluster.hpp>

#include "cli/operands.hpp"
#include "cli/output.hpp"
#include "cli/summary.hpp"

namespace sumset::cli {
namespace {

int own_rank = 0;

/// MPI ends only at exit, after an error has been printed: `mpirun` kills the other ranks as soon as one has failed.
void start_mpi() {
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm_rank(MPI_COMM_WORLD, &own_rank);
  std::atexit([] { MPI_Finalize(); });
}

Summary sum_over_ranks(const Summary& own) {
  int ranks = 0;
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  std::vector<Summary> all(ranks);
  MPI_Allgather(&own, sizeof own, MPI_BYTE, all.data(), sizeof own, MPI_BYTE, MPI_COMM_WORLD);
  for (int rank = 1; rank < ranks; ++rank) all[0] += all[rank];
  return all[0];
}

/// The output, which rank 0 alone has. It is opened once, since a pipe's reader stops when that is first closed.
using RootOutput = std::unique_ptr<OutputFile>;

/// Lets rank 0 write, and tells all if that fails.
void print_on_root(const RootOutput& output, const std::function<void(std::ostream&)>& print) {
  cluster::together(MPI_COMM_WORLD, [&] {
    if (!output) return;
    print(output->stream());
    output->commit();
  });
}

bool is_shared_file(const Arguments& arguments, const RootOutput& output) {
  const bool shared = output && !output->temporary_path().empty() &&
                      (arguments.format == FileFormat::text || arguments.format == FileFormat::binary);
  return !cluster::broadcast(MPI_COMM_WORLD, shared ? "yes" : "").empty();
}

void multiply_factors(const Arguments& arguments, RootOutput output, const AnyPolynomial& f, const AnyPolynomial& g) {
  const Truncation truncation = choose_truncation(arguments, f.ring().variables());
  Plan plan;
  Options options = arguments.options;
  options.report = &plan;
  double seconds = std::numeric_limits<double>::infinity();
  const auto own_part = [&] { return cluster::multiply(MPI_COMM_WORLD, f, g, truncation, options); };
  const auto streamed = [&] {
    Summary sum = Summary::of(f.ring().zero());
    cluster::multiply_streaming(
        MPI_COMM_WORLD, f, g, [&](const AnyPolynomial& block) { sum += Summary::of(block); }, truncation, options);
    return sum;
  };
  if (arguments.summary) {
    const Summary all =
        sum_over_ranks(options.memory != 0 ? run_timed(arguments.repeat, seconds, streamed)
                                           : Summary::of(run_timed(arguments.repeat, seconds, own_part)));
    print_on_root(output, [&](std::ostream& out) { all.print(out, plan, seconds); });
  } else if (!is_shared_file(arguments, output)) {
    const auto whole = cluster::gather(MPI_COMM_WORLD, own_part());
    print_on_root(output, [&](std::ostream& out) { write(out, std::vector{whole}, arguments.format); });
  } else {
    output.reset();
    cluster::write_product(MPI_COMM_WORLD, arguments.output, f, g, arguments.format, truncation, options);
  }
  if (arguments.explain && own_rank == 0) std::cerr << "rank 0: " << plan << '\n';
}

}  // namespace

void join_cluster(char** /*words*/) {}

bool reports_errors() { return own_rank == 0; }

void multiply_on_cluster(const Arguments& arguments, const std::function<Polynomials()>& prepare) {
  start_mpi();
  // The other ranks need only the ring to begin with, which a zero carries.
  Polynomials factors;
  std::ostringstream zero;
  RootOutput output;
  cluster::together(MPI_COMM_WORLD, [&] {
    if (own_rank != 0) return;
    output = RootOutput(new OutputFile(open_output(arguments.output)));
    factors = prepare();
    write(zero, std::vector{factors[0].ring().zero()}, FileFormat::binary);
  });
  const Text text(cluster::broadcast(MPI_COMM_WORLD, zero.str()));
  if (own_rank != 0) factors = std::vector(2, AnyRing(suggest_ring({text})).zero());
  multiply_factors(arguments, std::move(output), factors[0], factors[1]);
}

}  // namespace sumset::cli
