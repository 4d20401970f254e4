// The open document's text, and the matches in it of the query, or of what is typed under "Find".

import { messageOf } from "viewer/dom.js";
import { wayOf } from "viewer/output/invisible_text.js";
import { fold } from "viewer/query/words.js";
import { withMarginsFirst } from "viewer/reader/margins.js";
import { allPages } from "viewer/records.js";
import { marksOf, marksOfPhrase } from "viewer/search/highlights.js";
import { SETUP } from "viewer/setup.js";
import { source, state, tell } from "viewer/state.js";

/** @import { SortedText } from "viewer/reader/margins.js" */
/** @import { PatentRecord } from "viewer/records.js" */
/** @import { Word } from "viewer/sources/page_words.js" */
/**
 * @typedef {object} Stretch A page's words, or a part of the office's XML.
 * @property {number | null} page
 * @property {number[]} pages Those that it stands for.
 * @property {string[]} parts
 * @property {Record<string, number | undefined>} starts The line of the heading of each part that begins on the page.
 * @property {string[][]} lines In pieces. For XML, its paragraphs.
 * @property {string[]} words All pieces, with a line feed after the last of each line of a page.
 * @property {boolean} [isBare] Whether it is a page with no words but those of its margins.
 * @property {boolean} isDouble Whether it is a page that the XML repeats, without OCR's slips.
 * @typedef {{passage: Stretch, first: number, last: number}} Found
 */

const NEIGHBOURS = 6; // words

export const openText = {
  record: /** @type {PatentRecord | null} */ (null),
  pages: /** @type {(SortedText | null)[]} */ ([]),
  inXml: /** @type {string[]} */ ([]), // parts
  passages: /** @type {Stretch[]} */ ([]),
  fault: "",
  matches: /** @type {Found[]} */ ([]),
  current: /** @type {Found | null} */ (null),
};

// A line is marked and selected in pieces: its words, or in a script without blanks its characters.
// Each has the blank that follows it, so that the pieces add up to the line.
const PIECE = new RegExp(`(?:[${SETUP.unspaced}][\u3099\u309a]*|[^ ${SETUP.unspaced}]+) ?`, "gu");

/** @param {string} text @returns {string[]} */
const piecesOf = (text) => text.replace(/\s+/g, " ").match(PIECE) ?? [];

/** Among wide characters, those of ASCII take half the room. @param {string} piece */
const lengthOf = (piece) => [...piece.trimEnd()].reduce((sum, each) => sum + (each < "\x80" ? 1 : 2), 0);

/** A word's box is shared out among its pieces. @param {Word[]} line @returns {Word[]} */
export function placedPieces(line) {
  const [forwards, down] = wayOf(line);
  return line.flatMap(([word, left, top, right, bottom], n) => {
    const pieces = piecesOf(n < line.length - 1 ? `${word} ` : word);
    const whole = lengthOf(pieces.join(""));
    let done = 0;
    return pieces.map((piece) => {
      const shares = [done / whole, (done + lengthOf(piece)) / whole];
      done += lengthOf(piece);
      const [from, to] = forwards + down > 0 ? shares : [1 - shares[1], 1 - shares[0]];
      return /** @type {Word} */ (
        down
          ? [piece, left, top + from * (bottom - top), right, top + to * (bottom - top)]
          : [piece, left + from * (right - left), top, left + to * (right - left), bottom]
      );
    });
  });
}

// Only the newest browsers can ignore case in a part of a pattern.
const HEADINGS = Object.entries(SETUP.headings).map(([part, words]) => ({ part, pattern: new RegExp(`^(?:${words.replaceAll("(?i:", "(?:")})$`, "iu") }));

/** Claims without a heading begin at the first. @param {string} part @param {string[][]} lines @param {number} margins */
function headingOf(part, lines, margins) {
  const { pattern } = HEADINGS.find((each) => each.part === part) ?? {};
  const bare = lines.map((line, n) => (n < margins ? "" : line.join("").normalize("NFKC").replace(/^\(57\)|[\s【】[\]:_|]/g, "")));
  const named = bare.findIndex((line) => !/^\p{Ll}/u.test(line) && pattern?.test(line));
  const found = named < 0 && part === "claims" ? bare.findIndex((line) => /^1\.\p{L}/u.test(line)) : named;
  return found > margins ? found : undefined;
}

