"""Turns the records of `scripts/gpu time` into the manual's tables and plot. A rehearsal's stay beside its logs."""

import argparse
import json
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from gpu.cases import GPU_ENGINES

PAGE = Path(__file__).resolve().parents[2] / "docs/gpu.md"
PHASES = ("allocation", "cutting", "upload", "kernels", "download", "copy")
Record = dict[str, Any]


class Times:
    def __init__(self, lines: Iterable[str]) -> None:
        self.machine, *records = map(json.loads, lines)
        self.records = [record for record in records if "resident" not in record]
        self.resident: dict[str, dict[str, Record]] = {}
        for record in records:
            if "resident" in record:
                self.resident.setdefault(record["resident"], {})[record["gpu"]] = record
        self.inputs = list(dict.fromkeys(record["input"] for record in self.records))
        self.threads = sorted({record["threads"] for record in self.records if record["way"] == "host"})
        if not self.threads:
            raise SystemExit("the run has no times of the host to compare with")
        for name in self.inputs:
            if len({(r["terms"], r["checksum"]) for r in self.records if r["input"] == name}) != 1:
                raise SystemExit(f"the results for {name} differ")

    def find(self, name: str, way: str, threads: int | None = None) -> Record:
        """Empty if that step did not get so far."""
        fitting = (r for r in self.records if (r["input"], r["way"]) == (name, way) and threads in (None, r["threads"]))
        return next(fitting, {})

    def seconds(self, name: str, way: str, threads: int | None = None) -> float | None:
        return self.find(name, way, threads).get("seconds")

    def gain(self, name: str, way: str) -> float | None:
        """The time of the host on all its threads, over that way's."""
        host, own = self.seconds(name, "host", self.threads[-1]), self.seconds(name, way)
        return host / own if host and own else None


def table(titles: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    def cell(value: object) -> str:
        return "not run" if value is None else f"{value:.3g}" if isinstance(value, float) else str(value)

    return "".join(f"| {' | '.join(map(cell, row))} |\n" for row in (titles, ["---"] * len(titles), *rows))


def section(times: Times) -> str:
    most, machine = times.threads[-1], times.machine
    compared = table(
        ["input", "terms", "host", *GPU_ENGINES, "ratio", "`auto`", "`auto` ran"],
        [
            [
                name,
                next(r["terms"] for r in times.records if r["input"] == name),
                times.seconds(name, "host", most),
                *(times.seconds(name, engine) for engine in GPU_ENGINES),
                max(filter(None, (times.gain(name, engine) for engine in GPU_ENGINES)), default=None),
                times.seconds(name, "auto"),
                times.find(name, "auto").get("engine"),
            ]
            for name in times.inputs
        ],
    )
    tiles = [tile for name in times.inputs if (tile := times.find(name, "gpu-tile"))]
    phases = table(
        ["`gpu-tile` on", *PHASES, "launches"],
        [[tile["input"], *(tile["gpu"].get(key, 0) for key in (*PHASES, "launches"))] for tile in tiles],
    )
    ways = dict.fromkeys((r["input"], r["way"]) for r in times.records if r["way"] not in (*GPU_ENGINES, "auto"))
    scaling = table(
        ["the host on", "engine", *(f"{count} thread{'s' * (count > 1)}" for count in times.threads)],
        [
            [name, "`auto`" if way == "host" else way, *(times.seconds(name, way, count) for count in times.threads)]
            for name, way in ways
        ],
    )
    resident = table(
        ["work that stays on the GPU", "host", "GPU", "ratio", "`auto`", "`auto` ran on"],
        [
            [name, off, on, off / on, ways["auto"]["seconds"], ways["auto"]["device"]]
            for name, ways in times.resident.items()
            if "auto" in ways
            for off, on in [(ways["off"]["seconds"], ways["on"]["seconds"])]
        ],
    )
    warning = "**This is a rehearsal on tiny inputs. Its times are not those of a GPU.**\n\n" * machine["rehearsal"]
    return f"""## Times

{warning}These come from `scripts/gpu time` at commit {machine["commit"]}, on the GPU {machine["device"]} with driver \
{machine["driver"]} (CUDA {machine["cuda"]}).
The host is {most} threads of the processor {machine["processor"]}. Times are in seconds, the least of several calls
on a device that has been started, with planning and transfers. Every result equalled the host's. The ratio is the
host's time over that of the fastest GPU engine, so one below 1 is a loss.
`auto` has the constants that the same run measured.

![The GPU engines beside the host](gpu.png)

{compared}
{resident}
{phases}
{scaling}
"""


def draw(times: Times, picture: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 5.5), layout="constrained")
    figure.suptitle(
        ("A rehearsal, with no real times: " if times.machine["rehearsal"] else "") + times.machine["device"]
    )
    gains, scaling = figure.subplots(1, 2, width_ratios=(3, 2))
    for place, way in enumerate((*GPU_ENGINES, "auto")):
        known = {
            row + 0.2 * place - 0.3: gain for row, name in enumerate(times.inputs) if (gain := times.gain(name, way))
        }
        gains.barh(list(known), [gain - 1 for gain in known.values()], 0.2, left=1, label=way)
    gains.axvline(1, color="black", linewidth=0.8)
    gains.set(xscale="log", xlabel=f"times as fast as {times.threads[-1]} host threads")
    gains.set_yticks(range(len(times.inputs)), times.inputs)
    gains.invert_yaxis()
    gains.legend()
    for number, name in enumerate(times.inputs):
        timed = {count: seconds for count in times.threads if (seconds := times.seconds(name, "host", count))}
        if 1 in timed:
            scaling.plot(list(timed), [timed[1] / s for s in timed.values()], "o-" if number < 10 else "s:", label=name)
    scaling.set(xlabel="host threads", ylabel="times as fast as one thread", xticks=times.threads)
    scaling.legend(fontsize=7)
    figure.savefig(picture, dpi=90)


def with_section(page: str, text: str) -> str:
    changed, count = re.subn(r"^## Times\n.*?(?=^## |\Z)", lambda _: text, page, flags=re.M | re.S)
    if count != 1:
        raise SystemExit("the page has no section 'Times'")
    return changed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("logs", type=Path)
    records = parser.parse_args().logs / "time.jsonl"
    if not records.is_file():
        parser.error(f"{records} does not exist; `scripts/gpu time` writes it")
    times = Times(records.read_text().splitlines())
    page = records.with_name("gpu.md") if times.machine["rehearsal"] else PAGE
    draw(times, page.with_name("gpu.png"))
    page.write_text(with_section(page.read_text(), section(times)) if page == PAGE else section(times))
    print(f"wrote {page} and {page.with_name('gpu.png')}")


if __name__ == "__main__":
    main()
