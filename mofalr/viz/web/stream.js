// The chunks of one stream, fetched from the server as they are computed. See playback/chunks.py for their form.

import { sleep } from "./dom.js";
import { route } from "./server.js";

const ARRAYS = { float32: Float32Array, uint16: Uint16Array, uint8: Uint8Array };
const UNREACHABLE = "The server cannot be reached. The run will continue when the server is back.";

/** @param {ArrayBuffer} buffer */
function* decode(buffer) {
  let position = 0;
  while (position < buffer.byteLength) {
    const length = new DataView(buffer).getUint32(position, true);
    const item = JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, position + 4, length)));
    position += 4 + length;
    for (const [name, [kind, size]] of Object.entries(item.arrays)) {
      const Numbers = ARRAYS[/** @type {keyof typeof ARRAYS} */ (kind)];
      const end = position + size * Numbers.BYTES_PER_ELEMENT;
      item[name] = new Numbers(buffer.slice(position, end)); // a copy, because typed arrays must be aligned
      position = end;
    }
    yield item;
  }
}

export class Stream {
  /** @type {any[]} */
  items = [];
  /** @type {string[]} about the run's result; they come after its last frame */
  warnings = [];
  done = false;
  message = "";
  closed = false;

  /**
   * @param {{ stored?: Record<string, Record<string, string>> }} scene an offline player's has the chunks inside
   * @param {string} token
   * @param {string} name
   */
  constructor(scene, token, name) {
    if (scene.stored) {
      this.take(Uint8Array.from(atob(scene.stored[token][name]), (letter) => letter.charCodeAt(0)).buffer);
      this.done = true;
    } else {
      this.follow(`streams/${token}/${name}`);
    }
  }

  /** @param {ArrayBuffer} buffer */
  take(buffer) {
    for (const item of decode(buffer)) {
      if (item.warnings) this.warnings = item.warnings;
      else this.items.push(item);
    }
  }

  /**
   * A token is made from the run's description. So when a restarted server has drawn the page again, the same token
   * leads to the same run, and the stream goes on where it was.
   * @param {string} path
   */
  async follow(path) {
    while (!this.closed && !this.done) {
      try {
        const response = await fetch(route(`${path}/${this.items.length}`));
        if (!response.ok) throw new Error(response.statusText);
        this.take(await response.arrayBuffer());
        this.message = decodeURIComponent(response.headers.get("X-Message") ?? "");
        this.done = response.headers.get("X-Done") === "1";
        await sleep(250);
      } catch {
        this.message = UNREACHABLE;
        await sleep(1000);
      }
    }
  }

  close() {
    this.closed = true;
  }
}
