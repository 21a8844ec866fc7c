// One plan of a paced line, worked out for drawing. The tests hold these numbers equal to PacedLine's.
// A place is a station, or on a two-sided line one of its sides.

// When each task of a station starts and ends for one model: for each of `count` places, a list of steps
// {task, start, end}, {setup: [from, to], start, end} and {awaited, start, end}. A setup runs while its operator waits.
function pacedSchedule(line, model, listed, sides, count, workers) {
  const [ends, lanes] = [new Map(), upTo(count).map(() => ({ steps: [], performed: [] }))];
  const clock = ({ steps }) => steps.at(-1)?.end ?? 0;
  const add = (lane, step, time) => time > 0 && lane.steps.push({ ...step, start: clock(lane), end: clock(lane) + time });
  const setUp = (lane, table, to) => lane.performed.length && add(lane, { setup: [lane.performed.at(-1), to] }, table?.[lane.performed.at(-1)][to]);
  for (const task of listed) {
    const side = count > 1 ? sides[task] : 0;
    const [lane, standard, worker] = [lanes[side], line.times[model][task], line.workers[workers?.[side]]];
    const time = worker && standard > 0 ? (worker.times[task] ?? standard * worker.factor) : standard;
    if (time > 0) setUp(lane, line.taskSetup, task);
    if (count > 1) {
      const [awaited] = line.after[task].filter((other) => exceeds(ends.get(other) ?? 0, clock(lane))).sort((a, b) => ends.get(b) - ends.get(a));
      add(lane, { awaited }, ends.get(awaited) - clock(lane));
    }
    if (add(lane, { task }, time)) lane.performed.push(task);
    ends.set(task, clock(lane));
  }
  for (const lane of lanes) setUp(lane, line.returnSetup, lane.performed[0]);
  return lanes.map(({ steps }) => steps);
}

// A step as a block of the Yamazumi chart, which shows the share of one of the station's operators.
function pacedBlock(line, { task, setup, awaited, start, end }, crew) {
  const time = (end - start) / crew;
  if (setup) return { ...setupBlock(line, ...setup, time), start, end };
  if (task === undefined) return { name: "Waiting", note: `for ${line.tasks[awaited].name}`, setup: true, waits: true, time, start, end };
  return { ...line.tasks[task], note: crew > 1 && `for each of ${crew} operators`, time, start, end };
}

// A station's tasks in the given balances, marking those that stand elsewhere today.
function pacedTasks(line, { balances, sides }, which, { station, side }) {
  const tasks = new Map();
  for (const index of which) {
    for (const task of balances[index][station].filter((each) => side === null || sides[each] === side)) {
      const moved = Boolean(line.today) && ![-1, station].includes(line.today[index][task]);
      const how = line.layout === "u" && sides[task] ? "(exit)" : null;
      tasks.set(task, { ...line.tasks[task], how, moved: moved || tasks.get(task)?.moved });
    }
  }
  return [...tasks.values()];
}

function pacedBoard(line, plan, stations, sides) {
  const { balances, crews, takt } = plan;
  const places = stations.flatMap((station) => sides.map((side) => ({ station, side })));
  const crewOf = (station) => crews?.[station] ?? 1;
  const stacksOf = (model) => (balances[model] ?? balances[0]).flatMap((listed, station) =>
    pacedSchedule(line, model, listed, plan.sides, sides.length, plan.workers?.slice(sides.length * station)).map((steps) => steps.map((step) => pacedBlock(line, step, crewOf(station)))));
  const tasksOf = (which) => places.map((place) => pacedTasks(line, plan, which, place));
  const windows = places.map(({ station }) => line.windows[station]);
  const limits = {
    Takt: line.hasTakt && takt,
    Interval: (!line.hasTakt || (line.moving && line.interval !== takt)) && line.interval,
    "Max load": line.maxLoad,
  };
  return makeBoard({
    stations: places.map(({ station, side }) => [line.stations[station], "LR"[side], crewOf(station) > 1 && `×${crewOf(station)}`].filter(Boolean).join(" ")),
    stacks: line.models.map((_, model) => (balances ? stacksOf(model) : line.stationTimes[model].map((time) => [{ name: "Work", time }]))),
    shares: line.shares,
    takt,
    limits: Object.entries(limits).filter(([, value]) => value).map(([label, value]) => ({ label, value })),
    windows: line.moving && windows.some((window) => window !== takt) ? windows : null,
    tasks: balances && tasksOf(upTo(balances.length)),
    tasksOf: balances?.length > 1 && balances.map((_, model) => tasksOf([model])),
    ...(balances && pacedResources(line, plan, places)),
  });
}

