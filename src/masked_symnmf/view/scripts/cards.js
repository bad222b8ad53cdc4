// The panel beside the drawing, about one node or one community.

const MEMBERS_SHOWN = 6;

const facts = (...rows) =>
  element("table", {}, rows.filter(Boolean).map((cells) => element("tr", {}, cells.map((cell) => element("td", {}, cell)))));
const confidenceOf = (node, at = level()) => (at.community[node] === UNASSIGNED ? "–" : at.confidence[node].toFixed(2));
const destination = (node) => (moves.to[node] === NEW ? "a new community" : communityLink(moves.to[node], data.chosen));

function introduction() {
  const unassigned = level().records.get(UNASSIGNED)?.size ?? 0;
  const records = [...level().records.values()].filter(({ number }) => number !== UNASSIGNED);
  return [
    element("h2", {}, counted(level().count, "community", "communities")),
    unassigned > 0 && paragraph(`${counted(unassigned, "node")} could not be placed in one.`),
    paragraph("Click a node or a community, or search by name, to see why it is where it is. Scroll to zoom, and drag to move."),
    table(["community", "nodes", "best connected"], records, (record) =>
      [communityLink(record.number), whole(record.size), central(record, 1).map(nodeLink)], 12),
  ];
}

function otherEvidence(node) {
  if (nodes.known.includes(node)) return paragraph("It is a known member: its label was given, and not found.");
  if (!data.attributeWeight || level().community[node] === UNASSIGNED) return null;
  return paragraph(nodes.degree[node] === 0 ? "Its attributes alone place it."
    : `A node's attributes count too, as much as ${data.attributeWeight.toPrecision(2)} edges.`);
}

function nodeCard(node) {
  const [number, ties, partners] = [level().community[node], level().ties[node], nodes.partners[node]];
  const further = nodes.degree[node] - ties.reduce((sum, [, count]) => sum + count, 0);
  const label = data.labelNames?.[nodes.label[node]];
  return [
    element("h2", {}, nodes.name[node]),
    facts(
      ["belongs to", communityLink(number)],
      ["confidence", confidenceOf(node)],
      label !== undefined && ["label", label],
      ["pairs observed", `${whole(nodes.observed[node])} of ${whole(data.n - 1)} (${percent(shareObserved(node))})`],
      wouldMove(node) && ["with unknown pairs read as non-edges, it would go to", destination(node)],
    ),
    otherEvidence(node),
    heading("Its ties, by community"),
    ties.length === 0 ? paragraph("No edge of this node was observed.") : table(
      ["with", "ties", "pairs observed", "rate", data.isWeighted && "weight"], ties,
      ([other, count, observed, weight]) =>
        [communityLink(other), whole(count), whole(observed), percent(count / observed), data.isWeighted && String(weight)]),
    further > 0 && note(`${counted(further, "more tie")} with other communities.`),
    partners.length > 0 && [
      heading("Its likeliest missing edges"),
      table(["unknown pair with", "in", "score"], partners, ([other, score]) =>
        [nodeLink(other), communityLink(level().community[other]), String(score)]),
      aboutScores(partners.map(([other]) => [node, other])),
    ],
    neighbours[node].length > 0 && [
      heading(neighbours[node].length < nodes.degree[node] ? "Some of its neighbours" : "Its neighbours"),
      table(["name", "in", data.isWeighted && "weight"],
        largest(neighbours[node], Infinity, (other) => weights[node].get(other) ?? nodes.degree[other]),
        (other) => [nodeLink(other), communityLink(level().community[other]), data.isWeighted && String(weights[node].get(other))]),
    ],
  ];
}

const density = (edges, pairs) => `${percent(edges / pairs)} (${whole(edges)} of ${whole(pairs)})`;

function members(title, meaning, chosen, valueOf) {
  const named = chosen.map((node) => [nodeLink(node), ` (${valueOf(node)})`]);
  return [heading(title), note(meaning), paragraph(named.length ? commas(named) : "None.")];
}

function communityCard(record) {
  const { inside, confidence } = level();
  const outside = (node) => nodes.degree[node] - inside[node];
  const isCommunity = record.number !== UNASSIGNED;
  const labels = record.labels?.map(([label, count]) => `${data.labelNames[label]} (${whole(count)})`);
  return [
    element("h2", {}, key(colourOf(record.number)), isCommunity ? `Community ${record.number}${knownAs(record.number)}` : "Unassigned nodes"),
    facts(
      ["nodes", whole(record.size)],
      ["density inside", density(record.edgesInside, record.observedInside)],
      ["density with the rest", density(record.edgesOutside, record.observedOutside)],
      ["observed inside", percent(record.observedInside / pairsInside(record))],
      ["observed with the rest", percent(record.observedOutside / pairsOutside(record))],
      isCommunity && ["mean confidence", record.confidence.toFixed(2)],
      labels?.length > 0 && ["commonest labels", labels.join(", ")],
    ),
    note("Density is edges over observed pairs."),
    isCommunity && [
      members("Central", "The most ties inside.", central(record, MEMBERS_SHOWN), (node) => inside[node]),
      members("Bridging", "The most ties with the rest.", largest(record.members.filter(outside), MEMBERS_SHOWN, outside), outside),
      members("Doubtful", "The lowest confidence, under 0.9.",
        largest(record.members.filter((node) => confidence[node] < 0.9), MEMBERS_SHOWN, (node) => -confidence[node]), confidenceOf),
    ],
    heading(record.members.length < record.size ? `${whole(record.members.length)} of its members` : "Members"),
    table(["name", "ties inside", "confidence", "observed"], central(record, Infinity), (node) =>
      [nodeLink(node), whole(inside[node]), confidenceOf(node), percent(shareObserved(node))]),
  ];
}

function drawCard() {
  if (state.node !== null) fill("card", nodeCard(state.node));
  else fill("card", state.community === null ? introduction() : communityCard(level().records.get(state.community)));
  byId("card").scrollTop = 0;
}
