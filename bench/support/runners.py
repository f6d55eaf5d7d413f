"""Times one operation in sumset and in FLINT. Each time is the least of several runs, without reading or printing."""

import json
import math
import os
import re
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import flint
from support.inputs import PRIME, Input, Operand
from support.measure import BUDGET_SECONDS, least_time, repeats

# The peer is loaded by now, and would only add to the time and memory of sumset's commands.
os.environ.pop("LD_PRELOAD", None)

BUILD = Path(__file__).resolve().parents[2] / "build"
# Every engine and merge of the host.
WAYS = {
    **{f"trip/{merge}": f"--engine trip --merge {merge}" for merge in ("heap", "tree", "tile", "sort")},
    **{engine: f"--engine {engine}" for engine in ("heap", "sdmp", "chiplet", "karatsuba", "ntt", "grid")},
}


@dataclass(frozen=True)
class Result:
    seconds: float
    terms: int
    checksum: str | None
    ran: str = "FLINT"
    device: str = "cpu"
    megabytes: float = math.nan
    # From the plan.
    products: int = 0
    expected: float = math.nan

    def require_same(self, other: "Result") -> None:
        if (self.terms, self.checksum) != (other.terms, other.checksum):
            raise SystemExit(f"the results differ: {self} and {other}")


def run_command(words: Sequence[str], timeout: float | None = None) -> Result | None:
    """None if sumset refuses, or takes too long."""
    with tempfile.NamedTemporaryFile("r") as peak:
        limit = ["timeout", str(timeout)] if timeout else []
        command = [
            "/usr/bin/time",
            "-f",
            "%M",
            "-o",
            peak.name,
            *limit,
            str(BUILD / "sumset"),
            *words,
            "--summary",
            "--explain",
        ]
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode in (2, 3, 124):
            return None
        done.check_returncode()
        summary = json.loads(done.stdout.splitlines()[0])
        ran = "/".join(filter(None, (summary["engine"], summary["merge"])))
        megabytes = int(peak.read()) / 1024
        products, expected = (re.search(pattern, done.stderr) for pattern in (r"(\d+) term pro", r"expected (\S+) s"))
        plan = (int(products[1]) if products else 0, float(expected[1]) if expected else math.nan)
        return Result(
            summary["seconds"], summary["terms"], summary["checksum"], ran, summary["device"], megabytes, *plan
        )


def run_sumset(
    case: Input, options: str, command: str = "mul", timeout: float | None = None, budget: float = BUDGET_SECONDS
) -> Result | None:
    with tempfile.TemporaryDirectory() as folder:
        words = [command, "--vars", ",".join(case.variables), "--ring", case.ring, "--order", case.order]
        for name, operand in zip("fg", (case.f,) if command == "expand" else (case.f, case.g), strict=False):
            Path(folder, name).write_text(case.text(operand))
            words.append(f"@{folder}/{name}")
        words += options.split()
        first = run_command(words, timeout)
        count = repeats(first.seconds, budget) if first else 0
        return run_command([*words, "--repeat", str(count)]) if count else first


class Flint:
    """An input's ring in python-flint."""

    def __init__(self, case: Input, threads: int) -> None:
        flint.ctx.threads = threads
        self.case = case
        self.modulus = int(case.ring[4:]) if case.ring.startswith("mod:") else 0
        if self.modulus:
            self.context = flint.nmod_mpoly_ctx.get(case.variables, self.modulus, case.order)
        else:
            self.context = flint.fmpz_mpoly_ctx.get(case.variables, case.order)

    def polynomial(self, operand: Operand) -> Any:
        if not isinstance(operand, str):
            return self.context.from_dict(operand)
        if not re.fullmatch(r"[\w+\-*^()]+", operand):
            raise ValueError(f"not a plain expression: {operand}")
        return eval(operand.replace("^", "**"), dict(zip(self.case.variables, self.context.gens(), strict=True)))

    def checksum(self, polynomial: Any) -> int:
        """Term by term, since the value over Z can have millions of digits."""
        modulus = self.modulus or PRIME
        return (
            sum(
                int(coefficient) * math.prod(pow(10**9 + k, int(e), modulus) for k, e in enumerate(exponents) if e)
                for exponents, coefficient in polynomial.terms()
            )
            % modulus
        )

    def multiply(self) -> Result:
        """The checksum comes from the factors: that is as strict, and far quicker."""
        f, g = self.polynomial(self.case.f), self.polynomial(self.case.g)
        return Result(
            least_time(lambda: f * g), len(f * g), str(self.checksum(f) * self.checksum(g) % (self.modulus or PRIME))
        )
