// What the page shows, and what it remembers between visits (ST.40 §39, §40).

import { SETUP } from "viewer/setup.js";
import { DiscSource } from "viewer/sources/disc.js";
import { ServerSource } from "viewer/sources/server.js";
import { SiteSource } from "viewer/sources/site.js";

/** @import { Asked, Step } from "viewer/address.js" */
/** @import { PatentRecord, Snippet } from "viewer/records.js" */
/**
 * @typedef {{page?: number, part?: string, match?: Snippet}} Aim The place in a document that was asked for.
 * @typedef {object} PrintJob
 * @property {{id: string, pages: number[], layout?: string}[]} documents
 * @property {string[] | null} elements Null unless records are wanted.
 * @property {boolean} duplex
 */

export const source = SETUP.disc ? new DiscSource(SETUP.disc) : SETUP.site ? new SiteSource() : new ServerSource();

export const state = {
  // What the address holds. Only navigation.js changes it.
  query: "",
  steps: /** @type {Step[]} */ ([]),
  sort: "relevance",
  list: "hits", // or "marked"
  record: /** @type {PatentRecord | null} */ (null),
  hit: 0,
  page: 1,
  view: "pages", // or "text"
  beside: false,
  sheet: 1, // of the drawings beside
  pane: "list", // or "viewer" or "record", where the window is too narrow for all three

  // The answer, and the way there.
  asking: /** @type {Asked | null} */ (null), // an answer to anything else is dropped
  hits: /** @type {PatentRecord[]} */ ([]), // those fetched so far
  total: 0,
  counts: /** @type {Record<string, {value: string, count: number, query: string}[]>} */ ({}),
  more: /** @type {string[]} The counts that are cut short. */ ([]),
  hints: /** @type {{message: string, query: string | null}[]} */ ([]),
  warnings: /** @type {{rule: string, message: string}[]} */ ([]),
  coverage: /** @type {Record<"documents" | "whole" | "partly" | "none", number> | null} */ (null), // of the text searched
  ignored: /** @type {string[]} */ ([]),
  error: /** @type {unknown} */ (null),
  aim: /** @type {Aim} */ ({}),
  part: "cover", // where the next document opens, unless at its best match
  opensAtMatch: true,
  isSought: /** @type {(word: string) => boolean} */ (() => false), // whether the query asks for it
};

const events = new EventTarget();
/** @param {string} names @param {() => unknown} listener */
export const on = (names, listener) => names.split(" ").forEach((name) => events.addEventListener(name, listener));
/** @param {string} name */
export const tell = (name) => events.dispatchEvent(new Event(name));

/**
 * A value in the browser's storage. Where that is forbidden or full, it lasts until the page closes.
 * @template {object} Value
 * @param {string} name
 * @param {Value} usual
 * @returns {{get(): Value, set(value: Value): void}}
 */
export function remembered(name, usual) {
  const key = `discmaker.${name}`;
  /** @type {Value | undefined} */
  let unsaved;
  return {
    get() {
      try {
        const value = unsaved ?? JSON.parse(localStorage.getItem(key) ?? "null");
        if (Array.isArray(usual)) return Array.isArray(value) ? value : usual;
        return { ...usual, ...value };
      } catch {
        return usual;
      }
    },
    set(value) {
      try {
        localStorage.setItem(key, JSON.stringify(value));
        unsaved = undefined;
      } catch {
        unsaved = value;
      }
    },
  };
}

// A phone, upright or on its side, as in viewer.css.
export const NARROW = matchMedia("(max-width: 759px), (max-width: 1099px) and (max-height: 499px)");
export const USUAL_VIEW = NARROW.matches ? "text" : "pages";

export const defaults = remembered("defaults", {
  part: "cover",
  match: true,
  view: USUAL_VIEW,
  beside: false,
  sort: "relevance",
  zoom: "width",
  turn: "0",
  thumbnails: true,
  record: true,
  newest: false,
});
/** @param {Partial<ReturnType<typeof defaults.get>>} values */
export const setDefaults = (values) => defaults.set({ ...defaults.get(), ...values });

// Marks and print jobs name documents, so each disc and series has its own.
export const marks = remembered(`marks.${SETUP.title}`, /** @type {string[]} */ ([]));
export const printQueue = remembered(`queue.${SETUP.title}`, /** @type {PrintJob[]} */ ([]));
// A mark outlives its document, which may come back, but does not count meanwhile.
export const absent = remembered(`absent.${SETUP.title}`, { edition: "", ids: /** @type {string[]} */ ([]) });

export function standingMarks() {
  const gone = new Set(absent.get().ids);
  return marks.get().filter((id) => !gone.has(id));
}

/** Marks keep the order in which they were made (§36d). @param {string[]} ids @param {boolean} marked */
export function setMarked(ids, marked) {
  const all = new Set(marks.get());
  for (const id of ids) all[marked ? "add" : "delete"](id);
  marks.set([...all]);
  tell("marks");
}

addEventListener("storage", () => tell("marks"));
