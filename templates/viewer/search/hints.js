// What may help when a query finds nothing, as in searching/hints.py.

import { nameLike, parse } from "viewer/query/query.js";
import { TEXT_LISTS, leaves } from "viewer/query/tree.js";
import { wordRuns } from "viewer/search/terms.js";
import { Problem, SETUP, listsOf } from "viewer/setup.js";

/** @import { Tree } from "viewer/query/tree.js" */
/** @import { PatentRecord } from "viewer/records.js" */

const LONGEST = 200; // characters of a query that is tried in other forms
const WORD = /(?<![^ (=:"])\p{L}{3,}(?= *$|[)"]| +[^ =<>])/gu;
const NAME = /(?<![^ (])[A-Za-z]{4,}(?=:)/g;
const MOST_KINDS = 5;
const PHRASE = /("[^" ]+ [^"]+")(?!~)/g;
const OF_ANY_DISC = ["PN", "PN+", "KD", "PC", "PD", "COVERAGE"];

/** @param {number} count */
const documents = (count) => `${count.toLocaleString("en")} document${count === 1 ? "" : "s"}`;
/** @param {string} word */
const truncated = (word) => (/^(AND|NOT|NEAR|ADJ)$/i.test(word) ? word : `${word.replace(/(?<=...[^s])s$/i, "")}*`);
/** @param {PatentRecord} record */
const hasWords = (record) =>
  record.has_words ?? listsOf("BI").some((list) => wordRuns(record, list).flat().length);

/** @param {string} name */
const fieldMeant = (name) => (SETUP.aliases[name.toUpperCase()] ? name : (nameLike(name) ?? name));

/** The reading of a number without its kind, if it has one. @param {Tree} node @returns {Tree[]} */
function withoutKind(node) {
  const lists = "and" in node ? node.and.map((part) => leaves(part)[0]?.lists.join()) : [];
  const isReading = "and" in node && lists[0] === "PN+" && "lists" in node.and[0] && lists.at(-1) === "KD";
  return isReading ? [{ and: node.and.slice(0, -1) }] : [];
}

/** Each number that has a kind, and the same without. @param {Tree} node @returns {Tree[][]} */
function numbersWithKind(node) {
  const anyKind = "or" in node ? node.or.flatMap(withoutKind) : [];
  if (anyKind.length) return [[node, { or: anyKind }]];
  return ("and" in node ? node.and : "or" in node ? node.or : []).flatMap(numbersWithKind);
}

/**
 * @param {string} query
 * @param {PatentRecord[]} records
 * @param {(tree: Tree) => Promise<number[]>} find
 */
export async function hintsFor(query, records, find) {
  /** @type {{message: string, query: string | null}[]} */
  const hints = [];
  for (const [asked, anyKind] of numbersWithKind(parse(query).tree)) {
    for (const number of (await find(asked)).length ? [] : (await find(anyKind)).slice(0, MOST_KINDS)) {
      const { id } = records[number];
      hints.push({ message: `${id} has that number, with another kind`, query: `PN=${id}` });
    }
  }
  const looser = [query.replace(WORD, truncated), query.replace(PHRASE, "$1~5"), query.replace(NAME, fieldMeant)];
  for (const other of looser.filter((each) => each !== query && query.length <= LONGEST)) {
    try {
      const count = (await find(parse(other).tree)).length;
      if (count) hints.push({ message: `${other} finds ${documents(count)}`, query: other });
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
    }
  }
  /** @type {(what: string, has: (record: PatentRecord) => unknown) => void} */
  const lacking = (what, has) => {
    const count = records.length - records.filter(has).length;
    const message = `${count.toLocaleString("en")} of ${documents(records.length)} ${count === 1 ? "has" : "have"} no ${what}`;
    if (count) hints.push({ message, query: null });
  };
  const asked = leaves(parse(query).tree, true).flatMap((leaf) => leaf.lists);
  if (asked.some((list) => TEXT_LISTS.includes(list))) lacking("text", (record) => record.text);
  if (asked.some((list) => ![...TEXT_LISTS, ...OF_ANY_DISC].includes(list))) lacking("title, abstract or names", hasWords);
  return hints;
}
