// The data, and what the reader has chosen.
"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const { nodes, judgments, waves } = data;
const allNodes = nodes.name.map((_, node) => node);
const UNASSIGNED = -1, STAYS = -2, NEW = -3; // as in stability.py

// `community` is a number at the level `from`, so that it outlasts a change of level.
const state = {
  page: document.body.dataset.digest, level: data.chosen, wave: null, colouring: "community",
  node: null, community: null, from: data.chosen, open: new Set(),
};

// A wave is like a level, but has edges of its own. Columns about communities become a record for each.
for (const level of data.levels) Object.assign(level, { edges: data.edges, degree: nodes.degree, observed: nodes.observed });
for (const level of [...data.levels, ...(waves?.levels ?? [])]) {
  const columns = Object.entries(level.communities);
  level.records = new Map(level.communities.number.map((number, at) => [
    number,
    { ...Object.fromEntries(columns.map(([key, column]) => [key, column[at]])), members: [] },
  ]));
  const centralFirst = largest(allNodes, Infinity, (node) => -level.turn[node]);
  for (const node of centralFirst) level.records.get(level.community[node]).members.push(node);
}

const level = () => (state.wave === null ? data.levels[state.level] : waves.levels[state.wave]);
const recordOf = (node) => level().records.get(level().community[node]);

// The node's weights, by neighbour.
function weightsOf(node) {
  const { edges } = level();
  if (!edges.byNode) {
    edges.byNode = allNodes.map(() => new Map());
    edges.source.forEach((source, at) => {
      edges.byNode[source].set(edges.target[at], edges.weight[at]);
      edges.byNode[edges.target[at]].set(source, edges.weight[at]);
    });
  }
  return edges.byNode[node];
}

const neighboursOf = (node) => [...weightsOf(node).keys()];
const partnersOf = (node) => (state.wave === null ? nodes.partners[node] : []);

// The chosen community as this level has it: itself, the one that holds it, or its parts.
function chosenRecords() {
  if (state.community === null) return [];
  if (state.wave !== null || state.from === state.level) return present([level().records.get(state.community)]);
  const members = data.levels[state.from].records.get(state.community)?.members ?? []; // a wave may have had it alone
  const held = new Set(members.map(recordOf));
  return [...level().records.values()].filter((record) => held.has(record));
}

const isAbsent = (node, at = level()) => at.present?.[node] === 0;
const shareObserved = (node) => level().observed[node] / Math.max(data.n - 1, 1);
const wouldMove = (node) => (level().moves?.to[node] ?? STAYS) !== STAYS;
const pairsInside = ({ size }) => (size * (size - 1)) / 2;
const pairsOutside = ({ size }) => size * (data.n - size);
const observedOf = (record) =>
  (record.observedInside + record.observedOutside) / (pairsInside(record) + pairsOutside(record));

function largest(items, count, merit) {
  return items.slice().sort((a, b) => merit(b) - merit(a)).slice(0, count);
}

const sum = (numbers) => numbers.reduce((total, each) => total + each, 0);
const present = (items) => items.flat(Infinity).filter((item) => item !== false && item != null);
