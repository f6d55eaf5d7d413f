"""Puts every CPU and GPU engine side by side, transfers included, checks that they agree, and writes CSV."""

import argparse
import csv
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import replace

from inputs import Input, fateman, gastineau, pearce, scattered
from runners import BUILD, WAYS, Result, run_sumset

GPU_ENGINES = ("gpu-tile", "gpu-sort", "gpu-tree")
TERMS_IN_A_WINDOW = 1200  # of one limb, as in the planner's model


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
    """Solves the planner's model for its constants, one after another, from products in which that one dominates."""
    found = re.search(r"(\d+) multiprocessors", device)
    multiprocessors = int(found[1]) if found else 1

    def measure(engine: str, rows: int, variables: int, degree: int, bits: int = 7) -> tuple[float, float]:
        """For each term product of two factors of so many terms: nanoseconds on one multiprocessor, and terms."""
        case = scattered((rows, rows), variables, degree, bits)
        result = run_sumset(case, f"--gpu on --engine {engine} --threads 1")
        if not result:
            raise SystemExit(f"{engine} did not run")
        products = len(case.f) * len(case.g)
        return result.seconds * 1e9 * multiprocessors / products, result.terms / products

    # Here nearly all products have a like term, keys have 18 bits, and sums have one limb.
    piled = {engine: measure(engine, 8000, 4, 10)[0] for engine in GPU_ENGINES}
    limb_product = (measure("gpu-tile", 2000, 4, 7, bits=1000)[0] - piled["gpu-tile"]) / (16 * 16 + 32)
    tile_entry = piled["gpu-tile"] - 2 * limb_product
    sort_pass = (piled["gpu-sort"] - 2 * limb_product) / 9
    tree_step = (piled["gpu-tree"] - piled["gpu-tile"]) / 3

    # Here hardly any has one, and keys have 40 bits.
    sort, terms = measure("gpu-sort", 8000, 5, 127)
    moving = (sort - 2 * limb_product - 11 * sort_pass) / terms
    tile, more_rows = (measure("gpu-tile", rows, 5, 127)[0] / terms for rows in (4000, 8000))
    window_row = (more_rows - tile) / (4000 / TERMS_IN_A_WINDOW)
    tile_term = 2 * tile - more_rows - moving - piled["gpu-tile"]
    tree_term_step = (measure("gpu-tree", 8000, 5, 127)[0] / terms - more_rows) / 7 - tree_step

    byte = moving / multiprocessors / 16
    constants = (sort_pass, tree_step, tree_term_step, limb_product, byte, tile_entry, tile_term, window_row)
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
