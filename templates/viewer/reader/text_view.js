// The text alone, by part, for screen readers and small screens. A page without words is shown as it is.

import { $, button, el, messageOf } from "viewer/dom.js";
import { arriveAt, jumpTo, setView } from "viewer/navigation.js";
import { paintSmall, whenInView } from "viewer/reader/in_view.js";
import { openText } from "viewer/reader/open_text.js";
import { paragraphsOf } from "viewer/reader/paragraphs.js";
import { faultCard, retryButton } from "viewer/reader/sheet.js";
import { PART_NAMES, titleOf } from "viewer/records.js";
import { on, source, state } from "viewer/state.js";

/** @import { Found, Stretch } from "viewer/reader/open_text.js" */

const WIDTH = 1400; // of a facsimile, in pixels: the text's widest, on a fine screen

const prose = $("prose");
const inView = whenInView(prose, paintFacsimile, (figure) => figure.replaceChildren());
/** By page. They outlast a redrawing. @type {Map<number, HTMLElement>} */
const facsimiles = new Map();
/** The pages that were turned to, although the office's XML stands for them. @type {Set<Stretch>} */
const turnedTo = new Set();
/** @type {Map<Stretch, HTMLElement>} */
let sections = new Map();
/** By part. @type {Map<string, HTMLElement>} */
let headings = new Map();
/** @type {Map<Found, HTMLElement>} */
let markOf = new Map();
/** @type {Found[] | null} */
let drawnWith = null;
/** The place that is kept: this share down an element lies that share down the view. */
let anchor = { element: /** @type {HTMLElement} */ (prose), share: 0, eye: 0 };
let rest = { top: 0, size: "" }; // where we last scrolled to, in a view of what size

const sizeNow = () => `${prose.clientWidth} ${prose.clientHeight}`;

/** @param {Element} figure */
async function paintFacsimile(figure) {
  const [{ record }, number] = [state, Number(figure.getAttribute("data-page"))];
  if (!record) return;
  try {
    const canvas = el("canvas", { role: "img", ariaLabel: `${record.id}, page ${number}` });
    paintSmall(canvas, await source.page(record, number), WIDTH);
    figure.replaceChildren(canvas);
  } catch (error) {
    figure.replaceChildren(faultCard(messageOf(error)));
  }
}

/** @param {Stretch} passage @param {number} page */
function facsimileOf({ isBare, parts, isDouble }, page) {
  const figure = facsimiles.get(page) ?? el("figure");
  figure.dataset.page = String(page);
  facsimiles.set(page, figure);
  inView.observe(figure);
  const enlarge = () => {
    arriveAt(page);
    setView("pages", false);
  };
  const link = { className: "link" };
  const toText = isDouble && button(`${PART_NAMES[parts[0]]} as text`, () => jumpTo(parts[0]), link);
  return [el("p", { className: "faint", lang: "en" }, isBare && !openText.fault && "This page has no text.", button("Zoom", enlarge, link), toText), figure];
}

/** @param {Stretch} passage @param {Set<string>} hyphenated */
function sectionOf(passage, hyphenated) {
  const { page, parts, isBare, starts } = passage;
  const begun = parts.filter((part) => !headings.has(part) && (!page || !openText.inXml.includes(part)));
  /** Those whose line is not known stand at the top, under -1. @type {Map<number, HTMLElement>} */
  const byLine = new Map();
  for (const [part, line = -1] of begun.map((each) => /** @type {const} */ ([each, starts[each]]))) {
    const heading = byLine.get(line) ?? el("h3", { lang: "en" });
    heading.append(byLine.has(line) ? ", " : "", PART_NAMES[part] ?? part);
    byLine.set(line, heading);
    headings.set(part, heading);
  }
  const margin = el("span", { className: "margin" });
  const folio = page && el("p", { className: "folio faint" }, margin, el("span", { lang: "en" }, `Page ${page}`));
  const facsimile = page && (isBare || parts.join() === "drawings") && facsimileOf(passage, page);
  const paragraphs = paragraphsOf(passage, margin, byLine, { hyphenated, markOf });
  return el("section", { lang: state.record?.language ?? "" }, byLine.get(-1), folio, facsimile, paragraphs);
}

