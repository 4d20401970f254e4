// Downloads of hits, records, pages and the disc's indexes (ST.40 §43).

import { $, button, el, messageOf, plural, readForm, save, within } from "viewer/dom.js";
import { png, tiff, zip } from "viewer/output/formats.js";
import { runJob } from "viewer/output/job.js";
import { chosenDocuments, confirmedDocuments, countPages, leftOut, startChoices } from "viewer/output/page_choice.js";
import { pdf } from "viewer/output/pdf.js";
import { ELEMENTS, pagesOf, partsAt, titleOf } from "viewer/records.js";
import { PARTS, Problem } from "viewer/setup.js";
import { on, source, state } from "viewer/state.js";

/** @import { FormValues } from "viewer/dom.js" */
/** @import { Job } from "viewer/output/job.js" */
/** @import { Chosen } from "viewer/output/page_choice.js" */
/** @import { PatentRecord } from "viewer/records.js" */
/** @typedef {string | number | null} Cell */

const MOST_PAGES = 2000;
/** @type {Record<string, string>} */
const FILES = {
  "EXCHANGE.IDX": "Open index",
  "IMAGELOC.TXT": "Open index",
  "DOCADDR.TXT": "Address index of the year",
  "CUMINDEX.TXT": "Address index of all years",
  "RECORDS.JSN": "All records, as JSON",
  "RECORDS.S30": "All records, as ST.30",
};

/** @param {Cell[][]} rows */
function csv(rows) {
  // An apostrophe keeps a spreadsheet from taking a text for a formula.
  const cell = (/** @type {Cell} */ value) => `"${String(value ?? "").replace(/^(?=\s*[=+@-]|[\t\r])/, "'").replaceAll('"', '""')}"`;
  return new Blob(["\ufeff", ...rows.map((row) => `${row.map(cell).join(",")}\r\n`)], { type: "text/csv" });
}

/**
 * With a last column for what was read from the pages, if anything was.
 * @param {PatentRecord[]} records
 * @param {string[]} head
 * @param {(record: PatentRecord) => Cell[]} cells
 */
function table(records, head, cells) {
  /** @param {string} text */
  const last = (text) => (records.some((record) => record.from_pages.length) ? [text] : []);
  return csv([[...head, ...last("from_pages")], ...records.map((r) => [...cells(r), ...last(r.from_pages.join("; "))])]);
}

/** @type {Record<string, (records: PatentRecord[]) => Blob>} */
const TABLES = {
  "hits.csv": (records) => {
    /** @param {PatentRecord} r */
    const cells = (r) => [r.id, r.published, titleOf(r), r.applicants.join("; "), r.disc, r.pages];
    return table(records, ["Document", "Published", "Title", "Applicants", "Disc", "Pages"], cells);
  },
  "records.csv": (records) => {
    const elements = Object.values(ELEMENTS);
    /** @param {PatentRecord} record */
    const cells = (record) => elements.map(([, entries]) => entries(record).map((each) => each.text).join("; "));
    return table(records, ["Document", ...elements.map(([label]) => label)], (r) => [r.id, ...cells(r)]);
  },
  "records.json": (records) => new Blob([JSON.stringify(records, null, 1)], { type: "application/json" }),
};

/** Damaged text costs no page. @param {PatentRecord} record @param {Job} job @param {string[]} notes */
async function wordsOf(record, job, notes) {
  try {
    return record.text ? await source.words(record, job.signal) : [];
  } catch (error) {
    job.signal.throwIfAborted();
    notes.push(`The words of ${record.id} were left out. ${messageOf(error)}`);
    return [];
  }
}

/**
 * What to tell whoever searches a PDF that has words on only some pages.
 * @param {Chosen} chosen @param {unknown[]} words Of each page of the document.
 */
function wordsNotice({ record, pages }, words) {
  // Where the pages' words are the whole text, a page without any is blank or a drawing.
  const isWhole = record.coverage === "whole" && record.text !== "xml";
  const worded = pages.filter((page) => words[page - 1]);
  if (isWhole || !worded.length || pages.every((page) => words[page - 1] || partsAt(record, page).join() === "drawings")) return "";
  return `Only ${worded.length} of its ${pages.length} pages ${worded.length > 1 ? "have" : "has"} words that can be searched`;
}

/**
 * One document's files.
 * @param {string} format
 * @param {Chosen} chosen
 * @param {Job} job
 * @param {string[]} notes
 * @returns {Promise<[name: string, Blob][]>}
 */
