// The stations: a Yamazumi chart over each station's list of tasks. Of a long line only the part in view is drawn.

const board = { bySplit: false, isInChart: false, bars: null, layout: null, first: 0, end: 0, tools: "", frame: "", looks: [] };
const RULE_WORDS = {
  takt: "Over takt", max_load: "Over limit", confidence: "Too risky", available_time: "Out of time", precedence: "Out of order",
  stations: "Not allowed", side: "Wrong side", together: "Group split", apart: "Keep apart", workers: "Worker", skills: "Lacks skill",
  post: "Off post", measures: "Over limit", tools: "Tool short",
};

function breachesAt(place) {
  const [station, side] = [app.line.stations[stationOf(place)], app.line.sides[place % 2]];
  return app.plan.breaches.filter((each) => each.stations.includes(station) && (sidesAtStation() === 1 || [null, side].includes(each.side)));
}

// An open line has one more column, for a station that it does not use yet.
function boardColumns() {
  const { line, plan } = app;
  const { places, pace } = plan.board;
  const isMix = app.model === null && line.models.length > 1;
  const between = line.tasks.length === 0 ? "Work" : sidesAtStation() === 2 ? "Waiting or setup" : "Setups";
  const block = (each) => (each.task === undefined
    ? { ...each, name: between, setup: line.tasks.length > 0 }
    : { ...line.tasks[each.task], ...each, note: each.was !== undefined && `Today at ${todaysStation(each)}` });
  const columns = places.map((place) => ({ ...place, blocks: place.blocks.map(block), peak: isMix ? place.peak : null, window: line.moving && place.window !== pace ? place.window : null }));
  const spare = line.isOpen && stationOf(places.length) < line.stations.length;
  return [...columns, ...upTo(spare ? sidesAtStation() : 0).map(() => ({ name: "New station", blocks: [], load: 0, isSpare: true }))];
}

const todaysStation = (block) => app.line.stations[block.was] ?? `station ${block.was + 1}`;

function boardTools() {
  const { line, plan } = app;
  const count = stationOf(plan.board.places.length);
  const change = (field) => (value) => {
    board.tools = ""; // if the change is refused, the field gets its value back
    edit({ do: "change line", [field]: value });
  };
  return [
    numberField("Takt", line.takt, change("takt"), { placeholder: "none" }),
    line.interval && line.interval !== line.takt && numberField("Launch interval", line.interval, change("launch_interval"), { required: "" }),
    line.tasks.length > 0 && numberField("Stations", line.isOpen ? null : count, change("stations"), { min: 1, step: 1, placeholder: line.isOpen ? `free: ${count}` : "free", title: "Empty leaves the number to the plan" }),
    line.workers.length > 0
      ? html("div", { id: "bench" }, html("span", {}, "No post"), upTo(line.workers.length).filter((worker) => postOf(worker) < 0).map(workerChip))
      : html("span", { class: "spacer" }),
    line.tasks.some(hasSplit) && choices("Colour", ["By task", "By value"], Number(board.bySplit), (index) => {
      board.bySplit = index > 0;
      drawBoard();
    }),
    line.models.length > 1 && html("label", {}, "Times of ", menu(["the mix", ...line.models], (app.model ?? -1) + 1, (index) => {
      app.model = index ? index - 1 : null;
      inTurn(load);
    }, { "data-key": "model" })),
  ];
}

function boardKey() {
  const { line, plan } = app;
  const blocks = plan.board.places.flatMap((place) => place.blocks);
  const key = (kind, text) => html("span", { class: "key" }, html("span", { class: `swatch ${kind}` }), text);
  if (app.targets) return [key("fits", "Fits"), key("full", "Too full"), key("barred", "Breaks another rule"), "Drag it, or move it with Shift and the arrow keys. P pins it."];
  return [
    board.bySplit && splitLegend(line.tasks),
    blocks.some(({ was }) => was !== undefined) && key("moved", "Moved from today"),
    line.tasks.length > 0 ? "Drag a task in the chart or in the lists. " : "This line has station times, and no tasks to move. ",
    board.bars.columns.some(({ peak, load }) => peak && exceeds(peak, load)) && "A whisker reaches the slowest model. ",
    line.perModel && app.model === null && "Each model has its own balance: a move in the mix applies to all.",
  ];
}

