// One plan of the two-sided kind, worked out for drawing. The tests hold these numbers equal to TwoSidedLine's.
// A plan is a list of [model, customer]; times and waits are [station][side][model].

function matedOperators(line, sequence, station) {
  const lanes = SIDE_NAMES["two-sided"].map((name, side) => ({
    name: `${line.stations[station]} ${name}`,
    times: sequence.map(([model], unit) => line.times[station][side][model] * (unit + 1) ** -line.experience + line.waits[station][side][model]),
  }));
  return stationOperators(lanes, line.windows[station], line.interval).map((operator, side) => ({ ...operator, waits: line.waits[station][side] }));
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
