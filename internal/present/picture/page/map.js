/**
 * Vertices and links are known by their positions in these lists.
 * @typedef {object} Network
 * @property {string[]} names
 * @property {number[]} x
 * @property {number[]} y
 * @property {number[]} least a hub's minimum degree, and 0 at all others
 * @property {number[]} ports 0 for no limit
 * @property {number[]} hubCost
 * @property {number[]} ends two for each link
 * @property {number[]} costs
 * @property {number[]} required
 * @property {number[]} sources
 * @property {number} junctions the last so many vertices are only points of streets
 * @property {Record<number, number[]>} bends x and y in turn, for each link that has any
 * @property {number[][]} streets likewise
 * @property {number} step the length of a unit of x and y, or 0 in a layered layout
 * @property {string} unit of that length, or empty
 * @property {{north: number, middle: number} | null} globe
 */
/** @typedef {CanvasRenderingContext2D} Pen */

/** @param {string} id */
const element = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
/** @param {HTMLCanvasElement} sheet */
const penOf = (sheet) => /** @type {Pen} */ (sheet.getContext("2d"));
/** @param {number} value */
const number = (value) => String(Number(value.toPrecision(Math.abs(value) < 1e4 ? 6 : 10)));

/** @type {Network} */
const net = JSON.parse(element("data").textContent ?? "");
const canvas = /** @type {HTMLCanvasElement} */ (document.getElementById("map"));
const count = net.names.length - net.junctions;
/** @param {number} v */
const passesOn = (v) => net.least[v] > 0 || v >= count;

// Kinds differ in shape, width or dashes, and not only in colour.
const MARKS = [
  { label: "unused candidate", color: "#6b727c", radius: 5, corners: 3, turn: 0.25, hollow: true },
  { label: "site", color: "#6b727c", radius: 3, corners: 8, turn: 0 },
  { label: "hub", color: "#0072b2", radius: 6.5, corners: 4, turn: 0.125 },
  { label: "hub at its minimum", color: "#d55e00", radius: 6.5, corners: 4, turn: 0 },
  { label: "hub with no free port", color: "#a8487f", radius: 7.5, corners: 3, turn: 0.75 },
  { label: "source", color: "#008060", radius: 9, corners: 5, turn: 0.75 },
];
const STROKES = [
  { label: "link to a site", color: "#8e96a0", width: 1.2, dashes: [] },
  { label: "backbone", color: "#222b38", width: 2.6, dashes: [] },
  { label: "required link", color: "#008060", width: 3.4, dashes: [7, 4] },
];
const STREET = { label: "street", color: "#dfe3e7", width: 4, dashes: [] };
const [CLOSED, SITE, HUB, AT_MINIMUM, FULL, SOURCE] = MARKS.keys();
const MOST_LABELLED = 4000;
const REACH = 12;
const SLOW_MILLISECONDS = 25;

/** @type {number[][]} */
const linksAt = net.names.map(() => []);
for (const [at, v] of net.ends.entries()) linksAt[v].push(at >> 1);
/** @type {(link: number, v: number) => number} */
const otherEnd = (link, v) => net.ends[2 * link] + net.ends[2 * link + 1] - v;
const markOf = linksAt.slice(0, count).map(({ length }, v) => {
  if (!net.least[v]) return length ? SITE : CLOSED;
  if (length === net.ports[v]) return FULL;
  return length === net.least[v] ? AT_MINIMUM : HUB;
});
for (const v of net.sources) markOf[v] = SOURCE;
const strokeOf = net.costs.map((_, link) => Number(passesOn(net.ends[2 * link]) && passesOn(net.ends[2 * link + 1])));
for (const link of net.required) strokeOf[link] = 2;

