import { element } from "../../display/viewer/dom.js";
import { itemAt, itemsIn, SAME_TIME } from "../../display/viewer/tiers.js";
import { choice, dialog, field } from "./dialogs.js";
import { folder } from "./folder.js";
import { ipaKeys } from "./ipa.js";
import { moveCursor } from "./moving.js";
import { clearWarnings } from "./notices.js";
import { post } from "./server.js";

// From the selection to a request. What an edit does to the tiers is the server's business.
/**
 * @typedef {import("./bench.js").Bench} Bench
 * @typedef {import("./bench.js").Tier} Tier
 */

const NO_WORD = "<garbage>";
const LEAST_ROOM = 0.15; // seconds

/** @param {Bench} bench */
function chosen(bench) {
  const { selection } = bench.viewer;
  if (!selection) throw new Error("Select an interval first.");
  const { speakers } = bench.labels;
  const tier =
    selection.tier ?? (speakers.length === 1 ? bench.labels.tierOf(speakers[0], "syllables", "phones") : null);
  if (!tier) throw new Error("Click a tier first, to say whose speech it is.");
  if (!tier.kind) throw new Error(`The tier ${tier.name} is your own, and stays as it is. Praat or ELAN can edit it.`);
  const [start, end] =
    selection.end > selection.start
      ? [selection.start, selection.end]
      : (itemAt(tier, selection.start) ?? [selection.start, selection.end]);
  return { tier, span: { start, end }, middle: (start + end) / 2, where: { speaker: tier.speaker, kind: tier.kind } };
}

/** @param {Bench} bench @param {import("./server.js").Values} values */
async function save(bench, values) {
  const state = await bench.labels.save(values);
  clearWarnings();
  return state;
}

/** It is drawn where it was put while it is being saved. @param {Bench} bench @param {Tier} tier @param {number} time @param {number} target */
async function saveMove(bench, tier, time, target) {
  const { viewer } = bench;
  const dragged = { speaker: tier.speaker, from: time, to: target };
  viewer.dragged = dragged;
  viewer.draw();
  const side = viewer.selection?.start === time && viewer.selection.end > time ? 1 : -1;
  try {
    await save(bench, { action: "move", speaker: tier.speaker, kind: tier.kind, time, target });
  } finally {
    if (viewer.dragged === dragged) viewer.dragged = null;
    const edges = itemsIn(tier, { start: Math.min(time, target) - 1, end: Math.max(time, target) + 1 }).map(
      ([start]) => start,
    );
    const edge = edges.reduce(
      (best, other) => (Math.abs(other - target) < Math.abs(best - target) ? other : best),
      Infinity,
    );
    const [start, end] = itemAt(tier, edge + 2 * side * SAME_TIME) ?? [time, time];
    bench.select({ start, end }, tier, side > 0 ? start : end);
  }
}

/** @param {Bench} bench @param {Tier} tier @param {number} time @param {number} target */
export function moveBoundary(bench, tier, time, target) {
  return bench.labels.inTurn(() => saveMove(bench, tier, time, target));
}

let nudgesWaiting = 0; // seconds; a key that is held down is quicker than saving

/** The chosen boundary; or the cursor, if there is none. @param {Bench} bench @param {number} seconds */
export function nudge(bench, seconds) {
  nudgesWaiting += seconds;
  return bench.labels.inTurn(() => {
    const [by, boundary] = [nudgesWaiting, bench.viewer.selection?.boundary ?? null];
    nudgesWaiting = 0;
    if (Math.abs(by) < SAME_TIME) return;
    return boundary === null ? moveCursor(bench, by) : saveMove(bench, chosen(bench).tier, boundary, boundary + by);
  });
}

/** At the cursor, or else in the middle. @param {Bench} bench */
export function split(bench) {
  return bench.labels.inTurn(async () => {
    const { tier, span, middle, where } = chosen(bench);
    await save(bench, { action: "split", ...where, time: bench.viewer.cursor ?? middle });
    const [start, end] = itemAt(tier, span.start + 2 * SAME_TIME) ?? [span.start, span.end];
    bench.select({ start, end }, tier, end);
  });
}

/** At the chosen boundary; or the selection's first two intervals, or the only one with the next. @param {Bench} bench */
export function merge(bench) {
  return bench.labels.inTurn(async () => {
    const { tier, span, where } = chosen(bench);
    const time = bench.viewer.selection?.boundary ?? itemsIn(tier, span)[0]?.[1] ?? span.end;
    await save(bench, { action: "merge", ...where, time });
    bench.selectAt(tier, time);
  });
}

/** @param {Bench} bench */
export function remove(bench) {
  return bench.labels.inTurn(async () => {
    const { tier, span, where } = chosen(bench);
    await save(bench, { action: "delete", ...where, ...span });
    bench.select(span, tier);
  });
}

/** @param {Bench} bench @param {"undo" | "redo"} action */
export function stepHistory(bench, action) {
  return bench.labels.inTurn(async () => {
    if (!bench.labels.state[action]) return;
    const [start, end] = (await save(bench, { action })).place ?? [0, 0];
    const { view, selection } = bench.viewer;
    if (end < view.start || start > view.end) bench.goTo({ start, end }, selection?.tier ?? null);
    else if (selection) bench.select(selection, selection.tier);
  });
}

