// Who was where in each wave.

const ABSENT = -2, SMALLER = -3; // groups of the flows, as in course.py

const wavesOfMoves = new Map(); // by node
for (const [node, wave] of waves?.moves ?? []) wavesOfMoves.set(node, [...(wavesOfMoves.get(node) ?? []), wave]);
const hasMoved = (node) => wavesOfMoves.has(node) && (state.wave === null || wavesOfMoves.get(node).includes(state.wave));

// Waves have the numbers of the answer's level.
const inWave = (wave) => ({ wave, level: data.chosen, from: data.chosen });

function showWave(wave) {
  go({ ...inWave(wave), community: state.from === data.chosen ? state.community : null });
  if (!data.whole) lookAtChosen();
}

function pathOf(node) {
  return [
    heading("Its path"),
    table(["wave", "in", "confidence", "ties"], [...waves.levels.entries()], ([wave, at]) => {
      const name = link(() => showNode(node, inWave(wave)), "", waves.names[wave]);
      return [wave === state.wave ? element("b", {}, name) : name, communityLink(at.community[node], inWave(wave)),
        confidenceOf(node, at), isAbsent(node, at) ? "absent" : at.degree[node]];
    }),
  ];
}

const groupName = (group) => ({ [ABSENT]: "absent", [SMALLER]: "smaller communities" })[group] ?? communityName(group);
const groupColour = (group) => ({ [ABSENT]: "#fbe9c9", [SMALLER]: OTHER })[group] ?? colourOf(group);

// A bar for each group in each wave, and a ribbon for those who go from one bar to another.
function flowsPicture() {
  const [BAR, GAP, TOP, MARGIN, unit] = [22, 5, 24, 34, 300 / data.n];
  const step = Math.max(820 / (waves.names.length - 1), 90);
  const turn = (group) => (group < 0 ? data.n + [SMALLER, UNASSIGNED, ABSENT].indexOf(group) : group);
  const flows = waves.flows.slice().sort(([, a, b], [, c, d]) => turn(a) - turn(c) || turn(b) - turn(d));
  const groups = largest([...new Set(flows.flatMap(([, from, to]) => [from, to]))], Infinity, (group) => -turn(group));
  const bars = waves.names.map((_, wave) => {
    const holds = (group) => ([after, from, to]) => (wave ? after === wave && to === group : after === 1 && from === group);
    let y = TOP;
    return new Map(groups.map((group) => {
      const size = sum(flows.filter(holds(group)).map(([, , , count]) => count));
      const bar = { x: MARGIN + wave * step, y, size, entered: y, left: y };
      y += size && size * unit + GAP;
      return [group, bar];
    }));
  });
  const ribbons = flows.map(([wave, from, to, count]) => {
    const [a, b, thick] = [bars[wave - 1].get(from), bars[wave].get(to), count * unit];
    const [x0, y0, x1, y1, x] = [a.x + BAR, a.left, b.x, b.entered, (a.x + BAR + b.x) / 2];
    [a.left, b.entered] = [y0 + thick, y1 + thick];
    const d = `M${x0} ${y0}C${x} ${y0} ${x} ${y1} ${x1} ${y1}v${thick}C${x} ${y1 + thick} ${x} ${y0 + thick} ${x0} ${y0 + thick}z`;
    const isMove = from !== to && from !== ABSENT && to !== ABSENT;
    return shape("path", { d, fill: groupColour(from === ABSENT ? to : from), opacity: isMove ? 0.9 : 0.25 },
      shape("title", {}, `${groupName(from)} to ${groupName(to)}: ${counted(count, "node")}`));
  });
  const columns = bars.map((ofWave, wave) => [
    shape("text", { x: MARGIN + wave * step + BAR / 2, y: 14, "font-weight": wave === state.wave ? 700 : 400 }, cut(waves.names[wave], 11)),
    [...ofWave].map(([group, { x, y, size }]) => size > 0 && [
      shape("rect", { x, y, width: BAR, height: size * unit, fill: groupColour(group) }, shape("title", {}, `${groupName(group)}: ${counted(size, "node")}`)),
      group >= 0 && size * unit > 13 && shape("text", { x: x + BAR / 2, y: y + size * unit / 2 + 4 }, group),
    ]),
  ]);
  const [width, height] = [2 * MARGIN + BAR + step * (bars.length - 1), TOP + 300 + GAP * groups.length];
  const attributes = { viewBox: `0 0 ${width} ${height}`, style: `min-width: ${0.8 * width}px`, "text-anchor": "middle" };
  return [
    element("p", { className: "legend note" }, groups.map((group) => element("span", {}, key(groupColour(group)), groupName(group)))),
    element("div", { className: "wide", tabIndex: 0 }, shape("svg", { ...attributes, role: "img", "aria-label": "The flows between waves" }, ribbons, columns)),
  ];
}

function wavesSection() {
  const groupLink = (group, wave) => (group < UNASSIGNED ? words(groupName(group)) : communityLink(group, inWave(wave)));
  const { moves, total } = waves;
  return [
    title("Flows between waves"),
    note("A community keeps its number through time. Strong ribbons are moves, and pale ones those who stay, come or go."),
    flowsPicture(),
    element("details", {}, element("summary", { className: "note" }, "The flows as a table"),
      table(["wave", "before", "after", "nodes"], waves.flows, ([wave, from, to, count]) =>
        [waves.names[wave], groupLink(from, wave - 1), groupLink(to, wave), count], { file: "flows" })),
    heading("Who moved"),
    note(total ? `${counted(total, "move")}, each since the node was last present. The surest come first` : "Nobody",
      moves.length < total && `, and ${whole(moves.length)} are listed`, "."),
    moves.length > 0 && table(["node", "wave", "before", "after", "confidence"], moves, ([node, wave, name, before, after, confidence]) =>
      [link(() => showNode(node, inWave(wave)), nodes.name[node], nodes.name[node]), name,
        communityLink(before, inWave(wave - 1)), communityLink(after, inWave(wave)), chance(confidence)], { file: "moves" }),
  ];
}
