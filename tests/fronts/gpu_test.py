"""What surrounds the GPU engines: their defaults and reports, their build, and the runs on a GPU host."""

import io
import json
import os
import re
import shutil
import subprocess
import sys
import unittest
from contextlib import redirect_stdout
from pathlib import Path

from cli_test import SUMSET, Case, pearce

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(SUMSET).parent
sys.path.insert(0, str(ROOT / "bench"))

from gpu import report  # noqa: E402
from gpu.steps import Run, Step  # noqa: E402

NO_DEVICE = os.environ | {"CUDA_VISIBLE_DEVICES": "", "PTXSIM_DEVICES": "0"}
INFO = subprocess.run([SUMSET, "info"], capture_output=True, text=True, env=NO_DEVICE).stdout
needs_emulation = unittest.skipUnless("GPU emulation: yes" in INFO, "this build cannot emulate a GPU")


class Defaults(Case):
    def device(self, default, *arguments):
        return json.loads(self.output(*arguments, "--summary", env=NO_DEVICE | {"SUMSET_GPU": default}))["device"]

    @needs_emulation
    def test_the_environment_sets_the_default_and_an_option_overrides_it(self):
        self.assertEqual(self.device("emulate", "mul", "x+1", "x-1"), "emulated")
        self.assertEqual(self.device("off", "mul", "x+1", "x-1", "--gpu", "emulate"), "emulated")
        for default in ("on", "emulate", "nonsense"):
            self.assertEqual(self.device(default, "mul", "(x+1)^(1+1)", "x-1", "--gpu", "off"), "cpu")
        self.assertEqual(self.device("", "mul", "x+1", "x-1"), "cpu")

    def test_a_default_that_insists_leaves_the_host_its_own_work(self):
        self.assertEqual(self.device("on", "mul", "x+1", "x-1", "--engine", "heap"), "cpu")
        self.assertEqual(self.device("on", "div", "x^2-1", "x-1", "--engine", "heap"), "cpu")
        self.fails(3, "no GPU", "mul", "x+1", "x-1", env=NO_DEVICE | {"SUMSET_GPU": "on"})

    def test_a_default_that_is_no_choice_is_named(self):
        self.fails(2, "SUMSET_GPU is 'yes'", "mul", "x+1", "x-1", env=os.environ | {"SUMSET_GPU": "yes"})

    @needs_emulation
    def test_the_planner_loads_its_constants(self):
        (self.folder / "costs").write_text("call 7e9\n")
        arguments = ("mul", *pearce(2), "--gpu", "emulate", "--explain", "--summary")
        plan = self.call(*arguments, env=os.environ | {"SUMSET_GPU_COSTS": "costs"}).stderr
        self.assertIn("expected 7.3 s with gpu-tile", plan)
        self.fails(2, "'lost'.*cannot be read", *arguments[:5], env=os.environ | {"SUMSET_GPU_COSTS": "lost"})

    @needs_emulation
    def test_explain_has_the_phases_of_products_streams_and_chains(self):
        phases = "start .*allocation .*upload .*kernels .*download .*copy .* launches"
        for more in ((), ("--summary",), ("--summary", "--memory", "1G"), ("x+1",)):
            self.assertRegex(self.call("mul", *pearce(2), *more, "--gpu", "emulate", "--explain").stderr, phases)

    def test_info_names_both_versions(self):
        self.assertRegex(INFO, r"CUDA: driver (none|\d+\.\d), runtime (none|\d+\.\d)")
        if "driver none" in INFO:
            self.assertNotIn("insufficient", INFO)


class Build(Case):
    def architectures(self, wanted, devices):
        """What is chosen with a toolkit that knows sm_70 to sm_90, where the driver lists these devices."""
        for name, lines in (("nvcc", "sm_70 sm_75 sm_80 sm_86 sm_89 sm_90"), ("nvidia-smi", devices)):
            (self.folder / name).write_text(f"#!/bin/sh\nprintf '%s\\n' {lines}\n")
            (self.folder / name).chmod(0o755)
        (self.folder / "ask.cmake").write_text(
            f"cmake_minimum_required(VERSION 3.22)\ninclude({ROOT}/cmake/CudaArchitectures.cmake)\n"
            f'sumset_cuda_architectures(found nvcc {wanted})\nmessage("${{found}}")'
        )
        path = {"PATH": f"{self.folder}:{os.environ['PATH']}"}
        command = ["cmake", "-P", self.folder / "ask.cmake"]
        return subprocess.run(command, capture_output=True, text=True, env=os.environ | path).stderr.strip()

    def test_a_build_has_code_for_the_devices_at_hand_and_a_package_for_all(self):
        self.assertEqual(self.architectures("NATIVE", "9.0 9.0"), "90")
        self.assertEqual(self.architectures("NATIVE", "9.0 8.6 7.0"), "86-real;90")
        self.assertEqual(self.architectures("NATIVE", "'No devices were found'"), "75")
        self.assertEqual(self.architectures("NATIVE", "12.0"), "75")
        self.assertEqual(self.architectures("ALL", "9.0"), "75-real;80-real;86-real;89-real;90")

    @unittest.skipIf("runtime none" in INFO or not shutil.which("nvcc"), "this build has no CUDA code")
    def test_windows_acquire_their_links_and_fit_three_to_a_multiprocessor(self):
        (self.folder / "links.cu").write_text(
            '#include "gpu/kernels/blocks.cuh"\n#include "gpu/kernels/merge_windows.cuh"\n'
            "using namespace sumset::detail::gpu;\n"
            "template __global__ void on_device::run_blocks(const __grid_constant__ MergeWindows<true>);\n"
            "template __global__ void on_device::run_blocks(const __grid_constant__ MergeWindows<false>);\n"
        )
        flags = ["-std=c++20", "--expt-relaxed-constexpr", f"-I{ROOT}", f"-I{ROOT}/include", "-ptx"]
        subprocess.run(["nvcc", *flags, "links.cu"], cwd=self.folder, check=True)
        kernels = (self.folder / "links.ptx").read_text().split(".entry")[1:]
        self.assertEqual(len(kernels), 2)
        for kernel in kernels:
            self.assertIn(".minnctapersm 3", kernel)
            self.assertIn("ld.acquire.cta", kernel)
            self.assertRegex(kernel, r"atom\S*\.acq_rel\.cta")
            self.assertNotRegex(kernel, r"ld\.volatile(?!\.shared)")


