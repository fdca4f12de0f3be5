import { element } from "../../display/viewer/dom.js";
import { giveAway, merge, nudge, relabel, remove, renameSpeaker, retype, split, stepHistory } from "./corrections.js";
import { dialog } from "./dialogs.js";
import { scrollBy, stepAcross, stepAlong, takeBoundary, zoomTo } from "./moving.js";
import { warn } from "./notices.js";

/**
 * One table for the keys, the buttons and the help. Praat's keys come first, where it has them.
 * @typedef {import("./bench.js").Bench} Bench
 * @typedef {object} Command
 * @property {string} what
 * @property {string[]} keys
 * @property {(bench: Bench) => unknown} run
 * @property {string | ((bench: Bench) => string)} [button]
 * @property {(bench: Bench) => boolean} [isOn]
 * @property {(bench: Bench) => unknown} [isPossible]
 */

const NUDGE = 0.005; // seconds
const FINE_NUDGE = 0.001;
const SLOW_SPEED = 0.5;

/** @param {Bench} bench */
const hasSelection = (bench) => bench.viewer.selection;
/** @param {Bench} bench */
const hasDoubts = (bench) => bench.labels.state.doubts.length;
/** @param {Bench} bench @param {() => void} move */
const afterEdits = (bench, move) => (bench.labels.saving === "saving" ? bench.labels.inTurn(move) : move());

