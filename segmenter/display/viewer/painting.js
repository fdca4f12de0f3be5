import { clock, ticks } from "./dom.js";
import { TOP_FREQUENCY } from "./spectrogram.js";
import { firstAfter, SAME_TIME } from "./tiers.js";

/**
 * @typedef {import("./viewer.js").Viewer} Shown
 * @typedef {import("./viewer.js").Band} Band
 * @typedef {CanvasRenderingContext2D} Pen
 * @typedef {(name: string) => string} Colours
 */

const NARROWEST_ITEM = 3; // pixels on average; narrower ones are drawn as stretches, without their boundaries
const NARROWEST_LABEL = 7;
const SQUEEZE = 0.62; // the least share of its width to which a label is narrowed

/** @param {Pen} pen @param {Shown} viewer @param {Colours} colour */
export function paint(pen, viewer, colour) {
  const { width, height, left, rows } = viewer.layout;
  pen.clearRect(0, 0, width, height);
  pen.textBaseline = "middle";
  paintMargin(pen, viewer, colour);
  pen.save();
  pen.beginPath();
  pen.rect(left, 0, width - left, height);
  pen.clip();
  paintSound(pen, viewer, colour);
  paintTracks(pen, viewer, colour);
  for (const row of rows) paintTier(pen, viewer, row, colour);
  paintDoubts(pen, viewer, colour);
  paintSelection(pen, viewer, colour);
  paintRuler(pen, viewer, colour);
  pen.restore();
}

/** @param {Pen} pen @param {number} size @param {CanvasTextAlign} align @param {string} fill */
function setText(pen, size, align, fill, weight = 400) {
  pen.font = `${weight} ${size}px system-ui, "Segoe UI", "Noto Sans", sans-serif`;
  pen.textAlign = align;
  pen.fillStyle = fill;
}

/** Narrowed a little if need be, and then cut. @param {Pen} pen @param {string} text @param {number} x @param {number} y @param {number} room */
function fitText(pen, text, x, y, room) {
  const share = room / SQUEEZE / pen.measureText(text).width;
  const kept = Math.floor(share * text.length) - 1;
  if (share >= 1 || kept > 0) pen.fillText(share >= 1 ? text : `${text.slice(0, kept)}…`, x, y, room);
}

/** @param {Pen} pen @param {Shown} viewer @param {Colours} colour */
function paintMargin(pen, viewer, colour) {
  const { width, height, left, wave, spectrum, rows, doubts } = viewer.layout;
  setText(pen, 11, "right", colour("quiet"));
  if (viewer.picture?.image) {
    for (const hertz of ticks(1, TOP_FREQUENCY - 300, spectrum.height / 22)) {
      pen.fillText(`${hertz / 1000} kHz`, left - 6, spectrum.top + spectrum.height * (1 - hertz / TOP_FREQUENCY));
    }
  }
  if (doubts.height) pen.fillText("doubts", left - 6, doubts.top + doubts.height / 2);
  const speakers = [...new Set(rows.map(({ tier }) => tier.speaker))].filter(Boolean);
  rows.forEach(({ tier, top, height: tall }, at) => {
    const isActive = viewer.selection?.tier === tier;
    const name = tier.kind || tier.name;
    const opensSpeaker = tier.speaker && rows[at - 1]?.tier.speaker !== tier.speaker;
    const voice = colour(`voice-${Math.max(0, speakers.indexOf(tier.speaker)) % 4}`);
    if (tier.kind) {
      pen.fillStyle = voice;
      pen.fillRect(0, top + 1, isActive ? 6 : 2, tall - 1);
    }
    setText(pen, 11, "right", colour(isActive ? "text" : "quiet"), isActive ? 700 : 400);
    fitText(pen, name, left - 6, top + tall / 2, left - 16);
    const room = left - 20 - pen.measureText(name).width;
    setText(pen, 12, "left", voice, 700);
    if (opensSpeaker) fitText(pen, tier.speaker, 10, top + tall / 2, room);
    pen.fillStyle = colour(opensSpeaker ? "boundary" : "line");
    pen.fillRect(0, top, width, 1);
  });
  pen.fillStyle = colour("line");
  for (const top of [wave.top, spectrum.top, doubts.top]) pen.fillRect(left, top, width, 1);
  pen.fillRect(left - 1, 0, 1, height);
}

