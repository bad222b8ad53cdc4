// The data, what the reader has chosen, and the pieces that every part of the page is made of.
"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const { nodes, moves } = data;
const allNodes = nodes.name.map((_, node) => node);
const UNASSIGNED = -1, STAYS = -2, NEW = -3; // as in unknown.py

const state = { level: data.chosen, colouring: "community", node: null, community: null, open: new Set() };

const weights = allNodes.map(() => new Map()); // by neighbour
data.edges.source.forEach((source, at) => {
  const [target, weight] = [data.edges.target[at], data.edges.weight[at]];
  weights[source].set(target, weight);
  weights[target].set(source, weight);
});
const neighbours = weights.map((ofNode) => [...ofNode.keys()]);

// Each level's columns about its communities, as a record for each.
for (const level of data.levels) {
  const columns = Object.entries(level.communities);
  level.records = new Map(level.communities.number.map((number, at) => [
    number,
    { ...Object.fromEntries(columns.map(([key, column]) => [key, column[at]])), members: [] },
  ]));
  level.community.forEach((number, node) => level.records.get(number).members.push(node));
}

const level = () => data.levels[state.level];
const shareObserved = (node) => nodes.observed[node] / Math.max(data.n - 1, 1);
const wouldMove = (node) => moves !== null && moves.to[node] !== STAYS;
const pairsInside = ({ size }) => (size * (size - 1)) / 2;
const pairsOutside = ({ size }) => size * (data.n - size);
const observedOf = (record) =>
  (record.observedInside + record.observedOutside) / (pairsInside(record) + pairsOutside(record));

function largest(items, count, merit) {
  return items.slice().sort((a, b) => merit(b) - merit(a)).slice(0, count);
}

const central = (record, count) => largest(record.members, count, (node) => level().inside[node]);

const whole = (number) => number.toLocaleString("en-US");
const counted = (count, one, several = `${one}s`) => `${whole(count)} ${count === 1 ? one : several}`;
const knownAs = (number) => (number in data.knownNames ? ` (${data.knownNames[number]})` : "");
const communityName = (number) => (number === UNASSIGNED ? "unassigned" : `community ${number}${knownAs(number)}`);

function percent(share) {
  if (!Number.isFinite(share)) return "–";
  if (share > 0.995 && share < 1) return "over 99%";
  return `${(100 * share).toLocaleString("en-US", { maximumSignificantDigits: 2 })}%`;
}

function colourOf(number) {
  const { communities, unassigned } = data.colours;
  return number < 0 ? unassigned : communities[number % communities.length];
}

// Strings become text nodes, so that nobody's name is ever read as markup.
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...present(children));
  return made;
}

const present = (children) => children.flat(Infinity).filter((child) => child !== false && child != null);
const byId = (id) => document.getElementById(id);
const fill = (id, ...children) => byId(id).replaceChildren(...present(children));
const heading = (text) => element("h3", {}, text);
const paragraph = (...children) => element("p", {}, children);
const note = (...children) => element("p", { className: "note" }, children);
const key = (colour) => element("span", { className: "key", style: `background: ${colour}` });
const link = (onclick, ...children) => element("button", { className: "link", onclick }, children);
const nodeLink = (node) => link(() => showNode(node, true), nodes.name[node]);
const commas = (items) => items.map((item, at) => (at ? [", ", item] : item));

function communityLink(number, at = state.level) {
  const text = [key(colourOf(number)), communityName(number)];
  return data.levels[at].records.has(number) ? link(() => showCommunity(number, at), text) : text;
}

function aboutScores(pairs) {
  const apart = pairs.filter(([a, b]) => nodes.piece[a] !== nodes.piece[b]).length;
  return note(`A score is ${data.scoreMeans}.`,
    apart > 0 && ` No path of observed edges joins ${apart} of these ${counted(pairs.length, "pair")}, so their scores say little.`);
}

// The first rows, and a button for more. A title that is `false` is left out, as its cells must be.
function table(titles, items, cellsOf, shown = 10) {
  const row = (tag, cells) =>
    element("tr", {}, cells.filter((cell) => cell !== false).map((cell) => element(tag, {}, cell)));
  const rows = element("table", {}, row("th", titles));
  const more = link(() => extend(100));
  function extend(count) {
    const done = rows.children.length - 1;
    rows.append(...items.slice(done, done + count).map((item) => row("td", cellsOf(item))));
    more.textContent = `${whole(items.length - done - count)} more`;
    more.hidden = items.length <= done + count;
  }
  extend(shown);
  [...(rows.children[1]?.children ?? [])].forEach((cell, at) =>
    rows.children[0].children[at].classList.toggle("words", cell.querySelector(".link") !== null));
  return [rows, more];
}
