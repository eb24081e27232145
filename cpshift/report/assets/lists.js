// Draws the schedule by flight and by person, from the same bars as report.js.
const lists = document.getElementById("lists");
const seatsOfTask = data.tasks.map(() => []); // [day, shift, bar], with no shift if it is uncovered
const shiftsOfPerson = new Map(); // [day, shift]
for (const day of data.days) {
  for (const bar of day.missed) seatsOfTask[bar[3]].push([day, null, bar]);
  for (const shift of day.rows) {
    for (const bar of shift.bars) if (bar[0] === "task") seatsOfTask[bar[3]].push([day, shift, bar]);
    if (!shiftsOfPerson.has(shift.personId)) shiftsOfPerson.set(shift.personId, []);
    shiftsOfPerson.get(shift.personId).push([day, shift]);
  }
}

const fromTo = (day, start, end) => `${clock(day, start)}–${clock(day, end)}`;
const dutiesOf = (person) => shiftsOfPerson.get(person.id) || [];

function addJob(parent, swatch, title, aside = "") {
  const job = add(parent, "div", "job");
  add(job, "i", swatch);
  add(job, "b", "", title);
  job.append(aside && ` ${aside}`);
  return job;
}

function addTable(className, headings) {
  const table = add(lists, "table", className);
  const header = add(add(table, "thead"), "tr");
  for (const [text, cellClass] of headings) add(header, "th", cellClass, text);
  return add(table, "tbody");
}

const workerOf = (shift) => shift.person ?? (isOpen(shift) ? `${shift.id} (open)` : shift.id);

// Seats that begin and end together share a line. So a task has one, unless it is split.
function drawTaskOfFlight(parent, number, showsPlace) {
  const { colour, work, place } = labels[number];
  const byTime = new Map();
  for (const [day, shift, [, start, length]] of seatsOfTask[number].sort((a, b) => a[2][1] - b[2][1])) {
    const times = fromTo(day, start, start + length);
    if (shift) byTime.set(times, [...(byTime.get(times) || []), shift]);
  }
  const missed = seatsOfTask[number].filter(([, shift]) => !shift);
  const [day, , bar] = missed[0] || [];
  const only = byTime.size === 1 && !missed.length ? [...byTime.keys()][0] : "";
  const due = !byTime.size && bar ? fromTo(day, bar[1], bar[1] + bar[2]) : "";
  const aside = [only || due, showsPlace && place].filter(Boolean).join(" · ");
  const job = addJob(parent, byTime.size ? `task ${colour}` : "missed", work, aside);
  for (const [times, shifts] of byTime) {
    add(job, "div", shifts.some(isOpen) ? "bad" : "", (only ? "" : `${times} `) + shifts.map(workerOf).join(", "));
  }
  if (!missed.length) return;
  const minutes = missed.reduce((sum, seat) => sum + seat[2][5], 0);
  add(job, "div", "bad", `! ${missed.length} ${missed.length === 1 ? "seat" : "seats"} uncovered, ${minutes} min`).title = bar[6];
}

function drawFlights(day, flights) {
  const body = addTable("flights", [["Flight, place"], [`${day.label}: tasks, and who does them`]]);
  for (const numbers of flights) {
    const row = add(body, "tr");
    const places = [...new Set(numbers.map((number) => labels[number].place).filter(Boolean))];
    const isShort = numbers.some((number) => seatsOfTask[number].some(([, shift]) => !shift || isOpen(shift)));
    const name = add(row, "th", "");
    add(name, "span", isShort ? "bad" : "", (isShort ? "! " : "") + labels[numbers[0]].flight);
    add(name, "small", "", places.join(", "));
    const jobs = add(add(row, "td"), "div", "jobs");
    const startOf = (number) => Math.min(...seatsOfTask[number].map(([, , bar]) => bar[1]));
    for (const number of [...numbers].sort((a, b) => startOf(a) - startOf(b))) drawTaskOfFlight(jobs, number, places.length > 1);
  }
}

function drawDuties(parent, person) {
  for (const text of person.faults) add(parent, "p", "bad", `! ${text}`);
  for (const [day, shift] of dutiesOf(person)) {
    add(parent, "h3", "", `${day.label}, ${fromTo(day, ...shift.span)}`);
    for (const [, text] of shift.faults) add(parent, "p", "bad", `! ${text}`);
    const jobs = add(parent, "div", "jobs");
    for (const [kind, start, length, number, curve] of [...shift.bars].sort((a, b) => a[1] - b[1])) {
      const times = fromTo(day, start, start + length);
      if (kind === "break" || kind === "serve") addJob(jobs, kind, times, curve ?? "Break");
      if (kind !== "task") continue;
      const { colour, title, place } = labels[number];
      add(addJob(jobs, `task ${colour}`, times, place), "div", "", title);
    }
  }
  if (!dutiesOf(person).length) add(parent, "p", "quiet", "No tasks.");
}

function drawPerson(body, person, isExpanded) {
  const row = add(body, "tr");
  const name = add(row, "th");
  const isFaulty = person.faults.length || dutiesOf(person).some(([, shift]) => shift.faults.length);
  const button = add(name, "button", isFaulty ? "bad" : "", (isFaulty ? "! " : "") + person.name);
  add(name, "small", "quiet", [person.name !== person.id && person.id, person.skills].filter(Boolean).join(" · "));
  for (const [className, text] of person.cells) add(row, "td", `date ${className}`, text);
  const hours = add(row, "td", "hours-of");
  add(hours, "b", "", person.hours);
  add(hours, "span", person.isOutside ? "bad" : "quiet", person.balance && ` · ${person.balance}`);
  if (person.used !== null) add(add(hours, "span", "meter"), "i", person.isOutside ? "missed" : "").style.width = `${100 * person.used}%`;
  add(hours, "small", "quiet", person.contract);
  let details = null;
  function toggle() {
    button.ariaExpanded = !details;
    if (details) {
      details.remove();
      details = null;
      return;
    }
    row.after((details = document.createElement("tr")));
    const cell = add(details, "td", "duties");
    cell.colSpan = row.cells.length;
    drawDuties(add(cell, "div"), person);
  }
  button.ariaExpanded = false;
  button.addEventListener("click", toggle);
  if (isExpanded) toggle();
}

function drawPeople(people) {
  const { days, open } = data.people;
  const headings = [["Person"], ...days.map((day) => [day, "date"]), ["Hours against contract"]];
  const body = addTable(days.length > 14 ? "people long" : "people", headings);
  if (open.some(Boolean)) {
    const row = add(body, "tr");
    add(add(row, "th"), "span", "bad", "! Open shifts");
    for (const count of open) add(row, "td", "date bad", count ? String(count) : "");
    add(row, "td");
  }
  for (const person of people) drawPerson(body, person, people.length === 1);
}
