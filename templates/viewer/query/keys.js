// Numbers, codes and symbols as index terms, as in searching/keys.py.

import { fold } from "viewer/query/words.js";

/** @param {string} number */
const eight = (number) => number.replace(/^0+/, "").padStart(8, "0");

/** @param {string} text */
export function code(text, keep = "") {
  return fold(text).toUpperCase().replace(new RegExp(`[^A-Z0-9${keep}]`, "g"), "");
}

/** @param {string} text */
export function nationalClass(text, keep = "") {
  const symbol = fold(text).toUpperCase().replace(/[\s\x00-\x1f\x85"()[\]]/g, "");
  return keep ? symbol : symbol.replace(/[*?]/g, "");
}

/** @param {string} text */
export function ipc(text, keep = "") {
  const symbol = code(text, `/:${keep}`);
  const match = /^([A-HY]\d\d[A-Z])0*(\d{1,4})[/:]([\d*?]+)$/.exec(symbol);
  return match ? `${match[1]}${match[2].padStart(3, "0")}/${match[3]}` : symbol;
}

/** @param {string} text */
export function application(text) {
  const number = code(text.trim().replace(/(?<=\d[\d ]\d{3})\.[\dXx]$/, ""));
  if (!number) return [];
  if (/^\d\dWO[A-Z]{2}\d{6}$/.test(number)) return [number];
  const found = [eight(number), eight(number.replace(/^[A-Z]{1,3}(?=\d{3})/, ""))];
  const european = /^EP(?:19|20)(\d\d)0(\d{6})$/.exec(number);
  if (european) found.push(european[1] + european[2]);
  const pct = /^(PCT)?([A-Z]{2})(?:19|20)?(\d\d)(\d{5,6})W?$/.exec(number.replace(/^WO(\d{4})([A-Z]{2})/, "PCT$2$1"));
  const annex = pct ? [`${pct[3]}WO${pct[2]}${pct[4].padStart(6, "0")}`] : [];
  return pct?.[1] ? annex : [...new Set([...found, ...annex])];
}

/** @param {string} text */
export function significantParts(text) {
  const serial = text.replace(/(?<=\d{3})(?<!(?<!\d)(?:19|20)\d\d)\/(?:19|20)\d\d$/, "");
  const last = serial.replace(/[, ]/g, "").match(/\d{3,}/g)?.at(-1);
  return last ? [eight(last.slice(-8))] : [];
}
