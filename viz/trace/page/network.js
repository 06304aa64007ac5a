// Draws the grid as SVG. A network too wide to read is cut between columns into bands, like lines of music: an edge
// that leaves one band on the right goes on at the left of the next, in the same row.

const LABEL_SIZE = 15;  // as in page.css
const CHARACTER = 9.1;  // the width of one, in a label
const GAP = 24;
const ROW = 66;
const HALF_HEIGHT = 19;
const LEAST_SCALE = 0.7;  // below this, labels cannot be read and the pane scrolls instead

const FAMILIES = {
  step: ["CH", "DE", "FS", "FO", "SE"],
  test: ["VC", "VF", "VD", "VT", "PO", "IX", "FA"],
  junction: ["SP", "JO", "IS", "EX"],
  end: ["IN", "OU"],
};

function familyOf(label) {
  return Object.keys(FAMILIES).find((family) => FAMILIES[family].includes(label.slice(0, 2))) ?? "value";
}

function addSvg(parent, name, attributes, text = "") {
  const element = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", name));
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, value);
  element.textContent = text;
  return element;
}

// Centred on the origin, reaching w to each side.
function addShape(parent, family, w, h = HALF_HEIGHT) {
  const add = (name, attributes) => addSvg(parent, name, {class: "shape", ...attributes});
  const polygon = (...points) => add("polygon", {points: points.join(" ")});
  switch (family) {
    case "junction": return add("ellipse", {rx: w, ry: h});
    case "test": return polygon(-w, 0, 9 - w, -h, w - 9, -h, w, 0, w - 9, h, 9 - w, h);
    case "value": return polygon(5 - w, -h, w + 3, -h, w - 5, h, -w - 3, h);
    default: return add("rect", {x: -w, y: -h, width: 2 * w, height: 2 * h, rx: family === "end" ? 12 : 0});
  }
}

function addStackMark(parent, x, y) {
  for (const offset of [0, 5, 10]) addSvg(parent, "rect", {class: "stack", x, y: y + offset, width: 15, height: 5});
}

function shortened(text, most) {
  const characters = [...text];
  return characters.length <= most ? text : characters.slice(0, most - 1).join("") + "…";
}

// East Asian characters take about two cells.
function widthOf(text) {
  return [...text].reduce((sum, character) => sum + (character >= "\u2e80" ? 1.7 : 1), 0) * CHARACTER;
}

// Gives each node its place, and returns the x at which each column starts and the last one ends.
function measure({nodes, columns}) {
  const widths = Array(columns).fill(0);
  for (const node of nodes) {
    node.lines = node.label.length <= 7 ? [node.label] : [node.label.slice(0, 2), shortened(node.argument, 12)];
    node.half = Math.max(...node.lines.map(widthOf)) / 2 + 10;
    widths[node.column] = Math.max(widths[node.column], 2 * node.half + GAP);
  }
  const borders = [0];
  for (const width of widths) borders.push(borders.at(-1) + width);
  for (const node of nodes) {
    node.x = (borders[node.column] + borders[node.column + 1]) / 2;
    node.y = node.row * ROW;
  }
  return borders;
}

