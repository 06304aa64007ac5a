"""xsift publish and the workers of xsift subscribe, with a real server."""

import itertools
import json
import os
import re
import signal
import subprocess
import time
from pathlib import Path

import pytest

from nats_server import refusal, wait_until
from nats_site import DOCS, JOIN, RESULTS, STATE, feed_of

ONE_JOIN = f"j\t{JOIN} return $a/v\n"


def a(key, value):
    return f'<a k="{key}"><v>{value}</v></a>'


def test_publish_stores_each_document_under_its_type(site):
    Path("one.xml").write_text("<c/>")
    site.publish("<a>1</a> <a>1</a><b/>", "-", "news=one.xml")
    assert site.server.client.messages(DOCS) == [
        ("xsift.docs.a", "<a>1</a>"), ("xsift.docs.a", "<a>1</a>"), ("xsift.docs.b", "<b/>"),
        ("xsift.docs.news", "<c/>")]


def test_publish_waits_for_the_acknowledgement(site):
    site.publish("<a/>")
    publisher = site.spawn("publish")
    publisher.feed("<b/>")
    wait_until(lambda: site.server.client.count(DOCS) == 2, "the connection")
    site.server.running.process.send_signal(signal.SIGSTOP)
    os.waitpid(site.server.running.process.pid, os.WUNTRACED)
    publisher.feed("<c/>")
    publisher.end_input()
    with pytest.raises(subprocess.TimeoutExpired):
        publisher.process.wait(0.3)
    site.server.running.process.send_signal(signal.SIGCONT)
    assert publisher.finish() == 0
    assert site.server.client.count(DOCS) == 3


def test_publish_reports_a_refusal(site):
    site.publish("<a/>")
    site.server.client.api(f"STREAM.UPDATE.{DOCS}", name=DOCS, subjects=["xsift.docs.*"], sealed=True)
    assert "did not store a message for xsift.docs.b" in refusal("publish", "--nats", site.server.url,
                                                                 given="<b/>")


def test_publish_waits_for_room_in_a_full_stream(site):
    site.server.client.api(f"STREAM.CREATE.{DOCS}", name=DOCS, subjects=["xsift.docs.*"], max_msgs=1,
                           discard="new")
    publisher = site.spawn("publish")
    publisher.feed("<a/><b/>")
    publisher.expect("trying again")
    site.server.client.api(f"STREAM.PURGE.{DOCS}")
    assert publisher.finish() == 0
    assert site.server.client.messages(DOCS) == [("xsift.docs.b", "<b/>")]


def test_two_shards_give_what_one_process_gives(site):
    workers = [site.shard("1/2"), site.shard("2/2")]
    shares = [int(re.findall(r"(\d+) subscriptions", worker.log())[0]) for worker in workers]
    assert sum(shares) == 8 and min(shares) > 0
    documents = feed_of(200)
    site.publish("".join(documents))
    site.reach(200, "subs.2.1", "subs.2.2")
    site.check_against_one_process(documents)
    assert [worker.stop() for worker in workers] == [0, 0]


def test_a_killed_worker_loses_and_repeats_nothing(site):
    workers = {shard: site.shard(shard) for shard in ("1/2", "2/2")}
    documents = feed_of(600)
    publisher = site.spawn("publish")
    for start, shard in zip(range(0, 600, 150), itertools.cycle(workers)):
        publisher.feed("".join(documents[start:start + 100]))
        site.reach(start + 1, f"subs.2.{shard[0]}")
        workers[shard].stop(signal.SIGKILL)
        publisher.feed("".join(documents[start + 100:start + 150]))
        workers[shard] = site.shard(shard)
    assert publisher.finish() == 0
    site.reach(600, "subs.2.1", "subs.2.2")
    site.check_against_one_process(documents)


