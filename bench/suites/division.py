"""Divides a product by one of its factors, with sumset and with FLINT."""

import argparse
import functools
import operator
import subprocess
import tempfile

from support.inputs import INPUTS
from support.measure import least_time, print_header, print_row
from support.runners import BUILD, Flint, run_command


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "inputs", nargs="*", default=["pearce-12", "fateman-20"], help="those of 'compare' that are formulas"
    )
    parser.add_argument("--threads", type=int, nargs="+", default=[1, 2])
    options = parser.parse_args()

    print_header("input", "threads", "FLINT", "sumset", "ratio")
    for name in options.inputs:
        case = INPUTS[name]()
        with tempfile.NamedTemporaryFile() as file:
            words = [
                str(case.f),
                str(case.g),
                "--vars",
                ",".join(case.variables),
                "--ring",
                case.ring,
                "--order",
                case.order,
            ]
            subprocess.run([BUILD / "sumset", "mul", *words, "--format", "binary", "-o", file.name], check=True)
            for threads in options.threads:
                peer = Flint(case, threads)
                f, g = peer.polynomial(case.f), peer.polynomial(case.g)
                theirs = least_time(functools.partial(operator.truediv, f * g, g))
                ours = run_command(["div", f"@{file.name}", words[1], "--threads", str(threads), "--repeat", "5"])
                if not ours or (ours.terms, ours.checksum) != (len(f), str(peer.checksum(f))):
                    raise SystemExit(f"the quotient of {name} is wrong: {ours}")
                print_row(name, threads, theirs, ours.seconds, theirs / ours.seconds)


if __name__ == "__main__":
    main()
