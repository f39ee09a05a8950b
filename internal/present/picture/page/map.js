/**
 * Vertices and links are known by their positions in these lists.
 * @typedef {object} Network
 * @property {string[]} names
 * @property {number[]} x
 * @property {number[]} y
 * @property {number[]} kinds see KINDS
 * @property {number[]} least a hub's minimum degree
 * @property {number[]} used its ports in use
 * @property {number[]} ports 0 for no limit
 * @property {number[]} prices of a hub, or of leaving a site out
 * @property {number[]} built the hubs that exist
 * @property {number[]} ends two for each link, the upstream one first
 * @property {number[]} costs
 * @property {number[] | null} metres
 * @property {number[]} sites how many lie beyond each link
 * @property {number[] | null} loads likewise
 * @property {number[]} required
 * @property {number[]} existing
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
const count = net.names.length;
const KINDS = { hidden: 0, junction: 1, site: 2, unserved: 3, unused: 4, hub: 5, source: 6 };
/** @param {number} v */
const isHub = (v) => net.kinds[v] >= KINDS.hub;

// Kinds differ in shape, width or dashes, and not only in colour. Later ones are drawn on top.
const MARKS = [
  { label: "unused candidate", color: "#e3b25b", radius: 3.5, corners: 3, turn: 0.25, hollow: true },
  { label: "site", color: "#6b727c", radius: 3, corners: 8, turn: 0 },
  { label: "unserved site", color: "#c1121f", radius: 4.5, corners: 8, turn: 0, hollow: true },
  { label: "hub", color: "#0072b2", radius: 6.5, corners: 4, turn: 0.125 },
  { label: "hub at its minimum", color: "#d55e00", radius: 6.5, corners: 4, turn: 0 },
  { label: "hub with no free port", color: "#a8487f", radius: 7.5, corners: 3, turn: 0.75 },
  { label: "existing hub", color: "#008060", radius: 6.5, corners: 6, turn: 0 },
  { label: "source", color: "#008060", radius: 11, corners: 5, turn: 0.75 },
];
/** @typedef {{color: string, width: number, dashes: number[]}} Stroke */
const STROKES = [
  { label: "link to a site", color: "#8e96a0", width: 1.2, dashes: [] },
  { label: "backbone", color: "#222b38", width: 2.6, dashes: [] },
  { label: "must be built", color: "#0072b2", width: 2.6, dashes: [2, 3] },
  { label: "existing", color: "#008060", width: 2.6, dashes: [7, 4] },
];
const STREET = { label: "street, not dug", color: "#cfd5db", width: 1, dashes: [] };
const [CLOSED, SITE, UNSERVED, HUB, AT_MINIMUM, FULL, BUILT, SOURCE] = MARKS.keys();
const [DROP, BACKBONE, REQUIRED, EXISTING] = STROKES.keys();
const NO_MARK = -1;
// The backbone has one of these widths, as a share of its stroke's, by what it carries.
const THICKNESSES = [0.6, 0.9, 1.3, 1.8, 2.4];
const INK = "#222b38";
const MOST_LABELLED = 4000;
const MOST_MATCHES = 8;
const REACH = 12;
const SLOW_MILLISECONDS = 25;

