"""Runs commands within time limits, and logs each line as it comes, so a run that is cut off loses nothing."""

import os
import re
import signal
import subprocess
import threading
import time
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Step:
    name: str
    command: Sequence[str | Path]
    seconds: float
    environment: Mapping[str, str] = field(default_factory=dict)
    # Patterns that its output must have, and must not have.
    wants: str = ""
    forbids: str = ""
    # A tool that only some hosts have, and that some virtual machines refuse. Its absence is no failure.
    optional: bool = False


class Run:
    """A sequence of steps, which share one log and one limit on their time."""

    REFUSALS = r"Device not supported|ERR_NVGPUCTRPERM|Failed to initialize the profiler|No module named '(cupy|torch)'"

    def __init__(self, log: Path, seconds: float) -> None:
        log.parent.mkdir(parents=True, exist_ok=True)
        log.write_text("")
        self._log = log
        self._lock = threading.Lock()
        self._deadline = time.monotonic() + seconds
        self.outcomes: dict[str, str] = {}

    def say(self, line: str) -> None:
        with self._lock, self._log.open("a") as log:
            print(line, file=log)
            print(line, flush=True)

    def step(self, step: Step) -> bool:
        """Returns whether it passed."""
        start = time.monotonic()
        self.say(f"[{step.name}] $ {' '.join(map(str, step.command))}")
        outcome = self._attempt(step, min(step.seconds, self._deadline - start))
        self.say(f"[{step.name}] {outcome} after {time.monotonic() - start:.1f} s")
        self.outcomes[step.name] = outcome
        return outcome == "passed"

    def side_by_side(self, steps: Sequence[Step]) -> None:
        with ThreadPoolExecutor(len(steps)) as pool:
            list(pool.map(self.step, steps))

    def finish(self) -> int:
        """Sums up, and returns the exit status."""
        for name, outcome in self.outcomes.items():
            if outcome != "passed":
                self.say(f"{name}: {outcome}")
        kinds = [outcome.split(":")[0] for outcome in self.outcomes.values()]
        self.say(f"{kinds.count('passed')} passed, {kinds.count('FAILED')} failed, {kinds.count('skipped')} skipped")
        return int("FAILED" in kinds)

    def _attempt(self, step: Step, seconds: float) -> str:
        if seconds <= 0:
            return "FAILED: the run had no time left for it"
        try:
            process = subprocess.Popen(
                step.command,
                env={**os.environ, "PYTHONUNBUFFERED": "1", **step.environment},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                text=True,
                errors="replace",
                start_new_session=True,
            )
        except OSError as error:
            return f"{'skipped' if step.optional else 'FAILED'}: {step.command[0]}: {error.strerror}"
        lines: list[str] = []

        def relay() -> None:
            with process.stdout or open(os.devnull) as output:
                for line in output:
                    lines.append(line)
                    self.say(f"[{step.name}] {line.rstrip()}")

        reader = threading.Thread(target=relay, daemon=True)
        reader.start()
        try:
            status: int | None = process.wait(seconds)
        except subprocess.TimeoutExpired:
            status = None
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
        # A process that is stuck in the driver does not end even now, and must not hold up the run.
        with suppress(subprocess.TimeoutExpired):
            process.wait(1)
        reader.join(1)
        return self._judge(step, status, "".join(lines), seconds)

    def _judge(self, step: Step, status: int | None, output: str, seconds: float) -> str:
        if step.optional and (refusal := re.search(self.REFUSALS, output)):
            return f"skipped: {refusal[0]}"
        if status is None:
            return f"FAILED: stopped at its limit of {seconds:.0f} s"
        if status != 0:
            return f"FAILED: status {status}"
        if not re.search(step.wants, output):
            return f"FAILED: its output lacks '{step.wants}'"
        if step.forbids and (found := re.search(step.forbids, output)):
            return f"FAILED: its output has '{found[0]}'"
        return "passed"
