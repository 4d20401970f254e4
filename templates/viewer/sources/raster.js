// From a page's black runs to pixels.

/** @import { Scan } from "viewer/sources/page_files.js" */

// By ink from 0 to 255, an opaque grey. Part-covered pixels are darkened, as thin strokes look pale.
const GREYS = new Uint32Array(
  Uint8Array.from({ length: 1024 }, (_, n) => (n % 4 === 3 ? 255 : 255.5 - 255 * ((n >> 2) / 255) ** 0.8))
    .buffer,
);

/** The page's size in inches, as it is shown after `turn` quarter turns to the right. @param {Scan} page */
export function inches(page, turn = 0) {
  const size = [page.width / page.xDpi, page.height / page.yDpi];
  return turn % 2 ? size.reverse() : size;
}

/**
 * Paint the window [x, y, w, h] of the turned page, whose whole is `shown` pixels wide and high.
 * @param {HTMLCanvasElement} canvas @param {Scan} page @param {number[]} shown @param {number} turn @param {number[]} window
 */
export function paint(canvas, page, shown, turn = 0, [x, y, w, h] = [0, 0, ...shown]) {
  const [across, down] = turn % 2 ? [shown[1], shown[0]] : shown;
  const [columns, lines] = turn % 2 ? [h, w] : [w, h];
  // The window on the upright page, and how a step right or down there moves in the canvas.
  const [left, top, origin, right, below] = [
    [x, y, 0, 1, w],
    [y, down - x - w, w - 1, w, -1],
    [across - x - w, down - y - h, w * h - 1, -1, -w],
    [across - y - h, x, (h - 1) * w, -w, 1],
  ][turn];
  const rows = page.rows();
  const image = new ImageData(w, h);
  const pixels = new Uint32Array(image.data.buffer);
  const [xScale, rowsPerLine] = [across / page.width, page.height / down];
  // Each pixel gets the share of its area that is black. `steps` holds the changes along a line.
  const steps = new Float64Array(columns + 2);
  for (let line = 0; line < lines; line++) {
    const from = (top + line) * rowsPerLine;
    const to = Math.min(from + rowsPerLine, page.height);
    for (let n = Math.floor(from); n < to; n++) {
      let ink = (255 * (Math.min(to, n + 1) - Math.max(from, n))) / rowsPerLine;
      const row = rows[n];
      for (let change = 0; change < row.length; change++, ink = -ink) {
        const at = Math.max(row[change] * xScale - left, 0);
        if (at >= columns) break;
        const whole = at | 0;
        steps[whole] += ink * (1 - (at - whole));
        steps[whole + 1] += ink * (at - whole);
      }
    }
    for (let column = 0, ink = 0.5, at = origin + line * below; column < columns; column++, at += right) {
      ink += steps[column];
      pixels[at] = GREYS[ink | 0];
    }
    steps.fill(0);
  }
  Object.assign(canvas, { width: w, height: h });
  canvas.getContext("2d")?.putImageData(image, 0, 0);
}

/** A bit for each pixel, 1 for white. Each row comes after `lead` zero bytes. @param {Scan} page */
export function packed(page, lead = 0) {
  const stride = lead + Math.ceil(page.width / 8);
  const bytes = new Uint8Array(stride * page.height).fill(255);
  page.rows().forEach((row, y) => {
    const start = y * stride + lead;
    bytes.fill(0, start - lead, start);
    for (let n = 0; n < row.length; n += 2) {
      for (let x = row[n]; x < row[n + 1]; x++) bytes[start + (x >> 3)] &= ~(128 >> (x & 7));
    }
  });
  return bytes;
}
