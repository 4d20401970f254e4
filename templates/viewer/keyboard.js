// The keys. Help, in viewer.htm, lists them.

import { $, openDialog } from "viewer/dom.js";
import { toggleMark } from "viewer/list/hit_list.js";
import { arrange, jumpTo, stepHit } from "viewer/navigation.js";
import { stepMatch } from "viewer/reader/find_bar.js";
import { scrolledNow, setZoom, stepPage, stepScreen, toggleBeside, toggleText, turnBy, turnSideTo, zoomBy } from "viewer/reader/reader.js";
import { toggleThumbnails } from "viewer/reader/thumbnails.js";
import { PARTS } from "viewer/setup.js";
import { state } from "viewer/state.js";

const STEP = 60; // CSS pixels

/** @param {string} id */
function focusOn(id) {
  $(id).focus();
  $(id).select();
}

const scopeNow = () => (state.record ? "document" : undefined);
const isInList = () => document.activeElement?.matches("#hits a");
/** @param {number} x @param {number} y */
const pan = (x, y) => () => scrolledNow().scrollBy(STEP * x, STEP * y);

/** @type {Record<string, () => unknown>} */
const KEYS = {
  "/": () => {
    if (!$("query").offsetParent) arrange({ pane: "list" }, true);
    focusOn("query");
  },
  g: () => focusOn(document.activeElement?.closest("#side") ? "side-page-number" : "page-number"),
  j: () => stepHit(1),
  k: () => stepHit(-1),
  n: () => stepMatch(1),
  ShiftN: () => stepMatch(-1),
  ArrowRight: () => stepPage(1),
  ArrowLeft: () => stepPage(-1),
  " ": () => stepScreen(1),
  "Shift ": () => stepScreen(-1),
  PageDown: () => stepScreen(1),
  PageUp: () => stepScreen(-1),
  Home: () => turnSideTo(1),
  End: () => turnSideTo(Infinity),
  ArrowDown: () => (isInList() ? stepHit(1) : pan(0, 1)()),
  ArrowUp: () => (isInList() ? stepHit(-1) : pan(0, -1)()),
  ShiftArrowDown: pan(0, 1),
  ShiftArrowUp: pan(0, -1),
  ShiftArrowRight: pan(1, 0),
  ShiftArrowLeft: pan(-1, 0),
  ...Object.fromEntries(Object.keys(PARTS).map((part, n) => [n + 1, () => jumpTo(part)])),
  "+": () => zoomBy(1.25),
  "=": () => zoomBy(1.25),
  "-": () => zoomBy(0.8),
  0: () => setZoom("page"),
  w: () => setZoom("width"),
  r: () => turnBy(1),
  l: () => turnBy(-1),
  m: toggleMark,
  t: toggleThumbnails,
  b: toggleBeside,
  x: toggleText,
  f: () => openDialog("form"),
  i: () => openDialog("index"),
  s: () => openDialog("saved"),
  p: () => openDialog("print", scopeNow()),
  d: () => openDialog("download", scopeNow()),
  "?": () => openDialog("help"),
};

/** What a key does, unless it is the browser's or the focused control's. @param {KeyboardEvent} event @param {Element} target */
function actionOf({ key, shiftKey, ctrlKey, metaKey }, target) {
  const canFind = !$("find").disabled && $("find").offsetParent;
  if (key === "F3" || ((ctrlKey || metaKey) && key.toLowerCase() === "g")) return canFind && (() => stepMatch(shiftKey ? -1 : 1));
  // A second Ctrl+F opens the browser's own.
  if (ctrlKey || metaKey) return key === "p" ? KEYS.p : key === "f" && canFind && target !== $("find") && (() => focusOn("find"));
  // A dialog that has just closed may still hold the focus.
  const isTyping = target.matches("input:not([type=checkbox]), select") && !target.closest("dialog");
  const isScrolling = target.closest("#record, #prose") && /^(Arrow(Up|Down)|Page|Home|End| )/.test(key);
  const isPressing = key === " " && target.matches("button, input");
  if (isTyping || isScrolling || isPressing) return null;
  return KEYS[`${shiftKey ? "Shift" : ""}${key}`] ?? KEYS[key] ?? KEYS[key.toLowerCase()];
}

export function startKeys() {
  addEventListener("keydown", (event) => {
    if (document.querySelector("dialog[open]") || event.altKey || !event.key || !(event.target instanceof Element)) return;
    if (event.key === "Escape") scrolledNow().focus();
    const action = actionOf(event, event.target);
    if (!action) return;
    event.preventDefault();
    action();
  });
}
