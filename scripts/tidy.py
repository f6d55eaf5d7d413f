"""Runs clang-tidy on every C++ file of a build.

Most of its time goes into the standard headers, so the files of one top folder are checked together as one unit.
"""

import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDERS = "|".join(path.name for path in ROOT.glob("[a-z]*") if path.is_dir() and not path.name.startswith("build"))
Unit = tuple[tuple[str, ...], list[Path]]


def flags_of(command: str) -> tuple[str, ...]:
    """Only what decides the meaning of the code: the rest is for another compiler."""
    words = shlex.split(command)
    system = [f"-isystem{path}" for flag, path in zip(words, words[1:], strict=False) if flag == "-isystem"]
    return ("-std=c++20", *system, *(word for word in words if word.startswith(("-I", "-D"))))


def sources_of(path: Path) -> list[Path]:
    """The file itself, or those that a unity build has put into it."""
    if not path.name.startswith("unity_"):
        return [path]
    return [Path(name) for name in re.findall(r'#include "(.*)"', path.read_text())]


def group_of(path: Path) -> Path:
    """A program stands alone. The engines' kernels switch instruction sets on, and so stay apart by subfolder."""
    if "int main(" in path.read_text():
        return path
    top = ROOT / path.relative_to(ROOT).parts[0]
    return path.parent if top.name == "cpu" else top


def units(build: Path) -> list[Unit]:
    groups: defaultdict[tuple[Path, tuple[str, ...]], list[Path]] = defaultdict(list)
    for entry in json.loads((build / "compile_commands.json").read_text()):
        for path in sources_of(Path(entry["file"])):
            ours = path.is_relative_to(ROOT) and not path.relative_to(ROOT).parts[0].startswith("build")
            if path.suffix == ".cpp" and ours:
                groups[group_of(path), flags_of(entry["command"])].append(path)
    found = [(flags, files) for (_, flags), files in groups.items()]
    return sorted(found, key=lambda unit: -sum(path.stat().st_size for path in unit[1]))


def check(unit: Unit) -> bool:
    flags, files = unit
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as source:
        source.write("".join(f'#include "{path}"\n' for path in files))
        source.flush()
        options = [f"--config-file={ROOT / '.clang-tidy'}", f"--header-filter=^{ROOT}/(\\./)?({FOLDERS})/", "--quiet"]
        done = subprocess.run(["clang-tidy", *options, source.name, "--", *flags], capture_output=True, text=True)
    if done.returncode:
        print(done.stdout or done.stderr, flush=True)
    return done.returncode == 0


def main() -> int:
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(check, units(Path(sys.argv[1]).resolve())))
    print(f"clang-tidy: {sum(results)} of {len(results)} units are clean")
    return not all(results)


if __name__ == "__main__":
    sys.exit(main())
