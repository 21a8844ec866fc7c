// The keyboard, and finding things by name.

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const cardsInRow = () => getComputedStyle(byId("cards")).gridTemplateColumns.split(" ").length;

// Down is later in a list, but the chart stacks upwards.
const laterBy = (down) => (board.isInChart ? -down : down);

/** @returns {Thing | null} What an arrow leads to from the selection. */
function neighbour({ kind, at }, across, down) {
  if (kind === "position") {
    const to = at + across + down * cardsInRow();
    return to in app.plan.launches.sequence ? { kind, at: to } : null;
  }
  const place = kind === "task" ? findTask(at).place : kind === "worker" ? postOf(at) : at;
  const downwards = (where) => {
    const worker = app.line.workers.findIndex(({ name }) => name === app.plan.board.places[where].worker);
    return [{ kind: "place", at: where }, ...(worker < 0 ? [] : [{ kind: "worker", at: worker }]), ...tasksAt(where).map(({ task }) => ({ kind: "task", at: task }))];
  };
  if (place < 0 || !(place + across in app.plan.board.places)) return null;
  const [row, there] = [downwards(place).findIndex((each) => each.kind === kind && each.at === at), downwards(place + across)];
  return /** @type {Thing} */ (there[Math.max(0, Math.min(there.length - 1, row + laterBy(down)))]);
}

/** @returns {Edit | null} */
function taskShift(task, across, down) {
  const [{ place, block, index }, name] = [findTask(task), app.line.tasks[task].name];
  const move = { do: /** @type {const} */ ("move task"), task: name, station: stationOf(place + across), model: app.model };
  if (across) return place + across in board.bars.columns ? { ...move, side: sidesAtStation() === 2 ? (place + across) % 2 : null } : null;
  const [to, count] = [index + laterBy(down), tasksAt(place, block.side).length];
  if (to >= 0 && to < count) return { ...move, side: block.side, index: to };
  return app.line.layout === "u" && to < 0 === block.side > 0 ? { ...move, side: 1 - block.side, index: to < 0 ? null : 0 } : null;
}

function shiftSelected(across, down) {
  let then = () => {};
  const change = () => {
    const { kind, at } = app.selected ?? {};
    if (kind === "task") return taskShift(at, across, down);
    if (kind === "worker") {
      const place = down < 0 ? null : postOf(at) < 0 ? Math.max(0, app.plan.board.places.findIndex(({ worker }) => !worker)) : postOf(at) + across;
      return place === null || place in app.plan.board.places ? { do: /** @type {const} */ ("move worker"), worker: app.line.workers[at].name, place } : null;
    }
    if (kind !== "position") return null;
    let to = at + across + down * cardsInRow();
    while (app.plan.pins.positions.includes(to)) to += across + down;
    const [move, follow] = orderMove(at, to);
    then = follow;
    return to in app.plan.launches.sequence ? move : null;
  };
  edit(change, () => then()).then(() => app.selected && goTo(app.selected));
}

addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (app.state?.page !== "line" || app.isChoosing || byId("dialog").hasAttribute("open")) return;
  const isTyping = target instanceof HTMLSelectElement || (target instanceof HTMLInputElement && target.type !== "checkbox");
  const isOnBoard = app.tab === (app.selected?.kind === "position" ? "Sequence" : "Stations");
  const letter = key.toLowerCase();
  if (event.ctrlKey || event.metaKey) {
    if (!["z", "y"].includes(letter) || (target instanceof HTMLInputElement && target.type !== "number")) return;
    step(letter === "z" && !event.shiftKey ? "undo" : "redo");
  } else if (isTyping || event.altKey) return;
  else if (key === "Escape") (drag ? endDrag : select)(null);
  else if (key === "/") byId("find").focus();
  else if (key === "?") openHelp();
  else if (letter === "p" && app.selected) togglePin(app.selected);
  else if (key in ARROWS && app.selected && isOnBoard && !drag) {
    const [across, down] = ARROWS[key];
    if (event.shiftKey) shiftSelected(across, down);
    else inTurn(() => app.selected && goTo(neighbour(app.selected, across, down) ?? app.selected));
  } else return;
  event.preventDefault();
});

// What the Tab key reaches is selected, so the arrows go on from there.
addEventListener("keyup", ({ key, target }) => key === "Tab" && thingAt(target) && select(thingAt(target)));
addEventListener("click", ({ detail, target }) => detail === 0 && thingAt(target) && select(thingAt(target)));

const step = (way) => edit(() => (app.state[way] ? { do: way } : null));

const finding = { matches: [], chosen: 0 };

function matchesOf(text) {
  const { line, plan } = app;
  const wanted = text.trim().toLowerCase();
  const things = [
    ...line.tasks.map(({ name, description }, at) => ({ kind: "task", at, name, description })),
    ...(plan.board?.places ?? []).map(({ name }, at) => ({ kind: "place", at, name, description: "station" })),
    ...line.workers.map(({ name }, at) => ({ kind: "worker", at, name, description: "worker" })),
    ...(plan.launches.orders ?? []).map((_, at) => ({ kind: "position", at, name: unitName(at), description: `position ${at + 1}` })),
  ];
  const rank = ({ kind, name, description }) => [name.toLowerCase() === wanted, name.toLowerCase().startsWith(wanted), `${name} ${kind === "task" ? description : ""}`.toLowerCase().includes(wanted)].indexOf(true);
  return wanted ? things.filter((thing) => rank(thing) >= 0).sort((a, b) => rank(a) - rank(b)).slice(0, 10) : [];
}

function drawFound() {
  const input = /** @type {HTMLInputElement} */ (byId("find"));
  byId("found").hidden = !input.value.trim() || document.activeElement !== input;
  input.setAttribute("aria-expanded", `${!byId("found").hidden}`);
  replace("found", finding.matches.map((thing, at) => html("li", { role: "option", "aria-selected": at === finding.chosen, mousedown: (event) => chooseFound(event, thing) },
    html("span", {}, thing.name, html("small", {}, ` ${thing.description}`)), thing.kind === "task" && html("em", {}, app.plan.board.places[findTask(thing.at).place].name))),
  !finding.matches.length && html("li", {}, "Nothing has that name."));
}

function chooseFound(event, { kind, at }) {
  event.preventDefault();
  /** @type {HTMLInputElement} */ (byId("find")).value = "";
  board.isInChart = false;
  goTo({ kind, at });
}

filled(byId("find"), {
  input: ({ target }) => {
    Object.assign(finding, { matches: matchesOf(target.value), chosen: 0 });
    drawFound();
  },
  blur: drawFound,
  keydown: (event) => {
    const { matches, chosen } = finding;
    if (event.key === "Enter" && event.target.value && matches.length) chooseFound(event, matches[chosen]);
    if (event.key === "Escape") event.target.blur();
    if (!ARROWS[event.key]?.[1] || !matches.length) return;
    event.preventDefault();
    finding.chosen = (chosen + ARROWS[event.key][1] + matches.length) % matches.length;
    drawFound();
  },
}, []);
