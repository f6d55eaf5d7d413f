"""How long an operation goes on after Ctrl-C."""

import argparse
import signal
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from support.inputs import PRIME, Input, fateman, pearce, scattered
from support.measure import print_header, print_row
from support.runners import BUILD

sys.path.insert(0, str(BUILD / "python"))
import sumset  # noqa: E402

Case = tuple[str, Callable[[], Any]]


def delay(operation: Callable[[], Any], moment: float) -> float | None:
    """From the signal to the exception; None if the operation was over by then."""
    # The signal comes from the kernel, as that of Ctrl-C does. A thread that sent it would first wait for the GIL.
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    start = time.perf_counter()
    try:
        signal.setitimer(signal.ITIMER_REAL, moment)
        result = operation()
        signal.setitimer(signal.ITIMER_REAL, 0)
        late = time.perf_counter() - start - moment
        del result
        return late if late > 0 else None
    except KeyboardInterrupt:
        return time.perf_counter() - start - moment


def factors(case: Input, domain: str | int = "Z") -> tuple[sumset.Polynomial, sumset.Polynomial]:
    ring = sumset.Ring(case.variables, domain)
    return ring(case.text(case.f)), ring(case.text(case.g))


def engines() -> Iterator[Case]:
    sparse = factors(pearce(19))
    for merge in ("heap", "tree", "tile", "sort"):
        yield f"trip/{merge}", partial(sumset.multiply, *sparse, engine="trip", merge=merge)
    for engine in ("heap", "sdmp", "chiplet"):
        yield engine, partial(sumset.multiply, *sparse, engine=engine)
    for engine in ("gpu-tile", "gpu-sort", "gpu-tree"):
        yield f"{engine}, emulated", partial(sumset.multiply, *sparse, engine=engine, gpu="emulate")
    dense = factors(fateman(60))
    yield "grid", partial(sumset.multiply, *dense, engine="grid")
    yield "ntt", partial(sumset.multiply, *factors(fateman(36)), engine="ntt")
    yield "karatsuba", partial(sumset.multiply, *factors(fateman(30)), engine="karatsuba")
    for engine in ("partition", "deflation"):
        yield engine, partial(sumset.multiply, *dense, 70, engine=engine)
    line = sumset.Ring("x", PRIME).parse("1/(1-x-3*x^2)", 2**23)
    yield "ntt, one variable", partial(sumset.multiply, line, line + 1, engine="ntt")
    wide = sumset.Ring("x")("(3^100*x+5^70)^1500")
    for engine in ("ntt", "trip", "heap"):
        yield f"{engine}, 240,000 bits", partial(sumset.multiply, wide, wide + 1, engine=engine)
    f, g = factors(pearce(19), "Q")
    yield "planned, rationals", partial(sumset.multiply, f / 3**40, g / 7)
    yield "planned, no like terms", partial(sumset.multiply, *factors(scattered((9000, 9000), 10, 49)))


def operations() -> Iterator[Case]:
    for name, case in (("sparse", pearce(17)), ("dense", fateman(50))):
        f, g = factors(case)
        product = f * g
        yield f"{name} division", partial(sumset.divide_exact, product, g)
        yield f"{name} division with a remainder", partial(divmod, product + 1, g)
    ring = sumset.Ring("x y z t u", "Q")
    yield "sparse power", partial(pow, ring("1+x+y+2*z^2+3*t^3+5*u^5"), 75)
    yield "dense power", partial(pow, ring("(1+x+y+z)^3+x"), 110)
    yield "3^10,000,000", partial(pow, ring("3"), 10**7)
    f, g = factors(pearce(13), "Q")
    product = f * g
    yield "substitution", partial(sumset.substitute, product, {"x": ring("y+2")})
    yield "derivative", partial(product.derivative, "x")
    yield "printing", partial(sumset.dumps, [product] * 2)
    yield "parsing", partial(sumset.loads, sumset.dumps([product]))
    yield "reading the binary format", partial(sumset.loads, sumset.dumps([product] * 2, "binary"))
    yield "truncated function", partial(ring.parse, "exp(x+y+z^2+t*u)/(1-x-y-z-t-u)", 70)
    x, y, z, t, u = ring.gens()
    yield "lazy series", lambda: (sumset.Series(x + y + z + t + u).exp() ** 3).truncate(70)
    yield "exact jet", sumset.JetSpace(ring, 22)((x + y + z + t + u + 1) ** 22 / 3 - x).inverse
    real = sumset.Ring("x y z t u v", "R")
    turn = [real.parse(f"{name}+(x+y+z+t+u+v)^2/(1-{name}-x/2)", 14) for name in real.variables]
    yield "composition", partial(sumset.compose, turn, turn, 14)
    yield "inversion", partial(sumset.invert, turn, 14)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="only the operations whose names hold one of these")
    parser.add_argument("--moments", type=float, nargs="+", default=[0.01, 0.05, 0.15, 0.3, 0.6, 1.0, 1.7])
    options = parser.parse_args()
    print_header("operation", "signals", "longest delay")
    summary = []
    for title, cases in (("products, on every engine and merge", engines), ("all others", operations)):
        longest = {}
        for name, operation in cases():
            if not options.names or any(part in name for part in options.names):
                delays = [late for moment in options.moments if (late := delay(operation, moment)) is not None]
                print_row(name, len(delays), max(delays, default="-"))
                longest[name] = max(delays, default=0)
        if longest:
            summary.append((title, len(longest), max(longest.values()), max(longest, key=longest.__getitem__)))
    print()
    print_header("operations", "cases", "longest delay", "in")
    for row in summary:
        print_row(*row)


if __name__ == "__main__":
    main()
