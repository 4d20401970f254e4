// A page's lines, or the office's, as paragraphs with the matches marked in them.

import { el } from "viewer/dom.js";
import { openText } from "viewer/reader/open_text.js";
import { SETUP } from "viewer/setup.js";

/** @import { Found, Stretch } from "viewer/reader/open_text.js" */
/** @import { Word } from "viewer/sources/page_words.js" */

const BROKEN = /(\p{L}+)[-\u2010\u00ad\u00ac]$/u;
const UNSPACED_END = new RegExp(`[${SETUP.unspaced}\u3001\u3002]$`, "u");
const CLAIM_OR_PARAGRAPH = /^(\d{1,3}\.|[[【]\d{4}[\]】])$/;
const HOLE = 3.5; // lines
const LEAST_PITCH = 30; // tenths of a millimetre

/**
 * A paragraph starts after a gap or a short line, or at a number that follows a sentence.
 * A hole is a gap after running text that would hold a formula.
 * @param {Word[][]} lines
 */
function breaksOf(lines) {
  const tops = lines.map((line) => Math.min(...line.map((word) => word[2])));
  const rights = lines.map((line) => Math.max(...line.map((word) => word[3])));
  const steps = tops.slice(1).map((top, n) => top - tops[n]).filter((step) => step > 0).sort((a, b) => a - b);
  const pitch = steps[steps.length >> 1] ?? 0;
  const starts = lines.map(([[word, left, , right]], n) => {
    if (!n) return true;
    const [step, hasEnded] = [tops[n] - tops[n - 1], /[.:;。]$/.test(lines[n - 1].at(-1)?.[0] ?? "")];
    if (step < -pitch) return hasEnded;
    const room = Math.max(rights[n], rights[n - 2] ?? 0) - rights[n - 1];
    const isIndented = left - lines[n - 1][0][1] > pitch / 2;
    return step > 1.4 * pitch || room > right - left + 2 * pitch || (hasEnded && (isIndented || CLAIM_OR_PARAGRAPH.test(word.trimEnd())));
  });
  const holes = tops.map((top, n) => top - tops[n - 1] > HOLE * Math.max(pitch, LEAST_PITCH) && lines[n - 1].some(([word]) => /\p{L}/u.test(word)));
  return { starts, holes };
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

/** Our words among the document's. @param {string} text */
const aside = (text) => el("i", { className: "faint", lang: "en" }, `[${text}]`);
/** @param {string} text */
const withFormulas = (text) => text.split(SETUP.formula_left_out).flatMap((piece, n) => (n ? [aside("formula left out"), piece] : [piece]));

/**
 * @param {Stretch} passage
 * @param {HTMLElement} margin Takes the running heads and line numbers.
 * @param {Map<number, HTMLElement>} headings By the line that each stands before.
 * @param {{hyphenated: Set<string>, markOf: Map<Found, HTMLElement>}} whole What the document's passages share.
 */
export function paragraphsOf(passage, margin, headings, { hyphenated, markOf }) {
  const text = passage.page ? openText.pages[passage.page - 1] : null;
  const margins = text?.margins ?? 0;
  const { starts, holes } = text ? breaksOf(text.lines.slice(margins)) : { starts: passage.lines.map(() => true), holes: [] };
  const isProse = passage.page !== 1 && !passage.parts.some((part) => !["description", "claims"].includes(part));
  /** @type {Map<number, Found>} */
  const foundAt = new Map();
  for (const found of openText.matches.filter((each) => each.passage === passage)) {
    for (let at = found.first; at <= found.last; at++) foundAt.set(at, found);
  }
  /** @type {HTMLElement[]} */
  const blocks = [];
  let [paragraph, at] = [margin, 0];
  passage.lines.forEach((line, n) => {
    const heading = headings.get(n);
    if (heading) blocks.push(heading);
    else if (isProse && holes[n - margins]) blocks.push(el("p", {}, aside("A gap on the page: any formula, table or figure there is left out")));
    if (heading || starts[n - margins]) {
      paragraph = el("p", { dir: "auto" });
      blocks.push(paragraph);
    }
    let plain = "";
    line.forEach((word, place) => {
      const goesOn = place === line.length - 1 && (n < margins || starts[n + 1 - margins] === false);
      const shown = goesOn ? runOn(word, passage.lines[n + 1]?.[0] ?? "", hyphenated) : word;
      const found = foundAt.get(at++);
      if (!found) {
        plain += shown;
        return;
      }
      const isLast = at > found.last;
      const open = markOf.get(found);
      const mark = open?.parentNode === paragraph && !plain ? open : el("mark");
      if (!open) markOf.set(found, mark);
      if (mark !== open) paragraph.append(...withFormulas(plain), mark);
      mark.append(isLast ? shown.trimEnd() : shown);
      plain = isLast ? shown.slice(shown.trimEnd().length) : "";
    });
    if (plain) paragraph.append(...withFormulas(plain));
  });
  return blocks;
}
