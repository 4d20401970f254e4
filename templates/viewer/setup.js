// The tables that the page shares with the Python code, and on a disc its identity.

import { crc32 } from "viewer/crc32.js";

/**
 * @typedef {"number" | "code" | "application" | "priority" | "date" | "ipc" | "text" | "name" | "class"} ValueForm
 * @typedef {[prefix: string, lettered: string, spellings: [pattern: string, normal: string, kinds: string][]]} Numbering
 * @typedef {object} Setup As disc/viewer.py writes it.
 * @property {string} title
 * @property {{id: string, batch: string} | null} disc
 * @property {boolean} site
 * @property {Record<string, string>} downloads
 * @property {Record<string, {form: ValueForm, label: string}>} fields
 * @property {Record<string, string[]>} lists
 * @property {Record<string, string>} aliases
 * @property {number} farthest
 * @property {number} most_pairs
 * @property {Record<string, number>} usual_distance
 * @property {Record<string, Record<string, string>>} by_language
 * @property {Record<string, [shape: string, advice: string]>} codes
 * @property {Record<string, string>} language_of
 * @property {string[]} stop_words
 * @property {string} unspaced
 * @property {Record<string, string>} plain_letters
 * @property {number} longest_word
 * @property {Record<string, Numbering>} numbering
 * @property {string} invisible
 * @property {[pattern: string, usual: string][]} citations
 * @property {string[]} usual_offices
 * @property {number} most_asterisks
 * @property {number} longest_query
 * @property {number} deepest
 * @property {Record<string, string>} typed_signs
 * @property {Record<string, string>} tokens
 * @property {Record<"name" | "file" | "map" | "right_to_left", string> & Record<"em" | "ascent" | "descent", number>} invisible_font
 * @property {Record<string, string>} foreign
 * @property {Record<string, string>} headings
 * @property {string} formula_left_out
 */

/** JSON that the page carries. If it is damaged, the page does not start. @param {string} id */
export function carried(id) {
  const element = document.getElementById(id);
  const text = element?.textContent ?? "";
  if (crc32(new TextEncoder().encode(text)) === parseInt(element?.dataset.crc32 ?? "", 16)) return JSON.parse(text);
  const fault = `This page is damaged: the checksum of its ${id} is wrong.`;
  for (const cause of document.querySelectorAll(".unstarted p:first-of-type")) cause.textContent = fault;
  throw new Error(fault);
}

/** @type {Setup} */
export const SETUP = carried("setup");
export const FIELDS = SETUP.fields;
export const PARTS = {
  cover: "Cover",
  description: "Description",
  claims: "Claims",
  drawings: "Drawings",
  search_report: "Search report",
};

/** @param {string} field */
export const listsOf = (field) => SETUP.lists[field];
/** @param {string} field */
export const aliasesOf = (field) => `${field}+`;

/** Something that the user should be told in these words. */
export class Problem extends Error {}

/** What was asked for is not there, as against out of reach. */
export class Missing extends Problem {}
