// A day of orders: lanes for colour, each spacing rule and late orders, and the launch list.

const LANE = 15;
const LANE_LABELS = 150;

// Runs of equal neighbours, as stretches with their value.
function runsOf(values, { first, end }) {
  const runs = [];
  for (let at = first; at < end; at++) {
    if (runs.at(-1)?.value === values[at]) runs.at(-1).end++;
    else runs.push({ first: at, end: at + 1, value: values[at] });
  }
  return runs;
}

// A name such as "white" or "ruby red" is drawn in that colour, unless an earlier name has taken it.
function paints(names) {
  const taken = new Set(["transparent", "currentcolor", "inherit", "initial", "unset", "revert"]);
  return names.map((name, number) => {
    const word = name.toLowerCase().replace("grey", "gray").split(/[^a-z]+/).reverse().find((each) => each && !taken.has(each) && CSS.supports("color", each));
    taken.add(word);
    return { red: "#c8402f", blue: "#2f62c0", green: "#2f8f55", black: "#22262d", gray: "#8b929c", yellow: "#e8c930" }[word] ?? word ?? modelColour(number);
  });
}

// The day under one plan. `scored` is {late, changes, rules}: each position's lateness, the colour changes, and for
// each rule {excess, crowded}: the units too many, and the positions in a window that holds too many.
function dayOf(day, { sequence, orders, moved = [] }, scored) {
  const movedAt = new Set(moved);
  const launches = sequence.map((model, at) => {
    const order = orders?.[at];
    const change = !day.place ? "" : at < day.frozen ? "frozen" : day.place[order] < 0 ? "new" : movedAt.has(at) ? "moved" : "";
    return {
      order: day.orders[order], family: day.families[model], colour: day.colourOf[model], options: day.options[model], change,
      due: day.due[order], late: scored.late?.[at] ?? 0, earliest: day.earliest?.[order], time: day.times?.[at],
    };
  });
  const rules = day.rules.map((each, number) => {
    const [has, inside] = [day.options.map((options) => options.includes(each.option)), new Set(scored.rules[number].crowded)];
    return { ...each, excess: scored.rules[number].excess, carriers: sequence.map((model) => has[model]), crowded: sequence.map((_, at) => inside.has(at)) };
  });
  return { ...day, launches, rules, changes: scored.changes, paints: paints(day.colours ?? []) };
}

// Each lane has a label, a total, and a function that draws a stretch between two heights.
function dayLanes(day, utility) {
  const { launches } = day;
  const marks = (values, kind, least, inset = 0) => (x, stretch, top) => {
    const wide = x(1) - x(0) >= 6;
    const runs = wide && inset ? upTo(stretch.end - stretch.first).map((at) => ({ first: stretch.first + at, end: stretch.first + at + 1, value: values[stretch.first + at] })) : runsOf(values, stretch);
    const gap = wide && inset ? 1 : 0;
    const d = runs.filter(({ value }) => value).map(({ first, end }) => boxPath(x(first) + gap, top + inset, Math.max(x(end) - gap, x(first) + least), top + LANE - 2 - inset));
    return svg("path", { class: kind, d: d.join("") });
  };
  const painted = (x, stretch, top) => {
    const runs = runsOf(launches.map(({ colour }) => colour), stretch);
    const outline = (colour) => runs.filter(({ value }) => value === colour).map(({ first, end }) => boxPath(x(first), top, x(end), top + LANE - 2));
    return [
      day.paints.map((fill, colour) => svg("path", { d: outline(colour).join(""), style: { fill } })),
      svg("rect", { class: "lane-edge", x: x.from, y: top, width: x.to - x.from, height: LANE - 2 }),
    ];
  };
  const ruleLane = ({ option, most, window, priority, carriers, crowded, excess }) => ({
    label: `${shorten(option, 11)} ${most} in ${window}${priority === "low" ? ", low" : ""}`,
    total: excess ? `${figure(excess)} too many` : "kept",
    bad: excess > 0,
    draw: (...where) => [marks(crowded, "crowded", 2)(...where), marks(carriers, "carrier", 0, 3)(...where)],
  });
  const counting = (label, values, kind, word) => {
    const count = values.filter(Boolean).length;
    return { label, total: `${figure(count)} ${word}`, bad: kind === "late" && count > 0, draw: marks(values, kind, 2) };
  };
  const changed = (change) => launches.map((launch) => launch.change === change);
  return [
    day.colours && { label: "Colour", total: `${figure(day.changes)} changes`, draw: painted },
    ...day.rules.map(ruleLane),
    day.due.some(Number.isInteger) && counting("Late orders", launches.map(({ late }) => late > 0), "late", "late"),
    utility && counting("Utility work", utility.map((amount) => exceeds(amount, 0)), "helped", "units"),
    day.frozen > 0 && counting("Frozen", changed("frozen"), "carrier", "orders"),
    day.place && counting("Moved", changed("moved"), "changed", "orders"),
    changed("new").some(Boolean) && counting("New", changed("new"), "changed", "orders"),
  ].filter(Boolean);
}