/**
 * In the order of the pages. A part of the XML stands where its pages begin, or else after the cover.
 * @param {PatentRecord} record
 * @param {(SortedText | null)[]} pages
 * @param {Record<string, string>} byPart
 * @returns {Stretch[]}
 */
function stretchesOf(record, pages, byPart) {
  const ofPages = allPages(record).map((page) => {
    const parts = Object.keys(record.parts).filter((part) => record.parts[part].includes(page));
    const { lines: placed = [], margins = 0 } = pages[page - 1] ?? {};
    const lines = placed.map((line) => line.map(([word]) => word));
    const words = lines.flatMap((line) => [...line.slice(0, -1), `${line.at(-1)}\n`]);
    const begun = parts.filter((part) => record.parts[part][0] === page);
    const starts = Object.fromEntries(begun.map((part) => [part, headingOf(part, lines, margins)]));
    const isDouble = parts.length > 0 && parts.every((part) => byPart[part]);
    return { page, pages: [page], parts, starts, lines, words, isBare: lines.length === margins, isDouble };
  });
  let place = 1;
  /** @type {Map<Stretch, number>} */
  const places = new Map(ofPages.map((passage) => [passage, passage.page]));
  for (const part of new Set(["description", "claims", ...Object.keys(byPart)])) {
    const lines = (byPart[part] ?? "").split("\n").map(piecesOf).filter((line) => line.length);
    place = record.parts[part]?.[0] ?? place;
    const passage = { page: null, pages: record.parts[part] ?? [place], parts: [part], starts: {}, lines, words: lines.flat(), isDouble: false };
    if (lines.length) places.set(passage, place + 0.5);
  }
  return [...places].sort((a, b) => a[1] - b[1]).map(([passage]) => passage);
}

/** Tells "text" once it is there. Text that cannot be read costs no page. */
export async function loadText() {
  const { record } = state;
  Object.assign(openText, { record: null, pages: [], inXml: [], passages: [], fault: "", matches: [], current: null });
  if (!record?.text || source.needsDisc) return;
  const { pages: written, parts, fault = "" } = await source.text(record).catch((/** @type {unknown} */ error) => {
    return { pages: [], parts: {}, fault: `The text cannot be read. ${messageOf(error)}` };
  });
  if (record !== state.record) return;
  const pages = withMarginsFirst(written, record.number).map((text) => text && { ...text, lines: text.lines.map(placedPieces) });
  Object.assign(openText, { record, pages, inXml: Object.keys(parts), passages: stretchesOf(record, pages, parts), fault });
  tell("text");
}

/** The heading of the part that was asked for, if it is down the current page. @returns {Found | undefined} */
export function headingAimedAt() {
  const passage = openText.passages.find((each) => each.page === state.page);
  const line = passage?.starts[state.aim.part ?? ""];
  if (!passage || !line) return undefined;
  const first = passage.lines.slice(0, line).flat().length;
  return { passage, first, last: first };
}

/** Whether the text alone shows this passage, or the facsimile does. @param {Stretch} passage */
export const isShown = (passage, view = state.view) => (view === "text" ? !passage.isDouble : passage.page !== null);

/** @param {string} typed */
export function findMatches(typed) {
  const marksIn = typed.trim() ? marksOfPhrase(typed) : marksOf(state.query);
  openText.current = null;
  openText.matches = openText.passages.flatMap((passage) =>
    marksIn(passage.words, passage.parts).map(([first, last]) => ({ passage, first, last })),
  );
}

/** @param {string} text */
const lettersOf = (text) => fold(text).replace(/[^\p{L}\p{N}]/gu, "");

/**
 * The match that a snippet shows, by how much of its surroundings is in it. They may be spelt
 * otherwise, as a page's are in the office's XML.
 * @param {string} snippet @param {Found[]} matches
 */
export function shownIn(snippet, matches) {
  const shown = lettersOf(snippet);
  const shares = matches.map(({ passage, first, last }) => {
    const around = lettersOf(passage.words.slice(Math.max(first - NEIGHBOURS, 0), last + NEIGHBOURS + 1).join(""));
    const runs = around.match(/.{1,4}/gu) ?? [""];
    return runs.filter((run) => shown.includes(run)).length / runs.length;
  });
  return matches[shares.indexOf(shares.reduce((a, b) => Math.max(a, b), 0))];
}
