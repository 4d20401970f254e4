// A document's pages, one below another, with their zoom and turn (ST.40 §37, §38).
// Only pages near the view are fetched. The others are taken to be of the first one's size.

import { el } from "viewer/dom.js";
import { openText } from "viewer/reader/open_text.js";
import { Sheet } from "viewer/reader/sheet.js";
import { source } from "viewer/state.js";

/** @import { Found } from "viewer/reader/open_text.js" */
/** @import { PatentRecord } from "viewer/records.js" */
/** @typedef {{clientX: number, clientY: number}} Pointer */

const MARGIN = 12; // round each page, as in viewer.css
const A4 = [210 / 25.4, 297 / 25.4];
const [LEAST_ZOOM, MOST_ZOOM] = [10, 1600];

export class Scroller {
  /** "page", "width", "dots", or per cent of the paper's size. */
  zoom = "page";
  turn = 0;
  /** @type {Sheet[]} */
  sheets = [];
  /** @type {Sheet | undefined} */
  current;
  /** @type {PatentRecord | null} */
  #record = null;
  /** @type {Sheet[]} */
  #near = [];
  /** @type {{paper: number[], dpi: number} | null} */
  #usual = null;
  /** What was gone to. It is kept in view as pages arrive, until the user scrolls. @type {{found?: Found} | null} */
  #aim = null;
  /** Where we last scrolled to, or null while it is hidden. @type {number[] | null} */
  #rest = null;
  #isLoading = false;

  /**
   * @param {HTMLElement} stage
   * @param {() => void} onScroll Called when the user has scrolled to another page.
   */
  constructor(stage, onScroll) {
    this.stage = stage;
    this.onScroll = onScroll;
    stage.onscroll = () => {
      this.#followUser();
      this.#fill();
    };
    new ResizeObserver(() => this.layOut()).observe(stage);
  }

  /** @param {PatentRecord | null} record @param {number[]} numbers */
  open(record, numbers) {
    this.sheets = record ? numbers.map((number) => new Sheet(record.id, number)) : [];
    [this.#record, this.#near, this.#usual, this.#rest] = [record, [], null, null];
    const column = el("div", { className: "column" });
    for (const sheet of this.sheets) column.append(sheet.element);
    this.stage.replaceChildren(column);
    this.#choose(this.sheets[0]);
  }

  /** The current sheet's, counted from 1. */
  get place() {
    return this.current ? this.sheets.indexOf(this.current) + 1 : 1;
  }

  /** To a page's top, or to a match on it. @param {number} number @param {Found} [found] */
  goTo(number, found) {
    this.#choose(this.sheets.find((sheet) => sheet.number === number) ?? this.current);
    this.#aim = { found };
    if (this.current?.hasFailed) this.current.release();
    this.#arrange();
  }

  retry() {
    for (const sheet of this.#near) if (sheet.hasFailed) sheet.release();
    this.#load();
  }

  /** @param {Pointer} [pointer] */
  layOut(pointer) {
    this.#followUser();
    if (pointer) this.#aim = null;
    this.#arrange(pointer);
  }

  /** The zoom that is `factor` times what is shown. @param {number} factor */
  zoomed(factor) {
    const percent = this.current ? this.#scale(this.current) / 0.96 : 100;
    return String(Math.min(Math.max(Math.round(percent * factor), LEAST_ZOOM), MOST_ZOOM));
  }

  showWords(sheets = this.#near) {
    const text = openText.record === this.#record ? openText.pages : [];
    for (const sheet of sheets) {
      const matches = openText.matches.filter((found) => found.passage.page === sheet.number);
      sheet.showWords(text[sheet.number - 1], matches, openText.current);
    }
  }

  /** @param {Sheet | undefined} sheet */
  #choose(sheet) {
    if (this.current) this.current.element.ariaCurrent = null;
    this.current = sheet;
    if (sheet) sheet.element.ariaCurrent = "page";
  }

  /** @param {Sheet} sheet */
  #inches(sheet) {
    const [width, height] = sheet.paper ?? this.#usual?.paper ?? A4;
    return this.turn % 2 ? [height, width] : [width, height];
  }

  /** CSS pixels to the inch of paper. @param {Sheet} sheet */
  #scale(sheet, [roomAcross, roomDown] = this.#room()) {
    const [width, height] = this.#inches(sheet);
    if (this.zoom === "width") return roomAcross / width;
    if (this.zoom === "page") return Math.min(roomAcross / width, roomDown / height);
    if (this.zoom === "dots") return (sheet.scan?.xDpi ?? this.#usual?.dpi ?? 300) / devicePixelRatio;
    return 0.96 * (Number(this.zoom) || 100);
  }

