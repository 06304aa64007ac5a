// Shows one step of the run at a time. Text from the query or the document only ever becomes a text node.

const PLAY_INTERVAL_MS = 1000;
const DEEPEST_INDENT = 40;

const byId = (id) => document.getElementById(id);
const run = JSON.parse(byId("run").textContent);
const layout = layOut(run.transducers);
const lastStep = run.steps.length - 1;
let current = 0;
let player = null;

function element(name, className, ...children) {
  const made = document.createElement(name);
  made.className = className;
  made.append(...children);
  return made;
}

function fill(id, children) {
  byId(id).replaceChildren();
  for (const child of children) byId(id).append(child);
}

function tokenOf({message, token}) {
  if (message === "start_input") return "start of input";
  if (message === "end_input") return "end of input";
  if (message === "text" && token.trim() === "") return "·";
  return token.replace(/[\r\n]/g, "↵");
}

function drawDocument() {
  let depth = 0;
  fill("document", run.steps.map((step, index) => {
    if (step.message === "end_tag") --depth;
    const row = element("div", step.message, tokenOf(step));
    row.style.paddingLeft = `${0.5 + 1.5 * Math.min(depth, DEEPEST_INDENT)}ch`;
    row.onclick = () => goTo(index);
    if (step.message === "start_tag") ++depth;
    return row;
  }));
}

function showState(step) {
  const what = step.message === "text" ? `text “${step.token}”` : tokenOf(step);
  byId("message").textContent = `At ${what}${step.line ? `, line ${step.line}` : ""}`;
  fill("events", step.events.map(({kind, words}) => element("li", kind, words)));
  fill("stacks", step.stacks.map(({transducer, depths, conditions}) => element(
      "li", "", `${transducer + 1}:${shortened(run.transducers[transducer].label, 24)}`,
      ...depths.map((depth, i) => element("span", "entry", element("b", "", depth), conditions[i])))));
  fill("variables", step.variables.map(({name, meaning, waitsFor}) => element(
      "li", "", element("b", "", name), ` = ${meaning}${waitsFor && `, true if ${waitsFor}`}`)));
  fill("candidates", step.candidates.map(({node, formula}) => element(
      "li", "", node, formula === "true" ? " until its end or turn" : ` under ${formula}`)));
  fill("results", run.steps.slice(0, current + 1).flatMap(({events}, index) => events
      .filter(({kind}) => kind === "release")
      .map(({subject}) => element("li", index === current ? "release" : "", subject))));
  byId("results").scrollTop = byId("results").scrollHeight;
}

function show(index) {
  current = Math.max(0, Math.min(index, lastStep));
  byId("position").textContent = `Step ${Math.min(current, lastStep) + 1} of ${lastStep + 1}`;
  byId("first").disabled = byId("back").disabled = current === 0;
  byId("last").disabled = byId("next").disabled = current >= lastStep;
  if (lastStep < 0) return;
  const rows = byId("document").children;
  byId("document").querySelector("[aria-current]")?.removeAttribute("aria-current");
  rows[current].setAttribute("aria-current", "step");
  for (const near of [current + 2, current - 2, current]) rows[near]?.scrollIntoView({block: "nearest"});
  const indent = parseFloat(getComputedStyle(rows[current]).paddingLeft);
  byId("document").scrollLeft = indent - byId("document").clientWidth / 3;
  lightNetwork(byId("network"), run.steps[current]);
  showState(run.steps[current]);
  history.replaceState(null, "", `#${current + 1}`);
}

function pause() {
  clearInterval(player);
  player = null;
  byId("play").textContent = "Play";
}

function goTo(index) {
  pause();
  show(index);
}

function playOrPause() {
  if (player !== null) return pause();
  if (current === lastStep) show(0);
  byId("play").textContent = "Pause";
  player = setInterval(() => {
    show(current + 1);
    if (current >= lastStep) pause();
  }, PLAY_INTERVAL_MS);
}

const ACTIONS = {
  first: () => goTo(0),
  back: () => goTo(current - 1),
  play: playOrPause,
  next: () => goTo(current + 1),
  last: () => goTo(lastStep),
};

// A presenter's remote control sends PageUp and PageDown.
const KEYS = {
  Home: "first", End: "last", " ": "play",
  ArrowLeft: "back", ArrowUp: "back", PageUp: "back",
  ArrowRight: "next", ArrowDown: "next", PageDown: "next",
};

function followFragment() {
  goTo((parseInt(location.hash.slice(1), 10) || 1) - 1);
}

function redraw() {
  drawNetwork(byId("network"), layout);
  show(current);
}

for (const [id, action] of Object.entries(ACTIONS)) {
  byId(id).onclick = action;
  // A clicked button takes no focus, so that space goes on meaning play.
  byId(id).onmousedown = (event) => event.preventDefault();
}
addEventListener("keydown", (event) => {
  if (!Object.hasOwn(KEYS, event.key) || event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key === " " && event.target.matches("button")) return;
  event.preventDefault();
  ACTIONS[KEYS[event.key]]();
});
addEventListener("hashchange", followFragment);
addEventListener("resize", redraw);

byId("query").textContent = run.queries.join("\n");
document.title = `xsift trace: ${run.queries.join(", ")}`;
byId("notice").textContent = run.notice;
byId("notice").hidden = run.notice === "";
drawDocument();
drawKey(byId("key"));
followFragment();
redraw();
