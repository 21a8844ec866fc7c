// Puts the page together, and redraws the details when a plan is picked. Row null is today's plan.

const report = JSON.parse(byId("data").textContent);
const OPERATORS_AT_ONCE = 16;
const state = { row: report.opening, model: -1, bySplit: false, whole: false, sheet: 0, firstOperator: 0, view: null, stretch: null };
const zoomers = { "sequence-zoom": stretchControls(zoom), "movement-zoom": stretchControls(zoom) };
const front = report.values.length > 1 && report.objectives.length > 1 ? frontView(report, pick) : null;
const search = report.search && searchView(report.search);

const planOf = (row) => (row === null ? report.today : report.plans[row]);
const utilityOf = (/** @type {any} */ { units, operators }) => operators && units.map((_, unit) => sum(operators.map((operator) => operator.units[unit].utility)));
const given = report.line.day && report.today && describePlan(report.today.line, report.today.plan);
const givenDay = given?.day && { title: report.today.name, day: given.day, utility: utilityOf(given) };
const listed = (lines) => html("ul", {}, lines.map((line) => html("li", {}, line)));

function tile(label, value, { note = null, tone = null, title = null, kind = null }) {
  return html("div", { class: kind, title }, html("dt", {}, label), html("dd", {}, value), note && html("dd", { class: `note ${tone ?? ""}` }, note));
}

const todayIs = (value) => (report.today.label === "Today" ? `on today's ${value}` : `on ${value} ${report.today.label.toLowerCase()}`);

function againstToday(value, before) {
  if (!exceeds(value, before) && !exceeds(before, value)) return { note: `same as ${report.today.label.toLowerCase().replace("as ", "")}` };
  const change = Math.abs(before) < 1e-12 ? figure(Math.abs(value - before)) : percent(Math.abs(value / before - 1));
  return { note: `${value < before ? "−" : "+"}${change} ${todayIs(figure(before))}`, tone: value < before ? "better" : "worse" };
}

function drawFigures() {
  const values = state.row === null ? report.today.values : report.values[state.row];
  const objectives = report.objectives.map(({ label, meaning, compared }, k) => {
    const gain = compared && state.row !== null ? againstToday(values[k], report.today.values[k]) : {};
    return tile(label, values[k] === null ? "–" : figure(values[k]), { title: meaning, ...gain });
  });
  const ratios = planOf(state.row).ratios.map((value, k) => {
    const { label, basis } = report.ratios[k];
    return tile(label, value === null ? "–" : percent(value), { note: basis, kind: "derived" });
  });
  replace("figures", objectives, ratios);
}

function drawLoads() {
  const { boards } = state.view;
  const { models } = report.line;
  for (const id of ["loads", "tasks"]) byId(`${id}-section`).hidden = !boards.length;
  drawFloor(planOf(state.row).line ?? report.line, planOf(state.row).plan, boards[0], state.model);
  if (!boards.length) return;
  const titled = (board, content) => [board.title && html("h3", {}, board.title), content];
  const room = byId("loads").clientWidth;
  const charts = boards.map((board) => {
    const bars = boardBars(board, state.model);
    const layout = yamazumiLayout(bars, room, boards.length > 1 ? 250 : 360, board.tasks && !state.whole ? NAMING_SLOT : 9);
    return { bars, layout, title: board.title };
  });
  replace("loads", charts.map((each) => titled(each, html("div", { class: "scroll" }, yamazumi(each.bars, each.layout, { bySplit: state.bySplit })))));
  byId("widths").hidden = !boards[0].tasks || charts.every(({ layout }) => layout.slot > NAMING_SLOT);
  replace("loads-key", state.bySplit && splitLegend(report.line.tasks));
  replace("tasks", boards.map((board) => titled(board, stationTable(board, models, state.model))));
  const overview = boards[0].shares ? "Mean time per unit, weighted by demand." : "The slowest model at each station.";
  const whose = state.model >= 0 || models.length === 1 ? `Time per unit of ${models[Math.max(0, state.model)]}.` : overview;
  replace("loads-hint", whose, boards.some((board) => board.stacks.flat(2).some(({ setup }) => setup)) && " Grey: setups and waits.",
    charts[0].bars.columns.some(({ peak, load }) => peak && exceeds(peak, load)) && " The whisker reaches the slowest model.",
    boards[0].windows && " Dotted: the time a unit spends in the station.");
  const moved = boards[0].tasks?.flat().some((task) => task.moved);
  const mingled = boards[0].tasksOf && state.model < 0;
  replace("tasks-hint",
    mingled ? "Each model has its own balance: choose a model above for its tasks in working order. " : boards[0].tasks && "Tasks in working order. ",
    moved && "Outlined tasks move from today's station. ",
    boards.some((board) => exceeds(largest(board.loads.flat()), board.takt)) && `Red loads are above ${boards.length > 1 ? "the line's limit" : figure(boards[0].takt)}.`);
}

