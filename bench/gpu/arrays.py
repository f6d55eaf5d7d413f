"""One step of a run: arrays of CuPy or torch go into batches and tracking, and the results come back as their kind."""

import importlib
import sys
from typing import Any

import sumset


def check(name: str, count: int) -> None:
    library: Any = importlib.import_module(name)
    import numpy

    def to_gpu(array: Any) -> Any:
        return library.asarray(array, **({"device": "cuda"} if name == "torch" else {}))

    def to_host(array: Any) -> Any:
        return array.cpu().numpy() if name == "torch" else array.get()

    space = sumset.JetSpace(sumset.Ring("q, p", "R"), 3)
    q, p = space.gens()
    turn = sumset.Evaluator([0.6 * q + 0.8 * (p + q * q), -0.8 * q + 0.6 * (p + q * q)])
    starts = numpy.random.default_rng(0).uniform(-0.7, 0.7, (count, 2))
    expected = turn.track(starts, 100, 2, gpu="off")
    stream = library.cuda.Stream()
    with library.cuda.stream(stream) if name == "torch" else stream:
        # This stream is still busy with the points when sumset is called. They end as they began.
        points = to_gpu(starts) * 2.0**-200
        for _ in range(200):
            points *= 2
        found = turn.track(points, 100, 2)
        x, y = space.gens(at=points)
        jets = library.from_dlpack((x * y).sin() * points[:, 0])
        if not all(isinstance(array, type(points)) for array in (*found, turn(points))):
            sys.exit(f"the results are not arrays of {name}")
        if not all(numpy.array_equal(to_host(own), host) for own, host in zip(found, expected, strict=True)):
            sys.exit("WRONG RESULT: the particles differ from the host's")
        x, y = space.gens(at=starts, gpu="off")
        if not numpy.allclose(to_host(jets), ((x * y).sin() * starts[:, 0]).to_numpy(), rtol=1e-12, atol=1e-14):
            sys.exit("WRONG RESULT: the jets differ from the host's")
    print(f"{name} {library.__version__} shares its arrays")


if __name__ == "__main__":
    check(sys.argv[1], 100 if "--small" in sys.argv else 1_000_000)
