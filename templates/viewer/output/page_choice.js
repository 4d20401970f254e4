// What printing and downloading share: which documents, and which of their pages.

import { el, fillForm, plural, readForm, within } from "viewer/dom.js";
import { allHits, markedRecords } from "viewer/navigation.js";
import { allPages, pagesOf } from "viewer/records.js";
import { PARTS, Problem } from "viewer/setup.js";
import { on, remembered, standingMarks, state } from "viewer/state.js";

/** @import { FormValues } from "viewer/dom.js" */
/** @import { Job } from "viewer/output/job.js" */
/** @import { PatentRecord } from "viewer/records.js" */
/** @typedef {{record: PatentRecord, pages: number[]}} Chosen */

const MOST_HITS = 100_000;

/** @param {string} name @param {string} label @param {Partial<HTMLInputElement>} more */
export const tick = (name, label, more = {}) =>
  el("label", {}, el("input", { type: "checkbox", name, ...more }), el("span", {}, label));

/**
 * Fill a dialog's form with the choices, and keep what the user chose last time (§40).
 * @param {HTMLElement} form
 * @param {FormValues} usual
 * @param {(choices: FormValues) => void} onChange
 */
export function startChoices(form, usual, onChange) {
  const memory = remembered(form.id, usual);
  within(form, ".parts").append(tick("all", "All pages"), ...Object.entries(PARTS).map((part) => tick(...part)));
  const refresh = () => {
    const choices = readForm(form);
    within(form, ".pages").disabled = choices.scope === "page";
    if (!form.ariaBusy) within(form, "output").textContent = "";
    onChange(choices);
  };
  form.closest("dialog")?.addEventListener("opening", (event) => {
    const { detail: scope } = /** @type {CustomEvent<string | null>} */ (event);
    const { record, page, total, list } = state;
    const marked = standingMarks().length;
    /** @type {[value: string, label: string, there: unknown][]} */
    const scopes = [
      ["page", record ? `Page ${page} of ${record.id}` : "This page", record],
      ["document", record ? `Document ${record.id}` : "This document", record],
      ["marked", `Marked documents (${marked})`, marked],
      ["hits", `All hits (${total.toLocaleString("en")})`, total && list === "hits"],
    ];
    within(form, ".scopes").replaceChildren(
      ...scopes.map(([value, label, there]) => tick("scope", label, { type: "radio", value, disabled: !there })),
    );
    fillForm(form, { ...memory.get(), scope: scope ?? (marked ? "marked" : "hits") });
    refresh();
  });
  form.oninput = (event) => {
    const target = /** @type {HTMLInputElement} */ (event.target);
    // "All pages" and a choice of pages exclude each other.
    if (target.name === "all" && target.checked) {
      fillForm(form, { range: "", ...Object.fromEntries(Object.keys(PARTS).map((part) => [part, false])) });
    } else if (target.name in PARTS || target.name === "range") {
      fillForm(form, { all: false });
    }
    memory.set(readForm(form));
    refresh();
  };
  on("disc", refresh);
}

/**
 * The chosen records, each with the numbers of its chosen pages.
 * @param {FormValues} choices
 * @returns {Promise<Chosen[]>}
 */
export async function chosenDocuments(choices) {
  const { scope } = choices;
  const open = state.record ? [state.record] : [];
  const records = scope === "marked" ? await markedRecords() : scope === "hits" ? await allHits(MOST_HITS) : open;
  if (!records[0]) throw new Problem("There are no documents to take.");
  if (scope === "page") return [{ record: records[0], pages: [state.page] }];
  const ranges = rangesOf(String(choices.range));
  return records.map((record) => {
    const ofParts = new Set(Object.keys(PARTS).flatMap((part) => (choices[part] ? pagesOf(record, part) : [])));
    /** @param {number} page */
    const isChosen = (page) => choices.all || ofParts.has(page) || ranges.some(([a, b]) => page >= a && page <= b);
    return { record, pages: allPages(record).filter(isChosen) };
  });
}

/**
 * The same, once the user has said what to take where a chosen part's pages are not known.
 * @param {FormValues} choices
 * @param {Job} job
 */
export async function confirmedDocuments(choices, job) {
  const documents = await chosenDocuments(choices);
  const parts = choices.scope === "page" ? [] : Object.keys(PARTS).filter((part) => choices[part]);
  /** @param {Chosen} chosen */
  const unknownIn = ({ record, pages }) =>
    pages.length < allPages(record).length ? parts.filter((part) => record.unknown_parts.includes(part)) : [];
  const unsure = new Set(documents.filter((each) => unknownIn(each).length));
  if (!unsure.size) return documents;
  const named = new Intl.ListFormat("en", { type: "disjunction" }).format(new Set([...unsure].flatMap(unknownIn))).replace("_", " ");
  const ids = [...unsure].map((each) => each.record.id).join(", ");
  const question = `The pages of the ${named} are not known, or not all of them, in ${plural(unsure.size, "document")}: ${ids}.`;
  const isWhole = await job.ask(question, `Take ${unsure.size > 1 ? "these documents" : "this document"} whole`, "Take only the known pages");
  return documents.map((each) => (isWhole && unsure.has(each) ? { ...each, pages: allPages(each.record) } : each));
}

/** @param {string} text */
function rangesOf(text) {
  const ranges = text.replace(/\s*[-–]\s*/g, "-").split(/[\s,;]+/).filter(Boolean);
  return ranges.map((range) => {
    const [, first, dash, last] = /^(\d+)(-?)(\d*)$/.exec(range) ?? [];
    if (!Number(first) || (last && Number(last) < Number(first))) throw new Problem(`Write page numbers as 1, 3-5, not ${range}.`);
    return [Number(first), Number(dash ? last || Infinity : first)];
  });
}

/** @param {{pages: number[]}[]} documents */
export const countPages = (documents) => documents.reduce((sum, each) => sum + each.pages.length, 0);

/**
 * A note on documents that have none of the chosen pages, lest they go missing unnoticed.
 * @param {Chosen[]} documents
 */
export function leftOut(documents) {
  const ids = documents.filter((each) => !each.pages.length).map((each) => each.record.id);
  const more = ids.length > 10 ? ` and ${ids.length - 10} more` : "";
  return ids.length ? `No such pages are recorded for ${ids.slice(0, 10).join(", ")}${more}.` : "";
}
