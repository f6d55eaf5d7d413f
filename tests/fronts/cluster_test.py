"""The command line under mpirun, on this machine alone."""

import json
import os
import shutil
import subprocess
import tempfile
import unittest

from cli_test import SUMSET, Case, pearce

LAUNCH = ["mpirun", "--oversubscribe", "--bind-to", "none", "--mca", "btl", "self,vader", "--mca", "pml", "ob1"]
ENVIRONMENT = {
    **os.environ,
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_oob_tcp_if_include": "lo",
}


class Cluster(Case):
    def launch(self, *words, **keywords):
        command = [*LAUNCH, *words]
        return subprocess.run(command, cwd=self.folder, env=ENVIRONMENT, capture_output=True, text=True, **keywords)

    def on_ranks(self, ranks, *arguments, **keywords):
        done = self.launch("-n", str(ranks), SUMSET, "mul", *arguments, "--cluster", **keywords)
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout.rstrip("\n")

    def test_every_ring_is_gathered_and_written(self):
        for ring in ("Z", "Q", "R", "C", "R128", "mod:101"):
            lowered = ("-(1+x+y)^6/x^2", "--laurent") if ring in ("Q", "C") else ("-(1+x+y)^6",)
            words = (*lowered, "(x-2*y+z^2)^5" + "/3" * (ring == "Q"), "--ring", ring, "--order", "deglex")
            expected = self.output("mul", *words)
            self.assertEqual(self.on_ranks(3, *words), expected)
            self.on_ranks(3, *words, "--format", "binary", "-o", "p")
            self.assertEqual(self.output("expand", "@p"), expected)

    def test_a_shared_text_is_the_same_text(self):
        for ranks, words in ((3, pearce(6)), (4, ("-x-1", "x-1")), (2, ("0", "x"))):
            self.on_ranks(ranks, *words, "-o", "p")
            self.assertEqual((self.folder / "p").read_text(), self.output("mul", *words) + "\n")
        self.assertEqual(os.listdir(self.folder), ["p"])

    def test_a_descriptor_or_a_pipe_is_not_replaced(self):
        os.mkfifo(self.folder / "pipe")
        with subprocess.Popen(["cat", self.folder / "pipe"], stdout=subprocess.PIPE, text=True) as reader:
            self.on_ranks(2, "x+1", "x-1", "-o", "pipe")
            self.assertEqual(reader.stdout.read(), "x^2 - 1\n")
        self.assertEqual(self.on_ranks(2, "x+1", "x-1", "-o", "/dev/fd/1"), "x^2 - 1")

    def test_calls_that_mpi_would_abort_are_errors(self):
        done = self.launch("-n", "1", os.path.join(os.path.dirname(SUMSET), "tests", "sumset_cluster_misuse"))
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertRegex(
            done.stdout,
            r"\A(.*not initialised.*\n){6}(.*MPI_COMM_NULL\n){6}(.*MPI_THREAD_SERIALIZED\n){6}"
            r"threads 1\n.*MPI_THREAD_FUNNELED\n(.*finalised.*\n){6}\Z",
        )

    def test_summaries_add_up(self):
        expected = self.summary("mul", *pearce(6))
        for more in ((), ("--memory", "100M")):
            found = json.loads(self.on_ranks(3, "@-", pearce(6)[1], "--summary", *more, input=pearce(6)[0]))
            for field in ("terms", "degree", "checksum"):
                self.assertEqual(found[field], expected[field])

    def test_one_ranks_error_ends_all_and_leaves_the_old_file(self):
        (self.folder / "p").write_text("old")
        words = (SUMSET, "mul", *pearce(8), "--cluster", "-o", "p")
        done = self.launch("-n", "1", *words, ":", "-n", "1", *words, "--memory", "1K")
        self.assertEqual((done.returncode, done.stdout, done.stderr.count("sumset: rank 1: ")), (3, "", 1), done.stderr)
        self.assertEqual([path.read_text() for path in self.folder.iterdir()], ["old"])


# In a network namespace of its own, it makes a second one, joins the two by a pair of virtual cables, and runs a
# command. Nothing outside the two can be reached. The script `far` takes the place of ssh.
TWO_HOSTS = """
set -e
ip link set lo up
unshare --net --uts sleep 300 >/dev/null 2>&1 &
far=$!
trap 'kill $far' EXIT
while [ "$(readlink /proc/$far/ns/net)" = "$(readlink /proc/self/ns/net)" ]; do sleep 0.01; done
ip link add name near type veth peer name far netns $far
ip address add 192.0.2.1/24 dev near
ip link set near up
nsenter -t $far --net --uts sh -ec '
  hostname far; ip link set lo up; ip address add 192.0.2.2/24 dev far; ip link set far up'
printf '#!/bin/sh\\nshift\\nexec nsenter -t %s --net --uts sh -c "$*"\\n' $far >"$0/far"
chmod +x "$0/far"
"$@"
"""


class Network(Case):
    """Two ranks that share nothing but a folder and TCP."""

    def setUp(self):
        super().setUp()
        self.tools = self.enterContext(tempfile.TemporaryDirectory())
        if not all(map(shutil.which, ("unshare", "nsenter", "ip"))) or self.on_two_hosts("true").returncode != 0:
            self.skipTest("network namespaces cannot be made here")

    def on_two_hosts(self, *words):
        command = ["unshare", "--map-root-user", "--net", "sh", "-c", TWO_HOSTS, self.tools, *words]
        environment = {**ENVIRONMENT, "OMPI_MCA_oob_tcp_if_include": "192.0.2.0/24", "TMPDIR": self.tools}
        return subprocess.run(command, cwd=self.folder, env=environment, capture_output=True, text=True)

    def launch(self, near, far):
        settings = {"plm_rsh_agent": f"{self.tools}/far", "btl": "self,tcp", "btl_tcp_if_include": "192.0.2.0/24"}
        words = [word for item in {**settings, "pml": "ob1"}.items() for word in ("--mca", *item)]
        ranks = ("-H", "192.0.2.1", "-n", "1", *near, ":", "-H", "192.0.2.2", "-n", "1", *far)
        return self.on_two_hosts("mpirun", "--bind-to", "none", *words, *ranks)

    def test_the_product_is_right(self):
        words = (SUMSET, "mul", *pearce(6), "--cluster")
        done = self.launch(words, ("sh", "-c", 'hostname >host; exec "$@"', "-", *words))
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertEqual((self.folder / "host").read_text(), "far\n")
        self.assertEqual(done.stdout, self.output("mul", *pearce(6)) + "\n")

    def test_a_killed_rank_ends_all_and_leaves_the_old_file(self):
        (self.folder / "p").write_text("old")
        words = (SUMSET, "mul", *pearce(12), "--cluster", "--threads", "1", "-o", "p")
        # The far rank is killed once it has begun to write its terms, which go to a file that has no name.
        killer = """"$@" & until find -L /proc/$!/fd -maxdepth 1 -type f -links 0 -size +100k | grep -q .; do
            kill -0 $! || exit 0; done; kill -9 $!; touch killed; wait $!"""
        done = self.launch(words, ("sh", "-c", killer, "-", *words))
        self.assertNotEqual(done.returncode, 0)
        self.assertEqual(sorted(os.listdir(self.folder)), ["killed", "p"], done.stderr)
        self.assertEqual((self.folder / "p").read_text(), "old")


if __name__ == "__main__":
    unittest.main()
