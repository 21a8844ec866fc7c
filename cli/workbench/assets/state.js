// What the page knows, and its requests. Edits go to the server one at a time, and only its answers are drawn.

const app = {
  /** @type {State} */ state: null,
  /** @type {Line} */ line: null,
  /** @type {Plan} */ plan: null,
  /** @type {Figure[]} The figures before the last change. */ before: null,
  /** @type {Job[]} */ jobs: [],
  /** @type {Thing} */ selected: null,
  /** @type {Target[]} Where the selected task may go. */ targets: null,
  /** @type {number | null} */ model: null,
  tab: "",
  waiting: 0,
  isChoosing: false,
};

class Refusal extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

async function request(path, options) {
  const response = await fetch(path, options).catch(() => null);
  const answer = await response?.json().catch(() => undefined);
  // A server that was started again on this port has another token.
  const isLost = answer === undefined || response.status === 403;
  byId("lost").hidden = !isLost;
  if (isLost) throw new Refusal("The server does not answer, so that was not done.", 0);
  if (!response.ok) throw new Refusal(answer.error, response.status);
  return answer;
}

const query = (fields) => new URLSearchParams(Object.entries(fields).filter(([, value]) => value !== null && value !== undefined));
const get = (name, fields = {}) => request(`api/${name}?${query(fields)}`);
const post = (name, body = {}) => request(`api/${name}`, { method: "POST", headers: { "content-type": "application/json" }, body: JSON.stringify(body) });
const sight = () => ({ model: app.model, line: app.state?.lineKey });
const sentence = (text) => `${text[0].toUpperCase()}${text.slice(1)}${/[.?]$/.test(text) ? "" : "."}`;
const counted = (count, noun) => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;
const button = (text, click, attributes = {}) => html("button", { type: "button", click, ...attributes }, text);
const hint = (...content) => html("p", { class: "hint" }, content);
const listOf = (lines, attributes = {}) => lines.length > 0 && html("ul", attributes, lines.map((line) => html("li", {}, line)));

let messageTimer = 0;

// Bad news stays until it is closed, or the next change goes through.
function say(text, isBad = true) {
  clearTimeout(messageTimer);
  if (text && !isBad) messageTimer = setTimeout(() => say(null), 4000 + 50 * text.length);
  byId("message").hidden = !text;
  byId("message").className = isBad ? "bad" : "";
  replace("message", text && [html("span", {}, text), button("×", () => say(null), { "aria-label": "Close" })]);
}

/** @type {Promise<unknown>} */
let turn = Promise.resolve();

// Runs `act` after everything asked for before it. Resolves to whether it went through.
function inTurn(act) {
  app.waiting++;
  const done = turn.then(act).then(() => true, async (error) => {
    if (!(error instanceof Refusal)) reportError(error);
    if (error.status === 409) await load().catch(() => null);
    else if (app.state?.page === "line") draw();
    say(sentence(error.message));
    return false;
  });
  turn = done.finally(() => app.waiting--);
  return done;
}

async function load() {
  show(await get("state", sight()));
}

/**
 * A function is called when its turn comes, so that keys pressed in a row each act on the plan as it is by then.
 * @param {Edit | (() => Edit | null)} change
 */
function edit(change, then = () => {}, revision = null) {
  // A field that the press took the focus from changes the draft, but that is no other tab's doing.
  if (drag) drag.revision = null;
  return inTurn(async () => {
    const made = typeof change === "function" ? change() : change;
    if (!made) return;
    const state = await post("edit", { revision: revision ?? app.state.revision, edit: made, sight: sight() });
    then();
    say(state.revision !== app.state.revision && state.undo && made.do !== "undo" && state.notes.join(" "), false);
    show(state);
  });
}

// A part of the page that is drawn again keeps the keyboard's focus, by the `data-key` of its control.
function keepingFocus(id, change) {
  const focused = document.activeElement;
  const key = byId(id).contains(focused) && focused.getAttribute("data-key");
  change();
  if (key) focusOn(byId(id).querySelector(`[data-key="${CSS.escape(key)}"]`));
}

const redraw = (id, ...children) => keepingFocus(id, () => replace(id, children));
const focusOn = (element) => element?.focus({ preventScroll: true });

function numberField(label, value, change, attributes = {}) {
  const changed = ({ target }) => (target.reportValidity() ? change(target.value === "" ? null : Number(target.value)) : null);
  return html("label", {}, label, " ", html("input", { type: "number", min: 0, step: "any", value, "data-key": label, change: changed, ...attributes }));
}

function openDialog(title, ...content) {
  const dialog = /** @type {HTMLDialogElement} */ (byId("dialog"));
  replace("dialog", html("div", { class: "bar" }, html("h2", {}, title), button("×", () => dialog.close(), { "aria-label": "Close", class: "quiet" })), content);
  if (!dialog.open) dialog.showModal();
  return dialog;
}

function confirmThat(title, text, action, act) {
  const dialog = openDialog(title, html("p", {}, text), html("div", { class: "actions" }, button("Cancel", () => dialog.close()), button(action, () => {
    dialog.close();
    act();
  }, { class: "primary" })));
}

const isSelected = (kind, at) => app.selected?.kind === kind && app.selected.at === at;
const sidesAtStation = () => (app.line.layout === "two-sided" ? 2 : 1);
const stationOf = (place) => Math.floor(place / sidesAtStation());

// A task's place, its block, and its index in its own list. With a balance for each model, the first that has it.
function findTask(task) {
  const place = app.plan.board.places.findIndex(({ blocks }) => blocks.some((block) => block.task === task));
  const block = app.plan.board.places[place].blocks.find((each) => each.task === task);
  return { place, block, index: tasksAt(place, block.side).indexOf(block) };
}

const tasksAt = (place, side = null) => (app.plan.board.places[place]?.blocks ?? []).filter((block) => block.task !== undefined && [null, block.side].includes(side));
const postOf = (worker) => app.plan.board.places.findIndex((place) => place.worker === app.line.workers[worker].name);
const unitName = (position) => app.line.day?.orders[app.plan.launches.orders?.[position]] ?? app.line.models[app.plan.launches.sequence[position]];

/** @param {Thing} thing */
function pinOf({ kind, at }) {
  if (kind === "task") return { tasks: [app.line.tasks[at].name] };
  return kind === "position" ? { positions: [at] } : kind === "place" ? { stations: [app.line.stations[stationOf(at)]] } : {};
}

const isPinned = (thing) => Object.entries(pinOf(thing)).some(([part, [name]]) => app.plan.pins[part].includes(name));
const togglePin = (thing) => edit(() => (thing.kind === "worker" ? null : { do: isPinned(thing) ? "unpin" : "pin", ...pinOf(thing) }));
const pinMark = () => svg("svg", { class: "pin", viewBox: "0 0 12 12", role: "img", "aria-label": "pinned" }, svg("path", { d: "M3 0h6v1.4H8V5l2 2v1H6.7v4H5.3V8H2V7l2-2V1.4H3z" }));
