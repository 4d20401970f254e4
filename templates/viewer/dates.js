// Dates and ranges of dates in queries, as in searching/dates.py.

import { code } from "./keys.js";
import { Problem } from "./setup.js";

const [FIRST, LAST] = ["00000000", "99999999"];
const CENTURIES = ["19", "20"];
const SHORT = /^\d{6}$/;
const FORMS = [
  /^(?<year>\d{4})(?:(?<month>\d\d)(?<day>\d\d))?$/,
  /^(?<year>\d{4})[-/. ](?<month>\d\d?)(?:[-/. ](?<day>\d\d?))?$/,
  /^(?<day>\d\d?)\.(?<month>\d\d?)\.(?<year>\d{4})$/,
];

export function dates(field, relation, text) {
  const days = (first, last) => ({ field, first, last });
  if (relation === "<>") return { not: dates(field, "=", text) };
  if (relation !== "=") {
    const [first, last] = span(text);
    const step = (day, by) => String(Number(day) + by).padStart(8, "0");
    return {
      ">=": days(first, LAST),
      "<=": days(FIRST, last),
      ">": days(step(last, 1), LAST),
      "<": days(FIRST, step(first, -1)),
    }[relation];
  }
  if (/^[-\d*?]*$/.test(text) && /[*?]/.test(text)) {
    const pattern = code(text, "*?");
    const starts = /^(?:[\d?]{6}|(?!19|20)\d\d.*\*)$/.test(pattern) ? CENTURIES : [""];
    return { or: starts.map((start) => ({ lists: [field], patterns: [start + pattern] })) };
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

export const withCentury = (digits) => (digits < "50" ? "20" : "19") + digits;

function span(text) {
  const full = SHORT.test(text) ? withCentury(text) : text;
  const { year, month, day } = FORMS.map((form) => form.exec(full)).find(Boolean)?.groups ?? {};
  const date = new Date(0);
  date.setUTCFullYear(year, (month ?? 1) - 1, day ?? 1);
  if (!Number(year) || date.getUTCMonth() !== (month ?? 1) - 1) {
    throw new Problem(`${text} is not a date; write it as 2000-05-17, 20000517, 000517, 2000-05 or 2000`);
  }
  const start = year + [month, day].map((part) => part?.padStart(2, "0") ?? "").join("");
  return [start.padEnd(8, "0"), start + "1231".slice(start.length - 4)];
}
