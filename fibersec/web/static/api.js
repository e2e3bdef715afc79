// Talking to the server.

import { byId } from "./dom.js";
import { word } from "./labels.js";

const PATIENCE = 400; // ms before a request shows as progress
let pending = 0;

/** Return the server's answer: JSON, or a file as a Blob. A refusal is {refused: {message, places}}; no input is at fault if `places` is null. */
export async function ask(route, body) {
  pending += 1;
  const timer = setInterval(showProgress, PATIENCE);
  try {
    const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
    const response = await fetch(`api/${route}`, options);
    if (response.headers.get("Content-Type") === "application/json") return await response.json();
    return response.ok ? await response.blob() : refusal(await response.text());
  } catch {
    return refusal(word("offline"));
  } finally {
    clearInterval(timer);
    pending -= 1;
    if (!pending) byId("progress").hidden = true;
  }
}

/** Return a function that runs `work` with its latest argument, and never twice at once. */
export function latestOnly(work) {
  let running = false;
  let next = null;
  return async (argument) => {
    next = { argument };
    if (running) return;
    running = true;
    try {
      while (next) {
        const now = next;
        next = null;
        await work(now.argument);
      }
    } finally {
      running = false;
    }
  };
}

const refusal = (message) => ({ refused: { message, places: null } });

async function showProgress() {
  const status = await fetch("api/status").then((response) => response.json()).catch(() => ({}));
  if (!pending) return;
  byId("progress").hidden = false;
  byId("progress").lastChild.textContent = status.compiling ? `${word("compiling")} ${status.compiled}` : word("solving");
}
