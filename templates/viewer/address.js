// The view as an address, and back. docs/reference/viewer.md lists the keys.

import { NARROW, USUAL_VIEW, defaults } from "viewer/state.js";

/**
 * @typedef {{value: string, query: string}} Step A narrowing: its name, and the clause that it added to the query.
 * @typedef {{query: string, steps: Step[], sort: string, list: string}} Asked What decides the hits.
 * @typedef {object} Opened
 * @property {string} id Empty for the first hit.
 * @property {number} hit Its place among the hits, so that the list is fetched that far.
 * @property {number} page
 * @property {string} view
 * @property {boolean} beside
 * @property {number} sheet
 * @property {string} pane
 * @typedef {Asked & Opened} Place
 */

export const BATCH = 50; // hits
const SORTS = ["relevance", "latest", "earliest", "number", "disc"];

/** @param {string} typed @param {Step[]} steps */
export function narrowed(typed, steps) {
  const clauses = [typed && (steps.length ? `(${typed})` : typed), ...steps.map((step) => step.query)];
  return clauses.filter(Boolean).join(" AND ");
}

/** The query as it was before it was narrowed. @param {Pick<Asked, "query" | "steps">} asked */
export function typedOf({ query, steps }) {
  return steps.length ? query.slice(1, -`) AND ${narrowed("", steps)}`.length) : query.trim();
}

/** The steps, if they are what the query ends in. @param {Pick<Asked, "query" | "steps">} asked */
export const stepsOf = (asked) => (narrowed(typedOf(asked), asked.steps) === asked.query ? asked.steps : []);

/** What is usual is left out. @param {Asked & Partial<Opened>} place */
export function addressOf({ query, steps, sort, list, id, hit = 0, page = 1, view, beside, sheet, pane }) {
  const values = [
    ["q", query],
    ...stepsOf({ query, steps }).flatMap((step) => [["by", step.query], ["as", step.value]]),
    ["sort", (sort !== SORTS[0] || !id) && sort],
    ["list", list !== "hits" && list],
    ["doc", id],
    ["hit", id && hit > BATCH && hit],
    ["page", page > 1 && page],
    ["view", id && (view === "text" || view !== USUAL_VIEW) && view],
    ["beside", id && beside && sheet],
    ["pane", id && (pane === "record" || (pane === "list" && NARROW.matches)) && pane],
  ];
  return `#${new URLSearchParams(values.filter(([, value]) => value).map((pair) => pair.map(String)))}`;
}

/** An address that names no document leaves the rest to the user's defaults. @returns {Place} */
export function readAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  /** @type {(key: string, allowed: string[], usual: string) => string} */
  const oneOf = (key, allowed, usual) => allowed.find((each) => each === given.get(key)) ?? usual;
  const number = (/** @type {string} */ key) => Math.max(parseInt(given.get(key) ?? "", 10) || 1, 1);
  const [query, id, names] = [given.get("q") ?? "", given.get("doc") ?? "", given.getAll("as")];
  const steps = given.getAll("by").map((clause, n) => ({ value: names[n] ?? clause, query: clause }));
  return {
    query,
    steps: stepsOf({ query, steps }),
    sort: oneOf("sort", SORTS, id ? SORTS[0] : defaults.get().sort),
    list: oneOf("list", ["marked"], "hits"),
    id,
    hit: number("hit"),
    page: number("page"),
    view: oneOf("view", ["text", "pages"], USUAL_VIEW),
    beside: id ? given.has("beside") : defaults.get().beside,
    sheet: number("beside"),
    pane: oneOf("pane", ["list", "record"], id ? "viewer" : "list"),
  };
}
