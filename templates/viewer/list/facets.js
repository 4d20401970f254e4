// The order of the hits, and narrowing them by a click on a value that they have.

import { narrowed, typedOf } from "viewer/address.js";
import { $, button, el } from "viewer/dom.js";
import { changeList } from "viewer/navigation.js";
import { on, setDefaults, state } from "viewer/state.js";

/** @import { Step } from "viewer/address.js" */

const FACETS = { office: "Office", kind: "Kind", year: "Year", applicant: "Applicant", class: "Class" };

let opened = "";

/** @param {Step[]} steps */
async function narrow(steps) {
  opened = "";
  if (await changeList({ query: narrowed(typedOf(state), steps), steps, list: "hits" })) $("hits").querySelector("a")?.focus();
}

function showFacets() {
  const { counts, total, list, steps } = state;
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
  if (state.more.includes(opened)) {
    values.push(el("li", { className: "faint" }, "There are more. Narrow the query, or look in the Index."));
  }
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
  $("sort").onchange = () => {
    setDefaults({ sort: $("sort").value });
    changeList({ sort: $("sort").value });
  };
  on("asking", () => ($("sort").value = (state.asking ?? state).sort));
  on("hits", showFacets);
}
