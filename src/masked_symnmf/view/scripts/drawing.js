// What Bokeh is given to draw: nodes, and in a large network a disc for each closed community.

const NODE_RADIUS = 0.55, CLOSED = 0.72; // of a disc's radius, which leaves room for its links
const MOST_NAMES = 120;
const [FAINT, STRONG, ALARM] = ["#dfe3e8", "#10345c", "#c2410c"];

const blend = (low, high, share) => "#" + [1, 3, 5].map((at) => {
  const [from, to] = [low, high].map((colour) => parseInt(colour.slice(at, at + 2), 16));
  return Math.round(from + share * (to - from)).toString(16).padStart(2, "0");
}).join("");
const scale = (title, low, high, ofNode, ofCommunity) => ({
  title,
  ofNode: (node) => blend(low[1], high[1], ofNode(node)),
  ofCommunity: (record) => blend(low[1], high[1], ofCommunity(record) || 0),
  legend: () => [low, high],
});
const shareMoving = ({ members }) => members.filter(wouldMove).length / members.length;

const colourings = {
  community: {
    title: "community",
    ofNode: (node) => colourOf(level().community[node]),
    ofCommunity: (record) => colourOf(record.number),
    legend: () => (level().records.size > 8 ? [] : [...level().records.keys()].map((n) => [communityName(n), colourOf(n)])),
  },
  confidence: scale("confidence", ["in doubt", ALARM], ["sure", FAINT],
    (node) => level().confidence[node], (record) => record.confidence),
  ...(data.observed < 1 && {
    observed: scale("share observed", ["no pair observed", "#f5b642"], ["all observed", STRONG], shareObserved, observedOf),
  }),
  ...(moves && {
    moves: scale("would move", ["stays", FAINT], ["moves if unknown pairs are read as non-edges", ALARM], wouldMove, shareMoving),
  }),
  ...(data.labelNames && {
    label: {
      title: "label",
      ofNode: (node) => colourOf(nodes.label[node]),
      ofCommunity: (record) => colourOf(record.labels[0]?.[0] ?? -1),
      legend: () => (data.labelNames.length > 18 ? [] : data.labelNames.map((name, at) => [name, colourOf(at)])),
    },
  }),
};

let part; // Bokeh's model of that name
let marks = []; // what is drawn: {x, y, radius, text, tip, colour, rank}, with `node` or `disc`

const discOf = (node) => level().records.get(level().community[node]).disc;
const isDrawn = (node) => data.whole !== null || state.open.has(discOf(node));
const discAt = (disc) => ({ x: level().discs.x[disc], y: level().discs.y[disc], radius: level().discs.radius[disc] });
const allDiscs = () => level().discs?.x.map((_, disc) => disc) ?? [];

function nodeAt(node) {
  const { x, y } = data.whole ?? level().discs.members;
  return { x: x[node], y: y[node], radius: NODE_RADIUS };
}

// Undefined for the disc that the smaller communities share.
function communityOf(disc) {
  return level().discs.communities[disc] > 1 ? undefined : [...level().records.values()].find((r) => r.disc === disc);
}

const partnersOf = (node) => nodes.partners[node].map(([other]) => other);
const nearChosen = () => new Set(state.node === null ? [] : [state.node, ...neighbours[state.node], ...partnersOf(state.node)]);

function nodeMark(node, near) {
  const [text, number] = [nodes.name[node], level().community[node]];
  const colour = colourings[state.colouring].ofNode(node);
  const isAside = near.size ? !near.has(node) : data.whole && state.community !== null && number !== state.community;
  const tip = `${text}: ${communityName(number)}`;
  return { ...nodeAt(node), node, index: node, text, tip, colour, alpha: isAside ? 0.3 : 1, rank: nodes.degree[node] };
}

function discMark(disc) {
  const [record, { size, communities }] = [communityOf(disc), level().discs];
  const name = record ? communityName(record.number) : `${whole(communities[disc])} smaller communities`;
  const [hub] = record && record.number !== UNASSIGNED ? central(record, 1) : [];
  return {
    ...discAt(disc), disc, index: allNodes.length + disc, alpha: 1, rank: size[disc] / data.n,
    radius: CLOSED * discAt(disc).radius,
    text: name.replace("community ", ""),
    hub: nodes.name[hub],
    tip: `${name}: ${counted(size[disc], "node")}`,
    colour: record ? colourings[state.colouring].ofCommunity(record) : FAINT,
  };
}

// Bokeh takes in new data in steps, and trips if more arrives meanwhile. So only the last is sent.
const unsent = new Map();

