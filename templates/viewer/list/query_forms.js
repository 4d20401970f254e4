// Ways to ask: the query line, the form, the field indexes (§34) and saved queries (§32).

import { $, button, el, messageOf, readForm, removeButton, save, within } from "viewer/dom.js";
import { TEXT_UNREAD, isTextUnread, search } from "viewer/navigation.js";
import { formClause } from "viewer/query/form_values.js";
import { QueryError } from "viewer/query/query.js";
import { FIELDS } from "viewer/setup.js";
import { on, remembered, source, state } from "viewer/state.js";

const TERMS = 50;
const MOST_SAVED = 1000;
/** @type {Record<string, string>} */
const EXAMPLES = {
  PN: "EP 0 484 564", KD: "A1", PC: "EP", AP: "90121107", PRN: "23900001", PRC: "JP", PR: "89JP00290123",
  AD: "2025-01-01..2025-06-30", PRD: "<2020", PD: ">=2010", IC: "G01J 3/46", TI: "colo* matching",
  PA: "kansai OR nippon", IN: "Yoshino", LA: "en", DS: "DE FR", NC: "707/5",
  CLM: "pump NEAR/5 valve", TX: '"steam wheel"', CPC: "Y02E 10/72",
};
const USUAL = ["TI", "AB", "CLM", "TX", "PA", "IN", "PN", "PD", "IC"];
/** @type {Record<string, string>} */
const BYTE_ORDERS = { "255,254": "utf-16le", "254,255": "utf-16be" };
const saved = remembered("queries", /** @type {string[]} */ ([]));

/** @param {string} query */
async function ask(query) {
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  $("query").value = query;
  if (!(await search(query))) return;
  if (state.error instanceof QueryError) {
    const at = [...query].slice(0, state.error.place).join("").length;
    $("query").focus();
    $("query").setSelectionRange(at, at);
  } else {
    $("hits").querySelector("a")?.focus();
  }
}

let onLine = "";

/** What is half typed stays, until another query is asked. */
function showLine() {
  const { query } = state.asking ?? state;
  if (query !== onLine) $("query").value = onLine = query;
}

function showQuery() {
  const { query, error, ignored, warnings } = state;
  $("query").ariaInvalid = String(error instanceof QueryError);
  const notes = warnings.filter(({ rule }) => rule !== TEXT_UNREAD).map((each) => el("p", {}, `Warning: ${each.message}.`));
  $("text-unread").hidden = !isTextUnread();
  if (ignored.length) {
    notes.push(el("p", {}, `Ignored as too common: ${ignored.join(", ")}. Use quotation marks to search for them.`));
  }
  $("query-notes").replaceChildren(...notes);
  $("query-fault").replaceChildren(...(error ? pointAt(query, error) : []));
}

/** @param {string} query @param {unknown} error */
function pointAt(query, error) {
  if (!(error instanceof QueryError)) return [messageOf(error)];
  const [letters, { place }] = [[...query], error];
  /** @param {number} from @param {number} to */
  const between = (from, to) => letters.slice(Math.max(from, 0), to).join("");
  return [
    el("code", {}, between(place - 40, place), el("mark", {}, letters[place] ?? " "), between(place + 1, place + 20)),
    ` At character ${place + 1}: ${error.message}.`,
  ];
}

function formQuery() {
  const typed = Object.entries(readForm($("form"))).map(([field, given]) => [field, String(given).trim()]);
  const clauses = typed.filter(([, text]) => text).map(([field, text]) => formClause(field, text));
  return clauses.join(" AND ");
}

function startForm() {
  /** @param {string} name */
  const input = (name) =>
    el("label", {}, el("span", {}, FIELDS[name].label, " ", el("small", {}, name)),
      el("input", { name, placeholder: EXAMPLES[name] ?? "", autocomplete: "off" }));
  $("usual-fields").append(...USUAL.map(input));
  $("other-fields").append(...Object.keys(FIELDS).filter((name) => !USUAL.includes(name)).map(input));
  within($("form"), "input").autofocus = true;
  $("form").oninput = () => ($("form-query").textContent = formQuery());
  $("form").onreset = () => ($("form-query").textContent = "");
  $("form").onsubmit = (event) => {
    event.preventDefault();
    ask(formQuery());
  };
}

