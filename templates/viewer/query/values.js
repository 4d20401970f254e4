// What a field and a value ask for, as in searching/values.py.

import { dates, withCentury } from "viewer/query/dates.js";
import { application, code, ipc, nationalClass } from "viewer/query/keys.js";
import { normalForm, readNumber, usualForms } from "viewer/query/numbers.js";
import { WORD_LISTS } from "viewer/query/tree.js";
import { applicationPatterns, priorityPatterns, yearlyPatterns } from "viewer/query/truncated.js";
import { fold, fullName, isWild, patterns, words } from "viewer/query/words.js";
import { FIELDS, Problem, SETUP, aliasesOf, listsOf } from "viewer/setup.js";

/** @import { Tree } from "viewer/query/tree.js" */

const FILLER = new RegExp(SETUP.tokens.FILLER, "gi");
const EMPTY = "there is no letter or digit to search for";
/** @param {string} list @param {string} pattern */
const term = (list, pattern) => ({ lists: [list], patterns: [pattern] });

/** @param {string} word */
function checkAsterisks(word) {
  if (word.split("*").length - 1 > SETUP.most_asterisks) {
    throw new Problem(`a word may have up to ${SETUP.most_asterisks} asterisks`);
  }
}

/** @param {string | null} field @param {string} relation @param {string} given @returns {Tree} */
export function clause(field, relation, given, quoted = false) {
  let text = given.trim().replace(/\*+/g, "*");
  patterns(text).forEach(checkAsterisks);
  const form = field ? FIELDS[field].form : "text";
  if (field && form === "date") return dates(field, relation, fold(text));
  if (relation === "<>") return { not: clause(field, "=", text, quoted) };
  if (relation !== "=") {
    throw new Problem(`only the dates AD, PD and PRD can be compared with ${relation}`);
  }
  if (!field) return text === "*" ? { and: [] } : phrase(WORD_LISTS, text);
  if (form === "text" || form === "name") return phrase(listsOf(field), text);
  if (form === "number") text = text.replace(/plant/gi, "PP");
  if (form === "number" || form === "ipc") text = text.replace(FILLER, "");
  const key = (form === "class" ? nationalClass : code)(text, "*?");
  if (!key) throw new Problem(EMPTY);
  checkAsterisks(key);
  if (isWild(key) && [...key].length > SETUP.longest_word) {
    throw new Problem(`a number or code with * or ? may have up to ${SETUP.longest_word} characters`);
  }
  if (form === "number") return isWild(key) ? numberPattern(text) : number(text);
  if (form === "ipc") return term(field, symbolPattern(field, text));
  if (form === "code") return term(field, codeOf(field, text, quoted));
  if (form === "class") return term(field, key);
  if (form === "priority" && /^(?:(?:19|20)?\d\d)?[A-Z]{2}$/.test(key)) return clause(field, "=", `${key}*`);
  if (/^[A-Z]+$/.test(key) && !quoted) throw new Problem(`${text} is not an application's number such as 90121107`);
  const [whole, shortened] = form === "priority" ? [priority, priorityPatterns] : [application, applicationPatterns];
  const spellings = (isWild(key) ? shortened : whole)(text);
  return { or: spellings.map((each) => ({ lists: [field, aliasesOf(field)], patterns: [each] })) };
}

/** Where to begin in a field's index for what someone typed. @param {string} field @param {string} text */
export function asTerm(field, text) {
  const { form } = FIELDS[field];
  if (form === "text" || form === "name") return fullName(words(text));
  if (form === "ipc") return ipc(text).replace(/^(....)(\d\d?)$/, (_, a, b) => a + b.padStart(3, "0"));
  if (form === "date" && /^(?!19|20)\d{6}$/.test(text)) return withCentury(text);
  return form === "class" ? nationalClass(text) : code(text, "_");
}

/** @param {string[]} lists @param {string} text */
function phrase(lists, text) {
  const found = patterns(text);
  if (!found.length) throw new Problem(EMPTY);
  while (found.length > 1 && found[0] === "*") found.shift();
  while (found.length > 1 && found.at(-1) === "*") found.pop();
  return { lists, patterns: found };
}

/** @param {string} field @param {string} text @param {boolean} quoted */
function codeOf(field, text, quoted) {
  if (/[A-Z\d][ ,;/]+[A-Z]{2}/.test(text.toUpperCase())) throw new Problem(`write several codes as ${field}=(one OR another)`);
  const [key, [shape, advice]] = [code(text, "*?"), SETUP.codes[field]];
  const fits = [key, key.replace("*", "?")].some((each) => new RegExp(`^${shape}$`).test(each.replaceAll("*", "")));
  const isRare = quoted && field === "LA" && key.length === 3;
  if (!(isRare || key === "*" || fits)) throw new Problem(`${text} is not a code; ${field} takes ${advice}`);
  return (field === "LA" && SETUP.language_of[key]) || key;
}