function drawMovement() {
  const { operators, units } = state.view;
  if (state.firstOperator >= operators.length) state.firstOperator = 0;
  const pageFrom = (first) => operators.slice(first, first + OPERATORS_AT_ONCE);
  const pages = upTo(Math.ceil(operators.length / OPERATORS_AT_ONCE)).map((page) => pageFrom(page * OPERATORS_AT_ONCE));
  const paint = (page) => {
    state.firstOperator = page * OPERATORS_AT_ONCE;
    replace("movement", movementChart(pages[page], units, state.stretch, byId("movement").clientWidth, zoom));
  };
  const labels = pages.map((page) => `${page[0].name} to ${page.at(-1).name}`);
  replace("operators", pages.length > 1 && choices("Stations", labels, state.firstOperator / OPERATORS_AT_ONCE, paint));
  paint(state.firstOperator / OPERATORS_AT_ONCE);
}

function drawStretch() {
  const { units, utility, operators, day } = state.view;
  if (!units) return;
  const { first, end } = state.stretch ?? openingStretch(units.length);
  state.stretch = stretchWithin(units.length, first, end - first);
  for (const [id, zoomer] of Object.entries(zoomers)) {
    byId(id).hidden = units.length <= 2 * FEWEST_UNITS;
    zoomer.update(state.stretch, units.length);
  }
  const partial = units.length > OPENING_UNITS || end - first < units.length;
  byId("strip-hint").hidden = !partial;
  const room = Math.max(240, byId("strip").clientWidth);
  if (day) {
    replace("strip", dayOverview(day, utility, state.row !== null && givenDay, state.stretch, room, zoom));
    replace("sequence", dayStretch(day, utility, state.stretch, room, zoom));
  } else {
    replace("strip", partial && sequenceStrip(units, utility, state.stretch, room, zoom));
    replace("sequence", namedUnits(units, state.stretch));
  }
  if (!operators) return;
  byId("range-hint").hidden = drawsEachUnit(state.stretch, byId("movement").clientWidth);
  drawMovement();
}

function zoom(first, length) {
  state.stretch = stretchWithin(state.view.units.length, first, length);
  drawStretch();
}

function drawHandover() {
  const { pages, numbers, rows } = report.handover;
  const packed = pages[state.row];
  byId("handover-section").hidden = state.row === null;
  const unpacked = packed && { ...packed, pages: packed.pages.map((page) => ({ ...page, tasks: page.tasks.map((row) => rows[row]) })) };
  const title = `${document.title}${report.total > 1 ? `, plan ${report.numbers[state.row]}` : ""}`;
  replace("handover", unpacked
    ? handoverView(unpacked, title, state.sheet, (sheet) => { state.sheet = sheet; })
    : html("p", { class: "hint" }, `This report has the pages of ${figure(numbers)} plans, among them those named above. For this one, run mmal report with --plan ${report.numbers[state.row]}.`));
}

