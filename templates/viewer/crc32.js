// The checksum of ZIP and PNG, which also guards the page's own data and the index of the text.

const TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  for (let bit = 0; bit < 8; bit++) byte = (byte >>> 1) ^ (byte & 1 ? 0xedb88320 : 0);
  return byte;
});

/** @param {Uint8Array[]} parts */
export function crc32(...parts) {
  let crc = -1;
  for (const part of parts) {
    for (let n = 0; n < part.length; n++) crc = TABLE[(crc ^ part[n]) & 255] ^ (crc >>> 8);
  }
  return ~crc >>> 0;
}
