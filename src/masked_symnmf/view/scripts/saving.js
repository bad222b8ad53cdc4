// What the reader can take away: any table as CSV, and the drawing as SVG.

function save(file, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  element("a", { href, download: file }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// As in cli/outputs.py: an apostrophe keeps a spreadsheet from running the name. `-1` is harmless as it is.
const asText = (text) => (/^'*[=+\-@\t\r＝＋－＠]/.test(text) && !/^[+-][0-9]+(\.[0-9]+)?$/.test(text) ? `'${text}` : text);

// Every text is quoted, since some spreadsheets split at a semicolon or a tab, and run what follows.
function csvCell(cell) {
  const text = present([cell]).map((each) => each.value ?? each).join("");
  return /^[0-9.]*$/.test(text) ? text : `"${asText(text).replaceAll('"', '""')}"`;
}

function csvButton(text, file, titles, items, cellsOf) {
  const lines = () => [titles, ...items.map(cellsOf)].map((cells) => `${kept(cells).map(csvCell).join(",")}\r\n`);
  const onclick = () => save(`${file}.csv`, "text/csv", `\ufeff${lines().join("")}`); // the mark tells Excel of UTF-8
  return element("button", { className: "link save", onclick }, text);
}

const legal = (text) => text.replace(/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, "\ufffd"); // in XML

// The legend in lines of this width, and their height.
function legendShapes(width, top) {
  const { keys, remarks } = legend();
  const ruler = Object.assign(element("canvas").getContext("2d"), { font: "12px sans-serif" });
  const wordsOfRemarks = remarks.flatMap((remark) => remark.split(" ")).map((word) => [word]);
  let [x, y] = [0, top + 16];
  const shapes = [...keys, ...wordsOfRemarks].map(([text, colour]) => {
    const length = ruler.measureText(text).width + (colour ? 28 : 4);
    if (x > 0 && x + length > width) [x, y] = [0, y + 17];
    x += length;
    return [
      colour && shape("rect", { x: x - length, y: y - 10, width: 10, height: 10, fill: colour }),
      shape("text", { x: x - length + (colour ? 14 : 0), y }, legal(text)),
    ];
  });
  return [shapes, y + 8];
}

// The drawing as it stands, with its legend. The styles are those of canvas.py.
function picture() {
  const { x, y, width, height, pixels } = view();
  const [left, down] = [(at) => (at - x.start) * pixels, (at) => (y.end - at) * pixels];
  const circle = (mark, style) => shape("circle", { cx: left(mark.x), cy: down(mark.y), r: mark.radius * pixels, ...style });
  const line = (ends, style = {}) => shape("line", { x1: left(ends.x0), y1: down(ends.y0), x2: left(ends.x1), y2: down(ends.y1), ...style });
  const byIndex = new Map(marks.map((mark) => [mark.index, mark]));
  const edge = ({ start, end, width, alpha }) => {
    const [a, b] = [byIndex.get(start), byIndex.get(end)];
    return line({ x0: a.x, y0: a.y, x1: b.x, y1: b.y }, { "stroke-width": width, "stroke-opacity": alpha });
  };
  const name = (box) => shape("text", { x: left(box.x), y: down(box.y) + box.offset + 4 }, legal(box.text));
  const [key, total] = legendShapes(width, height);
  return shape("svg", { viewBox: `0 0 ${width} ${total}`, width, height: total, "font-family": "sans-serif", "font-size": 12, fill: "#1c2530" },
    shape("rect", { width, height: total, fill: "white" }),
    shape("svg", { width, height },
      drawn.opened.map((disc) => circle(disc, { fill: disc.colour, "fill-opacity": 0.07, stroke: disc.colour, "stroke-opacity": 0.5 })),
      shape("g", { stroke: "#5b6673" }, drawn.edges.map(edge)),
      shape("g", { class: "nodes", "stroke-width": 0.7 }, marks.map((mark) => circle(mark, { fill: mark.colour, stroke: mark.line, opacity: mark.alpha }))),
      shape("g", { stroke: "#1c2530", "stroke-opacity": 0.6 }, drawn.ties.map((ends) => line(ends))),
      shape("g", { stroke: ALARM, "stroke-width": 2, "stroke-dasharray": 6 }, drawn.missing.map((ends) => line(ends))),
      drawn.chosen.map((mark) => circle(mark, { fill: "none", stroke: "#1c2530", "stroke-width": 2.5 })),
      shape("g", { "text-anchor": "middle", stroke: "white", "stroke-width": 3, "stroke-linejoin": "round", "paint-order": "stroke" },
        drawn.names.map(name))),
    key);
}

const savePicture = () => save("communities.svg", "image/svg+xml", new XMLSerializer().serializeToString(picture()));
