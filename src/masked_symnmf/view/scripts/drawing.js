// What Bokeh is given to draw: nodes, and in a large network a disc for each closed community.

const NODE_RADIUS = 0.55, CLOSED = 0.72; // of a disc's radius, which leaves room for its links
const MOST_NAMES = 120;
const MOST_PIXELS = 100, LEAST_OF_OVERVIEW = 0.5; // the limits of the zoom

let part; // Bokeh's model of that name
let marks = []; // what is drawn: {x, y, radius, text, tip, colour, rank}, with `node` or `disc`
let partsShown = new Map(); // if the chosen community is seen at a finer level: each part's turn, by its number

// Parts are drawn alone, where their community had its members.
const discs = () => (partsShown.size ? data.levels[state.from] : level()).discs;
const discOf = (node) => recordOf(node).disc;
const discAt = (disc) => ({ x: discs().x[disc], y: discs().y[disc], radius: discs().radius[disc] });
const allDiscs = () => (data.whole || partsShown.size ? [] : [...discs().x.keys()]);
const openDiscs = () => allDiscs().filter((disc) => state.open.has(disc));

function isDrawn(node) {
  if (data.whole) return true;
  return partsShown.size ? partsShown.has(level().community[node]) : state.open.has(discOf(node));
}

function nodeAt(node) {
  const { x, y } = data.whole ?? discs().members;
  return { x: x[node], y: y[node], radius: NODE_RADIUS };
}

// Undefined for the disc that the smaller communities share.
function communityOf(disc) {
  return level().discs.communities[disc] > 1 ? undefined : [...level().records.values()].find((r) => r.disc === disc);
}

const likelyPartners = (node) => partnersOf(node).map(([other]) => other);
const nearChosen = () => new Set(state.node === null ? [] : [state.node, ...neighboursOf(state.node), ...likelyPartners(state.node)]);

function nodeMark(node, inFocus) {
  const [text, colour] = [nodes.name[node], colourings[colouring()].ofNode(node)];
  return {
    ...nodeAt(node), node, index: node, text, rank: level().degree[node],
    tip: `${text}: ${communityName(level().community[node])}${isAbsent(node) ? ", absent" : ""}`,
    colour: isAbsent(node) ? "#ffffff" : colour,
    line: isAbsent(node) ? colour : "#ffffff",
    alpha: inFocus.size && !inFocus.has(node) ? 0.3 : 1,
  };
}

function discMark(disc) {
  const [record, { size, communities }] = [communityOf(disc), level().discs];
  const name = record ? communityName(record.number) : `${whole(communities[disc])} smaller communities`;
  const [hub] = record && record.number !== UNASSIGNED ? record.members : [];
  return {
    ...discAt(disc), disc, index: allNodes.length + disc, alpha: 1, rank: size[disc] / data.n,
    radius: CLOSED * discAt(disc).radius,
    text: name.replace("community ", ""),
    hub: nodes.name[hub],
    tip: `${name}: ${counted(size[disc], "node")}`,
    colour: record ? colourings[colouring()].ofCommunity(record) : FAINT,
    line: "#ffffff",
  };
}

// Bokeh takes in new data in steps, and trips if more arrives meanwhile. So only the last is sent.
const unsent = new Map();
const drawn = {}; // the same rows, for a saved picture

function setRows(name, rows) {
  if (unsent.size === 0) queueMicrotask(send);
  unsent.set(name, rows);
  drawn[name] = rows;
}

function send() {
  for (const [name, rows] of unsent) {
    const columns = Object.keys(part(name).data);
    part(name).data = Object.fromEntries(columns.map((column) => [column, rows.map((row) => row[column])]));
  }
  if (unsent.has("nodes")) part("layout").graph_layout = new Map(marks.map(({ index, x, y }) => [index, [x, y]]));
  unsent.clear();
}

function edgeRows() {
  const { source, target } = level().edges;
  const edges = source.map((start, at) => ({ start, end: target[at], width: 1 }))
    .filter(({ start, end }) => isDrawn(start) && isDrawn(end));
  const alpha = Math.min(0.45, Math.max(0.03, 500 / edges.length)) * (state.node === null ? 1 : 0.35);
  const links = allDiscs().length ? discs().links : [];
  const most = Math.max(...links.map(([, , count]) => count));
  return [
    ...edges.map((edge) => ({ ...edge, alpha })),
    ...links.filter(([a, b]) => !state.open.has(a) && !state.open.has(b)).map(([a, b, count]) => (
      { start: allNodes.length + a, end: allNodes.length + b, width: 0.5 + 6 * Math.sqrt(count / most), alpha: 0.3 })),
  ];
}

function linesTo(others) {
  const from = nodeAt(state.node);
  const ends = new Map(others.filter((node) => isDrawn(node) || !partsShown.size).map((node) => (isDrawn(node) ? [node, nodeAt(node)] : [-1 - discOf(node), discAt(discOf(node))])));
  return [...ends.values()].map(({ x, y }) => ({ x0: from.x, y0: from.y, x1: x, y1: y }));
}

