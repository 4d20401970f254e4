// Small pictures of pages are made only when they come near the view.

import { inches, paint } from "viewer/sources/raster.js";

/** @import { Scan } from "viewer/sources/page_files.js" */

/** Within an upright page's shape of this many pixels across. @param {HTMLCanvasElement} canvas @param {Scan} scan @param {number} width */
export function paintSmall(canvas, scan, width) {
  const size = inches(scan);
  paint(canvas, scan, size.map((n) => Math.ceil((n / Math.max(size[0], size[1] / 1.45)) * width)));
}

/**
 * One at a time, so that the page itself never waits long.
 * @param {HTMLElement} root What scrolls.
 * @param {(target: Element) => Promise<void>} onEnter
 * @param {(target: Element) => void} [onLeave]
 */
export function whenInView(root, onEnter, onLeave) {
  /** @type {Set<Element>} */
  const wanted = new Set();
  let jobs = Promise.resolve();
  /** @type {IntersectionObserverCallback} */
  const follow = (entries) => {
    for (const { target, isIntersecting } of entries) {
      wanted[isIntersecting ? "add" : "delete"](target);
      if (isIntersecting) jobs = jobs.then(() => (wanted.delete(target) && target.isConnected ? onEnter(target) : undefined));
      else onLeave?.(target);
    }
  };
  return new IntersectionObserver(follow, { root, rootMargin: "200px 0px" });
}
