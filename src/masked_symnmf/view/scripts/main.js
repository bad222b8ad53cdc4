// What the reader can do.

const MATCHES_SHOWN = 10;

function choose(node, community) {
  Object.assign(state, { node, community });
  draw();
  drawCard();
}

function showNode(node, goesThere) {
  if (!data.whole) state.open.add(discOf(node));
  choose(node, null);
  if (!goesThere) return;
  const { x, y, pixels } = view();
  if (pixels < 12 || !inView(x, y)(nodeAt(node))) lookAt(nodeAt(node), Math.max(pixels, 16));
  byId("explorer").scrollIntoView({ block: "nearest" });
}

function showCommunity(number, at = state.level) {
  if (at !== state.level) setLevel(at);
  const record = level().records.get(number);
  if (!data.whole) state.open.add(record.disc);
  choose(null, number);
  frame(data.whole ? record.members.map(nodeAt) : [discAt(record.disc)]);
  byId("explorer").scrollIntoView({ block: "nearest" });
}

function showOverview() {
  state.open.clear();
  choose(null, null);
  frameAll();
}

// The chosen node stays chosen, to show where it goes.
function setLevel(at) {
  state.level = byId("level").value = at;
  state.open.clear();
  drawSections();
  if (state.node === null) showOverview();
  else showNode(state.node, !data.whole);
}

function onTap(point) {
  const { node, disc } = markAt(point);
  if (node !== undefined) return showNode(node, false);
  if (disc === undefined) return choose(null, null);
  const record = communityOf(disc);
  if (record) return showCommunity(record.number);
  state.open.add(disc);
  choose(null, null);
  frame([discAt(disc)]);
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
  fill("level", data.levels.map(({ count }, at) =>
    element("option", { value: at, selected: at === data.chosen }, `${at + 1}: ${counted(count, "community", "communities")}`)));
  fill("colour", Object.entries(colourings).map(([value, { title }]) => element("option", { value }, title)));
  byId("level").disabled = data.levels.length === 1;
  byId("level").onchange = ({ target }) => setLevel(Number(target.value));
  byId("colour").onchange = ({ target }) => { state.colouring = target.value; draw(); };
  byId("open-all").hidden = data.whole !== null;
  byId("open-all").onclick = () => { state.open = new Set(allDiscs()); draw(); frameAll(); };
  byId("overview").onclick = showOverview;
  byId("zoom-in").onclick = () => zoom(1.5);
  byId("zoom-out").onclick = () => zoom(1 / 1.5);
  byId("search").oninput = onSearch;
  // Not `onkeydown`, which cancels the key whenever its handler returns false.
  byId("search").addEventListener("keydown", ({ key, isComposing }) => {
    if (key === "Enter" && !isComposing) byId("matches").querySelector("button")?.click();
  });
  addEventListener("click", ({ target }) => target === byId("search") || fill("matches"));
  addEventListener("plot:tap", ({ detail }) => onTap(detail));
  addEventListener("plot:rangesupdate", drawNames);
  addEventListener("resize", () => zoom(1));
}

Bokeh.embed.embed_item(data.canvas).then(() => {
  part = (name) => Bokeh.documents[0].get_model_by_name(name);
  setUpControls();
  setLevel(data.chosen);
  fill("unknown", unknownSection());
  document.body.classList.add("ready");
});
