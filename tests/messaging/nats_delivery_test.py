"""What xsift makes of a server's replies, of its streams' settings, and of a slow link."""

import json
import time
from pathlib import Path

import pytest

from nats_server import refusal, wait_until, xsift
from nats_site import DOCS, RESULTS, STATE, SUBJECTS


def error(code, err_code, description):
    return json.dumps({"error": {"code": code, "err_code": err_code, "description": description},
                       "stream": DOCS, "seq": 0}, separators=(",", ":"))


NOT_STORED_YET = [
    '{"stream":"XSIFT_DOCS","seq":0,"duplicate":true}', '{"stream":"XSIFT_DOCS", "seq": 0,"duplicate": true}',
    "{}", "+OK", error(400, 10002, "resource limits exceeded for account"),
    error(409, 10158, "duplicate message id is in process"), error(429, 10167, "too many requests"),
    '{"error":{"code":503,"description":"raft: not leader"},"stream":"XSIFT_DOCS","seq":0}']


def in_turn(prefix, replies):
    """Answers each request with that prefix by the next of the replies, which it takes from the list."""
    return lambda subject, _: replies.pop(0) if subject.startswith(prefix) and replies else None


def pulls(proxy):
    return [json.loads(data) for subject, data in proxy.requests if ".CONSUMER.MSG.NEXT." in subject]


def backlog(site, sizes):
    site.worker("k\t/a/@k\n").stop()
    for k, size in enumerate(sizes):
        site.server.client.store("xsift.docs.a", f'<a k="{k}">{"x" * size}</a>')
    return [("k", k + 1, [str(k)]) for k in range(len(sizes))]


@pytest.mark.parametrize("reply", NOT_STORED_YET)
def test_publish_sends_again_what_is_not_stored_yet(site, reply):
    proxy = site.proxy(answer=in_turn("xsift.docs.b", [reply, reply]))
    status, _, messages = xsift("publish", "--nats", proxy.url, given="<a/><b/><c/>")
    assert status == 0 and messages.count("trying again") == 1
    assert [data for _, data in site.server.client.messages(DOCS)] == ["<a/>", "<b/>", "<c/>"]


def test_a_duplicate_with_a_sequence_number_is_stored(site):
    proxy = site.proxy(answer=in_turn("xsift.docs.", ['{"stream":"XSIFT_DOCS", "seq": 7,"duplicate": true}']))
    assert xsift("publish", "--nats", proxy.url, given="<a/>") == (0, "", "")
    assert proxy.requests.count(("xsift.docs.a", "<a/>")) == 1


def test_a_second_acknowledgement_does_not_vouch_for_the_next_document(site):
    # An old leader and a new one may both acknowledge the same message.
    replies = [['{"stream":"XSIFT_DOCS","seq":1}'] * 2, error(429, 10167, "too many requests")]
    proxy = site.proxy(answer=in_turn("xsift.docs.", replies))
    assert xsift("publish", "--nats", proxy.url, given="<a/><b/><c/>")[0] == 0
    assert [data for _, data in site.server.client.messages(DOCS)] == ["<b/>", "<c/>"]  # The proxy kept <a/>.


def test_a_lasting_refusal_ends_publish(site):
    proxy = site.proxy(answer=in_turn("xsift.docs.", [error(400, 10054, 'too big for "code":503')]))
    messages = refusal("publish", "--nats", proxy.url, given="<a/>")
    assert messages.endswith('did not store a message for xsift.docs.a: too big for \\"code\\":503\n')


@pytest.mark.parametrize("prefix", ["xsift.results.", "xsift.state."])
def test_a_worker_sends_again_what_is_not_stored_yet(site, prefix):
    expected = backlog(site, [1] * 3)
    replies = list(NOT_STORED_YET)
    site.worker("k\t/a/@k\n", url=site.proxy(answer=in_turn(prefix, replies)).url)
    site.reach(3)
    assert site.found() == expected and not replies


@pytest.mark.parametrize("cluster", [
    {"replicas": [{"name": "b"}, {"name": "c"}]}, {"leader": "b", "replicas": [{"name": "b"}, {"name": "c"}]},
    {"leader": "a", "replicas": [{"name": "b"}, {"name": "c"}]}], ids=["no leader", "follower", "new leader"])
def test_a_stale_replica_does_not_discredit_the_checkpoint(site, cluster):
    site.worker("v\t//v\n").stop()
    stale = site.server.client.api(f"STREAM.INFO.{DOCS}") | {"cluster": cluster}
    stale["config"]["num_replicas"] = 3
    worker = site.worker("v\t//v\n")
    site.publish("<v/>")
    site.reach(1)
    worker.stop()
    replies = [json.dumps(stale)] * 4
    worker = site.worker("v\t//v\n", url=site.proxy(answer=in_turn(f"$JS.API.STREAM.INFO.{DOCS}", replies)).url)
    assert "(0 new), after document 1" in worker.log() and "trying again" in worker.log() and not replies


