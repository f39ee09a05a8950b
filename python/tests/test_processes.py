import os
import signal
import subprocess
import sys
import time

import mdfmst
import numpy as np
import pytest
from conftest import ROOT

POINTS = np.random.default_rng(1).random((5000, 2))
TOUR = {"kind": "points", "max_degree": 2, "time_limit": 60}


def children(pid):
    with open(f"/proc/{pid}/task/{pid}/children") as file:  # noqa: PTH123
        return [int(child) for child in file.read().split()]


def test_a_callback_stops_the_run_and_progress_shows(capsys):
    result = mdfmst.solve(POINTS, **TOUR, progress=True, callback=lambda progress: progress.gap is not None)
    assert (result.status, result.stop_reason) == ("feasible", "interrupted")
    assert "best tree" in capsys.readouterr().err


def test_ctrl_c_can_end_a_loop():
    def press(progress):
        if not pressed:
            pressed.append(progress)
            signal.raise_signal(signal.SIGINT)

    pressed = []
    with pytest.raises(KeyboardInterrupt):
        mdfmst.solve(POINTS, **TOUR, callback=press, on_interrupt="raise")


@pytest.mark.skipif(sys.platform != "linux", reason="it finds the child in /proc")
def test_a_killed_solver_is_blamed_on_memory():
    with pytest.raises(mdfmst.Error, match="memory"):
        mdfmst.solve(POINTS, **TOUR, callback=lambda _: [os.kill(k, signal.SIGKILL) for k in children(os.getpid())])


@pytest.mark.parametrize("stop", ["terminate", "kill"])
def test_the_solver_ends_with_its_parent(scratch, stop):
    script = f"""
import mdfmst, numpy
mdfmst.solve(numpy.random.default_rng(1).random((5000, 2)), **{TOUR}, callback=lambda _: print(flush=True))"""
    variables = {**os.environ, "TMPDIR": str(scratch), "PYTHONPATH": str(ROOT / "python")}
    with subprocess.Popen([sys.executable, "-c", script], env=variables, stdout=subprocess.PIPE) as parent:
        parent.stdout.readline()
        assert list(scratch.iterdir())
        getattr(parent, stop)()
    for _ in range(400):
        if list(scratch.iterdir()):
            time.sleep(0.05)
    assert not list(scratch.iterdir())
