// Puts the page together, and keeps it up to date with the server.

// `open` makes a tab's frame, `draw` fills it after each change, and `hear` after news of a job.
const TABS = {
  Stations: { suits: () => app.plan.board, open: openBoard, draw: drawBoard },
  Sequence: { suits: () => app.line.sequenced || !app.plan.board, open: openOrders, draw: drawOrders },
  Scenarios: { suits: () => true, open: openScenarios, draw: drawScenarios },
  "Why?": { suits: () => true, open: openWhy, draw: drawWhy, hear: drawWhy },
  Simulate: { suits: () => app.plan.board, open: openSimulation, draw: drawSimulation, hear: drawSimulation },
  "Hand over": { suits: () => true, open: openHandover, draw: drawHandover },
};
const tabNames = () => Object.keys(TABS).filter((name) => TABS[name].suits());

function openTab(name) {
  if (name === app.tab) return;
  app.tab = name;
  select(null);
  drawTabs();
  TABS[name].open();
  TABS[name].draw();
}

function drawTabs() {
  const isFaulty = (name) => app.plan.breaches.some((each) => ({ Stations: each.stations, Sequence: each.positions })[name]?.length);
  redraw("tabs", tabNames().map((name) => button(name, () => openTab(name), { role: "tab", "aria-selected": name === app.tab, "data-key": name, class: isFaulty(name) ? "faulty" : null })));
}

/** @param {Figure} shown */
function figureTile({ label, meaning, kind, value, today }) {
  const spelt = kind === "ratio" ? percent : figure;
  const before = app.before?.find((each) => each.label === label)?.value ?? null;
  const differs = (other) => value !== null && other !== null && spelt(value) !== spelt(other);
  const tone = (other) => (kind === "count" ? "" : value < other === (kind !== "ratio") ? "better" : "worse");
  const change = (other) => `${value < other ? "−" : "+"}${(kind === "ratio" ? percent : brief)(Math.abs(value - other))}`;
  const base = app.line.today?.label.toLowerCase();
  return html("div", { class: kind === "objective" ? null : "derived", title: sentence(meaning || label) },
    html("dt", {}, label),
    html("dd", {}, html("span", { class: "value" }, value === null ? "–" : spelt(value)), differs(before) && html("small", { class: tone(before), title: "By the last change" }, change(before))),
    today !== null && html("dd", { class: `note ${differs(today) ? tone(today) : ""}` }, differs(today) ? `${base} ${brief(today)} (${change(today)})` : `same as ${base.replace("as ", "")}`));
}

/** @param {State} state */
function show(state) {
  const isSameDesk = state.folder === app.state?.folder;
  if (!isSameDesk) {
    Object.assign(app, { tab: "", selected: null, targets: null, jobs: [], plan: null });
    board.bySplit = false;
    Object.assign(orders, { stretch: null, page: 0 });
  }
  if (state.revision !== app.state?.revision) app.before = app.plan?.figures;
  Object.assign(app, { state, plan: state.plan, line: state.line ?? app.line, model: state.model ?? null });
  if (state.page === "line" && app.selected) {
    const { kind, at } = app.selected;
    if (!(at in { task: app.line.tasks, worker: app.line.workers, place: app.plan.board?.places ?? [], position: app.plan.launches.sequence }[kind])) app.selected = null;
    app.targets = null;
    findTargets(200);
  }
  draw();
}

function draw() {
  const { state } = app;
  const isDesk = state.page === "line" && !app.isChoosing;
  [byId("desk").hidden, byId("start").hidden] = [!isDesk, isDesk];
  document.title = state.name ? `${state.name} · Workbench` : "Workbench";
  byId("tip").hidden = true;
  if (app.isChoosing) replace("start", chooser());
  if (!isDesk) return drawStart();
  replace("name", state.name);
  replace("sizes", app.line.sizes);
  for (const way of ["undo", "redo"]) filled(byId(way), { title: state[way] || `Nothing to ${way}` }, []).toggleAttribute("disabled", !state[way]);
  replace("status", state.undo && "Last change: ", sentence(state.label), app.line.today?.caveat && html("small", {}, ` ${app.line.today.caveat}`));
  replace("kept", `Draft saved in ${state.folder}`);
  replace("figures", app.plan.figures.map(figureTile));
  drawRules();
  drawInspector();
  drawSearch();
  if (!tabNames().includes(app.tab)) return openTab(app.line.tasks.length ? "Stations" : tabNames().find((name) => name !== "Stations"));
  drawTabs();
  return TABS[app.tab].draw();
}

// Nothing is drawn anew under a pressed button or an open menu, as the click would be lost.
let isPressed = false;
for (const type of ["pointerdown", "pointerup", "pointermove"]) addEventListener(type, (/** @type {PointerEvent} */ event) => { isPressed = event.buttons > 0; });
const isInUse = () => isPressed || (CSS.supports("selector(:open)") && document.querySelector("select:open"));

// Asking is also how a lost server, and a change in another tab, come to light.
let heardJobs = null;
async function listen() {
  try {
    const known = app.state?.revision;
    const { revision, jobs } = await get("pulse");
    if (revision !== known && known === app.state?.revision && !app.waiting && !isInUse()) {
      await inTurn(load);
      if (known && revision === app.state.revision && app.state.page === "line") say(`In another tab: ${sentence(app.state.label)}`, false);
      if (app.state.page === "start" && !app.isChoosing) await chooseLine();
    }
    if (jobs !== heardJobs && !isInUse()) {
      showJobs(await get("jobs"));
      heardJobs = jobs;
    }
  } catch (error) {
    if (!(error instanceof Refusal)) reportError(error);
  }
  setTimeout(listen, runningJob() ? 250 : 1000);
}

for (const [id, click] of Object.entries({ undo: () => step("undo"), redo: () => step("redo"), settings: openSettings, open: () => inTurn(() => chooseLine()), help: openHelp })) filled(byId(id), { click }, []);
addEventListener("resize", () => app.state?.page === "line" && !app.isChoosing && requestAnimationFrame(draw));
addEventListener("beforeprint", () => document.body.classList.toggle("only-sheets", app.tab === "Hand over"));
listen();
