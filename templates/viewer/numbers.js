// Document numbers as people write them, as in model/numbers.py.

import { SETUP } from "./setup.js";

const NAME = /^([A-Z][A-Z _,./-]*?)?[ _,./-]*(\d+(?:[ _,./-]+\d+)*)(?:[ _,./-]*([A-Z]\d?))?$/;
const noZeros = (digits) => digits.replace(/^0+/, "");
const padded = (number, width) => String(Number(number)).padStart(width, "0");
const isSerial = (serial) => Number(serial) > 0 && Number(serial) < 1e6;

function isPrefix(letters, office) {
  return !letters || new RegExp(`^(?:${SETUP.prefixes[office] ?? ""})$`).test(letters);
}

export function readNumber(text, office) {
  const plain = text.normalize("NFKC").replace(/[\u2010-\u2015\u2212]/g, "-").toUpperCase().trim();
  const match = text.length < 100 && NAME.exec(plain);
  if (!match) return null;
  const letters = (match[1] ?? "").replace(/[^A-Z]/g, "");
  const rest = { groups: match[2].match(/\d+/g), kind: match[3] };
  if (isPrefix(letters, office)) return { office, letters, ...rest };
  if (letters.length < 2 || !isPrefix(letters.slice(2), letters.slice(0, 2))) return null;
  return { office: letters.slice(0, 2), letters: letters.slice(2), ...rest };
}

/** The number without separators or leading zeros; null if the office has none like it. */
export function normalForm({ office, letters, groups }) {
  let bare = noZeros(groups.join(""));
  if (!bare) return null;
  if (office === "WO") bare = woNumber(groups);
  else if (office === "JP" && /^[MTSHR]$/.test(letters)) bare = eraNumber(groups);
  else if (office === "US" && !letters) bare = usNumber(groups);
  return bare && (letters + bare).length <= 15 ? letters + bare : null;
}

/** The number in the eight columns of ST.40's indexes. */
export function indexNumber(number) {
  const [, letters, digits] = /^([A-Z]*)(.*)$/.exec(number);
  if (number.length <= 8) return letters + digits.padStart(8 - letters.length, "0");
  const hasYear = number.length < 12 && /^(19|20)/.test(number);
  return hasYear ? digits.slice(2, 4) + digits.slice(-6) : number.slice(-8);
}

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

function usNumber(groups) {
  if (/^20\d\d$/.test(groups[0]) && groups.length > 1) {
    return groups[0] + groups.slice(1).join("").padStart(7, "0");
  }
  return noZeros(groups.join("")).replace(/^(20\d\d)(\d{6})$/, (_, year, rest) => `${year}0${rest}`);
}

function eraNumber(groups) {
  const digits = groups.join("").replace(/^0+(?=\d{8}$)/, "");
  const [year, serial] =
    groups.length > 1 && groups[0].length <= 2
      ? [groups[0], groups.slice(1).join("")]
      : [digits.slice(0, 2), digits.slice(2)];
  return isSerial(serial) ? padded(year, 2) + padded(serial, 6) : null;
}