/** The last picture stands in, moved and stretched, until the new one is there. @param {Pen} pen @param {Shown} viewer @param {Colours} colour */
function paintSound(pen, viewer, colour) {
  const { picture } = viewer;
  const { wave, spectrum, left, width } = viewer.layout;
  if (!picture) return;
  const [from, to] = [viewer.xOf(picture.start), viewer.xOf(picture.end)];
  const { lows, highs } = picture;
  const scale = wave.height / 2.1 / highs.reduce((most, high, n) => Math.max(most, high || 0, -lows[n] || 0), 1e-4);
  const [step, middle] = [(to - from) / highs.length, wave.top + wave.height / 2];
  pen.fillStyle = colour("wave");
  pen.beginPath();
  highs.forEach((high, n) => {
    pen.rect(from + n * step, middle - high * scale - 0.4, step, (high - lows[n]) * scale + 0.8);
  });
  pen.fill();
  if (picture.image) {
    pen.drawImage(picture.image, from, spectrum.top + 1, to - from, spectrum.height - 1);
  } else {
    setText(pen, 13, "center", colour("quiet"));
    pen.fillText("Zoom in to see the spectrogram", (left + width) / 2, spectrum.top + spectrum.height / 2);
  }
}

/** Pitch is a line, on its own scale at the right; formants are dots. @param {Pen} pen @param {Shown} viewer @param {Colours} colour */
function paintTracks(pen, viewer, colour) {
  if (!viewer.tracks || !viewer.picture?.image) return;
  const { spectrum, width } = viewer.layout;
  const {
    pitch,
    formants,
    pitch_range: [low, high],
  } = viewer.tracks;
  const bottom = spectrum.top + spectrum.height;
  pen.fillStyle = colour("formant");
  for (const [time, ...values] of formants) {
    for (const hertz of values.filter((value) => value && value < TOP_FREQUENCY)) {
      pen.fillRect(viewer.xOf(time) - 1.2, bottom - (spectrum.height * hertz) / TOP_FREQUENCY - 1.2, 2.4, 2.4);
    }
  }
  pen.beginPath();
  pitch.forEach(([time, hertz], n) => {
    if (!hertz) return;
    const y = bottom - spectrum.height * Math.max(0, Math.min(1, (hertz - low) / (high - low)));
    if (pitch[n - 1]?.[1]) pen.lineTo(viewer.xOf(time), y);
    else pen.moveTo(viewer.xOf(time), y);
  });
  pen.lineJoin = "round";
  for (const [name, thickness] of /** @type {const} */ ([
    ["panel", 4],
    ["pitch", 2],
  ])) {
    pen.strokeStyle = colour(name);
    pen.lineWidth = thickness;
    pen.stroke();
  }
  setText(pen, 11, "right", colour("pitch"), 600);
  pen.strokeStyle = colour("panel");
  pen.lineWidth = 3;
  for (const [hertz, y] of [
    [high, spectrum.top + 10],
    [low, bottom - 9],
  ]) {
    pen.strokeText(`pitch ${Math.round(hertz)} Hz`, width - 4, y);
    pen.fillText(`pitch ${Math.round(hertz)} Hz`, width - 4, y);
  }
}