// The view is the point at the middle of the canvas, and the pixels to a unit.
const view = { x: 0, y: 0, zoom: 1, widest: 1 };
const size = { width: 0, height: 0 };
let chosen = -1;
/** @param {number} v */
const screenX = (v) => (net.x[v] - view.x) * view.zoom + size.width / 2;
/** @param {number} v */
const screenY = (v) => (net.y[v] - view.y) * view.zoom + size.height / 2;
/** @param {number} v */
const isShown = (v) => v < count && (markOf[v] !== CLOSED || element("closed").checked || v === chosen);
/** Returns x and y in turn, from one end to the other. @param {number} link */
function pathOf(link) {
  const [u, v] = [net.ends[2 * link], net.ends[2 * link + 1]];
  return [net.x[u], net.y[u], ...(net.bends[link] ?? []), net.x[v], net.y[v]];
}
/** @type {(path: number[], at: number) => [number, number]} */
const onScreen = (path, at) => [(path[at] - view.x) * view.zoom + size.width / 2, (path[at + 1] - view.y) * view.zoom + size.height / 2];

/** @type {(pen: Pen, mark: number, x: number, y: number, scale: number) => void} */
function drawMark(pen, mark, x, y, scale) {
  const { color, radius, corners, turn, hollow } = MARKS[mark];
  const r = radius * scale;
  pen.fillStyle = color;
  if (scale < 0.3) {
    pen.fillRect(x - r / 2, y - r / 2, r, r);
    return;
  }
  pen.beginPath();
  for (let corner = 0; corner < corners; corner++) {
    const angle = 2 * Math.PI * (turn + corner / corners);
    pen.lineTo(x + r * Math.cos(angle), y + r * Math.sin(angle));
  }
  pen.closePath();
  Object.assign(pen, { strokeStyle: color, lineWidth: 1.2 });
  if (hollow) pen.stroke();
  else pen.fill();
}

/** @type {(pen: Pen, paths: number[][], style: {color: string, width: number, dashes: number[]}, scale: number) => void} */
function drawPaths(pen, paths, style, scale) {
  // Long paths are slow to paint, and so are lines wider than a pixel.
  const batch = 256;
  Object.assign(pen, { strokeStyle: style.color, lineWidth: style.width * scale, lineJoin: "round" });
  pen.setLineDash(style.dashes);
  for (let first = 0; first < paths.length; first += batch) {
    pen.beginPath();
    for (const path of paths.slice(first, first + batch)) {
      pen.moveTo(...onScreen(path, 0));
      for (let at = 2; at < path.length; at += 2) pen.lineTo(...onScreen(path, at));
    }
    pen.stroke();
  }
  pen.setLineDash([]);
}

/** @typedef {{x: number, y: number, width: number, height: number}} Box */

/** Remembers what is covered, by the cells of a grid that each box touches. */
function newCover() {
  /** @type {Map<number, Box[]>} */
  const boxes = new Map();
  /** @param {Box} box */
  const cellsOf = ({ x, y, width, height }) => {
    const cell = 32;
    const cells = /** @type {number[]} */ ([]);
    for (let i = Math.floor(x / cell); i <= (x + width) / cell; i++) {
      for (let j = Math.floor(y / cell); j <= (y + height) / cell; j++) cells.push(i * 4096 + j);
    }
    return cells;
  };
  /** @type {(a: Box, b: Box) => boolean} */
  const overlap = (a, b) => a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
  return {
    /** @param {Box} box */
    add(box) {
      for (const at of cellsOf(box)) boxes.set(at, [...(boxes.get(at) ?? []), box]);
    },
    /** @param {Box} box */
    meets: (box) => cellsOf(box).some((at) => boxes.get(at)?.some((other) => overlap(box, other))),
  };
}

