// The words, links and tables that every part of the page is made of.

const whole = (number) => number.toLocaleString("en-US", { maximumSignificantDigits: 12 });
const counted = (count, one, several = `${one}s`) => `${whole(count)} ${count === 1 ? one : several}`;
const communityCount = (count) => counted(count, "community", "communities");
const knownAs = (number) => (number in data.knownNames ? ` (${data.knownNames[number]})` : "");
const communityName = (number) => (number === UNASSIGNED ? "unassigned" : `community ${number}${knownAs(number)}`);

const cut = (text, most) => (text.length > most ? `${[...text].slice(0, most - 1).join("")}…` : text);

function percent(share) {
  if (!Number.isFinite(share)) return "–";
  if (share > 0.995 && share < 1) return "over 99%";
  return `${(100 * share).toLocaleString("en-US", { maximumSignificantDigits: 2 })}%`;
}

// Strings become text nodes, so that nobody's name is ever read as markup.
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...present(children));
  return made;
}

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, typeof value === "number" ? +value.toFixed(2) : value);
  for (const child of present(children)) made.append(child); // too many to spread
  return made;
}

const byId = (id) => document.getElementById(id);
const fill = (id, ...children) => byId(id).replaceChildren(...present(children));
const title = (...children) => element("h2", { tabIndex: -1 }, children);
const heading = (text) => element("h3", {}, text);
const paragraph = (...children) => element("p", {}, children);
const note = (...children) => element("p", { className: "note" }, children);
const key = (colour) => element("span", { className: "key", style: `background: ${colour}` });
const commas = (items) => items.map((item, at) => (at ? [", ", item] : item));

// In a table, a link or an amount shows its text, and is saved as its `value`.
const link = (onclick, value, ...children) => element("button", { className: "link", onclick, value }, children);
const amount = (value, text, tint) => element("data", { value: Number.isFinite(value) ? +value.toPrecision(12) : "", tint }, text);
const share = (value, tint) => amount(+value.toPrecision(4), percent(value), tint);
const chance = (value, number) => (number === UNASSIGNED ? amount(NaN, "–") : amount(value, value.toFixed(2)));
const confidenceOf = (node, at = level()) => chance(at.confidence[node], at.community[node]);
const stabilityOf = (node) => "stability" in level() && chance(level().stability[node], level().community[node]);

// A node that the page does not hold goes by its name.
const nodeLink = (node) => (typeof node === "string" ? node : link(() => showNode(node), nodes.name[node], nodes.name[node]));
const homeOf = (node) => (typeof node === "string" ? "" : communityLink(level().community[node]));

// `where` leads to another level or wave.
function communityLink(number, where = {}) {
  const isElsewhere = Object.keys(where).length > 0;
  const text = [key(isElsewhere ? colourOf(number) : colourOfCommunity(number)), communityName(number)];
  if (!isElsewhere && !level().records.has(number)) return amount(number, text);
  return link(() => showCommunity(number, where), number === UNASSIGNED ? "" : number, text);
}

function aboutScores(pairs) {
  const apart = pairs.filter(([a, b]) => nodes.piece[a] !== nodes.piece[b]).length;
  return note(`A score is ${data.scoreMeans}.`,
    apart > 0 && ` No path of observed edges joins ${apart} of these ${counted(pairs.length, "pair")}, so their scores say little.`);
}

const kept = (cells) => cells.filter((cell) => cell !== false);

function tableRow(tag, cells) {
  return element("tr", {}, kept(cells).map((cell) => {
    const made = element(tag, {}, typeof cell === "number" ? whole(cell) : cell);
    if (cell.tint) made.style.background = blend("#ffffff", "#8db9e8", Math.min(cell.tint, 1));
    return made;
  }));
}

// The first rows, a button for more, and one that saves them all as the `file`.
// A title that is `false` is left out, as its cells must be.
function table(titles, items, cellsOf, { file, shown = 10 } = {}) {
  const rows = element("table", {}, tableRow("th", titles));
  const more = link(() => extend(100).focus(), "");
  function extend(count) {
    const done = rows.children.length - 1;
    const added = items.slice(done, done + count).map((item) => tableRow("td", cellsOf(item)));
    rows.append(...added);
    more.textContent = `${whole(items.length - done - added.length)} more`;
    more.hidden = items.length <= done + count;
    return Object.assign(added[0] ?? rows, { tabIndex: -1 });
  }
  extend(shown);
  [...(rows.children[1]?.children ?? [])].forEach((cell, at) =>
    rows.children[0].children[at].classList.toggle("words", cell.querySelector(".link, .words") !== null));
  return element("div", { className: "table" },
    element("div", { className: "wide" }, rows),
    element("p", { className: "actions" }, more, file && csvButton("Save as CSV", file, titles, items, cellsOf)));
}

const words = (text) => element("span", { className: "words", value: text }, text);
