// One page on the screen: its facsimile, the marks on it, and its words, unseen, for selecting.

import { button, el, messageOf } from "viewer/dom.js";
import { wayOf } from "viewer/output/invisible_text.js";
import { inches, paint } from "viewer/sources/raster.js";
import { tell } from "viewer/state.js";

/** @import { SortedText } from "viewer/reader/margins.js" */
/** @import { Found } from "viewer/reader/open_text.js" */
/** @import { PageText, Word } from "viewer/sources/page_words.js" */
/** @import { Scan } from "viewer/sources/page_files.js" */
/** @typedef {[left: number, top: number, right: number, bottom: number]} Box */

const MOST_PAINTED = 5e6; // pixels; of a larger sheet, only what is near the view is painted
const BEYOND = 300;
const EM = 100;

const ruler = /** @type {CanvasRenderingContext2D} */ (el("canvas").getContext("2d"));
ruler.font = `${EM}px sans-serif`;

/** @param {Word[]} words @returns {Box} */
function around(words) {
  const sides = (/** @type {1 | 2 | 3 | 4} */ side) => words.map((word) => word[side]);
  return [Math.min(...sides(1)), Math.min(...sides(2)), Math.max(...sides(3)), Math.max(...sides(4))];
}

/** A box for each line that a match touches. @param {PageText} text @param {Found} found */
function boxesOf({ lines }, { first, last }) {
  let at = 0;
  return lines.flatMap((line) => {
    const words = line.slice(Math.max(first - at, 0), Math.max(last + 1 - at, 0));
    at += line.length;
    return words.length ? [around(words)] : [];
  });
}

/** Each word is stretched over its picture, and over the blank after it. @param {Word[]} line */
function unseenLine(line) {
  const [forwards, down] = wayOf(line);
  const [, lineTop, , lineBottom] = around(line);
  const spans = line.map(([word, left, top, right, bottom], n) => {
    const next = line[n + 1];
    const gap = next && forwards > 0 ? next[1] - right : 0;
    const isLevel = lineBottom - lineTop < 3 * (bottom - top);
    const [high, low] = isLevel ? [lineTop, lineBottom] : [top, bottom];
    const [x, y, length, height] = down
      ? [down > 0 ? right : left, down > 0 ? top : bottom, bottom - top, right - left]
      : [left, high, right - left + Math.min(Math.max(gap, 0), low - high), low - high];
    const span = el("span", {}, word);
    const stretch = length / (ruler.measureText(span.textContent).width || 1);
    span.style.transform = `translate(${x}px, ${y}px) rotate(${90 * down}deg) scale(${stretch}, ${height / EM})`;
    return span;
  });
  return [...spans, el("br")];
}

export const retryButton = () => button("Try again", () => tell("retry"));

/** @param {string} message @param {string | null} role */
export const faultCard = (message, role = null) => el("div", { className: "page-fault card", role }, el("p", {}, message), retryButton());

export class Sheet {
  /** @type {Scan | null} */
  scan = null;
  /** Its width and height in inches, once known. @type {number[] | null} */
  paper = null;
  isLoaded = false;
  /** In the screen's own pixels. */
  #size = [1, 1];
  #turn = 0;
  /** @type {number[][] | null} */
  #painted = null;
  /** @type {{text: PageText, marks: HTMLElement, words: HTMLElement} | null} */
  #layers = null;

  /** @param {string} id @param {number} number */
  constructor(id, number) {
    this.number = number;
    this.label = `${id}, page ${number}`;
    this.element = el("div", { className: "sheet" });
  }

  /** @param {Scan} scan */
  take(scan) {
    [this.scan, this.isLoaded] = [scan, true];
    this.paper = inches(scan);
  }

  /** @param {unknown} error */
  fail(error) {
    this.isLoaded = true;
    this.element.append(faultCard(messageOf(error), this.element.ariaCurrent ? "alert" : null));
  }

  get hasFailed() {
    return this.isLoaded && !this.scan;
  }