function draw() {
  const { record, passages, fault } = openText;
  [headings, markOf, drawnWith] = [new Map(), new Map(), openText.matches];
  const everything = passages.flatMap((passage) => (passage.page ? passage.words : [])).join("");
  const hyphenated = new Set(everything.toLowerCase().match(/\p{L}+-\p{L}+/gu));
  const shown = passages.filter((passage) => !passage.isDouble || turnedTo.has(passage));
  sections = new Map(shown.map((passage) => [passage, sectionOf(passage, hyphenated)]));
  const slips = record?.text === "ocr" ? "This text was read by OCR and may have slips. " : "";
  const note = fault ? [fault, " ", retryButton()] : `${slips}Running heads and line numbers are left out, and formulas and tables may be. The pages are authentic.`;
  const head = record && [el("h2", { dir: "auto" }, titleOf(record) || record.id), el("p", { className: "faint" }, note)];
  prose.replaceChildren(el("article", {}, head, [...sections.values()]));
}

/** The XML of the part that was asked for, or that begins on the current page; or else that page. */
function passageNow() {
  const [{ page, aim }, { passages }] = [state, openText];
  const own = passages.find((each) => each.page === page);
  const written = passages.filter((each) => !each.page);
  return written.find((each) => each.parts[0] === aim.part) ?? (own?.isDouble ? written.find((each) => each.pages[0] === page) : null) ?? own;
}

function goToAnchor() {
  const { element, share, eye } = anchor;
  prose.scrollTop = element === prose ? 0 : element.offsetTop + share * element.offsetHeight - eye * prose.clientHeight;
  rest = { top: prose.scrollTop, size: sizeNow() };
}

/** The eye is taken to be a third down the view, but reaches the first section and the last. */
function anchorAtEye() {
  const { scrollTop, scrollHeight, clientHeight } = prose;
  const below = scrollHeight - clientHeight - scrollTop;
  const eye = scrollTop < below ? Math.min(scrollTop, clientHeight / 3) : Math.max(clientHeight - below - 1, clientHeight / 3);
  const isAbove = (/** @type {HTMLElement} */ element) => element.offsetTop <= scrollTop + eye;
  const [passage, section] = [...sections].filter(([, each]) => isAbove(each)).at(-1) ?? [...sections][0] ?? [];
  if (!section) return;
  const element = /** @type {HTMLElement[]} */ ([...section.children]).filter(isAbove).at(-1) ?? section;
  anchor = { element, share: (scrollTop + eye - element.offsetTop) / (element.offsetHeight || 1), eye: eye / clientHeight };
  return passage;
}

/** @param {boolean} toPage Whether to go to the current page, if no match is current. */
function showProse(toPage) {
  if (state.view !== "text") return;
  const { current } = openText;
  const isAtMatch = current && !current.passage.isDouble && current.passage.pages.includes(state.page);
  const passage = isAtMatch ? current.passage : passageNow();
  const isNew = toPage && passage?.isDouble && !turnedTo.has(passage) && turnedTo.add(passage);
  if (isNew || drawnWith !== openText.matches) draw();
  prose.querySelector("mark.current")?.classList.remove("current");
  const [mark, section] = [current && markOf.get(current), passage && sections.get(passage)];
  mark?.classList.add("current");
  if (mark && current?.passage === passage) anchor = { element: mark, share: 0, eye: 1 / 3 };
  else if (!toPage && prose.clientHeight) anchorAtEye();
  else {
    const heading = headings.get(state.aim.part ?? "");
    const element = heading && section?.contains(heading) ? heading : section;
    const isTop = !element || (passage?.page === 1 && !passage.starts[state.aim.part ?? ""]);
    anchor = { element: isTop ? prose : element, share: 0, eye: 0 };
  }
  goToAnchor();
  if (toPage && passage) arriveAt(...passage.pages);
}

export function startTextView() {
  on("record text retry", () => {
    inView.disconnect();
    facsimiles.clear();
    drawnWith = null;
  });
  on("record text", () => turnedTo.clear());
  on("matches retry", () => showProse(false));
  on("text page view", () => showProse(true));
  new ResizeObserver(goToAnchor).observe(prose);
  prose.onscroll = () => {
    // A change of size scrolls too, and so does coming out of hiding.
    if (prose.scrollTop === rest.top || sizeNow() !== rest.size || !prose.clientHeight) return;
    rest.top = -1;
    const passage = anchorAtEye();
    if (passage) arriveAt(...passage.pages);
  };
}
