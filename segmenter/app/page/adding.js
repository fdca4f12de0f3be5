import { element } from "../../display/viewer/dom.js";
import { confirmed } from "./dialogs.js";
import { folder } from "./folder.js";
import { notice, tell, warn } from "./notices.js";
import { put, Refusal } from "./server.js";

/** Asks before it replaces a file. Returns whether it was stored. @param {string} name @param {Blob} content */
export async function addFile(name, content) {
  if (content.size > folder.most_bytes)
    throw new Error(`${name} is over the limit of ${folder.most_bytes / 2 ** 30} GB; copy it into the folder.`);
  if (folder.recordings.includes(name)) throw new Error(`${name}: the folder has a recording of this name already.`);
  const bar = element("progress", { ariaLabel: "Progress" });
  const stopping = new AbortController();
  const shown = notice(
    `Adding ${name}`,
    "status",
    bar,
    element("button", { onclick: () => stopping.abort() }, "Cancel"),
  );
  const options = {
    signal: stopping.signal,
    onProgress: (/** @type {number} */ share) => bar.setAttribute("value", String(share || 0)),
  };
  try {
    await put(name, content, false, options);
  } catch (error) {
    if (!(error instanceof Refusal && error.isConflict)) throw error;
    if (
      !(await confirmed(
        `Replace ${name}?`,
        "The folder has a file of this name. A copy of it will be kept.",
        "Replace",
      ))
    )
      return false;
    tell((await put(name, content, true, options)).message || `${name} was replaced.`);
  } finally {
    shown.remove();
  }
  return true;
}

/** One that fails does not stop the others. @param {File[]} files */
export async function addFiles(files) {
  for (const file of files) await addFile(file.name, file).catch(warn);
}

/** @param {string} text @param {boolean} multiple @param {(files: File[]) => unknown} take */
export function fileButton(text, multiple, take, className = "") {
  const input = element("input", { type: "file", multiple, hidden: true });
  input.onchange = () => {
    const files = [...(input.files ?? [])];
    input.value = "";
    if (files.length) take(files);
  };
  return element(
    "span",
    {},
    element("button", { type: "button", className, onclick: () => input.click() }, text),
    input,
  );
}

/** @param {(files: File[]) => unknown} take */
export function acceptDrops(take) {
  /** @param {boolean} isOver @returns {(event: DragEvent) => void} */
  const hover = (isOver) => (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", isOver);
    if (event.type === "drop") take([...event.dataTransfer.files]);
  };
  document.ondragover = hover(true);
  document.ondragleave = hover(false);
  document.ondrop = hover(false);
}
