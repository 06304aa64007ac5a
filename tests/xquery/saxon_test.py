"""FLWR agrees with Saxon-HE on queries in the manner of XMark's twenty."""

import os
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from flwr_campaign import SAXON

XMARK = Path(os.environ.get("XSIFT_SHARED", Path(__file__).resolve().parents[3] / "shared"), "samples", "xmark.xml")
PEOPLE = "/site/people/person"
OPEN = "/site/open_auctions/open_auction"
CLOSED = "/site/closed_auctions/closed_auction"
KEYWORD = "annotation/description/parlist/listitem/parlist/listitem/text/emph/keyword"

QUERIES = {
    1: f'let $d := (/) return for $p in $d{PEOPLE}[@id = "person0"] return $p/name/text()',
    2: f"for $a in {OPEN} return <raise>{{$a/bidder[1]/increase/text()}}</raise>",
    3: f"""for $a in {OPEN} where number($a/bidder[1]/increase) * 2 <= number($a/bidder[last()]/increase)
        return <raise first="{{$a/bidder[1]/increase}}" last="{{$a/bidder[last()]/increase}}"/>""",
    4: f"""for $a in {OPEN} where $a/bidder[contains(personref/@person, "1")]
        /following-sibling::bidder[contains(personref/@person, "2")] return <past>{{$a/reserve/text()}}</past>""",
    5: f"count(for $a in {CLOSED} where number($a/price) >= 40 return $a/price)",
    6: "for $r in /site/regions/* return count($r//item)",
    7: "for $s in /site return count($s//description) + count($s//annotation) + count($s//emailaddress)",
    8: f"""for $p in {PEOPLE} let $bought := for $a in {CLOSED} where $a/buyer/@person = $p/@id return $a
        return <buyer name="{{$p/name}}">{{count($bought)}}</buyer>""",
    9: f"""let $sold := {CLOSED}, $european := /site/regions/europe/item for $p in {PEOPLE}
        let $items := for $a in $sold where $p/@id = $a/buyer/@person
            return let $i := for $e in $european where $a/itemref/@item = $e/@id return $e
                return <item>{{$i/name/text()}}</item>
        return <buyer name="{{$p/name}}">{{$items}}</buyer>""",
    10: f"""for $c in distinct-values({PEOPLE}/profile/interest/@category)
        let $fans := for $p in {PEOPLE} where $p/profile/interest/@category = $c
            return <fan><age>{{$p/profile/age/text()}}</age>{{$p/name, $p/address}}</fan>
        order by $c return <group>{{<id>{{$c}}</id>, $fans}}</group>""",
    11: f"""for $p in {PEOPLE} let $cheap := for $i in {OPEN}/initial
        where number($p/profile/@income) > 5000 * number($i) return $i
        return <cheap name="{{$p/name}}">{{count($cheap)}}</cheap>""",
    12: f"""for $p in {PEOPLE} let $cheap := {OPEN}/initial[number($p/profile/@income) > 5000 * number(.)]
        where number($p/profile/@income) > 50000 return <cheap>{{$p/profile/@income, count($cheap)}}</cheap>""",
    13: 'for $i in /site/regions/australia/item return <item name="{$i/name}">{$i/description}</item>',
    14: 'for $i in /site//item where contains(string($i/description), "gold") return $i/name/text()',
    15: f"for $k in {CLOSED}/{KEYWORD}/text() return <text>{{$k}}</text>",
    16: f'for $a in {CLOSED} where not(empty($a/{KEYWORD}/text())) return <seller id="{{$a/seller/@person}}"/>',
    17: f'for $p in {PEOPLE} where empty($p/homepage/text()) return <person name="{{$p/name/text()}}"/>',
    18: f"for $a in {OPEN} return if ($a/reserve) then round(2.20371 * number($a/reserve)) else ()",
    19: """for $i in /site/regions//item let $name := $i/name/text() stable order by $i/location descending
        return <item name="{$name}">{$i/location/text()}</item>""",
    20: f"""<incomes><high>{{count({PEOPLE}/profile[number(@income) >= 100000])}}</high>
        <unknown>{{count(for $p in {PEOPLE} where empty($p/profile/@income) return $p)}}</unknown></incomes>""",
}


def enclosed(number):
    return f"<q{number}>{{{QUERIES[number]}}}</q{number}>"


def canonical(element):
    return ElementTree.canonicalize(ElementTree.tostring(element))


@pytest.fixture(scope="module")
def answers():
    if not XMARK.exists():
        pytest.skip("needs the shared samples")
    query = "<all>" + "".join(map(enclosed, QUERIES)) + "</all>"
    command = [*SAXON, f"-s:{XMARK}", "-strip:none", f"-qs:{query}"]
    return ElementTree.fromstring(subprocess.run(command, check=True, capture_output=True).stdout)


@pytest.mark.parametrize("number", QUERIES)
def test_a_query_gives_what_saxon_gives(answers, number):
    expected = answers.find(f"q{number}")
    assert len(expected) or expected.text
    run = subprocess.run([os.environ["XSIFT"], enclosed(number), XMARK], check=True, capture_output=True)
    assert canonical(ElementTree.fromstring(run.stdout)) == canonical(expected)
