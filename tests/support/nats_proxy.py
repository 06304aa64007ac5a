"""For tests: a proxy on loopback before a NATS server. It can answer in the server's place, and can be slow."""

import contextlib
import socket
import threading
import time


class Proxy:
    """`answer(subject, data)` gives the reply to a request, or a list of replies, or None to pass the request on.

    `rate` limits the bytes a second from the server, and `flowing` can be cleared to hold them back.
    """

    def __init__(self, port, answer=lambda subject, data: None, rate=None):
        self._port, self._answer, self._rate = port, answer, rate
        self.requests = []  # the subject and the data of each
        self.flowing = threading.Event()
        self.flowing.set()
        self._listener = socket.create_server(("127.0.0.1", 0))
        self._sockets = [self._listener]
        self.url = f"nats://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.flowing.set()
        for each in self._sockets:
            with contextlib.suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
            each.close()

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                server = socket.create_connection(("127.0.0.1", self._port))
                for copy, source, target in [(self._upward, client, server), (self._downward, server, client)]:
                    self._sockets.append(source)
                    source.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(target=self._pump, args=(copy, source, target), daemon=True).start()

    @staticmethod
    def _pump(copy, source, target):
        with contextlib.suppress(OSError):
            copy(source, target)
        with contextlib.suppress(OSError):
            target.shutdown(socket.SHUT_RDWR)

    def _upward(self, client, server):
        with client.makefile("rb") as lines:
            for frame in lines:
                verb, *words = frame.decode().split()
                if verb in ("PUB", "HPUB"):
                    body = lines.read(int(words[-1]) + 2)
                    frame += body
                    if len(words) == (3 if verb == "PUB" else 4):
                        request = (words[0], body[int(words[-2]) if verb == "HPUB" else 0:-2].decode())
                        self.requests.append(request)
                        if (reply := self._answer(*request)) is not None:
                            # The server echoes this to the client, which listens on that subject.
                            frame = "".join(f"PUB {words[1]} {len(each)}\r\n{each}\r\n"
                                            for each in (reply if isinstance(reply, list) else [reply])).encode()
                server.sendall(frame)

    def _downward(self, server, client):
        due = 0
        while chunk := server.recv(1 << 16):
            self.flowing.wait()
            if self._rate:
                # A short oversleep is made up for, but an idle link saves nothing up.
                due = max(due, time.monotonic() - 0.02) + len(chunk) / self._rate
                time.sleep(max(due - time.monotonic(), 0))
            client.sendall(chunk)
