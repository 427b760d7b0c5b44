// The panel for one name. Text only ever enters the page as text nodes.

const CHUNK_LABELS = { LC: "place", NC: "name", MC: "modifier", KC: "keyword" };
const KIND_LABELS = { found: "Found", guessed: "Guess", unanswered: "None", reviewed: "Reviewed" };

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter(Boolean));
  return node;
}

const span = (className, ...children) => element("span", { className }, ...children);
const badge = (kind) => span(`badge ${kind}`, KIND_LABELS[kind]);
// Only certainty reads as 100%.
const percent = (confidence) => `${confidence < 1 ? Math.min(99, Math.round(confidence * 100)) || "<1" : 100}%`;
const section = (title, ...content) => [element("h3", {}, title), ...content];

function showDetail(panel, entry, onDecision) {
  const verdict = decisions.has(entry.name)
    ? "Confirmed by you"
    : METHODS[entry.method][1] + (entry.translation ? ` · ${percent(entry.confidence)} sure` : "");
  const acronym = entry.acronym && translationOf(entry) === entry.translation && span("soft", ` (${entry.acronym})`);
  panel.className = `panel ${kindOf(entry)}`;
  panel.replaceChildren(
    element("h2", { lang: "zh" }, entry.name),
    element("p", { className: "english" }, translationOf(entry), acronym),
    element("p", {}, badge(kindOf(entry)), span("soft", verdict)),
    ...entry.warnings.map((warning) => element("p", { className: "warning" }, warning)),
    ...section("Pick or correct", ...entry.candidates.map((one) => candidate(entry, one, onDecision))),
    correction(entry, onDecision),
  );
  if (entry.evidence.length) panel.append(...section("Evidence", ...entry.evidence.map((one) => quotation(entry, one))));
  if (entry.chunks.length) panel.append(...section("Chunks", element("div", { className: "chunks" }, ...entry.chunks.map(chunk))));
  if (entry.links.length) showLinks(panel, entry);
}

function chunk({ text, label }) {
  return span(`chunk ${label}`, text, element("small", {}, CHUNK_LABELS[label] ?? label));
}

function candidate(entry, { translation, confidence, method }, onDecision) {
  const checked = decisions.get(entry.name) === translation;
  return element(
    "label",
    { className: `candidate ${METHODS[method][0]}` },
    element("input", { type: "radio", name: "candidate", checked, onchange: () => onDecision(translation) }),
    span("english", translation),
    element("small", { title: METHODS[method][1] }, method),
    span("percent", percent(confidence)),
  );
}

function correction(entry, onDecision) {
  const value = translationOf(entry) ?? "";
  const input = element("input", { id: "correction", value, ariaLabel: "The right name", autocomplete: "off" });
  const onsubmit = (event) => {
    event.preventDefault();
    const typed = input.value.trim().replace(/\s+/g, " ");
    onDecision(typed, Boolean(typed));
  };
  return element(
    "form",
    { onsubmit },
    input,
    element("button", { id: "confirm", title: "Confirm this name and go to the next (Enter)" }, "Confirm"),
    decisions.has(entry.name) && element("button", { id: "undo", type: "button", onclick: () => onDecision("") }, "Undo"),
  );
}

// A row with a box for each linked stretch and for the text between them. Offsets count code points, as Python's do.
function wordRow(text, stretches) {
  const characters = Array.from(text);
  const cuts = [...new Set([0, characters.length, ...stretches.flat()])].sort((a, b) => a - b);
  const words = cuts.slice(1).map((end, i) => ({ start: cuts[i], end, text: characters.slice(cuts[i], end).join("").trim() }));
  return words.filter((word) => word.text).map((word) => ({ ...word, node: span("word", word.text) }));
}

function showLinks(panel, entry) {
  const rows = [entry.name, entry.translation].map((text, side) => wordRow(text, entry.links.map((link) => link[side])));
  const [above, below] = rows.map((row) => element("div", { className: "words" }, ...row.map((word) => word.node)));
  const svg = (tag) => document.createElementNS("http://www.w3.org/2000/svg", tag);
  const canvas = svg("svg");
  panel.append(...section("Word links", element("div", { className: "links" }, element("div", {}, above, canvas, below))));
  for (const link of entry.links) {
    const label = entry.chunks.find(({ start, end }) => start <= link[0][0] && link[0][0] < end)?.label ?? "";
    const ends = rows.map((row, side) => row.filter(({ start, end }) => link[side][0] <= start && end <= link[side][1]));
    if (ends.some((words) => !words.length)) continue;
    for (const word of ends.flat()) word.node.className = `word ${label}`;
    const { left, height } = canvas.getBoundingClientRect();
    const [from, to] = ends.map(
      (words) => (words[0].node.getBoundingClientRect().left + words.at(-1).node.getBoundingClientRect().right) / 2 - left,
    );
    const path = canvas.appendChild(svg("path"));
    path.setAttribute("d", `M${from} 2C${from} ${height / 2} ${to} ${height / 2} ${to} ${height - 2}`);
    path.setAttribute("class", label);
    path.setAttribute("stroke-width", 0.75 + 1.5 * Math.min(Math.max(link[2], 0), 1));
  }
}

function quotation(entry, { source, url, snippet }) {
  const wanted = [entry.name, entry.translation].filter(Boolean).map((text) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"));
  const pieces = snippet.split(new RegExp(`(${wanted.join("|")})`, "i"));
  const live = /^https?:\/\//i.test(url);
  return element(
    "blockquote",
    {},
    element("p", { lang: "zh" }, ...pieces.map((piece, i) => (i % 2 ? element("mark", {}, piece) : piece))),
    element("cite", {}, source, url && " · ", live ? element("a", { href: url, target: "_blank", rel: "noopener noreferrer" }, url) : url),
  );
}
