import { firstAfter, itemAt } from "../../display/viewer/tiers.js";
import { moveBoundary, relabel, renameSpeaker, retype } from "./corrections.js";
import { warn } from "./notices.js";

const GRIP = 4; // pixels on either side of a boundary
const LEAST_DRAG = 3; // pixels; less is a click
const ZOOM_PER_PIXEL = 0.004;
const PIXELS_A_LINE = 30; // for wheels that count in lines

/** What the mouse and the trackpad do in the viewer. @param {import("./bench.js").Bench} bench */
export function followPointer(bench) {
  const { viewer } = bench;
  const surface = viewer.element;
  /** @type {(ReturnType<typeof viewer.placeOf> & {boundary: number | null, hasMoved: boolean}) | null} */
  let press = null;

  /** @param {ReturnType<typeof viewer.placeOf>} place */
  function boundaryAt({ x, time, row, isInMargin }) {
    const item =
      row?.tier.kind && !isInMargin && !bench.editBar.hidden && row.tier.items[firstAfter(row.tier.items, time)];
    if (!item || viewer.xOf(item[1]) - viewer.xOf(item[0]) < 2 * GRIP) return null;
    const near = [item[0], item[1]].find((edge) => Math.abs(viewer.xOf(edge) - x) <= GRIP);
    return near === undefined || near <= viewer.whole.start || near >= viewer.whole.end ? null : near;
  }

  /** @param {number} time */
  const inView = (time) => Math.max(viewer.view.start, Math.min(viewer.view.end, time));

  surface.onpointerdown = (event) => {
    const place = viewer.placeOf(event);
    if (event.button !== 0 || place.isInMargin) return;
    surface.setPointerCapture(event.pointerId);
    press = { ...place, boundary: event.shiftKey ? null : boundaryAt(place), hasMoved: false };
  };

  surface.onpointermove = (event) => {
    const place = viewer.placeOf(event);
    if (!press) {
      surface.style.cursor = boundaryAt(place) === null ? "" : "col-resize";
      return;
    }
    press.hasMoved ||= Math.abs(place.x - press.x) >= LEAST_DRAG;
    if (!press.hasMoved) return;
    const [time, tier] = [inView(place.time), press.row?.tier ?? viewer.selection?.tier ?? null];
    if (press.boundary !== null && tier) {
      viewer.dragged = { speaker: tier.speaker, from: press.boundary, to: time };
      return bench.select({ start: time, end: time }, tier, time);
    }
    const span = { start: Math.min(press.time, time), end: Math.max(press.time, time) };
    if (press.row && tier)
      [span.start, span.end] = [itemAt(tier, span.start)?.[0] ?? span.start, itemAt(tier, span.end)?.[1] ?? span.end];
    bench.select(span, tier);
  };

  surface.onpointerup = (event) => {
    if (!press) return;
    const { time, row, boundary, hasMoved, isOnDoubts } = press;
    const { dragged, selection } = viewer;
    press = null;
    if (dragged && row && hasMoved) return moveBoundary(bench, row.tier, dragged.from, dragged.to).catch(warn);
    if (hasMoved) return;
    if (boundary !== null && row) return bench.select({ start: boundary, end: boundary }, row.tier, boundary);
    if (isOnDoubts) return bench.doubts.showAt(time);
    const [start, end] = (row && itemAt(row.tier, time)) ?? [time, time];
    const span =
      event.shiftKey && selection
        ? { start: Math.min(start, selection.start), end: Math.max(end, selection.end) }
        : { start, end };
    bench.select(span, row?.tier ?? selection?.tier ?? null);
    if (row && event.detail < 2) bench.play();
  };

  surface.onpointercancel = () => {
    press = viewer.dragged = null;
    viewer.draw();
  };

  surface.ondblclick = (event) => {
    const { row, isInMargin } = viewer.placeOf(event);
    if (!row?.tier.kind || bench.editBar.hidden) return;
    if (isInMargin) renameSpeaker(bench, row.tier.speaker).catch(warn);
    else (row.tier.kind === "words" ? retype : relabel)(bench).catch(warn);
  };

  surface.addEventListener(
    "wheel",
    (event) => {
      const { time, isInMargin } = viewer.placeOf(event);
      if (isInMargin) return; // there it scrolls through the tiers
      event.preventDefault();
      const pixels =
        (event.deltaMode ? PIXELS_A_LINE : 1) *
        (Math.abs(event.deltaX) > Math.abs(event.deltaY) ? event.deltaX : event.deltaY);
      if (event.ctrlKey || event.metaKey)
        return bench.zoom(Math.exp(Math.max(-0.4, Math.min(0.4, 2 * pixels * ZOOM_PER_PIXEL))), time); // a pinch comes so too
      const { view, layout } = viewer;
      const shift = (pixels / (layout.width - layout.left)) * (view.end - view.start);
      viewer.show(view.start + shift, view.end + shift);
    },
    { passive: false },
  );
}
