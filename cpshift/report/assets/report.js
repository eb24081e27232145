"use strict";
// Draws the schedule by shift. Text from the plan only ever goes into textContent.
// A task is [id, place, earliest start, latest start, workers, details, flight, work, kind, colour].
// A bar is [kind, start, length, task, seat, ...]: then [part, parts] for a part of a split task,
// or [minutes, reason] for uncovered work. Work on a curve is ["serve", start, length, null, curve].
const data = JSON.parse(document.getElementById("data").textContent);
const [gantt, tip] = ["gantt", "tip"].map((id) => document.getElementById(id));
const describers = new WeakMap();
const labels = data.tasks.map(([, place, , , , , flight, work, kind, colour]) =>
  ({ place, flight, work, kind, colour, title: `${flight} ${work}`.trim() }));
const fragile = new Map(data.fragile.map(([shift, task, ...rest]) => [`${task} ${shift}`, rest]));
const LABELLED_FROM = 42; // pixels
let barsOfTask = new Map();
let kin = [];

function add(parent, tag, className = "", text = "") {
  const element = parent.appendChild(document.createElement(tag));
  if (className) element.className = className;
  if (text) element.textContent = text;
  return element;
}

const minutesOf = (day) => 60 * (day.clock.length - 1);
const isOpen = (shift) => Boolean(data.people) && !shift.person; // nobody works it
const two = (number) => String(number).padStart(2, "0");

function clock(day, minute) {
  const hour = Math.min(Math.max(Math.floor((minute - day.begin) / 60), 0), day.clock.length - 1);
  const local = day.clock[hour] + minute - day.begin - 60 * hour;
  const ofDay = ((local % 1440) + 1440) % 1440;
  return `${two(Math.floor(ofDay / 60))}:${two(ofDay % 60)}`;
}

const span = (day, start, length) => `${clock(day, start)} to ${clock(day, start + length)} (${length} min)`;

function place(lane, day, className, start, length, text) {
  const bar = add(lane, "i", className, text);
  bar.style.left = `${(100 * (start - day.begin)) / minutesOf(day)}%`;
  bar.style.width = `${(100 * length) / minutesOf(day)}%`;
  return bar;
}

function addRow(parent, className) {
  const row = add(parent, "div", `row ${className}`);
  return [add(row, "div", "name"), add(row, "div", "lane")];
}

function describeShift(day, shift) {
  const [start, end] = shift.span;
  const spent = (kind) => shift.bars.reduce((sum, bar) => sum + (bar[0] === kind ? bar[2] : 0), 0);
  const idle = Math.max(0, end - start - spent("task") - spent("serve") - spent("travel") - spent("break"));
  return [
    `Shift ${shift.id}`, ["Person", shift.person], ["Type", shift.type], ["Team", shift.team], ["On duty", span(day, start, end - start)],
    ["Minutes", `${spent("task") + spent("serve")} on tasks, ${spent("travel")} travelling, ${idle} idle`], ["Cost", shift.cost],
    ...shift.faults.map(([, text]) => ["!", text]),
  ];
}

function describeBar(day, shift, [kind, start, length, number, seat, a, b]) {
  const time = ["Time", span(day, start, length)];
  if (kind === "serve") return [seat, time, ["Shift", shift.id]];
  if (number === undefined) return [kind === "break" ? "Break" : "Travel", time];
  const [id, where, first, last, workers, more] = data.tasks[number];
  const own = shift
    ? [["Part", a && `${a} of ${b}`], ["Shift", shift.id], ["Person", shift.person], ...shift.faults.filter(([task]) => task === number).map(([, text]) => ["!", text])]
    : [["Uncovered", `${a} min`], ["Why", b]];
  const [cause, late] = (shift && fragile.get(`${number} ${shift.id}`)) || [];
  return [
    id, time, ["Fragile", cause && `${late} min late after ${cause}`], ["May start", last > first ? `${clock(day, first)} to ${clock(day, last)}` : ""], ["Place", where],
    ["Seat", workers > 1 ? `${seat} of ${workers}` : ""], ...more, ...own,
  ];
}

function drawBar(lane, day, shift, bar, view) {
  const [kind, start, length, number, , part, parts] = bar;
  const isPart = kind === "task" && part !== undefined;
  const width = length * view.pixelsAMinute(day);
  const fits = (kind === "task" || kind === "serve") && width >= LABELLED_FROM;
  // The colour tells the kind, so a short bar names only its flight.
  const name = () => (kind === "serve" ? bar[4] : (width < 2 * LABELLED_FROM && labels[number].flight) || labels[number].title);
  const label = fits ? (isPart ? `${part}/${parts} ` : "") + name() : "";
  const classes = kind === "task" ? `task ${labels[number].colour}${isPart ? " part" : ""}` : kind;
  const element = place(lane, day, classes, start, length, label);
  describers.set(element, () => describeBar(day, shift, bar));
  if (number === undefined || number === null) return;
  element.dataset.task = number;
  if (!barsOfTask.has(number)) barsOfTask.set(number, []);
  barsOfTask.get(number).push(element);
  if (shift && fragile.has(`${number} ${shift.id}`)) place(lane, day, "fragile", start, 0);
  if (view.hits.has(number)) element.classList.add("hit");
  if (shift && shift.faults.some(([task]) => task === number)) element.classList.add("fault");
}

