#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include <sys/stat.h>
#include <sys/xattr.h>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <thread>

#include "common/base/stop.hpp"
#include "tests/support/products.hpp"

namespace sumset::test {
namespace {

TEST(Fork, TheChildMultipliesWithThreads) {
  const auto [f, g] = pearce(6);
  const Options threaded{.engine = Engine::trip, .threads = 3};
  const auto expected = multiply(f, g, threaded);
  const pid_t child = fork();
  if (child == 0) _exit(multiply(f, g, threaded) == expected ? 0 : 1);
  int status = -1;
  waitpid(child, &status, 0);
  EXPECT_EQ(status, 0);
}

TEST(Safety, HugeNumbersInATextRespectTheMemoryLimit) {
  const Ring<Rational> ring({"x"});
  for (const char* text : {"x-2^72^5", "(3*x)^1000000000", "(1/3)^-1000000000", "1e999999999", "x^1e999999999"}) {
    EXPECT_ERROR(ResourceError, "memory", ring.parse(text, {.memory = 1 << 20}));
  }
}

TEST(Safety, WhatCannotFitIsRefusedBeforeTheWork) {
  bool started = false;
  const Options options{.gpu = Gpu::off, .memory = size_t{100} << 20, .progress = [&](double) { started = true; }};
  const auto check = [&](const auto& ring) {
    const auto line = [&](const std::string& name) { return ring.parse("(" + name + "^100 - 1)/(" + name + " - 1)"); };
    const auto f = line("x") * line("y");
    const auto g = line("z") * line("t");
    EXPECT_ERROR(ResourceError, "product needs at least 1.35 GB", multiply(f, g, options));
    EXPECT_ERROR(ResourceError, "product needs at least", multiply(f + g, f + g, options));
    EXPECT_ERROR(ResourceError, "power needs at least", pow(ring.parse("1 + x + y + z + t"), 9000, options));
  };
  const std::vector<std::string> names{"x", "y", "z", "t"};
  check(Ring<Integer>(names));
  check(Ring<double>(names));
  check(Ring<Modular>(names, Modulus{1'000'003}));
  for (const char* text : {"1/(1 - x - y^2 - z*t)", "exp(x + y + z)", "sqrt(1 + x + y + z)"})
    EXPECT_ERROR(ResourceError, "series needs at least",
                 Ring<Rational>(names).parse(text, Truncation::degree(99'999), options));
  EXPECT_FALSE(started);
}

TEST(Safety, WhatCancelsIsNotRefused) {
  const Ring<Integer> ring({"x", "y"});
  const auto f = ring.parse("(x^4000 - 1)/(x - 1)");
  const auto g = ring.parse("(x - 1)*(y^2000 - 1)/(y - 1)");
  const Options tight{.engine = Engine::trip, .memory = 1 << 20};
  EXPECT_GT(16 * plan_multiply(f, g, tight).terms, tight.memory);
  EXPECT_EQ(multiply(f, g, tight).size(), 4000);
  const Truncation far = Truncation::degree(1'000'000'000'000);
  EXPECT_EQ(ring.parse("sqrt((1 + x)^2)*(1 - y)/(1 - y)", far).to_string(), "x + 1");
}

TEST(Safety, ManyCallersMultiplyAtOnce) {
  const auto factors = pearce(4);
  const auto expected = factors.first * factors.second;
  std::vector<std::jthread> callers;
  for (const Variant& variant : all_variants()) {
    if (variant.shape == Shape::dense || variant.options.gpu != Gpu::automatic) continue;
    callers.emplace_back(
        [&, variant] { EXPECT_TRUE(multiply(factors.first, factors.second, variant.options) == expected) << variant; });
  }
}

TEST(Safety, AStopEndsEveryPassOverTerms) {
  const auto f = Ring<Rational>({"x", "y", "z"}).parse("(1 + x/3 + y + z)^25");
  std::ostringstream binary;
  std::ostringstream table;
  write(binary, std::vector{f}, FileFormat::binary);
  write(table, std::vector{f}, FileFormat::dace);
  const std::string text = f.to_string();
  const auto jet = JetSpace(f.ring(), Truncation::degree(4)).jet(f);
  std::stop_source source;
  source.request_stop();
  const Options stopped{.stop = source.get_token()};
  for (const std::string& content : {text, binary.str(), table.str()})
    EXPECT_THROW(Text(content, "", stopped), Cancelled);
  {
    const detail::StopScope scope(stopped.stop);
    EXPECT_THROW((void)(f + f), Cancelled);
    EXPECT_THROW((void)(f * 5), Cancelled);
    EXPECT_THROW((void)derivative(f, "x"), Cancelled);
    EXPECT_THROW((void)(jet * jet), Cancelled);
    EXPECT_THROW((void)pow(Integer(3), 1'000'000), Cancelled);
  }
  EXPECT_EQ(f + f, f * 2);
}

TEST(Safety, AStopDoesNotReachIntoACallback) {
  const auto factors = pearce(7);
  std::stop_source source;
  size_t sums = 0;
  const auto receive = [&](const Polynomial<Integer>& /*block*/) {
    source.request_stop();
    sums += (factors.first + factors.second).size() != 0;
  };
  EXPECT_THROW(multiply_streaming(factors.first, factors.second, receive, Truncation::none(),
                                  {.threads = 1, .stop = source.get_token()}),
               Cancelled);
  EXPECT_GT(sums, 0);
}

TEST(Fork, AReplacedFileKeepsItsOwnerAndAttributes) {
  if (geteuid() != 0) GTEST_SKIP() << "only root can give files away";
  namespace fs = std::filesystem;
  const fs::path folder = fs::temp_directory_path() / ("sumset-owner-" + std::to_string(getpid()));
  const fs::path path = folder / "file";
  fs::create_directory(folder);
  fs::permissions(folder, fs::perms::all);
  std::ofstream(path) << "the old content";
  if (chown(path.c_str(), 1234, 5678) != 0) GTEST_SKIP() << "there are no other users here";
  const bool has_attributes = setxattr(path.c_str(), "user.note", "a", 1, 0) == 0;

  /// The error code, when that user replaces the file.
  const auto replace_as = [&](uid_t user, mode_t mode, const std::string& content) {
    chmod(path.c_str(), mode);
    const pid_t child = fork();
    if (child == 0) {
      try {
        if (setuid(user) != 0) _exit(255);
        OutputFile file(path);
        file.stream() << content;
        file.commit();
      } catch (const FileError& error) {
        _exit(error.code().value());
      }
      _exit(0);
    }
    int status = -1;
    waitpid(child, &status, 0);
    struct stat now {};
    stat(path.c_str(), &now);
    EXPECT_EQ(std::tuple(now.st_uid, now.st_gid, now.st_mode & 0777), std::tuple(1234, 5678, mode));
    EXPECT_EQ(getxattr(path.c_str(), "user.note", nullptr, 0) == 1, has_attributes);
    return WEXITSTATUS(status);
  };
  EXPECT_EQ(replace_as(0, 0640, "by root"), 0);
  EXPECT_EQ(fs::file_size(path), 7);
  EXPECT_EQ(replace_as(4321, 0666, "other"), 0);
  EXPECT_EQ(replace_as(1234, 0444, "read-only"), EACCES);
  EXPECT_EQ((std::ostringstream() << std::ifstream(path).rdbuf()).str(), "other");
  EXPECT_EQ(fs::remove_all(folder), 2);
}

TEST(Safety, ASignalHandlerCanRemoveAllUnfinishedFiles) {
  const std::filesystem::path folder = std::filesystem::temp_directory_path();
  const OutputFile first(folder / "sumset-never-committed-1");
  const OutputFile second(folder / "sumset-never-committed-2");
  const auto count = [&] {
    return std::filesystem::exists(first.temporary_path()) + std::filesystem::exists(second.temporary_path());
  };
  EXPECT_EQ(count(), 2);
  remove_unfinished_files();
  EXPECT_EQ(count(), 0);
}

TEST(Safety, AFileIsReplacedWholeOrNotAtAll) {
  namespace fs = std::filesystem;
  const fs::path folder = fs::temp_directory_path() / ("sumset-test-" + std::to_string(getpid()));
  fs::create_directory(folder);
  const auto content = [&] { return (std::ostringstream() << std::ifstream(folder / "file").rdbuf()).str(); };
  std::ofstream(folder / "file") << "old";
  fs::permissions(folder / "file", fs::perms::owner_all | fs::perms::others_write);
  fs::create_symlink("file", folder / "link");
  OutputFile(folder / "link").stream() << std::string(100'000, 'x');
  EXPECT_EQ(content(), "old");

  OutputFile file(folder / "link");
  write(file.stream(), std::vector{Ring<Integer>({"x"}).parse("(x + 1)^2")}, FileFormat::text);
  file.commit();
  EXPECT_EQ(content(), "x^2 + 2*x + 1\n");
  EXPECT_EQ(fs::status(folder / "file").permissions(), fs::perms::owner_all | fs::perms::others_write);
  EXPECT_ERROR(InputError, "already", file.commit());
  EXPECT_ERROR(ResourceError, "No such file", OutputFile(folder / "missing" / "file"));
  EXPECT_EQ(fs::remove_all(folder), 3);

  OutputFile full("/dev/full");
  EXPECT_ERROR(ResourceError, "No space", full.stream() << std::string(100'000, 'x'));
  EXPECT_ERROR(ResourceError, "earlier write", full.commit());
}

}  // namespace
}  // namespace sumset::test
