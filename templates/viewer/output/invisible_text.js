// Words as invisible text over a PDF page, set as discmaker/pages/pdf/invisible_text.py sets them.

import { SETUP } from "viewer/setup.js";

/** @import { PdfFile } from "viewer/output/pdf.js" */
/** @import { PageText, Word } from "viewer/sources/page_words.js" */

/** @type {{name: string, em: number, ascent: number, descent: number, file: string, map: string, right_to_left: string}} */
const FONT = SETUP.invisible_font;
const RIGHT_TO_LEFT = new RegExp(FONT.right_to_left);
const KEEPS_ITS_ORDER = /[\p{Nd}A-Za-z]+(?:[.,:/-][\p{Nd}A-Za-z]+)*|./gu;
const IDEOGRAPHIC = /[\u2e80-\u{10ffff}]/u;
const MOST_IN_A_SECTION = 100;

/** @param {number} unit */
const hex = (unit) => unit.toString(16).padStart(4, "0");
/** @param {number[]} values */
const median = (values) => values.sort((a, b) => a - b)[(values.length - 1) >> 1];
/** @param {string} word */
const asSeen = (word) => (RIGHT_TO_LEFT.test(word) ? [...(word.match(KEEPS_ITS_ORDER) ?? [])].reverse().join("") : word);

/**
 * The step, with y downwards, in which a line runs.
 * @param {Word[]} line
 */
export function wayOf(line) {
  const [[text, left, top, right, bottom], last] = [line[0], line[line.length - 1]];
  const x = last[1] + last[3] - left - right;
  let y = last[2] + last[4] - top - bottom;
  if (line.length === 1 && bottom - top > 1.3 * (right - left)) {
    const { length } = [...text];
    y = IDEOGRAPHIC.test(text) ? Number(length > 1) : -Number(length > 2);
  }
  return Math.abs(x) >= Math.abs(y) ? [x < 0 ? -1 : 1, 0] : [0, y < 0 ? -1 : 1];
}

/** For all pages of a file. `finish` it before the file is written. */
export class InvisibleFont {
  /** @type {Map<string, string>} */
  #codes = new Map();
  #file;

  /** @param {PdfFile} file */
  constructor(file) {
    this.#file = file;
    this.number = file.add();
  }

  /**
   * For a page of this size in points.
   * @param {PageText} text
   * @param {number} width
   * @param {number} height
   */
  content(text, width, height) {
    const [x, y] = [width / (text.width || 1), -height / (text.height || 1)].map((scale) => scale.toFixed(6));
    const shown = text.lines.flatMap((line) => this.#line(line)).join("");
    return `${x} 0 0 ${y} 0 ${height} cm BT 3 Tr /Words 1 Tf\n${shown}ET`;
  }

  /** @param {Word[]} given */
  #line(given) {
    const backwards = given.some(([text]) => RIGHT_TO_LEFT.test(text));
    const line = backwards ? [...given].sort((a, b) => a[1] - b[1]) : given;
    const [x, y] = backwards ? [1, 0] : wayOf(line);
    const sides = line.map(([, left, top, right, bottom]) => (x ? [top, bottom, left, right] : [left, right, top, bottom]));
    const [low, high] = [0, 1].map((side) => median(sides.map((each) => each[side])));
    return line.map(([text], n) => {
      const [ownStart, ownEnd, first, last] = sides[n];
      const isLevel = Math.max(Math.abs(ownStart - low), Math.abs(ownEnd - high)) < 0.35 * (high - low);
      const [start, end] = isLevel ? [low, high] : [ownStart, ownEnd];
      const letters = [...asSeen(text)];
      const size = (Math.max(end - start, 1) * FONT.em) / (FONT.ascent - FONT.descent);
      const step = (((x + y) * Math.max(last - first, 1)) / (letters.length || 1)).toFixed(2);
      const along = x + y > 0 ? first : last;
      const across = ((x > y ? start : end) + ((x - y) * size * FONT.ascent) / FONT.em).toFixed(1);
      const up = ((y - x) * size).toFixed(1);
      const matrix = x ? `${step} 0 0 ${up} ${along} ${across}` : `0 ${step} ${up} 0 ${across} ${along}`;
      if (n < line.length - 1) letters.push(" ");
      return `${matrix} Tm<${letters.map((letter) => this.#code(letter)).join("")}>Tj\n`;
    });
  }

  /** @param {string} letter */
  #code(letter) {
    if (!this.#codes.has(letter)) this.#codes.set(letter, hex(Math.min(this.#codes.size + 1, 0xffff)));
    return this.#codes.get(letter);
  }

  finish() {
    const { name, em, ascent, descent } = FONT;
    const file = this.#file;
    const program = Uint8Array.from(atob(FONT.file), (byte) => byte.charCodeAt(0));
    const descriptor = file.add(
      `<</Type/FontDescriptor/FontName/${name}/Flags 5/FontBBox[0 ${descent} ${em} ${ascent}]/ItalicAngle 0`,
      `/Ascent ${ascent}/Descent ${descent}/CapHeight ${ascent}/StemV 80`,
      `/FontFile2 ${file.addStream(`/Length1 ${program.length}`, program)} 0 R>>`,
    );
    const glyphs = file.add(
      `<</Type/Font/Subtype/CIDFontType2/BaseFont/${name}/FontDescriptor ${descriptor} 0 R/DW ${em}`,
      "/CIDSystemInfo<</Registry(Adobe)/Ordering(Identity)/Supplement 0>>",
      `/CIDToGIDMap ${file.addStream("", "\0\x01".repeat(this.#codes.size + 1))} 0 R>>`,
    );
    const entries = [...this.#codes].map(
      ([letter, code]) => `<${code}> <${letter.split("").map((unit) => hex(unit.charCodeAt(0))).join("")}>\n`,
    );
    let listed = "";
    while (entries.length) {
      const section = entries.splice(0, MOST_IN_A_SECTION);
      listed += `${section.length} beginbfchar\n${section.join("")}endbfchar\n`;
    }
    const map = file.addStream("", FONT.map.replace("%s", listed));
    const keys = `/Encoding/Identity-H/DescendantFonts[${glyphs} 0 R]/ToUnicode ${map} 0 R`;
    file.set(this.number, `<</Type/Font/Subtype/Type0/BaseFont/${name}${keys}>>`);
  }
}