function addEdge(svg, edge, nodes, borders, band) {
  const [from, to] = [nodes[edge.from], nodes[edge.to]];
  const group = addSvg(svg, "g", {class: `edge ${edge.role}`, "data-from": edge.from, "data-to": edge.to});
  if (edge.from >= edge.to) {
    // Backwards, it keeps to the gaps under rows and between columns.
    const under = (node) => node.y + HALF_HEIGHT + 13;
    const gap = borders[to.column + (from.column > to.column ? 1 : 0)] + 2;
    const tip = to.y + HALF_HEIGHT;
    addSvg(group, "path", {d: `M${from.x} ${from.y}V${under(from)}H${gap}V${under(to)}H${to.x}V${tip + 6}`});
    addSvg(group, "path", {class: "head", d: `M${to.x} ${tip}l-5 9h10z`});
    return;
  }
  // Rows change only in the gaps between columns, where there is no node to cross.
  const bend = (x, y0, y1) => `H${x - 11}C${x} ${y0} ${x - 8} ${y1} ${x + 3} ${y1}`;
  const lane = edge.lane === undefined ? from.y : edge.lane * ROW;
  const tip = to.x - to.half;
  const leave = edge.lane === undefined ? "" : bend(borders[from.column + 1], from.y, lane);
  addSvg(group, "path", {d: `M${from.x} ${from.y}${leave}${bend(borders[to.column], lane, to.y)}H${tip - 6}`});
  addSvg(group, "path", {class: "head", d: `M${tip} ${to.y}l-9 -5v10z`});
  const signpost = (x, words) => addSvg(group, "text", {x, y: lane - 9}, words);
  if (from.column < band.last && to.column > band.last) signpost(borders[band.last + 1] - 24, `to ${to.id + 1}`);
  if (from.column < band.first && to.column > band.first) signpost(borders[band.first] + 28, `from ${from.id + 1}`);
}

function addNode(svg, node) {
  const family = familyOf(node.label);
  const transform = `translate(${node.x} ${node.y})`;
  const group = addSvg(svg, "g", {class: `node ${family}`, "data-id": node.id, transform});
  addSvg(group, "title", {}, `${node.id + 1}:${node.label}`);
  addShape(group, family, node.half);
  node.lines.forEach((line, i) => addSvg(group, "text", {y: 16 * i - 8 * (node.lines.length - 1)}, line));
  addSvg(group, "text", {class: "number", x: -node.half - 3, y: -HALF_HEIGHT - 3}, node.id + 1);
  addStackMark(group, node.half - 11, -HALF_HEIGHT - 8);
}

// The label is at the foot of the part that is in the band, so a branch that is cut is named in both bands.
function addBranch(svg, branch, nodes, borders, band) {
  const inset = Math.max(0, 6 - 3 * branch.nesting);
  const [left, right] = [borders[branch.first] + inset, borders[branch.last + 1] - inset];
  const top = branch.row * ROW - HALF_HEIGHT - 10;
  const bottom = branch.foot;
  const group = addSvg(svg, "g", {class: "branch"});
  addSvg(group, "rect", {x: left, y: top, width: right - left, height: bottom - top, rx: 6});
  const x = Math.max(left, borders[band.first]) + 5;
  const room = Math.floor((Math.min(right, borders[band.last + 1]) - x) / 8.5);
  addSvg(group, "text", {x, y: bottom - 8}, shortened(nodes[branch.qualifier].argument, room));
}

function bandOf({nodes, edges, branches}, first, last) {
  const meets = (left, right) => Math.min(left, right) <= last && Math.max(left, right) >= first;
  const band = {
    first,
    last,
    nodes: nodes.filter(({column}) => meets(column, column)),
    edges: edges.filter(({from, to}) => meets(nodes[from].column, nodes[to].column)),
    branches: [],
  };
  // A branch is only as tall as what it has in this band. Inner ones are listed later, and measured first.
  for (const branch of branches.filter((each) => meets(each.first, each.last)).reverse()) {
    const used = [...branch.members.filter((node) => band.nodes.includes(node)).map(({row}) => row),
                  ...branch.lanes.filter((edge) => band.edges.includes(edge)).map(({lane}) => lane)];
    const feet = band.branches.filter(({qualifier}) => branch.members.includes(nodes[qualifier])).map(({foot}) => foot);
    band.branches.unshift({...branch, foot: Math.max(Math.max(branch.row, ...used) * ROW + HALF_HEIGHT, ...feet) + 17});
  }
  const rows = [...band.nodes.map(({row}) => row),
                ...band.edges.flatMap(({from, to, lane}) => lane ?? [nodes[from].row, nodes[to].row])];
  band.top = -HALF_HEIGHT - 14;
  const foot = Math.max(Math.max(...rows) * ROW + HALF_HEIGHT + 13, ...band.branches.map((branch) => branch.foot));
  band.height = foot + 3 - band.top;
  return band;
}

