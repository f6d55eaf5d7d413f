"""Linear algebra in Python: reductions of Feynman integrals, and dense matrices beside FLINT's."""

import functools
import itertools
import random
import resource
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any

import flint
from support.measure import least_time, print_header, print_row
from support.runners import BUILD

sys.path.insert(0, str(BUILD / "python"))
import sumset  # noqa: E402

Indices = tuple[int, ...]


def box_identities(dots: int, rank: int) -> sumset.Matrix:
    """Those of docs/matrices.md for a box with one massive line. The hardest integral has the first column."""
    ring = sumset.Ring("d, s, t")
    d, s, t = ring.gens()
    cayley: list[list[Any]] = [[2, 1, 1 - s, 1], [1, 0, 0, -t], [1 - s, 0, 0, 0], [1, -t, 0, 0]]

    def hardness(a: Indices) -> tuple[Any, ...]:
        return sum(k > 0 for k in a), [k > 0 for k in a], sum(k for k in a if k > 0), sum(map(abs, a)), a

    rows = []
    for a in itertools.product(range(-rank, dots + 2), repeat=4):
        if max(a) <= 0 or sum(k - 1 for k in a if k > 0) > dots or sum(k for k in a if k < 0) < -rank:
            continue
        for j in range(4):
            row: Any = Counter({a: d - sum(a)})
            for i in range(4):
                raised = tuple(k + (place == i) for place, k in enumerate(a))
                row[raised] -= a[i] * cayley[i][j]
                row[tuple(k - (place == j) for place, k in enumerate(raised))] -= a[i]
            rows.append({b: c for b, c in row.items() if max(b) > 0 and c != 0})
    columns = {b: k for k, b in enumerate(sorted({b for row in rows for b in row}, key=hardness, reverse=True))}
    entries = {(i, columns[b]): c for i, row in enumerate(rows) for b, c in row.items()}
    return sumset.Matrix.from_dict(ring, (len(rows), len(columns)), entries)


def reductions() -> None:
    print_header("equations", "unknowns", "terms in the result", "seconds", "on two threads", "peak MB")
    for dots, rank in ((2, 1), (4, 3), (6, 5)):
        a = box_identities(dots, rank)
        one, two = (least_time(functools.partial(a.rref, threads=threads)) for threads in (1, 2))
        terms = sum(len(f.numerator) for f in a.rref()[0].to_dict().values())
        print_row(*a.shape, terms, one, two, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024)


def dense_problems() -> Iterator[tuple[str, Callable[[], Any], Callable[..., Any], Callable[[Any], Any]]]:
    """Each has a name, FLINT's way, sumset's, and a number to compare from either result."""

    def both(height: int, width: int, bits: int, modulus: int = 0) -> tuple[Any, sumset.Matrix]:
        rows = [[random.getrandbits(bits) for _ in range(width)] for _ in range(height)]
        peer = flint.nmod_mat(rows, modulus) if modulus else flint.fmpz_mat(rows)
        return peer, sumset.Matrix(sumset.Ring("x", modulus or "Z"), rows)

    def corner(x: Any) -> Any:
        return x[0, 0]

    for order, bits, modulus in ((30, 7, 0), (200, 7, 0), (50, 200, 0), (300, 30, 2**31 - 1)):
        peer, a = both(order, order, bits, modulus)
        yield f"determinant, order {order}, " + ("modulo 2^31 - 1" if modulus else f"{bits} bits"), peer.det, a.det, str
    (peer, a), (side, b) = both(200, 200, 7), both(200, 1, 7)
    yield (
        "one right side, order 200, 7 bits",
        functools.partial(peer.solve, side),
        functools.partial(a.solve, b),
        corner,
    )
    peer, a = both(60, 60, 7)
    yield "inverse, order 60, 7 bits", peer.inv, a.inverse, corner
    peer, a = both(100, 100, 7)
    yield "characteristic polynomial, order 100", peer.charpoly, functools.partial(a.charpoly, "x"), lambda f: f(2)


def main() -> None:
    random.seed(1)
    flint.ctx.threads = 1
    reductions()
    print()
    print_header("dense matrix", "FLINT", "sumset", "ratio")
    for name, peer, ours, number in dense_problems():
        if str(number(ours())).replace("(", "").replace(")", "") != str(number(peer())):
            raise SystemExit(f"{name}: the results differ from FLINT's")
        seconds, own = least_time(peer), least_time(functools.partial(ours, threads=1))
        print_row(name, seconds, own, seconds / own)


if __name__ == "__main__":
    main()
