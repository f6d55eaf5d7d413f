"""Times an operation, and prints the rows of a Markdown table. It needs no peer."""

import time
from collections.abc import Callable
from typing import Any

# Runs are repeated to fill about this long.
BUDGET_SECONDS = 1.0


def repeats(first_seconds: float, budget: float) -> int:
    """At least three, since the first touch of memory can be several times slower than the next."""
    return 0 if first_seconds > 20 * budget else max(3, min(2000, int(budget / first_seconds)))


def least_time(operation: Callable[[], Any], budget: float = BUDGET_SECONDS) -> float:
    def once() -> float:
        start = time.perf_counter()
        result = operation()
        seconds = time.perf_counter() - start
        del result
        return seconds

    first = once()
    return min([first, *(once() for _ in range(repeats(first, budget) - 1))])


def rounded(figure: float) -> str:
    """Two digits, since the noise of a measurement allows no more."""
    return f"{float(f'{figure:.2g}'):g}"


def print_row(*cells: object) -> None:
    """A row of a Markdown table."""
    print("|", " | ".join(rounded(cell) if isinstance(cell, float) else str(cell) for cell in cells), "|", flush=True)


def print_header(*titles: str) -> None:
    print_row(*titles)
    print_row(*("---" for _ in titles))
