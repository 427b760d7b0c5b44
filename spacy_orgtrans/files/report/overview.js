// The text and the list. Only one passage and one page of names are in the DOM, however large the report.

const PAGE_SIZE = 100;
const FILTERS = { all: "All", guessed: "Guessed", found: "Found", unanswered: "No answer", reviewed: "Reviewed" };

const byId = (id) => document.getElementById(id);
const searchable = (text) => text.normalize("NFKC").toLowerCase().trim();
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

let filter = "all";
let shown = [];
let page = 0;
let selected;

// The list is rebuilt only when the reader asks, so a name doesn't vanish as it is confirmed.
function applyFilter() {
  const wanted = searchable(byId("search").value);
  shown = entries.filter(
    (entry) =>
      (filter === "all" || kindOf(entry) === filter) &&
      (!wanted || searchable(`${entry.name}\n${translationOf(entry) ?? ""}`).includes(wanted)),
  );
  if (byId("order").value === "doubt") shown.sort((a, b) => a.confidence - b.confidence);
  turnTo(0);
}

function turnTo(number) {
  page = number;
  byId("rows").scrollTop = 0;
  select(shown[page * PAGE_SIZE]);
}

function select(entry) {
  selected = entry;
  const place = shown.indexOf(entry);
  if (place >= 0) page = Math.floor(place / PAGE_SIZE);
  if (entry?.passages && !entry.passages.has(byId("passages").selectedIndex)) {
    [byId("passages").selectedIndex] = entry.passages;
  }
  showCounts();
  showRows();
  showPassage();
  if (entry) showDetail(byId("detail"), entry, onDecision);
  else byId("detail").replaceChildren();
  byId("rows").querySelector(".selected")?.scrollIntoView({ block: "nearest" });
}

function selectFromList(entry) {
  select(entry);
  byId("text").querySelector(".selected")?.scrollIntoView({ block: "nearest" });
}

const neighbour = (step) => shown[shown.indexOf(selected) + step] ?? selected;

function onDecision(translation, advance) {
  decide(selected, translation);
  selectFromList(advance && shown.includes(selected) ? neighbour(1) : selected);
  byId("correction").focus({ preventScroll: true });
}

function showCounts() {
  const counts = { all: entries.length, guessed: 0, found: 0, unanswered: 0, reviewed: 0 };
  for (const entry of entries) counts[kindOf(entry)] += 1;
  for (const button of byId("filters").children) {
    const count = counts[button.value];
    button.textContent = `${FILTERS[button.value]} ${count.toLocaleString("en")}`;
    button.ariaPressed = button.value === filter;
    button.hidden = !count && button.value !== filter;
  }
  const { size } = glossary();
  byId("download").textContent = `Download glossary (${size.toLocaleString("en")})`;
  byId("download").disabled = !size;
}

function row(entry) {
  const onclick = () => {
    selectFromList(entry);
    byId("rows").querySelector(".selected").focus();
  };
  return element(
    "button",
    { type: "button", className: `row ${kindOf(entry)}${entry === selected ? " selected" : ""}`, onclick },
    element("span", { lang: "zh" }, entry.name, entry.count > 1 && span("count", `×${entry.count}`)),
    span("english", translationOf(entry), entry.warnings.length && element("span", { className: "count" }, "⚠ warning")),
    badge(kindOf(entry)),
    span("percent", entry.translation && !decisions.has(entry.name) && percent(entry.confidence)),
  );
}

function showRows() {
  const first = page * PAGE_SIZE;
  const rows = shown.slice(first, first + PAGE_SIZE).map(row);
  const nothing = element("p", { className: "soft" }, entries.length ? "No name matches." : "No names were found.");
  byId("rows").replaceChildren(...(rows.length ? rows : [nothing]));
  byId("range").textContent = rows.length ? `${first + 1}–${first + rows.length} of ${counted(shown.length, "name")}` : "";
  byId("previous").disabled = page === 0;
  byId("next").disabled = first + PAGE_SIZE >= shown.length;
  byId("next").parentNode.hidden = shown.length <= PAGE_SIZE;
}

function showPassage() {
  const glossed = new Set();
  const mention = ([text, number]) => {
    const entry = entries[number];
    const english = translationOf(entry);
    const gloss = english && !glossed.has(entry) && element("span", { className: "gloss", lang: "en" }, english);
    glossed.add(entry);
    const className = `mention ${kindOf(entry)}${entry === selected ? " selected" : ""}`;
    return element("span", { className, title: english ?? "", onclick: () => select(entry) }, text, gloss);
  };
  const pieces = passages[byId("passages").selectedIndex]?.pieces ?? [];
  byId("text").replaceChildren(...pieces.map((piece) => (Array.isArray(piece) ? mention(piece) : piece)));
}

function onArrowKey(event) {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step || event.isComposing || !event.target.matches("body, .row, #correction")) return;
  event.preventDefault();
  const typing = event.target.id === "correction";
  selectFromList(neighbour(step));
  (typing ? byId("correction") : byId("rows").querySelector(".selected"))?.focus();
}

function start() {
  passages.forEach(({ label, pieces }, place) => {
    byId("passages").add(new Option(label));
    for (const [, number] of pieces.filter(Array.isArray)) (entries[number].passages ??= new Set()).add(place);
  });
  byId("reader").hidden = !passages.length;
  const warned = entries.filter((entry) => entry.warnings.length).length;
  byId("summary").textContent =
    `${counted(entries.length, "name")}${warned ? `, ${warned.toLocaleString("en")} with warnings` : ""}. ` +
    "Confirm or correct the doubtful ones, then give the glossary to the next run.";
  for (const value of Object.keys(FILTERS)) {
    const onclick = () => {
      filter = value;
      applyFilter();
    };
    byId("filters").append(element("button", { type: "button", value, onclick }));
  }
  byId("search").oninput = byId("order").onchange = applyFilter;
  byId("previous").onclick = () => turnTo(page - 1);
  byId("next").onclick = () => turnTo(page + 1);
  byId("passages").onchange = () => {
    showPassage();
    byId("text").scrollTop = 0;
  };
  byId("download").onclick = downloadGlossary;
  addEventListener("keydown", onArrowKey);
  applyFilter();
}

start();
