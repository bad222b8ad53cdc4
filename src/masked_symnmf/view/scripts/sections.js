// The tables under the drawing.

function communitiesSection() {
  const { communities: columns, refits } = level();
  const titles = ["community", "nodes", "edges", "density inside", "with the rest", "observed inside", data.isWeighted && "mean weight",
    "confidence", "stability" in columns && "stability", "most central"];
  return [
    note("Density is the share of observed pairs that are edges: inside the community, and between it and the rest.",
      judgments && " An observed pair is one that was judged, and an edge one whose answers lean to “same”."),
    refits && note(`Stability is from ${refits.length} refits on thinned data, which found ${whole(Math.min(...refits))} to `,
      `${communityCount(Math.max(...refits))}. A node's is the share in which it stays, and a community's its mean overlap with what it becomes.`),
    table(titles, [...level().records.values()], (record) => [
      communityLink(record.number),
      record.size,
      record.edgesInside,
      share(record.edgesInside / record.observedInside),
      share(record.edgesOutside / record.observedOutside),
      share(record.observedInside / pairsInside(record)),
      data.isWeighted && (record.meanWeight || amount(NaN, "–")),
      chance(record.confidence, record.number),
      "stability" in columns && chance(record.stability, record.number),
      record.number === UNASSIGNED ? "" : commas(record.members.slice(0, 3).map(nodeLink)),
    ], { file: fileOf("communities") }),
    "attributes" in columns && distinctions([...level().records.values()].filter((record) => record.attributes)),
  ];
}

function distinctions(records) {
  return [
    heading("What sets them apart"),
    note(records.length ? "Attributes that are commoner in a community than in the others, by Fisher's test with Bonferroni's correction."
      : "No attribute is clearly commoner in one community than in the others."),
    records.length > 0 && table(["community", "attributes"], records,
      (record) => [communityLink(record.number), words(record.attributes)], { file: fileOf("attributes") }),
  ];
}

function mixingSection() {
  const { groups, edges, observed } = level().mixing;
  const rates = edges.map((row, at) => row.map((count, column) => count / observed[at][column]));
  const most = Math.max(...rates.flat().filter(Number.isFinite));
  return groups.length > 1 && [
    title("Mixing"),
    note("Edges over observed pairs, within and between ", groups.length < level().count && `the ${groups.length} largest `,
      "communities. A dash means that no pair was observed."),
    table(["community", ...groups], [...groups.keys()],
      (at) => [communityLink(groups[at]), ...rates[at].map((rate) => share(rate, Math.sqrt(rate / most)))], { file: fileOf("mixing"), shown: Infinity }),
  ];
}

function againstLabels() {
  const { communities, labels, counts, others, elsewhere } = level().againstLabels;
  const hasOthers = others.some(Boolean);
  const titles = ["community", ...labels.map((label) => data.labelNames[label]), hasOthers && "other labels"];
  const tinted = (at) => counts[at].map((count) => amount(count, count ? whole(count) : "", count / (sum(counts[at]) + others[at])));
  return [
    title("Communities against labels"),
    note("How many nodes of each community have each label. The labels played no part in the fit."),
    table(titles, [...communities.keys()], (at) => [communityLink(communities[at]), ...tinted(at), hasOthers && others[at]],
      { file: fileOf("labels"), shown: Infinity }),
    elsewhere > 0 && note(`Smaller communities hold ${counted(elsewhere, "more labelled node")}.`),
  ];
}

function misfits() {
  const { nodes: listed, total } = level().againstLabels;
  return [
    heading("Placed against their label"),
    note(total ? `For ${counted(total, "node")}, another label is commoner in their community than their own. The surest come first.`
      : "Nobody: in each community, no label is commoner than a member's own."),
    listed.length > 0 && table(["node", "label", "community", "its commonest label", "confidence"],
      largest(listed, Infinity, (node) => level().confidence[node]),
      (node) => [nodeLink(node), labelOf(node), homeOf(node), words(data.labelNames[recordOf(node).labels[0][0]]), confidenceOf(node)],
      { file: fileOf("against-labels") }),
  ];
}

