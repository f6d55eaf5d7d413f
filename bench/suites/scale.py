"""Streaming, files, parsing and MPI ranks; with --full, the three examples of Gastineau and Laskar (2013) as well."""

import argparse
import json
import os
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

from support.inputs import PRIME, Input, fateman, gastineau, pearce
from support.measure import print_header, print_row
from support.runners import BUILD

SUMSET = str(BUILD / "sumset")
# Containers often have no other user.
ENVIRONMENT = os.environ | {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}


def run(*words: object) -> tuple[float, str]:
    start = time.perf_counter()
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True, check=True, env=ENVIRONMENT)
    return time.perf_counter() - start, done.stdout


def summary(*words: object) -> Any:
    return json.loads(run(*words, "--summary")[1])


def ring(case: Input) -> tuple[str, ...]:
    return ("--vars", ",".join(case.variables), "--gpu", "off")


def mul(case: Input) -> tuple[object, ...]:
    return (SUMSET, "mul", case.f, case.g, *ring(case))


def least(*words: object) -> float:
    return min(run(*words)[0] for _ in range(3))


def files(folder: Path) -> None:
    """Whole commands, so each time includes starting the program, and writing includes the product."""
    words = mul(pearce(16))
    print_header("Pearce-16", "seconds", "MB/s")
    print_row("streamed to nowhere", least(*words, "--format", "binary", "-o", "/dev/null"), "")
    for form in ("text", "binary"):
        seconds = least(*words, "--format", form, "-o", folder / "p")
        print_row(f"written as {form}", seconds, round((folder / "p").stat().st_size / seconds / 1e6))
    seconds = least(SUMSET, "mul", f"@{folder}/p", 0)
    print_row("read as binary", seconds, round((folder / "p").stat().st_size / seconds / 1e6))
    run(*mul(pearce(12)), "-o", folder / "p")
    seconds = least(SUMSET, "mul", f"@{folder}/p", 0)
    print_row("Pearce-12 read as text", seconds, round((folder / "p").stat().st_size / seconds / 1e6))


def ranks() -> None:
    print_header("ranks of one thread", "Pearce-16, left distributed")
    for count in (1, 2):
        words = ("mpirun", "-n", count, *mul(pearce(16)), "--cluster", "--threads", 1, "--repeat", 5)
        print_row(count, summary(*words)["seconds"])


def full_size() -> None:
    print_header("example", "terms", "seconds with --memory 2G, checksum included")
    for number, (case, terms) in enumerate(
        ((fateman(40), 1929501), (pearce(25), 312855140), (gastineau(28), 144049555)), 1
    ):
        f, g = (int(summary(SUMSET, "expand", factor, *ring(case))["checksum"]) for factor in (case.f, case.g))
        result = summary(*mul(case), "--memory", "2G")
        if (result["terms"], int(result["checksum"])) != (terms, f * g % PRIME):
            raise SystemExit(f"example {number} is wrong: {result}")
        print_row(number, terms, result["seconds"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--full", action="store_true")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(dir="/dev/shm") as folder:
        files(Path(folder))
    print()
    ranks()
    if options.full:
        print()
        full_size()


if __name__ == "__main__":
    main()
