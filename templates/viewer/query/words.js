// Text as words, without case or accents, as in searching/words.py.

import { FIELDS, SETUP } from "viewer/setup.js";

const { unspaced, plain_letters: plain, longest_word: longest } = SETUP;
const STOP_WORDS = new Set(SETUP.stop_words);
const SPECIAL = new RegExp(`[${Object.keys(plain).join("")}]`, "g");
/** @param {string} more */
const spaced = (more) => `[${unspaced}]|(?:(?![${unspaced}])[\\p{L}\\p{N}${more}])+`;
const WORD = new RegExp(spaced(""), "gu");
const PATTERN = new RegExp(spaced("*?"), "gu");
const PIECE = new RegExp(spaced("\\p{M}\\u00ad\\u200b-\\u200d\\ufeff"), "gu");
const INNER_BLANK = new RegExp(`(?<=[${unspaced}]) (?=[${unspaced}])`, "gu");
export const WRITTEN_WORD = new RegExp(`(${spaced("\\p{M}")})`, "u");

/** @param {string} text */
export function fold(text) {
  return text
    .replace(/[\u00ae\u2120\u2122]/g, " ")
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[\u0300-\u036f\u00ad\u200b-\u200d\ufeff]/g, "")
    .normalize("NFC")
    .replace(SPECIAL, (letter) => plain[letter]);
}

/** @param {string[] | null} found */
const cut = (found) => (found ?? []).map((word) => word.slice(0, longest));
/** @param {string} text */
export const words = (text) => cut(fold(text).match(WORD));
/** @param {string} text */
export const patterns = (text) => cut(fold(text).match(PATTERN));
/** @param {string[]} parts */
export const fullName = (parts) => parts.join(" ").replace(INNER_BLANK, "");
/** @param {string} word */
export const isStopWord = (word) => STOP_WORDS.has(word);
/** @type {(field: string, term: string) => boolean} */
export const isStopped = (field, term) => isStopWord(term) && FIELDS[field]?.form === "text";
/** @param {string} pattern */
export const isWild = (pattern) => /[*?]/.test(pattern);

/**
 * A test of whole terms against a pattern with * and ?.
 * @param {string} pattern
 * @returns {(term: string) => boolean}
 */
export function matcher(pattern) {
  const escaped = pattern.replace(/[$()+./[\\\]^{|}]/g, "\\$&");
  const whole = new RegExp(`^${escaped.replaceAll("?", ".").replaceAll("*", ".*")}$`, "u");
  return (term) => whole.test(term);
}

/**
 * A text's words, with where each is written.
 * @param {string} text
 */
export function writtenWords(text) {
  const [terms, starts, ends] = [/** @type {string[]} */ ([]), /** @type {number[]} */ ([]), /** @type {number[]} */ ([])];
  const isAscii = !/[^\0-\x7f]/.test(text);
  for (const { 0: piece, index } of isAscii ? text.toLowerCase().matchAll(/[a-z0-9]+/g) : text.matchAll(PIECE)) {
    const isPlain = piece.length <= longest && (isAscii || /^[a-z0-9]+$/.test(piece));
    for (const term of isPlain ? [piece] : words(piece)) {
      terms.push(term);
      starts.push(index);
      ends.push(index + piece.length);
    }
  }
  return { terms, starts, ends };
}