class Runs(Case):
    def test_a_run_goes_on_after_each_kind_of_failure_and_has_logged_it(self):
        run = Run(self.folder / "run.log", 600)
        with redirect_stdout(io.StringIO()):
            for step in (
                Step("hangs", ["sh", "-c", "sleep 500; sleep 500"], 0.1),
                Step("fails", ["sh", "-c", "echo last words; exit 3"], 60),
                Step("skips", ["echo", "SKIPPED"], 60, forbids="SKIPPED"),
                Step("silent", ["true"], 60, wants="PASSED"),
                Step("missing", ["no-such-tool"], 60),
                Step("absent", ["no-such-tool"], 60, optional=True),
                Step("refused", ["sh", "-c", "echo Device not supported; exit 9"], 60, optional=True),
                Step("reads the log", ["grep", "-c", "fails. last words", self.folder / "run.log"], 60),
            ):
                run.step(step)
            self.assertEqual(run.finish(), 1)
            self.assertFalse(Run(self.folder / "late.log", 0).step(Step("late", ["true"], 60)))
        self.assertTrue((self.folder / "run.log").read_text().endswith("1 passed, 5 failed, 2 skipped\n"))

    def test_without_a_device_each_run_fails_loudly(self):
        (self.folder / "bin").mkdir()
        (self.folder / "bin/sumset").symlink_to(SUMSET)
        (self.folder / "commit.txt").write_text("none")
        for name in ("check", "time", "profile"):
            command = [sys.executable, "-B", "-m", "gpu.runs", self.folder, name, "--out", self.folder]
            done = subprocess.run(command, capture_output=True, env=NO_DEVICE | {"PYTHONPATH": str(ROOT / "bench")})
            self.assertEqual(done.returncode, 1)
            self.assertIn("FAILED: no working GPU", (self.folder / f"{name}.log").read_text())

    def test_a_skipped_test_fails_where_a_device_is_required(self):
        command = [BUILD / "tests/sumset_tests", "--gtest_filter=*_cuda"]
        output = subprocess.run(command, capture_output=True, text=True, env=NO_DEVICE | {"SUMSET_REQUIRE_GPU": "1"})
        total = re.search(r"Running (\d+) tests", output.stdout)[1]
        self.assertIn(f"{total} FAILED TESTS", output.stdout)

    def test_the_report_has_the_losses_and_refuses_unequal_results(self):
        machine = dict(commit="abc", device="G", driver="580", cuda="13.0", processor="P", rehearsal=False)
        ways = [("host", 1, 8.0), ("host", 16, 1.0), ("gpu-tile", 16, 2.0), ("gpu-sort", 16, 4.0), ("auto", 16, 1.0)]
        shared = dict(input="case", engine="trip", terms=5, checksum=9, gpu={"kernels": 0.5, "launches": 2})
        records = [dict(shared, way=way, threads=threads, seconds=seconds) for way, threads, seconds in ways]
        turns = [dict(resident="turns", gpu=g, device="cuda", seconds=s) for g, s in dict(off=6, on=2, auto=2).items()]
        section = report.section(report.Times(map(json.dumps, [machine, *turns, *records])))
        self.assertIn("| turns | 6 | 2 | 3 | 2 | cuda |", section)
        page = report.with_section(report.PAGE.read_text(), section)
        self.assertIn("| case | 5 | 1 | 2 | 4 | not run | 0.5 | 1 | trip |", page)
        self.assertIn("| case | `auto` | 8 | 1 |", page)
        self.assertEqual(report.with_section(page, section), page)
        with self.assertRaisesRegex(SystemExit, "differ"):
            report.Times(map(json.dumps, [machine, *records, dict(records[0], checksum=8)]))


if __name__ == "__main__":
    unittest.main()
