// Searching and moving between hits and pages. The address always says where the user is.

import { BATCH, addressOf, readAddress, stepsOf } from "viewer/address.js";
import { messageOf, notify } from "viewer/dom.js";
import { parse } from "viewer/query/query.js";
import { leaves, patternsOf } from "viewer/query/tree.js";
import { fold, isStopWord, matcher } from "viewer/query/words.js";
import { PART_NAMES, pagesOf } from "viewer/records.js";
import { FIELDS, Missing, Problem } from "viewer/setup.js";
import { NARROW, absent, defaults, marks, setDefaults, source, state, tell } from "viewer/state.js";

/** @import { Asked, Opened, Place } from "viewer/address.js" */
/** @import { Tree } from "viewer/query/tree.js" */
/** @import { PatentRecord, Snippet } from "viewer/records.js" */
/** @import { Aim } from "viewer/state.js" */

export const TEXT_UNREAD = "search.text-unread";
/** The sheet that each document last had beside it. @type {Map<string | undefined, number>} */
const sheets = new Map();
let listed = ""; // the address of the hits that are shown
let isChosen = false; // whether the user asked for the open document, or it is only the first hit
let retry = 0;

/** @param {Asked} asked @returns {Asked} */
const askedOf = ({ query, steps, sort, list }) => ({ query, steps: stepsOf({ query, steps }), sort, list });
/** @returns {Place} */
const placeNow = () => ({ ...state, id: state.record?.id ?? "" });

/** @param {Partial<Asked>} changes */
export const linkTo = (changes) => addressOf(askedOf({ ...state, ...changes }));

/** @param {PatentRecord} record @param {number} hit @param {Snippet} [match] */
export function linkToHit(record, hit, match = record.matches?.[0]) {
  const page = match && pageAimedAt(record, { match });
  return addressOf({ ...askedOf(state), id: record.id, hit, page, view: viewOf(record, { match }) });
}

/** While an answer is awaited, the address may be that answer's already. */
function keepAddress(isNewStep = false) {
  const address = addressOf(placeNow());
  if (state.asking || address === location.hash) return;
  clearTimeout(retry);
  // Browsers ration changes of address, loudly or not, and a key that is held down exceeds the ration.
  retry = setTimeout(keepAddress, 1000);
  try {
    history[isNewStep ? "pushState" : "replaceState"](null, "", address);
  } catch {}
}

export const followAddress = () => goTo(readAddress());

/** @param {string} query */
export const search = (query) => changeList({ query, list: "hits" });

/** Search anew, as a step in the history. False if something else was asked for meanwhile. @param {Partial<Asked>} changes */
export function changeList(changes) {
  const asked = askedOf({ ...(state.asking ?? state), ...changes });
  return goTo({ ...placeNow(), ...asked, id: "", hit: 0, pane: "list" }, { isFresh: true, isNewStep: true });
}

/** Fetch all that a place needs, and then show it at once. With page 0, a hit opens as if it were clicked. @param {Place} place */
async function goTo(place, { isFresh = false, isNewStep = false } = {}) {
  const { id, hit, page, view, beside, sheet, pane } = place;
  state.asking = place;
  tell("asking");
  const isListed = !isFresh && !state.error && listed === linkTo(place) && state.hits.length >= Math.min(hit, state.total);
  const found = isListed ? state : await fetchList(place);
  const named = id ? await recordOf(id, found.hits) : undefined;
  if (state.asking !== place) return false;
  state.asking = null;
  if (!isListed) takeList(place, found);
  isChosen = Boolean(named);
  if (!named || !page) show(named ?? state.hits[0], undefined, { beside, pane }, isNewStep);
  else if (named === state.record && page === state.page && view === state.view) arrange({ beside, sheet, pane });
  else show(named, { page, match: matchOn(named, page, view) }, { hit, view, beside, sheet, pane });
  tell("asking");
  if (named && pane === "viewer") tell("opened");
  return true;
}

/** @param {string} id @param {PatentRecord[]} hits */
async function recordOf(id, hits) {
  try {
    return hits.find((hit) => hit.id === id) ?? (await source.record(id));
  } catch (error) {
    notify(messageOf(error));
  }
}

/** @param {PatentRecord} record @param {number} page @param {string} view */
function matchOn(record, page, view) {
  return record.matches?.find((match) => (match.page || view === "text") && pageAimedAt(record, { match }) === page);
}

/** @param {Place} place */
async function fetchList(place) {
  try {
    const found = await fetchHits(place, 0, BATCH);
    while (state.asking === place && found.hits.length < Math.min(place.hit, found.total)) {
      found.hits.push(...(await laterHits({ ...place, total: found.total }, found.hits.length, BATCH)));
    }
    return found;
  } catch (error) {
    return { total: 0, hits: [], error };
  }
}

/** @param {Asked} asked @param {Awaited<ReturnType<typeof fetchList>>} found */
function takeList(asked, found) {
  const { query } = asked;
  const { hits, total, error, counts = {}, more = [], hints = [], findings = [], coverage = null } = found;
  const { tree = null, ignored = [] } = error || !query.trim() ? {} : parse(query);
  const warnings = findings.filter((/** @type {{severity: string}} */ each) => each.severity === "warning");
  Object.assign(state, askedOf(asked), { hits, total, error, counts, more, hints, ignored, warnings, coverage });
  const tests = (tree ? soughtWords(tree) : []).map(matcher);
  state.isSought = (word) => tests.some((matches) => matches(fold(word)));
  state.opensAtMatch = defaults.get().match;
  listed = linkTo({});
  tell("hits");
}

