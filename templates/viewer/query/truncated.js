// Numbers with * or ?, as patterns for the index's terms, as in searching/truncated.py.

import { code } from "viewer/query/keys.js";
import { Problem } from "viewer/setup.js";

const PCT =
  /^(PCT\/?)?([A-Z?]{2}|[A-Z]?(?=\*$))\/?(?:(?:19(?=[7-9?])|20)([\d?]{2}|\d(?=\*))|(?!19\*|20\*|20\d\*)([\d?]{2}|\d(?=\*))|(?=\*$))\/?([\d*?]*)$/;

/** @param {string} pattern @param {number} width */
function withZeros(pattern, width) {
  const spare = "0*".includes(pattern[0]) ? 0 : width - pattern.replaceAll("*", "").length;
  return Array.from({ length: Math.max(spare, 0) + 1 }, (_, count) => "0".repeat(count) + pattern);
}

/** @param {string} text */
export function applicationPatterns(text) {
  const key = code(text, "*?");
  if (/^[A-Z]{2}\*$/.test(key)) throw new Problem("a number need not begin with its office; search for the office with PC or PRC");
  const european = /^EP(?:19|20)(\d\d)(?:0|(?=\*))(.+)$/.exec(key);
  const found = european
    ? [key, european[1] + european[2]]
    : [key, key.replace(/^[A-Z]{1,3}(?=\d)/, "")].flatMap((each) => withZeros(each, 8));
  const written = code(text, "*?/").replace(/^WO(\d{4})([A-Z]{2}|(?=\*))/, (_, year, office) => `PCT${office || "??"}${year}`);
  const [, named, office, long, short, rest] = PCT.exec(written) ?? [];
  if (!(named || long || short)) {
    if (written.startsWith("PCT")) throw new Problem("shorten a PCT number as PCT/KR*, PCT/KR2009* or PCT/KR2009/0062*");
    return found;
  }
  const start = `${(long ?? short ?? "").padEnd(2, "?")}WO${office.padEnd(2, "?")}`;
  const serial = rest || "*";
  const five = serial[0] === "0" && (short || key.startsWith("WO")) ? [`0${serial}`] : [];
  return [...(named ? [] : found), ...[...withZeros(serial, 6), ...five].map((each) => start + each)];
}

/** @param {string} text */
export function priorityPatterns(text) {
  const key = code(text, "*?");
  if (key.startsWith("PCT")) return applicationPatterns(text).map((each) => `????${each}`);
  const match = /^(?:(?:19|20)?([\d?]{2}))?([A-Z]{2})(.+)$/.exec(key);
  if (match) {
    const rest = match[3].startsWith("PCT") ? code(text, "*?/").replace(/^.*?P\/*C\/*T/, "PCT") : match[3];
    const found = applicationPatterns(rest).map((each) => (match[1] ?? "??") + match[2] + each);
    const [, office, year, serial] = /^([A-Z]{2})(?:19|20)(\d\d)(.+)$/.exec(key) ?? [];
    return office ? [...found, `${year}${office}${serial === "*" ? "" : "0"}${serial}`] : found;
  }
  const year = /^(?:19|20)([\d?]{2}\*)$/.exec(key);
  if (year) return [year[1]];
  const numbers = /^\d{3}/.test(key) ? applicationPatterns(key) : [];
  return [/^[A-Z]/.test(key) ? `??${key}` : key, ...numbers.map((each) => `????${each}`)];
}

/** @param {string} given @returns {[office: string, numbers: string[]] | null} */
export function yearlyPatterns(given) {
  const text = code(given, "*?/-");
  const wo = /^WO[/-]?(?:(\d{4}|\d\d)[/-]|(?!19|20)(\d\d))([\d*?]+)$/.exec(text);
  if (wo) {
    const year = wo[1] ?? wo[2];
    const century = year.length === 4 ? "" : year >= "78" ? "19" : "20";
    const five = wo[3][0] === "0" && century ? [`0${wo[3]}`] : [];
    return ["WO", [...withZeros(wo[3], 6), ...five].map((each) => century + year + each)];
  }
  const us = /^(US)?(20\d\d)[/-]([\d*?]+)$/.exec(text);
  if (us) return [us[1] ?? "*", withZeros(us[3], 7).map((each) => us[2] + each)];
  const kr = /^KR-?(?:[12]0-?(?=20))?(20\d\d)-?([\d*?]+)$/.exec(text);
  if (kr) return ["KR", withZeros(kr[2], 7).map((each) => kr[1] + each)];
  const jp = /^(?:JP)?-?([MTSHR])(\d\d?)[/-]([\d*?]+)$/.exec(text);
  return jp && ["JP", withZeros(jp[3], 6).map((each) => jp[1] + jp[2].padStart(2, "0") + each)];
}