  /** Free its memory. Words that are selected stay, to be copied. */
  release() {
    [this.scan, this.isLoaded, this.#painted] = [null, false, null];
    this.element.querySelector("canvas, .page-fault")?.remove();
    if (!getSelection()?.containsNode(this.element, true)) this.#dropLayers();
  }

  /** @param {number[]} size @param {number} turn */
  resize(size, turn) {
    if (size.join() === this.#size.join() && turn === this.#turn) return;
    [this.#size, this.#turn, this.#painted] = [size, turn, null];
    const [width, height] = size.map((pixels) => `${pixels / devicePixelRatio}px`);
    Object.assign(this.element.style, { width, height });
    this.#fitLayers();
  }

  /** One canvas pixel to each of the screen's. @param {HTMLElement} stage */
  paintIn(stage) {
    if (!this.scan) return;
    const view = [
      [stage.scrollLeft - this.element.offsetLeft, stage.clientWidth],
      [stage.scrollTop - this.element.offsetTop, stage.clientHeight],
    ];
    const spans = (/** @type {number} */ beyond) =>
      view.map(([start, length], axis) => [
        Math.max(0, Math.floor((start - beyond) * devicePixelRatio)),
        Math.min(this.#size[axis], Math.ceil((start + length + beyond) * devicePixelRatio)),
      ]);
    const before = this.#painted;
    if (before && spans(0).every(([from, to], axis) => from >= before[axis][0] && to <= before[axis][1])) return;
    const [[x, right], [y, bottom]] = spans(this.#size[0] * this.#size[1] > MOST_PAINTED ? BEYOND : Infinity);
    if (right <= x || bottom <= y) return;
    this.#painted = [[x, right], [y, bottom]];
    const canvas = this.element.querySelector("canvas") ?? el("canvas", { role: "img", ariaLabel: this.label });
    const box = [x, y, right - x, bottom - y];
    paint(canvas, this.scan, this.#size, this.#turn, box);
    const [left, top, width, height] = box.map((pixels) => `${pixels / devicePixelRatio}px`);
    Object.assign(canvas.style, { left, top, width, height });
    if (!canvas.isConnected) this.element.prepend(canvas);
  }

  /** The margins are not for selecting. @param {SortedText | null | undefined} text @param {Found[]} matches @param {Found | null} current */
  showWords(text, matches, current) {
    if (this.#layers?.text !== text) this.#dropLayers();
    if (!text || !this.scan) return;
    if (!this.#layers) {
      const [marks, words] = ["marks", "words"].map((className) => el("div", { className, ariaHidden: "true" }));
      words.append(...text.lines.slice(text.margins).flatMap(unseenLine));
      this.#layers = { text, marks, words };
      this.#fitLayers();
      this.element.append(marks, words);
    }
    const marks = matches.flatMap((found) =>
      boxesOf(text, found).map(([left, top, right, bottom]) => {
        const mark = el("mark", { className: found === current ? "current" : "" });
        mark.style.inset = `${top}px ${text.width - right}px ${text.height - bottom}px ${left}px`;
        return mark;
      }),
    );
    this.#layers.marks.replaceChildren(...marks);
  }

  /** Where a match begins, in CSS pixels from the sheet's corner. @param {PageText} text @param {Found} found */
  placeOf(text, found) {
    const [left, top, right, bottom] = boxesOf(text, found)[0];
    return this.#matrix(text).transformPoint({ x: (left + right) / 2, y: (top + bottom) / 2 });
  }

  /** From the words' tenths of a millimetre to the turned sheet. @param {PageText} text */
  #matrix({ width, height }) {
    const [w, h] = this.#size.map((pixels) => pixels / devicePixelRatio);
    const turned = [[w, 0, 0, h, 0, 0], [0, h, -w, 0, w, 0], [-w, 0, 0, -h, w, h], [0, -h, w, 0, 0, h]];
    return new DOMMatrix(turned[this.#turn]).scale(1 / (width || 1), 1 / (height || 1));
  }

  #fitLayers() {
    if (!this.#layers) return;
    const { text, marks, words } = this.#layers;
    const style = { width: `${text.width}px`, height: `${text.height}px`, transform: String(this.#matrix(text)) };
    for (const layer of [marks, words]) Object.assign(layer.style, style);
  }

  #dropLayers() {
    this.#layers?.marks.remove();
    this.#layers?.words.remove();
    this.#layers = null;
  }
}