/** @type {Record<string, Record<string, Command>>} */
const GROUPS = {
  Listen: {
    play: {
      what: "Play the selection, or from the cursor; stop",
      keys: ["Tab", "Space"],
      button: (bench) => (bench.player.isPlaying ? "■ Stop" : "▶ Play"),
      run: (bench) => (bench.player.isPlaying ? bench.player.stop() : bench.play()),
    },
    playOn: {
      what: "Play on from here",
      keys: ["Shift+Space"],
      run: (bench) =>
        bench.play({ start: (bench.viewer.selection ?? bench.viewer.view).start, end: bench.viewer.whole.end }),
    },
    playView: { what: "Play what is in view", keys: ["V"], run: (bench) => bench.play(bench.viewer.view) },
    stop: { what: "Stop", keys: ["Escape"], run: (bench) => bench.player.stop() },
    slow: {
      what: "Half speed, at the same pitch",
      keys: ["H"],
      button: "Slow",
      isOn: (bench) => bench.player.speed < 1,
      run: ({ player }) => Object.assign(player, { speed: player.speed < 1 ? 1 : SLOW_SPEED }),
    },
    loop: {
      what: "Loop",
      keys: ["L"],
      button: "Loop",
      isOn: (bench) => bench.player.loops,
      run: ({ player }) => Object.assign(player, { loops: !player.loops }),
    },
  },
  Look: {
    zoomIn: { what: "Zoom in", keys: ["Ctrl+I", "+"], button: "+", run: (bench) => bench.zoom(0.5) },
    zoomOut: { what: "Zoom out", keys: ["Ctrl+O", "-"], button: "−", run: (bench) => bench.zoom(2) },
    zoomSelection: {
      what: "Zoom to the selection",
      keys: ["Z"],
      button: "Fit",
      isPossible: hasSelection,
      run: (bench) => zoomTo(bench, bench.viewer.selection),
    },
    zoomAll: { what: "Show all", keys: ["Ctrl+A"], button: "All", run: (bench) => zoomTo(bench, bench.viewer.whole) },
    zoomBack: { what: "Zoom back", keys: ["Ctrl+B"], run: (bench) => zoomTo(bench, bench.earlierViews.pop(), false) },
    pageBack: { what: "Scroll back", keys: ["PageUp"], run: (bench) => scrollBy(bench, -0.8) },
    pageOn: { what: "Scroll on", keys: ["PageDown"], run: (bench) => scrollBy(bench, 0.8) },
    tracks: {
      what: "Pitch and formants",
      keys: ["F"],
      button: "Pitch, formants",
      isOn: (bench) => bench.showsTracks,
      run: (bench) => bench.toggleTracks(),
    },
  },
  Select: {
    left: {
      what: "Previous interval",
      keys: ["Alt+←", "←"],
      run: (bench) => afterEdits(bench, () => stepAlong(bench, -1)),
    },
    right: {
      what: "Next interval",
      keys: ["Alt+→", "→"],
      run: (bench) => afterEdits(bench, () => stepAlong(bench, 1)),
    },
    up: { what: "Tier above", keys: ["Alt+↑", "↑"], run: (bench) => afterEdits(bench, () => stepAcross(bench, -1)) },
    down: { what: "Tier below", keys: ["Alt+↓", "↓"], run: (bench) => afterEdits(bench, () => stepAcross(bench, 1)) },
    growLeft: {
      what: "Extend to the left",
      keys: ["Shift+←"],
      run: (bench) => afterEdits(bench, () => stepAlong(bench, -1, true)),
    },
    growRight: {
      what: "Extend to the right",
      keys: ["Shift+→"],
      run: (bench) => afterEdits(bench, () => stepAlong(bench, 1, true)),
    },
    takeStart: {
      what: "Its left boundary",
      keys: ["[", "Home"],
      run: (bench) => afterEdits(bench, () => takeBoundary(bench, "start")),
    },
    takeEnd: {
      what: "Its right boundary",
      keys: ["]", "End"],
      run: (bench) => afterEdits(bench, () => takeBoundary(bench, "end")),
    },
  },
  Correct: {
    earlier: { what: "Boundary or cursor 5 ms earlier", keys: [","], run: (bench) => nudge(bench, -NUDGE) },
    later: { what: "5 ms later", keys: ["."], run: (bench) => nudge(bench, NUDGE) },
    finelyEarlier: { what: "1 ms earlier", keys: ["<"], run: (bench) => nudge(bench, -FINE_NUDGE) },
    finelyLater: { what: "1 ms later", keys: [">"], run: (bench) => nudge(bench, FINE_NUDGE) },
    retype: {
      what: "Retype the words, and align them",
      keys: ["T"],
      button: "Retype words…",
      isPossible: hasSelection,
      run: retype,
    },
    relabel: {
      what: "Relabel, or add a syllable",
      keys: ["E", "F2"],
      button: "Relabel…",
      isPossible: hasSelection,
      run: relabel,
    },
    split: { what: "Split at the cursor", keys: ["Enter"], button: "Split", isPossible: hasSelection, run: split },
    merge: {
      what: "Merge with the next",
      keys: ["Alt+Backspace", "M"],
      button: "Merge",
      isPossible: hasSelection,
      run: merge,
    },
    delete: { what: "Delete", keys: ["Delete", "Backspace"], button: "Delete", isPossible: hasSelection, run: remove },
    give: {
      what: "Give to another speaker",
      keys: ["G"],
      button: "Other speaker…",
      isPossible: hasSelection,
      run: giveAway,
    },
    rename: { what: "Rename the speaker", keys: ["R"], button: "Rename…", run: (bench) => renameSpeaker(bench) },
    undo: {
      what: "Undo",
      keys: ["Ctrl+Z"],
      button: "Undo",
      isPossible: (bench) => bench.labels.state.undo,
      run: (bench) => stepHistory(bench, "undo"),
    },
    redo: {
      what: "Redo",
      keys: ["Ctrl+Y", "Ctrl+Shift+Z"],
      button: "Redo",
      isPossible: (bench) => bench.labels.state.redo,
      run: (bench) => stepHistory(bench, "redo"),
    },
  },
  Doubts: {
    nextDoubt: {
      what: "Next doubt",
      keys: ["N"],
      button: "Next",
      isPossible: hasDoubts,
      run: (bench) => afterEdits(bench, () => bench.doubts.step(1)),
    },
    previousDoubt: {
      what: "Previous doubt",
      keys: ["P"],
      button: "Previous",
      isPossible: hasDoubts,
      run: (bench) => afterEdits(bench, () => bench.doubts.step(-1)),
    },
    accept: {
      what: "Accept it, and go on",
      keys: ["A"],
      button: "Accept",
      isPossible: (bench) => bench.doubts?.current,
      run: (bench) => bench.doubts.accept(),
    },
    search: {
      what: "Search the transcript",
      keys: ["Ctrl+F", "/"],
      run: () => document.getElementById("search")?.focus(),
    },
  },
};
const ONLY_WHEN_CORRECTING = new Set([...Object.values(GROUPS.Correct), ...Object.values(GROUPS.Doubts)]);
/** @type {Record<string, Command>} */
const COMMANDS = Object.assign({}, ...Object.values(GROUPS));
/** @type {Record<string, string>} */
const KEY_NAMES = { " ": "Space", ArrowLeft: "←", ArrowRight: "→", ArrowUp: "↑", ArrowDown: "↓", "=": "+" };

