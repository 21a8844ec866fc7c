// One plan of a two-sided line, worked out for drawing. The tests hold these numbers equal to TwoSidedLine's.
// A plan is a list of [model, customer]; times and waits are [station][side][model].

const SIDES = ["left", "right"];

function matedOperators(line, sequence, station) {
  const window = line.windows[station];
  let start = 0;
  const pairs = sequence.map(([model], unit) => {
    const pair = SIDES.map((_, side) => {
      const time = line.times[station][side][model] * (unit + 1) ** -line.experience + line.waits[station][side][model];
      return workUnit(start, time, window, line.interval);
    });
    start = Math.max(0, largest(pair.map(({ end }) => end)) - line.interval);
    return pair;
  });
  // The pair moves together, so what is left over at the end is counted once, beside the left operator.
  return SIDES.map((name, side) => ({
    name: `${line.stations[station]} ${name}`, window, units: pairs.map((pair) => pair[side]), carried: start, uncounted: side > 0,
    waits: line.waits[station][side],
  }));
}

// Experience shortens later units, so a model's load is the mean over its units.
function meanStack(operator, sequence, model) {
  const times = operator.units.filter((_, unit) => sequence[unit][0] === model).map(({ time }) => time);
  if (!times.length) return [];
  const wait = operator.waits[model];
  return [{ name: "Work", time: sum(times) / times.length - wait }, { name: "Wait", time: wait, setup: true }].filter(({ time }) => time > 0);
}

function describePlan(line, { sequence, completion }) {
  const operators = line.stations.flatMap((_, station) => matedOperators(line, sequence, station));
  const windows = operators.map(({ window }) => window);
  const board = makeBoard({
    stations: operators.map(({ name }) => name),
    stacks: line.models.map((_, model) => operators.map((operator) => meanStack(operator, sequence, model))),
    shares: line.shares, takt: line.interval, limits: line.limits,
    windows: windows.some((window) => window !== line.interval) ? windows : null,
  });
  const orders = line.customers.map(({ name, rank, due }, customer) => {
    const late = completion[customer] - due;
    const verdict = Math.abs(late) < 1e-9 ? "on time" : `${figure(Math.abs(late))} ${late > 0 ? "late" : "early"}`;
    return [name, rank ?? "", figure(due), figure(completion[customer]), html("td", { class: exceeds(late, 0) ? "over" : null }, verdict)];
  });
  return {
    boards: [board],
    operators,
    units: sequence.map(([model, customer]) => ({ model, name: line.models[model], customer: line.customers[customer].name })),
    orders: table(["Customer", "Rank", "Due", "Complete", "Against due"], orders),
  };
}
