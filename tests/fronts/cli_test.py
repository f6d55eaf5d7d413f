"""The command line as a user meets it. SUMSET_BUILD names the build folder."""

import json
import os
import pty
import re
import shlex
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

SUMSET = str(Path(os.environ["SUMSET_BUILD"], "sumset").resolve())


def pearce(n):
    return f"(1+x+y+2*z^2+3*t^3+5*u^5)^{n}", f"(1+u+t+2*z^2+3*y^3+5*x^5)^{n}"


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def call(self, *arguments, **keywords):
        return subprocess.run([SUMSET, *arguments], cwd=self.folder, capture_output=True, text=True, **keywords)

    def output(self, *arguments, **keywords):
        done = self.call(*arguments, **keywords)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        return done.stdout.rstrip("\n")

    def summary(self, *arguments):
        return json.loads(self.output(*arguments, "--summary"))

    def wait_for_temporary_file(self, process):
        while not list(self.folder.glob(".sumset-*")):
            self.assertIsNone(process.poll())
            time.sleep(0.01)

    def fails(self, status, pattern, *arguments, **keywords):
        done = self.call(*arguments, **keywords)
        self.assertEqual((done.returncode, done.stdout), (status, ""), done.stderr)
        self.assertRegex(done.stderr, pattern)


class Commands(Case):
    def test_derivatives_expansions_and_equations(self):
        self.assertEqual(self.output("diff", "x^2/y", "x", "y"), "(-2*x)/(y^2)")
        self.assertEqual(self.output("series", "1/(x*(y-x))", "x", "--degree", "0"), "-1: (1)/(y)\n0: (1)/(y^2)")
        self.assertEqual(self.output("subs", "1/(x+y)", "x=1/y"), "(y)/(y^2 + 1)")
        for equations in ("{x*a == b, b + c == 1}", "[Eq(x*a, b), Eq(b + c, 1)]", "x*a - b; b + c - 1; x*a + c - 1"):
            solved = self.output("solve", equations, "--unknowns", "a,b,c")
            self.assertEqual(solved, "a -> c*(-1)/(x) + (1)/(x)\nb -> c*(-1) + (1)")
        self.fails(1, "no solution", "solve", "a == 1, a == x", "--unknowns", "a")
        self.fails(2, "linear", "solve", "a*b == 1", "--unknowns", "a,b")
        self.fails(2, "--unknowns", "solve", "a == 1")

    def test_rules_keep_their_form(self):
        rules = "id a(2) = a(1)*rat(d^2 - 9, d + 3) + a(0)*rat(1, d - 4);"
        simplified = self.output("simplify", rules)
        self.assertEqual(simplified, "a(2) -> a(0)*(1)/(d - 4) + a(1)*(d - 3)")
        self.assertEqual(self.output("simplify", simplified), simplified)
        shifted = self.output("subs", rules, "d=4-2*ep")
        self.assertEqual(shifted, "a(2) -> a(0)*(-1)/(2*ep) + a(1)*(-2*ep + 1)")
        self.assertEqual(
            self.output("series", shifted, "ep", "--degree", "0"), "a(2) -> a(0)*((-1)/(2)*ep^-1) + a(1)*((1))"
        )

    def test_algebra(self):
        self.assertEqual(self.output("gcd", "x^2-y^2", "2*x+2*y", "--cofactors"), "x + y\nx - y\n2")
        self.assertEqual(self.output("lcm", "2*x", "x*y", "3"), "6*x*y")
        self.assertEqual(self.output("simplify", "1/(x-1)-1/(x+1); x/x"), "(2)/(x^2 - 1)\n1")
        self.assertEqual(self.output("squarefree", "2*x*(x+1)^3"), "2\n1: x\n3: x + 1")
        self.assertEqual(self.output("factor", "(x^2-1)/(2*y^2); 6"), "1/2\n-2: y\n1: x - 1\n1: x + 1\n\n6")
        self.assertEqual(self.output("apart", "x^2/(2*y*(x-y))", "x"), "(x + y)/(2*y)\n(y)/(2)/(x - y)")
        self.assertEqual(self.output("apart", "1/(x*y*(x*y+1))"), "0\n(-1)/(x*y + 1)\n(1)/(x)/(y)")
        self.assertEqual(self.output("simplify", "1/(2*x^2-2)^2", "--factored"), "(1)/(4)/(x - 1)^2/(x + 1)^2")
        self.assertEqual(self.output("det", "{{1/x, 1}, {1, 1}}"), "(-x + 1)/(x)")
        self.assertEqual(self.output("resultant", "x-y", "x^2+y", "x"), "y^2 + y")
        self.assertEqual(self.output("discriminant", "x^2+y", "x"), "-4*y")

    def test_expand_mul_subs(self):
        self.assertEqual(self.output("expand", "(x-y)^2"), "x^2 - 2*x*y + y^2")
        self.assertEqual(self.output("expand", "(1+a+b)^2*(1+x)^3", "--caps", "a,b:0;x:1"), "3*x + 1")
        self.assertEqual(self.output("mul", "x/2+1/3", "6*x-4", "y"), "3*x^2*y - 4/3*y")
        self.assertEqual(self.output("subs", "x-2*y", "x=y", "y=x"), "-2*x + y")
        self.assertEqual(self.output("subs", "F[1,2]^2+y", "F[1, 2]=3", "y=1/2"), "19/2")

    def test_division(self):
        self.assertEqual(self.output("div", "x^2-y^2", "x+y"), "x - y")
        self.assertEqual(self.output("divrem", "x^2+1", "x+1"), "x - 1\n2")
        self.assertEqual(self.output("div", "1", "1-x", "--degree", "2"), "x^2 + x + 1")
        self.fails(1, "not divisible", "div", "x^2+1", "x+1")
        self.fails(1, "rounded; --ring Q", "div", "(x+0.1)*(x+0.2)", "x+0.1")
        self.assertEqual(self.output("div", "(x+0.1)*(x+0.2)", "x+0.1", "--ring", "Q"), "x + 1/5")

    def test_series_and_maps(self):
        self.assertEqual(self.output("expand", "exp(x+y)", "--ideal", "x^2,y^2"), "x*y + x + y + 1")
        self.assertEqual(self.output("compose", "a*b", "[x+1, x-1]"), "x^2 - 1")
        self.assertEqual(self.output("invert", "x-x^2", "--degree", "3"), "2*x^3 + x^2 + x")
        self.assertEqual(self.output("compose", "a^2", "1+x", "--degree", "1"), "2*x + 1")
        self.assertEqual(self.output("compose", "exp(a)", "2*x", "--degree", "2"), "2*x^2 + 2*x + 1")
        self.fails(2, "not one", "expand", "x", "--ideal", "x+y")
        self.fails(2, "--degree", "invert", "x")
        self.fails(1, "--vars", "invert", "x+k*x^2", "--degree", "3")
        self.assertEqual(self.output("invert", "x+k*x^2", "--degree", "3", "--vars", "x,k"), "-x^2*k + x")

    def test_a_binary_file_brings_its_ring(self):
        self.output("mul", "y+1", "x-1", "--vars", "y,x", "--ring", "mod:5", "--format", "binary", "-o", "p")
        self.assertEqual(self.output("mul", "@p", "a"), "y*x*a + 4*y*a + x*a + 4*a")
        self.output("expand", "x", "--ring", "mod:7", "--format", "binary", "-o", "q")
        self.fails(2, "modulus", "mul", "@p", "@q")

    def test_a_product_beyond_the_memory_is_streamed(self):
        whole, streamed = self.summary("mul", *pearce(12)), self.summary("mul", *pearce(12), "--memory", "32M")
        for field in ("terms", "degree", "checksum"):
            self.assertEqual(streamed[field], whole[field])

    def test_operands_may_begin_with_a_minus(self):
        self.assertEqual(self.output("mul", "-o+1", "-h", "--x", "-1"), "-h*o*x + h*x")

    def test_ring_order_and_truncation(self):
        self.assertEqual(self.output("expand", "(x-1)^3", "--ring", "mod:3"), "x^3 + 2")
        self.assertEqual(self.output("expand", "x+y^2", "--order=deglex", "--vars", "x,y"), "y^2 + x")
        self.assertEqual(self.output("mul", "1+x+y", "1+x+y", "--degree", "1", "--weights", "2,0"), "y^2 + 2*y + 1")

    def test_files_and_standard_input(self):
        (self.folder / "f.txt").write_text("x + 1\nx - 1\n")
        self.assertEqual(self.output("mul", "@f.txt#1", "@f.txt#2"), "x^2 - 1")
        self.assertEqual(self.output("mul", "@-", "@-", input="x + 2"), "x^2 + 4*x + 4")
        self.fails(2, "'f' is defined in operand 1", "subs", "f = x; g = f^2", "x=f")
        self.fails(2, "holds 2", "mul", "@f.txt", "x")
        self.fails(2, "1 to 2", "expand", "@f.txt#3")

    def test_summary_and_explain(self):
        summary = self.summary("mul", "x+y", "x-y", "--engine", "trip", "--merge", "heap", "--threads", "3")
        checksum = str((10**18 - (10**9 + 1) ** 2) % (2**61 - 1))
        expected = {"terms": 2, "degree": 2, "checksum": checksum, "engine": "trip", "merge": "heap", "threads": 3}
        self.assertEqual(summary, expected | {"method": "engine", "device": "cpu", "seconds": summary["seconds"]})
        self.assertIsNone(self.summary("expand", "0.5*x")["checksum"])
        self.assertIn("merge tile", self.call("mul", *pearce(7), "--explain", "--summary", "--gpu", "off").stderr)

    def test_each_command_has_help_with_an_example_that_runs(self):
        commands = re.findall(r"(?m)^  ([a-z]+) ", self.output("help").partition("Commands:")[2].partition("\n\n")[0])
        self.assertGreater(len(commands), 15)
        for command in commands:
            text = self.output(command, "--help")
            self.assertEqual(text, self.output("help", command))
            example, *lines = text.partition("  $ sumset ")[2].partition("\n\n")[0].split("\n  ")
            found = self.output(*shlex.split(example)).splitlines()
            self.assertEqual(found if command != "info" else [], lines, command)
            self.assertEqual("--merge" in text, command == "mul")

    def test_the_manuals_examples_print_what_they_say(self):
        root = Path(__file__).resolve().parents[2]
        manual = "".join(page.read_text() for page in [root / "README.md", *root.glob("docs/**/*.md")])
        examples = re.findall(r"(?m)^\$ (.*)\n((?:[^$`].*\n)*)", manual)
        self.assertGreater(len(examples), 10)
        environment = os.environ | {"PATH": f"{Path(SUMSET).parent}:{os.environ['PATH']}"}
        for command, printed in examples:
            found = subprocess.check_output(command, shell=True, cwd=self.folder, env=environment, text=True)
            self.assertEqual(found, printed, command)

    def test_first_guesses_get_a_hint(self):
        (self.folder / "f.txt").write_text("x + 1")
        self.fails(2, "@f.txt", "expand", "f.txt")
        self.fails(2, "@-", "expand")
        self.fails(1, "--ring Q", "div", "x", "2")
        self.fails(1, "(--laurent)", "expand", "1/x")
        self.assertEqual(self.output("expand", "-", "--ring", "7", input="8*x"), "x")
        done = subprocess.run([SUMSET, "subs", "x + y", "z=1"], capture_output=True, text=True)
        self.assertEqual((done.stdout, done.stderr), ("x + y\n", "sumset: warning: z does not occur in operand 1\n"))

    def test_info_and_help(self):
        self.assertRegex(self.output("info"), r"cores: \d+")
        self.assertIn("--engine", self.output("--help"))


