// What the colours can stand for, each with its legend: pairs of a text and a colour, and a remark.

const [FAINT, STRONG, ALARM, OTHER] = ["#dfe3e8", "#10345c", "#c2410c", "#55606c"];
const PALETTE = data.colours.communities;

const colourOf = (number) => (number < 0 ? data.colours.unassigned : PALETTE[number % PALETTE.length]);
const blend = (low, high, share) => "#" + [1, 3, 5].map((at) => {
  const [from, to] = [low, high].map((colour) => parseInt(colour.slice(at, at + 2), 16));
  return Math.round(from + share * (to - from)).toString(16).padStart(2, "0");
}).join("");

const scale = (title, applies, [low, lowText], [high, highText], ofNode, ofCommunity) => ({
  title,
  applies,
  ofNode: (node) => blend(low, high, ofNode(node)),
  ofCommunity: (record) => blend(low, high, ofCommunity(record) || 0),
  legend: () => ({ keys: [[lowText, low], [highText, high]] }),
});
const always = () => true;
const shareOf = (holds) => ({ members }) => members.filter(holds).length / members.length;

// Only the commonest labels have a colour, so that no colour stands for two.
const labelSizes = data.labelNames?.map(() => 0) ?? [];
for (const label of nodes.label ?? []) if (label >= 0) labelSizes[label] += 1;
const commonLabels = largest([...labelSizes.keys()], PALETTE.length, (label) => labelSizes[label])
  .sort((a, b) => data.labelNames[a].localeCompare(data.labelNames[b], "en", { numeric: true }));
const colourOfLabel = (label) => (label < 0 ? colourOf(-1) : PALETTE[commonLabels.indexOf(label)] ?? OTHER);

// The largest parts of a community take the colours in turn, since their numbers may lie far apart.
const colourOfCommunity = (number) => (partsShown.has(number) ? PALETTE[partsShown.get(number)] ?? FAINT : colourOf(number));

function legendOfCommunities() {
  const numbers = [...(partsShown.size ? partsShown : level().records).keys()];
  const placed = numbers.filter((number) => number !== UNASSIGNED).slice(0, PALETTE.length);
  const rest = (partsShown.size || level().count) - placed.length;
  const name = (number, at) => (placed.length > 6 && at > 0 ? `${number}${knownAs(number)}` : communityName(number));
  return {
    keys: kept([
      ...placed.map((number, at) => [name(number, at), colourOfCommunity(number)]),
      rest > 0 && partsShown.size > 0 && [counted(rest, "smaller part"), FAINT],
      numbers.includes(UNASSIGNED) && ["unassigned", colourOf(UNASSIGNED)],
    ]),
    remark: rest > 0 && !partsShown.size && `The colours repeat for ${whole(rest)} more.`,
  };
}

const colourings = {
  community: {
    title: "community",
    applies: always,
    ofNode: (node) => colourOfCommunity(level().community[node]),
    ofCommunity: (record) => colourOfCommunity(record.number),
    legend: legendOfCommunities,
  },
  confidence: scale("confidence", always, [ALARM, "0: in doubt"], [FAINT, "1: sure"],
    (node) => level().confidence[node], (record) => record.confidence),
  stability: scale("stability", () => "stability" in level(), [ALARM, "0: moves in every refit"], [FAINT, "1: stays in all"],
    (node) => level().stability[node], (record) => record.stability),
  observed: scale("share observed", () => data.observed < 1 || state.wave !== null,
    ["#f5b642", "no pair observed"], [STRONG, "all observed"], shareObserved, observedOf),
  moves: scale("would move", () => "moves" in level(),
    [FAINT, "stays"], [ALARM, "moves if unknown pairs are read as non-edges"], wouldMove, shareOf(wouldMove)),
  moved: scale("moved", () => waves !== null, [FAINT, "stayed"], [ALARM, "moved"], hasMoved, shareOf(hasMoved)),
  label: {
    title: "label",
    applies: () => data.labelNames !== null,
    ofNode: (node) => colourOfLabel(nodes.label[node]),
    ofCommunity: (record) => colourOfLabel(record.labels[0]?.[0] ?? -1),
    legend: () => ({
      keys: kept([
        ...commonLabels.map((label) => [data.labelNames[label], colourOfLabel(label)]),
        labelSizes.length > commonLabels.length && [counted(labelSizes.length - commonLabels.length, "rarer label"), OTHER],
        nodes.label.includes(-1) && ["no label", colourOfLabel(-1)],
      ]),
      remark: !data.whole && "A disc has the colour of its commonest label.",
    }),
  },
};

const colouring = () => (colourings[state.colouring].applies() ? state.colouring : "community");
