const token = new URLSearchParams(location.search).get("token") ?? "";
const UNREACHABLE =
  "segmenter does not answer. If it was stopped, start it again, and open the address that it prints.";

/** @typedef {Record<string, unknown>} Values */

export class Refusal extends Error {
  /** `status` is 0 if no answer came. @param {string} message @param {number} status */
  constructor(message, status) {
    super(message);
    this.status = status;
  }

  get isConflict() {
    return this.status === 409;
  }
}

/** @param {string} name @param {Values} values */
export function address(name, values = {}) {
  const given = Object.entries({ ...values, token }).filter(([, value]) => value !== null && value !== undefined);
  return `/api/${name}?${new URLSearchParams(given.map(([key, value]) => [key, String(value)]))}`;
}

/** @param {string} text @param {number} status */
function refusal(text, status) {
  try {
    return new Refusal(JSON.parse(text).error, status);
  } catch {
    return new Refusal(
      status >= 500 ? "An internal error; the terminal has its details. Please report it." : text,
      status,
    );
  }
}

/** @param {string} url @param {RequestInit} [options] */
async function request(url, options) {
  const response = await fetch(url, options).catch(() => {
    throw new Refusal(UNREACHABLE, 0);
  });
  if (!response.ok) throw refusal(await response.text(), response.status);
  return response;
}

/** @param {string} name @param {Values} [values] */
export async function get(name, values) {
  return (await request(address(name, values))).json();
}

/** @param {string} name @param {Values} values */
export async function getNumbers(name, values) {
  return new Float32Array(await (await request(address(name, values))).arrayBuffer());
}

/** @param {string} name @param {Values} values */
export async function post(name, values = {}) {
  return (await request(address(name), { method: "POST", body: JSON.stringify(values) })).json();
}

/**
 * @param {string} name @param {Blob} content @param {boolean} replace
 * @param {{onProgress?: (share: number) => void, signal?: AbortSignal}} options
 * @returns {Promise<{message: string}>}
 */
export function put(name, content, replace, { onProgress, signal } = {}) {
  return new Promise((resolve, reject) => {
    const sending = new XMLHttpRequest(); // fetch tells nothing of an upload's progress
    sending.open("PUT", address("upload", { name, replace }));
    sending.upload.onprogress = (event) => onProgress?.(event.loaded / event.total);
    sending.onload = () =>
      sending.status === 200
        ? resolve(JSON.parse(sending.responseText))
        : reject(refusal(sending.responseText, sending.status));
    sending.onerror = () => reject(new Refusal(`${name} could not be read or sent. ${UNREACHABLE}`, 0));
    sending.onabort = () => reject(new Refusal(`${name} was not added.`, 0));
    signal?.addEventListener("abort", () => sending.abort());
    sending.send(content);
  });
}
