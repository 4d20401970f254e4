// Printing any mix of pages and records, now or from a queue (ST.40 §41, §42).

import { $, el, notify, plural, readForm, removeButton, within } from "viewer/dom.js";
import { png } from "viewer/output/formats.js";
import { runJob } from "viewer/output/job.js";
import { chosenDocuments, confirmedDocuments, countPages, leftOut, startChoices, tick } from "viewer/output/page_choice.js";
import { ELEMENTS, READ_FROM_PAGES, star, titleOf } from "viewer/records.js";
import { Problem } from "viewer/setup.js";
import { inches } from "viewer/sources/raster.js";
import { printQueue, source, state } from "viewer/state.js";

/** @import { Children, FormValues } from "viewer/dom.js" */
/** @import { Job } from "viewer/output/job.js" */
/** @import { PatentRecord } from "viewer/records.js" */
/** @import { Scan } from "viewer/sources/page_files.js" */
/** @import { PrintJob } from "viewer/state.js" */

const MOST_SIDES = 1000;
const MOST_LISTED = 10_000;
const LINES = 48; // of a record on one side, which suits both A4 and Letter

const paper = $("paper");
/** @param {Children} content */
const side = (...content) => el("div", { className: "side" }, ...content);
/** @param {PatentRecord} record */
const layoutOf = (record) => JSON.stringify([record.pages, record.parts]);

function clearPaper() {
  for (const image of paper.querySelectorAll("img")) URL.revokeObjectURL(image.src);
  paper.replaceChildren();
}

/** @param {HTMLElement[]} content */
function printOut(...content) {
  paper.append(...content);
  print();
}

/**
 * Browsers cannot be asked where a text breaks, so it is cut into sides here, between lines.
 * @param {PatentRecord} record
 * @param {string[]} elements
 */
function recordSides(record, elements) {
  /** @type {Children} */
  const rows = elements.map((name) => {
    const [label, entries] = ELEMENTS[name];
    const texts = entries(record).map(({ text, language }) => el("dd", { lang: language ?? "", dir: "auto" }, text));
    return texts.length ? [el("dt", {}, label + star(record, name)), texts] : [];
  });
  if (elements.some((name) => star(record, name))) rows.push(el("dt"), el("dd", {}, READ_FROM_PAGES));
  const text = el("dl", { className: "text" }, el("dt", {}, "Document"), el("dd", {}, el("b", {}, record.id)), rows);
  paper.append(text);
  const lines = Math.round(text.offsetHeight / parseFloat(getComputedStyle(text).lineHeight));
  text.remove();
  return Array.from({ length: Math.ceil(lines / LINES) }, (_, n) => {
    const piece = /** @type {HTMLElement} */ (text.cloneNode(true));
    piece.style.setProperty("--skipped", String(n * LINES));
    const frame = el("div", { className: "frame" }, piece);
    frame.style.setProperty("--lines", String(LINES));
    return side(frame);
  });
}

/** @param {Scan} page @param {string} alt */
async function pageSide(page, alt) {
  const [width, height] = inches(page);
  const image = el("img", { alt, className: width > height ? "landscape" : "" });
  image.style.setProperty("--ratio", String(width / height));
  image.src = URL.createObjectURL(await png(page));
  await new Promise((onload, onerror) => Object.assign(image, { onload, onerror }));
  return side(image);
}

/** @param {PatentRecord[]} records @param {string} heading */
function hitTable(records, heading) {
  /** @param {"td" | "th"} tag @param {Children} cells */
  const row = (tag, cells) => el("tr", {}, cells.map((cell) => el(tag, {}, cell)));
  /** @param {PatentRecord} r */
  const shown = (r) => Object.entries({ published: r.published, titles: titleOf(r), applicants: r.applicants.join("; ") });
  const rows = records.map((r) => row("td", [r.id, ...shown(r).map(([key, text]) => [text, star(r, key)]), r.disc]));
  const note = records.some((r) => shown(r).some(([key]) => star(r, key))) && el("p", {}, READ_FROM_PAGES);
  const head = el("thead", {}, row("th", ["Document", "Published", "Title", "Applicants", "Disc"]));
  return el("div", { className: "listing" }, el("h2", {}, heading), el("table", {}, head, el("tbody", {}, rows)), note);
}

/** With a note on what it leaves out. @param {FormValues} choices @param {Job} task @returns {Promise<[PrintJob, string]>} */
async function jobOf(choices, task) {
  const documents = await confirmedDocuments(choices, task);
  const elements = choices.record ? Object.keys(ELEMENTS).filter((name) => choices[name]) : null;
  if (!elements && !countPages(documents)) throw new Problem(`There is nothing to print. ${leftOut(documents)}`);
  const listed = documents.map(({ record, pages }) => ({ id: record.id, pages, layout: layoutOf(record) }));
  const job = { documents: listed, elements, duplex: Boolean(choices.duplex) };
  checkSize([job]);
  return [job, countPages(documents) ? leftOut(documents) : ""];
}