function drawShift(parent, day, shift, before, view) {
  const isFirst = shift.team !== (before ? before.team : null);
  const classes = [shift.team && "team", isFirst && "first", shift.faults.length && "faulty"];
  const [name, lane] = addRow(parent, classes.filter(Boolean).join(" "));
  if (shift.team && isFirst) add(name, "b", "", shift.team);
  name.append((shift.faults.length ? "! " : "") + (shift.person ?? shift.id));
  add(name, "small", isOpen(shift) ? "bad" : "", isOpen(shift) ? "open" : shift.type);
  const duty = place(lane, day, "duty", shift.span[0], shift.span[1] - shift.span[0]);
  for (const element of [name, duty]) describers.set(element, () => describeShift(day, shift));
  for (const bar of shift.bars) drawBar(lane, day, shift, bar, view);
}

function drawMissed(parent, day, bars, view) {
  const lanes = [];
  for (const bar of [...bars].sort((a, b) => a[1] - b[1])) {
    let free = lanes.find(({ until }) => until <= bar[1]);
    if (!free) {
      const [name, lane] = addRow(parent, "faulty");
      name.textContent = "! Uncovered";
      lanes.push((free = { lane }));
    }
    free.until = bar[1] + bar[2];
    drawBar(free.lane, day, null, bar, view);
  }
}

const levelAt = (steps, minute) => (steps.findLast(([at]) => at <= minute) || [0, 0])[1];

function drawCurves(parent, day, lines) {
  const [name, lane] = addRow(parent, "curve");
  const end = day.begin + minutesOf(day);
  const curves = ["work", "staff"].map((key) => [
    key, [[day.begin, levelAt(lines[key], day.begin)], ...lines[key].filter(([at]) => at > day.begin && at < end)],
  ]);
  const top = curves.reduce((most, [, steps]) => steps.reduce((m, [, level]) => Math.max(m, level), most), 1);
  add(name, "span", "", `${top} ${top === 1 ? "person" : "people"}`);
  add(name, "strong", "", lines.name);
  add(name, "span", "", "0");
  lane.innerHTML = `<svg preserveAspectRatio="none" role="img" aria-label="Workload against staff on duty"><path class="work"/><path class="staff"/></svg>`;
  lane.firstChild.setAttribute("viewBox", `${day.begin} ${-1.03 * top} ${minutesOf(day)} ${1.04 * top}`);
  for (const [key, steps] of curves) {
    const line = steps.map(([at, level]) => `H${at}V${-level}`).join("");
    lane.querySelector(`.${key}`).setAttribute("d", `M${day.begin} 0${line}H${end}V0`);
  }
  describers.set(lane, (event) => {
    const box = lane.getBoundingClientRect();
    const minute = day.begin + Math.floor((minutesOf(day) * (event.clientX - box.left)) / box.width);
    return [clock(day, minute), ["Workload", levelAt(lines.work, minute)], ["Staff on duty", levelAt(lines.staff, minute)]];
  });
}

// Each day is a table, so that its hours are repeated on every printed page.
function drawDay(day, view) {
  const table = add(gantt, "table", "day");
  table.style.setProperty("--hours", day.clock.length - 1);
  const [name, lane] = addRow(add(add(add(table, "thead", "hours"), "tr"), "th"), "");
  name.textContent = day.label;
  const stride = Math.ceil(34 / (60 * view.pixelsAMinute(day)));
  for (let hour = 0; hour < day.clock.length - 1; hour += stride) {
    place(lane, day, "", day.begin + 60 * hour, 60 * stride, clock(day, day.begin + 60 * hour));
  }
  const body = add(table, "tbody");
  const cell = (className) => add(add(body, "tr"), "td", className);
  for (const lines of data.curves) drawCurves(cell(data.curves.length > 2 ? "low" : ""), day, lines);
  drawMissed(cell("rows"), day, day.missed.filter(view.showsBar), view);
  day.rows.filter(view.showsShift).forEach((shift, at, rows) => drawShift(cell("rows"), day, shift, rows[at - 1], view));
}

function showTip(event) {
  const target = event.target.closest(".lane > i, .name, .curve .lane");
  const describe = target && describers.get(target);
  for (const element of kin) element.classList.remove("kin");
  kin = (describe && barsOfTask.get(Number(target.dataset.task))) || [];
  for (const element of kin) element.classList.add("kin");
  tip.hidden = !describe;
  if (!describe) return;
  const [title, ...lines] = describe(event);
  tip.replaceChildren();
  add(tip, "b", "", title);
  for (const [label, value] of lines) {
    if (value === undefined || value === null || value === "") continue;
    const line = add(tip, "div");
    add(line, "span", "", `${label} `);
    line.append(String(value));
  }
  const below = event.clientY + 16;
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 12, innerWidth - tip.offsetWidth - 20))}px`;
  tip.style.top = `${below + tip.offsetHeight < innerHeight ? below : Math.max(0, event.clientY - tip.offsetHeight - 8)}px`;
}
