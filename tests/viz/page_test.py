"""Drives the page that `xsift trace --html` writes, in headless Chromium. XSIFT names the command."""

import itertools
import os
import shutil
import subprocess

import pytest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.ui import WebDriverWait

PATIENCE = 60
PAPER = ("root.a[b].c", "<a><c/><b/></a>")
LARGE = ("//a[b[c or d]/e and not(f)]/g[count(h) > 1][@k = 'v']/i | //j[k]/l", "<a><b><c/><e/></b><g k='v'/></a>")
NESTED = ("//a[count(b[c]) > 1 or d]/preceding::e", "<a/>")


def on_path(program):
    path = shutil.which(program)
    assert path, f"{program} is not on PATH: run scripts/install-packages tools"
    return path


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    options = webdriver.ChromeOptions()
    options.binary_location = on_path("chromium")
    for flag in ("headless", "disable-gpu", "disable-quic", "no-first-run", "disable-background-networking",
                 "disable-component-update", "disable-sync", "disable-dev-shm-usage",
                 f"user-data-dir={tmp_path_factory.mktemp('profile')}"):
        options.add_argument("--" + flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(service=Service(on_path("chromedriver")), options=options) as driver:
        driver.set_page_load_timeout(PATIENCE)
        yield driver


class Page:
    def __init__(self, browser, path):
        self.browser = browser
        self.path = path

    def open(self, query, document, fragment="", size=(1366, 768), status=0):
        run = subprocess.run([os.environ["XSIFT"], "trace", "--html", query], input=document.encode(),
                             capture_output=True, timeout=PATIENCE)
        assert run.returncode == status, run.stderr
        self.path.write_bytes(run.stdout)
        self.browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride",
                                     {"width": size[0], "height": size[1], "deviceScaleFactor": 1, "mobile": False})
        self.browser.get(self.path.as_uri() + fragment)

    def each(self, selector, expression):
        return self.browser.execute_script(
            f"return [...document.querySelectorAll(arguments[0])].map((e) => {expression})", selector)

    def texts(self, selector):
        return self.each(selector, "e.textContent")

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def press(self, key):
        webdriver.ActionChains(self.browser).send_keys(key).perform()

    def tag(self):
        [tag] = self.texts("#document [aria-current]")
        return tag


@pytest.fixture
def page(browser, tmp_path):
    yield Page(browser, tmp_path / "trace.html")
    assert browser.get_log("browser") == []


def test_tells_the_story_of_the_paper(page):
    page.open(*PAPER)
    assert not page.find("#notice").is_displayed()
    page.find("#next").click()
    assert page.tag() == "<a>"
    assert page.texts("#variables b") == ["co1"]
    assert "3:VC([b])" in page.texts("#network .node.lit title")
    page.find("#next").click()
    assert page.texts("#candidates li") == ["#1 <c> under co1"]
    assert [title.split(":")[1] for title in page.texts("#network .node.lit title")] == ["CH(c)", "OU"]
    assert len(page.texts("#network .edge.lit")) == 1
    assert len(page.texts("#network .stacked")) == len(page.texts("#stacks li")) > 0
    assert page.texts("#results li") == []
    page.find("#document > :nth-child(5)").click()
    assert page.tag() == "<b>"
    assert "co1 is determined: true" in page.texts("#events li")
    assert len(page.texts("#network .edge.determination.lit")) == 1
    assert (page.texts("#candidates li"), page.texts("#results li")) == ([], ["#1 <c>"])
    page.find("#back").click()
    assert (page.tag(), page.texts("#results li")) == ("</c>", [])


def test_keys_step_and_stop_at_both_ends(page):
    page.open(*PAPER)
    for key, step in [(Keys.LEFT, 1), (Keys.RIGHT, 2), (Keys.DOWN, 3), (Keys.END, 8), (Keys.RIGHT, 8),
                      (Keys.LEFT, 7), (Keys.UP, 6), (Keys.HOME, 1)]:
        page.press(key)
        assert page.texts("#position") == [f"Step {step} of 8"]
        assert page.browser.current_url.endswith(f"#{step}")


@pytest.mark.parametrize("fragment, tag", [("#5", "<b>"), ("#99", "end of input"), ("#x", "start of input")])
def test_opens_at_the_step_in_the_fragment(page, fragment, tag):
    page.open(*PAPER, fragment)
    assert page.tag() == tag


def test_plays_to_the_end_and_stops(page):
    page.open(*PAPER, "#6")
    page.press(Keys.SPACE)
    WebDriverWait(page.browser, PATIENCE, 0.1).until(lambda _: page.tag() == "end of input")
    assert page.texts("#play") == ["Play"]


def test_the_play_button_also_pauses(page):
    page.open("//b", "<a>" + "<b/>" * 100 + "</a>")
    for label in ("Pause", "Play"):
        page.find("#play").click()
        assert page.texts("#play") == [label]


@pytest.mark.parametrize("text", ["</script><img src=x>", "<!--<script>", "a\u2028b\\\"{{run}}&lt;"])
def test_markup_in_the_query_and_the_document_stays_text(page, text):
    query = f"/a[. = '{text}']"
    page.open(query, f"<a><![CDATA[{text}]]></a>", "#3")
    assert page.texts("#query") == [query]
    assert page.tag() == text
    assert any(text in title for title in page.texts("#network title"))
    assert (len(page.texts("script")), page.texts("img")) == (2, [])


def test_a_long_input_is_cut_with_a_notice(page):
    page.open("//b", "<a>" + "<b/>" * 1500 + "</a>")
    assert "first 2000 steps" in page.find("#notice").text
    assert page.texts("#position") == ["Step 1 of 2000"]


def test_a_broken_input_shows_its_steps_and_the_error(page):
    page.open("//b", "<a><b/></c>", status=2)
    assert "error" in page.find("#notice").text
    assert "<b>" in page.texts("#document div")


@pytest.mark.parametrize("size", [(1024, 768), (1366, 768), (1920, 1080)])
@pytest.mark.parametrize("example", [PAPER, LARGE, NESTED])
def test_every_transducer_is_drawn_once_and_nothing_overlaps(page, example, size):
    page.open(*example, size=size)
    numbers = sorted(map(int, page.texts("#network .number")))
    assert numbers == list(range(1, page.browser.execute_script("return run.transducers.length") + 1))
    boxes = page.each("#network .shape, #network .branch text", "e.getBoundingClientRect().toJSON()")
    assert all(box["left"] >= 0 and box["right"] <= size[0] for box in boxes)
    for a, b in itertools.combinations(boxes, 2):
        across = min(a["right"], b["right"]) - max(a["left"], b["left"])
        down = min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])
        assert min(across, down) < 2  # a label's box has some room above its letters