  #room() {
    return [this.stage.clientWidth - 2 * MARGIN, this.stage.offsetHeight - 2 * MARGIN - 1];
  }

  /** The spot under the pointer, or else the page's top or the view's middle, stays where it is. @param {Pointer} [pointer] */
  #arrange(pointer) {
    const { stage, current } = this;
    if (!current || !stage.clientWidth) {
      this.#rest = null;
      return;
    }
    if (!this.#rest) this.#aim ??= {};
    const frame = stage.getBoundingClientRect();
    const { element } = pointer ? this.sheets[this.#indexAt(stage.scrollTop + pointer.clientY - frame.y)] : current;
    const before = element.getBoundingClientRect();
    const x = pointer?.clientX ?? frame.x + stage.clientWidth / 2;
    const y = pointer?.clientY ?? (before.y >= frame.y ? before.y : frame.y + frame.height / 2);
    const room = this.#room();
    for (const sheet of this.sheets) {
      const scale = this.#scale(sheet, room) * devicePixelRatio;
      sheet.resize(this.#inches(sheet).map((n) => Math.max(1, Math.floor(n * scale + 1e-6))), this.turn);
    }
    const after = element.getBoundingClientRect();
    stage.scrollBy(
      after.x + ((x - before.x) * after.width) / (before.width || 1) - x,
      after.y + ((y - before.y) * after.height) / (before.height || 1) - y,
    );
    if (this.#aim) this.#bringIntoView(current, this.#aim.found);
    this.#rest = [stage.scrollLeft, stage.scrollTop];
    this.#fill();
  }

  /** @param {Sheet} sheet @param {Found} [found] */
  #bringIntoView(sheet, found) {
    const { stage } = this;
    const { offsetLeft, offsetTop, offsetHeight } = sheet.element;
    const text = found && openText.record === this.#record && openText.pages[sheet.number - 1];
    if (!text) return stage.scrollTo({ top: offsetTop - MARGIN });
    const { x, y } = sheet.placeOf(text, found);
    const isAway = (/** @type {number} */ at, /** @type {number} */ length) => at < 0.1 * length || at > 0.85 * length;
    if (isAway(offsetLeft + x - stage.scrollLeft, stage.clientWidth)) stage.scrollLeft = offsetLeft + x - stage.clientWidth / 2;
    if (offsetHeight < stage.clientHeight) stage.scrollTop = offsetTop - MARGIN;
    else if (isAway(offsetTop + y - stage.scrollTop, stage.clientHeight)) {
      stage.scrollTop = offsetTop + Math.max(y - stage.clientHeight / 3, -MARGIN);
    }
  }

  /** Of the sheet that lies this far down the column. @param {number} y */
  #indexAt(y) {
    let [low, high] = [0, this.sheets.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.sheets[middle].element.offsetTop <= y) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  #followUser() {
    const { scrollLeft, scrollTop, scrollHeight, clientHeight } = this.stage;
    if (!this.#rest || !clientHeight) return;
    const [across, down] = [scrollLeft - this.#rest[0], scrollTop - this.#rest[1]];
    if (across || down) [this.#aim, this.#rest] = [null, [scrollLeft, scrollTop]];
    if (!down) return;
    // The eye is taken to be in the view's middle, but reaches the first page and the last.
    const below = scrollHeight - clientHeight - scrollTop;
    const eye = scrollTop < below ? Math.min(scrollTop, clientHeight / 2) : Math.max(clientHeight - below, clientHeight / 2);
    const sheet = this.sheets[this.#indexAt(scrollTop + eye)];
    if (sheet === this.current) return;
    this.#choose(sheet);
    this.onScroll();
  }

  #fill() {
    const { scrollTop, clientHeight } = this.stage;
    if (!this.#rest || !clientHeight) return;
    const near = this.sheets.slice(this.#indexAt(scrollTop - clientHeight / 2), this.#indexAt(scrollTop + 2 * clientHeight) + 1);
    for (const sheet of this.#near) if (!near.includes(sheet)) sheet.release();
    this.#near = near;
    for (const sheet of near) sheet.paintIn(this.stage);
    this.#load();
  }

  /** One at a time and the nearest first, so that pages which are scrolled past are never fetched. */
  async #load() {
    const distance = (/** @type {Sheet} */ { number }) => Math.abs(number - (this.current?.number ?? 0) - 0.1);
    const [sheet] = this.#near.filter((each) => !each.isLoaded).sort((a, b) => distance(a) - distance(b));
    if (this.#isLoading || !sheet || !this.#record) return;
    this.#isLoading = true;
    try {
      const scan = await source.page(this.#record, sheet.number);
      if (this.#near.includes(sheet)) {
        scan.rows();
        sheet.take(scan);
        this.#usual ??= { paper: sheet.paper ?? A4, dpi: scan.xDpi };
        this.layOut();
        this.showWords([sheet]);
      }
    } catch (error) {
      if (this.#near.includes(sheet)) sheet.fail(error);
    }
    // The browser shows this page before the next is decoded.
    await new Promise((done) => setTimeout(done));
    this.#isLoading = false;
    this.#load();
  }
}