/** Writes each name once, where it covers no mark and no other name. @type {(pen: Pen, vertices: number[], marked: number[], scale: number) => void} */
function drawLabels(pen, vertices, marked, scale) {
  const cover = newCover();
  for (const v of vertices.length ? marked : []) {
    const r = MARKS[markOf[v]].radius * scale;
    cover.add({ x: screenX(v) - r, y: screenY(v) - r, width: 2 * r, height: 2 * r });
  }
  Object.assign(pen, { font: "12px system-ui, sans-serif", fillStyle: "#222b38", strokeStyle: "#fff", lineWidth: 3, lineJoin: "round" });
  for (const v of new Set(vertices)) {
    const text = net.names[v].length > 30 ? `${net.names[v].slice(0, 29)}…` : net.names[v];
    const width = pen.measureText(text).width;
    const places = [[9, -17], [-9 - width, -17], [9, 3], [-9 - width, 3]].map(([dx, dy]) => ({ x: screenX(v) + dx, y: screenY(v) + dy, width, height: 15 }));
    const place = places.find((box) => box.x > 0 && box.x + width < size.width && !cover.meets(box));
    if (!place) continue;
    cover.add(place);
    pen.strokeText(text, place.x, place.y + 12);
    pen.fillText(text, place.x, place.y + 12);
  }
}

/** Rings a site and its hub, or a hub and its sites, and returns them. @param {Pen} pen */
function drawChoice(pen) {
  if (chosen < 0) return [];
  const links = linksAt[chosen].filter((link) => !net.least[chosen] || !passesOn(otherEnd(link, chosen)));
  const marked = [chosen, ...links.map((link) => otherEnd(link, chosen))].filter((v) => v < count);
  drawPaths(pen, links.map(pathOf), { color: "#000", width: 4.5, dashes: [] }, 1);
  drawPaths(pen, links.map(pathOf), { color: "#f0e442", width: 2.5, dashes: [] }, 1);
  for (const v of marked) {
    Object.assign(pen, { fillStyle: "#f0e442", strokeStyle: "#000", lineWidth: v === chosen ? 3 : 1.2 });
    pen.beginPath();
    pen.arc(screenX(v), screenY(v), net.least[v] ? 10 : 7, 0, 2 * Math.PI);
    pen.fill();
    pen.stroke();
    drawMark(pen, markOf[v], screenX(v), screenY(v), 1);
  }
  return marked;
}

/** Returns a bit for each side of the screen that a vertex lies beyond. @param {number} v */
function sidesPassed(v) {
  const margin = 9;
  let sides = 0;
  if (screenX(v) < -margin) sides |= 1;
  if (screenX(v) > size.width + margin) sides |= 2;
  if (screenY(v) < -margin) sides |= 4;
  if (screenY(v) > size.height + margin) sides |= 8;
  return sides;
}

/** @param {Pen} pen */
function drawNetwork(pen) {
  const outside = net.x.map((_, v) => sidesPassed(v));
  const visible = [...outside.keys()].filter((v) => !outside[v] && isShown(v)).sort((u, v) => markOf[u] - markOf[v]);
  const links = [...strokeOf.keys()].filter((link) => link in net.bends || !(outside[net.ends[2 * link]] & outside[net.ends[2 * link + 1]]));
  const scale = Math.max(0.12, Math.min(1, Math.sqrt((size.width * size.height) / (visible.length + 1)) / 45));
  drawPaths(pen, net.streets, STREET, Math.max(0.25, scale));
  for (const [stroke, style] of STROKES.entries()) {
    drawPaths(pen, links.filter((link) => strokeOf[link] === stroke).map(pathOf), style, Math.max(0.3, scale));
  }
  for (const v of visible) drawMark(pen, markOf[v], screenX(v), screenY(v), scale);
  const labelled = visible.length > MOST_LABELLED ? [] : visible.filter((v) => scale > 0.8 || (scale > 0.6 && net.least[v]));
  drawLabels(pen, [...drawChoice(pen), ...labelled.reverse()], visible, scale);
}

function showScale() {
  const radians = Math.PI / 180;
  let perPixel = net.step / view.zoom;
  if (net.globe) {
    const latitude = Math.max(-89, Math.min(89, net.globe.north - view.y * net.step));
    perPixel *= (6371 * radians * Math.cos(latitude * radians)) / Math.cos(net.globe.middle * radians);
  }
  const power = 10 ** Math.floor(Math.log10(130 * perPixel));
  const length = power * ([5, 2].find((factor) => factor * power <= 130 * perPixel) ?? 1);
  Object.assign(element("scale"), { hidden: !net.step, textContent: `${number(length)} ${net.unit}`.trim() });
  element("scale").style.width = `${length / perPixel}px`;
}

