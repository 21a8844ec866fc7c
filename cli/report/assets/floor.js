// A paced line drawn as it stands: from above, or side by side; and the spread of its loads.

const SIDE_NAMES = { u: ["entry", "exit"], "two-sided": ["left", "right"] };

const taskTime = (line, model, task) => (model < 0 ? sum(line.shares.map((share, each) => share * line.times[each][task])) : line.times[model][task]);
const taskTip = (line, task, time) => [`${line.tasks[task].name}: ${figure(time)}`, line.tasks[task].description].filter(Boolean).join("\n");
const arrowHead = (x, y, way) => svg("path", { class: "arrow", d: `${trace([[x - 5 * way, y - 5], [x + 5 * way, y], [x - 5 * way, y + 5]])}Z` });
const person = (x, y) => [svg("circle", { class: "person", cx: x, cy: y - 5, r: 4 }), svg("path", { class: "person", d: `M${x - 7} ${y + 8}a7 8 0 0 1 14 0Z` })];

const MOST_LISTED = 14;

// The conveyor from above. Stations lie along it with their operators; on a U each reaches across to the way back.
function floorPlan(line, { balances: [balance], sides, crews, takt }, board, model, room) {
  const u = line.layout === "u";
  const [left, right, row] = [44, u ? 70 : 30, 19];
  const slot = Math.min(170, Math.max(78, (room - left - right) / balance.length));
  const legs = [0, 1].map((side) => balance.map((listed) => listed.filter((task) => (sides?.[task] ?? 0) === side)));
  const [above, below] = legs.map((lists) => Math.min(MOST_LISTED, largest(lists.map(({ length }) => length))) * row);
  const inward = above + 16;
  const outward = inward + 52 + (u ? 34 : 8) + 22 * Math.ceil(largest(crews ?? [1]) / 3);
  const end = left + slot * balance.length;
  const loads = model < 0 ? overviewLoads(board) : board.loads[model];

  function taskList(tasks, station, top) {
    const shown = tasks.length > MOST_LISTED ? tasks.slice(0, MOST_LISTED - 1) : tasks;
    const item = (at, text, tip, style) => [
      svg("rect", { class: "block", x: left + slot * station + 4, y: top + at * row, width: slot - 8, height: row - 1, rx: 3, style, ...tipped(() => tip) }),
      caption(left + slot * (station + 0.5), top + at * row + 13, shorten(text, Math.floor((slot - 10) / LETTER_WIDTH)), "middle", { class: "strong" }),
    ];
    const rest = tasks.slice(shown.length).map((task) => line.tasks[task].name);
    return [
      shown.map((task, at) => item(at, `${line.tasks[task].name} ${line.tasks[task].description}`.trim(), taskTip(line, task, taskTime(line, model, task)), { fill: stationColour(station) })),
      rest.length > 0 && item(shown.length, `${rest.length} more`, rest.join(", "), {}),
    ];
  }

  function station(listed, at) {
    const [centre, crew] = [left + slot * (at + 0.5), listed.length ? (crews?.[at] ?? 1) : 0];
    const [entry, exit] = legs.map((lists) => lists[at]);
    const top = inward + (u ? 24 : 12);
    const place = (turn) => [centre + 20 * ((turn % 3) - (Math.min(3, crew - turn + (turn % 3)) - 1) / 2), top + 42 + 22 * Math.floor(turn / 3)];
    return [
      entry.length > 0 && rule(centre, inward, centre, top, "reach"),
      exit.length > 0 && rule(centre, outward - 24, centre, outward, "reach"),
      svg("rect", { class: crew > 1 ? "cell doubled" : "cell", x: centre - slot / 2 + 4, y: top, width: slot - 8, height: outward - top - (u ? 18 : 4), rx: 6 }),
      caption(centre, top + 14, shorten(board.stations[at], Math.floor((slot - 10) / LETTER_WIDTH)), "middle", { class: "strong" }),
      caption(centre, top + 27, `load ${brief(loads[at])}`, "middle", { class: exceeds(loads[at], takt) ? "over" : null }),
      upTo(crew).map((turn) => person(...place(turn))),
      taskList(entry, at, inward - 10 - Math.min(MOST_LISTED, entry.length) * row),
      taskList(exit, at, outward + 11),
    ];
  }
  const bend = (outward - inward) / 2;
  const belt = u ? `M8 ${inward}H${end}a${Math.min(bend, 54)} ${bend} 0 0 1 0 ${2 * bend}H8` : `M8 ${inward}H${end + 22}`;
  return html("div", { class: "scroll" }, chart(end + right, u ? outward + below + 26 : outward + 4, "The line from above", {},
    svg("path", { class: "belt", d: belt }),
    upTo(balance.length + 1).map((at) => [arrowHead(left + slot * at, inward, 1), u && arrowHead(left + slot * at, outward, -1)]),
    caption(8, inward - 11, "In", "start"), u && caption(8, outward + 21, "Out", "start"),
    balance.map(station)));
}

