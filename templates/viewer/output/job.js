// A dialog's long job: its progress, its questions, and stopping it.

import { button, el, messageOf, within } from "viewer/dom.js";
import { source } from "viewer/state.js";

/** @import { Children } from "viewer/dom.js" */
/** @import { PatentRecord } from "viewer/records.js" */

/** @type {Job | undefined} */
let running;

export class Job {
  #stopper = new AbortController();
  #pages = 0;
  #progress = el("span", {}, "Preparing…");
  signal = this.#stopper.signal;

  /** @param {HTMLElement} form */
  constructor(form) {
    this.form = form;
  }

  /** @param {Children} content */
  say(...content) {
    within(this.form, "output").replaceChildren(el("div", {}, content));
  }

  showProgress() {
    this.form.ariaBusy = "true";
    this.say(el("div", { className: "group" }, this.#progress, button("Stop", () => this.end(["Stopped."]), { className: "end" })));
  }

  /** Whatever it still waits for is dropped. @param {string[]} notes */
  end(notes = []) {
    if (this.signal.aborted) return;
    this.#stopper.abort();
    this.form.ariaBusy = null;
    within(this.form, "output").replaceChildren(...notes.map((note) => el("p", {}, note)));
  }

  /** Nothing of a stopped job reaches the printer or a file. @param {() => void} handOver */
  deliver(handOver) {
    this.signal.throwIfAborted();
    handOver();
  }

  /** @param {PatentRecord} record @param {number} number */
  async page(record, number) {
    this.signal.throwIfAborted();
    this.#progress.textContent = `Preparing page ${++this.#pages}…`;
    const page = await source.page(record, number, this.signal);
    page.rows(); // a stream that does not decode is not passed on
    return page;
  }

  /** @param {string} question @param {string} yes @param {string} no @returns {Promise<boolean>} */
  async ask(question, yes, no) {
    this.signal.throwIfAborted();
    this.form.ariaBusy = null;
    const answer = await new Promise((give) => {
      const first = button(yes, () => give(true), { className: "main" });
      this.say(el("p", {}, question), el("div", { className: "group" }, first, button(no, () => give(false))));
      first.focus();
    });
    this.showProgress();
    return answer;
  }
}

/**
 * The dialog closes at the end, unless the work gives notes. Closing it first stops the job, as does starting another.
 * @param {HTMLElement} form
 * @param {(job: Job) => Promise<string[] | void>} work
 */
export async function runJob(form, work) {
  const [dialog, job] = [/** @type {HTMLDialogElement} */ (form.closest("dialog")), new Job(form)];
  running?.end();
  running = job;
  dialog.addEventListener("close", () => job.end(), { signal: job.signal });
  job.showProgress();
  try {
    const notes = ((await work(job)) ?? []).filter(Boolean);
    if (!notes.length) job.deliver(() => dialog.close());
    job.end(notes);
  } catch (error) {
    if (!job.signal.aborted) job.end([messageOf(error)]);
  }
}
