// What the reader can do.

const MATCHES_SHOWN = 10;

let sectionsAreOf; // the level, and the parts that have colours of their own

// Everything follows from the state: the menus too, which a browser would set by itself.
function render() {
  const records = chosenRecords();
  partsShown = new Map(records.length > 1 ? records.map(({ number }, turn) => [number, turn]) : []);
  const options = (choices, chosen) => choices.map(([value, text]) => element("option", { value, selected: value === chosen }, text));
  fill("level", options(data.levels.map(({ count }, at) => [at, `${at + 1}: ${communityCount(count)}`]), state.level));
  fill("wave", waves && options([["", "all together"], ...waves.names.entries()], state.wave ?? ""));
  fill("colour", options(Object.entries(colourings).filter(([, each]) => each.applies()).map(([name, each]) => [name, each.title]), colouring()));
  byId("level").disabled = data.levels.length === 1 || state.wave !== null;
  draw();
  drawCard();
  const now = [state.level, state.wave, ...partsShown.keys()].join();
  if (sectionsAreOf !== now) drawSections();
  sectionsAreOf = now;
}

// A step that Back undoes. The disc of what is chosen is opened.
function go(changes) {
  const inWords = () => JSON.stringify({ ...state, open: [...state.open] });
  const [before, levelBefore] = [inWords(), level()];
  Object.assign(state, changes);
  if (level() !== levelBefore) state.open = new Set();
  const records = chosenRecords();
  const chosen = state.node === null ? records[0] : recordOf(state.node);
  if (!data.whole && chosen && records.length <= 1) state.open.add(chosen.disc);
  if (inWords() !== before) history.pushState(state, "");
  render();
}

function lookAtChosen() {
  const [records, { x, y, pixels }] = [chosenRecords(), view()];
  const members = records.flatMap((record) => record.members);
  if (state.node !== null) {
    const isSeen = (data.whole || pixels >= 12) && inView(x, y)(nodeAt(state.node));
    return isSeen ? zoom(1) : lookAt(nodeAt(state.node), Math.max(pixels, 16));
  }
  if (members.length) return frame(extent(members.map(nodeAt)));
  frame(records.length && !data.whole ? extent([discAt(records[0].disc)]) : everything());
}

// On a narrow screen the card is under the drawing.
function revealCard() {
  const top = byId("card").querySelector("h2");
  byId("drawing").scrollIntoView({ block: "nearest" });
  top.scrollIntoView({ block: "nearest" });
  if (document.activeElement !== byId("search")) top.focus({ preventScroll: true });
}

// Among the parts of a community, a member leaves them in view.
const chooseNode = (node, where) => go({ ...where, node, community: partsShown.has(level().community[node]) ? state.community : null });

function showNode(node, where = {}) {
  chooseNode(node, where);
  lookAtChosen();
  revealCard();
}

function showCommunity(community, where = {}) {
  go({ ...where, node: null, community, from: where.level ?? state.level });
  lookAtChosen();
  revealCard();
}

function showOverview(open) {
  go({ node: null, community: null, open: new Set(open) });
  frame(everything());
}

function onTap(point) {
  const { node, disc } = markAt(point);
  if (node !== undefined) {
    chooseNode(node);
    return revealCard();
  }
  if (disc === undefined) return go(partsShown.size && (state.node !== null || !data.whole) ? { node: null } : { node: null, community: null });
  const record = communityOf(disc);
  if (record) return showCommunity(record.number);
  go({ node: null, community: null, open: new Set([...state.open, disc]) });
  frame(extent([discAt(disc)]));
}

const KEYS = {
  ArrowLeft: () => pan(-60, 0), ArrowRight: () => pan(60, 0), ArrowUp: () => pan(0, 60), ArrowDown: () => pan(0, -60),
  "+": () => zoom(1.5), "=": () => zoom(1.5), "-": () => zoom(1 / 1.5),
};

function onKey(event) {
  if (!(event.key in KEYS) || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  KEYS[event.key]();
}

// A link within the page makes an entry with no state, and a file that was written anew leaves stale ones.
function onHistory() {
  if (history.state?.page !== state.page) return history.replaceState(state, "");
  Object.assign(state, structuredClone(history.state));
  render();
  lookAtChosen();
}

// Letters that Unicode does not split into a plain one and an accent, and apostrophes.
const TYPED_AS = { ø: "o", ł: "l", ı: "i", đ: "d", ð: "d", ħ: "h", ß: "ss", æ: "ae", œ: "oe", þ: "th", "’": "'", "‘": "'" };
const plain = (text) =>
  text.normalize("NFKD").toLowerCase().replace(/\p{M}/gu, "").replace(/[^ -~]/g, (letter) => TYPED_AS[letter] ?? letter).trim();
const plainNames = nodes.name.map(plain);

// Names with all the words in any order: whole names first, then those that start so.
function matches(typed) {
  const wanted = plain(typed);
  const words = wanted.match(/[^\s,\p{Pd}]+/gu) ?? [wanted];
  const hasWords = (node) => words.every((word) => plainNames[node].includes(word));
  const fit = (node) => (nodes.name[node] === typed) + (plainNames[node] === wanted) + plainNames[node].startsWith(wanted);
  return wanted ? largest(allNodes.filter(hasWords), Infinity, fit) : [];
}

function onSearch() {
  const found = matches(byId("search").value);
  const nothing = allNodes.length < data.n ? "No such node among those on this page." : "No such node.";
  fill("matches",
    found.slice(0, MATCHES_SHOWN).map(nodeLink),
    found.length > MATCHES_SHOWN && note(`${whole(found.length - MATCHES_SHOWN)} more`),
    found.length === 0 && byId("search").value.trim() !== "" && note(nothing));
}

function setUpControls() {
  byId("level").onchange = ({ target }) => { go({ level: Number(target.value) }); lookAtChosen(); };
  byId("wave").parentElement.hidden = waves === null;
  byId("wave").onchange = ({ target }) => showWave(target.value === "" ? null : Number(target.value));
  byId("colour").onchange = ({ target }) => go({ colouring: target.value });
  byId("open-all").hidden = data.whole !== null;
  byId("open-all").onclick = () => showOverview(level().discs.x.keys());
  byId("overview").onclick = () => showOverview([]);
  byId("save").onclick = savePicture;
  byId("drawing").addEventListener("keydown", onKey);
  byId("zoom-in").onclick = () => zoom(1.5);
  byId("zoom-out").onclick = () => zoom(1 / 1.5);
  byId("search").oninput = onSearch;
  // Not `onkeydown`, which cancels the key whenever its handler returns false.
  byId("search").addEventListener("keydown", ({ key, isComposing }) => {
    if (key === "Enter" && !isComposing) byId("matches").querySelector("button")?.click();
  });
  addEventListener("click", ({ target }) => target === byId("search") || fill("matches"));
  addEventListener("plot:tap", ({ detail }) => onTap(detail));
  addEventListener("plot:rangesupdate", () => zoom(1));
  addEventListener("resize", () => zoom(1));
  addEventListener("popstate", onHistory);
  addEventListener("beforeprint", () => fill("printed", picture()));
  addEventListener("afterprint", () => fill("printed"));
}

Bokeh.embed.embed_item(data.canvas).then(() => {
  part = (name) => Bokeh.documents[0].get_model_by_name(name);
  setUpControls();
  if (history.state?.page !== state.page) history.replaceState(state, "");
  onHistory();
  document.body.classList.add("ready");
});