// For each mated station, the left side above the right. Without a model chosen, each shows its slowest.
function sidesChart(line, { balances: [balance], takt }, board, model, room) {
  const [lane, gap, head, left] = [22, 12, 22, 132];
  const width = Math.max(room, 520);
  const x = scale(0, largest([takt, ...board.loads.flat()]) || 1, left, width - 56);
  const bottom = head + balance.length * (2 * lane + gap);

  function station(_, at) {
    const ends = board.loads.map((loads) => Math.max(loads[2 * at], loads[2 * at + 1]));
    const [shown, top] = [model < 0 ? ends.indexOf(largest(ends)) : model, head + at * (2 * lane + gap)];
    const lanes = [0, 1].map((side) => {
      const [y, place] = [top + side * lane, 2 * at + side];
      const box = (from, to) => ({ x: x(from), y, width: x(to) - x(from), height: lane - 2 });
      let tasks = 0;
      const bars = board.stacks[shown][place].map(({ name, description, note, setup, waits, time, start, end }) => {
        const kind = waits ? "wait" : setup ? "block setup" : tasks++ % 2 ? "block other" : "block";
        const tip = [`${name}: ${figure(time)}`, description, note, `from ${figure(start)} to ${figure(end)}`].filter(Boolean).join("\n");
        const wide = x(end) - x(start);
        return [
          svg("rect", { class: kind, ...box(start, end), ...tipped(() => tip) }),
          !setup && wide >= LETTER_WIDTH * Math.min(4, name.length) + 2
            && caption(x((start + end) / 2), y + 14, shorten(`${name} ${wide > 70 ? description : ""}`.trim(), Math.floor((wide - 2) / LETTER_WIDTH)), "middle", { class: "strong" }),
        ];
      });
      const load = board.loads[shown][place];
      return [
        svg("rect", { class: "station", ...box(0, takt) }), caption(left - 6, y + 14, SIDE_NAMES["two-sided"][side], "end"), bars,
        board.tasks[place].length ? caption(x.to + 8, y + 14, brief(load), "start", { class: exceeds(load, takt) ? "over" : "strong" }) : caption(left + 6, y + 14, "no operator", "start"),
      ];
    });
    const whose = model < 0 && line.models.length > 1;
    return [
      caption(4, top + (whose ? 17 : 25), shorten(line.stations[at], 13), "start", { class: "strong" }),
      whose && caption(4, top + 32, shorten(line.models[shown], 13), "start"), lanes,
    ];
  }
  return html("div", { class: "scroll" }, chart(width, bottom + 36, "The work on the left and on the right", {},
    balance.map(station), rule(x(takt), head - 6, x(takt), bottom - 4, "limit"), caption(x(takt), 11, `Takt ${brief(takt)}`, "middle", { class: "over" }),
    xAxis(x, bottom - 4, "Time since the unit arrived")));
}

// The normal distribution's upper tail, by formula 26.2.17 of Abramowitz and Stegun: good to 1e-7.
function chanceAbove(z) {
  const t = 1 / (1 + 0.2316419 * Math.abs(z));
  const tail = (Math.exp(-z * z / 2) / Math.sqrt(2 * Math.PI)) * t * (0.31938153 + t * (-0.356563782 + t * (1.781477937 + t * (-1.821255978 + t * 1.330274429))));
  return z < 0 ? 1 - tail : tail;
}

