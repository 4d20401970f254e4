// @ts-nocheck
// What printing and downloading share: which documents, which of their pages, and the long wait.

import { el, fillForm, messageOf, readForm } from "viewer/dom.js";
import { allHits, markedRecords } from "viewer/navigation.js";
import { allPages, pagesOf } from "viewer/records.js";
import { PARTS, Problem } from "viewer/setup.js";
import { on, remembered, source, standingMarks, state } from "viewer/state.js";

const MOST_HITS = 100_000;

export const tick = (name, label, more = {}) =>
  el("label", {}, el("input", { type: "checkbox", name, ...more }), el("span", {}, label));

/** Fill a dialog's form with the choices, and keep what the user chose last time (§40). */
export function startChoices(form, usual, onChange) {
  const memory = remembered(form.id, usual);
  form.querySelector(".parts").append(tick("all", "All pages"), ...Object.entries(PARTS).map((part) => tick(...part)));
  const refresh = () => {
    const choices = readForm(form);
    form.querySelector(".pages").disabled = choices.scope === "page";
    form.querySelector("output").textContent = "";
    onChange(choices);
  };
  form.closest("dialog").addEventListener("opening", ({ detail: scope }) => {
    const { record, page, total, list } = state;
    const marked = standingMarks().length;
    const scopes = [
      ["page", record ? `Page ${page} of ${record.id}` : "This page", record],
      ["document", record ? `Document ${record.id}` : "This document", record],
      ["marked", `Marked documents (${marked})`, marked],
      ["hits", `All hits (${total.toLocaleString("en")})`, total && list === "hits"],
    ];
    form.querySelector(".scopes").replaceChildren(
      ...scopes.map(([value, label, there]) => tick("scope", label, { type: "radio", value, disabled: !there })),
    );
    fillForm(form, { ...memory.get(), range: "", scope: scope ?? (marked ? "marked" : "hits") });
    refresh();
  });
  form.oninput = ({ target }) => {
    // "All pages" and a choice of pages exclude each other.
    if (target.name === "all" && target.checked) {
      fillForm(form, { range: "", ...Object.fromEntries(Object.keys(PARTS).map((part) => [part, false])) });
    } else if (target.name in PARTS || target.name === "range") {
      form.elements.all.checked = false;
    }
    const choices = readForm(form);
    memory.set({ ...choices, all: choices.all || (Boolean(choices.range) && memory.get().all) });
    refresh();
  };
  on("disc", refresh);
}

/** The chosen records, each with the numbers of its chosen pages. */
export async function chosenDocuments(choices) {
  const { scope } = choices;
  const records = scope === "marked" ? await markedRecords() : scope === "hits" ? await allHits(MOST_HITS) : [state.record];
  if (!records[0]) throw new Problem("There are no documents to take.");
  if (scope === "page") return [{ record: state.record, pages: [state.page] }];
  const ranges = rangesOf(choices.range);
  return records.map((record) => {
    const ofParts = new Set(Object.keys(PARTS).flatMap((part) => (choices[part] ? pagesOf(record, part) : [])));
    const isChosen = (page) => choices.all || ofParts.has(page) || ranges.some(([a, b]) => page >= a && page <= b);
    return { record, pages: allPages(record).filter(isChosen) };
  });
}

function rangesOf(text) {
  const ranges = text.replace(/\s*[-–]\s*/g, "-").split(/[\s,;]+/).filter(Boolean);
  return ranges.map((range) => {
    const [, first, dash, last] = /^(\d+)(-?)(\d*)$/.exec(range) ?? [];
    if (!Number(first) || (last && Number(last) < Number(first))) throw new Problem(`Write page numbers as 1, 3-5, not ${range}.`);
    return [Number(first), Number(dash ? last || Infinity : first)];
  });
}

export const countPages = (documents) => documents.reduce((sum, each) => sum + each.pages.length, 0);

/** A note on documents that have none of the chosen pages, lest they go missing unnoticed. */
export function leftOut(documents) {
  const ids = documents.filter((each) => !each.pages.length).map((each) => each.record.id);
  const more = ids.length > 10 ? ` and ${ids.length - 10} more` : "";
  return ids.length ? `No such pages are recorded for ${ids.slice(0, 10).join(", ")}${more}.` : "";
}

/**
 * Run a job for a dialog, which closes unless the job gives a note. The job gets a function that
 * fetches a page, shows the progress, and ends the job once the user has closed the dialog.
 */
export async function runJob(form, job) {
  const [dialog, output] = [form.closest("dialog"), form.querySelector("output")];
  if (form.ariaBusy) return;
  form.ariaBusy = "true";
  let done = 0;
  const fetchPage = async (record, number) => {
    if (!dialog.open) throw new Problem("Stopped.");
    output.textContent = `Preparing page ${++done}…`;
    const page = await source.page(record, number);
    page.rows(); // a stream that does not decode is not passed on
    return page;
  };
  try {
    output.textContent = (await job(fetchPage)) ?? "";
    if (!output.textContent) dialog.close();
  } catch (error) {
    output.textContent = messageOf(error);
  }
  form.ariaBusy = null;
}