/** @param {Pen} pen @param {Shown} viewer @param {import("./viewer.js").Row} row @param {Colours} colour */
function paintTier(pen, viewer, { tier, top, height }, colour) {
  const { left, width } = viewer.layout;
  const { items } = tier;
  const [first, last] = [
    firstAfter(items, viewer.view.start),
    Math.min(items.length - 1, firstAfter(items, viewer.view.end)),
  ];
  if ((last - first) * NARROWEST_ITEM > width - left) {
    pen.fillStyle = colour("line");
    const perPixel = (viewer.view.end - viewer.view.start) / (width - left);
    for (let x = left; x < width; x++) {
      if (items[firstAfter(items, viewer.view.start + (x - left) * perPixel)]?.[2])
        pen.fillRect(x, top + 5, 1, height - 9);
    }
    return;
  }
  const { dragged } = viewer;
  const follows = dragged && tier.kind && dragged.speaker === tier.speaker;
  /** @param {number} time */
  const xOf = (time) => viewer.xOf(follows && Math.abs(time - dragged.from) < SAME_TIME ? dragged.to : time);
  setText(pen, tier.kind === "words" ? 14 : 13, "center", "", tier.kind === "words" ? 600 : 400);
  for (let at = first; at <= last; at++) {
    const [start, end, label, mark] = items[at];
    const [from, to] = [Math.max(left - 2, xOf(start)), Math.min(width + 2, xOf(end))];
    if (!label) continue;
    pen.fillStyle = colour(mark || "raised");
    pen.fillRect(from, top + 1, to - from, height - 1);
    pen.fillStyle = colour("boundary");
    for (const x of [from, to]) pen.fillRect(Math.round(x) - 1, top + 1, 1, height - 1);
    pen.fillStyle = colour(label.startsWith("<") ? "quiet" : "text");
    if (start === end) pen.fillText(label, from + 4 + pen.measureText(label).width / 2, top + height / 2 + 1);
    else if (to - from > NARROWEST_LABEL) fitText(pen, label, (from + to) / 2, top + height / 2 + 1, to - from - 3);
  }
}

/** @param {Pen} pen @param {Shown} viewer @param {Colours} colour */
function paintDoubts(pen, viewer, colour) {
  const {
    doubts: { top, height },
    left,
    width,
  } = viewer.layout;
  setText(pen, 11, "left", "", 600);
  for (const { start, end, text } of viewer.doubts ?? []) {
    if (end < viewer.view.start || start > viewer.view.end) continue;
    const from = Math.max(left, viewer.xOf(start));
    const wide = Math.max(3, Math.min(width, viewer.xOf(end)) - from);
    pen.fillStyle = colour("doubt-fill");
    pen.fillRect(from, top + 1, wide, height - 1);
    pen.fillStyle = colour("doubt");
    pen.fillRect(from, top + height - 2, wide, 2);
    if (wide > 3 * NARROWEST_LABEL) fitText(pen, text, from + 4, top + height / 2, wide - 8);
  }
}

/** @param {Pen} pen @param {Shown} viewer @param {Colours} colour */
function paintSelection(pen, viewer, colour) {
  const { selection, dragged, cursor } = viewer;
  const { wave, spectrum, rows, height } = viewer.layout;
  const soundHeight = wave.height + spectrum.height;
  if (selection) {
    const row = rows.find(({ tier }) => tier === selection.tier);
    const [from, to] = [selection.start, selection.end].map((time) =>
      viewer.xOf(dragged && time === dragged.from ? dragged.to : time),
    );
    pen.fillStyle = colour("selected");
    pen.fillRect(from, wave.top, to - from, soundHeight);
    if (row) pen.fillRect(from, row.top + 1, to - from, row.height - 1);
    pen.fillStyle = colour("accent");
    for (const x of [from, to]) pen.fillRect(x - 0.5, wave.top, 1, soundHeight);
    pen.strokeStyle = colour("accent");
    pen.lineWidth = 2;
    if (row && to > from) pen.strokeRect(from, row.top + 1.5, to - from, row.height - 2);
    const boundary = dragged?.to ?? selection.boundary;
    if (boundary !== null) {
      pen.fillRect(viewer.xOf(boundary) - 1, wave.top, 2, height);
      if (row) pen.fillRect(viewer.xOf(boundary) - 3.5, row.top + 1, 7, row.height - 1);
    }
  }
  if (cursor !== null) {
    pen.fillStyle = colour("bad");
    for (let y = wave.top; y < wave.top + soundHeight; y += 7) pen.fillRect(viewer.xOf(cursor) - 0.5, y, 1, 4);
  }
}

/** @param {Pen} pen @param {Shown} viewer @param {Colours} colour */
function paintRuler(pen, viewer, colour) {
  const { wave, width, left } = viewer.layout;
  const times = ticks(viewer.view.start, viewer.view.end, (width - left) / 70);
  const decimals = Math.max(0, Math.ceil(-Math.log10(times[1] - times[0]) - 0.01) || 0);
  setText(pen, 11, "left", colour("quiet"));
  for (const time of times) {
    pen.fillRect(Math.round(viewer.xOf(time)), wave.top - 7, 1, 7);
    pen.fillText(clock(time, decimals), viewer.xOf(time) + 4, wave.top / 2 + 1);
  }
}
