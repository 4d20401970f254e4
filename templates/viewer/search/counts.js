// A query's hits, counted by office, kind, year, applicant and class, as in searching/counts.py.

import { ipc } from "viewer/query/keys.js";
import { parse } from "viewer/query/query.js";
import { fullName, words } from "viewer/query/words.js";

/** @import { PatentRecord } from "viewer/records.js" */
/** @import { Index } from "viewer/search/hits.js" */
/** @typedef {{value: string, count: number, query: string}} Count Joined with AND, `query` leaves these hits. */

const [MOST, MOST_YEARS] = [10, 30];
/** @type {(a: Count, b: Count) => number} */
const mostFirst = (a, b) => b.count - a.count || (a.value < b.value ? -1 : 1);
/** @param {string[]} symbols */
const subclasses = (symbols) => symbols.map((each) => ipc(each).slice(0, 4)).filter((each) => /^[A-H]\d\d[A-Z]$/.test(each));

/**
 * @param {Index} index
 * @param {number[]} hits
 * @returns {{counts: Record<string, Count[]>, more: string[]}} `more` names the lists that are cut short.
 */
export function countsOf(index, hits) {
  /** @type {(field: string, valuesOf: (record: PatentRecord) => string[]) => Count[]} */
  const counted = (field, valuesOf) => {
    const counts = new Map();
    for (const hit of hits) {
      for (const value of new Set(valuesOf(index.records[hit]))) counts.set(value, (counts.get(value) ?? 0) + 1);
    }
    return [...counts].map(([value, count]) => ({ value, count, query: `${field}=${value}` })).sort(mostFirst);
  };
  // A name is spelt in many ways, and may be part of another, so its own query counts it.
  const [names, isHit] = [/** @type {Map<string, Count>} */ (new Map()), new Set(hits)];
  const applicants = counted("PA", (record) => record.applicants);
  for (const { value } of applicants.slice(0, 3 * MOST)) {
    const query = `PA="${fullName(words(value.slice(0, 1000)))}"`;
    if (query === 'PA=""' || names.has(query)) continue;
    names.set(query, { value, count: index.find(parse(query).tree, null).filter((each) => isHit.has(each)).length, query });
  }
  const years = counted("PD", ({ published }) => (published ? [published.slice(0, 4)] : []));
  const lists = Object.entries({
    office: counted("PC", (record) => [record.office]),
    kind: counted("KD", (record) => [record.kind]),
    year: years.sort((a, b) => Number(b.value) - Number(a.value)),
    class: counted("IC", (record) => subclasses(record.ipc)),
    applicant: [...names.values()].sort(mostFirst),
  });
  const counts = Object.fromEntries(lists.map(([name, all]) => [name, all.slice(0, name === "year" ? MOST_YEARS : MOST)]));
  const more = lists.filter(([name, all]) => all.length > counts[name].length || (name === "applicant" && applicants.length > 3 * MOST));
  return { counts, more: more.map(([name]) => name) };
}
