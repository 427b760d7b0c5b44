// What the report holds, and what the reader has decided.

const METHODS = {
  glossary: ["found", "In a glossary or dictionary"],
  registry: ["found", "In a register"],
  document: ["found", "In the document"],
  pages: ["found", "In pages"],
  suggested: ["guessed", "From a language model, unconfirmed"],
  composed: ["guessed", "Built word by word"],
  none: ["unanswered", "No answer"],
};

const entries = [];
const passages = [];
let storageKey;

for (const line of document.getElementById("data").textContent.split("\n")) {
  if (!line) continue;
  const item = JSON.parse(line);
  if (item.record) entries.push({ ...item.record, links: item.links, listed: item.listed });
  else if (item.pieces) passages.push(item);
  else {
    item.counts.forEach((count, number) => Object.assign(entries[number], { count, number }));
    storageKey = `orgtrans-review-${item.digest}`;
  }
}

// Name -> the translation that the reader confirmed. A browser may refuse storage, and then it lasts until the page closes.
const decisions = new Map(stored());
let unsaved = false;

function stored() {
  try {
    return JSON.parse(localStorage.getItem(storageKey)) ?? [];
  } catch {
    return [];
  }
}

function decide(entry, translation) {
  if (translation) decisions.set(entry.name, translation);
  else decisions.delete(entry.name);
  try {
    localStorage.setItem(storageKey, JSON.stringify([...decisions]));
  } catch {
    unsaved = true;
  }
}

const translationOf = (entry) => decisions.get(entry.name) ?? entry.translation;
const kindOf = (entry) => (decisions.has(entry.name) ? "reviewed" : METHODS[entry.method][0]);

// Earlier corrections are carried along, so that the new file can replace the old one.
function glossary() {
  const listed = entries.filter((entry) => entry.listed).map((entry) => [entry.name, entry.translation]);
  return new Map([...listed, ...decisions]);
}

function csvCell(text) {
  // A spreadsheet would run a cell that starts like a formula. The glossary reader takes the apostrophe off again.
  const guarded = /^'*(\s*[=+\-@＝＋－＠]|[\t\r])/.test(text) ? `'${text}` : text;
  return `"${guarded.replaceAll('"', '""')}"`;
}

function downloadGlossary() {
  const lines = [["name", "translation"], ...glossary()].map((row) => `${row.map(csvCell).join(",")}\r\n`);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob(["\ufeff", ...lines], { type: "text/csv;charset=utf-8" }));
  link.download = "glossary.csv";
  link.click();
  unsaved = false;
}

addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
