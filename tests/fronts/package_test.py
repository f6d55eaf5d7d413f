"""Installs the package, moves it, and builds and runs the C++ examples of the docs against it."""

import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from cluster_test import ENVIRONMENT, LAUNCH

ROOT = Path(__file__).resolve().parents[2]


def run(*command, **environment):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, env=os.environ | environment)
    if done.returncode:
        raise AssertionError(f"{command} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def examples():
    """Each whole program in the docs, by name. A comment that begins with `prints` is a line of its output."""
    found = {}
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]:
        programs = [code for code in re.findall(r"```cpp\n(.*?)```", page.read_text(), re.S) if "int main" in code]
        found |= {f"{page.stem}_{number}": code for number, code in enumerate(programs)}
    return found


def printed_by(code):
    return re.findall(r"// prints (.*)", code)


class Package(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(tempfile.mkdtemp())
        cls.addClassCleanup(shutil.rmtree, cls.folder)
        run("cmake", "--install", os.environ["SUMSET_BUILD"], "--prefix", cls.folder / "first")
        cls.prefix = (cls.folder / "first").rename(cls.folder / "moved")

    def test_the_command_finds_its_library(self):
        self.assertEqual(run(self.prefix / "bin/sumset", "mul", "x+1", "x-1"), "x^2 - 1\n")

    def test_the_examples_run_through_find_package(self):
        has_cluster = (self.prefix / "include/sumset/cluster.hpp").exists()
        programs = {target: code for target, code in examples().items() if has_cluster or "cluster.hpp" not in code}
        self.assertTrue(programs)
        lines = ["cmake_minimum_required(VERSION 3.22)", "project(user CXX)"]
        lines.append(f"find_package(sumset REQUIRED{' COMPONENTS cluster' * has_cluster})")
        for target, code in programs.items():
            (self.folder / f"{target}.cpp").write_text(code)
            library = "sumset::cluster" if "cluster.hpp" in code else "sumset::sumset"
            lines += [f"add_executable({target} {target}.cpp)", f"target_link_libraries({target} {library})"]
        (self.folder / "CMakeLists.txt").write_text("\n".join(lines))
        flags = "-DCMAKE_CXX_FLAGS=-Wall -Wextra -Wpedantic -Werror"
        run("cmake", "-S", self.folder, "-B", self.folder / "out", f"-DCMAKE_PREFIX_PATH={self.prefix}", flags)
        run("cmake", "--build", self.folder / "out", "--parallel", "2")
        for target, code in programs.items():
            with self.subTest(target):
                launch = (*LAUNCH, "-n", 2) if "cluster.hpp" in code else ()
                output = run(*launch, self.folder / "out" / target, **ENVIRONMENT)
                self.assertEqual(output.splitlines(), printed_by(code))

    def test_the_first_example_runs_through_pkg_config(self):
        code = examples()["README_0"]
        (self.folder / "plain.cpp").write_text(code)
        found = next(self.prefix.rglob("pkgconfig"))
        flags = run("pkg-config", "--cflags", "--libs", "sumset", PKG_CONFIG_PATH=str(found)).split()
        run("c++", "-std=c++20", self.folder / "plain.cpp", "-o", self.folder / "plain", *flags)
        self.assertEqual(run(self.folder / "plain", LD_LIBRARY_PATH=str(found.parent)).splitlines(), printed_by(code))

    def test_the_command_starts_without_mpi(self):
        self.assertNotIn("libmpi", run("ldd", self.prefix / "bin/sumset"))


class FetchContent(unittest.TestCase):
    def test_a_project_builds_sumset_with_itself(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (folder / "main.cpp").write_text(code := examples()["README_0"])
        (folder / "CMakeLists.txt").write_text(f"""
            cmake_minimum_required(VERSION 3.22)
            project(user CXX)
            include(FetchContent)
            FetchContent_Declare(sumset SOURCE_DIR "{ROOT}")
            FetchContent_MakeAvailable(sumset)
            add_executable(user main.cpp)
            target_link_libraries(user sumset::sumset)
            install(TARGETS user)""")
        # Without optimisation or device code, the second build of the library takes a fraction of the first's time.
        quick = ("-DCMAKE_BUILD_TYPE=None", "-DSUMSET_CUDA=OFF", "-DSUMSET_MPI=OFF")
        run("cmake", "-S", folder, "-B", folder / "out", "-G", "Ninja", *quick)
        run("cmake", "--build", folder / "out")
        self.assertEqual(run(folder / "out/user").splitlines(), printed_by(code))
        run("cmake", "--install", folder / "out", "--prefix", folder / "prefix")
        self.assertEqual([path.name for path in (folder / "prefix").rglob("*") if path.is_file()], ["user"])


if __name__ == "__main__":
    unittest.main()