def test_notifications_that_were_stored_before_their_checkpoint_are_not_repeated(site):
    worker = site.shard("1/1")
    documents = feed_of(120)
    site.publish("".join(documents[:40]))
    site.reach(40)
    earlier = site.checkpoint()
    site.publish("".join(documents[40:80]))
    site.reach(80)
    worker.stop(signal.SIGKILL)
    site.server.client.store("xsift.state.subs.1.1", earlier)
    site.server.stop(signal.SIGKILL)
    site.server.start()
    assert "after document 40" in site.shard("1/1").log()
    site.publish("".join(documents[80:]))
    site.reach(120)
    site.check_against_one_process(documents)


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_a_restart_of_the_server_loses_and_repeats_nothing(site, how):
    workers = [site.shard("1/2"), site.shard("2/2")]
    documents = feed_of(600)
    publisher = site.spawn("publish")
    publisher.feed("".join(documents[:500]))
    site.reach(20, "subs.2.1")
    site.server.stop(how)
    publisher.feed("".join(documents[500:]))
    for process in [publisher, *workers]:
        process.expect("trying again")
    site.server.start()
    assert publisher.finish() == 0
    site.reach(600, "subs.2.1", "subs.2.2")
    site.check_against_one_process(documents)


def test_the_number_of_shards_can_change(site):
    documents = feed_of(320)
    for turn, shards in enumerate([2, 3, 1, 2]):
        workers = [site.shard(f"{k + 1}/{shards}") for k in range(shards)]
        # The last shard is left behind the others.
        workers[-1].stop(signal.SIGKILL)
        site.publish("".join(documents[80 * turn:80 * turn + 80]))
        for k, worker in enumerate(workers[:-1]):
            site.reach(80 * turn + 80, f"subs.{shards}.{k + 1}")
            worker.stop(signal.SIGKILL)
    site.shard("1/1")
    site.reach(320)
    site.check_against_one_process(documents)


def test_a_window_of_time_goes_by_the_servers_clock(site):
    windows = ("--window", "1h", "--window", "a=20ms")
    site.worker(ONE_JOIN, *windows).stop()
    for document in [a(1, "x"), '<b k="1"/>', a(1, "y")]:
        site.publish(document)
        time.sleep(0.05)
    site.worker(ONE_JOIN, *windows)
    site.reach(3)
    assert site.found() == [("j", 3, ["<v>y</v>"])]


def test_republish_feeds_a_further_stage_but_not_itself(site):
    site.worker("first\t//v | /a/@k\n", "--republish", "hits")
    site.worker('second\tfor $r in docType("hits")/results return $r/value\n', group="next")
    site.publish(a("&lt;", "x"))
    site.reach(2, "subs.1.1", "next.1.1")
    assert site.server.client.messages(DOCS)[1:] == [
        ("xsift.docs.hits", '<results subscription="first" document="1"><value>&lt;</value><v>x</v></results>')]
    assert ("second", 2, ["<value>&lt;</value>"]) in site.found()


def test_groups_that_use_the_same_name_do_not_silence_each_other(site):
    site.worker("//v")
    site.worker("//@k", group="other")
    site.publish(a(7, "x"))
    site.reach(1, "subs.1.1", "other.1.1")
    assert sorted(site.found()) == [("1", 1, ["7"]), ("1", 1, ["<v>x</v>"])]


def test_sighup_changes_the_subscriptions_for_good(site):
    worker = site.worker(ONE_JOIN + "gone\t//@k\n")
    site.publish(a(1, "x"))
    site.reach(1)
    Path("subs").write_text("bad\t//v[\n")
    worker.process.send_signal(signal.SIGHUP)
    worker.expect("the subscriptions stay as they were")
    site.publish('<c k="2"/>')
    site.reach(2)
    changed = ONE_JOIN + ONE_JOIN.replace("j\t", "late\t")
    Path("subs").write_text(changed)
    worker.process.send_signal(signal.SIGHUP)
    worker.expect("2 subscriptions (1 new)")
    worker.stop(signal.SIGKILL)
    site.publish('<b k="1"/>' + a(1, "y"))
    site.worker(changed)
    site.reach(4)
    assert site.found() == [("gone", 1, ["1"]), ("gone", 2, ["2"]), ("j", 3, ["<v>x</v>"]),
                            ("j", 4, ["<v>y</v>"]), ("late", 4, ["<v>y</v>"])]


def test_a_malformed_document_is_passed_over_and_leaves_the_windows_untouched(site):
    worker = site.worker(ONE_JOIN)
    bad = ['<a k="1"><v>y</v>\n</c>', a(1, "y") + "<", a(1, "y") * 2, "", "text"]
    for document in [a(1, "x"), *bad]:
        site.server.client.store("xsift.docs.a", document)
    site.publish('<b k="1"/>')
    site.reach(7)
    assert site.found() == [("j", 7, ["<v>x</v>"])]
    assert re.findall(r"document (\d).*; passed over", worker.log()) == list("23456")
    assert "xsift: document 2:2:" in worker.log()


