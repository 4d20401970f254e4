// The hit list, the marks, and the record beside the page.

import { $, el, messageOf, notify, plural } from "viewer/dom.js";
import { allHits, changeList, checkMarks, linkTo, linkToHit, moreHits, openHit, placeInHits } from "viewer/navigation.js";
import { WRITTEN_WORD } from "viewer/query/words.js";
import { correctionsOf, ELEMENTS, PART_NAMES, READ_FROM_PAGES, star, titleOf, withdrawalOf } from "viewer/records.js";
import { NARROW, marks, on, setMarked, standingMarks, state } from "viewer/state.js";

/** @import { Entry, PatentRecord, Snippet } from "viewer/records.js" */

const MOST_MARKED_AT_ONCE = 1000;

/** @param {string} text */
function highlighted(text) {
  return text.split(WRITTEN_WORD).map((word, n) => (n % 2 && state.isSought(word) ? el("mark", {}, word) : word));
}

/** @param {Snippet} match */
function snippetOf({ snippet, marks: spans }) {
  if (!spans) return highlighted(snippet);
  const letters = [...snippet.replace(/ …$/, "\u00a0…")];
  return [0, ...spans.flat()].map((from, n, edges) => {
    const piece = letters.slice(from, edges[n + 1]).join("");
    return n % 2 ? el("mark", {}, piece) : piece;
  });
}

/** @param {PatentRecord} record @param {string} key */
const starred = (record, key) => star(record, key) && el("span", { title: READ_FROM_PAGES }, star(record, key));

/** @param {PatentRecord} record @param {Snippet} [match] */
function linking(record, match) {
  const onclick = (/** @type {MouseEvent} */ event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    openHit(record, match);
  };
  return { href: linkToHit(record, state.hits.indexOf(record) + 1, match), onclick };
}

/** @param {PatentRecord} record */
function row(record) {
  const title = titleOf(record);
  const box = el("input", { type: "checkbox", value: record.id, ariaLabel: `Mark ${record.id}` });
  box.onchange = () => setMarked([record.id], box.checked);
  const heading = el(
    "a",
    { ...linking(record), className: "hit" },
    el("span", { className: "line" }, el("b", {}, record.id), el("span", {}, record.published, starred(record, "published"))),
    withdrawalOf(record) && el("span", { className: "withdrawn", dir: "auto" }, withdrawalOf(record)),
    title && el("span", { className: "title", dir: "auto" }, highlighted(title), starred(record, "titles")),
    el("span", { className: "faint names" }, highlighted(record.applicants.join("; ")), starred(record, "applicants"),
      !title && !record.applicants.length && record.pages && plural(record.pages, "page")),
  );
  const snippets = (record.matches ?? []).map((match) => {
    const place = [match.part && PART_NAMES[match.part], match.page && `p. ${match.page}`].filter(Boolean).join(", ");
    const text = el("span", { dir: "auto" }, snippetOf(match));
    return el("a", { ...linking(record, match), className: "snippet" }, el("small", {}, place), " ", text);
  });
  return el("li", {}, box, el("div", {}, heading, snippets));
}

function showHints() {
  const usual =
    state.list === "marked"
      ? "Tick a hit, or press M, to keep it here for reading, printing or downloading."
      : `Nothing found.${state.hints.length ? "" : " Try fewer words, end one with *, or look in the Index."}`;
  const hints = state.hints.map(({ message, query }) => el("p", {}, query ? el("a", { href: linkTo({ query }) }, message) : message, "."));
  $("no-hits").hidden = state.total > 0 || Boolean(state.error);
  $("no-hits").replaceChildren(el("p", {}, usual), ...hints);
}

function showHits() {
  const list = $("hits");
  list.append(...state.hits.slice(list.children.length).map(row));
  $("more").hidden = state.hits.length >= state.total;
  $("tab-hits").ariaPressed = String(state.list === "hits");
  $("tab-marked").ariaPressed = String(state.list === "marked");
  $("count").textContent = state.error ? "" : plural(state.total, "document");
  showHints();
  showMarks();
  showCurrent();
}

