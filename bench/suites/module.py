"""What calling from Python costs."""

import sys
import timeit

from support.inputs import pearce, scattered
from support.measure import least_time, print_header, print_row
from support.runners import BUILD, Flint, run_sumset


def main() -> None:
    sys.path.insert(0, str(BUILD / "python"))
    import sumset

    print_header("product", "peer", "ratio")
    case = pearce(12)
    f, g = (sumset.Ring(case.variables)(case.text(factor)) for factor in (case.f, case.g))
    # In turn, since one process can be unlucky with its memory.
    rounds = [(run_sumset(case, "--threads 1"), least_time(lambda: sumset.multiply(f, g, threads=1))) for _ in range(5)]
    native = min(result.seconds for result, _ in rounds if result)
    print_row("Pearce-12", "sumset in C++", native / min(seconds for _, seconds in rounds))
    case = scattered((10, 10), 4, 6)
    a, b = (Flint(case, 1).polynomial(factor) for factor in (case.f, case.g))
    f, g = sumset.from_flint(a), sumset.from_flint(b)
    theirs, ours = (min(timeit.repeat(product, number=1000, repeat=50)) for product in (lambda: a * b, lambda: f * g))
    print_row("ten terms", "python-flint", theirs / ours)


if __name__ == "__main__":
    main()
