import { counted, element } from "../../display/viewer/dom.js";
import { addFile, fileButton } from "./adding.js";
import { choice, confirmed, dialog, field } from "./dialogs.js";
import { folder } from "./folder.js";
import { messageOf } from "./notices.js";
import { get, post, Refusal } from "./server.js";
import { TranscriptPreview } from "./transcript-preview.js";

/** @typedef {{language?: string, model?: string, speakers?: string, words?: string, spelling?: string}} Settings */

const SPEAKERS = [
  ["", "One, or as the transcript names them"],
  ...[2, 3, 4, 5, 6, 8, 10].map((count) => [String(count), `${count}, told apart by their voices`]),
  ["each", "One on each channel"],
];
const MODELS = [
  ["", "Quick"],
  ["precise", "Precise: better for conversation, and slower"],
];
const WORDS = [
  ["transcript", "Use the transcript, if there is one"],
  ["none", "No words: only syllables and phones"],
  ["recognise", "Let a recogniser write them"],
];
const DOWNLOAD = "The first time, this downloads a model of 290 MB from huggingface.co. No recording is sent.";

/** @type {Settings} */
let latest = {};

/** What a choice will take. @param {HTMLSelectElement} select @param {string} extra */
function needs(select, extra) {
  const note = element("p", { className: "quiet", role: "status" });
  const update = () => {
    const advice = folder.missing[extra];
    note.hidden = select.value !== extra;
    note.textContent = advice
      ? `This needs the extra “${extra}”. In a terminal, ${advice}, and start the app again.`
      : DOWNLOAD;
  };
  select.addEventListener("change", update);
  update();
  return note;
}

/** @param {Settings} settings */
function spellingChoice(settings) {
  const name = element("span", { className: "quiet" });
  const remove = element("button", { type: "button", onclick: () => use("") }, "Remove");
  /** @param {string} spelling */
  const use = (spelling) => {
    settings.spelling = spelling;
    name.textContent = spelling;
    remove.hidden = !spelling;
  };
  const add = fileButton("Choose a table…", false, async ([file]) => {
    try {
      await addFile(file.name, file); // if it may not be replaced, the one that is there is used
      use(file.name);
    } catch (error) {
      name.textContent = messageOf(error);
    }
  });
  use(settings.spelling ?? "");
  return element(
    "details",
    { open: Boolean(settings.spelling) },
    element("summary", {}, "The language has its own spelling"),
    element(
      "p",
      { className: "quiet" },
      "Give a table with a letter, or a group of letters, and its IPA on each line.",
    ),
    element("div", { className: "row" }, add, name, remove),
  );
}

/** Asks how these recordings are to be processed, and starts the work. @param {string[]} recordings */
export async function prepare(recordings) {
  const read = recordings.length === 1 ? await get("transcript", { recording: recordings[0] }) : null;
  /** @type {Settings} */
  const settings = { ...latest, ...read?.settings };
  const controls = {
    language: choice(folder.languages, settings.language ?? "en"),
    speakers: choice(SPEAKERS, settings.speakers ?? ""),
    model: choice(MODELS, settings.model ?? ""),
    words: choice(WORDS, read?.file ? "transcript" : (settings.words ?? "")),
  };
  const preview =
    read &&
    new TranscriptPreview(recordings[0], read, () => {
      controls.words.value = "transcript";
    });
  const options = element(
    "div",
    {},
    field("Language", controls.language),
    field("Speakers", controls.speakers),
    field("Model", controls.model),
    needs(controls.model, "precise"),
    field("Words", controls.words),
    needs(controls.words, "recognise"),
    spellingChoice(settings),
  );
  const act = async () => {
    await preview?.saveTyped();
    latest = { ...settings, ...Object.fromEntries(Object.entries(controls).map(([name, { value }]) => [name, value])) };
    const values = { ...latest, recordings, transcript: preview?.file };
    try {
      await post("start", values);
    } catch (error) {
      if (!(error instanceof Refusal && error.isConflict)) throw error;
      const text = `${error.message}. New labels would take their place. A copy of the present ones will be kept.`;
      if (!(await confirmed("Replace corrected labels?", text, "Replace them"))) return false;
      await post("start", { ...values, replace: true });
    }
    return true;
  };
  const title = `Find the syllables in ${preview ? recordings[0] : counted(recordings.length, "recording")}`;
  const content = preview ? element("div", { className: "columns" }, options, preview.element) : options;
  return dialog({ title, action: "Start", act, className: preview ? "wide" : "" }, content);
}
