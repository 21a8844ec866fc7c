// What is selected, with all that can be done to it, and the rules that the plan breaks.

/** @param {Thing} thing */
function nameOf({ kind, at }) {
  if (kind === "position") return unitName(at);
  return { task: app.line.tasks, worker: app.line.workers, place: app.plan.board.places }[kind][at].name;
}

const elementsOf = (thing) => (thing ? [...document.querySelectorAll(`[data-kind="${thing.kind}"][data-at="${thing.at}"]`)] : []);
const focusSelected = () => focusOn(elementsOf(app.selected).find((each) => each instanceof HTMLElement));

/** @param {Thing | null} thing */
function select(thing) {
  if (thing && isSelected(thing.kind, thing.at)) return;
  for (const element of elementsOf(app.selected)) element.classList.remove("selected");
  for (const element of elementsOf(thing)) element.classList.add("selected");
  app.selected = thing;
  findTargets(0);
  drawInspector();
}

// Select it, and bring it into view.
function goTo(thing) {
  openTab(thing.kind === "position" ? "Sequence" : "Stations");
  select(thing);
  revealSelected();
  focusSelected();
}

function revealSelected() {
  const { kind, at } = app.selected;
  if (kind === "position") revealPosition(at);
  else if (kind !== "worker" || postOf(at) >= 0) revealPlace(kind === "task" ? findTask(at).place : kind === "place" ? at : postOf(at));
  if (!board.isInChart) elementsOf(app.selected).at(-1)?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

let targetsTimer = 0;

// After an edit it waits a moment, so that keys pressed in a row come first.
function findTargets(delay) {
  const [{ selected: thing, model }, { revision }, isShown] = [app, app.state, () => app.tab === "Stations"];
  clearTimeout(targetsTimer);
  if (app.targets) {
    app.targets = null;
    if (isShown()) drawLights();
  }
  if (thing?.kind !== "task") return;
  const askFrom = async (first) => {
    const targets = await get("targets", { task: nameOf(thing), model, first }).catch(() => null);
    if (!targets || thing !== app.selected || revision !== app.state.revision || model !== app.model) return;
    app.targets = [...(app.targets ?? []).slice(0, first), ...targets.slice(first)];
    if (isShown()) drawLights();
    if (drag?.isMoving) followDrag();
    const next = app.targets.findIndex(({ verdict }) => verdict === "untried");
    if (next > first && !app.waiting) askFrom(next);
  };
  targetsTimer = setTimeout(() => askFrom(0), delay);
}

const link = (thing) => button(nameOf(thing), () => goTo(thing), { class: "link" });
const taskLinks = (tasks) => tasks.length > 0 && [tasks.slice(0, 12).map((at, number) => [number > 0 && ", ", link({ kind: "task", at })]), tasks.length > 12 && ` and ${tasks.length - 12} more`];
const placeMenu = (names, chosen, choose) => menu(names, chosen, choose, { "aria-label": "Move to", "data-key": "move" });

function taskFacts(task) {
  const { line, plan } = app;
  const [about, { place, block }] = [line.tasks[task], findTask(task)];
  const sides = line.sides.length ? line.sides : [""];
  const lists = upTo(Math.min(line.stations.length, stationOf(plan.board.places.length) + Number(line.isOpen))).flatMap((station) => sides.map((name, side) => ({ station, side, name: `${line.stations[station]} ${name}` })));
  const move = (index) => edit({ do: "move task", task: about.name, station: lists[index].station, side: lists[index].side, model: app.model }, () => { board.isInChart = false; });
  return [
    ["At", placeMenu(lists.map(({ name }) => name), stationOf(place) * sides.length + block.side, move)],
    ["Today at", block.was !== undefined && todaysStation(block)],
    [app.model === null && line.models.length > 1 ? "Mean time" : "Time", figure(block.time)],
    ["Only if", about.when],
    ["After", taskLinks(line.after[task])],
    ["Before", taskLinks(upTo(line.tasks.length).filter((other) => line.after[other].includes(task)))],
    ...[["Fixed to", "stations"], ["Barred from", "barred"], ["Skills", "needs"], ["Tools", "tools"]].map(([term, field]) => [term, about[field]?.join(", ")]),
    ...Object.entries(about.uses ?? {}).map(([name, amount]) => [name, figure(amount)]),
    ...Object.entries(about.columns ?? {}),
  ];
}

function placeFacts(at) {
  const { line, plan } = app;
  const [place, station] = [plan.board.places[at], stationOf(at)];
  const tools = [...new Set(tasksAt(at).flatMap(({ task }) => line.tasks[task].tools ?? []))];
  return [
    ["Load", `${figure(place.load)} of ${figure(plan.board.pace)}`],
    ["Slowest", line.models.length > 1 && `${figure(place.peak)}, ${shorten(line.models[place.heaviest], 60)}`],
    ["Utility work", place.utility !== null && figure(place.utility)],
    ["Operators", place.crew > 1 && place.crew],
    ["Worker", place.worker],
    ["Tools", tools.map((tool) => (line.installed[station]?.includes(tool) ? tool : `${tool} (new)`)).join(", ")],
    ...line.measures.map(({ name, limits }, measure) => [name, `${brief(place.amounts[measure])}${limits[station] === null ? "" : ` of ${brief(limits[station])}`}`]),
  ];
}

function workerFacts(at) {
  const { name, time_factor, skills, station, absent } = app.line.workers[at];
  const others = app.line.workers.filter((each) => each.absent && each.name !== name).map((each) => each.name);
  const move = (index) => edit({ do: "move worker", worker: name, place: index ? index - 1 : null });
  return [
    ["At", !absent && placeMenu(["no post", ...app.plan.board.places.map((place) => place.name)], postOf(at) + 1, move)],
    ["Time factor", figure(time_factor)],
    ["Skills", skills.join(", ")],
    ["Fixed post", station],
    ["Absent", html("input", { type: "checkbox", "aria-label": "Absent", "data-key": "absent", checked: absent ? "" : null, change: () => edit({ do: "change line", absent: absent ? others : [...others, name] }) })],
  ];
}

function positionFacts(at) {
  const { day } = app.line;
  const { sequence, orders: numbers, late } = app.plan.launches;
  const [model, order] = [sequence[at], numbers?.[at]];
  return [
    ["Position", numberField("", at + 1, (to) => edit(...orderMove(at, to - 1)), { min: 1, max: sequence.length, step: 1, required: "", "aria-label": "Move to", "data-key": "move" })],
    ["Launched at", day?.times?.[at]],
    ["Model", day?.hasFamilies && numbers && day.families[model]],
    ["Colour", day?.colours?.[day.colourOf[model]]],
    ["Options", day?.options[model].join(", ")],
    ["Not before", day?.earliest?.[order] > 1 && `position ${figure(day.earliest[order])}`],
    ["Due by", Number.isInteger(day?.due[order]) && `position ${figure(day.due[order])}${late[at] ? `, late by ${figure(late[at])}` : ""}`],
  ];
}

function drawInspector() {
  const thing = app.selected;
  byId("inspector").hidden = !thing;
  if (!thing) return;
  const { kind, at } = thing;
  const facts = { task: taskFacts, place: placeFacts, worker: workerFacts, position: positionFacts }[kind](at);
  const what = { task: "Task", place: "Station", worker: "Worker", position: app.plan.launches.orders ? "Order" : "Model" }[kind];
  const pinned = isPinned(thing);
  redraw("inspector",
    html("div", { class: "bar" }, html("h2", {}, html("small", {}, `${what} `), nameOf(thing)),
      kind !== "worker" && button(pinned ? "Unpin" : "Pin", () => togglePin(thing), { "data-key": "pin", title: "A search leaves what is pinned where it is" }),
      button("×", () => select(null), { "aria-label": "Select nothing", class: "quiet" })),
    kind === "task" && app.line.tasks[at].description && html("p", {}, app.line.tasks[at].description),
    html("dl", { class: "facts" }, facts.filter(([, content]) => content).map(([term, content]) => [html("dt", {}, term), html("dd", {}, content)])),
    kind === "position" && at > 0 && button(`Pin positions 1 to ${figure(at + 1)}`, () => edit({ do: "pin", positions: upTo(at + 1) }), { class: "link" }));
}

/** @param {Breach} breach @returns {Thing | null} */
function placeOfBreach({ tasks, positions, stations, side }) {
  if (positions.length) return { kind: "position", at: positions[0] };
  if (tasks.length) return { kind: "task", at: app.line.tasks.findIndex(({ name }) => name === tasks.at(-1)) };
  const at = app.line.stations.indexOf(stations[0]) * sidesAtStation() + Number(side === "right");
  return app.plan.board?.places[at] ? { kind: "place", at } : null;
}

function drawRules() {
  const { breaches, broken } = app.plan;
  const item = (breach) => {
    const [thing, text] = [placeOfBreach(breach), `${sentence(breach.message)}${breach.alike ? ` Likewise ${counted(breach.alike, "other model")}.` : ""}`];
    return thing && tabNames().includes(thing.kind === "position" ? "Sequence" : "Stations") ? button(text, () => goTo(thing), { class: "link" }) : text;
  };
  const unlisted = broken - sum(breaches.map(({ alike }) => alike + 1));
  byId("rules").className = broken ? "broken" : "kept";
  redraw("rules",
    html("div", { class: "bar" }, html("h2", {}, broken ? `${counted(breaches.length + unlisted, "broken rule")}` : "✓ Keeps every rule"),
      broken > 0 && button("Repair", () => ask("repair"), { class: "primary", disabled: runningJob() ? "" : null, "data-key": "repair", title: "Find the fewest further moves that make the plan keep every rule" })),
    listOf([...breaches.map(item), ...(unlisted ? [`And ${figure(unlisted)} more.`] : [])]),
    repairOutcome());
}
