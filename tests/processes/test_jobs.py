"""Leases and priorities, on whichever stack is being tested."""

import os
import signal
import time

import pytest

from harness.servers import wait_until
from harness.visitor import Visitor

TRIAL = "tests.processes.trial"
LEASE = 2


@pytest.fixture
def trial(installation):
    installation.environment["GAUGEBOOK_JOB_LEASE"] = str(LEASE)
    (installation.folder / "started").touch()
    return installation


def started(trial):
    """The task and the process of each run so far."""
    return [line.split() for line in (trial.folder / "started").read_text().splitlines()]


def let_go(trial, pid, error=""):
    draft = trial.folder / "draft"
    draft.write_text(error)
    draft.rename(trial.folder / f"go-{pid}")


def start_eager_worker(trial, name):
    trial.start(name, "shell", "--no-imports", "-c", f"from {TRIAL} import tasks; tasks.work()")
    wait_until(lambda: "looking" in trial.log(name), name)
    return trial.processes[name].pid


@pytest.mark.parametrize("task", ["long", "locking"])
def test_a_long_job_keeps_its_lease(trial, task):
    trial.call(f"{TRIAL}.tasks.enqueue", task)
    trial.start_all()
    [(_, pid)] = wait_until(lambda: started(trial), "the job")
    let_go(trial, start_eager_worker(trial, "rival"))
    time.sleep(2 * LEASE)
    let_go(trial, pid)
    trial.wait_for_jobs()
    assert started(trial) == [[task, pid]]


def test_a_living_worker_may_renew_a_lease_that_ran_out_while_nobody_could_write(trial):
    trial.call(f"{TRIAL}.tasks.enqueue", "long")
    holder = start_eager_worker(trial, "holder")
    wait_until(lambda: started(trial), "the job")
    start_eager_worker(trial, "rival")
    for _ in range(3):
        trial.query("UPDATE jobs_job SET due_at = '2020-01-01 00:00:00'")
        wait_until(lambda: trial.count("jobs_job", "leased AND due_at > '2021-01-01'"), "a lease")
    assert trial.query("SELECT attempts FROM jobs_job") == [(1,)]
    let_go(trial, holder)
    trial.wait_for_jobs()


@pytest.mark.parametrize("error", ["", "too late"])
def test_a_silent_worker_loses_its_lease_and_then_leaves_the_job_alone(trial, error):
    trial.environment["GAUGEBOOK_JOB_SWEEP"] = "600"
    trial.call(f"{TRIAL}.tasks.enqueue", "long")
    first = start_eager_worker(trial, "first")
    wait_until(lambda: started(trial), "the job")
    # Just after a renewal, so that it is not stopped while it holds a lock.
    lease = trial.query("SELECT due_at FROM jobs_job")
    wait_until(lambda: trial.query("SELECT due_at FROM jobs_job") != lease, "a renewal", pause=0.02)
    time.sleep(0.1)
    os.kill(first, signal.SIGSTOP)
    second = start_eager_worker(trial, "second")
    wait_until(lambda: len(started(trial)) == 2, "the second worker to take over")
    let_go(trial, first, error)
    # The first worker starts this job only when it has done with the lost one.
    trial.call(f"{TRIAL}.tasks.enqueue", "chore")
    os.kill(first, signal.SIGCONT)
    wait_until(lambda: len(started(trial)) == 3, "the first worker to go on")
    assert trial.query("SELECT attempts, error FROM jobs_job WHERE task = 'long'") == [(2, "")]
    let_go(trial, second)
    wait_until(lambda: not trial.count("jobs_job", "task = 'long'"), "the job to end")


def test_trying_again_leaves_a_running_job_its_lease(trial):
    trial.environment["GAUGEBOOK_JOB_LEASE"] = "600"
    trial.call("harness.seed.laboratory")
    trial.call(f"{TRIAL}.tasks.enqueue", "long")
    trial.query("UPDATE jobs_job SET attempts = 1, error = 'failed before'")
    trial.start_all()
    wait_until(lambda: started(trial), "the job")
    before = trial.query("SELECT * FROM jobs_job")
    assert Visitor(trial.url, "manager").post("/jobs/", {}).status == 302
    assert trial.query("SELECT * FROM jobs_job") == before


def test_low_priority_work_gives_way_to_a_new_certificate_and_raises_no_alarm(trial):
    [(key, _)] = trial.call("harness.seed.laboratory", 1)["submitted"]
    trial.call(f"{TRIAL}.tasks.enqueue", "chore", 60)
    trial.query("UPDATE jobs_job SET created_at = '2020-01-01 00:00:00'")
    trial.start_all()
    [(_, pid)] = wait_until(lambda: started(trial), "the first chore")
    manager = Visitor(trial.url, "manager")
    assert "is stuck" not in manager.get("/").text
    assert "Chore: 59 waiting" in manager.get("/jobs/").text
    assert Visitor(trial.url, "supervisor").approve(key).status == 302
    let_go(trial, pid)
    wait_until(lambda: len(started(trial)) > 1, "the second chore")
    assert trial.count("certificates_sealedfile") == 1
    trial.wait_for_jobs()
    assert len(started(trial)) == 60
