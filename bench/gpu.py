"""Puts every CPU and GPU engine side by side, transfers included, checks that they agree, and writes CSV."""

import argparse
import csv
import math
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import replace

from inputs import Input, fateman, gastineau, pearce, scattered
from runners import BUILD, WAYS, Result, run_sumset

GPU_ENGINES = ("gpu-sort", "gpu-tree")


def device_line() -> str | None:
    info = subprocess.run([BUILD / "sumset", "info"], capture_output=True, text=True, check=True).stdout
    return next((line for line in re.findall(r"^GPU: (.*)", info, re.M) if not line.startswith("none")), None)


def cases(small: bool) -> Iterator[tuple[str, int, Input]]:
    """Each has its series, and its place along that series."""
    largest = 300 if small else 8000
    for terms in (100, 300) if small else (100, 300, 1000, 3000, 8000):
        yield "terms (3 variables)", terms, scattered((terms, terms), 3, 49)
    # Popescu and Tomas Garcia (2016): doubles, exponents up to 49, up to 8000 by 9000 terms.
    for variables in (1, 4, 10) if small else range(1, 11):
        yield "variables (Popescu)", variables, replace(scattered((largest, largest * 9 // 8), variables, 49), ring="R")
    for degree in (3, 12, 200) if small else (7, 10, 14, 20, 30, 50, 100, 200):
        yield "degree (4 variables)", degree, scattered((largest // 2, largest // 2), 4, degree)
    # The three examples of Gastineau and Laskar (2013), at lower powers.
    for make in (fateman, pearce, gastineau):
        for power in (3, 5) if small else (8, 12, 16):
            yield f"power ({make.__name__})", power, make(power)


def compare(emulate: bool, device: str) -> None:
    gpu = "--gpu emulate" if emulate else "--gpu on"
    ways = {"auto on the CPU": "--gpu off", **WAYS, **{engine: f"{gpu} --engine {engine}" for engine in GPU_ENGINES}}
    if not emulate:
        ways["auto"] = "--gpu auto"
    writer = csv.writer(sys.stdout)
    writer.writerow(["series", "at", "terms", "way", "ran", "device", "seconds"])
    for series, at, case in cases(small=emulate):
        first: Result | None = None
        for name, way in ways.items():
            if result := run_sumset(case, way, timeout=20, budget=0.1):
                result.require_same(first := first or result)
                where = "cpu" if result.device == "cpu" else device
                writer.writerow([series, at, result.terms, name, result.ran, where, result.seconds])


def calibrate(device: str) -> None:
    """Solves the planner's model for its five constants, from products in which one of them dominates each."""
    found = re.search(r"(\d+) multiprocessors", device)
    multiprocessors = int(found[1]) if found else 1

    def measure(engine: str, variables: int, degree: int, bits: int = 7) -> tuple[float, int, int, float]:
        """Nanoseconds on one multiprocessor, term products, result terms, and the bits of a key."""
        case = scattered((8000, 8000) if bits < 64 else (2000, 2000), variables, degree, bits)
        result = run_sumset(case, f"--gpu on --engine {engine} --threads 1")
        if not result:
            raise SystemExit(f"{engine} did not run")
        key_bits = variables * math.log2(2 * degree + 1)
        return result.seconds * 1e9 * multiprocessors, len(case.f) * len(case.g), result.terms, key_bits

    time, products, _, bits = measure("gpu-sort", 4, 11)
    sort_pass = time / products / (math.ceil(bits / 8) + 3)
    time, products, _, bits = measure("gpu-tree", 4, 11)
    tree_step = time / products / math.ceil(bits / 4)
    time, products, _, bits = measure("gpu-sort", 4, 7, bits=1000)
    limb_product = (time / products - sort_pass * (math.ceil(bits / 8) + 3)) / (16 * 16 + 32)
    time, products, terms, bits = measure("gpu-sort", 8, 60)
    moving = time - products * sort_pass * (math.ceil(bits / 8) + 3)
    time, products, terms, bits = measure("gpu-tree", 8, 60)
    tree_term_step = ((time - moving) / math.ceil(bits / 4) - products * tree_step) / terms
    constants = (sort_pass, tree_step, tree_term_step, limb_product, moving / multiprocessors / terms / 16)
    print(f"# Measured on {device}")
    print("cmake -B build -DSUMSET_GPU_COSTS=" + ",".join(f"{max(value, 1e-3):.3g}" for value in constants))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument(
        "--emulate", action="store_true", help="small inputs on the emulation: a check, not a GPU's time"
    )
    choice.add_argument("--calibrate", action="store_true", help="measure the planner's GPU constants instead")
    options = parser.parse_args()
    device = "emulated (not a GPU's time)" if options.emulate else device_line()
    if not device:
        raise SystemExit("there is no CUDA device; --emulate checks that the engines agree without one")
    if options.calibrate:
        calibrate(device)
    else:
        compare(options.emulate, device)


if __name__ == "__main__":
    main()
