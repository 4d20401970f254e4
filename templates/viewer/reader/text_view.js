// The text alone, by part, for screen readers and small screens.

import { $, el } from "viewer/dom.js";
import { arriveAt } from "viewer/navigation.js";
import { isShown, openText } from "viewer/reader/open_text.js";
import { PART_NAMES, titleOf } from "viewer/records.js";
import { SETUP } from "viewer/setup.js";
import { on, state } from "viewer/state.js";

/** @import { Found, Stretch } from "viewer/reader/open_text.js" */
/** @import { Word } from "viewer/sources/page_words.js" */

const BROKEN = /(\p{L}+)[-\u2010\u00ad\u00ac]$/u;
const UNSPACED_END = new RegExp(`[${SETUP.unspaced}\u3001\u3002]$`, "u");
const CLAIM_OR_PARAGRAPH = /^(\d{1,3}\.|[[【]\d{4}[\]】])$/;

const prose = $("prose");
/** @type {Map<Stretch, HTMLElement>} */
let sections = new Map();
/** @type {Map<Found, HTMLElement>} */
let markOf = new Map();
/** @type {Found[] | null} */
let drawnWith = null;
let rest = 0; // where we last scrolled to

/** After a gap or a short line, or at a number that follows a sentence. @param {Word[][]} lines */
function paragraphStarts(lines) {
  const tops = lines.map((line) => Math.min(...line.map((word) => word[2])));
  const rights = lines.map((line) => Math.max(...line.map((word) => word[3])));
  const steps = tops.slice(1).map((top, n) => top - tops[n]).filter((step) => step > 0).sort((a, b) => a - b);
  const pitch = steps[steps.length >> 1] ?? 0;
  return lines.map(([[word, left, , right]], n) => {
    if (!n) return true;
    const [step, hasEnded] = [tops[n] - tops[n - 1], /[.:;。]$/.test(lines[n - 1].at(-1)?.[0] ?? "")];
    if (step < -pitch) return hasEnded;
    const room = Math.max(rights[n], rights[n - 2] ?? 0) - rights[n - 1];
    const isIndented = left - lines[n - 1][0][1] > pitch / 2;
    return step > 1.4 * pitch || room > right - left + 2 * pitch || (hasEnded && (isIndented || CLAIM_OR_PARAGRAPH.test(word.trimEnd())));
  });
}

/**
 * A line's last word, as it runs on into the next line. It keeps its hyphen if it has one elsewhere.
 * @param {string} word @param {string} next @param {Set<string>} hyphenated
 */
function runOn(word, next, hyphenated) {
  const [head, tail] = [BROKEN.exec(word)?.[1], /^\p{Ll}\p{L}*/u.exec(next)?.[0]];
  if (head && tail) return hyphenated.has(`${head}-${tail}`.toLowerCase()) ? word : word.slice(0, -1);
  return UNSPACED_END.test(word) ? word : `${word} `;
}

/** @param {Stretch} passage @param {Set<string>} hyphenated */
function paragraphsOf(passage, hyphenated) {
  const text = passage.page ? openText.pages[passage.page - 1] : null;
  const starts = text ? paragraphStarts(text.lines) : passage.lines.map(() => true);
  /** @type {Map<number, Found>} */
  const foundAt = new Map();
  for (const found of openText.matches.filter((each) => each.passage === passage)) {
    for (let at = found.first; at <= found.last; at++) foundAt.set(at, found);
  }
  /** @type {HTMLElement[]} */
  const paragraphs = [];
  let at = 0;
  passage.lines.forEach((line, n) => {
    if (starts[n]) paragraphs.push(el("p", { dir: "auto" }));
    const paragraph = paragraphs[paragraphs.length - 1];
    let plain = "";
    line.forEach((word, place) => {
      const goesOn = place === line.length - 1 && starts[n + 1] === false;
      const shown = goesOn ? runOn(word, passage.lines[n + 1][0], hyphenated) : word;
      const found = foundAt.get(at++);
      if (!found) {
        plain += shown;
        return;
      }
      const isLast = at > found.last;
      const open = markOf.get(found);
      const mark = open?.parentNode === paragraph && !plain ? open : el("mark");
      if (!open) markOf.set(found, mark);
      if (mark !== open) paragraph.append(plain, mark);
      mark.append(isLast ? shown.trimEnd() : shown);
      plain = isLast ? shown.slice(shown.trimEnd().length) : "";
    });
    if (plain) paragraph.append(plain);
  });
  return paragraphs;
}

function draw() {
  const { record, passages, fault } = openText;
  [sections, markOf, drawnWith] = [new Map(), new Map(), openText.matches];
  const everything = passages.flatMap((passage) => (passage.page ? passage.words : [])).join("");
  const hyphenated = new Set(everything.toLowerCase().match(/\p{L}+-\p{L}+/gu));
  const named = new Set();
  for (const passage of passages.filter((each) => isShown(each, "text"))) {
    const parts = passage.parts.map((part) => PART_NAMES[part] ?? part).filter((part) => !named.has(part));
    for (const part of parts) named.add(part);
    const page = passage.page && el("p", { className: "folio faint", lang: "en" }, `Page ${passage.page}`);
    const heading = parts.length > 0 && el("h3", { lang: "en" }, parts.join(", "));
    sections.set(passage, el("section", { lang: record?.language ?? "" }, heading, page, paragraphsOf(passage, hyphenated)));
  }
  const isRecognised = record?.text === "ocr" && "This text was read by OCR and may have slips. The pages are authentic.";
  const notes = [fault, isRecognised].map((note) => note && el("p", { className: "faint" }, note));
  const title = record && el("h2", { dir: "auto" }, titleOf(record) || record.id);
  prose.replaceChildren(el("article", {}, title, notes, [...sections.values()]));
}

/** The section of the part that was asked for, or else the one that has the current page's words. */
function sectionNow() {
  const { record, page, aim } = state;
  const listed = [...sections.keys()];
  const passage =
    listed.find((each) => !each.page && each.parts[0] === aim.part) ??
    listed.find((each) => each.page === page) ??
    listed.find((each) => !each.page && record?.parts[each.parts[0]]?.includes(page)) ??
    listed.find((each) => (each.page ?? 0) > page);
  return page > 1 || passage?.page === null ? passage && sections.get(passage) : undefined;
}

/** @param {boolean} toPage Whether to go to the current page, if no match is current. */
function showProse(toPage) {
  if (state.view !== "text") return;
  if (drawnWith !== openText.matches) draw();
  prose.querySelector("mark.current")?.classList.remove("current");
  const mark = openText.current && markOf.get(openText.current);
  mark?.classList.add("current");
  if (mark && (openText.current?.passage.page ?? state.page) === state.page) prose.scrollTop = mark.offsetTop - prose.clientHeight / 3;
  else if (toPage) prose.scrollTop = sectionNow()?.offsetTop ?? 0;
  rest = prose.scrollTop;
}

export function startTextView() {
  on("matches", () => showProse(false));
  on("text page view opened", () => showProse(true));
  prose.onscroll = () => {
    if (prose.scrollTop === rest || !prose.clientHeight) return;
    rest = -1;
    const eye = prose.scrollTop + prose.clientHeight / 3;
    const [passage] = [...sections].filter(([, section]) => section.offsetTop <= eye).at(-1) ?? [];
    const page = passage && (passage.page ?? state.record?.parts[passage.parts[0]]?.[0]);
    if (page) arriveAt(page);
  };
}
