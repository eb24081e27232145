// The toolbar: which view is drawn, for which day, and what is searched for.
const [picker, zoom, search, found] = ["day", "zoom", "search", "found"].map((id) => document.getElementById(id));
const viewButtons = [...document.querySelectorAll(".views button")];
const haystacks = data.tasks.map(([id, place, , , , more], number) =>
  [id, place, labels[number].title, labels[number].kind, ...more.map(([, value]) => value)].join("\n").toLowerCase());
let viewName = "shifts";

function currentView() {
  const wanted = search.value.trim().toLowerCase();
  const matches = (...texts) => texts.some((text) => (text || "").toLowerCase().includes(wanted));
  const hits = new Set(wanted ? haystacks.flatMap((text, number) => (text.includes(wanted) ? [number] : [])) : []);
  const showsBar = (bar) => !wanted || hits.has(bar[3]) || (bar[0] === "serve" && matches(bar[4]));
  const isNamed = (shift) => matches(shift.id, shift.type, shift.team, shift.person, shift.personId);
  const showsShift = (shift) => isNamed(shift) || shift.bars.some(showsBar);
  const showsTask = (number) => hits.has(number) || seatsOfTask[number].some(([, shift]) => shift && isNamed(shift));
  const width = Math.max(200, gantt.clientWidth - 170) * 2 ** zoom.value;
  return {
    wanted, hits, showsBar, showsShift,
    showsFlight: (numbers) => !wanted || numbers.some(showsTask),
    showsPerson: (person) => matches(person.id, person.name, person.skills) || dutiesOf(person).some(([, shift]) => showsShift(shift)),
    pixelsAMinute: (day) => width / minutesOf(day),
  };
}

// The days to draw. `count` gives the matches on a day, and a search goes to a day that has some.
function chosenDays(view, count, followMatches) {
  const counts = data.days.map(count);
  if (followMatches && counts[picker.value] === 0 && counts.some(Boolean)) picker.value = counts.findIndex(Boolean);
  const total = counts.reduce((a, b) => a + b, 0);
  const here = counts[picker.value] ?? total;
  found.textContent = view.wanted ? `${here} found` + (total > here ? `, and ${total - here} on other days` : "") : "";
  return picker.value === "all" ? data.days : [data.days[picker.value]];
}

const VIEWS = {
  shifts(view, followMatches) {
    const count = (day) => day.rows.filter(view.showsShift).length + day.missed.filter(view.showsBar).length;
    const [top, middle] = [gantt.scrollTop, (gantt.scrollLeft + gantt.clientWidth / 2) / gantt.scrollWidth];
    gantt.replaceChildren();
    barsOfTask = new Map();
    gantt.classList.toggle("searching", view.hits.size > 0);
    gantt.style.setProperty("--zoom", 2 ** zoom.value);
    for (const day of chosenDays(view, count, followMatches)) drawDay(day, view);
    gantt.scrollTo(middle * gantt.scrollWidth - gantt.clientWidth / 2, top);
  },
  flights(view, followMatches) {
    const shown = (day) => day.flights.filter(view.showsFlight);
    lists.replaceChildren();
    for (const day of chosenDays(view, (day) => shown(day).length, followMatches)) {
      if (shown(day).length) drawFlights(day, shown(day));
    }
    if (!lists.children.length) add(lists, "p", "quiet", "No flights.");
    const others = labels.filter(({ flight }) => !flight).length;
    if (others) add(lists, "p", "quiet", `Tasks for no particular flight (${others}) are in the view by shift.`);
  },
  people(view) {
    const shown = data.people.rows.filter(view.showsPerson);
    found.textContent = view.wanted ? `${shown.length} found` : "";
    lists.replaceChildren();
    drawPeople(shown);
  },
};

const draw = (followMatches = false) => VIEWS[viewName](currentView(), followMatches);

function switchTo(name) {
  viewName = name;
  for (const button of viewButtons) button.ariaPressed = button.value === name;
  for (const element of document.querySelectorAll("[data-views]")) element.hidden = !element.dataset.views.includes(name);
  tip.hidden = true;
  draw(true);
  lists.scrollTo(0, 0);
}

function start() {
  data.days.forEach((day, at) => picker.add(new Option(day.label, at)));
  if (data.days.length > 1) picker.add(new Option("All days", "all"));
  // The day before the horizon may have a night shift or two, and is no place to begin.
  picker.value = data.days.length > 1 && data.days[0].early ? 1 : 0;
  for (const button of viewButtons) button.addEventListener("click", () => switchTo(button.value));
  picker.addEventListener("change", () => draw());
  zoom.addEventListener("input", () => draw());
  search.addEventListener("input", () => draw(true));
  gantt.addEventListener("pointermove", showTip);
  gantt.addEventListener("pointerdown", showTip);
  gantt.addEventListener("pointerleave", (event) => { tip.hidden = event.pointerType !== "touch"; });
  gantt.addEventListener("scroll", () => { tip.hidden = true; });
  if (gantt.clientWidth < 600) zoom.value = 2; // a whole day on a phone would be a blur
  draw();
  gantt.scrollTo(0, 0);
}

if (data.days.length) start();
else gantt.textContent = "The plan has no shifts.";
