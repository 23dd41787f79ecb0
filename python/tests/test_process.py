"""The life of the Node process. Every signal here goes to a process that the test has started."""
import contextlib
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from ldg_multigrid import MatrixSolver, NodeError, solve
from systems import residual

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="looks into /proc")

# `slow` has cycles that do next to nothing, so that its solve never ends.
PRELUDE = """
import os, signal, sys
from ldg_multigrid import *
from systems import *
# A shell's background job inherits an ignored SIGINT.
signal.signal(signal.SIGINT, signal.default_int_handler)
A, b, X = interior_penalty(40)
def slow(**options):
    return MatrixSolver(
        A, coordinates=X, method="multigrid", relaxation=1e-9, sweeps=100, max_iterations=10**9, **options)
def announce(*words):
    print(*words, flush=True)
"""


@contextlib.contextmanager
def python(script):
    pipes = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    command = [sys.executable, "-B", "-W", "error", "-c", PRELUDE + script]
    with subprocess.Popen(command, cwd=Path(__file__).parent, start_new_session=True, **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def output_of(script):
    with python(script) as process:
        output, errors = process.communicate(timeout=60)
    assert (errors, process.returncode) == ("", 0)
    return output.strip()


def pid_of(solver):
    return solver._child._process.pid


def is_running(pid):
    try:
        return "(zombie)" not in Path(f"/proc/{pid}/status").read_text()
    except OSError:
        return False


def comes_to_an_end(pid):
    for _ in range(3000):
        if not is_running(pid):
            return True
        time.sleep(0.01)
    os.kill(pid, signal.SIGKILL)
    return False


def test_close(system, solver):
    assert is_running(pid_of(solver))
    solver.close()
    solver.close()
    assert not is_running(pid_of(solver)) and "closed" in str(solver)
    with pytest.raises(NodeError, match="closed"):
        solver.solve(system.b)


def test_garbage_collection(system):
    pid = pid_of(MatrixSolver(system.A))
    assert not is_running(pid)


def test_exit():
    assert not is_running(int(output_of("solver = slow(); announce(solver._child._process.pid)")))


def test_python_is_killed_during_a_solve_while_its_fork_lives():
    script = """
solver = slow(on_iteration=lambda step, _: step == 1 and announce(solver._child._process.pid))
if os.fork() == 0:
    sys.stdin.read()
    os._exit(0)
solver.solve(b)
"""
    with python(script) as process:
        pid = int(process.stdout.readline())
        process.kill()
        assert comes_to_an_end(pid)


def test_ctrl_c_ends_a_solve_and_keeps_the_solver():
    assert output_of("""
solver = slow(on_iteration=lambda step, _: step == 2 and os.killpg(0, signal.SIGINT))
try:
    solver.solve(b)
except KeyboardInterrupt:
    announce(solver.solve(0 * b).any(), solver.report.iterations)
""") == "False 0"


@pytest.mark.parametrize("call", ["slow()", "solver.update(A)"])
def test_ctrl_c_during_set_up_ends_node(call):
    # Node is stopped, so that the set-up cannot end first.
    assert output_of(f"""
from ldg_multigrid._child import Child
solver, wait = slow(), Child._next_reply
def interrupt(child, number):
    global process
    process = child._process
    os.kill(process.pid, signal.SIGSTOP)
    os.killpg(0, signal.SIGINT)
    return wait(child, number)
Child._next_reply = interrupt
try:
    {call}
except KeyboardInterrupt:
    announce(process.returncode)
""") == "-9"


def test_interrupts_at_any_moment_leave_the_pipe_in_step():
    assert output_of("""
M = MatrixSolver(A, coordinates=X).aspreconditioner()
expected = M @ b
signal.signal(signal.SIGALRM, signal.default_int_handler)
for moment in range(1, 200):
    try:
        signal.setitimer(signal.ITIMER_REAL, moment * 1e-5)
        while True:
            M @ X[:, 0]
    except KeyboardInterrupt:
        assert (M @ b == expected).all()
announce("in step")
""") == "in step"


def test_a_callback_cannot_call_its_solver(system):
    with MatrixSolver(system.A, on_iteration=lambda *_: str(solver)) as solver:
        with pytest.raises(RuntimeError, match="must not call"):
            solver.solve(system.b)
        assert "level" in str(solver)


def test_dead_child(system, solver):
    os.kill(pid_of(solver), signal.SIGKILL)
    for _ in range(2):
        with pytest.raises(NodeError, match="has ended by signal 9"):
            solver.solve(system.b)


def test_fork():
    assert output_of("""
import warnings
warnings.simplefilter("ignore", DeprecationWarning)
solver = MatrixSolver(A, coordinates=X)
if os.fork() == 0:
    try:
        solver.solve(b)
    except NodeError as error:
        announce("fork" in str(error), residual(A, solve(A, b, coordinates=X), b) < 1e-9)
    sys.exit()
os.wait()
announce(residual(A, solver.solve(b), b) < 1e-9)
""").split() == ["True"] * 3


def test_threads_share_a_solver(system, solver):
    with ThreadPoolExecutor(4) as pool:
        worst = max(pool.map(lambda k: residual(system.A, solver.solve(system.b + k), system.b + k), range(40)))
    assert worst < 1e-9


def test_a_limit_on_addresses():
    assert output_of("""
import resource
resource.setrlimit(resource.RLIMIT_AS, (8 * 2**30, 8 * 2**30))
announce(residual(A, solve(A, b, coordinates=X), b) < 1e-9)
""") == "True"


@pytest.mark.parametrize("script, message", [
    (None, "was not found.*nodejs.org"),
    ("echo v18.19.0", "is v18.19. .*Node 20 or later.*nodejs.org"),
    ("echo v22.0.0 and a greeting", "something else printed"),
    ('[ "$1" = --version ] && echo v22.0.0 || exit 3', "ended with status 3"),
])
def test_unusable_node(system, tmp_path, monkeypatch, script, message):
    node = tmp_path / "node"
    if script:
        node.write_text(f"#!/bin/sh\n{script}\n")
        node.chmod(0o755)
    with pytest.raises(NodeError, match=message):
        solve(system.A, system.b, node=node)
    monkeypatch.setenv("LDG_MULTIGRID_NODE", str(node))
    with pytest.raises(NodeError, match=message):
        solve(system.A, system.b)
