// Searching and moving between hits and pages. The address always says where the user is.

import { messageOf, notify } from "viewer/dom.js";
import { parse } from "viewer/query/query.js";
import { leaves, patternsOf } from "viewer/query/tree.js";
import { fold, isStopWord, matcher } from "viewer/query/words.js";
import { PART_NAMES, pagesOf } from "viewer/records.js";
import { FIELDS, Missing, Problem } from "viewer/setup.js";
import { absent, defaults, marks, setDefaults, source, state, tell } from "viewer/state.js";

/** @import { Tree } from "viewer/query/tree.js" */
/** @import { PatentRecord } from "viewer/records.js" */
/** @import { Aim } from "viewer/state.js" */
/** @typedef {{query: string, list: string}} Asked */

export const TEXT_UNREAD = "search.text-unread";
const BATCH = 50;
let latest = 0; // an answer to any earlier request is dropped

/** @param {Partial<Asked> & {id?: string, page?: number | null}} place */
export function linkTo({ query = state.query, list = state.list, id = "", page }) {
  const values = { q: query, list: list === "hits" ? "" : list, doc: id, page: page && page > 1 ? String(page) : "" };
  return `#${new URLSearchParams(Object.entries(values).filter(([, value]) => value))}`;
}

/** @param {boolean} isNewStep */
function keepAddress(isNewStep) {
  const address = linkTo({ id: state.record?.id, page: state.page });
  if (address === (location.hash || "#")) return;
  try {
    history[isNewStep ? "pushState" : "replaceState"](null, "", address);
  } catch {
    // Some browsers ration changes of address, and a key that is held down exceeds the ration.
  }
}

export async function followAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  const [query, id] = [given.get("q") ?? "", given.get("doc")];
  const list = given.get("list") === "marked" ? "marked" : "hits";
  if ((!latest || query !== state.query || list !== state.list) && !(await load(query, list))) return;
  const request = latest;
  try {
    const record = id ? (state.hits.find((hit) => hit.id === id) ?? (await source.record(id))) : state.hits[0];
    const page = parseInt(given.get("page") ?? "", 10) || 1;
    const match = record?.matches?.find((/** @type {{page: number | null}} */ each) => each.page === page);
    if (request === latest) show(record, id ? { page, match } : undefined);
    if (id) tell("opened");
  } catch (error) {
    show(state.hits[0]);
    notify(messageOf(error));
  }
}

/** Show the hits of a query, or with the list "marked" the marked documents. @param {string} query */
export async function search(query, list = "hits") {
  if (!(await load(query, list))) return false;
  show(state.hits[0], undefined, true);
  return true;
}

/** @param {string} query @param {string} list */
async function load(query, list) {
  const request = ++latest;
  let found;
  try {
    found = await fetchHits({ query, list }, 0, BATCH);
  } catch (error) {
    found = { total: 0, hits: [], error };
  }
  if (request !== latest) return false;
  const { hits, total, error, counts = {}, hints = [], findings = [], coverage = null } = found;
  const { tree = null, ignored = [] } = error || !query.trim() ? {} : parse(query);
  const warnings = findings.filter((/** @type {{severity: string}} */ each) => each.severity === "warning");
  Object.assign(state, { query, list, hits, total, error, counts, hints, ignored, warnings, coverage });
  const tests = (tree ? soughtWords(tree) : []).map(matcher);
  state.isSought = (word) => tests.some((matches) => matches(fold(word)));
  state.opensAtMatch = defaults.get().match;
  tell("hits");
  return true;
}

/** @param {Tree} tree */
function soughtWords(tree) {
  const ofWords = leaves(tree, true).filter((leaf) => ["text", "name"].includes(FIELDS[leaf.lists[0]]?.form));
  return ofWords.flatMap(patternsOf).filter((word) => word !== "*" && !isStopWord(word));
}

/** @param {Asked} asked @param {number} offset @param {number} limit */
async function fetchHits({ query, list }, offset, limit) {
  if (list !== "hits") {
    const hits = await markedRecords();
    return { total: hits.length, hits };
  }
  const { sort, newest } = defaults.get();
  const order = ["latest", "earliest"].includes(sort) ? "published" : sort;
  const isReversed = sort === "latest" || (sort === "disc" && newest);
  return source.search(query.trim() ? query : "*", offset, limit, isReversed, order, offset === 0);
}

/** Whether the hits are of the records alone, for want of the disc. */
export const isTextUnread = () => state.warnings.some(({ rule }) => rule === TEXT_UNREAD);