function draw() {
  const [near, records] = [nearChosen(), chosenRecords()];
  const isAmongOthers = data.whole || records.some((record) => !communityOf(record.disc));
  const inFocus = near.size || !isAmongOthers ? near : new Set(records.flatMap((record) => record.members));
  const closed = allDiscs().filter((disc) => !state.open.has(disc));
  marks = [...closed.map(discMark), ...allNodes.filter(isDrawn).map((node) => nodeMark(node, inFocus))];
  setRows("nodes", marks);
  setRows("edges", edgeRows());
  setRows("opened", openDiscs().map((disc) => ({ ...discMark(disc), ...discAt(disc) })));

  const chosen = state.node !== null && isDrawn(state.node);
  setRows("chosen", chosen ? [nodeAt(state.node)] : []);
  setRows("ties", chosen ? linesTo(neighboursOf(state.node)) : []);
  setRows("missing", chosen ? linesTo(likelyPartners(state.node)) : []);
  drawNames();
  const { keys, remarks } = legend();
  fill("legend",
    keys.map(([text, colour]) => element("span", {}, key(colour), text)),
    [...remarks, closed.length > 0 && "Click a disc to open it.", openDiscs().length > 0 && "Overview closes the opened discs."]
      .map((text) => text && element("span", {}, text)));
}

function legend() {
  const { keys, remark } = colourings[colouring()].legend();
  const remarks = present([
    remark,
    level().present?.includes(0) && "Hollow: absent from this wave.",
    drawn.missing.length > 0 && "Dashed: its likeliest missing edges.",
    marks.some((mark) => "disc" in mark) && "A disc is a community, with its most central member and its strongest links.",
  ]);
  return { keys, remarks };
}

function view() {
  const { x_range: x, y_range: y } = part("plot");
  const { clientWidth: width, clientHeight: height } = byId("drawing");
  return { x, y, width, height, pixels: width / (x.end - x.start), middle: { x: (x.start + x.end) / 2, y: (y.start + y.end) / 2 } };
}

const inView = (x, y) => (mark) => mark.x > x.start && mark.x < x.end && mark.y > y.start && mark.y < y.end;

// As many as there is room for, the chosen node and its neighbours first.
function drawNames() {
  const { x, y, width, height, pixels } = view();
  const near = nearChosen();
  const urgency = ({ node, rank }) => (node === state.node ? 2 : near.has(node)) * data.n + rank;
  const hasRoom = (mark) => mark.node === state.node || mark.radius * pixels > (mark.alpha < 1 ? 14 : near.has(mark.node) ? 3 : 7);
  const placed = [];
  for (const mark of largest(marks.filter(inView(x, y)).filter(hasRoom), 5 * MOST_NAMES, urgency)) {
    const full = mark.hub !== undefined && mark.radius * pixels > 18 ? `${mark.text}: ${mark.hub}` : mark.text;
    const text = cut(full, 26);
    const offset = mark.node === undefined ? 0 : -mark.radius * pixels - 8;
    const box = { x: mark.x, y: mark.y, text, offset, left: mark.x * pixels, top: offset - mark.y * pixels, reach: 3.6 * text.length + 3 };
    const overlaps = (other) => Math.abs(other.left - box.left) < other.reach + box.reach && Math.abs(other.top - box.top) < 16;
    if (placed.length < MOST_NAMES && !placed.some(overlaps)) placed.push(box);
  }
  setRows("names", width && height ? placed : []);
}

// The middle of these circles, half their extent, and the scale at which they fill the drawing.
function extent(circles) {
  const [xs, ys] = ["x", "y"].map((axis) => circles.flatMap((c) => [c[axis] - c.radius, c[axis] + c.radius]));
  const [left, right, bottom, top] = [xs, ys].flatMap((values) => [Math.min(...values), Math.max(...values)]);
  const { width, height } = view();
  const pixels = Math.min(0.9 * width / (right - left), 0.9 * height / (top - bottom), 24);
  return { x: (left + right) / 2, y: (bottom + top) / 2, reach: { x: (right - left) / 2, y: (top - bottom) / 2 }, pixels };
}

const everything = () => extent(allDiscs().length ? allDiscs().map(discAt) : marks);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

// Both axes get one scale, so that circles are round. The network cannot be lost from sight.
function lookAt(middle, wanted) {
  const [all, { width, height, ...ranges }] = [everything(), view()];
  if (!width || !height) return; // in print
  const least = LEAST_OF_OVERVIEW * all.pixels;
  const pixels = clamp(wanted, least, MOST_PIXELS);
  for (const [axis, side] of [["x", width], ["y", height]]) {
    const centre = clamp(middle[axis], all[axis] - all.reach[axis], all[axis] + all.reach[axis]);
    const forTheWheel = { min_interval: side / MOST_PIXELS, max_interval: side / least };
    ranges[axis].setv({ ...forTheWheel, start: centre - side / pixels / 2, end: centre + side / pixels / 2 });
  }
  drawNames();
}

const frame = (box) => lookAt(box, box.pixels);
const zoom = (factor) => lookAt(view().middle, factor * view().pixels);

function pan(right, up) {
  const { middle, pixels } = view();
  lookAt({ x: middle.x + right / pixels, y: middle.y + up / pixels }, pixels);
}

// The mark under a point, or else the open disc. A small mark is hit from a few pixels away.
function markAt(point) {
  const gap = (circle) => Math.hypot(circle.x - point.x, circle.y - point.y) - circle.radius;
  const [nearest] = largest(marks, 1, (mark) => -gap(mark));
  if (nearest && gap(nearest) * view().pixels < 8) return nearest;
  return { disc: openDiscs().find((disc) => gap(discAt(disc)) < 0) };
}