let browsing = 0;

/** @param {string} start @returns {Promise<void>} */
async function browse(start, backwards = false) {
  const [field, request] = [$("index-field").value, ++browsing];
  try {
    const terms = await source.browse(field, start, TERMS + 1, backwards);
    if (request !== browsing) return;
    if (backwards && terms.length <= TERMS) return browse("");
    const listed = backwards ? terms : terms.slice(0, TERMS);
    $("terms").replaceChildren(...listed.map(({ term, count }) => termRow(field, term, count)));
    $("index-note").textContent = terms.length ? "" : "No terms here.";
    const next = backwards ? start : terms[TERMS]?.term;
    Object.assign($("later-terms"), { disabled: !next, onclick: () => browse(next) });
    Object.assign($("earlier-terms"), { disabled: !start, onclick: () => browse(terms[0]?.term ?? start, true) });
    $("terms").scrollTop = 0;
  } catch (error) {
    $("index-note").textContent = messageOf(error);
  }
}

/** @param {string} field @param {string} term @param {number} count */
function termRow(field, term, count) {
  const clause = `${field}="${term}"`;
  const narrow = () => ask(state.query.trim() ? `(${state.query}) AND ${clause}` : clause);
  return el("li", {},
    button(term, () => ask(clause), { className: "link" }),
    el("span", { className: "faint" }, count.toLocaleString("en")),
    state.query && button("AND", narrow, { title: "Narrow the query with this term" }));
}

function startIndex() {
  $("index-field").append(
    ...Object.entries(FIELDS).map(([value, { label }]) => el("option", { value }, `${label} (${value})`)),
  );
  $("index-field").value = "PA";
  const fromStart = () => browse($("index-start").value);
  $("index-field").onchange = $("index-start").oninput = fromStart;
  $("index-dialog").addEventListener("opening", fromStart);
}

/** @param {string[]} queries */
function keep(queries) {
  const distinct = [...new Set(queries)];
  if (distinct.length <= MOST_SAVED) saved.set(distinct);
  showSaved();
  if (distinct.length > MOST_SAVED) {
    $("saved-note").textContent = `Nothing was added, as up to ${MOST_SAVED.toLocaleString("en")} queries can be saved.`;
  }
}

function showSaved() {
  const queries = saved.get();
  $("saved").replaceChildren(
    ...queries.map((query) =>
      el("li", {},
        button(query, () => ask(query), { className: "link" }),
        removeButton(query, () => keep(saved.get().filter((each) => each !== query)))),
    ),
  );
  $("saved-note").textContent = queries.length ? "" : "No queries are saved yet.";
  $("save-query").disabled = !$("query").value.trim();
  $("save-queries").disabled = !queries.length;
}

/** A text file, as any editor saves it. @param {File} file */
async function linesOf(file) {
  if (file.size > 1 << 20) return [];
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = BYTE_ORDERS[bytes.subarray(0, 2).join()] ?? "utf-8";
  let text = new TextDecoder(encoding).decode(bytes);
  if (text.includes("\ufffd")) text = new TextDecoder("windows-1252").decode(bytes);
  return text.includes("\0") ? [] : text.split(/[\r\n\x1a]+/).map((line) => line.trim()).filter(Boolean);
}

function startSaved() {
  $("saved-dialog").addEventListener("opening", showSaved);
  $("save-query").onclick = () => keep([$("query").value.trim(), ...saved.get()]);
  $("save-queries").onclick = () => save("queries.txt", new Blob(saved.get().map((query) => `${query}\r\n`)));
  $("load-queries").onchange = async () => {
    const file = $("load-queries").files?.[0];
    const lines = file ? await linesOf(file) : [];
    keep([...lines, ...saved.get()]);
    if (file && !lines.length) $("saved-note").textContent = `${file.name} is not a text file of up to 1 MB with a query a line.`;
    $("load-queries").value = "";
  };
}

export function startQueryForms() {
  on("asking", showLine);
  on("hits", showQuery);
  $("search").onsubmit = (event) => {
    event.preventDefault();
    ask($("query").value);
  };
  startForm();
  startIndex();
  startSaved();
}