@pytest.mark.parametrize("stream, settings, name", [
    (DOCS, {"retention": "interest"}, "retention 'interest'"),
    (DOCS, {"retention": "workqueue"}, "retention 'workqueue'"), (DOCS, {"no_ack": True}, "no_ack"),
    (RESULTS, {"no_ack": True}, "no_ack"), (STATE, {"retention": "interest"}, "retention 'interest'"),
    (STATE, {"retention": "workqueue"}, "retention 'workqueue'"), (STATE, {"max_age": 10**12}, "max_age"),
    (STATE, {"max_msgs": 100}, "max_msgs without"), (STATE, {"max_bytes": 10**6}, "max_bytes without"),
    (STATE, {"max_msgs_per_subject": 1, "discard": "new", "discard_new_per_subject": True},
     "discard_new_per_subject")])
def test_settings_that_cannot_work_are_refused_by_name(site, stream, settings, name):
    site.server.client.api(f"STREAM.CREATE.{stream}", name=stream, subjects=[SUBJECTS[stream]], **settings)
    Path("subs").write_text("//v\n")
    for words in [["subscribe", "-f", "subs"]] + [["publish"]] * (stream == DOCS):
        assert f"stream {stream} has {name}" in refusal(*words, "--nats", site.server.url, given="<v/>")
    assert site.server.client.count(stream) == 0


def test_settings_that_can_work_are_accepted(site):
    for stream, settings in [(DOCS, {"max_age": 10**12, "max_bytes": 10**6}), (RESULTS, {"retention": "workqueue"}),
                             (STATE, {"max_msgs_per_subject": 1, "max_bytes": 10**6})]:
        site.server.client.api(f"STREAM.CREATE.{stream}", name=stream, subjects=[SUBJECTS[stream]], **settings)
    site.worker("v\t//v\n")
    site.publish("<v/>")
    site.reach(1)
    assert site.found() == [("v", 1, ["<v/>"])]


def test_a_pull_keeps_to_the_servers_max_request_batch(bare):
    bare.serve(limits="max_request_batch: 5")
    expected = backlog(bare, [1] * 40)
    proxy = bare.proxy()
    worker = bare.worker("k\t/a/@k\n", url=proxy.url)
    bare.reach(40)
    assert bare.found() == expected and "trying again" not in worker.log()
    assert max(pull["batch"] for pull in pulls(proxy)) == 5


def test_one_pull_is_outstanding_and_it_is_bounded_by_bytes(site):
    expected = backlog(site, [100_000] * 12)

    def hold_the_second_pull(subject, _):
        if ".MSG.NEXT." in subject and len(pulls(proxy)) == 2:
            proxy.flowing.clear()

    def delivered():
        return site.server.client.api(f"CONSUMER.LIST.{DOCS}")["consumers"][0]["delivered"]["stream_seq"]

    proxy = site.proxy(answer=hold_the_second_pull)
    site.worker("k\t/a/@k\n", url=proxy.url)
    wait_until(lambda: len(pulls(proxy)) >= 2 and delivered() >= 3, "the second pull")
    time.sleep(0.5)  # A worker that pulls whenever it has waited a while would do so now.
    assert (len(pulls(proxy)), delivered()) == (2, 3)  # One document comes first, and two fit in 256 KiB.
    proxy.flowing.set()
    site.reach(12)
    assert site.found() == expected


def test_a_slow_link_carries_each_document_once(site):
    # The large ones are over the first bound in bytes, and take longer than the worker waits at a time.
    expected = backlog(site, [10, 900_000, 10, 10, 900_000, 200_000, 600_000, 10])
    proxy = site.proxy(rate=2_000_000)
    worker = site.worker("k\t/a/@k\n", url=proxy.url)
    site.reach(8)
    assert site.found() == expected and "trying again" not in worker.log()
    assert sum(".CONSUMER.CREATE." in subject for subject, _ in proxy.requests) == 1


def consumers(site):
    return site.server.client.api(f"CONSUMER.NAMES.{DOCS}")["consumers"]


def test_a_worker_deletes_its_consumer_on_exit(site):
    proxy = site.proxy()
    worker = site.worker("v\t//v\n", url=proxy.url)
    [name] = wait_until(lambda: consumers(site), "the consumer")
    assert worker.stop() == 0
    wait_until(lambda: not consumers(site), "the deletion")
    assert (f"$JS.API.CONSUMER.DELETE.{DOCS}.{name}", "") in proxy.requests


def test_a_worker_replaces_a_consumer_that_is_lost(site):
    proxy = site.proxy()
    site.worker("v\t//v\n", url=proxy.url)
    wait_until(lambda: pulls(proxy), "a pull")
    site.server.client.api(f"CONSUMER.DELETE.{DOCS}.{consumers(site)[0]}")
    site.publish("<v/>")
    site.reach(1)
    assert site.found() == [("v", 1, ["<v/>"])]
