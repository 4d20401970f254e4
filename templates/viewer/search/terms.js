// The terms under which a record is indexed, as in searching/terms.py.

import { application, code, ipc, nationalClass, significantParts } from "viewer/query/keys.js";
import { indexNumber } from "viewer/query/numbers.js";
import { fullName, words } from "viewer/query/words.js";
import { SETUP } from "viewer/setup.js";

/** @import { Filing, PatentRecord } from "viewer/records.js" */

/** @type {Record<string, "applicants" | "inventors" | "agents" | undefined>} */
const NAMES = { PA: "applicants", IN: "inventors", AT: "agents" };
/** @param {string | null} date */
const day = (date) => date?.replaceAll("-", "") ?? "";
/** @param {string | null} number */
const main = (number) => application(number ?? "").slice(0, 1);
/** @param {string | null} number */
const others = (number) =>
  number && main(number).length ? [...application(number), ...significantParts(number)] : [];
/** @param {Filing} filing */
const priorityStart = ({ date, office }) => (date?.slice(2, 4) ?? "__") + (code(office ?? "") || "__");
/** @type {(spellings: (number: string | null) => string[]) => (record: PatentRecord) => string[]} */
const priorities = (spellings) => (record) =>
  record.priorities.flatMap((each) => spellings(each.number).map((n) => priorityStart(each) + n));
/** @param {string[]} texts */
const symbols = (texts) => texts.flatMap((text) => [ipc(text), ipc(text).slice(0, 4)]);

/** @type {Record<string, (record: PatentRecord) => string[]>} */
const WHOLE = {
  PN: (record) => [record.id],
  "PN+": (record) => [record.number, `#${indexNumber(record.number)}`],
  KD: (record) => [record.kind],
  PC: (record) => [record.office],
  AP: (record) => main(record.application.number),
  "AP+": (record) => others(record.application.number),
  AD: (record) => [day(record.application.date)],
  PD: (record) => [day(record.published)],
  PRN: (record) => record.priorities.flatMap((each) => main(each.number)),
  "PRN+": (record) => record.priorities.flatMap((each) => others(each.number)),
  PRD: (record) => record.priorities.map((each) => day(each.date)),
  PRC: (record) => record.priorities.map((each) => code(each.office ?? "")),
  PR: priorities(main),
  "PR+": priorities(others),
  IC: (record) => symbols(record.ipc),
  CPC: (record) => symbols(record.cpc),
  COVERAGE: (record) => [code(record.coverage)],
  LA: (record) => [code(record.language ?? "")],
  DS: (record) => record.designated_states.map((state) => code(state)),
  NC: (record) => (record.national_classes.length ? record.national_classes : record.cpc).map((symbol) => nationalClass(symbol)),
};

/**
 * The titles, abstracts or names of a record that go in this list, each as its words.
 * @param {PatentRecord} record
 * @param {string} list
 */
export function wordRuns(record, list) {
  if (NAMES[list]) return record[NAMES[list]].map(words);
  return Object.entries({ TI: record.titles, AB: record.abstracts })
    .flatMap(([field, texts]) =>
      Object.entries(texts).filter(([language]) => (SETUP.by_language[field][language] ?? field) === list),
    )
    .map(([, text]) => words(text));
}

/** @param {PatentRecord} record @param {string} list */
export function wholeTerms(record, list) {
  if (!NAMES[list]) return WHOLE[list]?.(record).filter(Boolean) ?? [];
  return wordRuns(record, list).filter((parts) => parts.length > 1).map(fullName);
}
