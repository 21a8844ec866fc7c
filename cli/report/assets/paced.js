// One plan of a paced line, worked out for drawing. The tests hold these numbers equal to PacedLine's.

function pacedStack(line, model, listed) {
  const performed = listed.filter((task) => line.times[model][task] > 0);
  return performed.flatMap((task, place) => {
    const next = performed[(place + 1) % performed.length];
    const setup = (place + 1 < performed.length ? line.taskSetup : line.returnSetup)?.[task][next] ?? 0;
    const work = { ...line.tasks[task], time: line.times[model][task] };
    return setup > 0 ? [work, setupBlock(line, task, next, setup)] : [work];
  });
}

function pacedOperator(line, sequence, loads, station) {
  const window = line.windows[station];
  const changeovers = line.changeoverTime?.[station] ?? line.changeoverTime?.[0]; // an open line has one table
  const launched = [...(line.previous ?? []), ...sequence];
  let start = 0;
  const units = launched.map((model, unit) => {
    const changeover = unit > 0 || line.cyclic ? (changeovers?.[launched.at(unit - 1)][model] ?? 0) : 0;
    const done = workUnit(start, loads[model][station] + changeover, window, line.interval);
    start = Math.max(0, done.end - line.interval);
    return done;
  });
  return { name: line.stations[station], window, units: units.slice(-sequence.length), carried: start };
}

// Per station, the tasks of the given balances, marking those that stand elsewhere today.
function pacedTasks(line, balances, which, station) {
  const tasks = new Map();
  for (const index of which) {
    for (const task of balances[index][station]) {
      const moved = Boolean(line.today) && ![-1, station].includes(line.today[index][task]);
      tasks.set(task, { ...line.tasks[task], moved: moved || tasks.get(task)?.moved });
    }
  }
  return [...tasks.values()];
}

function describePlan(line, plan) {
  if (line.floor) return describeFloorPlan(line, plan);
  const { sequence, balances } = plan;
  const day = line.day && sequence && describeDay(line, plan);
  const units = sequence?.map((model, unit) => ({ model, name: day?.launches[unit].order ?? line.models[model] }));
  if (!line.stations.length) return { boards: [], units, day };
  const stations = balances ? line.stations.slice(0, balances[0].length) : line.stations;
  const stacks = line.models.map((_, model) =>
    balances
      ? (balances[model] ?? balances[0]).map((listed) => pacedStack(line, model, listed))
      : line.stationTimes[model].map((time) => [{ name: "Work", time }]));
  const tasksOf = (which) => stations.map((_, station) => pacedTasks(line, balances, which, station));
  const windows = line.windows.slice(0, stations.length);
  const board = makeBoard({
    stations, stacks, shares: line.shares, takt: line.takt, limits: line.limits,
    windows: windows.some((window) => window !== line.takt) ? windows : null,
    tasks: balances && tasksOf(upTo(balances.length)),
    tasksOf: balances?.length > 1 && balances.map((_, model) => tasksOf([model])),
  });
  return {
    boards: [board],
    units,
    day,
    operators: sequence && stations.map((_, station) => pacedOperator(line, sequence, board.loads, station)),
  };
}