function showMarks() {
  const marked = new Set(marks.get());
  const boxes = [...$("hits").querySelectorAll("input")];
  for (const box of boxes) box.checked = marked.has(box.value);
  $("mark-all").checked = boxes.length > 0 && boxes.every((box) => box.checked);
  $("marked-count").textContent = String(standingMarks().length || "");
  $("mark").ariaPressed = String(marked.has(state.record?.id ?? ""));
}

function showCurrent() {
  const place = placeInHits();
  [...$("hits").children].forEach((item, n) => (item.ariaCurrent = n === place ? "true" : null));
  $("hit-place").textContent = place < 0 ? "" : `${place + 1} of ${state.total.toLocaleString("en")}`;
  $("previous-hit").disabled = place <= 0;
  $("next-hit").disabled = place + 1 >= state.total;
}

/** @param {Entry} entry */
function entry({ text, field, language }) {
  const query = field && `${field}="${text.replace(/["“”„«»「」＂*?]/g, " ")}"`;
  const content = query ? el("a", { href: linkTo({ query, list: "hits" }) }, highlighted(text)) : highlighted(text);
  return el("dd", { lang: language ?? "", dir: "auto" }, language && el("small", {}, language), content);
}

function showRecord() {
  const { record } = state;
  const elements = record ? Object.entries(ELEMENTS).map(([key, [label, of]]) => ({ label: label + star(record, key), entries: of(record) })) : [];
  const filled = elements.filter(({ entries }) => entries.length);
  $("record-id").textContent = record?.id ?? "";
  $("elements").replaceChildren(...filled.flatMap(({ label, entries }) => [el("dt", {}, label), ...entries.map(entry)]));
  $("withdrawn").textContent = record ? withdrawalOf(record) : "";
  $("corrected").textContent = record ? correctionsOf(record) : "";
  $("bare-record").hidden = filled.length !== 1;
  const parts = record && star(record, "parts") ? " So were its parts." : "";
  $("from-pages").textContent = filled.some(({ label }) => label.endsWith("*"))
    ? READ_FROM_PAGES + parts
    : parts && "Its parts were read from its pages, not given by its office.";
  $("record").scrollTop = 0;
  showMarks();
  showCurrent();
  revealCurrent();
}

function revealCurrent() {
  const current = $("hits").children[placeInHits()];
  current?.scrollIntoView({ block: "nearest" });
  if (document.activeElement?.matches("#hits a")) current?.querySelector("a")?.focus();
}

export function toggleMark() {
  if (state.record) setMarked([state.record.id], !marks.get().includes(state.record.id));
}

async function markAll() {
  const marked = $("mark-all").checked;
  try {
    const hits = await allHits(marked ? MOST_MARKED_AT_ONCE : 100 * MOST_MARKED_AT_ONCE);
    setMarked(hits.map((hit) => hit.id), marked);
  } catch (error) {
    notify(messageOf(error));
    showMarks();
  }
}

export function startHitList() {
  on("hits", () => {
    $("hits").replaceChildren();
    $("list").scrollTop = $("hit-scroll").scrollTop = 0;
    showHits();
    showRecord();
    checkMarks().catch((error) => notify(messageOf(error)));
  });
  on("more", showHits);
  on("marks", showMarks);
  on("record", showRecord);
  on("layout", () => NARROW.matches && state.pane === "list" && revealCurrent());
  $("tab-hits").onclick = () => changeList({ list: "hits" });
  $("tab-marked").onclick = () => changeList({ list: "marked" });
  $("mark").onclick = toggleMark;
  $("mark-all").onchange = markAll;
  $("more").onclick = () => moreHits().catch((error) => notify(messageOf(error)));
  new IntersectionObserver(([more]) => more.isIntersecting && $("more").click()).observe($("more"));
}