class Readings(Case):
    def test_constants(self):
        self.assertEqual(self.output("mul", "I*x", "2.0*I"), "(-2.0 + 0.0*I)*x")
        self.assertEqual(self.output("subs", "I*R", "I=2.0"), "2.0*R")
        self.assertEqual(self.output("gcd", "x^2+1", "x+I", "--vars", "x,I"), "1")
        self.assertEqual(self.output("gcd", "x^2-Pi^2", "x+Pi"), "Pi + x")
        self.assertEqual(self.output("compose", "I*x", "2*x", "--ring", "C"), "(0.0 + 2.0*I)*x")
        for command in ("gcd", "div", "divrem"):
            self.fails(2, "'I' is not evaluated", command, "x^2+1", "x+I")
        self.fails(2, "argument of the map", "compose", "Pi*x", "x+1")

    def test_a_pipe_is_read_as_a_file_is(self):
        same = [
            "f = x+y\ng = f^2/(x+y)\nf = f*g\nf\n",
            "x;\nx = 2; x + 1\n",
            "g = f\nf = x\nf\n",
            "(x^2 -\n 1)/(x\n- 1)\ny\n",
            "12\\\n34\n(* a\ncomment *)\n# another\n-x\n",
            "x;\n  -y;\n",
            "{a,\nb}\n",
        ]
        refused = [
            "x/(x+1)\n  + 1/(x+1)\n",
            "x\n*y\n",
            "x\n-y\nz\n+w;\n",
            "x\n-y;\n",
            "x +\ny\nz\n- w\n",
            "x,y\n7\n8*x,\ny\n",
            "2\nx;\ny;\n",
            "s = {x, y}\ns^2\n",
            "x +\n",
        ]
        file = self.folder / "f"
        for text in same + refused:
            file.write_text(text)
            whole = self.call("simplify", "@f")
            with file.open() as redirected:
                self.assertEqual(self.call("simplify", "@-", stdin=redirected).stdout, whole.stdout)
            piped = self.call("simplify", "@-", input=text)
            self.assertEqual(piped.returncode, 0 if text in same else 2, text)
            self.assertTrue(text in refused or piped.stdout == whole.stdout, text)
        wide = subprocess.run([SUMSET, "simplify", "@-"], input="x/x\ny\n".encode("utf-16"), capture_output=True)
        self.assertEqual(wide.stdout, b"1\ny\n")

    def test_gpu_off_loads_no_driver(self):
        f, g = "(1+I+x+y+z+t)^22", "(1-I*x+y+z+t)^8"
        traced = os.environ | {"LD_DEBUG": "libs"}
        done = self.call("div", f"{f}*{g}", g, "--ring", "C", "--gpu", "off", "--summary", env=traced)
        self.assertIn("find library", done.stderr)
        self.assertNotIn("libcuda.so", done.stderr)


