"use strict";
const RATE = 16000;
const FIRST_ROWS = 20;
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

function add(parent, tag, text = "", className = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text ?? "";
  element.className = className;
  return element;
}

function addRow(parent, cells, tag = "td") {
  const row = add(parent, "tr");
  return cells.map((cell) => add(row, tag, cell));
}

function showHistogram({ title, axis, counted, labels, counts }) {
  byId("chart-title").textContent = title;
  byId("axis").textContent = axis;
  byId("count-axis").textContent = counted;
  counts.forEach((count, index) => {
    const column = add(byId("histogram"), "div");
    add(column, "div", count || "");
    add(column, "div", "", "bar").style.height = `${(92 * count) / Math.max(1, ...counts)}%`;
    if (index % 2 === 0) add(column, "div", labels[index], "tick");
  });
}

// Only the rows on show are in the page, so ten thousand files stay quick.
function showFiles() {
  let shown = FIRST_ROWS;
  const draw = () => {
    const wanted = byId("filter").value.toLowerCase();
    const rows = data.files.filter((row) => row[0].toLowerCase().includes(wanted));
    byId("files").tBodies[0].replaceChildren();
    rows.slice(0, shown).forEach((row) => addRow(byId("files").tBodies[0], row));
    byId("count").textContent = `${Math.min(shown, rows.length)} of ${rows.length} files`;
    byId("more").hidden = shown >= rows.length;
  };
  const headings = addRow(byId("files").tHead, data.columns.map(() => ""), "th");
  headings.forEach((heading, column) => {
    add(heading, "button", data.columns[column]);
    heading.onclick = () => {
      const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      headings.forEach((other) => other.removeAttribute("aria-sort"));
      heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      data.files.sort(({ [column]: a }, { [column]: b }) => (a === null) - (b === null) || sign * ((a > b) - (a < b)));
      draw();
    };
  });
  byId("filter").oninput = draw;
  byId("more").onclick = () => { shown += 200; draw(); };
  draw();
}

let context, playing;
function play(excerpt, start, end, button) {
  context ??= new AudioContext();
  playing?.stop();
  const codes = atob(excerpt.sound).slice((start - excerpt.start) * RATE, (end - excerpt.start) * RATE);
  const buffer = context.createBuffer(1, Math.max(1, codes.length), RATE);
  buffer.copyToChannel(Float32Array.from(codes, (code) => {
    const level = (code.charCodeAt(0) - 128) / 127;
    return (0.8 * Math.sign(level) * (256 ** Math.abs(level) - 1)) / 255;
  }), 0);
  playing = new AudioBufferSourceNode(context, { buffer });
  playing.connect(context.destination);
  playing.onended = () => button.classList.remove("playing");
  button.classList.add("playing");
  playing.start();
}

function showExcerpt(excerpt) {
  const section = add(byId("worst"), "div", "", "excerpt");
  const percent = (seconds) => `${(100 * seconds) / (excerpt.end - excerpt.start)}%`;
  add(section, "h3", `${excerpt.title}, ${excerpt.start.toFixed(2)} to ${excerpt.end.toFixed(2)} s`);
  if (excerpt.note) add(section, "p", excerpt.note, "quiet");
  if (excerpt.picture) {
    const row = add(section, "div", "", "row");
    const side = add(row, "div");
    add(side, "div", "Frequency, 0 to 8 kHz", "quiet");
    const all = add(side, "button", "Play all");
    all.onclick = () => play(excerpt, excerpt.start, excerpt.end, all);
    Object.assign(add(row, "img"), { src: `data:image/jpeg;base64,${excerpt.picture}`, alt: "Spectrogram, 0 to 8 kHz" });
  }
  for (const { name, items } of excerpt.tiers) {
    const row = add(section, "div", "", "row");
    add(row, "div", name);
    const tier = add(row, "div", "", "tier");
    for (const [from, to, label, mark] of items) {
      const [start, end] = [Math.max(from, excerpt.start), Math.min(to, excerpt.end)];
      const button = add(tier, "button", label, mark);
      button.title = `${label}: ${from.toFixed(3)} to ${to.toFixed(3)} s ${mark}`;
      Object.assign(button.style, { left: percent(start - excerpt.start), width: percent(end - start) });
      if (excerpt.sound) button.onclick = () => play(excerpt, start, end, button);
    }
  }
  const row = add(section, "div", "", "row");
  add(row, "div", "Time (s)", "quiet");
  const ruler = add(row, "div", "", "ruler");
  for (let time = Math.ceil(2 * excerpt.start) / 2; time < excerpt.end - 0.1; time += 0.5) {
    add(ruler, "span", time.toFixed(1)).style.left = percent(time - excerpt.start);
  }
}

function showDoubts() {
  const table = byId("doubts").querySelector("table");
  byId("doubts").hidden = !data.doubts.length;
  byId("doubts-note").textContent = data.doubts_note;
  addRow(table.tHead, ["File", "From (s)", "To (s)", "Doubt", "Sound"], "th")[3].style.textAlign = "left";
  for (const { file, start, end, label, sound } of data.doubts) {
    const cells = addRow(table.tBodies[0], [file, start.toFixed(2), end.toFixed(2), label, ""]);
    cells[3].style.textAlign = "left";
    if (!sound) continue;
    const button = add(cells[4], "button", "Play");
    button.onclick = () => play({ sound, start: 0 }, 0, sound.length / RATE, button);
  }
}

document.title = byId("title").textContent = data.title;
byId("headline").textContent = data.headline;
data.summary.forEach((row, index) => addRow(byId("summary"), row, index ? "td" : "th"));
showHistogram(data.histogram);
data.problems.forEach((problem) => add(byId("problems"), "li", problem));
byId("trouble").hidden = !data.problems.length;
showDoubts();
showFiles();
data.legend.forEach((mark) => add(byId("legend"), "span", mark, mark));
data.worst.forEach(showExcerpt);
byId("worst").hidden = !data.worst.length;