/** @param {string} text */
const noNumber = (text) => new Problem(`${text} is not a document number such as EP0443813A1 or 06285999`);

/** @param {string} text @param {string} usual The office, if it names none. @returns {Tree[]} */
function reading(text, usual) {
  const written = readNumber(text, usual);
  const normal = written && normalForm(written);
  if (!normal) return [];
  const { office, kind } = written;
  const parts = [term("PN+", normal), ...(office ? [term("PC", office)] : [])];
  if (!kind) return [{ and: parts }];
  // The USPTO's data has S1, P2, and until 2000 A1, where others have S, P and A.
  const isLong = office === "US" && (/^[SEPH]\d/.test(kind) || (kind === "A1" && normal.length <= 8));
  const kinds = [kind.padEnd(2, "*"), ...(isLong ? [kind[0]] : [])];
  return [{ and: [...parts, { or: kinds.map((each) => term("KD", each)) }] }];
}

/** @param {string} text */
function number(text) {
  /** @type {Tree[]} */
  const readings = usualForms(text).flatMap((form) => SETUP.usual_offices.flatMap((usual) => reading(form, usual)));
  if (!readings.length) throw noNumber(text);
  if (code(text).length === 8) readings.push(term("PN+", `#${code(text)}`));
  return { or: readings };
}

/** @param {string} text */
function numberPattern(text) {
  const key = code(text, "*?");
  if (/^[A-Z]{5}/.test(key)) throw noNumber(text);
  /** @type {Tree[]} */
  const readings = [{ lists: ["PN", "PN+"], patterns: [key] }];
  if (/^(?:[A-Z]{0,2}0|(?!19|20)\d{3})/.test(key)) readings.push(term("PN+", `#${key}`));
  const match = /^([A-Z]{2})0*(.+)$/.exec(key);
  if (match) readings.push({ and: [term("PC", match[1]), term("PN+", match[2])] });
  if (match && /^[A-Z]{1,2}0/.test(match[2])) readings.push({ and: [term("PC", match[1]), term("PN+", `#${match[2]}`)] });
  const [office, numbers] = yearlyPatterns(text) ?? [];
  if (office && numbers) readings.push({ and: [term("PC", office), { or: numbers.map((each) => term("PN+", each)) }] });
  const [, whole, kind] = /^([^*?]*\d)[ ._-]?([A-Za-z][*?])$/.exec(text) ?? [];
  try {
    if (kind) readings.push({ and: [number(whole), term("KD", kind.toUpperCase())] });
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
  }
  return { or: readings };
}

/** @param {string} field @param {string} text */
function symbolPattern(field, text) {
  let symbol = ipc(text.replace(/(?<=\d)[.-](?=\d)/g, "/"), "*?");
  if (field === "IC" && symbol.startsWith("Y")) throw new Problem(`${text} is not an IPC symbol; for section Y, search CPC`);
  let match = /^([A-HY]\d\d[A-Z])(\d{4})(\d\d\d*?)0*$/.exec(symbol);
  if (match) return ipc(`${match[1]}${match[2]}/${match[3]}`);
  match = /^([A-HY]\d\d[A-Z])0*(\d{1,4})\/?\*?$/.exec(symbol);
  if (match) return `${match[1]}${match[2].padStart(3, "0")}/*`;
  if (/^[A-HY](\d\d[A-Z]?)?\*?$/.test(symbol)) return symbol.replace("*", "").padEnd(4, "?");
  symbol = symbol.replace(/^([A-HY?][\d?]{2}[A-Z?])([\d?]{1,2})(?=\/.)/, (_, start, group) => start + group.padStart(3, "0"));
  if ((isWild(symbol) && /^(?:\*|[A-HY?][\d*?])/.test(symbol)) || /^[A-HY]\d\d[A-Z]\d+\/\d{2,}$/.test(symbol)) return symbol;
  throw new Problem(`${text} is not ${field === "IC" ? "an IPC" : "a CPC"} symbol such as G01J, G01J 3 or G01J 3/46`);
}

/** @param {string} given */
function priority(given) {
  const text = fold(given).toUpperCase();
  const [, year, office, rest] = /^(?:(?:(?:19|20)?([\d_]{2}))?[ -]?([A-Z_]{2}))?(.*)$/s.exec(text) ?? [];
  const epodoc = /^([A-Z]{2})(?:19|20)(\d\d)(\d{7})$/.exec(text);
  return [
    ...application(rest).map((each) => (year ?? "??") + (office ?? "??") + each),
    ...(year ? [] : application(text).map((each) => `????${each}`)),
    ...(epodoc ? [`${epodoc[2]}${epodoc[1]}0${epodoc[3]}`] : []),
  ];
}
