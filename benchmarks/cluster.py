"""Time one run on one core and on two: with the local pool, and on a Dask cluster on this machine.

Run `python benchmarks/cluster.py [--only pool|dask] [ARGUMENTS OF expansion run]`; by default that is
the German case, hourly, with its re-dispatch. The cluster's start is not timed, but its workers' imports
are. Linux only. Every run must give the costs of the first.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
import xarray as xr
from measuring import EXPANSION, measure, print_table

# Even without its dashboard Dask serves HTTP, by default on every interface.
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
IDLE, STOLEN = 3, 7  # columns of /proc/stat


@contextmanager
def local_pool(cores):
    yield "--workers", cores


@contextmanager
def dask_cluster(cores):
    from distributed import Client

    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        file = Path(folder, "scheduler.json")

        def start(program, *arguments):
            module = f"distributed.cli.dask_{program}"
            command = [sys.executable, "-m", module, *LOOPBACK, "--scheduler-file", file, *arguments]
            process = stack.enter_context(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        scheduler = start("scheduler", "--port", "0")
        for _ in range(cores):
            start("worker", "--nthreads", "1", "--no-nanny", "--memory-limit", "0")
        while not file.exists() or not file.read_text().endswith("}"):
            if scheduler.poll() is not None:
                sys.exit("The Dask scheduler did not start.")
            time.sleep(0.1)
        address = json.loads(file.read_text())["address"]
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(cores, timeout=120)
        yield "--scheduler", address


@contextmanager
def confined(cores):
    """Else the scheduler and the command would have a second core to themselves in the run on one."""
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(allowed)[:cores])
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


def ticks(cores):
    """What these cores have spent their time on. A virtual machine's host may take some for others."""
    names = {f"cpu{number}" for number in sorted(os.sched_getaffinity(0))[:cores]}
    lines = (line.split() for line in Path("/proc/stat").read_text().splitlines())
    return np.array([line[1:9] for line in lines if line[0] in names], dtype=int).sum(axis=0)


def timed(workers, cores, arguments):
    with confined(cores), workers(cores) as flags, tempfile.TemporaryDirectory() as out:
        before = ticks(cores)
        run = measure(EXPANSION, "run", *arguments, "--no-report", "--out", out, *flags)
        spent = ticks(cores) - before
        files = sorted(Path(out).glob("*/*.nc"))
        costs = np.concatenate([xr.load_dataset(file)["total_cost"].values for file in files])
        return run, costs, spent[[IDLE, STOLEN]] / spent.sum()


def rows(kinds, arguments):
    first = None
    for name, workers in kinds.items():
        (one, costs, _), (two, others, (idle, stolen)) = (timed(workers, n, arguments) for n in (1, 2))
        first = costs if first is None else first
        np.testing.assert_allclose([costs, others], [first, first], rtol=1e-9)
        yield name, one.time, two.time, f"{one.seconds / two.seconds:.2f}", f"{idle:.1%}", f"{stolen:.1%}"


def main():
    kinds = {"pool": local_pool, "dask": dask_cluster}
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--only", choices=kinds)
    chosen, arguments = parser.parse_known_args()
    arguments = arguments or ["germany"]
    os.environ |= {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    os.environ["DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED"] = "False"
    print_table(
        f"expansion run {' '.join(arguments)}",
        ["Workers", "1 core", "2 cores", "Speed-up", "Of the 2 cores: idle", "taken by the host"],
        rows({name: kind for name, kind in kinds.items() if chosen.only in (None, name)}, arguments),
    )


if __name__ == "__main__":
    main()
