// A document's words and their places, from a disc's .TXT and .POS files (docs/reference/format.md).

import { Problem } from "viewer/setup.js";

/**
 * @typedef {[text: string, left: number, top: number, right: number, bottom: number]} Word
 * @typedef {{width: number, height: number, lines: Word[][]}} PageText In tenths of a millimetre.
 */

const UNFIT = "Its words and their places do not fit each other.";

/**
 * @param {Uint8Array} text
 * @param {Uint8Array} places
 * @returns {(PageText | null)[]}
 */
export function readWords(text, places) {
  let at = 0;
  const next = () => {
    for (let value = 0, scale = 1; at < places.length; scale *= 128) {
      value += (places[at] & 127) * scale;
      if (places[at++] < 128) return value;
    }
    throw new Problem(UNFIT);
  };
  const texts = new TextDecoder("utf-8", { ignoreBOM: true }).decode(text).split("\f").slice(0, -1);
  return texts.map((each) => {
    const end = next() + at;
    const page = at < end ? readPage(each, next) : null;
    if (at !== end) throw new Problem(UNFIT);
    return page;
  });
}

/**
 * @param {string} text
 * @param {() => number} next
 * @returns {PageText}
 */
function readPage(text, next) {
  const signed = (number = next()) => (number % 2 ? -(number + 1) / 2 : number / 2);
  const [, width, height] = [next(), next(), next()];
  let [left, top] = [0, 0];
  const lines = text.split("\n").slice(0, -1).map((line) => {
    top += signed();
    const level = next();
    let right = left;
    /** @type {Word[]} */
    const words = line.split(" ").map((word) => {
      const start = right + signed();
      right = start + next();
      const high = level ? top : top + next();
      return [word, start, high, right, high + (level || next())];
    });
    left = words[0][1];
    return words;
  });
  return { width, height, lines };
}