/** @type {number[][]} */
const linksFrom = net.names.map(() => []);
/** The link that leads to each vertex from upstream, or -1. */
const linkTo = net.names.map(() => -1);
for (const link of net.costs.keys()) {
  linksFrom[net.ends[2 * link]].push(link);
  linkTo[net.ends[2 * link + 1]] = link;
}
const markOf = net.kinds.map((kind, v) => {
  if (kind !== KINDS.hub) return [NO_MARK, NO_MARK, SITE, UNSERVED, CLOSED, HUB, SOURCE][kind];
  if (net.used[v] === net.ports[v]) return FULL;
  return net.used[v] === net.least[v] ? AT_MINIMUM : HUB;
});
for (const v of net.built.filter((v) => net.kinds[v] === KINDS.hub)) markOf[v] = BUILT;
/** @param {number} link */
const isDrop = (link) => net.kinds[net.ends[2 * link + 1]] === KINDS.site;
const strokeOf = net.costs.map((_, link) => (isDrop(link) ? DROP : BACKBONE));
for (const link of net.required) strokeOf[link] = REQUIRED;
for (const link of net.existing) strokeOf[link] = EXISTING;
const carried = net.loads ?? net.sites;
const mostCarried = carried.reduce((a, b) => Math.max(a, b), 0) || 1;
const thicknessOf = carried.map((amount, link) => {
  const step = Math.round((THICKNESSES.length - 1) * Math.sqrt(Math.max(0, amount) / mostCarried));
  return strokeOf[link] === DROP ? 1 : THICKNESSES[step];
});

// The view is the point at the middle of the canvas, and the pixels to a unit.
const view = { x: 0, y: 0, zoom: 1, widest: 1 };
const size = { width: 0, height: 0 };
let chosen = -1;
/** @param {number} v */
const screenX = (v) => (net.x[v] - view.x) * view.zoom + size.width / 2;
/** @param {number} v */
const screenY = (v) => (net.y[v] - view.y) * view.zoom + size.height / 2;
/** @param {number} v */
const isShown = (v) => markOf[v] !== NO_MARK && (markOf[v] !== CLOSED || element("closed").checked || v === chosen);
/** Returns x and y in turn, from one end to the other. @param {number} link */
function pathOf(link) {
  const [u, v] = [net.ends[2 * link], net.ends[2 * link + 1]];
  return [net.x[u], net.y[u], ...(net.bends[link] ?? []), net.x[v], net.y[v]];
}
/** @type {(path: number[], at: number) => [number, number]} */
const onScreen = (path, at) => [(path[at] - view.x) * view.zoom + size.width / 2, (path[at + 1] - view.y) * view.zoom + size.height / 2];

/** A source keeps its size however crowded the view is. @type {(mark: number, scale: number) => number} */
const radiusOf = (mark, scale) => MARKS[mark].radius * (mark === SOURCE ? 1 : scale);

/** @type {(pen: Pen, mark: number, x: number, y: number, scale: number) => void} */
function drawMark(pen, mark, x, y, scale) {
  const { color, corners, turn, hollow } = MARKS[mark];
  const r = radiusOf(mark, scale);
  pen.fillStyle = color;
  if (r < 1.5) {
    pen.fillRect(x - r / 2, y - r / 2, r, r);
    return;
  }
  pen.beginPath();
  for (let corner = 0; corner < corners; corner++) {
    const angle = 2 * Math.PI * (turn + corner / corners);
    pen.lineTo(x + r * Math.cos(angle), y + r * Math.sin(angle));
  }
  pen.closePath();
  Object.assign(pen, mark === SOURCE ? { strokeStyle: "#fff", lineWidth: 4 } : { strokeStyle: color, lineWidth: 1.2 });
  if (hollow || mark === SOURCE) pen.stroke();
  if (!hollow) pen.fill();
}

/** @type {(pen: Pen, paths: number[][], style: Stroke, scale: number) => void} */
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

/** @typedef {{x: number, y: number, width: number, height: number, owner?: number}} Box */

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
    meets: (box) => cellsOf(box).some((at) => boxes.get(at)?.some((other) => overlap(box, other) && (box.owner === undefined || box.owner !== other.owner))),
  };
}

/** Covers the lines on the screen with small boxes. @param {number[]} links */
function coverOfLinks(links) {
  const cover = newCover();
  const stride = 6;
  for (const path of links.map(pathOf)) {
    for (let at = 2; at < path.length; at += 2) {
      const [[ax, ay], [bx, by]] = [onScreen(path, at - 2), onScreen(path, at)];
      const steps = Math.min(2000, Math.ceil(Math.hypot(bx - ax, by - ay) / stride));
      for (let step = 0; step <= steps; step++) {
        const [x, y] = [ax + ((bx - ax) * step) / (steps || 1), ay + ((by - ay) * step) / (steps || 1)];
        if (x > 0 && x < size.width && y > 0 && y < size.height) cover.add({ x: x - 1, y: y - 1, width: 2, height: 2 });
      }
    }
  }
  return cover;
}

