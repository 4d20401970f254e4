// On a disc's own page: choosing the disc, and another copy of it once one shows damage.

import { $, all, messageOf } from "viewer/dom.js";
import { searchTextToo } from "viewer/navigation.js";
import { source, tell } from "viewer/state.js";

let isDamaged = false;

function showChoosers() {
  $("disc-damaged").hidden = !isDamaged;
  for (const chooser of all("dialog .choose-disc")) chooser.hidden = !source.needsDisc && !isDamaged;
}

/** @param {File[]} files */
async function openDisc(files) {
  if (!("open" in source) || !files.length) return;
  let fault = "";
  try {
    await source.open(files);
    isDamaged = false;
    tell("disc");
    await searchTextToo();
  } catch (error) {
    fault = messageOf(error);
  }
  for (const place of all(".disc-fault")) place.textContent = fault;
  showChoosers();
}

export function startChoosingDisc() {
  showChoosers();
  if (!source.needsDisc) return;
  for (const input of all("#disc-folder, #disc-image")) {
    input.onchange = () => {
      const files = [...(input.files ?? [])];
      input.value = "";
      openDisc(files);
    };
  }
  addEventListener("damage", () => {
    isDamaged = !source.needsDisc;
    showChoosers();
  });
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    if (source.needsDisc || isDamaged) openDisc([...event.dataTransfer.files]);
  });
}