// Each station's load as a bell on its side, red past the takt. Without a model chosen, each shows its riskiest.
function spreadChart(line, { balances, crews }, board, model, room) {
  const { takt, stations } = board;
  const loadOf = (each, station) => {
    const variance = sum((balances[each] ?? balances[0])[station].map((task) => line.deviations[each][task] ** 2));
    const [mean, deviation] = [board.loads[each][station], Math.sqrt(variance) / (crews?.[station] ?? 1)];
    const margin = deviation ? (takt - mean) / deviation : exceeds(mean, takt) ? -Infinity : Infinity;
    return { model: each, mean, deviation, margin, risk: deviation ? chanceAbove(margin) : Number(margin < 0) };
  };
  const loads = stations.map((_, station) => (model < 0 ? upTo(line.models.length) : [model]).map((each) => loadOf(each, station)).sort((a, b) => a.margin - b.margin || b.mean - a.mean)[0]);
  const [left, right, height] = [52, 60, 280];
  const slot = Math.max(50, (room - left - right) / loads.length);
  const end = left + slot * loads.length;
  const working = loads.filter(({ mean }) => mean > 0);
  const y = scale(Math.max(0, smallest([takt, ...working.map(({ mean, deviation }) => mean - 3 * deviation)])), largest([takt, ...loads.map(({ mean, deviation }) => mean + 3 * deviation)]), height - 52, 10, 0.04);

  function bell({ model: shown, mean, deviation, risk }, station) {
    const [centre, half] = [left + slot * (station + 0.5), Math.min(34, slot * 0.4)];
    const shape = (from, kind) => {
      const edge = upTo(25).map((step) => from + ((3 - from) * step) / 24).map((z) => [half * Math.exp(-z * z / 2), y(Math.max(0, mean + z * deviation))]);
      return svg("path", { class: kind, d: `${trace([...edge.map(([dx, at]) => [centre + dx, at]), ...edge.toReversed().map(([dx, at]) => [centre - dx, at])])}Z` });
    };
    const sure = mean + line.safety * deviation;
    const tip = `${stations[station]}, ${line.models[shown]}\nMean ${figure(mean)}, deviation ${brief(deviation)}\nChance of an overrun ${percent(risk)}`;
    const letters = Math.floor(slot / LETTER_WIDTH);
    return [
      mean > 0 && [
        deviation > 0 && [shape(-3, "bell"), takt < mean + 3 * deviation && shape(Math.max(-3, (takt - mean) / deviation), "overrun")],
        rule(centre - half, y(mean), centre + half, y(mean), "mean"),
        line.confidence && rule(centre - half, y(sure), centre + half, y(sure), "window"),
      ],
      caption(centre, height - 34, shorten(stations[station], letters), "middle", { class: "strong" }),
      caption(centre, height - 20, risk > 0 && risk < 0.0005 ? "<0.1%" : percent(risk), "middle", { class: risk >= 0.0005 ? "over" : null }),
      model < 0 && line.models.length > 1 && caption(centre, height - 6, shorten(line.models[shown], letters)),
      svg("rect", { x: centre - slot / 2, y: 0, width: slot, height, fill: "transparent", ...tipped(() => tip) }),
    ];
  }
  return html("div", { class: "scroll" }, chart(end + right, height, "The spread of each load", {},
    yAxis(y, left, end, "Time"), loads.map(bell), rule(left, y(takt), end + 2, y(takt), "limit"),
    caption(end + 6, y(takt) - 2, "Takt", "start", { class: "over" }), caption(end + 6, y(takt) + 11, brief(takt), "start", { class: "over" })));
}

// The sections that only a line with tasks has. `model` is -1 for all together.
function drawFloor(line, plan, board, model) {
  const { layout, parallel, confidence } = line;
  const several = model < 0 && line.models.length > 1;
  const section = (id, shown, draw, ...hints) => {
    byId(`${id}-section`).hidden = !shown;
    replace(id, shown && draw(line, plan, board, model, byId(id).clientWidth));
    replace(`${id}-hint`, hints.filter(Boolean).join(" "));
  };
  section("floor", parallel || layout in SIDE_NAMES, layout === "two-sided" ? sidesChart : floorPlan,
    layout === "u" && "Each operator does the tasks above on a unit that is coming in, and those below on another that is going out.",
    layout === "two-sided" && `Two operators work on one unit at once. Orange is waiting for a task on the other side${line.taskSetup || line.returnSetup ? ", and grey a setup" : ""}.${several ? " Each station shows its slowest model." : ""}`,
    plan.crews && "At an outlined station the operators take units in turn, and the load is that of one.");
  section("spread", line.deviations, spreadChart,
    "Each load with three standard deviations to either side, and its chance of passing the takt (red).",
    confidence && `Dotted: the time that is enough for ${figure(100 * confidence)}% of units.`, several && "Each station shows its riskiest model.");
  const drawn = line.after?.length <= MOST_DRAWN_TASKS;
  section("precedence", line.after?.length, drawn ? precedenceChart : () => null,
    drawn ? "Arrows lead from a task to those that must follow it. Tasks of one station have one colour." : `The diagram is drawn for up to ${MOST_DRAWN_TASKS} tasks.`,
    drawn && model < 0 && plan.balances?.length > 1 && `The stations are those of ${line.models[0]}.`);
}
