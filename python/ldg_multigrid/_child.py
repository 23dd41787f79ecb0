"""The Node process behind one solver.

Two threads do all reading and writing. Python raises KeyboardInterrupt in neither, so no message is ever cut short.
"""
from __future__ import annotations

import contextlib
import itertools
import os
import queue
import signal
import subprocess
import sys
import threading
import weakref
from io import FileIO
from typing import Any, Callable, cast

from . import _messages
from ._errors import NodeError, to_exception

# The most that Linux grants by default.
PIPE_BYTES = 2**20
# On Windows, Ctrl-C does not end a wait.
POLL_SECONDS = 0.1


class Child:
    def __init__(self, command: list[str]) -> None:
        # In a group of its own, it is spared the terminal's Ctrl-C. It ends when its standard input does.
        self._process = subprocess.Popen(
            command,
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # Node would spend 0.1 s on reading these certificates, and it opens no connection.
            env={name: value for name, value in os.environ.items() if name != "NODE_EXTRA_CA_CERTS"},
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._input, self._output = cast(FileIO, self._process.stdin), cast(FileIO, self._process.stdout)
        self._requests: queue.SimpleQueue[list[memoryview] | None] = queue.SimpleQueue()
        self._replies: queue.SimpleQueue[dict[str, Any] | None] = queue.SimpleQueue()
        self._ids = itertools.count(1)
        self._lock = threading.RLock()
        self._busy = False
        self._why_ended: str | None = None
        CHILDREN.add(self)
        if sys.platform == "linux":
            import fcntl

            for pipe in (self._input, self._output):
                with contextlib.suppress(OSError):
                    fcntl.fcntl(pipe, getattr(fcntl, "F_SETPIPE_SZ", 1031), PIPE_BYTES)
        for work in (self._write_requests, self._read_replies):
            threading.Thread(target=work, name="ldg_multigrid", daemon=True).start()

    def call(self, request: dict[str, Any], on_progress: Callable[[int, float], object] | None = None) -> Any:
        """Sends a request and waits for its result. If the wait is broken off, so is the iteration."""
        self._check_running()
        with self._lock:
            if self._busy:
                raise RuntimeError("on_iteration must not call the solver that is running")
            number = next(self._ids)
            try:
                self._busy = True
                self._requests.put(_messages.encode({"id": number, **request}))
                while "progress" in (reply := self._next_reply(number)):
                    if on_progress:
                        on_progress(*reply["progress"])
            except BaseException:
                if request["call"] == "update":
                    # Nobody could tell which matrix the solver then has.
                    self.end("The solver was closed when its update was interrupted. Create a new one.")
                self._requests.put(_messages.encode({"id": number, "call": "cancel"}))
                raise
            finally:
                self._busy = False
        if "error" in reply:
            raise to_exception(reply["error"])
        return reply.get("result")

    def end(self, why: str = "The solver is closed.") -> None:
        self._why_ended = self._why_ended or why
        self._requests.put(None)
        self._replies.put(None)
        self._process.kill()
        self._process.wait()

    def disown(self) -> None:
        """For a forked copy, which must neither end the process nor hold its pipes open."""
        self._why_ended = "A solver serves only the process that made it. Create a new one after a fork."
        self._process.returncode = 0
        self._input.close()
        self._output.close()

    def _check_running(self) -> None:
        if self._why_ended:
            raise NodeError(self._why_ended)

    def _next_reply(self, number: int) -> dict[str, Any]:
        """Passes over the replies to calls that were broken off."""
        while True:
            self._check_running()
            with contextlib.suppress(queue.Empty):
                reply = self._replies.get(timeout=POLL_SECONDS)
                if reply and reply["id"] == number:
                    return reply

    def _write_requests(self) -> None:
        if sys.platform != "win32":
            # A host program may have made this signal fatal.
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGPIPE])
        with self._input, contextlib.suppress(OSError):
            while pieces := self._requests.get():
                _messages.write(self._input, pieces)
                pieces.clear()

    def _read_replies(self) -> None:
        try:
            with self._output:
                while True:
                    self._replies.put(_messages.read(self._output))
        except EOFError:
            status = self._process.wait()
            how = f"with status {status}" if status >= 0 else f"by signal {-status}, perhaps for want of memory"
            self.end(f"The solver's Node process has ended {how}. Create a new solver.")
        except Exception as error:
            self.end(f"The reply of the solver's Node process could not be read: {error}")


CHILDREN: weakref.WeakSet[Child] = weakref.WeakSet()


def disown_all() -> None:
    for child in CHILDREN:
        child.disown()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=disown_all)
