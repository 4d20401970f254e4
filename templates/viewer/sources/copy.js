// One copy of the disc: which disc it is, where its pages lie, and its files, each checked.

import { Problem } from "viewer/setup.js";
import { ascii } from "viewer/sources/page_files.js";
import { damage, volumes } from "viewer/sources/volume.js";

/** @import { Volume } from "viewer/sources/volume.js" */

const INFO = "/OTHERAPL/DISCINFO/DISC.JSN";
const CHECKSUMS = "/OTHERAPL/CHECKSUM/SHA256.TXT";
/** @type {Record<string, number[]>} Annex F: the columns of a line's number, page and path. */
const OPEN_INDEXES = { "/EXCHANGE.IDX": [5, 14, 46], "/IMAGELOC.TXT": [4, 12, 44] };
const ADVICE = "Choose another copy, or mend this one with discmaker repair.";

/** @param {Uint8Array | null} bytes */
const textOf = (bytes) => ascii(bytes ?? new Uint8Array());

export class Copy {
  /** @type {Map<string, {page: number, path: string}[]>} By office, kind and number, as the open index has them. */
  pageFiles = new Map();
  #digests;

  /** @param {Volume} volume @param {string} checksums What is left of a damaged list still serves. */
  constructor(volume, checksums) {
    this.volume = volume;
    const lines = checksums.matchAll(/([0-9a-f]{64}) [ *]([\w./]+)\r?\n/g);
    this.#digests = new Map([...lines].map(([, digest, path]) => [`/${path}`, digest]));
  }

  /** Whether the disc was pressed with this file. @param {string} path */
  async has(path) {
    return this.#digests.has(path) || Boolean(await this.volume(path, 0, 0));
  }

  /** A file that fails its checksum, or has lost it, is never shown. @param {string} path */
  async read(path) {
    const bytes = await this.volume(path);
    if (!bytes) throw damage(`${path} is missing from the disc.`);
    if (!this.#digests.has(path)) throw damage(`The checksum list ${CHECKSUMS} is damaged, so ${path} cannot be checked.`);
    // Browsers offer SHA-256 to files and to HTTPS, but not to a copy of the disc on plain HTTP.
    const digest = crypto.subtle && new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
    const hex = digest && Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
    if (hex && hex !== this.#digests.get(path)) throw damage(`${path} is damaged: it fails its checksum.`);
    return bytes;
  }

  /** What it is instead of this disc, if anything. @param {{id: string, batch: string}} disc */
  async otherThan(disc) {
    const info = textOf(await this.volume(INFO));
    const [id, batch] = ["id", "batch"].map((key) => new RegExp(`"${key}": "(.*?)"`).exec(info)?.[1]);
    if (id === disc.id && batch === disc.batch) return "";
    await this.read(INFO); // or damage would pass for another disc
    return id === disc.id ? `another edition of ${id}` : (id ?? "another disc");
  }

  async readOpenIndex() {
    const index = (await this.has("/IMAGELOC.TXT")) && !(await this.has("/EXCHANGE.IDX")) ? "/IMAGELOC.TXT" : "/EXCHANGE.IDX";
    const [number, page, path] = OPEN_INDEXES[index];
    for (const line of textOf(await this.read(index)).split(/\r?\n/).filter(Boolean)) {
      const key = line.slice(0, 4) + line.slice(number, number + 8);
      const files = this.pageFiles.get(key) ?? [];
      this.pageFiles.set(key, files);
      files.push({ page: Number(line.slice(page, page + 4)), path: line.slice(path).trim().replaceAll("\\", "/") });
    }
  }
}

/**
 * The first usable copy of the disc among the chosen files, which may hold other discs too.
 * @param {File[]} files
 * @param {{id: string, batch: string}} disc
 */
export async function openCopy(files, disc) {
  let fault = "";
  for await (const volume of volumes(files, [INFO, CHECKSUMS])) {
    try {
      const copy = new Copy(volume, textOf(await volume(CHECKSUMS)));
      if (!(await copy.has(INFO))) continue;
      const other = await copy.otherThan(disc);
      if (!other) return await copy.readOpenIndex().then(() => copy);
      fault ||= `That is ${other}. This page belongs to ${disc.id}.`;
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      fault = `${error.message} ${ADVICE}`;
    }
  }
  throw new Problem(
    fault ||
      `That is not ${disc.id}, or is too damaged to tell. Choose the folder that holds OTHERAPL, or the .iso or .bin file.` +
        " discmaker repair mends a damaged one.",
  );
}