function setRows(name, rows) {
  if (unsent.size === 0) queueMicrotask(send);
  unsent.set(name, rows);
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
  const { source, target } = data.edges;
  const edges = source.map((start, at) => ({ start, end: target[at], width: 1 }))
    .filter(({ start, end }) => isDrawn(start) && isDrawn(end));
  const alpha = Math.min(0.45, Math.max(0.03, 500 / edges.length)) * (state.node === null ? 1 : 0.35);
  const links = level().discs?.links ?? [];
  const most = Math.max(...links.map(([, , count]) => count));
  return [
    ...edges.map((edge) => ({ ...edge, alpha })),
    ...links.filter(([a, b]) => !state.open.has(a) && !state.open.has(b)).map(([a, b, count]) => (
      { start: allNodes.length + a, end: allNodes.length + b, width: 0.5 + 6 * Math.sqrt(count / most), alpha: 0.3 })),
  ];
}

function linesTo(others) {
  const from = nodeAt(state.node);
  const ends = new Map(others.map((node) => (isDrawn(node) ? [node, nodeAt(node)] : [-1 - discOf(node), discAt(discOf(node))])));
  return [...ends.values()].map(({ x, y }) => ({ x0: from.x, y0: from.y, x1: x, y1: y }));
}

function draw() {
  const closed = allDiscs().filter((disc) => !state.open.has(disc));
  const near = nearChosen();
  marks = [...closed.map(discMark), ...allNodes.filter(isDrawn).map((node) => nodeMark(node, near))];
  setRows("nodes", marks);
  setRows("edges", edgeRows());
  setRows("opened", [...state.open].map((disc) => ({ ...discMark(disc), ...discAt(disc) })));

  const chosen = state.node !== null && isDrawn(state.node);
  setRows("chosen", chosen ? [nodeAt(state.node)] : []);
  setRows("ties", chosen ? linesTo(neighbours[state.node]) : []);
  setRows("missing", chosen ? linesTo(partnersOf(state.node)) : []);
  drawNames();
  fill("legend",
    colourings[state.colouring].legend().map(([text, colour]) => element("span", {}, key(colour), text)),
    chosen && nodes.partners[state.node].length > 0 && element("span", {}, "Dashed: its likeliest missing edges."),
    closed.length > 0 && element("span", {}, "A disc is a community, with its best-connected member and its strongest links. Click to open it."),
    state.open.size > 0 && element("span", {}, "An opened disc shows its members. Overview closes it."));
}

function view() {
  const { x_range: x, y_range: y } = part("plot");
  const { clientWidth: width, clientHeight: height } = byId("drawing");
  return { x, y, width, height, pixels: width / (x.end - x.start) };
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
    const text = full.length > 26 ? `${full.slice(0, 25)}…` : full;
    const offset = mark.node === undefined ? 0 : -mark.radius * pixels - 8;
    const box = { x: mark.x, y: mark.y, text, offset, left: mark.x * pixels, top: offset - mark.y * pixels, reach: 3.6 * text.length + 3 };
    const overlaps = (other) => Math.abs(other.left - box.left) < other.reach + box.reach && Math.abs(other.top - box.top) < 16;
    if (placed.length < MOST_NAMES && !placed.some(overlaps)) placed.push(box);
  }
  setRows("names", width && height ? placed : []);
}

// Both axes get one scale, so that circles are round.
function lookAt(middle, pixels) {
  const { x, y, width, height } = view();
  x.setv({ start: middle.x - width / pixels / 2, end: middle.x + width / pixels / 2 });
  y.setv({ start: middle.y - height / pixels / 2, end: middle.y + height / pixels / 2 });
  drawNames();
}

function frame(circles) {
  const [xs, ys] = ["x", "y"].map((axis) => circles.flatMap((c) => [c[axis] - c.radius, c[axis] + c.radius]));
  const [left, right, bottom, top] = [xs, ys].flatMap((values) => [Math.min(...values), Math.max(...values)]);
  const { width, height } = view();
  const pixels = Math.min(0.9 * width / (right - left), 0.9 * height / (top - bottom), 24);
  lookAt({ x: (left + right) / 2, y: (bottom + top) / 2 }, pixels);
}

const frameAll = () => frame(data.whole ? allNodes.map(nodeAt) : allDiscs().map(discAt));

function zoom(factor) {
  const { x, y, pixels } = view();
  lookAt({ x: (x.start + x.end) / 2, y: (y.start + y.end) / 2 }, factor * pixels);
}

// The mark under a point, or else the open disc. A small mark is hit from a few pixels away.
function markAt(point) {
  const gap = (circle) => Math.hypot(circle.x - point.x, circle.y - point.y) - circle.radius;
  const [nearest] = largest(marks, 1, (mark) => -gap(mark));
  if (nearest && gap(nearest) * view().pixels < 4) return nearest;
  return { disc: [...state.open].find((disc) => gap(discAt(disc)) < 0) };
}