function openBoard() {
  Object.assign(board, { first: 0, end: 0, tools: "", frame: "" });
  const pane = html("div", { id: "stage", class: "pane", scroll: () => drawColumns(false) }, html("div", { id: "sheet" }, html("div", { id: "lights" }), html("div", { id: "columns" })));
  replace("view", html("div", { id: "tools", class: "bar" }), html("div", { id: "overview" }), pane, html("div", { id: "board-key", class: "hint" }));
}

function drawBoard() {
  const { line, plan } = app;
  const columns = boardColumns();
  // One slow model must not flatten the bars, and the scale should stay still while tasks move.
  const { pace, places, limits } = plan.board;
  const top = largest([...places.map(({ load }) => load), pace * 1.15, Math.min(pace * 1.3, largest(places.map(({ peak }) => peak)))]);
  board.bars = { columns, limits, top };
  const tools = JSON.stringify([app.state.lineKey, app.model, places.length, places.map(({ worker }) => worker)]);
  if (tools !== board.tools) redraw("tools", boardTools());
  board.tools = tools;
  const room = byId("view").clientWidth - 34;
  const fits = (room - 122) / columns.length >= (line.tasks.some(({ description }) => description) ? 70 : 52);
  const height = Math.max(210, Math.min(520, (byId("view").clientHeight - (fits ? 70 : 110)) * (line.tasks.length ? 0.6 : 0.8)));
  board.layout = yamazumiLayout(board.bars, room, height, fits ? 0 : 100, 6);
  byId("overview").hidden = fits;
  byId("sheet").style.width = `${board.layout.width}px`;
  drawColumns(true);
}

// An edit changes few stations, so only those are drawn again, unless the scale or the part in view has changed.
function drawColumns(isNew) {
  const [{ bars, layout }, stage] = [board, byId("stage")];
  const [from, to] = [stage.scrollLeft, stage.scrollLeft + stage.clientWidth].map((pixels) => (pixels - layout.left) / layout.slot);
  const within = (place) => Math.max(0, Math.min(bars.columns.length, place));
  const isCovered = board.first <= within(Math.floor(from)) && within(Math.ceil(to)) <= board.end && board.end <= bars.columns.length;
  if (isCovered && !isNew) return drawOverview();
  if (!isCovered) Object.assign(board, { first: within(Math.floor(from) - 3), end: within(Math.ceil(to) + 3) });
  const [faulty, pinned] = [new Set(app.plan.breaches.flatMap(({ tasks }) => tasks)), new Set(app.plan.pins.tasks)];
  const classes = ({ task, name, was }) => [was !== undefined && "moved", faulty.has(name) && "faulty", pinned.has(name) && "pinned", isSelected("task", task) && "selected"].filter(Boolean).join(" ");
  const marks = (block) => (block.task === undefined ? { class: "" } : { ...handle("task", block.task), class: classes(block) });
  const chartOf = (first, end) => yamazumi(bars, layout, { bySplit: board.bySplit, first, end, marks });
  const places = upTo(board.end - board.first).map((at) => board.first + at);
  const frame = JSON.stringify([app.state.lineKey, layout, layout.y.high, bars.limits, board.bySplit, board.first, board.end, app.plan.pins.stations]);
  const looks = places.map((place) => JSON.stringify([bars.columns[place], bars.columns[place].blocks.map(classes), breachesAt(place)]));
  if (frame === board.frame) {
    keepingFocus("columns", () => places.filter((_, at) => looks[at] !== board.looks[at]).forEach((place) => {
      const parts = (parent) => [...parent.querySelectorAll(`[data-column="${place}"], .column[data-place="${place}"]`)];
      const fresh = [...parts(chartOf(place, place + 1)), stationList(place, classes, pinned)];
      parts(byId("columns")).forEach((old, at) => old.replaceWith(fresh[at]));
    }));
  } else {
    const lists = places.map((place) => stationList(place, classes, pinned));
    redraw("columns", chartOf(board.first, board.end), html("div", { id: "lists", style: { paddingLeft: `${layout.left + layout.slot * board.first}px` } }, lists));
  }
  Object.assign(board, { frame, looks });
  return drawLights();
}

function workerChip(worker) {
  const { name, absent } = app.line.workers[worker];
  const faulty = app.plan.breaches.some((each) => each.worker === name);
  const classes = `chip worker${absent ? " absent" : ""}${faulty ? " faulty" : ""}${isSelected("worker", worker) ? " selected" : ""}`;
  return html("button", { class: classes, ...handle("worker", worker), "data-key": `worker ${worker}`, title: absent ? "Absent" : null }, html("span", {}, name));
}