// Where drawing is slow, a gesture only moves the last picture, and the drawing waits for a pause.
const drawn = { ...view, milliseconds: 0, timer: 0, frame: 0 };

function draw() {
  const began = performance.now();
  const pen = penOf(canvas);
  const ratio = devicePixelRatio;
  Object.assign(canvas, { width: size.width * ratio, height: size.height * ratio });
  canvas.style.transform = "";
  pen.scale(ratio, ratio);
  drawNetwork(pen);
  Object.assign(drawn, view, { milliseconds: performance.now() - began });
}

function moved() {
  showScale();
  element("tip").hidden = true;
  clearTimeout(drawn.timer);
  cancelAnimationFrame(drawn.frame);
  if (drawn.milliseconds < SLOW_MILLISECONDS) {
    drawn.frame = requestAnimationFrame(draw);
    return;
  }
  const [dx, dy] = [(drawn.x - view.x) * view.zoom, (drawn.y - view.y) * view.zoom];
  canvas.style.transform = `translate(${dx}px, ${dy}px) scale(${view.zoom / drawn.zoom})`;
  drawn.timer = setTimeout(draw, 150);
}

/** @type {(dx: number, dy: number) => void} */
function pan(dx, dy) {
  Object.assign(view, { x: view.x - dx / view.zoom, y: view.y - dy / view.zoom });
  moved();
}

/** Keeps the point at x, y where it is. @param {number} factor */
function zoom(factor, x = size.width / 2, y = size.height / 2) {
  const before = view.zoom;
  view.zoom = Math.max(view.widest / 4, Math.min(1, before * factor));
  pan((x - size.width / 2) * (1 - view.zoom / before), (y - size.height / 2) * (1 - view.zoom / before));
}

function showAll() {
  const bends = Object.values(net.bends).flat();
  const [right, bottom] = [net.x, net.y].map((values, axis) => values.concat(bends.filter((_, at) => at % 2 === axis)).reduce((a, b) => Math.max(a, b), 1));
  view.widest = Math.min(Math.max(20, size.width - 80) / right, Math.max(20, size.height - 80) / bottom, 1);
  Object.assign(view, { x: right / 2, y: bottom / 2, zoom: view.widest });
  moved();
}

/** @param {number} v */
const nameOf = (v) => (v < count ? net.names[v] : "the street");

/** @param {number} v */
function describeVertex(v) {
  const links = linksAt[v];
  const lines = [net.names[v], MARKS[markOf[v]].label];
  if (net.least[v]) {
    const sites = links.filter((link) => !passesOn(otherEnd(link, v)));
    lines.push(`ports used: ${links.length}, free: ${net.ports[v] ? net.ports[v] - links.length : "no limit"}`, `minimum: ${net.least[v]}`);
    lines.push(`sites: ${sites.length}, at a cost of ${number(sites.reduce((sum, link) => sum + net.costs[link], 0))}`);
  } else if (links.length) {
    lines.push(`linked to ${nameOf(otherEnd(links[0], v))}, at a cost of ${number(net.costs[links[0]])}`);
  }
  if (net.hubCost[v] && markOf[v] !== SITE) lines.push(`hub cost: ${number(net.hubCost[v])}`);
  return lines.join("\n");
}

/** Returns the vertex at a point, or -1. @type {(x: number, y: number) => number} */
function vertexAt(x, y) {
  let found = -1;
  let least = REACH ** 2;
  for (let v = 0; v < count; v++) {
    const distance = (screenX(v) - x) ** 2 + (screenY(v) - y) ** 2;
    if (distance < least && isShown(v)) [found, least] = [v, distance];
  }
  return found;
}

