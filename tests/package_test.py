"""Installs the package, moves it, and builds and runs the C++ examples of the docs against it."""

import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def run(*command):
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True)
    if done.returncode:
        raise AssertionError(f"{command} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def examples():
    """Each whole program in the docs, by name. A comment that begins with `prints` is a line of its output."""
    found = {}
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]:
        programs = [code for code in re.findall(r"```cpp\n(.*?)```", page.read_text(), re.S) if "int main" in code]
        found |= {f"{page.stem}_{number}": code for number, code in enumerate(programs)}
    return found


class Package(unittest.TestCase):
    def test_the_examples_run_against_the_installed_package(self):
        programs = examples()
        self.assertTrue(programs)
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            run("cmake", "--install", os.environ["SUMSET_BUILD"], "--prefix", folder / "first")
            prefix = (folder / "first").rename(folder / "moved")
            self.assertEqual(run(prefix / "bin/sumset", "mul", "x+1", "x-1"), "x^2 - 1\n")
            lines = ["cmake_minimum_required(VERSION 3.22)", "project(user CXX)", "find_package(sumset REQUIRED)"]
            for target, code in programs.items():
                (folder / f"{target}.cpp").write_text(code)
                lines += [f"add_executable({target} {target}.cpp)", f"target_link_libraries({target} sumset::sumset)"]
            (folder / "CMakeLists.txt").write_text("\n".join(lines))
            flags = "-DCMAKE_CXX_FLAGS=-Wall -Wextra -Wpedantic -Werror"
            run("cmake", "-S", folder, "-B", folder / "out", f"-DCMAKE_PREFIX_PATH={prefix}", flags)
            run("cmake", "--build", folder / "out", "--parallel", "2")
            for target, code in programs.items():
                with self.subTest(target):
                    self.assertEqual(run(folder / "out" / target).splitlines(), re.findall(r"// prints (.*)", code))


if __name__ == "__main__":
    unittest.main()
