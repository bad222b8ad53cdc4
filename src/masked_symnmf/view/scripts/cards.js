// The panel beside the drawing, about one node or one community.

const MEMBERS_SHOWN = 6;

const facts = (...rows) => element("table", { className: "facts" }, rows.filter(Boolean).map((cells) => tableRow("td", cells)));
const destination = (node) => (level().moves.to[node] === NEW ? "a new community" : communityLink(level().moves.to[node]));
const labelOf = (node) => data.labelNames !== null && words(data.labelNames[nodes.label[node]] ?? "");
const fileOf = (what) => `${what}-${state.wave === null ? `level-${state.level + 1}` : `wave-${state.wave + 1}`}`;

// A table's titles, rows and cells. A saved list has every column.
function nodeList(members, isSaved) {
  const isWave = state.wave !== null;
  return [
    ["node", isSaved && "community", "ties inside", "confidence", "stability" in level() && "stability", "observed",
      isSaved && isWave && "present", isSaved && data.labelNames !== null && "label"],
    members,
    (node) => [nodeLink(node), isSaved && homeOf(node), level().inside[node], confidenceOf(node), stabilityOf(node), share(shareObserved(node)),
      isSaved && isWave && level().present[node], isSaved && labelOf(node)],
  ];
}

const saveNodes = (text, file, members) => paragraph(csvButton(text, fileOf(file), ...nodeList(members, true)));
const briefly = (records) => table(["community", "nodes", "most central"], records, (record) =>
  [communityLink(record.number), record.size, record.members.slice(0, 1).map(nodeLink)], { shown: 12 });