def test_what_is_over_max_buffer_does_not_stop_the_worker(site):
    made = 'made\tfor $v in docType("c")//v return concat("' + "y" * 5000 + '", $v)\n'
    worker = site.worker(ONE_JOIN + made + "other\t/c/@k\n", "--max-buffer", "64K")
    site.publish(a(1, "x") + a(1, "y" * 100_000) + '<b k="1"/><c k="2">' + "<v>1</v>" * 20 + "</c>")
    site.reach(4)
    assert site.found() == [("j", 3, ["<v>x</v>"]), ("other", 4, ["2"])]
    assert re.findall(r"document (\d):.*; (.*)", worker.log()) == [
        ("2", "passed over"), ("4", "that notification is left out")]


def test_a_bad_pattern_in_a_document_does_not_stop_the_worker(site):
    worker = site.worker("ok\t//v/@p\nre\t//v[matches(., @p)]/@p\n")
    site.publish('<v p="(">a</v><v p="a">a</v>')
    site.reach(2)
    assert site.found() == [("ok", 1, ["("]), ("ok", 2, ["a"]), ("re", 2, ["a"])]
    assert re.search(r"document 1: subscription 're': .*pattern.*; that notification is left out", worker.log())


def test_a_document_that_did_not_fit_stays_out_after_a_restart(site):
    subscriptions = ('a\tdocType("a")/a/v\n'
                     'j\tfor $c in docType("c")/*, $q in docType("q")/* where $c/v != $q return $c/@id\n')
    worker = site.worker(subscriptions, "--max-buffer", "200K")
    site.publish(a(1, "x" * 120_000) + '<c id="good"><v>y</v></c>' + f'<c id="refused"><v>{"y" * 120_000}</v></c><a/>')
    site.reach(4)
    assert re.findall(r"document (\d):.*; passed over", worker.log()) == ["3"]
    assert site.checkpoint().splitlines()[3:] == ["3 3"]
    worker.stop(signal.SIGKILL)
    site.worker(subscriptions, "--max-buffer", "200K")
    site.publish("<q/>")
    site.reach(5)
    assert site.found()[1:] == [("j", 5, ["good"])]


@pytest.mark.parametrize("limit", [{"max_bytes": 2000}, {"max_msgs": 4}])
def test_a_full_stream_of_results_costs_neither_order_nor_repeats(site, limit):
    settings = dict(name=RESULTS, subjects=["xsift.results.*"], discard="new", duplicate_window=100_000_000)
    site.server.client.api(f"STREAM.CREATE.{RESULTS}", **settings, **limit)
    subscriptions = "p\t/a/@k\nq\t/a/@k\nv\t//v\n"
    site.worker(subscriptions).stop()
    site.publish("".join(a(i, "x" * (3000 if i == 2 else 1)) for i in range(1, 5)))
    site.worker(subscriptions).expect("trying again")
    time.sleep(0.5)  # past the duplicate window
    site.server.client.api(f"STREAM.UPDATE.{RESULTS}", **settings)
    site.reach(4)
    for name in "pqv":
        assert [found[1] for found in site.found() if found[0] == name] == [1, 2, 3, 4]


@pytest.mark.parametrize("loss", ["DELETE", "PURGE"])
def test_a_running_worker_writes_lost_state_again(site, loss):
    worker = site.worker("v\t//v\n")
    site.server.client.api(f"STREAM.{loss}.{STATE}")
    site.publish(a(1, "x"))
    request = json.dumps({"last_by_subj": "xsift.state.subs.1.1"})
    wait_until(lambda: "message" in site.server.client.request(f"$JS.API.STREAM.MSG.GET.{STATE}", request), "the state")
    worker.stop()
    assert "(0 new), after document 1" in site.worker("v\t//v\n").log()


def test_what_is_over_the_size_limit_is_reported(bare):
    url = bare.serve("max_payload: 1024").url
    worker = bare.worker("all\t//*\n")
    messages = refusal("publish", "--nats", url, given=f"<a><b><c>{'x' * 600}</c></b></a><a>{'x' * 1000}</a>")
    assert re.search(r"document 2 takes \d+ bytes with its header, but the NATS server accepts 1024", messages)
    bare.reach(1)
    assert bare.server.client.count(DOCS) == 1
    assert "accepts 1024" in json.loads(bare.results()[0])["error"]
    assert "document 1, subscription all: the notification takes" in worker.log()


