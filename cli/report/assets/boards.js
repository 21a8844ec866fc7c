// A board is one line's stations, as the kinds' scripts build it for the report:
// stacks[model][station] lists the blocks of yamazumi.js, and loads[model][station] is their sum.

function makeBoard(fields) {
  return { ...fields, loads: fields.stacks.map((stacks) => stacks.map((stack) => sum(stack.map(({ time }) => time)))) };
}

const setupBlock = (line, from, to, time) => ({ name: "Setup", note: `${line.tasks[from].name} → ${line.tasks[to].name}`, time, setup: true });

// All models in one stack: weighted by demand, or on a line without demands the slowest at each station.
function overviewStacks(board) {
  return board.stations.map((_, station) => {
    if (!board.shares) {
      const loads = board.loads.map((row) => row[station]);
      return board.stacks[loads.indexOf(largest(loads))][station];
    }
    const blocks = new Map();
    board.stacks.forEach((stacks, model) => {
      for (const block of stacks[station]) {
        const key = `${block.setup ? "between" : "task"} ${block.name}`;
        const time = (blocks.get(key)?.time ?? 0) + board.shares[model] * block.time;
        blocks.set(key, block.setup ? { name: block.name, setup: true, time } : { ...block, time });
      }
    });
    const place = new Map((board.tasks?.[station] ?? []).map(({ name }, index) => [name, index]));
    const rank = (block) => (block.setup ? place.size : (place.get(block.name) ?? 0));
    return [...blocks.values()].sort((a, b) => rank(a) - rank(b));
  });
}

function overviewLoads(board) {
  const together = (loads) => (board.shares ? sum(loads.map((load, model) => load * board.shares[model])) : largest(loads));
  return board.stations.map((_, station) => together(board.loads.map((row) => row[station])));
}

// `model` is -1 for the overview. The scale is the same for every model, so that they can be compared by eye.
function boardBars(board, model) {
  const stacks = model < 0 ? overviewStacks(board) : board.stacks[model];
  const loads = model < 0 ? overviewLoads(board) : board.loads[model];
  const peaks = board.stations.map((_, station) => largest(board.loads.map((row) => row[station])));
  const columns = board.stations.map((name, at) => ({
    name, blocks: stacks[at], load: loads[at], over: exceeds(loads[at], board.takt), window: board.windows?.[at], under: board.workers?.[at],
    peak: model < 0 && board.shares ? peaks[at] : null,
  }));
  return { columns, limits: board.limits, top: largest(peaks) };
}

const MOST_MODEL_COLUMNS = 24;

const amountCell = (amount, limit) =>
  html("td", { class: limit !== null && exceeds(amount, limit) ? "over" : null }, brief(amount), limit !== null && html("small", {}, ` of ${brief(limit)}`));

// Each station's tasks in working order, and its load for every model; of many models, the range and the chosen one.
function stationTable(board, models, model) {
  const tasks = (model >= 0 && board.tasksOf?.[model]) || board.tasks;
  const overview = overviewLoads(board);
  const several = models.length > 1;
  const across = (pick) => board.stations.map((_, station) => pick(board.loads.map((row) => row[station])));
  const columns = models.length > MOST_MODEL_COLUMNS
    ? [["Lightest model", across(smallest)], ["Heaviest model", across(largest)], ...(model < 0 ? [] : [[models[model], board.loads[model]]])]
    : models.map((name, index) => [name, board.loads[index]]);
  const load = (value) => html("td", { class: exceeds(value, board.takt) ? "over" : null }, brief(value));
  const chip = ({ name, description, when, how, moved }) =>
    html("span", { class: moved ? "task-name moved" : "task-name" }, name, [description, when && `(if ${when})`, how].map((text) => text && html("small", {}, ` ${text}`)));
  const measures = board.measures ?? [];
  const rows = board.stations.map((name, station) => [
    name,
    ...(board.workers ? [board.workers[station]] : []),
    ...(tasks ? [tasks[station].map(chip)] : []),
    ...(board.resources ? [board.resources[station]] : []),
    ...measures.map(({ amounts, limits }) => amountCell(amounts[station], limits[station])),
    load(overview[station]),
    ...(several ? columns.map(([, row]) => load(row[station])) : []),
  ]);
  const words = ["Station", board.workers && "Worker", tasks && "Tasks", board.resources && (board.resourcesAre ?? "Resources")].filter(Boolean);
  return table([...words, ...measures.map(({ name }) => name), ...(several ? [board.shares ? "Mixed" : "Slowest", ...columns.map(([name]) => name)] : ["Load"])], rows, words.length);
}
