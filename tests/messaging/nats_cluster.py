"""For tests: three real nats-server processes on loopback that replicate xsift's streams."""

import contextlib
import json
import socket
from pathlib import Path

from nats_server import Client, Server, wait_until
from nats_site import STATE, SUBJECTS


def reserve_port(stack):
    """A server can listen there, but the system gives the port to nobody else, even while that server is down."""
    holder = stack.enter_context(socket.socket())
    holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    holder.bind(("127.0.0.1", 0))
    return holder.getsockname()[1]


def ask(node, call, **arguments):
    """The node's answer to a call of the API, or an error if none comes soon, as during an election."""
    try:
        with contextlib.closing(Client(node.port, patience=2)) as client:
            return client.request(f"$JS.API.{call}", json.dumps(arguments) if arguments else "")
    except OSError as error:
        return {"error": str(error)}


class ClusterClient(Client):
    """Asks a running node until it has an answer from a leader."""

    def __init__(self, nodes):
        self._nodes = nodes

    def api(self, call, **arguments):
        def answered():
            node = next(node for node in self._nodes.values() if node.running.process.poll() is None)
            answer = ask(node, call, **arguments)
            return "error" not in answer and ("cluster" not in answer or answer["cluster"].get("leader")) and answer

        return wait_until(answered, call)


class Cluster:
    """It can take the place of a site's server."""

    def __init__(self, stack):
        route_ports = {name: reserve_port(stack) for name in "abc"}
        self.nodes = {}
        for name, port in route_ports.items():
            routes = ", ".join(f'"nats://127.0.0.1:{other}"' for other in route_ports.values() if other != port)
            settings = f'server_name: {name}\ncluster {{ name: test, listen: "127.0.0.1:{port}", routes: [{routes}] }}'
            self.nodes[name] = stack.enter_context(Server(Path(name).absolute(), settings, port=reserve_port(stack)))
        self.client = ClusterClient(self.nodes)
        for stream, subjects in SUBJECTS.items():
            # The duplicate window outlasts the test, however slow the machine is.
            self.client.api(f"STREAM.CREATE.{stream}", name=stream, subjects=[subjects], num_replicas=3,
                            max_msgs_per_subject=1 if stream == STATE else -1, duplicate_window=3600 * 10**9)
        self.settle()

    def settle(self):
        """Waits until every replica of every stream is up to date."""
        def is_current(stream):
            replicas = self.client.api(f"STREAM.INFO.{stream}")["cluster"].get("replicas", [])
            return [replica["current"] for replica in replicas] == [True, True]

        wait_until(lambda: all(map(is_current, SUBJECTS)), "the replicas")

    def leader(self, stream):
        return self.nodes[self.client.api(f"STREAM.INFO.{stream}")["cluster"]["leader"]]