def test_documents_that_the_stream_has_dropped_are_reported(site):
    site.worker("v\t//v\n").stop()
    site.publish(a(1, "x") + a(1, "y"))
    site.server.client.api(f"STREAM.PURGE.{DOCS}")
    site.publish(a(1, "z"))
    site.worker("v\t//v\n").expect("documents 1 to 2 are no longer in XSIFT_DOCS")
    site.reach(3)
    assert site.found() == [("v", 3, ["<v>z</v>"])]


def test_a_replaced_stream_is_refused_until_the_state_is_deleted(site):
    worker = site.worker("v\t//v\n")
    site.publish(a(1, "x"))
    site.reach(1)
    worker.stop()
    site.server.client.api(f"STREAM.DELETE.{DOCS}")
    assert "has since been replaced" in refusal("subscribe", "-f", "subs", "--nats", site.server.url)
    site.server.client.api(f"STREAM.DELETE.{STATE}")
    site.worker("v\t//v\n")
    site.publish(a(1, "y"))
    site.reach(1)
    assert site.found() == [("v", 1, ["<v>x</v>"]), ("v", 1, ["<v>y</v>"])]


def test_names_must_fit_in_subjects(site):
    url = site.server.url
    assert "'a.b', cannot be part of a NATS subject" in refusal("publish", "--nats", url, given="<a.b/>")
    site.publish("<a.b/>", "ab=-")
    Path("subs").write_text("//v\n")
    for option in ("--republish", "--group"):
        assert "'a.b' cannot be part of a NATS subject" in refusal("subscribe", "-f", "subs", "--nats", url,
                                                                   option, "a.b")
    Path("subs").write_text("//v\n" + "n" * 256 + "\t//v\n")
    assert refusal("subscribe", "-f", "subs", "--nats", url).startswith("xsift: subs:2:")


def store_checkpoint(site, record):
    site.publish(a(1, "w") + a(1, "x") + '<b k="1"/>' + a(1, "y"))
    site.server.client.api(f"STREAM.CREATE.{STATE}", name=STATE, subjects=["xsift.state.>"],
                           max_msgs_per_subject=1)
    site.server.client.store("xsift.state.subs.2.2.1.0", "j 16381083428588537895 1 0\n")
    site.server.client.store("xsift.state.subs.2.2", record)
    Path("subs").write_text(ONE_JOIN)


def test_a_checkpoint_of_version_1_opens(site):
    store_checkpoint(site, "xsift checkpoint 1\n3 9000000000000000000 2\n1 1 9747692834801970762\n")
    assert "1 subscriptions (0 new), after document 3" in site.worker(ONE_JOIN, "--shard", "2/2").log()
    site.reach(4, "subs.2.2")
    assert site.found() == [("j", 4, ["<v>y</v>"])]


@pytest.mark.parametrize("record, message", [
    ("xsift checkpoint 2\nanything", "has version 2, but this xsift reads version 1"),
    ("xsift checkpoint 1\n3 9", "is damaged"), ("xsift checkpoint 1\n3 9 2\n1 1 5\n", "is damaged")])
def test_an_unknown_or_damaged_checkpoint_is_refused(site, record, message):
    store_checkpoint(site, record)
    assert message in refusal("subscribe", "-f", "subs", "--nats", site.server.url)
    assert site.checkpoint("subs.2.2") == record


def test_a_backlog_is_not_held_in_memory(site):
    def peak(worker):
        return int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{worker.process.pid}/status").read_text())[0])

    # AddressSanitizer would keep what is freed.
    env = {"ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":quarantine_size_mb=1"}
    worker = site.worker("v\t/a/v\n", env=env)
    document = a(1, "x" * 50_000)
    site.publish(document)
    site.reach(1)
    before = peak(worker)
    worker.process.send_signal(signal.SIGSTOP)
    for _ in range(2000):
        site.server.client.store("xsift.docs.a", document)
    worker.process.send_signal(signal.SIGCONT)
    site.reach(2001)
    assert site.server.client.count(RESULTS) == 2001
    assert peak(worker) - before < 40_000  # KiB, of 100 MB in and as much out