/** Lists the places around a mark for a name. @type {(v: number, width: number, scale: number) => Box[]} */
function placesAround(v, width, scale) {
  const height = 13;
  const gap = radiusOf(markOf[v], scale) + 2;
  const [after, before, middle] = [gap, -gap - width, -width / 2];
  const [above, below, level] = [-gap - height, gap, -height / 2];
  const offsets = [[after, above + 3], [before, above + 3], [after, below - 3], [before, below - 3], [after, level], [before, level], [middle, above], [middle, below]];
  return offsets.map(([dx, dy]) => ({ x: screenX(v) + dx, y: screenY(v) + dy, width, height }));
}

/**
 * Writes each name where it covers no line and no other name, and no other mark is as near as its own. The urgent ones are written anyhow.
 * @type {(pen: Pen, names: {urgent: number[], others: number[]}, shown: {vertices: number[], links: number[]}, scale: number) => void}
 */
function drawLabels(pen, { urgent, others }, shown, scale) {
  const [taken, marks] = [coverOfLinks(others.length ? shown.links : []), newCover()];
  for (const v of others.length ? shown.vertices : []) {
    const r = radiusOf(markOf[v], scale) + 5;
    marks.add({ x: screenX(v) - r, y: screenY(v) - r, width: 2 * r, height: 2 * r, owner: v });
  }
  Object.assign(pen, { font: "12px system-ui, sans-serif", fillStyle: INK, strokeStyle: "#fff", lineWidth: 3, lineJoin: "round" });
  for (const v of new Set([...urgent, ...others])) {
    const text = net.names[v].length > 30 ? `${net.names[v].slice(0, 29)}…` : net.names[v];
    const places = placesAround(v, pen.measureText(text).width, scale).filter((box) => box.x > 0 && box.x + box.width < size.width);
    const free = places.find((box) => !taken.meets(box) && !marks.meets({ ...box, owner: v }));
    const place = free ?? (urgent.includes(v) ? places[0] : undefined);
    if (!place) continue;
    taken.add(place);
    pen.strokeText(text, place.x, place.y + 11);
    pen.fillText(text, place.x, place.y + 11);
  }
}

/** Lists the links from a vertex up to its source. @param {number} v */
function routeOf(v) {
  const links = [];
  for (let link = linkTo[v]; link >= 0; link = linkTo[net.ends[2 * link]]) links.push(link);
  return links;
}

