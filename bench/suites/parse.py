"""How fast text is read, and how the time and memory grow with ten times as much of it."""

import argparse
import random
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from support.measure import print_header, print_row
from support.runners import BUILD


def random_sum(terms: int, variables: int, factors: int, degree: int) -> str:
    rng = random.Random(1)
    return " + ".join(
        str(rng.randrange(1, 10**12))
        + "".join(f"*x{v}^{rng.randint(2, degree)}" for v in sorted(rng.sample(range(variables), factors)))
        for _ in range(terms)
    )


def printed(text: str) -> str:
    return subprocess.run([BUILD / "sumset", "expand", "@-"], input=text, capture_output=True, text=True).stdout


def horner(depth: int, coefficient: Callable[[], str], name: str) -> str:
    return "".join(f"{coefficient()} + {name}*(" for _ in range(depth)) + "1" + ")" * depth


def nested_horner(terms: int) -> str:
    return horner(terms // 400, lambda: horner(20, lambda: horner(20, lambda: "123456789", "z"), "y"), "x")


# Each takes about the number of terms.
SHAPES: dict[str, Callable[[int], str]] = {
    "expanded, as printed": lambda n: printed(random_sum(n, 5, 5, 99)),
    "expanded, in no order": lambda n: random_sum(n, 5, 5, 99),
    "1,000 variables, as printed": lambda n: printed(random_sum(n // 2, 1000, 6, 3)),
    "1,000 variables, in no order": lambda n: random_sum(n // 2, 1000, 6, 3),
    "Horner form": lambda n: horner(n, lambda: "123456789", "x"),
    "Horner form, from the inside": lambda n: "(" * n + "1" + ")*x + 123456789" * n,
    "Horner form, all in brackets": lambda n: horner(n, lambda: "(-123456789)", "(x^2)"),
    "Horner form in three variables": nested_horner,
    "Horner form, 1,000 variables": lambda n: horner(n // 10, lambda: "123456789", "x{}").format(
        *(k % 1000 for k in range(n // 10))
    ),
}


def read(path: Path) -> tuple[float, float]:
    """The seconds and peak megabytes of the whole command, which prints next to nothing."""
    start = time.perf_counter()
    words = ["/usr/bin/time", "-f", "%M", BUILD / "sumset", "mul", f"@{path}", "0", "--threads", "1"]
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True, check=True)
    return time.perf_counter() - start, int(done.stderr) / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--terms", type=int, default=90_000, help="in the shorter text")
    options = parser.parse_args()
    print_header("text", "MB", "MB/s", "peak MB", "time, relative to a tenth of the text", "memory, likewise")
    with tempfile.TemporaryDirectory(dir="/dev/shm") as folder:
        short, long = Path(folder, "short"), Path(folder, "long")
        for name, make in SHAPES.items():
            short.write_text(make(options.terms))
            long.write_text(make(10 * options.terms))
            (few, little), (seconds, peak) = (min(read(path) for _ in range(5)) for path in (short, long))
            size = long.stat().st_size / 1e6
            print_row(name, size, round(size / seconds), round(peak), seconds / few, peak / little)


if __name__ == "__main__":
    main()
