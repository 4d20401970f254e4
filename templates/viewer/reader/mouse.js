// The mouse on a facsimile: a drag from a word selects, and a drag from elsewhere pans.

/** @param {EventTarget | null} target */
export const wordAt = (target) => (target instanceof Element ? target.closest(".words span") : null);

/** @param {(event: MouseEvent) => void} onMove */
function untilReleased(onMove) {
  addEventListener("mousemove", onMove);
  addEventListener("mouseup", () => removeEventListener("mousemove", onMove), { once: true });
}

/** Word by word, as a browser's own selection leaps about between words that are placed freely. @param {Element} start */
function selectFrom(start) {
  untilReleased(({ clientX, clientY }) => {
    const end = wordAt(document.elementFromPoint(clientX, clientY));
    if (!end || end.closest(".stage") !== start.closest(".stage")) return;
    const isBackwards = start.compareDocumentPosition(end) & Node.DOCUMENT_POSITION_PRECEDING;
    const [first, last] = isBackwards ? [end, start] : [start, end];
    getSelection()?.setBaseAndExtent(first, 0, last, 1);
  });
}

/** Fingers scroll and select by themselves. @param {HTMLElement} stage */
export function startMouse(stage) {
  stage.onmousedown = (start) => {
    const word = start.altKey ? null : wordAt(start.target);
    const isOnSheet = start.target instanceof Element && start.target.matches(".sheet, canvas, .words, .words *");
    if (start.button || !isOnSheet || (word && (start.shiftKey || start.detail > 1))) return;
    start.preventDefault();
    stage.focus();
    getSelection()?.removeAllRanges();
    if (word) return selectFrom(word);
    const [left, top] = [stage.scrollLeft + start.clientX, stage.scrollTop + start.clientY];
    untilReleased((move) => stage.scrollTo(left - move.clientX, top - move.clientY));
  };
}
