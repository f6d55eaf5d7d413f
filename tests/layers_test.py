"""Includes point down, as docs/architecture.md says, and the public headers stay light."""

import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# What each folder may include besides itself and the public headers.
BELOW = {
    "common": (),
    "cpu": ("common/",),
    "gpu": ("common/",),
    "dispatch": ("common/", "cpu/", "gpu/"),
    "series": ("common/", "cpu/", "dispatch/"),
    "cluster": ("common/base/instantiate.hpp", "io/files/destination.hpp", "api/fragments.hpp"),
    "python": ("common/base/stop.hpp", "common/base/guard.hpp"),
    "cli": (),
    "include": (),
}


def includes(folder, pattern):
    sources = [path for path in (ROOT / folder).rglob("*") if path.suffix in (".cpp", ".hpp", ".cu", ".cuh")]
    return [(path, name) for path in sources for name in re.findall(f"#include {pattern}", path.read_text())]


class Layers(unittest.TestCase):
    def test_includes_point_down(self):
        self.assertTrue(includes("cpu", '"(.*)"'))
        for folder, below in BELOW.items():
            for path, name in includes(folder, '"(.*)"'):
                self.assertTrue(name.startswith((f"{folder}/", *below)), f"{path} includes {name}")

    def test_public_headers_need_only_the_standard_library(self):
        foreign = [(path.name, name) for path, name in includes("include", r"<((?!sumset/).*[./].*)>")]
        self.assertEqual(foreign, [("cluster.hpp", "mpi.h")])


if __name__ == "__main__":
    unittest.main()
