// The strip of small pages (ST.40 §36e).

import { $, button, el, messageOf } from "viewer/dom.js";
import { turnTo } from "viewer/navigation.js";
import { paintSmall, whenInView } from "viewer/reader/in_view.js";
import { openText } from "viewer/reader/open_text.js";
import { allPages, pagesOf } from "viewer/records.js";
import { PARTS } from "viewer/setup.js";
import { defaults, on, setDefaults, source, state } from "viewer/state.js";

const WIDTH = 72;

const strip = $("thumbnails");
const inView = whenInView(strip, paintThumbnail);

/** @param {Element} target */
async function paintThumbnail(target) {
  const canvas = target.querySelector("canvas");
  if (!canvas || !state.record) return;
  try {
    const page = await source.page(state.record, Number(target.getAttribute("value")));
    paintSmall(canvas, page, WIDTH * devicePixelRatio);
    canvas.style.width = `${canvas.width / devicePixelRatio}px`;
    inView.unobserve(target);
    target.removeAttribute("title");
  } catch (error) {
    target.setAttribute("title", messageOf(error));
  }
}

function showThumbnails() {
  const { record } = state;
  $("toggle-thumbnails").ariaPressed = String(defaults.get().thumbnails);
  inView.disconnect();
  strip.replaceChildren();
  if (!defaults.get().thumbnails || !record || source.needsDisc) return;
  for (const page of allPages(record)) {
    const [, starts = ""] = Object.entries(PARTS).find(([part]) => pagesOf(record, part)[0] === page) ?? [];
    const content = [el("canvas", { width: WIDTH, height: 102 }), `${page} ${starts}`, el("mark", { title: "Matches" })];
    const more = { value: String(page), tabIndex: -1 };
    inView.observe(strip.appendChild(button(content, () => turnTo(page), more)));
  }
  showCurrent();
  showCounts();
}

/** Only the current one is a stop for Tab. */
function showCurrent() {
  const [before, thumbnail] = [strip.querySelector("[aria-current]"), strip.children[state.page - 1]];
  if (before) Object.assign(before, { ariaCurrent: null, tabIndex: -1 });
  if (thumbnail) Object.assign(thumbnail, { ariaCurrent: "page", tabIndex: 0 }).scrollIntoView({ block: "nearest" });
}

function showCounts() {
  const counts = new Map();
  for (const { passage } of openText.matches) counts.set(passage.page, (counts.get(passage.page) ?? 0) + 1);
  strip.querySelectorAll("mark").forEach((mark, n) => (mark.textContent = counts.get(n + 1) ?? ""));
}

export function toggleThumbnails() {
  setDefaults({ thumbnails: !defaults.get().thumbnails });
  showThumbnails();
}

export function startThumbnails() {
  on("record disc defaults retry", showThumbnails);
  on("page scrolled", showCurrent);
  on("matches", showCounts);
  $("toggle-thumbnails").onclick = toggleThumbnails;
}
