// The precedence diagram, coloured by station.

const MOST_DRAWN_TASKS = 1000;

// Neighbouring stations get hues that lie far apart. The tint is see-through, to suit light and dark pages.
const stationColour = (station) => `hsl(${(210 + station * 137.5) % 360} 65% 55% / ${[0.38, 0.55, 0.25][station % 3]})`;

// Each task's column and row. A task stands as late as its successors allow if it has no predecessor, and else as
// early as it can; it takes the free row nearest to those of its neighbours.
function precedenceLayout(after) {
  const next = after.map(() => []);
  after.forEach((earlier, task) => earlier.forEach((other) => next[other].push(task)));
  const [waiting, column] = [after.map(({ length }) => length), after.map(() => 0)];
  const order = upTo(after.length).filter((task) => !waiting[task]);
  for (const task of order) {
    for (const other of next[task]) {
      column[other] = Math.max(column[other], column[task] + 1);
      if (!--waiting[other]) order.push(other);
    }
  }
  const loose = order.filter((task) => !after[task].length && !next[task].length);
  const span = Math.max(largest(column) + 1, Math.ceil(Math.sqrt(loose.length)));
  loose.forEach((task, at) => { column[task] = at % span; });
  for (const task of order) if (!after[task].length && next[task].length) column[task] = smallest(next[task].map((other) => column[other])) - 1;
  const columns = upTo(span).map((at) => order.filter((task) => column[task] === at));
  const rows = largest(columns.map(({ length }) => length));
  const row = [];
  columns.forEach((tasks) => tasks.forEach((task, at) => { row[task] = at + (rows - tasks.length) / 2; }));
  for (const links of [after, next, after, next, after]) {
    for (const tasks of links === after ? columns : columns.toReversed()) {
      const wish = new Map(tasks.map((task) => [task, links[task].length ? sum(links[task].map((other) => row[other])) / links[task].length : row[task]]));
      let above = -1;
      tasks.sort((a, b) => wish.get(a) - wish.get(b)).forEach((task, at) => {
        above = row[task] = Math.min(Math.max(above + 1, wish.get(task)), rows - tasks.length + at);
      });
    }
  }
  return { column, row, columns: span, rows };
}

function precedenceChart(line, { balances, sides }, _, model, room) {
  const { column, row, columns, rows } = (line.diagram ??= precedenceLayout(line.after));
  const stationOf = [];
  (balances[model] ?? balances[0]).forEach((listed, station) => listed.forEach((task) => { stationOf[task] = station; }));
  const place = (task) => [line.stations[stationOf[task]], SIDE_NAMES[line.layout]?.[sides[task]]].filter(Boolean).join(" ");
  const letters = Math.min(14, largest(line.tasks.map(({ name }, task) => Math.max(name.length, place(task).length * 0.85))));
  const [wide, high, step] = [Math.max(30, letters * LETTER_WIDTH + 8), 30, 40];
  const slot = Math.min(wide + 70, Math.max(wide + 22, room / columns));
  const corner = (task) => [2 + column[task] * slot, 12 + row[task] * step];

  const arrows = line.after.flatMap((earlier, task) => earlier.map((other) => {
    const [[x1, y1], [x2, y2]] = [corner(other), corner(task)].map(([x, y], end) => [x + (end ? -5 : wide), y + high / 2]);
    // A long arrow arches, so that it is not taken for a chain through the tasks that it passes.
    const [reach, arch] = [Math.min(40, (x2 - x1) / 2), column[task] - column[other] > 1 && Math.abs(y2 - y1) < step ? 28 : 0];
    return `M${x1} ${y1}C${x1 + reach} ${y1 - arch} ${x2 - reach} ${y2 - arch} ${x2} ${y2}`;
  }));
  const nodes = line.tasks.map(({ name }, task) => {
    const [x, y] = corner(task);
    const earlier = line.after[task].map((other) => line.tasks[other].name).join(", ");
    const tip = [taskTip(line, task, taskTime(line, model, task)), `At ${place(task)}`, earlier && `After ${earlier}`].filter(Boolean).join("\n");
    const box = { x, y, width: wide, height: high, rx: 5 };
    return [
      earlier && svg("path", { class: "tip", d: `M${x - 6} ${y + high / 2 - 3}l6 3l-6 3Z` }),
      svg("rect", { class: "backing", ...box }),
      svg("rect", { class: "node", ...box, style: { fill: stationColour(stationOf[task]) }, ...tipped(() => tip) }),
      caption(x + wide / 2, y + 13, shorten(name, Math.ceil(letters)), "middle", { class: "strong label" }),
      caption(x + wide / 2, y + 25, shorten(place(task), Math.ceil(letters / 0.85)), "middle", { class: "strong label small" }),
    ];
  });
  return html("div", { class: "scroll tall" }, chart((columns - 1) * slot + wide + 4, rows * step + 8, "The precedence diagram", {},
    svg("path", { class: "arc", d: arrows.join("") }), nodes));
}
