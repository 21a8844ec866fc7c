// Each operator's path through the station, unit by unit. An operator is {name, window, units, carried},
// and each of its units {start, time, end, utility, idle, passed}, measured in time from the start of the station.

const LEAST_SLOT = 3;

// Unit by unit: riding with it, walking back, and the work left undone.
function operatorPath(operator, units, { first, end }, x, y) {
  const slot = x(1) - x(0);
  const work = new Map();
  let [walks, utility] = ["", ""];
  for (let unit = first; unit < end; unit++) {
    const [done, { model }, ends] = [operator.units[unit], units[unit], x(unit + 0.8)];
    if (done.passed) continue; // another operator of the station has this unit
    work.set(model, (work.get(model) ?? "") + trace([[x(unit + 0.1), y(done.start)], [ends, y(done.end)]]));
    walks += trace([[ends, y(done.end)], [x(unit + 1.1), y(operator.units[unit + 1]?.start ?? operator.carried)]]);
    // At least three pixels, so that a little utility work still shows.
    const past = Math.min(y(done.end + done.utility), y(done.end) - 3);
    if (exceeds(done.utility, 0)) utility += trace([[ends, y(done.end)], [ends, past]]);
  }
  return [
    svg("path", { class: "walk", d: walks }),
    [...work].map(([model, d]) => svg("path", { class: "work", stroke: modelColour(model), d, style: { strokeWidth: Math.min(2.5, slot / 3) } })),
    utility && svg("path", { class: "utility", d: utility, style: { strokeWidth: Math.min(5, slot) } }),
  ];
}

// Where units are too narrow to draw: for each column of them, the ground that the operator covers and the most utility work.
function operatorRange(operator, stretch, x, y) {
  let [ground, utility] = ["", ""];
  for (const { first, end } of divided(stretch, (x.to - x.from) / LEAST_SLOT)) {
    const done = operator.units.slice(first, end);
    const [furthest, undone] = [largest(done.map((unit) => unit.end)), largest(done.map((unit) => unit.utility))];
    ground += boxPath(x(first), y(furthest), x(end), y(smallest(done.map((unit) => unit.start))));
    if (exceeds(undone, 0)) utility += boxPath(x(first), Math.min(y(furthest + undone), y(furthest) - 3), x(end), y(furthest));
  }
  return [svg("path", { class: "ground", d: ground }), utility && svg("path", { class: "overrun", d: utility })];
}

const drawsEachUnit = ({ first, end }, room) => (end - first) * LEAST_SLOT <= movementSpan(room)[1] - movementSpan(room)[0];
const movementSpan = (room) => [92, Math.max(room, 420) - 118];

function movementChart(operators, units, stretch, room, zoom) {
  const [rowHeight, head] = [68, 20];
  const x = scale(stretch.first, stretch.end, ...movementSpan(room));
  const reach = largest(operators.map(({ window, units: done }) => window + largest(done.map(({ utility }) => utility))));

  function row(operator, index) {
    const top = head + index * rowHeight;
    const y = scale(0, reach, top + rowHeight - 6, top + 6);
    const describe = (event) => {
      const unit = unitAt(x, pointerIn(event)[0] + x.from);
      const done = operator.units[unit];
      const work = `Starts at ${figure(done.start)}, needs ${figure(done.time)}\nUtility work ${figure(done.utility)}, idle ${figure(done.idle)}`;
      return `${operator.name}, unit ${figure(unit + 1)}: ${units[unit].name}\n${done.passed ? "Another operator of the station has it" : work}`;
    };
    const total = (field) => sum(operator.units.slice(stretch.first, stretch.end).map((done) => done[field]));
    const middle = (y(0) + y(operator.window)) / 2;
    const leftOver = stretch.end === units.length && exceeds(operator.carried, 0) && !operator.uncounted;
    const notes = [
      [`utility ${brief(total("utility"))}`, exceeds(total("utility"), 0) ? "over" : null],
      [`idle ${brief(total("idle"))}`, null],
      ...(leftOver ? [[`left over ${brief(operator.carried)}`, "over"]] : []),
    ];
    const span = { x: x.from, width: x.to - x.from };
    return [
      svg("rect", { class: "station", ...span, y: y(operator.window), height: y(0) - y(operator.window) }),
      caption(x.from - 8, middle - 2, shorten(operator.name, 12), "end", { class: "strong" }),
      caption(x.from - 8, middle + 12, `window ${brief(operator.window)}`, "end"),
      drawsEachUnit(stretch, room) ? operatorPath(operator, units, stretch, x, y) : operatorRange(operator, stretch, x, y),
      notes.map(([text, kind], line) => caption(x.to + 10, middle + 4 + 13 * (line - (notes.length - 1) / 2), text, "start", { class: `sum ${kind ?? ""}` })),
      svg("rect", { ...span, y: top, height: rowHeight, fill: "transparent", ...tipped(describe) }),
    ];
  }

  const choose = (unit, dragged) => dragged && zoom(unit, dragged);
  return html("div", { class: "scroll" }, draggableChart(x, Math.max(room, 420), head + rowHeight * operators.length, "Operator movement", choose,
    caption(x.from - 14, 13, "Unit", "end"), unitNumbers(x, 13),
    caption(x.to + 24, 13, stretch.end - stretch.first < units.length ? "In this stretch" : "In all", "start"),
    operators.map(row)));
}