function drawSimulation() {
  byId("simulation-section").hidden = false;
  replace("simulation", simulationView(report.simulation, byId("simulation").clientWidth));
}

function pick(row) {
  const { plan, violations, line = report.line } = planOf(row);
  Object.assign(state, { row, view: describePlan(line, plan) });
  const { units, operators, orders } = state.view;
  const ofAll = report.total > 1 ? ` of ${figure(report.total)}` : "";
  replace("plan-title", row === null ? report.today.name : `Plan ${report.numbers[row]}${ofAll}`);
  byId("broken").hidden = !violations.length;
  replace("broken", html("strong", {}, "This plan breaks these rules:"), listed(violations));
  byId("sequence-section").hidden = !units || (report.line.models.length === 1 && !orders && !state.view.day);
  byId("movement-section").hidden = !operators;
  state.view.utility = utilityOf(state.view);
  replace("orders", orders && [html("h3", {}, "Orders"), orders]);
  drawFigures();
  drawLoads();
  drawStretch();
  if (report.handover) drawHandover();
  front?.mark(row);
  controls.update();
}

function planControls() {
  const last = report.numbers.length - 1;
  const step = (text, title, by) => html("button", { "aria-label": title, click: () => pick((state.row ?? report.compromise) + (state.row === null ? 0 : by)) }, text);
  const [back, on] = [step("‹", "Previous plan", -1), step("›", "Next plan", 1)];
  const goTo = () => {
    const row = report.numbers.findIndex((candidate) => candidate >= Number(number.value));
    pick(row < 0 ? last : row);
  };
  const number = html("input", { type: "number", min: 1, max: report.total, "aria-label": "Plan number", change: goTo });
  const shortcuts = [
    ...(last > 0 ? [["Compromise", report.compromise]] : report.today ? [["Found", 0]] : []),
    ...(last > 0 ? report.extremes.map(({ label, row }) => [label, row]) : []),
    ...(report.today ? [[report.today.label, null]] : []),
  ].map(([label, row]) => ({ row, button: html("button", { click: () => pick(row) }, label) }));
  replace("stepper", last > 0 && [back, number, on]);
  replace("shortcuts", shortcuts.map(({ button }) => button));
  return {
    update() {
      number.value = state.row === null ? "" : report.numbers[state.row];
      [back.disabled, on.disabled] = [state.row === 0, state.row === last];
      shortcuts.forEach(({ row, button }) => button.setAttribute("aria-pressed", row === state.row));
    },
  };
}

function drawAll() {
  front?.draw();
  pick(state.row);
  search?.draw();
  if (report.simulation) drawSimulation();
}

const controls = planControls();
for (const [id, { element }] of Object.entries(zoomers)) replace(id, element);
replace("facts", report.facts.join(" · "));
replace("notices", report.notices.map(({ text, lines, bad }) => html("div", { class: bad ? "notice bad" : "notice" }, text, lines.length > 0 && listed(lines))));
if (report.line.day) byId("loads-section").before(byId("sequence-section"));
byId("front").hidden = !front;
byId("search-section").hidden = !search;
document.querySelector("main").classList.toggle("single", !front);
if (report.line.models.length > 1) {
  replace("models", choices("Model", [report.line.shares ? "Mixed" : "Slowest", ...report.line.models], 0, (index) => {
    state.model = index - 1;
    drawLoads();
  }));
}
const toggle = (id, title, labels, field) => replace(id, choices(title, labels, 0, (index) => {
  state[field] = index > 0;
  drawLoads();
}));
toggle("widths", "Width", ["With names", "Whole line"], "whole");
if (report.line.tasks?.some(hasSplit)) toggle("colours", "Colour", ["By task", "By value"], "bySplit");
drawAll();

let drawnWidth = document.body.clientWidth;
new ResizeObserver(() => {
  if (document.body.clientWidth === drawnWidth) return;
  drawnWidth = document.body.clientWidth;
  requestAnimationFrame(drawAll);
}).observe(document.body);
