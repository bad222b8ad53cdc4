// The tables under the drawing.

function communitiesTable() {
  const titles = ["community", "nodes", "density inside", "with the rest", "observed", "confidence", "best connected"];
  return table(titles, [...level().records.values()], (record) => [
    communityLink(record.number),
    whole(record.size),
    percent(record.edgesInside / record.observedInside),
    percent(record.edgesOutside / record.observedOutside),
    percent(observedOf(record)),
    record.number === UNASSIGNED ? "–" : record.confidence.toFixed(2),
    commas(central(record, 3).map(nodeLink)),
  ]);
}

function againstLabels() {
  const { communities, labels, counts, others, elsewhere } = level().againstLabels;
  const hasOthers = others.some(Boolean);
  const titles = ["community", ...labels.map((label) => data.labelNames[label]), hasOthers && "other labels"];
  const [rows] = table(titles, [...communities.keys()], (at) =>
    [communityLink(communities[at]), ...counts[at].map((count) => (count ? whole(count) : "")), hasOthers && whole(others[at])], Infinity);
  counts.forEach((row, at) => row.forEach((count, column) => {
    const share = count / row.reduce((sum, each) => sum + each, others[at]);
    rows.children[at + 1].children[column + 1].style.background = blend("#ffffff", "#8db9e8", share);
  }));
  return [
    note("How many nodes of each community have each label. The labels played no part in the fit."),
    rows,
    elsewhere > 0 && note(`Smaller communities hold ${counted(elsewhere, "more labelled node")}.`),
  ];
}

function unknownSection() {
  if (data.observed === 1) return paragraph("Nothing: every pair was observed.");
  const answer = data.levels[data.chosen];
  const home = (node) => communityLink(answer.community[node], data.chosen);
  return [
    paragraph(`${percent(1 - data.observed)} of the pairs were never observed, and ${counted(data.partlyObserved, "node")} `,
      "have some of them. They count neither as edges nor as non-edges.",
      data.levels.length > 1 && ` This part is about level ${data.chosen + 1}.`),
    moves && movesSection(answer, home),
    data.toCheck.length > 0 && [
      heading("Likeliest missing edges"),
      note("The unknown pairs likeliest to be edges."),
      table(["name", "in", "with", "in", "score"], data.toCheck, ([a, b, score]) => [nodeLink(a), home(a), nodeLink(b), home(b), String(score)]),
      aboutScores(data.toCheck),
    ],
  ];
}

function movesSection(answer, home) {
  const moving = largest(allNodes.filter(wouldMove), Infinity, (node) => answer.confidence[node]);
  return [
    heading("If unknown pairs were read as non-edges"),
    paragraph(`Most tools read them so. The same fit would then find ${counted(moves.count, "community", "communities")}, `,
      `and ${moves.total ? counted(moves.total, "node") : "no node"} would move.`,
      moves.byChance > 0 && ` That leaves out ${counted(moves.byChance, "node")} that a fit with another seed moves as well, and some of the rest may also move by chance.`),
    moving.length > 0 && table(["name", "from", "to", "confidence", "observed"], moving, (node) =>
      [nodeLink(node), home(node), destination(node), confidenceOf(node, answer), percent(shareObserved(node))]),
  ];
}

function matrixBlocks() {
  const unit = 720 / data.n;
  function shape(tag, attributes, text = "") {
    const made = document.createElementNS(byId("blocks").namespaceURI, tag);
    Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
    return Object.assign(made, { textContent: text });
  }
  return level().blocks.map(([number, start, size]) => {
    const [from, side] = [start * unit, size * unit];
    return [
      number !== UNASSIGNED && shape("rect", { x: from, y: from, width: side, height: side, "stroke-width": Math.min(side / 30, 1.5) }),
      side >= 18 && shape("text", { x: from + side / 2, y: -8, "text-anchor": "middle" }, number === UNASSIGNED ? "–" : number),
    ];
  });
}

function drawSections() {
  fill("communities", communitiesTable());
  fill("blocks", matrixBlocks());
  if (data.labelNames) fill("against-labels", againstLabels());
}