async function filesOf(format, chosen, job, notes) {
  const { record, pages: numbers } = chosen;
  /** @param {number} number */
  const pageName = (number) => `${record.id}_${String(number).padStart(4, "0")}`;
  const name = numbers.length === 1 && (record.pages ?? 1) > 1 ? pageName(numbers[0]) : record.id;
  async function* pages() {
    for (const number of numbers) yield job.page(record, number);
  }
  if (format === "pdf") {
    /** @type {[heading: string, place: number][]} */
    const starts = Object.entries(PARTS).map(([part, label]) => {
      const ofPart = pagesOf(record, part);
      return [label, numbers.findIndex((number) => ofPart.includes(number))];
    });
    const bookmarks = starts.filter(([, place]) => place >= 0).sort((a, b) => a[1] - b[1]);
    const words = await wordsOf(record, job, notes);
    const subject = wordsNotice(chosen, words);
    const file = await pdf(pages(), { title: record.id, subject }, bookmarks, numbers.map((number) => words[number - 1]));
    if (subject) notes.push(`${name}.pdf: ${subject}.`);
    return [[`${name}.pdf`, file]];
  }
  if (format !== "png") return [[`${name}.tif`, await tiff(pages(), format === "tiff")]];
  /** @type {[string, Blob][]} */
  const files = [];
  for (const number of numbers) files.push([`${pageName(number)}.png`, await png(await job.page(record, number))]);
  return files;
}

/** @param {FormValues} choices @param {Job} job */
async function download(choices, job) {
  const format = String(choices.format);
  if (TABLES[format]) {
    const records = (await chosenDocuments(choices)).map((each) => each.record);
    return job.deliver(() => save(format, TABLES[format](records)));
  }
  const documents = await confirmedDocuments(choices, job);
  const count = countPages(documents);
  if (!count) throw new Problem(`There is nothing to download. ${leftOut(documents)}`);
  if (count > MOST_PAGES) {
    throw new Problem(`That is ${plural(count, "page")}, and up to ${plural(MOST_PAGES, "page")} can be downloaded at once.`);
  }
  const files = [];
  /** @type {string[][]} */
  const [lost, notes] = [[], []];
  for (const each of documents.filter(({ pages }) => pages.length)) {
    try {
      files.push(...(await filesOf(format, each, job, notes)));
    } catch (error) {
      job.signal.throwIfAborted();
      lost.push(`${each.record.id} was left out. ${messageOf(error)}`);
    }
  }
  if (!files.length) return ["Nothing was downloaded.", ...lost];
  const [name, file] = files[1] ? [`${documents[1] ? "documents" : documents[0].record.id}.zip`, await zip(files)] : files[0];
  job.deliver(() => save(name, file));
  return [...lost, leftOut(documents), ...notes];
}

async function showFiles() {
  const [form, disc] = [$("download-form"), $("download-disc").value];
  /** @param {string} name */
  const row = (name) => {
    const fetchFile = () =>
      runJob(form, async (job) => {
        const file = await source.file(disc, name, job.signal);
        job.deliver(() => save(name, file));
      });
    return el("li", {}, button(name, fetchFile, { className: "link" }), el("span", { className: "faint" }, FILES[name]));
  };
  const rows = await source.files(disc).then((names) => names.map(row), (error) => [el("li", {}, messageOf(error))]);
  if (disc === $("download-disc").value) $("disc-files").replaceChildren(...rows);
}

async function showDiscs() {
  if (!$("disc-downloads").hasAttribute("open")) return;
  const { discs } = await source.info();
  $("download-disc").replaceChildren(...discs.map(({ id }) => el("option", {}, id)));
  $("download-disc").value = state.record?.disc ?? discs.at(-1)?.id ?? "";
  await showFiles();
}

export function startDownloads() {
  const form = $("download-form");
  startChoices(form, { all: true, format: "pdf" }, ({ format }) => {
    within(form, ".pages").disabled ||= String(format) in TABLES;
  });
  form.onsubmit = (event) => {
    event.preventDefault();
    runJob(form, (job) => download(readForm(form), job));
  };
  $("disc-downloads").ontoggle = showDiscs;
  $("download-dialog").addEventListener("opening", showDiscs);
  $("download-disc").onchange = showFiles;
  on("disc", showDiscs);
}
