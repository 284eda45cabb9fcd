// The connection to the bridge, which mends itself.

const SILENCE = 3000; // the bridge speaks ten times a second
const RETRY = 700;
const LOST = "Cut off from the bridge. Trying again…";
const EXPIRED = "The bridge has restarted with a new link. Scan its code again.";

export class Link {
  #socket = null;
  #timer = 0;
  #live = false;
  #why = LOST;

  // `changed` is given the reason for being cut off, or "" once the bridge is heard.
  constructor(heard, changed) {
    this.heard = heard;
    this.changed = changed;
    this.#connect();
  }

  // Nothing is kept for later: on stage a late move is worse than none.
  send(request) {
    if (this.#live) this.#socket.send(JSON.stringify(request));
  }

  #connect() {
    const address = new URL("live", location.href);
    address.protocol = "ws:";
    this.#socket = new WebSocket(address);
    this.#socket.onmessage = (event) => this.#hear(JSON.parse(event.data));
    this.#socket.onclose = (event) => this.#drop(event.reason);
    this.#after(SILENCE, () => this.#drop());
  }

  #hear(update) {
    this.#after(SILENCE, () => this.#drop());
    this.#socket.send(JSON.stringify({ do: "next" }));
    // The rig alone comes from the server's memory, and does not show that the bridge is running.
    const mended = !this.#live && "ports" in update;
    this.#live ||= mended;
    this.heard(update);
    if (mended) {
      this.#why = LOST;
      this.changed("");
    }
  }

  #drop(reason) {
    this.#socket.onmessage = this.#socket.onclose = null;
    this.#socket.close();
    this.#live = false;
    this.changed(reason || this.#why);
    this.#after(RETRY, () => this.#connect());
    // A WebSocket does not tell why it was refused.
    fetch(".", { method: "HEAD" }).then(
      (answer) => (this.#why = [403, 404].includes(answer.status) ? EXPIRED : LOST),
      () => (this.#why = LOST),
    );
  }

  #after(delay, action) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(action, delay);
  }
}