/** @type {(x: number, y: number) => string} */
function describeLinkAt(x, y) {
  let text = "";
  let least = (REACH / 2) ** 2;
  for (let link = 0; link < net.costs.length; link++) {
    const path = pathOf(link);
    for (let at = 2; at < path.length; at += 2) {
      const [ax, ay] = onScreen(path, at - 2);
      const [bx, by] = onScreen(path, at);
      const px = x - ax;
      const py = y - ay;
      const dx = bx - ax;
      const dy = by - ay;
      const along = Math.max(0, Math.min(1, (px * dx + py * dy) / (dx * dx + dy * dy)));
      const distance = (px - along * dx) ** 2 + (py - along * dy) ** 2;
      if (distance < least) {
        const [u, v] = [net.ends[2 * link], net.ends[2 * link + 1]];
        const ends = Math.min(u, v) >= count ? "along the street" : `${nameOf(u)} – ${nameOf(v)}`;
        [text, least] = [`${ends}\n${STROKES[strokeOf[link]].label}\ncost: ${number(net.costs[link])}`, distance];
      }
    }
  }
  return text;
}

/** @type {(x: number, y: number) => void} */
function pointAt(x, y) {
  const v = vertexAt(x, y);
  const tip = element("tip");
  tip.textContent = v < 0 ? describeLinkAt(x, y) : describeVertex(v);
  tip.hidden = !tip.textContent;
  tip.style.left = "0";
  tip.style.left = `${Math.max(0, Math.min(x + 14, size.width - tip.offsetWidth))}px`;
  tip.style.top = `${y + 14 + tip.offsetHeight > size.height ? y - 14 - tip.offsetHeight : y + 14}px`;
}

/** @type {(v: number, act: (v: number) => void) => HTMLElement} */
const buttonFor = (v, act) => Object.assign(document.createElement("button"), { textContent: net.names[v], onclick: () => act(v) });

/** Lists the vertices that share the place of one, if there are several. @param {number} v */
function listAt(v) {
  const near = 2;
  const here = v < 0 ? [] : [...markOf.keys()].filter((u) => isShown(u) && Math.hypot(screenX(u) - screenX(v), screenY(u) - screenY(v)) < near);
  const buttons = here.slice(0, 50).map((u) => buttonFor(u, choose));
  element("matches").replaceChildren(...(here.length > 1 ? [`${here.length} at this place:`, ...buttons] : []));
}

/** @param {number} v */
function choose(v) {
  chosen = v;
  element("chosen").textContent = v < 0 ? "" : describeVertex(v);
  draw();
}

/** Comes near enough to a vertex to see its links. @param {number} v */
function goTo(v) {
  const lengths = linksAt[v].map((link) => Math.hypot(net.x[otherEnd(link, v)] - net.x[v], net.y[otherEnd(link, v)] - net.y[v]));
  const reach = lengths.reduce((a, b) => Math.max(a, b), 0.3e8 / Math.sqrt(count));
  Object.assign(view, { x: net.x[v], y: net.y[v], zoom: Math.max(view.widest, Math.min(size.width, size.height) / 4 / reach) });
  element("matches").replaceChildren();
  showScale();
  choose(v);
  canvas.focus();
}

/** @param {string} text */
const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();
/** @type {string[] | undefined} */
let plainNames;

/** Lists the names that hold the search's text, the shortest first. */
function search() {
  plainNames ??= net.names.slice(0, count).map(plain);
  const names = plainNames;
  const typed = element("search").value;
  const wanted = plain(typed);
  /** @param {number} v */
  const rank = (v) => (net.names[v] === typed ? 0 : names[v].length);
  const found = wanted ? [...names.keys()].filter((v) => names[v].includes(wanted)).sort((u, v) => rank(u) - rank(v)) : [];
  const buttons = found.slice(0, 8).map((v) => buttonFor(v, goTo));
  element("matches").replaceChildren(...(wanted && !found.length ? ["No such name."] : buttons));
  return found;
}

/** @type {(label: string, paint: (pen: Pen) => void) => void} */
function addToLegend(label, paint) {
  const item = document.createElement("li");
  const sample = Object.assign(document.createElement("canvas"), { width: 64, height: 36 });
  penOf(sample).scale(2, 2);
  paint(penOf(sample));
  item.append(sample, label);
  element("legend").append(item);
}