/** Once the disc has been chosen. A document that the user has opened stays open. */
export async function searchTextToo() {
  const { record, page, hits } = state;
  if (!isTextUnread() || !(await load(state.query, state.list))) return;
  const isChosen = record && (record.id !== hits[0]?.id || page > 1);
  const hit = isChosen ? (state.hits.find(({ id }) => id === record.id) ?? record) : state.hits[0];
  show(hit, page > 1 ? { page } : undefined);
}

/** A mark may outlive its document, when a disc is replaced. */
export async function markedRecords() {
  const { edition } = await source.info();
  const [records, ids] = [/** @type {PatentRecord[]} */ ([]), /** @type {string[]} */ ([])];
  const known = new Set(absent.get().ids);
  for (const id of marks.get()) {
    try {
      records.push(await source.record(id));
    } catch (error) {
      if (!(error instanceof Missing)) throw error;
      ids.push(id);
      if (!known.has(id)) notify(messageOf(error));
    }
  }
  absent.set({ edition, ids });
  tell("marks");
  return records;
}

/** Each mark costs a request, so they are looked up only when the discs have changed. */
export async function checkMarks() {
  if (marks.get().length && (await source.info()).edition !== absent.get().edition) await markedRecords();
}

/**
 * A series may gain or lose a disc between two requests, and then the offsets no longer fit.
 * @param {Asked & {total: number}} asked @param {number} offset @param {number} limit
 */
async function laterHits({ query, list, total }, offset, limit) {
  const more = await fetchHits({ query, list }, offset, limit);
  if (more.total !== total) throw new Problem("The discs have changed since this search. Search again.");
  return more.hits;
}

export async function moreHits() {
  const [request, offset] = [latest, state.hits.length];
  if (offset >= state.total) return;
  const hits = await laterHits(state, offset, BATCH);
  if (request !== latest || offset !== state.hits.length) return;
  state.hits.push(...hits);
  tell("more");
}

/** @param {number} most */
export async function allHits(most) {
  if (state.total > most) {
    throw new Problem(`Up to ${most.toLocaleString("en")} hits can be taken at once. Narrow the query.`);
  }
  const { query, list, total } = state;
  const hits = [...state.hits];
  while (hits.length < total) hits.push(...(await laterHits({ query, list, total }, hits.length, 1000)));
  return hits;
}

/**
 * With no aim, at its best match, or at the part that was last jumped to (§36d).
 * @param {PatentRecord | undefined} record
 * @param {Aim} [aim]
 */
export function show(record, aim = undefined, isNewStep = false) {
  const isOther = record !== state.record;
  const match = state.opensAtMatch ? record?.matches?.[0] : undefined;
  const left = state.aim.part;
  state.aim = aim ?? (match ? { match } : { part: state.part });
  if (isOther || state.aim.match || (state.aim.part && [left, state.aim.part].includes("drawings"))) {
    state.view = viewOf(record, state.aim);
  }
  state.page = record ? Math.min(Math.max(pageAimedAt(record, state.aim), 1), record.pages ?? 1) : 1;
  state.record = record ?? null;
  keepAddress(isNewStep);
  if (isOther || !record) tell("record");
  tell("page");
}

/** The text alone has nothing worth reading of the drawings. @param {PatentRecord | undefined} record @param {Aim} aim */
function viewOf(record, { part, match }) {
  if (match?.page === null) return "text";
  return record?.text && !(part === "drawings" && record.parts.drawings) ? defaults.get().view : "pages";
}

/** @param {PatentRecord} record @param {Aim} aim */
function pageAimedAt(record, { page, part = "", match }) {
  if (page) return page;
  if (match) return match.page ?? pagesOf(record, match.part ?? "")[0] ?? 1;
  const [first] = pagesOf(record, part);
  notify(first || state.view === "text" ? "" : `${PART_NAMES[part]}: no such pages are recorded for ${record.id}.`);
  return first ?? (record === state.record ? state.page : 1);
}

/** @param {string} part */
export function jumpTo(part) {
  [state.part, state.opensAtMatch] = [part, false];
  if (state.record) show(state.record);
}

/** @param {number} page */
export function turnTo(page) {
  if (state.record && page >= 1 && page <= (state.record.pages ?? 1)) show(state.record, { page });
}

/** The view is at this page already, or is on its way. @param {number} page */
export function arriveAt(page) {
  if (page === state.page) return;
  [state.page, state.aim] = [page, {}];
  keepAddress(false);
  tell("scrolled");
}

/** @param {string} view */
export function setView(view, isKept = true) {
  state.view = view;
  if (isKept) setDefaults({ view });
  tell("view");
}

export const placeInHits = () => state.hits.findIndex((hit) => hit.id === state.record?.id);

/** @param {number} by */
export async function stepHit(by) {
  const place = placeInHits() + by;
  if (place >= state.hits.length) await moreHits();
  if (state.hits[place]) show(state.hits[place], undefined, true);
}
