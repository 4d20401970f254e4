// The page's source under `discmaker serve`: the JSON API of docs/reference/server.md.

import { QueryError } from "viewer/query/query.js";
import { Missing, Problem } from "viewer/setup.js";
import { readImages } from "viewer/sources/page_files.js";

/** @import { PatentRecord } from "viewer/records.js" */
/** @import { PageText } from "viewer/sources/page_words.js" */

/** @param {string[]} steps @param {Record<string, string | number | boolean>} parameters @param {AbortSignal} [signal] */
async function get(steps, parameters = {}, signal = undefined) {
  const address = `api/${steps.map(encodeURIComponent).join("/")}?${new URLSearchParams(Object.entries(parameters).map((pair) => pair.map(String)))}`;
  const response = await fetch(address, { signal }).catch(() => {
    throw new Problem("The server does not answer. Is discmaker serve still running?");
  });
  if (response.ok) return response;
  const failure = await response.json().catch(() => ({}));
  if (failure.syntax) throw new QueryError(failure.syntax.message, failure.syntax.place);
  const { path, message = `the server answered ${response.status}` } = failure.findings?.[0] ?? {};
  throw new (response.status === 404 ? Missing : Problem)(path ? `${path}: ${message}.` : `${message[0].toUpperCase()}${message.slice(1)}.`);
}

/** @param {Parameters<typeof get>} request */
const json = async (...request) => (await get(...request)).json();

export class ServerSource {
  needsDisc = false;

  /** @returns {Promise<{title: string, discs: {id: string}[], edition: string}>} */
  info() {
    return json(["info"]);
  }

  /** @param {string} q @param {number} offset @param {number} limit */
  search(q, offset, limit, newest = false, sort = "disc", counts = false) {
    return json(["search"], { q, offset, limit, newest, sort, counts });
  }

  /**
   * @param {string} field @param {string} start @param {number} limit @param {boolean} backwards
   * @returns {Promise<{term: string, count: number}[]>}
   */
  async browse(field, start, limit, backwards) {
    return (await json(["browse"], { field, start, limit, backwards })).terms;
  }

  /** @param {string} id @returns {Promise<PatentRecord>} */
  record(id) {
    return json(["documents", id]);
  }

  /** @param {PatentRecord} record @param {number} number @param {AbortSignal} [signal] */
  async page(record, number, signal) {
    const response = await get(["documents", record.id, "pages", `${number}.tif`], {}, signal);
    return readImages(new Uint8Array(await response.arrayBuffer()))[0];
  }

  /** @param {PatentRecord} record */
  text(record) {
    return json(["documents", record.id, "text"]);
  }

  /** @param {PatentRecord} record @param {AbortSignal} [signal] @returns {Promise<(PageText | null)[]>} */
  async words(record, signal) {
    return (await json(["documents", record.id, "words"], {}, signal)).pages;
  }

  /** @param {string} disc @returns {Promise<string[]>} */
  async files(disc) {
    return (await json(["discs", disc])).files;
  }

  /** @param {string} disc @param {string} name @param {AbortSignal} [signal] */
  async file(disc, name, signal) {
    return (await get(["discs", disc, name], {}, signal)).blob();
  }
}
