// Dates and ranges of dates in queries, as in searching/dates.py.

import { Problem } from "viewer/setup.js";

/** @import { Tree } from "viewer/query/tree.js" */

const [FIRST, LAST] = ["00000000", "99999999"];
const CENTURIES = ["19", "20"];
const SHORT = /^\d{6}$/;
const FORMS = [
  /^(?<year>\d{4})(?:(?<month>\d\d)(?<day>\d\d))?$/,
  /^(?<year>\d{4})[-/. ](?<month>\d\d?)(?:[-/. ](?<day>\d\d?))?$/,
  /^(?<day>\d\d?)\.(?<month>\d\d?)\.(?<year>\d{4})$/,
];
const POSSIBLE = /^[12?][\d?]{3}(?:0[1-9?]|1[0-2?]|\?[\d?])(?:0[1-9?]|[12?][\d?]|3[01?])$/;

/** @param {string} field @param {string} relation @param {string} text @returns {Tree} */
export function dates(field, relation, text) {
  /** @param {string} first @param {string} last */
  const days = (first, last) => ({ field, first, last });
  if (relation === "<>") return { not: dates(field, "=", text) };
  if (relation !== "=") {
    const [first, last] = span(text);
    /** @param {string} day @param {number} by */
    const step = (day, by) => String(Number(day) + by).padStart(8, "0");
    /** @type {Record<string, Tree>} */
    const byRelation = {
      ">=": days(first, LAST),
      "<=": days(FIRST, last),
      ">": days(step(last, 1), LAST),
      "<": days(FIRST, step(first, -1)),
    };
    return byRelation[relation];
  }
  if (/[*?]/.test(text)) {
    const found = datePatterns(text);
    if (!found.length) throw new Problem(`no date is like ${text}; write it as 2000-05*, 200005?? or 200*`);
    return { or: found.map((each) => ({ lists: [field], patterns: [each] })) };
  }
  const [, low, high] = /^(.*?)(?: *\.\. *| to | - |(?<=^\d{4})-(?=\d{4}$))(.*)$/s.exec(text) ?? [text, text, text];
  const first = low || !text ? span(low)[0] : FIRST;
  const last = high ? span(high)[1] : LAST;
  if (SHORT.test(low) && SHORT.test(high)) {
    if (low > high) return days(`19${low}`, `20${high}`);
    return { or: CENTURIES.map((start) => days(start + low, start + high)) };
  }
  if (first > last) throw new Problem("the range ends before it begins");
  return days(first, last);
}

/** @param {string} digits */
export const withCentury = (digits) => (digits < "50" ? "20" : "19") + digits;

/** @param {string} text */
function datePatterns(text) {
  /** @param {string} part @param {number} width */
  const filled = (part, width) => (part.endsWith("*") ? part.slice(0, -1).padEnd(width, "?") : part);
  /** @param {string[]} all */
  const possible = (all) => all.filter((each) => POSSIBLE.test(each));
  if (/^[\d*?]*\*[\d?][\d*?]*$/.test(text)) {
    const starts = /^(?!19|20)\d\d.*\*$/.test(text) ? CENTURIES : [""];
    return starts.map((start) => start + text).filter((each) => each.replaceAll("*", "").length <= 8);
  }
  const parts = text.split(/[-/. ]/);
  if (text.includes(".") && parts[0].length <= 2) {
    if (parts.length === 2 && parts[1].length < 4) parts.push("*");
    parts.reverse();
  }
  if (parts.length > 3 || !parts.every((part) => /^(?:[\d?]+\*?|\*)$/.test(part))) return [];
  const [year, month, day = "*"] = parts;
  const starts = /^(?:(?!19|20)\d\d.*\*|[\d?]{6}|[\d?]{2})$/.test(year) ? CENTURIES : [""];
  if (!month) {
    const found = possible(starts.map((start) => filled(start + year, 8)));
    return found.length ? found : possible([4, 6].includes(year.length) ? [year.padEnd(8, "?")] : []);
  }
  /** @param {string} part */
  const forms = (part) => [filled(part, 2), part.replace("*", "").padStart(2, "0")].filter((each) => each.length === 2);
  const years = starts.map((start) => filled(start + year, 4)).filter((each) => each.length === 4);
  return possible(years.flatMap((y) => forms(month).flatMap((m) => forms(day).map((d) => y + m + d))));
}

/** @param {string} text */
function span(text) {
  const full = SHORT.test(text) ? withCentury(text) : text;
  const { year, month, day } = FORMS.map((form) => form.exec(full)).find(Boolean)?.groups ?? {};
  const date = new Date(0);
  const monthIndex = Number(month ?? 1) - 1;
  date.setUTCFullYear(Number(year), monthIndex, Number(day ?? 1));
  if (!Number(year) || date.getUTCMonth() !== monthIndex) {
    throw new Problem(`${text} is not a date; write it as 2000-05-17, 20000517, 000517, 2000-05 or 2000`);
  }
  const start = year + [month, day].map((part) => part?.padStart(2, "0") ?? "").join("");
  return [start.padEnd(8, "0"), start + "1231".slice(start.length - 4)];
}
