import { element } from "../../display/viewer/dom.js";

/** The symbols that look or sound like each key's. */
const LIKE = {
  a: "ɑæɐɒʌ",
  b: "βɓʙ",
  c: "çɕ",
  d: "ðɖɗ",
  e: "əɛɜɚɝɘɞ",
  f: "ɸ",
  g: "ɡɣɢɠ",
  h: "ʰɦħɥʜ",
  i: "ɪɨ",
  j: "ʲʝɟʄ",
  l: "ɫɬɮɭʎʟ",
  m: "ɱɯɰ",
  n: "ŋɲɳɴ",
  o: "ɔøœɵɤɶ",
  r: "ɹɾʁʀɻɽ",
  s: "ʃʂ",
  t: "θʈ",
  u: "ʊʉ",
  v: "ʋ",
  w: "ʷʍ",
  x: "χ",
  y: "ʏ",
  z: "ʒʑʐ",
  "?": "ʔʕˤ",
  ":": "ːˑ",
  "'": "ˈˌʼ",
  "~": "\u0303\u0330",
  _: "\u0329\u032f\u0325\u032a\u0361",
  "|": "˥˦˧˨˩",
};
const ROUNDS = Object.entries(LIKE).map(([key, symbols]) => [key, ...symbols]);

/** Two ways to type IPA into a field: buttons, and the down arrow after a letter. @param {HTMLInputElement} input */
export function ipaKeys(input) {
  /** @param {string} symbol @param {number} replaced */
  const insert = (symbol, replaced = 0) => {
    input.setRangeText(symbol, (input.selectionStart ?? 0) - replaced, input.selectionEnd ?? 0, "end");
    input.focus();
  };
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const letter = input.value[(input.selectionStart ?? 0) - 1];
    const round = ROUNDS.find((symbols) => symbols.includes(letter));
    if (!step || !round || event.isComposing) return;
    event.preventDefault();
    insert(round[(round.indexOf(letter) + step + round.length) % round.length], 1);
  });
  const buttons = ROUNDS.flatMap(([key, ...symbols]) =>
    symbols.map((symbol) =>
      element(
        "button",
        { type: "button", tabIndex: -1, title: `${key}, then ↓`, onclick: () => insert(symbol) },
        /\p{Mn}/u.test(symbol) ? `◌${symbol}` : symbol,
      ),
    ),
  );
  return [
    element(
      "p",
      { className: "quiet" },
      "For IPA, type a similar letter and press ",
      element("kbd", {}, "↓"),
      ": s becomes ʃ. Or click:",
    ),
    element("div", { className: "ipa", role: "group", ariaLabel: "IPA symbols" }, ...buttons),
  ];
}