function fillPanel() {
  for (const [mark, { label }] of MARKS.entries()) {
    if (markOf.includes(mark)) addToLegend(label, (pen) => drawMark(pen, mark, 16, 9, 1));
  }
  const used = STROKES.filter((_, stroke) => strokeOf.includes(stroke));
  for (const { label, color, width, dashes } of net.streets.length ? [...used, STREET] : used) {
    addToLegend(label, (pen) => {
      Object.assign(pen, { strokeStyle: color, lineWidth: width }).setLineDash(dashes);
      pen.stroke(new Path2D("M1 9H31"));
    });
  }
  element("candidates").hidden = !markOf.includes(CLOSED);
  element("panel").toggleAttribute("open", innerWidth > 640);
}

/** @type {Map<number, {x: number, y: number}>} */
const pointers = new Map();
let travel = 0;
const area = /** @type {HTMLElement} */ (canvas.parentElement);

/** @param {MouseEvent} event */
function placeOf(event) {
  const { left, top } = area.getBoundingClientRect();
  return { x: event.clientX - left, y: event.clientY - top };
}

/** One pointer drags, and two pinch as well. @param {PointerEvent} event */
function follow(event) {
  const from = pointers.get(event.pointerId);
  const to = placeOf(event);
  if (!from) {
    pointAt(to.x, to.y);
    return;
  }
  pointers.set(event.pointerId, to);
  travel += Math.hypot(to.x - from.x, to.y - from.y);
  const other = [...pointers.values()].find((pointer) => pointer !== to);
  pan((to.x - from.x) / pointers.size, (to.y - from.y) / pointers.size);
  if (other) {
    const [before, after] = [from, to].map(({ x, y }) => Math.hypot(x - other.x, y - other.y) + 1);
    zoom(after / before, (to.x + other.x) / 2, (to.y + other.y) / 2);
  }
}

/** @type {Record<string, () => void>} */
const KEYS = {
  ArrowLeft: () => pan(80, 0),
  ArrowRight: () => pan(-80, 0),
  ArrowUp: () => pan(0, 80),
  ArrowDown: () => pan(0, -80),
  "+": () => zoom(1.6),
  "=": () => zoom(1.6),
  "-": () => zoom(1 / 1.6),
  0: showAll,
  "/": () => element("search").focus(),
  Escape: () => choose(-1),
};

area.addEventListener("pointerdown", (event) => {
  if (event.target instanceof HTMLButtonElement) return;
  area.setPointerCapture(event.pointerId);
  travel = pointers.size ? Infinity : 0;
  pointers.set(event.pointerId, placeOf(event));
});
area.addEventListener("pointermove", follow);
area.addEventListener("pointerup", (event) => {
  const wasDown = pointers.delete(event.pointerId);
  if (wasDown && travel < 6) {
    const { x, y } = placeOf(event);
    listAt(vertexAt(x, y));
    choose(vertexAt(x, y));
    pointAt(x, y);
  }
});
area.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
area.addEventListener("mouseleave", () => element("tip").toggleAttribute("hidden", true));
area.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.06 : 0.002)), placeOf(event).x, placeOf(event).y);
});
document.onkeydown = (event) => {
  const modified = event.ctrlKey || event.metaKey || event.altKey;
  if (event.target !== element("search") && !modified && Object.hasOwn(KEYS, event.key)) {
    event.preventDefault();
    KEYS[event.key]();
  }
};
element("search").oninput = search;
element("search").onkeydown = (event) => {
  const [first] = event.key === "Enter" ? search() : [];
  if (first !== undefined) goTo(first);
};
element("in").onclick = KEYS["+"];
element("out").onclick = KEYS["-"];
element("all").onclick = showAll;
element("closed").onchange = draw;

fillPanel();
new ResizeObserver(() => {
  const first = !size.width;
  Object.assign(size, { width: area.clientWidth, height: area.clientHeight });
  if (first) showAll();
  else draw();
}).observe(area);
