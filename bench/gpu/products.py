"""One step of a run: checks or times one case, in one process. A result that differs from the host's ends it."""

import argparse
import json
import os
import sys
import time
from pathlib import Path
from typing import Any

from gpu.cases import CASES, GPU_ENGINES

import sumset


class Product:
    def __init__(self, name: str, small: bool, records: Path | None) -> None:
        self.name, self.small, self.records = name, small, records
        self.case = CASES[name]
        given = self.case.small() if small else self.case.full()
        domain = int(given.ring[4:]) if given.ring.startswith("mod:") else given.ring
        ring = sumset.Ring(list(given.variables), domain, given.order)
        texts = [given.text(given.f), given.text(given.g), self.case.third_factor]
        self.factors = [sumset.loads(text, ring, gpu="off")[0] for text in texts if text]
        self.degree = self.factors[0].degree() if self.case.truncated else None
        self.expected = self.multiply(gpu="off")
        self.checksum = self.expected.checksum()

    def multiply(self, **options: Any) -> sumset.Polynomial:
        return sumset.product(self.factors, self.degree, **options)

    def attempt(self, **options: Any) -> tuple[float, sumset.Plan, sumset.Polynomial]:
        report = sumset.Plan()
        start = time.perf_counter()
        result = self.multiply(report=report, **options)
        seconds = time.perf_counter() - start
        if result != self.expected:
            sys.exit(
                f"WRONG RESULT for {self.name} with {options}: {len(result)} terms, and {len(self.expected)} are right"
            )
        # Under `auto` the host hides a device's failure, which must not pass here.
        if report.reasons or (options["gpu"] == "on" and report.device != "cuda"):
            sys.exit(f"{self.name} with {options} did not stay on the device: {report}")
        return seconds, report, result

    def measure(self, way: str, budget: float, **options: Any) -> float:
        """The least time of some warm calls, of which there is only one if it takes long."""
        first, report, result = self.attempt(**options)
        checksum = result.checksum()
        del result
        least, total, calls = first, first, 1
        while not self.small and (total < budget or (calls < 3 and first < 2 * budget)):
            seconds, later = self.attempt(**options)[:2]
            total, calls = total + seconds, calls + 1
            least, report = (seconds, later) if seconds < least else (least, report)
        if checksum != self.checksum:
            sys.exit(f"WRONG CHECKSUM for {self.name} with {options}")
        record = {
            "input": self.name,
            "way": way,
            "threads": options.get("threads", report.threads),
            "seconds": least,
            "engine": report.engine,
            "device": report.device,
            "terms": len(self.expected),
            "checksum": checksum,
            "gpu": {name: round(value, 6) for name, value in report.gpu.items() if value},
        }
        print(json.dumps(record))
        if self.records:
            with self.records.open("a") as file:
                print(json.dumps(record), file=file)
        return least

    def check(self) -> None:
        for engine in GPU_ENGINES:
            self.measure(engine, 0, engine=engine, gpu="on")
        self.measure("auto", 0, gpu="auto")

    def races(self) -> None:
        """A race between blocks or lanes shows in only some runs."""
        for _ in range(2 if self.small else 100):
            self.attempt(engine="gpu-tile", gpu="on")
        for engine in GPU_ENGINES:
            self.attempt(engine=engine, gpu="on", gpu_memory=(1 if self.small else 8) << 20)
        reals = sumset.Ring(list(self.expected.ring.variables), "R")
        f, g = (reals(factor) / 7 for factor in self.factors)
        first = sumset.multiply(f, g, engine="gpu-tile", gpu="on")
        if any(sumset.multiply(f, g, engine="gpu-tile", gpu="on") != first for _ in range(1 if self.small else 20)):
            sys.exit("WRONG RESULT: doubles were rounded differently from one run to the next")

    def time(self) -> None:
        cores = len(os.sched_getaffinity(0))
        counts = sorted({count for count in (1, 2, 4, 8, 16) if count < cores} | {cores})
        for engine in GPU_ENGINES:
            self.measure(engine, 0.5, engine=engine, gpu="on")
        self.measure("auto", 0.5, gpu="auto")
        for threads in reversed(counts):
            self.measure("host", 0.4, threads=threads, gpu="off")
            for engine in self.case.host_engines:
                self.measure(engine, 0.2, engine=engine, threads=threads, gpu="off")

    def choose(self) -> None:
        on, auto, off = (self.measure(gpu, 0.4, gpu=gpu) for gpu in ("on", "auto", "off"))
        print(f"{self.name}: auto takes {auto / min(on, off):.2f} of the time of the better of on and off")

    def once(self) -> None:
        """For a profiler."""
        print(self.attempt(engine="gpu-tile", gpu="on", threads=1)[1])

    def share(self) -> None:
        """CuPy's arrays and its current device must survive sumset's calls, and sumset's memory must go back."""
        import cupy

        array = cupy.arange(1000)
        self.attempt(gpu="on")
        held = cupy.cuda.runtime.memGetInfo()[0]
        sumset.release_gpu_memory()
        freed = cupy.cuda.runtime.memGetInfo()[0] - held
        print(f"release_gpu_memory freed {freed >> 20} MiB")
        if int(array.sum()) != 499500 or freed <= 0:
            sys.exit("sumset does not share the device well")
        self.attempt(gpu="on")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", choices=("check", "races", "time", "choose", "once", "share"))
    parser.add_argument("case", choices=CASES)
    parser.add_argument("--small", action="store_true")
    parser.add_argument("--records", type=Path, help="a file to append each time to")
    options = parser.parse_args()
    getattr(Product(options.case, options.small, options.records), options.task)()


if __name__ == "__main__":
    main()
