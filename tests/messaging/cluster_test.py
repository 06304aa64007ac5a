"""Publishers and workers on a real cluster of three servers. Elections take seconds, so it is one story."""

import signal

from nats_cluster import Cluster, ask
from nats_server import wait_until
from nats_site import DOCS, MANY, WINDOWS, feed_of

PLACES = ("subs.2.1", "subs.2.2")


def test_a_cluster_that_loses_its_leader_loses_and_repeats_nothing(bare):
    cluster = bare.server = Cluster(bare.stack)
    documents = feed_of(160)

    # Everybody is given only the URL of the leader, which is killed while documents are on their way.
    victim = cluster.leader(DOCS)
    workers = [bare.worker(MANY, *WINDOWS, "--shard", shard, url=victim.url) for shard in ("1/2", "2/2")]
    publisher = bare.spawn("publish", url=victim.url)
    publisher.feed("".join(documents[:20]))
    bare.reach(20, *PLACES)
    publisher.feed("".join(documents[20:120]))
    bare.reach(21, PLACES[0])
    victim.stop(signal.SIGKILL)
    publisher.feed("".join(documents[120:140]))
    assert publisher.finish() == 0, publisher.log()
    bare.reach(140, *PLACES)
    for process in [publisher, *workers]:
        process.expect("NATS answers again")
    bare.check_against_one_process(documents[:140])
    assert [worker.stop() for worker in workers] == [0, 0]

    # The victim comes back alone. It has no leader, and it answers with a stream that ends before the checkpoints.
    others = [node for node in cluster.nodes.values() if node is not victim]
    for node in others:
        node.stop()
    victim.start()
    stale = wait_until(lambda: ask(victim, f"STREAM.INFO.{DOCS}").get("state"), "a stale answer")
    assert stale["last_seq"] <= 120
    workers = [bare.spawn("subscribe", "-f", "subs", *WINDOWS, "--shard", shard, url=victim.url)
               for shard in ("1/2", "2/2", "2/2")]
    publisher = bare.spawn("publish", url=victim.url)
    for process in [publisher, *workers]:
        process.expect("no leader; trying again")
    assert workers.pop().stop() == 0  # A worker that waits can be stopped.
    for node in others:
        node.start()
    for worker in workers:
        worker.expect("(0 new), after document 140")
    publisher.feed("".join(documents[140:]))
    assert publisher.finish() == 0, publisher.log()
    bare.reach(160, *PLACES)
    bare.check_against_one_process(documents)