function stationList(place, classes, pinned) {
  const { line } = app;
  const { name, crew, worker, blocks, isSpare } = board.bars.columns[place];
  const breaches = isSpare ? [] : breachesAt(place);
  const chip = (block) => html("button", {
    class: `chip ${classes(block)}`, ...handle("task", block.task), "data-key": `task ${block.task}`, tabindex: -1, ...tipped(() => blockTip(block)),
  }, pinned.has(block.name) && pinMark(), html("span", {}, block.name, html("small", {}, ` ${block.description}`)), board.layout.slot > 66 && html("em", {}, shortTime(block.time)));
  const list = (side) => html("div", { class: "list", "data-side": side }, side !== null && html("small", {}, line.sides[side]), blocks.filter((each) => each.task !== undefined && [null, each.side].includes(side)).map(chip));
  const tags = [...new Set(breaches.map((each) => each.rule))].map((kind) => html("span", {
    class: "tag", ...tipped(() => breaches.filter((each) => each.rule === kind).slice(0, 6).map(({ message }) => sentence(message)).join("\n")),
  }, RULE_WORDS[kind] ?? sentence(kind.replaceAll("_", " ")).slice(0, -1)));
  const head = isSpare ? html("div", { class: "head spare" }, "New") : html("button", {
    class: `head${breaches.length ? " faulty" : ""}${isSelected("place", place) ? " selected" : ""}`, ...handle("place", place), "data-key": `place ${place}`, title: name,
  }, isPinned({ kind: "place", at: place }) && pinMark(), html("span", {}, name, crew > 1 && ` ×${crew}`));
  const post = line.workers.length > 0 && !isSpare && (worker ? workerChip(line.workers.findIndex((each) => each.name === worker)) : html("div", { class: "chip vacant" }, "nobody"));
  return html("div", { class: "column", "data-place": place, style: { width: `${board.layout.slot}px` } }, head, post, tags, (line.layout === "u" ? [0, 1] : [null]).map(list));
}

const THREE_DIGITS = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 3 });
const shortTime = (time) => (time < 100 ? THREE_DIGITS : WHOLE).format(time);

// On a U either leg will do, so the better verdict counts.
function targetAt(place, side = null) {
  const wanted = sidesAtStation() === 2 ? place % 2 : side;
  const found = app.targets?.filter((each) => each.station === stationOf(place) && [null, each.side].includes(wanted)) ?? [];
  const best = ["fits", "full", "untried", "barred"].map((verdict) => found.find((each) => each.verdict === verdict)).find(Boolean);
  const isBehind = best?.verdict === "fits" && app.model === null && app.line.interval && !app.line.takt && exceeds(best.load, app.line.interval);
  return isBehind ? { ...best, verdict: "full", reason: "that is more than the launch interval, though it breaks no rule" } : best;
}

function drawLights() {
  const { left, slot } = board.layout;
  replace("lights", app.targets && upTo(board.end - board.first).map((at) => board.first + at).map((place) =>
    html("div", { class: `light ${targetAt(place)?.verdict}`, "data-place": place, style: { left: `${left + slot * place}px`, width: `${slot}px` } })));
  replace("board-key", boardKey());
  drawOverview();
}

// The whole line in small: a click goes there, and a task may be dropped on it.
function drawOverview() {
  if (byId("overview").hidden) return;
  const [{ bars, layout }, stage] = [board, byId("stage")];
  const { columns } = bars;
  const [x, y] = [scale(0, columns.length, 0, stage.clientWidth), scale(0, largest([app.plan.board.pace, ...columns.map(({ load }) => load)]), 33, 3)];
  const placeAt = (event) => unitAt(x, pointerIn(event)[0]);
  const faulty = new Set(app.plan.breaches.flatMap(({ stations }) => stations));
  const kindOf = (place) => (app.targets ? (targetAt(place)?.verdict ?? "") : faulty.has(app.line.stations[stationOf(place)]) ? "faulty" : "");
  const bar = ({ load }, place) => svg("rect", { class: `mini ${kindOf(place)}`, x: x(place), y: Math.min(31, y(load)), width: Math.max(1, x(1) - 1.5), height: Math.max(2, 33 - y(load)) });
  const goTo = (event) => stage.scrollTo({ left: layout.left + layout.slot * (placeAt(event) + 0.5) - stage.clientWidth / 2 });
  replace("overview", chart(x.to, 35, "The whole line", { class: "pickable", pointerdown: goTo, ...tipped((event) => `${columns[placeAt(event)].name}: ${brief(columns[placeAt(event)].load)}`) },
    columns.map(bar), rule(0, y(app.plan.board.pace), x.to, y(app.plan.board.pace), "limit"),
    svg("rect", { class: "shown", x: x(Math.max(0, stage.scrollLeft - layout.left) / layout.slot), y: 1, width: x(stage.clientWidth / layout.slot), height: 33, rx: 3 })));
}

