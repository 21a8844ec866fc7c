// One plan of an express line, worked out for drawing. The tests hold these numbers equal to ExpressLine's.
// A step is [task, mode, factor].

function expressStack(line, lane, model, steps) {
  const timeOf = ([task, mode]) => line.tasks[task].modes[mode].times[lane][model];
  const performed = steps.filter((step) => timeOf(step) > 0);
  return performed.flatMap((step, place) => {
    const [task, , factor] = step;
    const [next] = performed[(place + 1) % performed.length];
    const setup = performed.length > 1 ? (line.taskSetup?.[task][next] ?? 0) : 0;
    const work = { ...expressStep(line, step), time: timeOf(step) * factor * (place + 1) ** Math.log2(line.learningRate) };
    return setup > 0 ? [work, setupBlock(line, task, next, setup)] : [work];
  });
}

function expressStep(line, [task, mode, factor]) {
  const { name, description, modes } = line.tasks[task];
  const how = [mode > 0 && `mode ${mode}`, factor !== 1 && `× ${brief(factor)}`].filter(Boolean).join(" ");
  const note = [how, ...expressResources(modes[mode])].filter(Boolean).join(", ");
  return { name, description, how, note };
}

const expressResources = ({ equipment, assistant }) => [equipment, assistant && "assistant"].filter(Boolean);

function describePlan(line, plan) {
  const boards = plan.map((stations, lane) => {
    const { name, share, limit } = line.lines[lane];
    const board = makeBoard({
      title: `${name} (${percent(share)} of orders)`,
      stations: stations.map((_, station) => `S${station + 1}`),
      stacks: line.models.map((_, model) => stations.map((steps) => expressStack(line, lane, model, steps))),
      tasks: stations.map((steps) => steps.map((step) => expressStep(line, step))),
      resources: stations.map((steps) => [...new Set(steps.flatMap(([task, mode]) => expressResources(line.tasks[task].modes[mode])))].join(", ")),
    });
    const cycleTime = largest(board.loads.flat());
    const limits = [{ label: "Cycle time", value: cycleTime }, ...(limit === null ? [] : [{ label: "Limit", value: limit }])];
    return { ...board, takt: limit ?? cycleTime, limits };
  });
  return { boards };
}