/** @param {Command} command @param {Bench} bench */
async function perform(command, bench) {
  try {
    await command.run(bench);
  } catch (error) {
    warn(error);
  }
  bench.dispatchEvent(new Event("place"));
}

/** They keep themselves up to date. @param {Bench} bench @param {...string} names */
export function commandButtons(bench, ...names) {
  return names.map((name) => {
    const command = COMMANDS[name];
    const button = element("button", { title: `${command.what} (${command.keys.join(" or ")})` });
    if (command.button?.length === 1 && typeof command.button === "string") button.ariaLabel = command.what;
    button.onclick = (event) => {
      if (event.detail) bench.focus(); // after a click, the keys go on working
      perform(command, bench);
    };
    const update = () => {
      const text = (typeof command.button === "function" ? command.button(bench) : command.button) ?? "";
      if (button.firstChild?.textContent !== text)
        button.replaceChildren(
          text,
          ...(command.keys[0] in { N: 0, P: 0, A: 0 }
            ? [" ", element("kbd", { ariaHidden: "true" }, command.keys[0])]
            : []),
        );
      button.disabled = command.isPossible ? !command.isPossible(bench) : false;
      if (command.isOn) button.ariaPressed = String(command.isOn(bench));
    };
    bench.addEventListener("place", update);
    return button;
  });
}

/** @param {KeyboardEvent} event */
function nameOf(event) {
  const key = KEY_NAMES[event.key] ?? (event.key.length === 1 ? event.key.toUpperCase() : event.key);
  const isSign = event.key.length === 1 && !/[a-z ]/i.test(event.key); // keyboards differ in what these take
  const isCommand = (event.ctrlKey && !event.altKey) || event.metaKey;
  return [isCommand && "Ctrl", event.altKey && !isSign && "Alt", event.shiftKey && !isSign && "Shift", key]
    .filter(Boolean)
    .join("+");
}

/** @param {KeyboardEvent} event @param {import("./recording.js").Recording} screen */
export function handleKey(event, { bench, tab, spotCheck }) {
  const target = /** @type {HTMLElement} */ (event.target);
  if (document.querySelector("dialog[open]") || target.matches("input:not([type=checkbox]), textarea, select")) return;
  const name = nameOf(event);
  if (name === "?") return void showKeys();
  const isForTheControl =
    target !== bench.viewer.element &&
    (name === "Tab" || (["Space", "Enter"].includes(name) && target !== document.body));
  if (tab === "Results" || isForTheControl) return;
  if (tab === "Spot check" && spotCheck.takeKey(name)) return event.preventDefault();
  const command = Object.values(COMMANDS).find(({ keys }) => keys.includes(name));
  if (!command || (tab !== "Correct" && ONLY_WHEN_CORRECTING.has(command))) return;
  event.preventDefault();
  perform(command, bench);
}

export function showKeys() {
  const groups = Object.entries(GROUPS).map(([title, commands]) =>
    element(
      "section",
      {},
      element("h3", {}, title),
      ...Object.values(commands).map(({ what, keys }) =>
        element("p", {}, what, element("span", {}, ...keys.map((key) => element("kbd", {}, key)))),
      ),
    ),
  );
  const mouse =
    "With the mouse: click an interval to hear it, and double-click to change it. Drag a boundary to move it, or drag in the sound to select. " +
    "The wheel scrolls; with Ctrl, or by a pinch, it zooms. On a Mac, ⌘ stands for Ctrl. Shift+Tab leaves the sound for the buttons.";
  return dialog(
    { title: "Keys", className: "wide" },
    element("div", { className: "keys" }, ...groups),
    element("p", { className: "quiet" }, mouse),
  );
}