function revealPlace(place) {
  const [{ left, slot }, stage] = [board.layout, byId("stage")];
  const start = left + slot * place;
  if (start < stage.scrollLeft || start + slot > stage.scrollLeft + stage.clientWidth) stage.scrollLeft = start + (slot - stage.clientWidth) / 2;
  drawColumns(false);
}

// The place under the pointer, in the chart, the lists or the overview, and its column's box on the screen.
function placeUnder(x, y) {
  const [{ left, slot }, count] = [board.layout, board.bars.columns.length];
  const [small, stage, sheet] = ["overview", "stage", "sheet"].map((id) => byId(id).getBoundingClientRect());
  if (small.height && isInside(small, x, y)) {
    const width = byId("stage").clientWidth / count;
    const place = Math.min(count - 1, Math.floor((x - small.left) / width));
    return { place, isSmall: true, box: { left: small.left + place * width, top: small.top, width, height: small.height } };
  }
  const place = Math.floor((x - sheet.left - left) / slot);
  return isInside(stage, x, y) && place >= 0 && place < count ? { place, box: { left: sheet.left + left + slot * place, top: stage.top, width: slot, height: stage.height } } : null;
}

// Among the place's other tasks: the side and index at the pointer, and the height of that gap.
function gapUnder(task, place, y) {
  const [chartBox, isU] = [byId("columns").firstElementChild.getBoundingClientRect(), app.line.layout === "u"];
  const lists = [...byId("lists").querySelectorAll(`[data-place="${place}"] .list`)];
  if (!lists.length) return {};
  const boxes = (parent) => [...parent.querySelectorAll('[data-kind="task"]')].filter((each) => thingAt(each).at !== task);
  if (y > chartBox.bottom) {
    const list = lists.findLast((each) => each.getBoundingClientRect().top <= y);
    if (!list) return {};
    const above = boxes(list).map((each) => each.getBoundingClientRect()).filter((box) => box.top + box.height / 2 < y);
    return { side: isU ? lists.indexOf(list) : null, index: above.length, top: above.at(-1)?.bottom ?? list.getBoundingClientRect().top + (isU ? 16 : 0) };
  }
  let level = 0;
  const stacked = board.bars.columns[place].blocks.map((block) => ({ ...block, middle: board.layout.y(level + block.time / 2), summit: board.layout.y((level += block.time)) }));
  const below = stacked.filter((block) => block.task !== undefined && block.task !== task && chartBox.top + block.middle > y);
  const here = findTask(task);
  if (isU && here.place !== place) return {};
  return { index: below.filter((block) => !isU || block.side === here.block.side).length, side: isU ? here.block.side : null, top: chartBox.top + (below.at(-1)?.summit ?? board.layout.y(0)) };
}

function taskLanding(task, x, y) {
  const under = placeUnder(x, y);
  if (!under) return null;
  const { place, box, isSmall } = under;
  const { side = null, index = null, top = null } = isSmall ? {} : gapUnder(task, place, y);
  const target = targetAt(place, side);
  const load = target?.load === undefined ? "" : `, load ${brief(target.load)}`;
  return {
    edit: { do: "move task", task: app.line.tasks[task].name, station: stationOf(place), side: sidesAtStation() === 2 ? place % 2 : side, index, model: app.model },
    caret: top === null ? box : { left: box.left + 3, top: top - 1, width: box.width - 6, height: 0 },
    words: `to ${board.bars.columns[place].name}${load}${target?.reason ? `\n${sentence(target.reason)}` : ""}`,
    tone: target?.verdict,
  };
}

function workerLanding(worker, x, y) {
  const { name } = app.line.workers[worker];
  const bench = byId("bench").getBoundingClientRect();
  if (isInside(bench, x, y)) return { edit: { do: "move worker", worker: name, place: null }, words: "to no post", caret: { left: bench.left, top: bench.top, width: bench.width, height: bench.height } };
  const under = placeUnder(x, y);
  const there = under && app.plan.board.places[under.place];
  if (!there) return null;
  const other = there.worker && there.worker !== name ? `, in exchange for ${there.worker}` : "";
  return { edit: { do: "move worker", worker: name, place: under.place }, words: `to ${there.name}${other}`, caret: under.box };
}