class Failures(Case):
    def test_exit_statuses(self):
        self.fails(1, "zero", "expand", "x, 1/0")
        self.fails(2, "1:3", "expand", "x+*y")
        self.fails(2, "nowhere", "expand", "@nowhere")
        self.fails(2, "--frobnicate", "expand", "x", "--frobnicate")
        self.fails(2, "--threads", "expand", "x", "--threads", "-1")
        self.fails(2, "usage", "mul", "x")
        self.fails(2, "SUMSET_ISA", "mul", "x+1", "x-1", env=os.environ | {"SUMSET_ISA": "mmx"})
        self.fails(3, "degree", "mul", f"x^{2**62}", f"x^{2**62}")
        self.fails(3, "cannot write", "expand", "x", "-o", "/dev/full")

    def test_a_file_is_written_whole_or_not_at_all(self):
        target = self.folder / "out.txt"
        target.write_text("old")
        self.fails(1, "zero", "expand", "1/0", "-o", "out.txt")
        for ending in (signal.SIGINT, signal.SIGTERM, signal.SIGXCPU):
            # It has opened its output, and waits for an operand that never comes.
            with subprocess.Popen([SUMSET, "mul", "@-", "x", "-o", target], stdin=subprocess.PIPE) as process:
                self.wait_for_temporary_file(process)
                self.assertEqual([path.stat().st_mode & 0o777 for path in self.folder.glob(".*")], [0o600])
                process.send_signal(ending)
                self.assertEqual(process.wait(), 128 + ending)
            self.assertEqual((target.read_text(), list(self.folder.iterdir())), ("old", [target]))
        self.output("expand", "x", "-o", "out.txt")
        self.assertEqual(target.read_text(), "x\n")

    def test_a_descriptor_is_written_where_it_stands(self):
        log = self.folder / "log"
        (self.folder / "link").symlink_to("/dev/stderr")
        paths = ("/dev/stderr", "/dev/fd/2", "/proc/self/fd/2", "/dev/./fd/../fd/2", "/proc/thread-self/fd/2", "link")
        log.write_text("kept\n")
        with log.open("a") as stream:
            for path in paths:
                subprocess.run([SUMSET, "expand", "x", "-o", path], cwd=self.folder, stderr=stream, check=True)
            self.output("expand", "y", "-o", f"/proc/{os.getpid()}/fd/{stream.fileno()}")
        self.assertEqual(log.read_text(), "kept\n" + "x\n" * len(paths) + "y\n")

    def test_a_closed_pipe_is_quiet(self):
        with subprocess.Popen([SUMSET, "mul", *pearce(7)], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            process.stdout.close()
            self.assertEqual(process.stderr.read(), b"")

    def test_a_terminal_gets_a_progress_bar(self):
        ours, theirs = pty.openpty()
        self.addCleanup(os.close, ours)
        command = [SUMSET, "mul", *pearce(10), "--summary", "--repeat", "1000000"]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=theirs) as process:
            os.close(theirs)
            shown = os.read(ours, 100)
            process.kill()
        self.assertRegex(shown.decode(), r"\[[# ]+\] +\d+%")


if __name__ == "__main__":
    unittest.main()
