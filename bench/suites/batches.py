"""Batches of jets and tracking on one host thread, beside NumPy and loops; and the picture in docs/batches.md."""

import re
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from report.tables import PAGE
from support.measure import least_time, print_header, print_row

import sumset

RING = sumset.Ring("a, b, c, d, e, f", "R")
STARTS = np.random.default_rng(0).normal([1, 0, 0, 0, 1, 0.3], 0.01, (2000, 6))


def fly(place: Any, speed: Any) -> Any:
    """Twenty steps of an orbit, on arrays of objects."""
    for _ in range(20):
        speed = speed + place * (-0.01 * (place @ place) ** -1.5)
        place = place + 0.01 * speed
    return place[0]


def fly_in_numpy() -> Any:
    """The same with its first derivatives, which have their own axis after that of the coordinates."""
    place, speed = STARTS.T[:3], STARTS.T[3:]
    slopes = np.eye(6)[:, :, None] * np.ones(len(STARTS))
    d_place, d_speed = slopes[:3], slopes[3:]
    for _ in range(20):
        square = (place * place).sum(axis=0)
        pull = -0.01 * square**-1.5
        d_pull = (place[:, None] * d_place).sum(axis=0) * (-3 * pull / square)
        speed, d_speed = speed + pull * place, d_speed + pull * d_place + d_pull * place[:, None]
        place, d_place = place + 0.01 * speed, d_place + 0.01 * d_speed
    return np.vstack([place[0], d_place[0]]).T


def orbits(order: int) -> None:
    space = sumset.JetSpace(RING, order)

    def together() -> Any:
        return fly(*np.array(space.gens(at=STARTS, gpu="off", threads=1)).reshape(2, 3)).to_numpy()

    def singly() -> Any:
        return [fly(*(np.array(space.gens()) + start).reshape(2, 3)).constant() for start in STARTS.tolist()]

    other = fly_in_numpy if order == 1 else singly
    if not np.allclose(together() if order == 1 else together()[:, 0], other()):
        raise SystemExit("the orbits differ")
    theirs, ours = least_time(other), least_time(together)
    print_row(f"2000 orbits, order {order}", "NumPy" if order == 1 else "a loop over jets", theirs, ours, theirs / ours)


def tracking(order: int) -> None:
    x = sumset.JetSpace(RING, order).gens()
    kick = (sum(x[1:], x[0]).exp() - 1) / 1000
    turn, particles = sumset.Evaluator([v + kick for v in x]), np.full((200_000, 6), 1e-3)

    def by_calls() -> Any:
        places = particles.copy()
        for _ in range(20):
            turn(places, out=places, gpu="off", threads=1)
        return places

    def at_once() -> Any:
        return turn.track(particles, 20, gpu="off", threads=1).points

    if not np.array_equal(at_once(), by_calls()):
        raise SystemExit("the particles differ")
    theirs, ours = least_time(by_calls), least_time(at_once)
    print_row(f"200,000 particles for 20 turns, order {order}", "a call for each turn", theirs, ours, theirs / ours)


def draw() -> None:
    """From what the page's own examples compute."""
    page = PAGE.with_name("batches.md")
    found: dict[str, Any] = {"print": lambda *values: None}
    for code in re.findall(r"```python\n(.*?)```", page.read_text(), re.S):
        exec(code, found)
    figure = Figure(figsize=(11, 4.6), layout="constrained")
    spread, aperture = figure.subplots(1, 2)
    dots = spread.scatter(found["x"].constant(), found["y"].constant(), 2, found["stretch"])
    figure.colorbar(dots, label="change of y for a change of the starting speed")
    spread.set(title="Ten thousand orbits after one revolution", xlabel="x", ylabel="y")
    survival = np.log10(1 + found["result"].turns)
    cells = aperture.pcolormesh(*found["particles"].transpose(2, 0, 1), survival, cmap="magma")
    figure.colorbar(cells, label="decimal logarithm of the turns survived")
    aperture.set(title="The dynamic aperture of Hénon's map", xlabel="q", ylabel="p")
    figure.savefig(page.with_suffix(".png"), dpi=90)


def main() -> None:
    print_header("many at once", "beside", "the other", "sumset", "ratio")
    for order in (1, 2, 4):
        orbits(order)
    for order in (2, 5):
        tracking(order)
    draw()


if __name__ == "__main__":
    main()
