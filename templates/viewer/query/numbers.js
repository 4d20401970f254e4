// Document numbers as people write them, as in model/numbers.py. The table by office is model/offices.py.

import { SETUP } from "viewer/setup.js";

/** @typedef {{office: string, letters: string, groups: string[], tail: string, kind?: string}} Written */

export const INVISIBLE = new RegExp(SETUP.invisible, "g");
const KIND = "(?:[ _,./-]*([A-Z]\\d?))?";
const NAME = new RegExp(`^([A-Z][A-Z _,./-]*?)?[ _,./-]*(\\d+(?:[ _,./-]+\\d+)*)${KIND}$`);
const FRACTION = /(?<=\d)[ -]+(1?[13579])[/\u2044](2|4|8|16)(?!\d)/;
/** @param {string} digits */
const noZeros = (digits) => digits.replace(/^0+/, "");
/** @param {string} number @param {number} width */
const padded = (number, width) => String(Number(number)).padStart(width, "0");
/** @param {string} serial */
const isSerial = (serial) => Number(serial) > 0 && Number(serial) < 1e6;
/** @param {string} pattern @param {string} text */
const whole = (pattern, text) => new RegExp(`^(?:${pattern})$`).exec(text);
/** @param {string} office */
const numbering = (office) => SETUP.numbering[office] ?? ["", "", []];
/** @param {string} letters @param {string} office */
const isPrefix = (letters, office) => !letters || whole(numbering(office)[0], letters);

/** @param {string} text */
const plain = (text) =>
  text.replace(INVISIBLE, "").normalize("NFKC").replace(/[\u2010-\u2015\u2212]/g, "-").toUpperCase().trim();

/** The text, and whatever numbers it may cite, as in searching/citations.py. @param {string} text */
export function usualForms(text) {
  const cited = SETUP.citations.flatMap(([pattern, usual]) => {
    const match = whole(pattern, plain(text));
    return match ? filled(usual, match) : [];
  });
  return [text, ...cited];
}

/** As Python's `format` does it. @param {string} form @param {string[]} match */
const filled = (form, match) =>
  form.replace(/\{(\d)(?::0>(\d))?\}/g, (_, group, width) => match[Number(group) + 1].padStart(width ?? 0, "0"));

/** @param {string} given @param {string} office @returns {Written | null} */
export function readNumber(given, office) {
  if (given.length >= 100) return null;
  const text = plain(given.replace(/(?=[¼-¾⅛-⅞])/g, " ")).replace(/^([A-Z]{2})0+(?=[A-Z]{1,2}\d{3})/, "$1");
  const written = withTail(text, office) ?? withTail(text.slice(2), text.slice(0, 2));
  const match = NAME.exec(text);
  if (written || !match) return written;
  const letters = (match[1] ?? "").replace(/[^A-Z]/g, "");
  const rest = { groups: match[2].split(/\D+/), tail: "", kind: match[3] };
  if (isPrefix(letters, office)) return { office, letters, ...rest };
  const isWhole = rest.kind && noZeros(rest.groups[0]).length >= 4 && letters.length <= 5;
  if (letters.length < 2 || !(isWhole || isPrefix(letters.slice(2), letters.slice(0, 2)))) return null;
  return { office: letters.slice(0, 2), letters: letters.slice(2), ...rest };
}

/** @param {string} given @param {string} office @returns {Written | null} */
function withTail(given, office) {
  let [, lettered] = numbering(office);
  let text = given.replace(/^[ _-]*([A-Z]*)[ .-]*/, "$1").replaceAll(",", "");
  if (office === "US" && FRACTION.test(text)) {
    lettered = "((?:D|RE|R?X)?[0-9]+)([A-O])";
    text = text.replace(FRACTION, (_, above, below) => "ABCDEFGHIJKLMNO"[(above * 16) / below - 1] ?? "?");
  }
  const match = lettered && whole(lettered + KIND, text);
  if (!match) return null;
  const [, letters, digits] = /^([A-Z]*)(\d+)/.exec(match[1]) ?? [];
  return { office, letters, groups: [digits], tail: match[2].replace(/[^A-Z\d]/g, ""), kind: match[3] };
}

/** As in model/normal_forms.py; null if the office has no number like it. @param {Written} written */
export function normalForm({ office, letters, groups, tail, kind }) {
  const bare = letters + (noZeros(groups.join("")) || "0") + tail;
  if (bare === `${letters}0`) return null;
  const byYear = office === "WO" ? woNumber : office === "JP" && /^[MTSHR]$/.test(letters) ? eraNumber : null;
  const byEra = office === "JP" && !letters && !tail ? jpByEra(groups) : null;
  const number = byYear
    ? byYear(groups) && letters + byYear(groups)
    : (byEra ?? spelt(office, kind, [letters + groups.join("-") + tail, bare]) ?? bare);
  return number && number.length <= 15 ? number : null;
}

/** @param {string} office @param {string | undefined} kind @param {string[]} texts */
function spelt(office, kind, texts) {
  for (const [pattern, normal, kinds] of numbering(office)[2]) {
    const match = texts.map((text) => whole(pattern, text)).find(Boolean);
    if (match && (!kinds || kinds.includes((kind || "-")[0]))) return filled(normal, match);
  }
  return null;
}

/** The number in the eight columns of ST.40's indexes. @param {string} number */
export function indexNumber(number) {
  const [, letters, rest] = /^([A-Z]*)(.*)$/.exec(number) ?? [];
  if (number.length <= 8) return letters + rest.padStart(8 - letters.length, "0");
  const hasYear = number.length < 12 && /^(19|20)\d\d/.test(number);
  return hasYear ? number.slice(2, 4) + number.slice(-6) : number.slice(-8);
}

/** @param {string[]} groups */
function woNumber(groups) {
  const digits = groups.join("");
  const bare = noZeros(digits);
  let head = groups[0];
  let serial = groups.slice(1).join("");
  if (!(serial && (head.length === 4 || (head.length === 2 && digits.length > 6)))) {
    if (digits.length < 7) return null;
    [head, serial] = [digits.slice(-8, -6).padStart(2, "0"), digits.slice(-6)];
    const limit = Number(head) < 2 ? 100_000 : 700_000;
    if (bare.length >= 9) [head, serial] = [bare.slice(0, 4), bare.slice(4)];
    else if (digits.length === 7 || (head[0] === "0" && Number(serial) >= limit)) {
      [head, serial] = [digits.slice(-7, -5), digits.slice(-5)];
    }
  }
  if (head.length === 2) head = (Number(head) >= 78 ? "19" : "20") + head;
  return head >= "1978" && head <= "2099" && isSerial(serial) ? head + padded(serial, 6) : null;
}

/** @param {string[]} groups */
function jpByEra(groups) {
  const [, digits, apart, joined] = /^(19\d\d)(?:-(\d{1,6})|(\d{5,6}))$/.exec(groups.join("-")) ?? [];
  const [year, serial] = [Number(digits), apart ?? joined];
  if (!(year > 1926 && year !== 1989 && isSerial(serial))) return null;
  return (year < 1989 ? `S${padded(`${year - 1925}`, 2)}` : `H${padded(`${year - 1988}`, 2)}`) + padded(serial, 6);
}

/** @param {string[]} groups */
function eraNumber(groups) {
  const digits = groups.join("").replace(/^0+(?=\d{8}$)/, "");
  const [year, serial] =
    groups.length > 1 && groups[0].length <= 2
      ? [groups[0], groups.slice(1).join("")]
      : [digits.slice(0, 2), digits.slice(2)];
  return isSerial(serial) ? padded(year, 2) + padded(serial, 6) : null;
}