/** Marks the way from the chosen vertex to its source, and a hub's own sites. It returns the marks on those. @param {Pen} pen */
function drawChoice(pen) {
  if (chosen < 0) return [];
  const links = [...routeOf(chosen), ...linksFrom[chosen].filter(isDrop)];
  const ends = links.flatMap((link) => [net.ends[2 * link], net.ends[2 * link + 1]]);
  const marked = [...new Set([chosen, ...ends])].filter(isShown);
  drawPaths(pen, links.map(pathOf), { color: "#000", width: 6.5, dashes: [] }, 1);
  drawPaths(pen, links.map(pathOf), { color: "#f0e442", width: 4, dashes: [] }, 1);
  for (const v of marked) {
    Object.assign(pen, { fillStyle: "#f0e442", strokeStyle: "#000", lineWidth: v === chosen ? 3 : 1.2 });
    pen.beginPath();
    pen.arc(screenX(v), screenY(v), radiusOf(markOf[v], 1) + 4, 0, 2 * Math.PI);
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

/** @type {(pen: Pen, links: number[], scale: number) => void} */
function drawLinks(pen, links, scale) {
  for (const [stroke, style] of STROKES.entries()) {
    const alike = links.filter((link) => strokeOf[link] === stroke);
    for (const thickness of [1, ...THICKNESSES]) {
      drawPaths(pen, alike.filter((link) => thicknessOf[link] === thickness).map(pathOf), style, thickness * Math.max(0.4, scale));
    }
  }
}

/** Unused candidates lie beneath the plan, and do not make it smaller. @param {Pen} pen */
function drawNetwork(pen) {
  const outside = net.x.map((_, v) => sidesPassed(v));
  const visible = [...outside.keys()].filter((v) => !outside[v] && isShown(v)).sort((u, v) => markOf[u] - markOf[v]);
  const vertices = visible.filter((v) => markOf[v] !== CLOSED);
  const links = [...strokeOf.keys()].filter((link) => link in net.bends || !(outside[net.ends[2 * link]] & outside[net.ends[2 * link + 1]]));
  const scale = Math.max(0.12, Math.min(1, Math.sqrt((size.width * size.height) / (vertices.length + 1)) / 45));
  drawPaths(pen, net.streets, STREET, 1);
  for (const v of visible.filter((v) => markOf[v] === CLOSED)) drawMark(pen, CLOSED, screenX(v), screenY(v), scale);
  drawLinks(pen, links, scale);
  for (const v of vertices) drawMark(pen, markOf[v], screenX(v), screenY(v), scale);
  const marked = drawChoice(pen);
  const sources = vertices.filter((v) => markOf[v] === SOURCE).slice(0, 20);
  const labelled = visible.length > MOST_LABELLED ? [] : vertices.filter((v) => scale > 0.8 || (scale > 0.6 && isHub(v)));
  drawLabels(pen, { urgent: [...marked.slice(0, 1), ...sources], others: [...marked, ...labelled.reverse()] }, { vertices: visible, links }, scale);
}

/** Returns a round length, and its pixels in the present view. */
function scaleBar() {
  const radians = Math.PI / 180;
  let perPixel = net.step / view.zoom;
  if (net.globe) {
    const latitude = Math.max(-89, Math.min(89, net.globe.north - view.y * net.step));
    perPixel *= (6371 * radians * Math.cos(latitude * radians)) / Math.cos(net.globe.middle * radians);
  }
  const power = 10 ** Math.floor(Math.log10(130 * perPixel));
  const length = power * ([5, 2].find((factor) => factor * power <= 130 * perPixel) ?? 1);
  const text = net.unit === "km" && length < 1 ? `${number(1000 * length)} m` : `${number(length)} ${net.unit}`.trim();
  return { text, pixels: length / perPixel };
}

function showScale() {
  const { text, pixels } = scaleBar();
  Object.assign(element("scale"), { hidden: !net.step, textContent: text });
  element("scale").style.width = `${pixels}px`;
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

const bends = Object.values(net.bends).flat();
const [right, bottom] = [net.x, net.y].map((values, axis) => values.concat(bends.filter((_, at) => at % 2 === axis)).reduce((a, b) => Math.max(a, b), 1));
/** @type {(width: number, height: number) => number} */
const zoomToFit = (width, height) => Math.min(Math.max(20, width - 80) / right, Math.max(20, height - 80) / bottom, 1);

function showAll() {
  view.widest = zoomToFit(size.width, size.height);
  Object.assign(view, { x: right / 2, y: bottom / 2, zoom: view.widest });
  moved();
}

/** @param {number} v */
function nameOf(v) {
  if (markOf[v] === NO_MARK) return "the street";
  return isHub(v) && net.names[v].startsWith("candidate ") ? `hub at ${net.names[v]}` : net.names[v];
}

/** @type {(amount: number, thing: string) => string} */
const counted = (amount, thing) => `${amount} ${thing}${amount === 1 ? "" : "s"}`;
/** @type {(links: number[], amounts: number[]) => string} */
const sumOf = (links, amounts) => number(links.reduce((sum, link) => sum + amounts[link], 0));

/** Lists the hubs that are a vertex, or stand on it. @param {number} v */
function hubsAt(v) {
  const onSpot = linksFrom[v].map((link) => net.ends[2 * link + 1]).filter((w) => net.x[w] === net.x[v] && net.y[w] === net.y[v]);
  return [v, ...onSpot].filter(isHub);
}

/** Says how far a vertex is from its source, and past which hubs. @param {number} v */
function describeRoute(v) {
  const links = routeOf(v);
  const upstream = links.map((link) => net.ends[2 * link]);
  const root = upstream.pop();
  if (root === undefined) return [];
  const far = net.metres ? `${sumOf(links, net.metres)} m` : counted(links.length, "link");
  const hubs = [...new Set(upstream.flatMap(hubsAt))].filter((hub) => hub !== v).map((hub) => net.names[hub]);
  const listed = hubs.length > 10 ? `${hubs.slice(0, 10).join(", ")} and ${hubs.length - 10} more` : hubs.join(", ");
  return [`way to ${markOf[root] === SOURCE ? "the source " : ""}${nameOf(root)}: ${far}`, ...(hubs.length ? [`by way of ${listed}`] : [])];
}

/** @param {number} v */
function describeVertex(v) {
  const lines = [nameOf(v), MARKS[markOf[v]].label];
  if (isHub(v)) {
    const sites = linksFrom[v].filter(isDrop);
    lines.push(`ports used: ${net.used[v]}, free: ${net.ports[v] ? net.ports[v] - net.used[v] : "no limit"}`, `minimum: ${net.least[v]}`);
    lines.push(`sites: ${sites.length}, at a cost of ${sumOf(sites, net.costs)}`);
  } else if (linkTo[v] >= 0) {
    lines.push(`linked to ${nameOf(net.ends[2 * linkTo[v]])}, at a cost of ${number(net.costs[linkTo[v]])}`);
  }
  if (net.prices[v] && markOf[v] !== SITE) lines.push(`${markOf[v] === UNSERVED ? "left out at a cost of" : "hub cost:"} ${number(net.prices[v])}`);
  return [...lines, ...describeRoute(v)].join("\n");
}

/** @param {number} link */
function describeLink(link) {
  const [u, v] = [net.ends[2 * link], net.ends[2 * link + 1]];
  const lines = [markOf[u] === NO_MARK && markOf[v] === NO_MARK ? "along the street" : `${nameOf(u)} – ${nameOf(v)}`, STROKES[strokeOf[link]].label];
  if (net.metres) lines.push(`length: ${number(net.metres[link])} m`);
  lines.push(`cost: ${number(net.costs[link])}`, `serves ${counted(net.sites[link], "site")}`);
  if (net.loads) lines.push(`load: ${number(net.loads[link])}`);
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

/** Returns the link at a point, or -1. @type {(x: number, y: number) => number} */
function linkAt(x, y) {
  let found = -1;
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
      if (distance < least) [found, least] = [link, distance];
    }
  }
  return found;
}

/** @type {(x: number, y: number) => void} */
function pointAt(x, y) {
  const v = vertexAt(x, y);
  const link = v < 0 ? linkAt(x, y) : -1;
  const tip = element("tip");
  tip.hidden = v < 0 && link < 0;
  if (tip.hidden) return;
  tip.textContent = v < 0 ? describeLink(link) : describeVertex(v);
  tip.style.left = "0";
  tip.style.left = `${Math.max(0, Math.min(x + 14, size.width - tip.offsetWidth))}px`;
  const top = y + 14 + tip.offsetHeight > size.height ? y - 14 - tip.offsetHeight : y + 14;
  tip.style.top = `${Math.max(0, top)}px`;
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

/** Puts a vertex in the middle, with the whole of its way in view. @param {number} v */
function goTo(v) {
  const links = [...routeOf(v), ...linksFrom[v]];
  const offsets = links.flatMap(pathOf).map((value, at) => Math.abs(value - (at % 2 ? net.y[v] : net.x[v])));
  const reach = offsets.reduce((a, b) => Math.max(a, b), 0.6e8 / Math.sqrt(count));
  Object.assign(view, { x: net.x[v], y: net.y[v], zoom: Math.min(size.width, size.height) / 2.3 / reach });
  element("matches").replaceChildren();
  showScale();
  choose(v);
  canvas.focus();
}

/** @param {string} text */
const plain = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();
/** @type {string[] | undefined} */
let plainNames;

/** The vertices whose names hold the search's text, the shortest first, and which of them the arrows have reached. */
const matches = { found: /** @type {number[]} */ ([]), at: 0 };

function search() {
  plainNames ??= net.names.map(plain);
  const names = plainNames;
  const typed = element("search").value;
  const wanted = plain(typed);
  /** @param {number} v */
  const rank = (v) => (net.names[v] === typed ? 0 : names[v].length);
  matches.found = wanted ? [...names.keys()].filter((v) => names[v].includes(wanted)).sort((u, v) => rank(u) - rank(v)) : [];
  showMatch(0);
}

/** Lists the page of matches that has one of them. @param {number} at */
function showMatch(at) {
  const { found } = matches;
  matches.at = Math.max(0, Math.min(found.length - 1, at));
  const first = matches.at - (matches.at % MOST_MATCHES);
  const buttons = found.slice(first, first + MOST_MATCHES).map((v) => buttonFor(v, goTo));
  buttons[matches.at - first]?.setAttribute("aria-current", "true");
  const more = found.length > MOST_MATCHES ? [`${first + 1}–${first + buttons.length} of ${found.length} matches; ↓ shows more`] : [];
  element("matches").replaceChildren(...(plain(element("search").value) && !found.length ? ["No such name."] : [...buttons, ...more]));
}

/** Lists what the plan has, each with a way to paint its sample in 32 by 18 pixels. */
function legend() {
  /** @type {{label: string, paint: (pen: Pen) => void}[]} */
  const entries = [];
  for (const [mark, { label }] of MARKS.entries()) {
    if (markOf.includes(mark)) entries.push({ label, paint: (pen) => drawMark(pen, mark, 16, 9, 1) });
  }
  const used = STROKES.filter((_, stroke) => strokeOf.includes(stroke));
  for (const { label, color, width, dashes } of net.streets.length ? [...used, STREET] : used) {
    /** @param {Pen} pen */
    const paint = (pen) => {
      Object.assign(pen, { strokeStyle: color, lineWidth: width }).setLineDash(dashes);
      pen.stroke(new Path2D("M1 9H31"));
    };
    entries.push({ label: label === STROKES[BACKBONE].label ? `${label}, thicker with more ${net.loads ? "load" : "sites"}` : label, paint });
  }
  return entries;
}

function fillPanel() {
  for (const { label, paint } of legend()) {
    const item = document.createElement("li");
    const sample = Object.assign(document.createElement("canvas"), { width: 64, height: 48 });
    penOf(sample).setTransform(2, 0, 0, 2, 0, 6);
    paint(penOf(sample));
    item.append(sample, label);
    element("legend").append(item);
  }
  element("candidates").hidden = !markOf.includes(CLOSED);
  element("sourceless").hidden = markOf.includes(SOURCE);
  element("panel").toggleAttribute("open", innerWidth > 640);
}

// A sheet is the complete picture, for paper and for reports. These are its measures, in pixels.
const SHEET = { width: 900, map: 800, margin: 20, line: 22, sharpness: 2.5 };

/** Draws what the screen shows, in the same shape, with a scale bar that stays true at any size. @param {Pen} pen */
function drawSheetMap(pen) {
  const screen = { size: { ...size }, zoom: view.zoom };
  const width = SHEET.width - 2 * SHEET.margin;
  const whole = view.zoom === view.widest && view.x === right / 2 && view.y === bottom / 2;
  view.zoom = whole ? zoomToFit(width, SHEET.map) : view.zoom * Math.min(width / size.width, SHEET.map / size.height);
  Object.assign(size, { width, height: SHEET.map });
  pen.save();
  pen.clip(new Path2D(`M0 0H${width}V${SHEET.map}H0Z`));
  drawNetwork(pen);
  pen.restore();
  Object.assign(pen, { strokeStyle: INK, fillStyle: INK, lineWidth: 1 }).strokeRect(0, 0, width, SHEET.map);
  if (net.step) {
    const { text, pixels } = scaleBar();
    pen.fillRect(0, SHEET.map + 10, pixels, 5);
    pen.fillText(text, pixels + 8, SHEET.map + 17);
    element("sheet").dataset.scale = text;
  }
  Object.assign(size, screen.size);
  view.zoom = screen.zoom;
}

function drawSheet() {
  const sheet = /** @type {HTMLCanvasElement} */ (document.getElementById("sheet"));
  const { width, margin, line, sharpness } = SHEET;
  const entries = legend().filter(({ label }) => label !== MARKS[CLOSED].label || element("closed").checked);
  const facts = [...document.querySelectorAll("dt")].map((term) => `${term.textContent}: ${term.nextElementSibling?.textContent}`);
  const height = 2 * margin + SHEET.map + line * (3 + Math.max(entries.length, facts.length));
  Object.assign(sheet, { width: width * sharpness, height: height * sharpness });
  const pen = penOf(sheet);
  Object.assign(pen, { fillStyle: "#fff" }).fillRect(0, 0, sheet.width, sheet.height);
  pen.scale(sharpness, sharpness);
  Object.assign(pen, { fillStyle: INK, font: "bold 16px system-ui, sans-serif" }).fillText(document.title, margin, margin + 10, width - 2 * margin);
  pen.font = "14px system-ui, sans-serif";
  pen.translate(margin, margin + line);
  drawSheetMap(pen);
  pen.translate(0, SHEET.map + 1.5 * line);
  for (const [row, fact] of facts.entries()) pen.fillText(fact, 0.4 * width, row * line + 14, 0.6 * width - 2 * margin);
  for (const { label, paint } of entries) {
    pen.fillText(label, 40, 14);
    pen.save();
    paint(pen);
    pen.restore();
    pen.translate(0, line);
  }
  return sheet;
}

function savePicture() {
  Object.assign(document.createElement("a"), { href: drawSheet().toDataURL(), download: "plan.png" }).click();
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
  "/": () => {
    element("search").focus();
    element("search").select();
  },
  Escape: () => {
    element("tip").hidden = true;
    element("matches").replaceChildren();
    choose(-1);
  },
};

/** @type {Record<string, () => void>} */
const SEARCH_KEYS = {
  ArrowDown: () => showMatch(matches.at + 1),
  ArrowUp: () => showMatch(matches.at - 1),
  Enter: () => matches.found.length && goTo(matches.found[matches.at]),
  Escape: () => canvas.focus(),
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
    // A finger has the panel for that, and a tooltip would hide the map.
    if (event.pointerType === "touch" && chosen >= 0) element("tip").hidden = true;
  }
});
area.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
area.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && element("tip").toggleAttribute("hidden", true));
area.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.06 : 0.002)), placeOf(event).x, placeOf(event).y);
});
document.onkeydown = (event) => {
  const modified = event.ctrlKey || event.metaKey || event.altKey;
  const keys = event.target === element("search") ? SEARCH_KEYS : KEYS;
  if (!modified && Object.hasOwn(keys, event.key)) {
    event.preventDefault();
    keys[event.key]();
  }
};
element("search").oninput = search;
element("save").onclick = savePicture;
addEventListener("beforeprint", drawSheet);
element("in").onclick = KEYS["+"];
element("out").onclick = KEYS["-"];
element("all").onclick = showAll;
element("closed").onchange = draw;

fillPanel();
new ResizeObserver(() => {
  // On paper the map has no size.
  if (!area.clientWidth) return;
  const first = !size.width;
  Object.assign(size, { width: area.clientWidth, height: area.clientHeight });
  if (first) showAll();
  else draw();
}).observe(area);
