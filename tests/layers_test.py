"""The rules of the architecture: includes point down, few files name a domain, and public headers stay light."""

import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# From the bottom up. A folder may include itself, the public headers and the folders before it.
LAYERS = """
    common/base common/execution common/numbers common/modular common/terms common/rings common/polynomials
    common/product common/product/dense common/intervals
    cpu/rows cpu/accumulate cpu/merge/word_runs cpu/merge cpu/engines cpu/dense/kernels cpu/dense
    cpu/power cpu/division cpu/gcd
    univariate
    gpu/kernels gpu/device gpu/pipeline gpu/check gpu
    dispatch/analysis dispatch/candidates dispatch/models dispatch
    algebra/core algebra/sum algebra/evaluate algebra/product algebra/univariate algebra/compose
    algebra/division algebra/interpolation algebra/elimination algebra/gcd algebra/factor algebra/fractions
    algebra/apart algebra/matrix
    series/functions series/jets series/batches series/maps series/lazy
    io/files io/text io/tables io/binary io
    api api/dynamics
""".split()
# The fronts call the public API, and may include these besides.
FRONTS = {
    "cli": ("common/base/advice.hpp",),
    "cli/ranks": ("cli/cluster.hpp", "cli/operands.hpp", "cli/output.hpp", "cli/summary.hpp"),
    "cluster": ("io/files/destination.hpp", "api/fragments.hpp"),
    "python/src": (
        "common/base/stop.hpp",
        "common/base/guard.hpp",
        "common/base/gpu_report.hpp",
        "common/base/advice.hpp",
        "docstrings.inc",
    ),
    "include/sumset": (),
    "include/sumset/detail": (),
}
MAY_NAME_A_DOMAIN = ("common/rings/", "io/", "api/", *(f"{front}/" for front in FRONTS))


def sources():
    """The text of each file of the product, by its path."""
    tops = {folder.split("/")[0] for folder in (*LAYERS, *FRONTS)}
    paths = [path for top in tops for path in (ROOT / top).rglob("*") if path.suffix in (".cpp", ".hpp", ".cu", ".cuh")]
    return {path.relative_to(ROOT).as_posix(): path.read_text() for path in paths}


def folder_of(path):
    return path.rpartition("/")[0]


def may_include(folder, name):
    if folder in FRONTS:
        return folder_of(name) == folder or name in FRONTS[folder]
    if folder.startswith("gpu") and name.startswith("cpu"):
        return False
    return folder_of(name) in LAYERS[: LAYERS.index(folder) + 1]


def names_a_domain(text):
    """By its enumerator, by a ring's property that holds it, or by comparing a ring's name."""
    return re.search(r'\bDomain\b|(\.|->)domain\b|(\.|->)name\s*[=!]=\s*"', re.sub("//.*", "", text)) is not None


class Layers(unittest.TestCase):
    def test_every_folder_has_its_place(self):
        self.assertEqual({folder_of(path) for path in sources()}, {*LAYERS, *FRONTS})

    def test_includes_point_down(self):
        includes = [(path, name) for path, text in sources().items() for name in re.findall('#include "(.*)"', text)]
        self.assertTrue(includes)
        self.assertEqual([(path, name) for path, name in includes if not may_include(folder_of(path), name)], [])

    def test_only_rings_io_and_the_fronts_name_a_domain(self):
        naming = [path for path, text in sources().items() if names_a_domain(text)]
        self.assertIn("common/rings/arithmetic.cpp", naming)
        self.assertEqual([path for path in naming if not path.startswith(MAY_NAME_A_DOMAIN)], [])

    def test_switches_on_rings_and_functions_have_no_default(self):
        bodies = [
            (path, body)
            for path, text in sources().items()
            for _, body in re.findall(r"^( *)switch \(.*?\{\n(.*?)^\1\}", text, re.S | re.M)
            if re.search("case (Domain|WordFormat|Elementary)::", body)
        ]
        self.assertTrue(bodies)
        self.assertEqual([path for path, body in bodies if "default:" in body], [])

    def test_public_headers_need_only_the_standard_library(self):
        public = {path: text for path, text in sources().items() if path.startswith("include/")}
        pattern = r"#include <((?!sumset/).*[./].*)>"
        foreign = [(path, name) for path, text in public.items() for name in re.findall(pattern, text)]
        self.assertEqual(foreign, [("include/sumset/cluster.hpp", "mpi.h")])


if __name__ == "__main__":
    unittest.main()