function launchTip(day, at) {
  const { order, family, colour, options, due, late, earliest, time, change } = day.launches[at];
  const crowded = day.rules.filter((each) => each.crowded[at]).map(({ option }) => option);
  return [
    `Position ${figure(at + 1)}${order ? `: order ${order}` : ""}${change ? ` (${change})` : ""}`,
    [family, day.colours?.[colour], ...options].filter(Boolean).join(", "),
    time && `Launched at ${time}`,
    earliest > 1 && `Not before position ${figure(earliest)}`,
    Number.isInteger(due) && `Due by position ${figure(due)}${late ? `, late by ${figure(late)}` : ""}`,
    crowded.length > 0 && `In a crowded window of ${crowded.join(", ")}`,
  ].filter(Boolean).join("\n");
}

// The lanes over `stretch`. With `shown`, this is the whole day: it has the totals, and frames that stretch.
function dayChart(day, utility, stretch, shown, room, zoom, title) {
  const lanes = dayLanes(day, utility);
  const base = 3 + LANE * lanes.length;
  const width = Math.max(520, room);
  const x = scale(stretch.first, stretch.end, LANE_LABELS, width - 104);
  const lane = ({ label, total, bad, draw }, index) => {
    const top = 3 + LANE * index;
    return svg("g", { class: "lane" },
      caption(x.from - 8, top + 11, label, "end"),
      svg("rect", { class: "station", x: x.from, y: top, width: x.to - x.from, height: LANE - 2 }),
      draw(x, stretch, top),
      shown && caption(x.to + 8, top + 11, total, "start", { class: bad ? "over" : null }));
  };
  const length = (shown ?? stretch).end - (shown ?? stretch).first;
  const choose = (unit, dragged) => (dragged ? zoom(unit, dragged) : zoom(unit - length / 2, length));
  return html("div", { class: "scroll" }, draggableChart(x, width, base + 18, title, choose,
    lanes.map(lane),
    unitNumbers(x, base + 13),
    shown && length < stretch.end && svg("rect", { class: "shown framed", x: x(shown.first), y: 1, width: Math.max(2, x(shown.end) - x(shown.first)), height: base - 1 }),
    svg("rect", { x: x.from, y: 0, width: x.to - x.from, height: base, fill: "transparent", ...tipped((event) => launchTip(day, unitAt(x, pointerIn(event)[0] + x.from))) })));
}

function launchTable(day, positions) {
  const swatch = (colour) => html("span", { class: "swatch", style: { background: day.paints[colour] } });
  const marked = (option, at) => html("span", { class: day.rules.some((each) => each.option === option && each.crowded[at]) ? "task-name crowding" : "task-name" }, option);
  /** @type {any[]} */
  const columns = [
    ["Position", (_, at) => figure(at + 1)],
    day.times && ["Launch time", ({ time }) => html("td", { class: "text whole" }, time)],
    day.orders.length > 0 && ["Order", ({ order }) => order],
    day.hasFamilies && ["Model", ({ family }) => family],
    day.colours && ["Colour", ({ colour }) => html("td", { class: "text whole" }, swatch(colour), day.colours[colour])],
    ["Options", ({ options }, at) => options.map((option) => marked(option, at))],
    day.place && ["Change", ({ change }) => change],
    day.earliest.some(Boolean) && ["Earliest", ({ earliest }) => earliest > 1 && figure(earliest)],
    day.due.some(Number.isInteger) && ["Due", ({ due }) => Number.isInteger(due) && figure(due)],
    day.due.some(Number.isInteger) && ["Late by", ({ late }) => html("td", { class: late ? "over" : null }, late ? figure(late) : "")],
  ].filter(Boolean);
  const rows = positions.map((at) => columns.map(([, cell]) => cell(day.launches[at], at)));
  return table(columns.map(([heading]) => heading), rows, columns.length - (day.due.some(Number.isInteger) ? 2 : 0));
}

// The whole day, over that of `other`, the plan to compare with, which has a title and a day.
function dayOverview(day, utility, other, stretch, room, zoom) {
  const whole = { first: 0, end: day.launches.length };
  return [
    other && html("h3", {}, "This plan"),
    dayChart(day, utility, whole, stretch, room, zoom, "The whole day"),
    other && [html("h3", {}, other.title), dayChart(other.day, other.utility, whole, stretch, room, zoom, other.title)],
    html("p", { class: "hint" }, day.rules.length > 0 && "In a rule's lane, each mark is a unit with the option, and red is a window that holds too many. ", "Point at a position for its order."),
  ];
}

function dayStretch(day, utility, stretch, room, zoom) {
  const positions = upTo(stretch.end - stretch.first).map((at) => stretch.first + at);
  const late = upTo(day.launches.length).filter((at) => day.launches[at].late).sort((a, b) => day.launches[b].late - day.launches[a].late);
  const isPart = positions.length < day.launches.length;
  return [
    html("h3", {}, isPart ? `Launch list, ${stretchName(stretch)}` : "Launch list"),
    isPart && dayChart(day, utility, stretch, null, room, zoom, "The chosen stretch"),
    positions.length > MOST_NAMED
      ? html("p", { class: "hint" }, `Zoom in to ${MOST_NAMED} units or fewer to list them.`)
      : html("div", { id: "launch-list" }, launchTable(day, positions)),
    late.length > 0 && [
      html("h3", {}, late.length > MOST_NAMED ? `The ${MOST_NAMED} latest of ${figure(late.length)} late orders` : "Late orders"),
      html("div", { id: "late-orders" }, launchTable(day, late.slice(0, MOST_NAMED))),
    ],
  ];
}