/** @param {Tree} tree */
function soughtWords(tree) {
  const ofWords = leaves(tree, true).filter((leaf) => ["text", "name"].includes(FIELDS[leaf.lists[0]]?.form));
  return ofWords.flatMap(patternsOf).filter((word) => word !== "*" && !isStopWord(word));
}

/** @param {Asked} asked @param {number} offset @param {number} limit */
async function fetchHits({ query, sort, list }, offset, limit) {
  if (list !== "hits") {
    const hits = await markedRecords();
    return { total: hits.length, hits };
  }
  const order = ["latest", "earliest"].includes(sort) ? "published" : sort;
  const isReversed = sort === "latest" || (sort === "disc" && defaults.get().newest);
  return source.search(query.trim() ? query : "*", offset, limit, isReversed, order, offset === 0);
}

/** Whether the hits are of the records alone, for want of the disc. */
export const isTextUnread = () => state.warnings.some(({ rule }) => rule === TEXT_UNREAD);

/** Once the disc, or another copy, has been chosen. A document that the user has opened stays open. */
export async function searchTextToo() {
  const place = placeNow();
  const page = state.aim.page || place.page > 1 ? place.page : 0;
  if (state.warnings.length) await goTo({ ...place, id: isChosen || page ? place.id : "", page }, { isFresh: true });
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
async function laterHits(asked, offset, limit) {
  const more = await fetchHits(asked, offset, limit);
  if (more.total !== asked.total) throw new Problem("The discs have changed since this search. Search again.");
  return more.hits;
}

export async function moreHits() {
  const [{ hits }, offset] = [state, state.hits.length];
  if (offset >= state.total) return;
  const more = await laterHits({ ...state }, offset, BATCH);
  if (hits !== state.hits || offset !== hits.length) return;
  hits.push(...more);
  tell("more");
}

/** @param {number} most */
export async function allHits(most) {
  if (state.total > most) {
    throw new Problem(`Up to ${most.toLocaleString("en")} hits can be taken at once. Narrow the query.`);
  }
  const [asked, hits] = [{ ...state }, [...state.hits]];
  while (hits.length < asked.total) hits.push(...(await laterHits(asked, hits.length, 1000)));
  return hits;
}

/**
 * With no aim, at its best match, or at the part that was last jumped to (§36d).
 * @param {PatentRecord | undefined} record
 * @param {Aim} [aim]
 * @param {Partial<Opened>} [given] What is not left to the aim and the defaults.
 */
function show(record, aim = undefined, given = {}, isNewStep = false) {
  const isOther = record !== state.record;
  const match = state.opensAtMatch ? record?.matches?.[0] : undefined;
  const left = state.aim.part;
  state.aim = aim ?? (match ? { match } : { part: state.part });
  if (isOther || state.aim.match || (state.aim.part && [left, state.aim.part].includes("drawings"))) {
    state.view = viewOf(record, state.aim);
  }
  state.page = record ? Math.min(Math.max(pageAimedAt(record, state.aim), 1), record.pages ?? 1) : 1;
  sheets.set(state.record?.id, state.sheet);
  Object.assign(state, { record: record ?? null, sheet: sheets.get(record?.id) ?? 1 }, given);
  state.hit = placeInHits() + 1 || state.hit;
  if (!record?.text) state.view = "pages";
  if (!record) state.pane = "list";
  keepAddress(isNewStep);
  if (isOther || !record) tell("record");
  tell("layout");
  tell("page");
}

/** Change what is round the page, and leave the page where it is. @param {Partial<Opened>} changes */
export function arrange(changes, isNewStep = false) {
  Object.assign(state, changes);
  keepAddress(isNewStep);
  tell("layout");
}

/** On a phone the list's own step takes the hit, so that Back comes to it there. @param {PatentRecord} record @param {Snippet} [match] */
export function openHit(record, match) {
  if (match) state.opensAtMatch = defaults.get().match;
  isChosen = true;
  show(record, match && { match }, {}, !NARROW.matches);
  arrange({ pane: "viewer" }, true);
  tell("opened");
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

/** The view is at this page already, or is on its way; or at a text that stands for these. @param {number[]} pages */
export function arriveAt(...pages) {
  if (pages.includes(state.page)) return;
  [state.page, state.aim] = [pages[0], {}];
  keepAddress();
  tell("scrolled");
}

/** @param {string} view */
export function setView(view, isKept = true) {
  state.view = view;
  if (isKept) setDefaults({ view });
  keepAddress();
  tell("view");
}

export const placeInHits = () => state.hits.findIndex((hit) => hit.id === state.record?.id);

/** @param {number} by */
export async function stepHit(by) {
  const place = placeInHits() + by;
  if (place >= state.hits.length) await moreHits();
  if (!state.hits[place]) return;
  isChosen = true;
  show(state.hits[place], undefined, {}, true);
}
