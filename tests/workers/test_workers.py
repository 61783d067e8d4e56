"""One worker, two workers and a Dask cluster write the same bytes."""

import json
import os
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

import cloudpickle
import pytest
from distributed import Client
from support import REPUTATION_DATA, ROOT, snapshot, survey

from plsmga.batch.run_steps import ReadyRun, open_spec
from plsmga.runner import execution
from plsmga.workers import cluster, local
from plsmga.workers.choice import open_workers

# Several chunks of every procedure.
EVERYTHING = [
    *("--set", "bootstrap={samples: 17000, inner_samples: 4, intervals: [bca, shi]}"),
    *("--set", "permutation.samples=2100", "--set", "tests=all", "--set", "cross_validation={repeats: 2}"),
]
STUDY = ["simulate", ROOT / "specs/power.yaml", "--set", "simulation.runs=12", "--set", "simulation.sizes=[50]"]
STUDY += ["--set", "permutation.samples=19"]


@pytest.fixture
def always_a_pool(monkeypatch):
    monkeypatch.setattr(local, "SECONDS_WORTH_A_POOL", 0)


@pytest.fixture
def dask(tmp_path):
    """A real scheduler and two worker processes on loopback."""
    command, file = [sys.executable, "-m", "dask"], tmp_path / "scheduler.json"
    local = ["--host", "127.0.0.1", "--scheduler-file", file, "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    options = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "cwd": tmp_path}
    processes = [subprocess.Popen([*command, "scheduler", "--port", "0", *local], **options)]
    processes += [
        subprocess.Popen([*command, "worker", "--nthreads", "1", "--no-nanny", *local], **options) for _ in range(2)
    ]
    try:
        with Client(scheduler_file=str(file), timeout=60, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
            yield json.loads(file.read_text())["address"], client, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_every_way_to_run_writes_the_same_bytes(project, cli, always_a_pool, dask):
    address, client, processes = dask
    killed_while_busy = threading.Event()

    def kill_a_busy_worker():
        victim = next(name for name, pid in client.run(os.getpid).items() if pid == processes[0].pid)
        for _ in range(6000):
            if len(client.processing()[victim]) > 1:
                processes[0].kill()
                killed_while_busy.set()
                return
            time.sleep(0.01)

    for command in (STUDY, ["run", "spec.yaml", *EVERYTHING]):
        written = []
        for number, option in enumerate((["--jobs", 1], ["--jobs", 2], ["--scheduler", address])):
            if command[0] == "run" and "--scheduler" in option:
                threading.Thread(target=kill_a_busy_worker, daemon=True).start()
            run = cli(*command, *option, "--out", f"{command[0]}{number}")
            assert run.code == 0, run.err
            written.append(snapshot(f"{command[0]}{number}", "*.csv"))
        assert written[0] and written[0] == written[1] == written[2]
    assert killed_while_busy.is_set()


def test_the_order_of_the_work_leaves_no_trace_in_the_tables(project, cli, monkeypatch):
    def backwards(jobs):
        return [stage[::-1] for stage in stages(jobs)]

    stages = execution._rounds
    run = ["run", "spec.yaml", "--set=tests=all", "--set=bootstrap={samples: 199, inner_samples: 8, intervals: [shi]}"]
    assert cli(*run, "--out", "planned").code == 0
    monkeypatch.setattr(execution, "_rounds", backwards)
    assert cli(*run, "--out", "backwards").code == 0
    planned = snapshot("planned", "*.csv")
    assert planned and planned == snapshot("backwards", "*.csv")


def test_workers_are_fresh_interpreters_that_need_no_main_guard(project):
    Path("script.py").write_text(
        "import os, sys, plsmga.workers.choice as w\n"
        "print('started'); sys.inherited = True\n"
        "with w.open_workers(2) as pool:\n"
        "    print(tuple(pool.map([os.getppid, lambda: hasattr(sys, 'inherited')], 60)), os.getpid())\n"
    )
    started, line = subprocess.run(
        [sys.executable, "script.py"], capture_output=True, text=True, check=True
    ).stdout.splitlines()
    pid = line.split()[-1]
    assert (started, line) == ("started", f"({pid}, False) {pid}")


def test_a_small_job_or_a_lone_task_starts_no_worker():
    with open_workers(2) as pool:
        assert list(pool.map([os.getpid] * 3, seconds=0.1)) == [os.getpid()] * 3
        assert list(pool.map([os.getpid], seconds=60)) == [os.getpid()]


@pytest.mark.parametrize("small_run", [0, 1000], ids=["in chunks", "whole"])
def test_a_batch_on_a_pool_equals_each_run_alone(project, cli, always_a_pool, monkeypatch, small_run):
    monkeypatch.setattr("plsmga.batch.execution.SECONDS_OF_A_SMALL_RUN", small_run)
    for seed in range(4):
        survey(seed=seed).to_csv(f"wave{seed}.csv", index=False)
    assert cli("run", "spec.yaml", "--data", "wave*.csv", "--jobs", 2, "--out", "batch").code == 0
    for seed in range(4):
        assert cli("run", "spec.yaml", "--data", f"wave{seed}.csv", "--jobs", 1, "--out", "alone").code == 0
        assert snapshot("alone", "*.csv") == snapshot(f"batch/wave{seed}", "*.csv")


@pytest.mark.parametrize("spec", ["corporate_reputation", "reputation_in_stages"])
def test_a_run_that_was_sent_to_a_worker_has_the_same_last_digits(spec):
    overrides = [("bootstrap", {"samples": 0}, "test"), ("tests", ["jackknife"], "test")]
    ready = ReadyRun.of(open_spec(ROOT / f"specs/{spec}.yaml", overrides, REPUTATION_DATA), REPUTATION_DATA)
    sent = cloudpickle.loads(cloudpickle.dumps(ready))
    here, there = (run.finish(local.LocalWorkers(1)).document.tables for run in (ready, sent))
    assert here["quality"] and here == there


def test_an_unreachable_scheduler_is_named(project, cli, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        run = cli("run", "spec.yaml", "--scheduler", f"tcp://127.0.0.1:{reserved.getsockname()[1]}")
    assert run.code == 2 and "Cannot reach a Dask scheduler" in run.err


def test_the_command_line_imports_no_pandas_and_plans_without_scipy_s_functions(project):
    def imported(*arguments):
        command = [sys.executable, "-X", "importtime", "-m", "plsmga", *arguments, "spec.yaml", "--jobs", "1"]
        log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
        return {line.split("|")[-1].strip() for line in log.splitlines()} & {"pandas", "scipy.special._ufuncs"}

    assert imported("validate") == set()
    assert imported("run") == {"scipy.special._ufuncs"}