// By place: its worker, the tools that its tasks need, and its amount of each measure.
function pacedResources(line, { balances: [balance], sides, workers }, places) {
  const tasks = places.map(({ station, side }) => balance[station].filter((task) => side === null || sides[task] === side));
  const tools = (own, place) => [...new Set(own.flatMap((task) => line.tasks[task].tools ?? []))]
    .map((tool) => (line.installed[places[place].station]?.includes(tool) ? tool : `${tool} (new)`)).join(", ");
  return {
    workers: line.workers.length > 0 && places.map((_, place) => line.workers[workers[place]]?.name ?? ""),
    resources: line.tasks.some((task) => task.tools) && tasks.map(tools),
    resourcesAre: "Tools",
    measures: line.measures.map(({ name, uses, limits }) => ({
      name, amounts: tasks.map((own) => sum(own.map((task) => uses[task]))), limits: places.map(({ station }) => limits[station]),
    })),
  };
}

// A changeover is from the same operator's unit before, which in a cycle may be that operator's last.
function pacedOperators(line, { sequence, crews }, board, station, sides) {
  const crew = crews?.[station] ?? 1;
  const launched = [...line.previous, ...sequence];
  const changeovers = line.changeoverTime?.[station] ?? line.changeoverTime?.[0]; // an open line has one table
  const before = (unit) => launched[unit < crew && line.cyclic ? unit + crew * Math.floor((launched.length - 1 - unit) / crew) : unit - crew];
  const places = sides.map((side) => ({ side, place: sides.length * station + side }));
  const lanes = places.filter(({ side, place }) => side === null || board.tasks[place].length).map(({ side, place }) => ({
    name: [line.stations[station], SIDE_NAMES["two-sided"][side]].filter(Boolean).join(" "),
    times: launched.map((model, unit) => crew * board.loads[model][place] + (changeovers?.[before(unit)]?.[model] ?? 0)),
  }));
  return stationOperators(lanes, line.windows[station], line.interval, crew, line.previous.length);
}

// The positions in a window that holds too many, and the units too many in all.
function crowding(line, sequence, { option, most, window }) {
  const has = line.day.options.map((options) => options.includes(option));
  const count = sequence.length;
  const carried = (at) => has[line.cyclic ? sequence[((at % count) + count) % count] : at < 0 ? line.previous.at(at) : sequence[at]] ?? false;
  const inside = new Uint8Array(count);
  let [held, excess, marked] = [sum(upTo(window).map((back) => carried(-1 - back))), 0, -window];
  for (let last = 0; last < count + (line.cyclic ? 0 : window - 1); last++) {
    held += carried(last) - carried(last - window);
    if (held <= most) continue;
    excess += held - most;
    for (marked = Math.max(marked, last - window + 1); marked <= last; marked++) {
      inside[line.cyclic ? ((marked % count) + count) % count : marked] = 1;
    }
  }
  return { crowded: upTo(count).filter((at) => inside[at]), excess };
}

function describeDay(line, plan) {
  const [{ day }, { sequence, orders }] = [line, plan];
  const before = line.cyclic ? sequence.at(-1) : line.previous.at(-1);
  return dayOf(day, plan, {
    late: sequence.map((_, at) => Math.max(0, at + 1 - (day.due[orders?.[at]] ?? Infinity))),
    changes: sequence.filter((model, at) => day.colourOf[model] !== day.colourOf[at ? sequence[at - 1] : (before ?? model)]).length,
    rules: day.rules.map((each) => crowding(line, sequence, each)),
  });
}

function describePlan(line, plan) {
  const { balances } = plan;
  const sequence = line.sequenced && plan.sequence;
  const day = line.day && sequence && describeDay(line, plan);
  const units = sequence ? sequence.map((model, unit) => ({ model, name: day?.launches[unit].order ?? line.models[model] })) : null;
  if (!line.stations.length) return { boards: [], units, day };
  const stations = upTo((balances?.[0] ?? line.stations).length);
  const sides = line.layout === "two-sided" ? [0, 1] : [null];
  const board = pacedBoard(line, plan, stations, sides);
  const operators = sequence && line.moving ? stations.flatMap((station) => pacedOperators(line, plan, board, station, sides)) : null;
  return { boards: [board], units, day, operators };
}
