import { element } from "../../display/viewer/dom.js";
import { messageOf } from "./notices.js";

/** @param {string} label @param {HTMLElement} control */
export function field(label, control, help = "") {
  control.ariaLabel = label;
  return element(
    "label",
    { className: "field" },
    element("span", {}, label),
    control,
    help && element("small", { className: "quiet" }, help),
  );
}

/** @param {string[][]} options pairs of a value and its name @param {string} chosen */
export function choice(options, chosen) {
  const select = element("select", {}, ...options.map(([value, name]) => element("option", { value }, name)));
  if (options.some(([value]) => value === chosen)) select.value = chosen;
  return select;
}

/**
 * If `act` fails or returns false, the dialog stays, with all that was typed. Resolves to whether it was done.
 * @param {{title: string, action?: string, act?: () => unknown, className?: string}} what @param {...(Node | string)} content
 * @returns {Promise<boolean>}
 */
export function dialog({ title, action, act, className = "" }, ...content) {
  const problem = element("p", { className: "problem", role: "alert" });
  const submit = element("button", { className: "primary", hidden: !action }, action ?? "");
  /** @type {HTMLButtonElement} */
  const close = element("button", { type: "button", onclick: () => shown.close() }, action ? "Cancel" : "Close");
  const form = element("form", {}, element("h2", {}, title), ...content, problem, element("footer", {}, close, submit));
  /** @type {HTMLDialogElement} */
  const shown = document.body.appendChild(element("dialog", { className, ariaLabel: title }, form));
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (form.ariaBusy === "true") return;
    [form.ariaBusy, submit.textContent, problem.textContent] = ["true", "Working…", ""];
    try {
      if ((await act?.()) !== false) shown.close("done");
    } catch (error) {
      problem.textContent = messageOf(error);
    }
    [form.ariaBusy, submit.textContent] = ["false", action ?? ""];
  };
  shown.showModal();
  return new Promise((resolve) => {
    shown.onclose = () => {
      shown.remove();
      resolve(shown.returnValue === "done");
    };
  });
}

/** @param {string} title @param {string} text @param {string} action */
export function confirmed(title, text, action) {
  return dialog({ title, action }, element("p", {}, text));
}
