// What is typed in a field of the form, as a clause of a query.

import { FIELDS } from "viewer/setup.js";

const NAME_DISTANCE = 10; // words, which must be of one name
const OPERATOR = /((?:^NOT|\s(?:AND|OR|NOT|and|or|not))(?:\s+(?:NOT|not))?\s+)/;
const OF_A_QUERY = /["“”„«»「」]|\s(?:NEAR|ADJ)\b|\s(?:near|adj)\/?\d/;

/** @param {string} field @param {string} text */
export function formClause(field, text) {
  if (/^[<>=]/.test(text)) return field + text;
  const value = FIELDS[field].form === "name" ? names(text) : text;
  return /^[^\s()]+$|^"[^"]*"~\d+$/.test(value) ? `${field}=${value}` : `${field}=(${value})`;
}

/** The words between operators are one name, in any order and with any signs. @param {string} text */
function names(text) {
  const pieces = text.replace(/[;\s]+$/, "").replace(/\s*;\s*/g, " AND ").split(OPERATOR);
  const groups = pieces.some((piece) => piece.split("(").length !== piece.split(")").length);
  if (OF_A_QUERY.test(text) || (groups && pieces.length > 1)) return text;
  return pieces.map((piece, n) => (n % 2 || !/[\s()|:=<>]/.test(piece) ? piece : `"${piece}"~${NAME_DISTANCE}`)).join("");
}
