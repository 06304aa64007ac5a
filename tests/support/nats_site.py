"""For tests: a server with xsift's publishers and workers around it, in the current folder."""

import itertools
import json
import os
import random
from pathlib import Path

from nats_proxy import Proxy
from nats_server import Background, Server, wait_until, xsift

DOCS, RESULTS, STATE = "XSIFT_DOCS", "XSIFT_RESULTS", "XSIFT_STATE"
SUBJECTS = {DOCS: "xsift.docs.*", RESULTS: "xsift.results.*", STATE: "xsift.state.>"}
JOIN = 'for $a in docType("a")/*, $b in docType("b")/* where $a/@k = $b/@k'
MANY = "".join(f'j{i}\t{JOIN} and $b/@g = "{i}" return $a/v\np{i}\t/*[@k = {i}]/v\n' for i in range(4))
WINDOWS = ("--window", "5", "--window", "b=3")


def feed_of(count):
    pick = random.Random(count).choice
    return ['<{0} k="{1}" g="{2}"><v>{3}</v></{0}>'.format(pick("ab"), pick("0123"), pick("0123"), i)
            for i in range(count)]


class Site:
    """A server, and the processes that end with the test."""

    def __init__(self, stack):
        self.stack = stack
        self.logs = itertools.count()

    def serve(self, settings="", **more):
        self.server = self.stack.enter_context(Server(Path("server").absolute(), settings, **more))
        return self.server

    def proxy(self, **more):
        return self.stack.enter_context(Proxy(self.server.port, **more))

    def spawn(self, *words, url=None, env=None):
        command = [os.environ["XSIFT"], *words, "--nats", url or self.server.url]
        return self.stack.enter_context(Background(command, Path(f"log{next(self.logs)}"), env))

    def worker(self, subscriptions, *words, group="subs", **more):
        Path(group).write_text(subscriptions)
        worker = self.spawn("subscribe", "-f", group, *words, **more)
        worker.expect("ready: ")
        return worker

    def shard(self, shard):
        return self.worker(MANY, *WINDOWS, "--shard", shard)

    def publish(self, text, *words):
        outcome = xsift("publish", "--nats", self.server.url, *words, given=text)
        assert outcome == (0, "", ""), outcome

    def checkpoint(self, place="subs.1.1"):
        return self.server.client.get(STATE, last_by_subj=f"xsift.state.{place}").data

    def reach(self, document, *places):
        for place in places or ["subs.1.1"]:
            wait_until(lambda: int(self.checkpoint(place).split()[3]) >= document, f"document {document}")

    def results(self):
        stored = self.server.client.messages(RESULTS)
        assert all(subject == "xsift.results." + json.loads(line)["subscription"] for subject, line in stored)
        return [line for _, line in stored]

    def found(self):
        return [tuple(json.loads(line).values()) for line in self.results()]

    def check_against_one_process(self, documents):
        def by_name(lines):  # stable, so each subscription's order counts
            return sorted(lines, key=lambda line: json.loads(line)["subscription"])

        _, output, _ = xsift("subscribe", "-f", "subs", *WINDOWS, given="".join(documents))
        assert len({json.loads(line)["subscription"] for line in output.splitlines()}) == 8
        assert self.server.client.count(DOCS) == len(documents)
        assert by_name(self.results()) == by_name(output.splitlines())
