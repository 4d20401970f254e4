// The open document: its pages or its text, its drawings beside them, and the controls of both sides.

import { $, button, notify } from "viewer/dom.js";
import { arrange, arriveAt, jumpTo, setView, stepHit, turnTo } from "viewer/navigation.js";
import { startMouse, wordAt } from "viewer/reader/mouse.js";
import { headingAimedAt, loadText, openText } from "viewer/reader/open_text.js";
import { Scroller } from "viewer/reader/scroller.js";
import { allPages, pagesOf, partsAt } from "viewer/records.js";
import { PARTS } from "viewer/setup.js";
import { NARROW, defaults, on, setDefaults, source, state } from "viewer/state.js";

/** @import { Pointer } from "viewer/reader/scroller.js" */

const main = new Scroller($("stage"), () => arriveAt(main.current?.number ?? 1));
const beside = new Scroller($("side-stage"), () => arrange({ sheet: beside.place }));

/** Keys work on the side that has the focus. */
const sideNow = () => (document.activeElement?.closest("#side") ? beside : main);
/** A control of one side. @param {Scroller} side @param {string} name */
const controlOf = (side, name) => $(side === main ? name : `side-${name}`);
const isBeside = () => Boolean(state.beside && state.record && !source.needsDisc);

/** What scrolls on the side that has the focus. */
export const scrolledNow = (side = sideNow()) => (side === main && state.view === "text" ? $("prose") : side.stage);

function showControls() {
  const { record, page, view } = state;
  $("viewer").classList.toggle("empty", !record);
  document.body.classList.toggle("beside", isBeside());
  document.body.dataset.view = view;
  $("choose-disc").hidden = !(record && source.needsDisc);
  $("main-side").hidden = source.needsDisc;
  $("side").hidden = !isBeside();
  if (!record) return;
  $("document").textContent = record.id;
  $("toggle-text").ariaPressed = String(view === "text");
  $("toggle-text").disabled = !record.text;
  $("toggle-beside").ariaPressed = String(state.beside);
  for (const control of $("parts").querySelectorAll("button")) {
    const isInText = view === "text" && openText.passages.some(({ parts }) => parts.includes(control.value));
    control.disabled = !pagesOf(record, control.value).length && !isInText;
    control.ariaPressed = String(partsAt(record, page).includes(control.value));
  }
  showPlace(main, page, record.pages);
  showPlace(beside, beside.place, beside.sheets.length);
}

/** @param {Scroller} side @param {number} place @param {number | null} count */
function showPlace(side, place, count) {
  Object.assign(controlOf(side, "page-number"), { value: place, max: count ?? 1 });
  controlOf(side, "page-count").textContent = `of ${count ?? "?"}`;
  controlOf(side, "previous-page").disabled = place <= 1;
  controlOf(side, "next-page").disabled = place >= (count ?? 1);
  const list = controlOf(side, "zoom");
  const isListed = [...list.querySelectorAll("option")].some((option) => !option.hidden && option.value === side.zoom);
  Object.assign(controlOf(side, "other-zoom"), { value: isListed ? "" : side.zoom, textContent: `${side.zoom}%` });
  list.value = side.zoom;
}

function openDocument() {
  const record = source.needsDisc ? null : state.record;
  main.zoom = defaults.get().zoom;
  main.turn = beside.turn = Number(defaults.get().turn);
  loadText();
  main.open(record, record ? allPages(record) : []);
  beside.open(null, []);
  showBeside();
}

/** Where the disc does not say which pages are drawings, it has them all. */
function showBeside() {
  const record = isBeside() ? state.record : null;
  const drawings = record ? pagesOf(record, "drawings") : [];
  if (!record || !beside.current) beside.open(record, record && !drawings.length ? allPages(record) : drawings);
  const sheet = beside.sheets[state.sheet - 1] ?? beside.sheets.at(-1);
  if (sheet && sheet !== beside.current) beside.goTo(sheet.number);
  showControls();
  beside.layOut();
}

function showPage() {
  showControls();
  const { current } = openText;
  main.goTo(state.page, current?.passage.page === state.page ? current : headingAimedAt());
}

function showMatches() {
  if (openText.current?.passage.page === state.page) showPage();
  main.showWords();
  beside.showWords();
}

