// The chunks of one stream, fetched from the server as they are computed. See playback/chunks.py for their form.

import { sleep } from "./dom.js";

const ARRAYS = { float32: Float32Array, uint16: Uint16Array, uint8: Uint8Array };

function* decode(buffer) {
  let position = 0;
  while (position < buffer.byteLength) {
    const length = new DataView(buffer).getUint32(position, true);
    const item = JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, position + 4, length)));
    position += 4 + length;
    for (const [name, [kind, size]] of Object.entries(item.arrays)) {
      const end = position + size * ARRAYS[kind].BYTES_PER_ELEMENT;
      item[name] = new ARRAYS[kind](buffer.slice(position, end)); // a copy, because typed arrays must be aligned
      position = end;
    }
    yield item;
  }
}

export class Stream {
  items = [];
  done = false;
  message = "";
  closed = false;

  /** `onLost` is called when the server has let go of the run, as it does when the connection breaks. */
  constructor(scene, token, name, onLost) {
    if (scene.stored) {
      const bytes = Uint8Array.from(atob(scene.stored[name]), (letter) => letter.charCodeAt(0));
      Object.assign(this, { items: [...decode(bytes.buffer)], done: true });
    } else {
      this.follow(new URL(`../../streams/${token}/${name}/`, import.meta.url), onLost);
    }
  }

  async follow(url, onLost) {
    let misses = 0;
    while (!this.closed && !this.done) {
      try {
        const response = await fetch(url + this.items.length);
        misses = response.status === 404 ? misses + 1 : 0;
        if (misses && !this.closed) onLost();
        // A restarted server does not answer the old page's call. The address holds the run, so load it anew.
        if (misses > 2 && !this.closed && this.items.length) location.reload();
        if (!response.ok) throw new Error(response.statusText);
        this.items.push(...decode(await response.arrayBuffer()));
        this.message = decodeURIComponent(response.headers.get("X-Message") ?? "");
        this.done = response.headers.get("X-Done") === "1";
        await sleep(250);
      } catch {
        this.message = "The server cannot be reached. The run will go on when it is back.";
        await sleep(1500);
      }
    }
  }

  close() {
    this.closed = true;
  }
}