/** @param {PrintJob[]} jobs */
function checkSize(jobs) {
  const sides = jobs.reduce((sum, job) => sum + countPages(job.documents) + (job.elements ? job.documents.length : 0), 0);
  if (sides > MOST_SIDES) {
    throw new Problem(`That is ${plural(sides, "page")}, and up to ${plural(MOST_SIDES, "page")} can be printed at once.`);
  }
}

/** @param {PrintJob[]} jobs @param {Job} task */
async function printJobs(jobs, task) {
  checkSize(jobs);
  clearPaper();
  /** @type {HTMLElement[]} */
  const sides = [];
  let duplex = false;
  for (const job of jobs) {
    for (const { id, pages, layout } of job.documents.filter((each) => each.pages.length || job.elements)) {
      const record = await source.record(id);
      if (layout && layout !== layoutOf(record)) {
        throw new Problem(`${id} has changed since its pages were chosen. Search and choose them again.`);
      }
      if ((duplex || job.duplex) && sides.length % 2) sides.push(side());
      ({ duplex } = job);
      if (job.elements) sides.push(...recordSides(record, job.elements));
      for (const number of pages) sides.push(await pageSide(await task.page(record, number), `${id}, page ${number}`));
    }
  }
  task.deliver(() => printOut(...sides));
}

/** @param {PrintJob[]} jobs */
function setQueue(jobs) {
  printQueue.set(jobs);
  showQueue();
}

/** Another tab may have changed the queue since it was shown. @param {PrintJob} job */
function removeJob(job) {
  const jobs = printQueue.get();
  const place = jobs.findIndex((each) => JSON.stringify(each) === JSON.stringify(job));
  setQueue(jobs.filter((_, n) => n !== place));
}

function showQueue() {
  const jobs = printQueue.get();
  $("queue-count").textContent = String(jobs.length || "");
  $("print-queue").disabled = $("clear-queue").disabled = !jobs.length;
  $("queue-note").hidden = jobs.length > 0;
  $("queue").replaceChildren(
    ...jobs.map((job) => {
      const ids = job.documents.map((each) => each.id);
      const named = ids.length > 3 ? `${ids.slice(0, 2).join(", ")} and ${ids.length - 2} more` : ids.join(", ");
      const what = `${named}: ${plural(countPages(job.documents), "page")}${job.elements ? " and records" : ""}`;
      return el("li", {}, el("span", {}, what), removeButton(what, () => removeJob(job)));
    }),
  );
}

export function startPrinting() {
  const form = $("print-form");
  $("print-elements").append(...Object.entries(ELEMENTS).map(([name, [label]]) => tick(name, label)));
  const everything = Object.fromEntries(Object.keys(ELEMENTS).map((name) => [name, true]));
  startChoices(form, { all: true, duplex: false, record: false, ...everything }, (choices) => {
    $("print-elements").hidden = !choices.record;
  });
  form.onsubmit = (event) => {
    event.preventDefault();
    runJob(form, async (task) => {
      const [job, note] = await jobOf(readForm(form), task);
      await printJobs([job], task);
      return [note];
    });
  };
  $("add-to-queue").onclick = () =>
    runJob(form, async (task) => {
      const [job, note] = await jobOf(readForm(form), task);
      task.deliver(() => setQueue([...printQueue.get(), job]));
      notify(`Added to the print queue. ${note}`);
    });
  $("print-list").onclick = () =>
    runJob(form, async (task) => {
      const choices = readForm(form);
      const records = (await chosenDocuments(choices)).map((each) => each.record);
      if (records.length > MOST_LISTED) throw new Problem(`A list may have up to ${plural(MOST_LISTED, "document")}.`);
      clearPaper();
      task.deliver(() => printOut(hitTable(records, choices.scope === "hits" ? state.query : "")));
    });
  // The queue stays until it is emptied, as the page cannot tell printing from cancelling.
  $("queue-form").onsubmit = (event) => {
    event.preventDefault();
    runJob($("queue-form"), async (task) => {
      await printJobs(printQueue.get(), task);
      return ["Empty the queue once the pages have come out."];
    });
  };
  $("clear-queue").onclick = () => setQueue([]);
  $("queue-dialog").addEventListener("opening", () => {
    within($("queue-form"), "output").textContent = "";
    showQueue();
  });
  addEventListener("storage", showQueue);
  showQueue();
}
