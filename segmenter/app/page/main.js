import { byId, element } from "../../display/viewer/dom.js";
import { acceptDrops } from "./adding.js";
import { scanFolder } from "./folder.js";
import { Labels } from "./labels.js";
import { List } from "./list.js";
import { clearWarnings, warn } from "./notices.js";
import { Recording } from "./recording.js";

/** @type {List | Recording | null} */
export let shown = null;
let visits = 0;

/** What follows the # in the address names the open recording. */
async function showScreen() {
  const visit = ++visits;
  const [screen, name] = [byId("screen"), decodeURIComponent(location.hash.slice(1))];
  shown?.close();
  shown = null;
  clearWarnings();
  screen.replaceChildren(
    element("main", { className: "page quiet", role: "status" }, `Opening ${name || "the folder"}…`),
  );
  const labels = name ? Labels.open(name).catch(warn) : null;
  await scanFolder();
  const opened = await labels;
  if (visit !== visits) return;
  if (!opened) history.replaceState(null, "", location.search);
  shown = opened ? new Recording(screen, opened) : new List(screen);
}

acceptDrops(async (files) => {
  if (!(shown instanceof List)) {
    history.pushState(null, "", location.search);
    await showScreen();
  }
  if (shown instanceof List) shown.add(files).catch(warn);
});
window.onhashchange = () => showScreen().catch(warn);
showScreen().catch(warn);
