"""The three runs on a GPU host. Each ends within seven minutes, and leaves its log in one file."""

import argparse
import json
import os
import re
import sys
from dataclasses import replace
from pathlib import Path

from gpu.cases import CASES, LARGEST
from gpu.steps import Run, Step

RUN_SECONDS = 410


class Host:
    def __init__(self, folder: Path, name: str, out: Path, small: bool) -> None:
        self.folder, self.out, self.small = folder, out, small
        self.log = out / f"{name}.log"
        self.run = Run(self.log, RUN_SECONDS)
        self.sumset = folder / "bin/sumset"
        self.sizes = ["--small"] if small else []
        self.first_product = Step(
            "first product",
            [self.sumset, "mul", "x+1", "x-1", "--gpu", "on", "--summary", "--explain"],
            60,
            wants='"terms": 2,.*"device": "cuda"',
        )

    def has_device(self) -> bool:
        """Describes the machine, and multiplies once. If that fails, every other step would only fail the same way."""
        self.run.say(f"commit: {(self.folder / 'commit.txt').read_text().strip()}")
        self.run.step(Step("driver", ["nvidia-smi"], 15, optional=True))
        self.run.step(Step("processor", ["lscpu"], 5, optional=True))
        self.run.step(Step("info", [self.sumset, "info"], 60, forbids="GPU: none.*|it has failed.*"))
        return self.run.step(self.first_product)

    def product(self, task: str, case: str, seconds: float, *more: str | Path) -> Step:
        command: list[str | Path] = [sys.executable, "-B", "-P", "-m", "gpu.products", task, case, *self.sizes, *more]
        return Step(f"{task} {case}", command, seconds)

    def tests(self, name: str, pattern: str, seconds: float, *tool: str) -> Step:
        return Step(
            name,
            [*tool, self.folder / "bin/sumset_tests", "--gtest_brief=1", f"--gtest_filter={pattern}"],
            seconds,
            {"SUMSET_REQUIRE_GPU": "1", "SUMSET_ASSERTIONS": "1"},
            wants=r"PASSED +\] [1-9]",
            forbids="SKIPPED",
            optional=bool(tool),
        )

    def resident(self, records: Path) -> Step:
        return Step("tracking and batches", [self.folder / "bin/sumset-resident", records, *self.sizes], 90)

    def calibrate(self) -> dict[str, str]:
        """Returns the environment in which the planner has the measured constants."""
        costs = self.out / "gpu-costs.txt"
        passed = self.run.step(Step("calibrate", [self.folder / "bin/sumset-calibrate", costs, *self.sizes], 90))
        return {"SUMSET_GPU_COSTS": str(costs)} if passed else {}

    def check(self) -> None:
        tests = self.tests("tests", "*_cuda", 120)
        sizes = {} if self.small else {"SUMSET_FULL_SIZE": "1"}
        self.run.step(replace(tests, environment={**tests.environment, **sizes}))
        for case in CASES:
            if case not in LARGEST:
                self.run.step(self.product("check", case, 30))
        for case in ("pearce-12", "fateman-20"):
            self.run.step(self.product("races", case, 40))
        self.run.step(replace(self.product("share", "pearce-12", 30), optional=True))
        for library in ("cupy", "torch"):
            command = [sys.executable, "-B", "-P", "-m", "gpu.arrays", library, *self.sizes]
            self.run.step(Step(f"arrays of {library}", command, 40, optional=True))
        # The host fetches a launch's list of chunks whole, so initcheck would object to its unused places.
        tools = {"memcheck": [], "synccheck": [], "racecheck": [], "initcheck": ["--check-api-memory-access", "no"]}
        sanitizer = ["compute-sanitizer", "--error-exitcode", "9", "--tool"]
        kernels = "*GpuKernels*_cuda:*Tracks.Take*_cuda:*JetBatches.Compose*_cuda:*JetBatches.Take*_cuda"
        self.run.side_by_side([self.tests(tool, kernels, 200, *sanitizer, tool, *more) for tool, more in tools.items()])

    def time(self) -> None:
        records = self.out / "time.jsonl"
        records.write_text(json.dumps(self.describe()) + "\n")
        measured = self.calibrate()
        self.run.step(replace(self.resident(records), environment=measured))
        for case in CASES:
            step = self.product("time", case, 70 if case in LARGEST else 45, "--records", records)
            self.run.step(replace(step, environment=measured))
        # An interpreter would take hours over the papers' products, so a rehearsal has only those of the host.
        tables = ["--growth", "-4"] if self.small else ["--gpu"]
        self.run.step(Step("papers", [sys.executable, "-B", "-P", "-m", "gpu.papers", "--short", *tables], 70))
        compiling = {"CUDA_FORCE_PTX_JIT": "1", "CUDA_CACHE_DISABLE": "1"}
        self.run.step(replace(self.first_product, name="start from PTX", environment=compiling))

    def profile(self) -> None:
        profiler = ["ncu", "--clock-control", "none", "--set", "full", "--kernel-name-base", "demangled"]
        # The first launch of the windows is the self-test's.
        windows = ["-k", "regex:MergeWindows", "--launch-skip", "1", "-c", "2"]
        targets = [
            ("once", case, windows) for case in ("pearce-16", "fateman-20", "random-10-variables", "truncated-6-14")
        ]
        for task, case, kernels in targets:
            step = self.product(task, case, 30)
            if self.run.step(step):
                self.run.step(Step(f"ncu {step.name}", [*profiler, *kernels, *step.command], 40, optional=True))
        # The first launches of batches are those of the self-test, and of bringing the points in.
        for kernel, skipped in (("RunMap", "0"), ("RunBatch", "10")):
            chosen = ["-k", f"regex:{kernel}", "--launch-skip", skipped, "-c", "1", "--kill", "yes"]
            command = [*profiler, *chosen, *self.resident(Path(os.devnull)).command]
            self.run.step(Step(f"ncu {kernel}", command, 60, optional=True))
        measured = self.calibrate()
        for case in CASES:
            self.run.step(replace(self.product("choose", case, 40), environment=measured))

    def describe(self) -> dict[str, object]:
        """From what the first steps have logged."""
        log = self.log.read_text()

        def found(pattern: str) -> str:
            match = re.search(pattern, log)
            return match[1].strip() if match else "unknown"

        return {
            "commit": found("commit: (.*)"),
            "device": found(r"\[info\] GPU: ([^,]*)"),
            "driver": found(r"Driver Version: (\S+)"),
            "cuda": found(r"CUDA: driver ([^,]*)"),
            "processor": found("Model name:(.*)"),
            "rehearsal": self.small,
        }


def main() -> int:
    parser = argparse.ArgumentParser(prog="gpu", description=__doc__)
    parser.add_argument("folder", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("run", choices=("check", "time", "profile"))
    parser.add_argument(
        "--out", type=Path, default=Path("gpu-logs"), help="the folder for the logs (default: gpu-logs)"
    )
    parser.add_argument("--small", action="store_true", help="tiny inputs, to rehearse; their times mean nothing")
    options = parser.parse_args()
    # The steps choose these themselves.
    for name in ("SUMSET_GPU", "SUMSET_GPU_COSTS"):
        os.environ.pop(name, None)
    host = Host(options.folder, options.run, options.out.resolve(), options.small)
    if host.has_device():
        getattr(host, options.run)()
    else:
        host.run.say("FAILED: no working GPU was found, so nothing else was run")
    return host.run.finish()


if __name__ == "__main__":
    sys.exit(main())
