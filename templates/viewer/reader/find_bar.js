// Finding in the open document: its best match first, then the next and the previous.

import { $, plural } from "viewer/dom.js";
import { arriveAt, setView } from "viewer/navigation.js";
import { findMatches, isShown, openText, shownIn } from "viewer/reader/open_text.js";
import { on, source, state, tell } from "viewer/state.js";

/** @import { Found } from "viewer/reader/open_text.js" */

const TYPING = 150; // milliseconds

const shownMatches = () => openText.matches.filter((found) => isShown(found.passage));
/** Matches that only the other view has. */
const matchesElsewhere = () => (shownMatches().length ? [] : openText.matches);

/** What Find has looked in, and whether that is all. */
function searched() {
  const { passages, inXml, record } = openText;
  const worded = passages.filter(({ page, isBare }) => page && !isBare).length;
  const pages = `${worded === record?.pages ? "" : `${worded} of `}${plural(record?.pages ?? 1, "page")}`;
  return { where: inXml.length ? `the office's text and ${pages}` : pages, isAll: worded === record?.pages };
}

function showCount() {
  const [{ length }, elsewhere] = [shownMatches(), matchesElsewhere().length];
  const place = openText.current ? shownMatches().indexOf(openText.current) + 1 : 0;
  let count = place ? `${place} of ${length}` : plural(length, "match", "matches");
  if (elsewhere) count = `${elsewhere} in the ${state.view === "text" ? "pages" : "text"}`;
  else if (!length) count = "";
  if ($("find").value.trim() && openText.record) {
    const { where, isAll } = searched();
    if (openText.fault) count = "Not searched: the text cannot be read";
    else if (!count) count = `Not found in ${where}`;
    else if (!isAll) count += `; searched ${where}`;
  }
  $("match-count").textContent = count;
  $("previous-match").disabled = $("next-match").disabled = !openText.matches.length;
  $("find").disabled = !state.record?.text || source.needsDisc;
  $("find").setAttribute("placeholder", state.record?.text ? "Find in this document" : "No text to find in");
}

/** @param {Found | undefined} found */
function goToMatch(found) {
  openText.current = found ?? null;
  if (found && !isShown(found.passage)) setView(state.view === "text" ? "pages" : "text", false);
  if (found) arriveAt(...found.passage.pages);
  tell("matches");
}

/** From the current match, or once that has been scrolled away from, from the page in view. @param {1 | -1} by */
export function stepMatch(by) {
  const matches = shownMatches().length ? shownMatches() : [...openText.matches];
  const { current } = openText;
  if (by < 0) matches.reverse();
  const isHere = current && matches.includes(current) && current.passage.pages.includes(state.page);
  const next = isHere
    ? matches[matches.indexOf(current) + 1]
    : matches.find(({ passage }) => passage.pages.some((page) => by * (page - state.page) >= 0));
  goToMatch(next ?? matches[0]);
}

/** The place that a hit's snippet shows. */
function goToAim() {
  const { match } = state.aim;
  if (!match || !openText.record) return tell("matches");
  const matches = shownMatches();
  const there = matches.filter(({ passage }) => passage.page === match.page && (match.page || passage.parts[0] === match.part));
  const inPart = matches.filter(({ passage }) => !passage.page && passage.parts[0] === match.part);
  goToMatch(shownIn(match.snippet, there.length ? there : inPart));
}

export function startFindBar() {
  let timer = 0;
  const findTyped = () => {
    timer = 0;
    findMatches($("find").value);
    if ($("find").value.trim() && shownMatches().length) stepMatch(1);
    else tell("matches");
  };
  $("find").oninput = () => {
    clearTimeout(timer);
    timer = setTimeout(findTyped, TYPING);
  };
  $("find").onkeydown = ({ key, shiftKey, isComposing }) => {
    if (key !== "Enter" || isComposing) return;
    clearTimeout(timer);
    if (timer) findTyped();
    else stepMatch(shiftKey ? -1 : 1);
  };
  $("find").onfocus = () => openText.fault && tell("retry");
  $("next-match").onclick = () => stepMatch(1);
  $("previous-match").onclick = () => stepMatch(-1);
  // What was typed would hide the marks of the query.
  const forget = () => {
    clearTimeout(timer);
    [timer, $("find").value] = [0, ""];
    findMatches("");
  };
  on("hits record", forget);
  on("page", () => state.aim.match && $("find").value && forget());
  on("text", () => findMatches($("find").value));
  on("text page", () => {
    openText.current = null;
    goToAim();
  });
  on("matches view", showCount);
}
