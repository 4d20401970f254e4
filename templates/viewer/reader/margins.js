// What a page has round its text: running heads, page numbers and line numbers.

/** @import { PageText, Word } from "viewer/sources/page_words.js" */
/** @typedef {PageText & {margins: number}} SortedText Its first lines, this many, are from the margins. */

const [HEAD, FOOT] = [0.12, 0.9]; // of the page's height
const ALIGNED = 30; // tenths of a millimetre
const PAGE_NUMBERS = /^[-–—(]? ?\d{1,3}(?: ?[/ ] ?\d{1,3})? ?[-–—)]?$/;

/** @param {Word[]} line */
const textOf = (line) => line.map(([word]) => word).join(" ").normalize("NFKC");
/** A running head differs from page to page only in its numbers. @param {Word[]} line */
const lettersOf = (line) => textOf(line).replace(/\P{L}/gu, "");
/** @param {PageText} text */
const outerLines = ({ lines, height }) => lines.filter((line) => line.every((word) => word[4] < HEAD * height || word[2] > FOOT * height));

/** Multiples of five, one below another, that rise as a line's number would. @param {PageText} text */
function lineNumbers({ lines }) {
  const numberOf = (/** @type {Word} */ word) => Number(textOf([word]));
  const fives = lines.flat().filter((word) => word[0].length < 3 && /^(5|[1-9][05])$/.test(textOf([word])));
  return fives.filter((word) => {
    const others = fives.filter((other) => Math.abs(other[3] - word[3]) < ALIGNED && numberOf(other) !== numberOf(word));
    const pitches = others.map((other) => (other[4] - word[4]) / (numberOf(other) - numberOf(word)));
    // In a table they would follow on line by line.
    const wide = pitches.filter((pitch) => pitch > 0.8 * (word[4] - word[2]));
    return wide.some((pitch) => wide.filter((other) => Math.abs(other - pitch) < 0.06 * pitch).length >= 2);
  });
}

/**
 * The margins' words are put first, so that they can still be found, and break no sentence.
 * @param {(PageText | null)[]} pages
 * @param {string} number The document's, which its running head has.
 * @returns {(SortedText | null)[]}
 */
export function withMarginsFirst(pages, number) {
  const outer = pages.map((text, n) => (text && n ? outerLines(text) : []));
  /** @type {Map<string, number>} */
  const counts = new Map();
  for (const letters of outer.flatMap((lines) => [...new Set(lines.map(lettersOf))])) counts.set(letters, (counts.get(letters) ?? 0) + 1);
  const often = Math.max(outer.filter((lines) => lines.length).length / 4, 2);
  const digits = number.replace(/\D/g, "").slice(-6);
  /** @param {Word[]} line */
  const isHead = (line) =>
    PAGE_NUMBERS.test(textOf(line)) ||
    (lettersOf(line).length > 2 && (counts.get(lettersOf(line)) ?? 0) >= often) ||
    (digits.length === 6 && lettersOf(line).length < 12 && textOf(line).replace(/\D/g, "").includes(digits));
  return pages.map((text, n) => {
    if (!text) return null;
    const [heads, numbers] = [outer[n].filter(isHead), lineNumbers(text)];
    const apart = new Set([...heads.flat(), ...numbers]);
    const margins = [...heads, ...numbers.filter((word) => !heads.flat().includes(word)).map((word) => [word])];
    const body = text.lines.map((line) => line.filter((word) => !apart.has(word))).filter((line) => line.length);
    return { ...text, lines: [...margins, ...body], margins: margins.length };
  });
}
