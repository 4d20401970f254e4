// Beside every search of the text, how much of it was looked at, as in searching/coverage.py.

import { $, el, plural } from "viewer/dom.js";
import { linkTo } from "viewer/navigation.js";
import { parse } from "viewer/query/query.js";
import { isOfText, leaves } from "viewer/query/tree.js";
import { SETUP } from "viewer/setup.js";
import { on, source, state } from "viewer/state.js";

const PART_OF_FIELD = { DESC: "description", CLM: "claims" };

/** @param {string} text @param {string} query The one that lists the documents. */
const line = (text, query) => el("p", {}, `${text} `, el("a", { href: linkTo({ query }) }, "List them"));

/** @param {NonNullable<typeof state.coverage>} coverage */
function textLine({ documents, whole, partly, none }) {
  if (whole === documents) return el("p", { className: "faint" }, `The whole text of ${plural(documents, "document")} was searched.`);
  const [lacking, some, bare] = [partly + none, partly, none].map((count) => count.toLocaleString("en"));
  const why = [partly && `${some} with only some text`, none && `${bare} with no text`].filter(Boolean).join(", ");
  const text = `${lacking} of ${plural(documents, "document")} not wholly searched: ${why}.`;
  const said = line(text, "NOT COVERAGE=whole");
  if (!SETUP.site) said.append(el("span", { className: "faint" }, " · discmaker ocr can read them."));
  return said;
}

async function showCoverage() {
  const { coverage, query } = state;
  const asked = coverage && query.trim() ? leaves(parse(query).tree).filter(isOfText) : [];
  if (!coverage || !asked.length) return $("coverage").replaceChildren();
  const lines = el("div", {}, textLine(coverage));
  $("coverage").replaceChildren(lines);
  for (const [field, part] of Object.entries(PART_OF_FIELD)) {
    if (!asked.some(({ lists }) => lists.join() === field)) continue;
    const passedOver = `TX=* NOT ${field}=*`;
    const { total } = await source.search(passedOver, 0, 1, false, "disc", false);
    if (total) lines.append(line(`${plural(total, "document")} with text but no known ${part} not searched by ${field}.`, passedOver));
  }
}

export function startCoverage() {
  on("hits", showCoverage);
}