function introduction() {
  const unassigned = level().records.get(UNASSIGNED)?.size ?? 0;
  return [
    title(communityCount(level().count)),
    unassigned > 0 && paragraph(`${counted(unassigned, "node")} could not be placed in one.`),
    paragraph("Click a node or a community, or search by name, to see why it is where it is. Scroll to zoom, and drag to move."),
    briefly([...level().records.values()].filter(({ number }) => number !== UNASSIGNED)),
    saveNodes(`Save ${allNodes.length < data.n ? `the page's ${counted(allNodes.length, "node")}` : "all nodes"} as CSV`, "nodes", allNodes),
  ];
}

function otherEvidence(node) {
  if (isAbsent(node)) return paragraph("It was absent from this wave: this is its likeliest community, by the other waves.");
  if (nodes.known.includes(node)) return paragraph("It is a known member: its label was given, and not found.");
  if (!data.attributeWeight || level().community[node] === UNASSIGNED) return null;
  return paragraph(nodes.degree[node] === 0 ? "Its attributes alone place it."
    : `A node's attributes count too, as much as ${data.attributeWeight.toPrecision(2)} edges.`);
}

const ownLink = (node, number) => (number === level().community[node] ? element("b", {}, communityLink(number)) : communityLink(number));

function tiesOf(node) {
  const ties = level().ties[node];
  const further = level().degree[node] - sum(ties.map(([, count]) => count));
  return [
    heading("Its ties, by community"),
    level().degree[node] === 0 ? paragraph("No edge of this node was observed.") : table(
      ["with", "ties", "pairs observed", "rate", data.isWeighted && "weight"], ties,
      ([other, count, observed, weight]) => [ownLink(node, other), count, observed, share(count / observed), data.isWeighted && weight]),
    further > 0 && note(`${counted(further, "more tie")} with other communities.`),
  ];
}

function answersOn(node) {
  const [votes, totals] = [level().ties[node], judgments.totals[node]];
  const rest = totals.map((total, at) => Math.max(+(total - sum(votes.map((row) => row[at + 1]))).toFixed(1), 0));
  return [
    heading("Its answers, by community"),
    sum(totals) === 0 ? paragraph("No pair with this item was judged.") : table(
      ["compared with", "yeses", "noes", "share of yes"], sum(rest) >= 0.9 ? [...votes, [null, ...rest]] : votes,
      ([other, yeses, noes]) => [other === null ? "all others" : ownLink(node, other), yeses, noes, share(yeses / (yeses + noes))]),
    sum(totals) > 0 && note("A yes says “same”. The fit trusts each judge differently, and these counts do not.",
      judgments.hasRatings && " A rating counts as part yes and part no."),
  ];
}

function nodeCard(node) {
  const [partners, weights] = [partnersOf(node), weightsOf(node)];
  return [
    title(nodes.name[node]),
    facts(
      ["belongs to", homeOf(node)],
      ["confidence", confidenceOf(node)],
      "stability" in level() && ["stability", stabilityOf(node)],
      nodes.label?.[node] >= 0 && ["label", labelOf(node)],
      [judgments ? "pairs judged" : "pairs observed", `${whole(level().observed[node])} of ${whole(data.n - 1)} (${percent(shareObserved(node))})`],
      wouldMove(node) && ["with unknown pairs read as non-edges, it would go to", destination(node)],
    ),
    otherEvidence(node),
    waves && pathOf(node),
    judgments ? answersOn(node) : tiesOf(node),
    partners.length > 0 && [
      heading("Its likeliest missing edges"),
      table(["unknown pair with", "in", "score"], partners, ([other, score]) => [nodeLink(other), homeOf(other), score]),
      aboutScores(partners.map(([other]) => [node, other])),
    ],
    weights.size > 0 && [
      heading(weights.size < level().degree[node] ? "Some of its neighbours" : "Its neighbours"),
      table(["name", "in", data.isWeighted && "weight"],
        largest(neighboursOf(node), Infinity, (other) => weights.get(other) ?? level().degree[other]),
        (other) => [nodeLink(other), homeOf(other), data.isWeighted && weights.get(other)], { file: "neighbours" }),
    ],
  ];
}

const density = (edges, pairs) => `${percent(edges / pairs)} (${whole(edges)} of ${whole(pairs)})`;

function someMembers(text, meaning, chosen, valueOf) {
  const named = chosen.slice(0, MEMBERS_SHOWN).map((node) => [nodeLink(node), valueOf && [" (", valueOf(node), ")"]]);
  return [heading(text), note(meaning), paragraph(named.length ? commas(named) : "None.")];
}

function communityCard(record) {
  const { inside, confidence, degree } = level();
  const outside = (node) => degree[node] - inside[node];
  const isCommunity = record.number !== UNASSIGNED;
  const labels = record.labels?.map(([label, count]) => `${data.labelNames[label]} (${whole(count)})`);
  return [
    title(key(colourOf(record.number)), isCommunity ? `Community ${record.number}${knownAs(record.number)}` : "Unassigned nodes"),
    isCommunity && state.from !== state.level && note(`It holds all of community ${state.community} of level ${state.from + 1}.`),
    facts(
      ["nodes", record.size],
      "present" in record && ["of them present", record.present],
      ["density inside", density(record.edgesInside, record.observedInside)],
      ["density with the rest", density(record.edgesOutside, record.observedOutside)],
      ["observed inside", percent(record.observedInside / pairsInside(record))],
      ["observed with the rest", percent(record.observedOutside / pairsOutside(record))],
      record.meanWeight > 0 && ["mean weight inside", record.meanWeight],
      isCommunity && ["mean confidence", chance(record.confidence)],
      isCommunity && "stability" in record && ["stability", chance(record.stability)],
      labels?.length > 0 && ["commonest labels", labels.join(", ")],
    ),
    note("Density is edges over observed pairs."),
    saveNodes("Save its members as CSV", isCommunity ? `community-${record.number}` : "unassigned", record.members),
    record.attributes && [heading("What sets it apart"), paragraph(record.attributes)],
    isCommunity && [
      someMembers("Central", "The most weight inside. An unknown pair counts as the community's mean.", record.members),
      someMembers("Bridging", "The most ties with the rest.", largest(record.members.filter(outside), Infinity, outside), outside),
      someMembers("Doubtful", "The lowest confidence, under 0.9.",
        largest(record.members.filter((node) => confidence[node] < 0.9), Infinity, (node) => -confidence[node]), confidenceOf),
    ],
    heading(record.members.length < record.size ? `${whole(record.members.length)} of its members` : "Members"),
    table(...nodeList(record.members, false)),
  ];
}

function partsCard(parts) {
  const { size } = data.levels[state.from].records.get(state.community);
  return [
    title(`The parts of community ${state.community}`),
    paragraph(`At this level, the ${counted(size, "node")} of `, communityLink(state.community, { level: state.from }), ` of level ${state.from + 1} fall into `,
      sum(parts.map((record) => record.size)) < size && "more than ", `${communityCount(parts.length)}.`),
    briefly(parts),
    saveNodes("Save their members as CSV", `parts-of-${state.community}`, parts.flatMap((record) => record.members)),
  ];
}

function drawCard() {
  const records = chosenRecords();
  if (state.node !== null) fill("card", nodeCard(state.node));
  else if (records.length > 1) fill("card", partsCard(records));
  else fill("card", records.length ? communityCard(records[0]) : introduction());
  byId("card").scrollTop = 0;
}
