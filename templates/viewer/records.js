// What a record says, for the screen, for paper and for files.

import { PARTS } from "viewer/setup.js";

/**
 * @typedef {{page: number | null, part: string | null, snippet: string, marks?: number[][]}} Snippet
 * @typedef {{office?: string, number: string | null, date: string | null}} Filing
 * @typedef {object} Bibliography
 * @property {string} id
 * @property {string} office
 * @property {string} number
 * @property {string} kind
 * @property {string} disc
 * @property {string | null} published
 * @property {string | null} language
 * @property {string | null} text Where most of its words came from, if it has any.
 * @property {"whole" | "partly" | "none"} coverage How much of its text is known.
 * @property {string[]} unknown_parts Those whose pages are not known, or not all of them.
 * @property {number | null} pages
 * @property {Record<string, number[]>} parts
 * @property {Record<string, string>} titles
 * @property {Record<string, string>} abstracts
 * @property {Filing} application
 * @property {Filing[]} priorities
 * @property {Record<string, string>} [corrected_on] The date of the latest correction, by key.
 * @property {{date: string, reason: string | null} | null} [withdrawn]
 * @property {boolean} [has_words] In a site's list, for the titles, abstracts and names that it leaves out.
 * @property {Snippet[]} [matches] Of a hit, the best first.
 * @typedef {"applicants" | "inventors" | "agents" | "ipc" | "cpc" | "national_classes" | "designated_states" | "from_pages"} Listed
 * @typedef {Bibliography & Record<Listed, string[]>} PatentRecord
 * @typedef {{text: string, language?: string, field?: string}} Entry With a field to search it in.
 */

/** @param {(string | null | undefined)[]} parts */
const joined = (...parts) => parts.filter(Boolean).join(" ");
/** @param {string | null} number @param {string | null} date */
const dated = (number, date) => (number && date ? `${number} (${date})` : number || date);
/** @param {Record<string, string>} byLanguage */
const texts = (byLanguage) =>
  Object.entries(byLanguage)
    .sort(([a], [b]) => Number(b === "en") - Number(a === "en"))
    .map(([language, text]) => ({ text, language: language === "und" ? "" : language }));
/** @param {string} field @param {string[]} values */
const linked = (field, values) => values.map((text) => ({ text, field }));
/** @param {(string | null)[]} values */
const plain = (...values) => values.flatMap((text) => (text ? [{ text }] : []));

/** @type {Record<string, [label: string, entries: (record: PatentRecord) => Entry[]]>} */
export const ELEMENTS = {
  titles: ["Title", (record) => texts(record.titles)],
  published: ["Published", (record) => plain(record.published)],
  applicants: ["Applicants", (record) => linked("PA", record.applicants)],
  inventors: ["Inventors", (record) => linked("IN", record.inventors)],
  agents: ["Agents", (record) => linked("AT", record.agents)],
  ipc: ["IPC", (record) => linked("IC", record.ipc)],
  cpc: ["CPC", (record) => linked("CPC", record.cpc)],
  national_classes: ["National classes", (record) => linked("NC", record.national_classes)],
  application: ["Application", ({ application }) => plain(dated(application.number, application.date))],
  priorities: ["Priorities", (record) => plain(...record.priorities.map((p) => dated(joined(p.office, p.number), p.date)))],
  abstracts: ["Abstract", (record) => texts(record.abstracts)],
  designated_states: ["Designated states", (record) => plain(record.designated_states.join(" "))],
  language: ["Language", (record) => plain(record.language)],
  disc: ["Disc", (record) => plain(record.disc)],
};

/** @param {PatentRecord} record */
export function titleOf({ titles, language }) {
  return titles.en || titles[language ?? ""] || Object.values(titles)[0] || "";
}

/** The page numbers of a part. Page 1 is the cover even where no parts are recorded. @param {PatentRecord} record @param {string} part */
export function pagesOf(record, part) {
  return part === "cover" ? [...new Set([1, ...(record.parts.bibliography ?? [])])] : (record.parts[part] ?? []);
}

/** @param {PatentRecord} record @param {number} page */
export const partsAt = (record, page) => Object.keys(PARTS).filter((part) => pagesOf(record, part).includes(page));
/** @param {PatentRecord} record */
export const allPages = (record) => Array.from({ length: record.pages ?? 1 }, (_, n) => n + 1);

/** @type {Record<string, string>} */
export const PART_NAMES = { ...PARTS, bibliography: "Cover", abstract: "Abstract", amendment: "Amendment" };

/** @param {PatentRecord} record */
export const withdrawalOf = ({ withdrawn }) => (withdrawn ? `Withdrawn on ${withdrawn.date}${withdrawn.reason ? `: ${withdrawn.reason}` : "."}` : "");
/** @param {PatentRecord} record */
export const correctionsOf = (record) =>
  Object.entries(record.corrected_on ?? {})
    .map(([key, date]) => `${ELEMENTS[key]?.[0] ?? "Parts"} corrected on ${date}.`)
    .join(" ");

export const READ_FROM_PAGES = "* Read from the document's pages, not given by its office.";
/** The sign after a value that was read from the pages, by its key in the record. @param {PatentRecord} record @param {string} key */
export const star = (record, key) => (record.from_pages.includes(key) ? " *" : "");
