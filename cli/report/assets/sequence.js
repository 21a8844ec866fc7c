// The launch sequence: all of it as a strip, and a stretch of it by name.

// `utility` is each unit's unfinished work over all stations, or null where there is no movement.
// A column of several units takes the colour of one, picked irregularly,
// so that a mixed stretch looks mixed and only a real block looks like one.
function sequenceStrip(units, utility, stretch, room, zoom) {
  const [top, base, height] = [4, 40, 80];
  const x = scale(0, units.length, 92, room - 20);
  const columns = divided({ first: 0, end: units.length }, (x.to - x.from) / 2);
  const totalIn = ({ first, end }) => sum(utility?.slice(first, end) ?? []);
  const means = columns.map((column) => totalIn(column) / (column.end - column.first));
  const y = scale(0, largest(means) || 1, base, top);
  const colours = new Map();
  for (const [at, { first, end }] of columns.entries()) {
    const { model } = units[first + Math.floor(((at * 0.618034) % 1) * (end - first))];
    colours.set(model, (colours.get(model) ?? "") + boxPath(x(first), base + 3, x(end), base + 21));
  }
  const bars = columns.map(({ first, end }, at) => (exceeds(means[at], 0) ? boxPath(x(first), Math.min(y(means[at]), base - 1), x(end), base) : ""));
  const describe = (event) => {
    const unit = unitAt(x, pointerIn(event)[0] + x.from);
    const column = columns.find(({ end }) => unit < end);
    return `Unit ${figure(unit + 1)}: ${units[unit].name}${utility ? `\nUtility work ${figure(totalIn(column))} in ${stretchName(column)}` : ""}`;
  };
  const length = stretch.end - stretch.first;
  const choose = (unit, dragged) => (dragged ? zoom(unit, dragged) : zoom(unit - length / 2, length));
  return draggableChart(x, room, height, "The whole launch sequence", choose,
    utility && caption(x.from - 8, base - 12, "Utility work", "end"), caption(x.from - 8, base + 16, "Model", "end"),
    rule(x.from, base, x.to, base, "grid"),
    svg("path", { class: "overrun", d: bars.join("") }),
    [...colours].map(([model, d]) => svg("path", { class: "band", d, style: { fill: modelColour(model) } })),
    unitNumbers(x, height - 4),
    svg("rect", { class: "shown", x: x(stretch.first), y: 1, width: Math.max(2, x(stretch.end) - x(stretch.first)), height: base + 23 }),
    svg("rect", { x: x.from, y: 0, width: x.to - x.from, height, fill: "transparent", ...tipped(describe) }));
}

function namedUnits(units, { first, end }) {
  if (end - first > MOST_NAMED) return html("p", { class: "hint" }, `Zoom in to ${MOST_NAMED} units or fewer to see their names.`);
  const unit = ({ model, name, customer }, index) =>
    html("li", { style: { borderColor: modelColour(model) } }, html("small", {}, figure(first + index + 1)), name, customer && html("small", {}, customer));
  return html("ol", { class: "units" }, units.slice(first, end).map(unit));
}
