"""Series on one thread: jets and maps beside DACE, one variable beside FLINT, and the comparisons of Fathi (2024)."""

import argparse
import ctypes
import itertools
import random
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import flint
from daceypy import DA, array
from support.measure import least_time, print_header, print_row
from support.peer import library_path
from support.runners import BUILD, run_command

MODULUS = 998244353
TOLERANCE = 1e-12
Coefficients = dict[tuple[int, ...], float]


def output_of(*words: object) -> str:
    return subprocess.run([str(word) for word in words], capture_output=True, text=True, check=True).stdout


def seconds_of(*words: object, repeat: int = 5) -> float:
    result = run_command([*map(str, words), "--threads", "1", "--gpu", "off", "--repeat", str(repeat)], 60)
    return result.seconds if result else float("nan")


def monomials(variables: int, order: int) -> Iterator[tuple[int, ...]]:
    for bars in itertools.combinations(range(order + variables), variables):
        yield tuple(b - a - 1 for a, b in zip((-1, *bars), bars, strict=False))


def random_jet(variables: int, order: int, constant: bool = True) -> Any:
    jet = DA(0)
    for exponents in monomials(variables, order):
        if constant or any(exponents):
            jet.setCoefficient(list(exponents), random.uniform(-1, 1) / 2 ** sum(exponents))
    return jet


def tables(text: str) -> list[Coefficients]:
    found: list[Coefficients] = []
    for words in map(str.split, text.splitlines()):
        if "COEFFICIENT" in words:
            found.append({})
        elif words and words[0].isdigit():
            found[-1][tuple(map(int, words[3:]))] = float(words[1])
    return found


def require_close(ours: str, theirs: str) -> None:
    """To the tolerance, relative to the largest coefficient of each degree."""
    for f, g in zip(tables(ours), tables(theirs), strict=True):
        scale: dict[int, float] = {}
        for exponents, value in g.items():
            scale[sum(exponents)] = max(scale.get(sum(exponents), 0), abs(value))
        if any(abs(f.get(e, 0) - g.get(e, 0)) > TOLERANCE * scale.get(sum(e), 0) for e in f.keys() | g.keys()):
            raise SystemExit("the results differ from DACE's")


def jets(file: Path) -> None:
    print_header("operation", "variables", "order", "DACE", "ratio")
    DA.init(1, 1)
    one = DA(1)
    overhead = least_time(lambda: one * one, 0.1)
    for variables, order in ((6, 4), (6, 10), (10, 6), (4, 20)):
        DA.init(order, variables)
        f, g = random_jet(variables, order), random_jet(variables, order)
        file.write_text(f"{f}\n{g}\n")
        for name, operation in (("product", lambda f=f, g=g: f * g), ("sin", f.sin)):
            seconds, result = output_of(BUILD / "bench/sumset-series", name, order, file).split("\n", 1)
            require_close(result, str(operation()))
            theirs = least_time(operation) - overhead
            print_row(name, variables, order, theirs, theirs / float(seconds))
    variables, order = 6, 8
    DA.init(order, variables)
    components = array([random_jet(variables, order, constant=False) for _ in range(variables)])
    file.write_text("\n".join(map(str, components)))
    words = ("compose", f"@{file}", f"@{file}", "--degree", order)
    require_close(
        output_of(BUILD / "sumset", *words, "--format", "dace"), "\n".join(map(str, components.eval(components)))
    )
    theirs, ours = least_time(lambda: components.eval(components)), seconds_of(*words)
    print_row("compose, as polynomials", variables, order, theirs, theirs / ours)


def flint_exp(coefficients: list[int]) -> Callable[[], Any]:
    """python-flint does not wrap this function, but the library that it has loaded holds it."""
    path = library_path()
    library = ctypes.CDLL(path)
    argument, result = ((ctypes.c_uint64 * 6)() for _ in range(2))
    for polynomial in (argument, result):
        library.nmod_poly_init(polynomial, ctypes.c_uint64(MODULUS))
    for k, c in enumerate(coefficients):
        library.nmod_poly_set_coeff_ui(argument, ctypes.c_int64(k), ctypes.c_uint64(c))
    return lambda: library.nmod_poly_exp_series(result, argument, ctypes.c_int64(len(coefficients)))


def one_variable(file: Path) -> None:
    print_header("2^18 terms modulo a prime", "FLINT", "sumset", "ratio")
    count = flint.ctx.cap = 1 << 18
    f, g = ([random.randrange(1, MODULUS) for _ in range(count)] for _ in "fg")
    g[0] = 0
    texts = ["+".join(f"{c}*x^{k}" for k, c in enumerate(h)) for h in (f, g)]
    a, b = flint.nmod_poly(f, MODULUS), flint.nmod_poly(g, MODULUS)
    file.write_text(";".join([*texts, f"exp({texts[1]})"]))
    common = ("--ring", f"mod:{MODULUS}", "--degree", count - 1)
    reading = seconds_of("expand", f"@{file}#2", *common)
    rows = [
        ("product", lambda: a.mul_low(b, count), seconds_of("mul", f"@{file}#1", f"@{file}#2", *common)),
        ("inverse", lambda: a.inverse_series_trunc(count), seconds_of("div", 1, f"@{file}#1", *common)),
        ("exp", flint_exp(g), seconds_of("expand", f"@{file}#3", *common) - reading),
    ]
    for name, operation, ours in rows:
        theirs = least_time(operation)
        print_row(name, theirs, ours, theirs / ours)


def fathi(file: Path) -> None:
    print_header("terms", "schoolbook", "karatsuba", "ntt", "lazy, by doubling", "one product")
    for count in (1 << 8, 1 << 12, 1 << 14, 1 << 16):
        file.write_text(";".join("+".join(f"{random.randrange(MODULUS)}*x^{k}" for k in range(count)) for _ in "fg"))
        words = ("mul", f"@{file}#1", f"@{file}#2", "--ring", f"mod:{MODULUS}", "--degree", count - 1)
        forced = (seconds_of(*words, "--engine", engine, repeat=2) for engine in ("trip", "karatsuba", "ntt"))
        print_row(count, *forced, *map(float, output_of(BUILD / "bench/sumset-series", "lazy", count).split()))
    print()
    engines = ("auto", "trip", "partition", "deflation")
    print_header("variables", "degree", *engines)
    for variables, degree in ((2, 200), (3, 50), (4, 30), (6, 14)):
        f = f"(1+{'+'.join(f'x{k}' for k in range(variables))})^{degree}"
        words = ("mul", f, f"{f}+1", "--ring", f"mod:{MODULUS}", "--degree", degree)
        print_row(variables, degree, *(seconds_of(*words, "--engine", engine) for engine in engines))


def main() -> None:
    parts = {part.__name__: part for part in (jets, one_variable, fathi)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"default: all of {', '.join(parts)}")
    random.seed(1)
    with tempfile.TemporaryDirectory() as folder:
        for name in parser.parse_args().parts or parts:
            parts[name](Path(folder, "operands"))
            print()


if __name__ == "__main__":
    main()