export function toggleBeside() {
  setDefaults({ beside: !state.beside });
  if (sideNow() === beside) scrolledNow(main).focus();
  arrange({ beside: !state.beside });
}

export function toggleText() {
  if (!state.record?.text) return notify(state.record ? `The disc has no text of ${state.record.id}.` : "");
  setView(state.view === "text" ? "pages" : "text");
  scrolledNow(main).focus();
}

/** To the nth page of a side, or the nearest that there is. @param {number} place */
export function turnSideTo(place, side = sideNow()) {
  const within = Math.min(Math.max(place, 1), side === main ? (state.record?.pages ?? 1) : side.sheets.length);
  if (side === main) turnTo(within);
  else arrange({ sheet: within });
}

/** @param {number} by */
export function stepPage(by, side = sideNow()) {
  const control = controlOf(side, by > 0 ? "next-page" : "previous-page");
  if (!control.disabled) turnSideTo(Number(controlOf(side, "page-number").value) + by, side);
}

/** By a screen, or by a page where pages are shown whole. @param {number} by */
export function stepScreen(by) {
  const [side, scrolled] = [sideNow(), scrolledNow()];
  if (scrolled === side.stage && side.zoom === "page") stepPage(by);
  else scrolled.scrollBy(0, by * 0.88 * scrolled.clientHeight);
}

/** @param {string} zoom @param {Pointer} [pointer] */
export function setZoom(zoom, side = sideNow(), pointer = undefined) {
  side.zoom = zoom;
  if (side === main) setDefaults({ zoom });
  side.layOut(pointer);
  showControls();
}

/** @param {number} factor @param {Pointer} [pointer] */
export function zoomBy(factor, side = sideNow(), pointer = undefined) {
  if (side.current && side.stage.clientWidth) setZoom(side.zoomed(factor), side, pointer);
}

/** @param {number} quarters */
export function turnBy(quarters, side = sideNow()) {
  side.turn = (side.turn + quarters + 4) % 4;
  side.layOut();
}

/** @param {Scroller} side */
function startSide(side) {
  const control = (/** @type {string} */ name) => controlOf(side, name);
  control("previous-page").onclick = () => stepPage(-1, side);
  control("next-page").onclick = () => stepPage(1, side);
  control("page-number").onchange = () => {
    const place = parseInt(control("page-number").value, 10);
    if (place) turnSideTo(place, side);
    showControls();
  };
  control("page-number").onkeyup = ({ key }) => key === "Enter" && scrolledNow(side).focus();
  control("zoom").onchange = () => setZoom(control("zoom").value, side);
  control("zoom-in").onclick = () => zoomBy(1.25, side);
  control("zoom-out").onclick = () => zoomBy(0.8, side);
  control("turn-left").onclick = () => turnBy(-1, side);
  control("turn-right").onclick = () => turnBy(1, side);
  side.stage.ondblclick = (event) => {
    if (wordAt(event.target)) return;
    if (["page", "width"].includes(side.zoom)) zoomBy(side.zoom === "page" ? 2.5 : 2, side, event);
    else setZoom(side === main ? "width" : "page", side, event);
  };
  side.stage.onwheel = (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    zoomBy(event.deltaY < 0 ? 1.1 : 1 / 1.1, side, event);
  };
  startMouse(side.stage);
}

export function startReader() {
  $("parts").append(
    ...Object.entries(PARTS).map(([value, label], n) =>
      button(label, () => jumpTo(value), { value, title: `${label} (${n + 1})` }),
    ),
  );
  on("record disc defaults", openDocument);
  on("layout", showBeside);
  on("page disc defaults view", showPage);
  on("scrolled text", showControls);
  on("matches", showMatches);
  on("text", () => headingAimedAt() && showPage());
  on("retry", () => {
    main.retry();
    beside.retry();
    if (openText.fault) loadText();
  });
  on("text", () => state.view === "pages" && openText.fault && notify(openText.fault));
  $("previous-hit").onclick = () => stepHit(-1);
  $("next-hit").onclick = () => stepHit(1);
  $("toggle-text").onclick = toggleText;
  $("toggle-beside").onclick = toggleBeside;
  if (NARROW.matches) beside.zoom = "width";
  startSide(main);
  startSide(beside);
}
