// Writing a PDF: the pages' Group 4 streams copied, their words, and bookmarks.

import { deflate } from "viewer/output/formats.js";
import { InvisibleFont } from "viewer/output/invisible_text.js";
import { inches, packed } from "viewer/sources/raster.js";

/** @import { Bytes, Scan } from "viewer/sources/page_files.js" */
/** @import { PageText } from "viewer/sources/page_words.js" */
/** @typedef {Bytes | string} Part A string is ASCII. */

/** A file's objects, which are numbered from 1. */
export class PdfFile {
  /** @type {Part[][]} */
  #objects = [];

  /** @param {Part[]} parts */
  add(...parts) {
    return this.#objects.push(parts);
  }

  /**
   * @param {string} keys
   * @param {Part} data
   */
  addStream(keys, data) {
    return this.add(`<<${keys}/Length ${data.length}>>\nstream\n`, data, "\nendstream");
  }

  /**
   * @param {number} number
   * @param {string} body
   */
  set(number, body) {
    this.#objects[number - 1] = [body];
  }

  /** @param {string} keys Those of the trailer, but for its size. */
  blob(keys) {
    /** @type {Part[]} */
    const parts = ["%PDF-1.4\n"];
    let offset = parts[0].length;
    const table = this.#objects.map((body, n) => {
      const line = `${String(offset).padStart(10, "0")} 00000 n \n`;
      for (const part of [`${n + 1} 0 obj\n`, ...body, "\nendobj\n"]) {
        parts.push(part);
        offset += part.length;
      }
      return line;
    });
    const size = table.length + 1;
    const trailer = `trailer\n<</Size ${size}${keys}>>\nstartxref\n${offset}\n%%EOF\n`;
    parts.push(`xref\n0 ${size}\n0000000000 65535 f \n${table.join("")}${trailer}`);
    return new Blob(parts, { type: "application/pdf" });
  }
}

/**
 * @param {AsyncIterable<Scan>} pages
 * @param {{title: string, subject: string}} info In plain letters, as are the headings.
 * @param {[heading: string, place: number][]} bookmarks A place is in `pages`, from 0.
 * @param {(PageText | null | undefined)[]} texts By the same places.
 */
export async function pdf(pages, { title, subject }, bookmarks, texts) {
  const file = new PdfFile();
  const tree = file.add();
  const font = texts.some(Boolean) ? new InvisibleFont(file) : null;
  /** @type {string[]} */
  const kids = [];
  for await (const page of pages) {
    const [width, height] = inches(page).map((length) => Number((length * 72).toFixed(4)));
    const text = texts[kids.length];
    const words = text && font ? font.content(text, width, height) : "";
    const shown = await deflate(`q ${width} 0 0 ${height} 0 0 cm /Scan Do Q\n${words}`);
    const fonts = words && `/Font<</Words ${font?.number} 0 R>>`;
    const number = file.add(
      `<</Type/Page/Parent ${tree} 0 R/MediaBox[0 0 ${width} ${height}]`,
      `/Resources<</XObject<</Scan ${await addImage(file, page)} 0 R>>${fonts}>>`,
      `/Contents ${file.addStream("/Filter/FlateDecode", shown)} 0 R>>`,
    );
    kids.push(`${number} 0 R`);
  }
  font?.finish();
  file.set(tree, `<</Type/Pages/Count ${kids.length}/Kids[${kids.join(" ")}]>>`);
  const root = file.add(`<</Type/Catalog/Pages ${tree} 0 R/Outlines ${addOutline(file, bookmarks, kids)} 0 R>>`);
  return file.blob(`/Root ${root} 0 R/Info ${file.add(`<</Title(${title})${subject && `/Subject(${subject})`}>>`)} 0 R`);
}

/**
 * @param {PdfFile} file
 * @param {Scan} page
 */
async function addImage(file, page) {
  const { width, height, stream } = page;
  const filter = stream ? `/CCITTFaxDecode/DecodeParms<</K -1/Columns ${width}/Rows ${height}>>` : "/FlateDecode";
  const keys = `/Subtype/Image/Width ${width}/Height ${height}/ColorSpace/DeviceGray/BitsPerComponent 1`;
  return file.addStream(`${keys}/Filter${filter}`, stream ?? (await deflate(packed(page))));
}

/**
 * @param {PdfFile} file
 * @param {[heading: string, place: number][]} bookmarks
 * @param {string[]} kids
 */
function addOutline(file, bookmarks, kids) {
  const outline = file.add();
  const [first, last] = [outline + 1, outline + bookmarks.length];
  bookmarks.forEach(([heading, place], n) => {
    const links = (n ? `/Prev ${first + n - 1} 0 R` : "") + (first + n < last ? `/Next ${first + n + 1} 0 R` : "");
    file.add(`<</Title(${heading})/Parent ${outline} 0 R${links}/Dest[${kids[place]}/Fit]>>`);
  });
  const keys = bookmarks.length ? `/First ${first} 0 R/Last ${last} 0 R/Count ${bookmarks.length}` : "";
  file.set(outline, `<</Type/Outlines${keys}>>`);
  return outline;
}
