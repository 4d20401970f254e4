// Starts the page: its panes and dialogs.

import { startChoosingDisc } from "viewer/disc_choice.js";
import { $, all, fillForm, messageOf, notify, openDialog, readForm } from "viewer/dom.js";
import { startKeys } from "viewer/keyboard.js";
import { startCoverage } from "viewer/list/coverage.js";
import { startFacets } from "viewer/list/facets.js";
import { startHitList } from "viewer/list/hit_list.js";
import { startQueryForms } from "viewer/list/query_forms.js";
import { arrange, changeList, followAddress } from "viewer/navigation.js";
import { startDownloads } from "viewer/output/downloads.js";
import { startPrinting } from "viewer/output/print.js";
import { startFindBar } from "viewer/reader/find_bar.js";
import { scrolledNow, startReader } from "viewer/reader/reader.js";
import { startTextView } from "viewer/reader/text_view.js";
import { startThumbnails } from "viewer/reader/thumbnails.js";
import { SETUP } from "viewer/setup.js";
import { defaults, on, setDefaults, source, state, tell } from "viewer/state.js";

function showPane() {
  document.body.dataset.pane = state.pane;
  for (const control of all("[data-show]")) {
    control.ariaPressed = String(control.dataset.show === state.pane);
    control.disabled = !state.record && control.dataset.show !== "list";
  }
}

function showWaiting() {
  $("list").ariaBusy = String(Boolean(state.asking));
  $("waiting").textContent = state.asking ? "Searching…" : "";
}

function applyDefaults() {
  const { part, record } = defaults.get();
  state.part = part;
  document.body.classList.toggle("no-record", !record);
}

function enterDocument() {
  (source.needsDisc ? $("choose-disc").querySelector("button") : scrolledNow())?.focus();
}

for (const control of all("[data-open]")) control.onclick = () => openDialog(`${control.dataset.open}`, control.dataset.scope);
for (const control of all("[data-close], dialog a")) control.onclick = () => control.closest("dialog")?.close();
for (const control of all("[data-show]")) control.onclick = () => arrange({ pane: control.dataset.show }, true);
for (const control of all("[data-pick]")) control.onclick = () => $(`${control.dataset.pick}`).click();
// The address holds the query, so the skip links must not change it.
$("skip-to-document").onclick = (event) => {
  event.preventDefault();
  if (!state.record) return;
  arrange({ pane: "viewer" }, true);
  enterDocument();
};
$("skip-to-hits").onclick = (event) => {
  event.preventDefault();
  arrange({ pane: "list" }, true);
  (all("#hits [aria-current] a")[0] ?? all("#hits a")[0] ?? $("query")).focus();
};

$("defaults-dialog").addEventListener("opening", () => fillForm($("defaults-form"), defaults.get()));
$("defaults-form").onchange = ({ target }) => {
  const { name } = /** @type {HTMLInputElement} */ (target);
  setDefaults({ [name]: readForm($("defaults-form"))[name] });
  applyDefaults();
  tell("defaults");
  if (name === "newest") changeList({});
};
$("stop-words").textContent = SETUP.stop_words.join(" ");

on("record layout", showPane);
on("asking", showWaiting);
on("opened", enterDocument);
on("record hits", () => {
  document.title = [state.record?.id, state.query, SETUP.title].filter(Boolean).join(" · ");
});
history.scrollRestoration = "manual";
addEventListener("popstate", followAddress);
addEventListener("unhandledrejection", (event) => notify(messageOf(event.reason)));

applyDefaults();
startQueryForms();
startHitList();
startFacets();
startCoverage();
startReader();
startThumbnails();
startFindBar();
startTextView();
startKeys();
startPrinting();
startDownloads();
startChoosingDisc();
document.body.classList.add("started");
if (!location.hash) $("query").focus();
followAddress();
