// Small pictures of pages are made only when they come near the view.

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
