"""For tests: a real nats-server on a loopback port, a small client of it, and xsift in the background."""

import base64
import json
import os
import re
import shutil
import signal
import socket
import subprocess
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, Self, TypeVar

PATIENCE = 60.0  # seconds; only a failing test waits so long

T = TypeVar("T")


def wait_until(probe: Callable[[], T | None], what: str) -> T:
    """The first true value that the probe gives."""
    start = time.monotonic()
    while not (value := probe()):
        waited = time.monotonic() - start
        assert waited < PATIENCE, f"gave up waiting for {what}"
        # A probe takes CPU time from what it waits for, so a long wait has fewer of them.
        time.sleep(min(0.002 + waited / 20, 0.05))
    return value


def environment(settings: Mapping[str, str] | None = None) -> dict[str, str]:
    """Without the developer's own NATS credentials."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("NATS_")}
    return kept | dict(settings or {})


def xsift(*words: str, given: str = "", env: Mapping[str, str] | None = None) -> tuple[int, str, str]:
    """Runs the command to its end: the status, the output and the messages."""
    done = subprocess.run([os.environ["XSIFT"], *words], input=given, capture_output=True, text=True,
                          env=environment(env), timeout=PATIENCE, check=False)
    return done.returncode, done.stdout, done.stderr


def refusal(*words, **more):
    status, output, messages = xsift(*words, **more)
    assert (status, output) == (2, "")
    return messages


class Background:
    """A process that is fed through a pipe, and whose output and messages go to one file."""

    def __init__(self, command: list[str], log: Path, env: Mapping[str, str] | None = None) -> None:
        self._log = log
        with log.open("wb") as file:
            self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=file, stderr=file,
                                            env=environment(env))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop(signal.SIGKILL)
        self.end_input()

    def log(self) -> str:
        return self._log.read_text()

    def expect(self, text: str, times: int = 1) -> None:
        def seen() -> bool:
            ended = self.process.poll() is not None
            found = self.log().count(text) >= times
            assert found or not ended, f"it ended without {text!r}:\n{self.log()}"
            return found

        wait_until(seen, repr(text))

    def feed(self, text: str) -> None:
        assert self.process.stdin
        self.process.stdin.write(text.encode())
        self.process.stdin.flush()

    def end_input(self) -> None:
        assert self.process.stdin
        self.process.stdin.close()

    def finish(self) -> int:
        self.end_input()
        return self.process.wait(PATIENCE)

    def stop(self, number: int = signal.SIGTERM) -> int:
        self.process.send_signal(number)
        return self.process.wait(PATIENCE)


class Stored(NamedTuple):
    subject: str
    data: str


class Client:
    """Enough of the protocol to see and change what a server without credentials has stored."""

    def __init__(self, port: int, patience: float = PATIENCE) -> None:
        self._socket = socket.create_connection(("127.0.0.1", port), patience)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._replies = self._socket.makefile("rb")
        self._inbox = f"test.{os.urandom(8).hex()}"
        self._socket.sendall(f'CONNECT {{"verbose":false}}\r\nSUB {self._inbox} 1\r\n'.encode())

    def close(self) -> None:
        self._replies.close()
        self._socket.close()

    def request(self, subject: str, data: str = "") -> Any:
        body = data.encode()
        self._socket.sendall(f"PUB {subject} {self._inbox} {len(body)}\r\n".encode() + body + b"\r\n")
        while not (line := self._replies.readline()).startswith(b"MSG"):
            assert line and not line.startswith(b"-ERR"), line
            if line.startswith(b"PING"):
                self._socket.sendall(b"PONG\r\n")
        return json.loads(self._replies.read(int(line.split()[-1]) + 2))

    def store(self, subject: str, data: str) -> None:
        answer = self.request(subject, data)
        assert "error" not in answer, answer

    def api(self, call: str, **arguments: object) -> Any:
        answer = self.request(f"$JS.API.{call}", json.dumps(arguments) if arguments else "")
        assert "error" not in answer, answer
        return answer

    def count(self, stream: str) -> int:
        return int(self.api(f"STREAM.INFO.{stream}")["state"]["messages"])

    def get(self, stream: str, **which: object) -> Stored:
        message = self.api(f"STREAM.MSG.GET.{stream}", **which)["message"]
        return Stored(message["subject"], base64.b64decode(message.get("data", "")).decode())

    def messages(self, stream: str) -> list[Stored]:
        state = self.api(f"STREAM.INFO.{stream}")["state"]
        return [self.get(stream, seq=state["first_seq"] + i) for i in range(state["messages"])]


class Server:
    """With JetStream, and its store in the folder. `settings` are lines of its configuration file.

    `limits` are those of JetStream. By default the server picks a free port.
    """

    def __init__(self, folder: Path, settings: str = "", jetstream: bool = True, limits: str = "",
                 port: int = -1) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self._folder = folder
        store = f'jetstream {{ store_dir: "{folder}", limits {{ {limits} }} }}\n' if jetstream else ""
        (folder / "server.conf").write_text(store + settings + "\n")
        self._client: Client | None = None
        self.port = port
        self.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop(signal.SIGKILL)

    @property
    def url(self) -> str:
        return f"nats://127.0.0.1:{self.port}"

    @property
    def client(self) -> Client:
        self._client = self._client or Client(self.port)
        return self._client

    def start(self) -> None:
        """After stop(), on the same port and store."""
        # Debian puts it in /usr/sbin, which is not on every user's path.
        program = shutil.which("nats-server") or "/usr/sbin/nats-server"
        command = [program, "-a", "127.0.0.1", "-p", str(self.port), "-c", str(self._folder / "server.conf")]
        self.running = Background(command, self._folder / "server.log")
        try:
            self.running.expect("Server is ready")
            self.port = int(re.findall(r"client connections on 127.0.0.1:(\d+)", self.running.log())[0])
        except BaseException:
            self.stop(signal.SIGKILL)
            raise

    def stop(self, number: int = signal.SIGTERM) -> None:
        if self._client:
            self._client.close()
            self._client = None
        self.running.stop(number)
        self.running.end_input()
