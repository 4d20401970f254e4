// The order of the hits, and narrowing them by a click on a value that they have.

import { $, button, el } from "viewer/dom.js";
import { search } from "viewer/navigation.js";
import { defaults, on, setDefaults, state } from "viewer/state.js";

/** @typedef {{value: string, query: string}} Narrowing */

const FACETS = { office: "Office", kind: "Kind", year: "Year", applicant: "Applicant", class: "Class" };

/** By query: what was typed, and what was clicked since. @type {Map<string, {typed: string, steps: Narrowing[]}>} */
const trails = new Map();
const trailNow = () => trails.get(state.query) ?? { typed: state.query.trim(), steps: [] };
let opened = "";

/** @param {Narrowing[]} steps */
async function narrow(steps) {
  const { typed } = trailNow();
  const clauses = [typed && (steps.length ? `(${typed})` : typed), ...steps.map((step) => step.query)];
  const query = clauses.filter(Boolean).join(" AND ");
  trails.set(query, { typed, steps });
  opened = "";
  if (await search(query)) $("hits").querySelector("a")?.focus();
}

function showFacets() {
  const { counts, total, list } = state;
  const { steps } = trailNow();
  $("sort").hidden = list !== "hits";
  $("facets").hidden = !total || !Object.keys(counts).length;
  for (const control of $("facets").querySelectorAll("button")) {
    control.disabled = !counts[control.value]?.length;
    control.ariaExpanded = String(control.value === opened && !control.disabled);
  }
  const values = (counts[opened] ?? []).map((step) => {
    const content = [el("span", { dir: "auto" }, step.value), " ", el("span", { className: "faint" }, step.count.toLocaleString("en"))];
    const isTaken = steps.some(({ query }) => query === step.query);
    const control = button(content, () => narrow([...steps, step]), { className: "link", disabled: isTaken });
    control.style.setProperty("--share", `${(100 * step.count) / total}%`);
    return el("li", {}, control);
  });
  $("facet-values").replaceChildren(...values);
  const undoing = (list === "hits" ? steps : []).map((step) =>
    button(`${step.value} ×`, () => narrow(steps.filter((each) => each !== step)), { ariaLabel: `Stop narrowing to ${step.value}` }),
  );
  $("narrowed").replaceChildren(...undoing);
}

export function startFacets() {
  for (const [value, label] of Object.entries(FACETS)) {
    const toggle = () => {
      opened = opened === value ? "" : value;
      showFacets();
    };
    $("facets").append(button(label, toggle, { value, title: `Narrow the hits by ${label.toLowerCase()}` }));
  }
  $("sort").value = defaults.get().sort;
  $("sort").onchange = () => {
    setDefaults({ sort: $("sort").value });
    search(state.query);
  };
  on("hits", showFacets);
}