// The bands and scale that show the labels largest. A cut costs some clarity, so it is made only while they are small.
function fit(layout, borders, width, height, rem) {
  const cut = (room) => {
    const bands = [];
    for (let first = 0, last = 0; last < layout.columns; ++last) {
      if (last + 1 < layout.columns && borders[last + 2] - borders[first] <= room) continue;
      bands.push(bandOf(layout, first, last));
      first = last + 1;
    }
    return bands;
  };
  const whole = width / borders.at(-1);
  const bodySize = rem / LABEL_SIZE;
  const largest = whole >= 0.8 * bodySize ? Math.min(whole, 1.5 * bodySize) : bodySize;
  for (let scale = largest; scale > LEAST_SCALE; scale -= 0.02) {
    const bands = cut(width / scale + 0.01);
    if (bands.reduce((sum, band) => sum + band.height * scale, 0) <= height) return {bands, scale};
  }
  return {bands: cut(width / LEAST_SCALE), scale: LEAST_SCALE};
}

function drawNetwork(pane, layout) {
  pane.replaceChildren();
  const borders = measure(layout);
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  const {bands, scale} = fit(layout, borders, pane.clientWidth - 18, pane.clientHeight, rem);
  const widest = Math.max(...bands.map(({first, last}) => borders[last + 1] - borders[first]));
  for (const band of bands) {
    const [left, width] = [borders[band.first], borders[band.last + 1] - borders[band.first]];
    const viewBox = [left, band.top, width, band.height].join(" ");
    const svg = addSvg(pane, "svg", {viewBox, width: width * scale, height: band.height * scale});
    svg.style.marginLeft = `${Math.max(0, pane.clientWidth - 16 - widest * scale) / 2}px`;
    for (const branch of band.branches) addBranch(svg, branch, layout.nodes, borders, band);
    for (const edge of band.edges) addEdge(svg, edge, layout.nodes, borders, band);
    for (const node of band.nodes) addNode(svg, node);
  }
}

function lightNetwork(pane, step) {
  const acted = new Set(step.events.flatMap(({from, to}) => [from, to]));
  const sent = new Set(step.events.map(({from, to}) => `${from} ${to}`));
  const stacked = new Set(step.stacks.map(({transducer}) => transducer));
  for (const node of pane.querySelectorAll(".node")) {
    node.classList.toggle("lit", acted.has(Number(node.dataset.id)));
    node.classList.toggle("stacked", stacked.has(Number(node.dataset.id)));
  }
  // No event names the edge of a determination: it is lit with its VD.
  for (const edge of pane.querySelectorAll(".edge")) {
    const {from, to} = edge.dataset;
    edge.classList.toggle("lit", edge.matches(".determination") ? acted.has(Number(from)) : sent.has(`${from} ${to}`));
  }
  pane.querySelector(".node.lit")?.scrollIntoView({block: "nearest"});
}

function drawKey(key) {
  const add = (classes, words) => {
    const item = key.appendChild(document.createElement("span"));
    const svg = addSvg(item, "svg", {viewBox: "-23 -15 46 30", class: classes});
    item.append(words);
    return svg;
  };
  const names = {end: "in, out", step: "step", test: "test", junction: "split, join", value: "value"};
  for (const [family, words] of Object.entries(names)) addShape(add(family, words), family, 19, 12);
  addShape(add("junction lit", "acted"), "step", 19, 12);
  addStackMark(add("stacked", "stack"), -4, -8);
  addSvg(add("edge back", "determination, loop"), "path", {d: "M-22 0H22", "stroke-width": 3});
  addSvg(add("edge owner", "owner"), "path", {d: "M-22 0H22", "stroke-width": 3});
}