/**
 * @param {Bench} bench @param {string} title @param {string} action @param {HTMLInputElement} input
 * @param {() => import("./server.js").Values} values @param {...(Node | string)} content
 */
async function typeAndSave(bench, title, action, input, values, ...content) {
  Object.assign(input, { autocomplete: "off", spellcheck: false, autofocus: true });
  const done = dialog(
    { title, action, className: "high", act: () => bench.labels.inTurn(() => save(bench, values())) },
    ...content,
  );
  input.select();
  const isDone = await done;
  bench.focus();
  return isDone;
}

/** In a pause, it adds a syllable. @param {Bench} bench */
export async function relabel(bench) {
  const { tier, span, middle, where } = await bench.labels.inTurn(() => chosen(bench));
  const label = itemAt(tier, middle)?.[2] ?? "";
  const isNew = tier.kind !== "words" && ["", NO_WORD].includes(label);
  const input = element("input", { value: isNew ? "" : label });
  const help = isNew || ["syllables", "canonical"].includes(tier.kind) ? "Its phones, apart by spaces." : "";
  const values = () =>
    isNew
      ? { action: "add", ...where, ...span, text: input.value }
      : { action: "relabel", ...where, time: middle, text: input.value };
  await typeAndSave(
    bench,
    isNew ? "Add a syllable" : "Relabel",
    "Save",
    input,
    values,
    field("Label", input, help),
    ...ipaKeys(input),
  );
  bench.announce();
}

/** A word that was not heard has no room of its own, so its neighbours are retyped with it. @param {import("./bench.js").Span} span @param {Tier} words */
function withRoom(span, words) {
  if (span.end - span.start >= LEAST_ROOM) return span;
  const near = itemsIn(words, { start: span.start - LEAST_ROOM, end: span.end + LEAST_ROOM }).filter(
    ([, , label]) => label,
  );
  return {
    start: Math.min(span.start - LEAST_ROOM, ...near.map(([start]) => start)),
    end: Math.max(span.end + LEAST_ROOM, ...near.map(([, end]) => end)),
  };
}

/** @param {Bench} bench */
export async function retype(bench) {
  const { tier, span: selected } = await bench.labels.inTurn(() => chosen(bench));
  const { labels } = bench;
  post("warm_up", labels.names).catch(() => {}); // whatever is wrong is told when the words are sent
  const wordTier = labels.tierOf(tier.speaker, "words");
  const span = wordTier ? withRoom(selected, wordTier) : selected;
  bench.select(span, tier);
  const touched = wordTier ? itemsIn(wordTier, span).filter(([, , label]) => label) : [];
  const within = touched.filter(([start, end]) => span.start <= (start + end) / 2 && (start + end) / 2 < span.end);
  const input = element("input", {
    value: (within.length ? within : touched)
      .map((word) => word[2])
      .filter((word) => word !== NO_WORD)
      .join(" "),
  });
  const language = choice(
    [...(labels.about.language ? [] : [["", "Choose…"]]), ...folder.languages],
    labels.about.language,
  );
  const values = () => ({
    action: "retype",
    speaker: tier.speaker,
    ...span,
    text: input.value,
    language: language.value,
  });
  const listen = element("button", { type: "button", onclick: () => bench.play(span) }, "Hear it again");
  const title = tier.speaker ? `What ${tier.speaker} says here` : "What is said here";
  const more = element(
    "details",
    { open: !language.value },
    element("summary", {}, "Language and IPA"),
    field("Language", language),
    ...ipaKeys(input),
  );
  if (!(await typeAndSave(bench, title, "Align these words", input, values, field("Words", input), listen, more)))
    return;
  labels.about.language = language.value;
  bench.select(span, labels.tierOf(tier.speaker, "words") ?? null);
}

/** @param {Bench} bench */
export async function giveAway(bench) {
  const { tier, span } = await bench.labels.inTurn(() => chosen(bench));
  const others = bench.labels.speakers.filter((speaker) => speaker !== tier.speaker);
  const input = element("input", { value: others[0] ?? "" });
  input.setAttribute("list", "speakers");
  const names = element("datalist", { id: "speakers" }, ...others.map((value) => element("option", { value })));
  const values = () => ({ action: "give", speaker: tier.speaker, ...span, text: input.value.trim() });
  const help = `${others.length ? `One of ${others.join(", ")}; or a` : "A"} new name, which gets tiers of its own.`;
  if (
    !(await typeAndSave(bench, "Who says this?", "Move the words", input, values, field("Speaker", input, help), names))
  )
    return;
  bench.select(span, bench.labels.tierOf(input.value.trim(), tier.kind) ?? null);
}

/** @param {Bench} bench @param {string} [name] */
export async function renameSpeaker(bench, name) {
  const { speakers } = bench.labels;
  const speaker = name ?? (speakers.length === 1 ? speakers[0] : chosen(bench).tier.speaker);
  const input = element("input", { value: speaker.replace(/(^|, )channel \d+$/, "") });
  await typeAndSave(
    bench,
    `Rename ${speaker || "the speaker"}`,
    "Rename",
    input,
    () => ({ action: "rename", speaker, text: input.value }),
    field("Name", input),
  );
}
