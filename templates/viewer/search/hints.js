// What may help when a query finds nothing, as in searching/hints.py.

import { parse } from "viewer/query/query.js";
import { TEXT_LISTS, leaves } from "viewer/query/tree.js";
import { wordRuns } from "viewer/search/terms.js";
import { Problem, listsOf } from "viewer/setup.js";

/** @import { Tree } from "viewer/query/tree.js" */
/** @import { PatentRecord } from "viewer/records.js" */

const LONGEST = 200; // characters of a query that is tried in other forms
const WORD = /(?<![^ (=:"])\p{L}{3,}(?= *$|[)"]| +[^ =<>])/gu;
const PHRASE = /("[^" ]+ [^"]+")(?!~)/g;
const OF_ANY_DISC = ["PN", "PN+", "KD", "PC", "PD", "COVERAGE"];

/** @param {number} count */
const documents = (count) => `${count.toLocaleString("en")} document${count === 1 ? "" : "s"}`;
/** @param {string} word */
const truncated = (word) => (/^(AND|NOT|NEAR|ADJ)$/i.test(word) ? word : `${word.replace(/(?<=...[^s])s$/i, "")}*`);
/** @param {PatentRecord} record */
const hasWords = (record) =>
  listsOf("BI").some((list) => wordRuns(record, list).flat().length);

/**
 * @param {string} query
 * @param {PatentRecord[]} records
 * @param {(tree: Tree) => Promise<number>} countOf
 */
export async function hintsFor(query, records, countOf) {
  /** @type {{message: string, query: string | null}[]} */
  const hints = [];
  const looser = query.length > LONGEST ? [] : [query.replace(WORD, truncated), query.replace(PHRASE, "$1~5")];
  for (const other of looser.filter((each) => each !== query)) {
    try {
      const count = await countOf(parse(other).tree);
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