function judgmentsSection() {
  const { judges, doubtful, questions } = judgments;
  const hasNames = judges.some(([judge]) => judge !== null);
  const answer = (value) => amount(value, { 0: "different", 1: "same" }[value] ?? `${percent(value)} same`);
  return [
    judges.length > 0 && [
      title("The judges"),
      note("From the best down: how often each agrees with the groups found. A judge with few answers is drawn to the mean."),
      table(["judge", "answers", "right on same", "right on different"], judges,
        ([judge, count, same, different]) => [judge ?? "(not named)", count, share(same), share(different)], { file: "judges" }),
      title("Doubtful answers"),
      note(doubtful.length ? "Those that the result contradicts most." : "The result contradicts no answer."),
      doubtful.length > 0 && table(["source", "target", "answer", hasNames && "judge", "same probability"], doubtful,
        ([a, b, value, judge, same]) => [nodeLink(a), nodeLink(b), answer(value), hasNames && words(judge ?? ""), chance(same)], { file: "doubtful-answers" }),
    ],
    questions.length > 0 && [
      title("What to ask next"),
      note("The pairs whose answers are expected to tell most. Save them, fill in the last column, and give the file with your other answers."),
      table(["source", "target", "gain", "answer"], questions, ([a, b, gain]) => [nodeLink(a), nodeLink(b), amount(gain, gain.toPrecision(3)), ""], { file: "next-pairs" }),
    ],
  ];
}

function unknownSection() {
  if (data.observed === 1) return paragraph("Nothing: every pair was observed.");
  return [
    paragraph(`${percent(1 - data.observed)} of the pairs were never observed, and ${counted(data.partlyObserved, "node")} `,
      "have some of them. They count neither as edges nor as non-edges."),
    level().moves && movesSection(),
    data.toCheck.length > 0 && [
      heading("Likeliest missing edges"),
      note("The unknown pairs likeliest to be edges."),
      table(["name", "in", "with", "in", "score"], data.toCheck,
        ([a, b, score]) => [nodeLink(a), homeOf(a), nodeLink(b), homeOf(b), score], { file: "missing-edges" }),
      aboutScores(data.toCheck),
    ],
  ];
}

function movesSection() {
  const moving = largest(allNodes.filter(wouldMove), Infinity, (node) => level().confidence[node]);
  const { count, byChance } = data.moves;
  const howMany = ({ moves }) => (moves.total ? counted(moves.total, "node") : "no node");
  return [
    heading("If unknown pairs were read as non-edges"),
    paragraph(`Most tools read them so. The same fit would then find ${communityCount(count)}`, data.levels.length > 1 && ` at level ${data.chosen + 1}`,
      `, and ${howMany(data.levels[data.chosen])} would move.`,
      byChance > 0 && ` That leaves out ${counted(byChance, "node")} that a fit with another seed moves as well, and some of the rest may also move by chance.`),
    state.level < data.chosen && paragraph(`Of them, ${howMany(level())} would go to another community of this level.`),
    state.level > data.chosen && paragraph("At this level, each is shown going to the part of its destination with which it has most ties."),
    moving.length > 0 && table(["name", "from", "to", "confidence", "observed"], moving, (node) =>
      [nodeLink(node), homeOf(node), destination(node), confidenceOf(node), share(shareObserved(node))], { file: fileOf("would-move") }),
  ];
}

function matrixBlocks() {
  const unit = 720 / data.n;
  return data.levels[state.level].blocks.map(([number, start, size]) => {
    const [from, side] = [start * unit, size * unit];
    return [
      number !== UNASSIGNED && shape("rect", { x: from, y: from, width: side, height: side, "stroke-width": Math.min(side / 30, 1.5) }),
      side >= 18 && shape("text", { x: from + side / 2, y: -8, "text-anchor": "middle" }, number === UNASSIGNED ? "–" : number),
    ];
  });
}

function drawSections() {
  fill("communities", communitiesSection());
  fill("waves", waves && wavesSection());
  fill("mixing", mixingSection());
  fill("against-labels", data.labelNames && againstLabels());
  fill("misfits", data.labelNames && misfits());
  fill("judgments", judgments && judgmentsSection());
  fill("unknown", unknownSection());
  fill("blocks", matrixBlocks());
}
