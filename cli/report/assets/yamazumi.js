// Station loads stacked by task. A board is one line's stations, as the kinds' scripts build it:
// stacks[model][station] lists blocks {name, time, description, note, setup}, and loads[model][station] is their sum.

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
function yamazumi(board, model, room, height) {
  const stacks = model < 0 ? overviewStacks(board) : board.stacks[model];
  const loads = model < 0 ? overviewLoads(board) : board.loads[model];
  const [left, right] = [52, 78];
  const slot = Math.max(9, (room - left - right) / stacks.length);
  // A long line gets narrow columns, so that it is seen whole. Those have room for few words: the rest is in the tips.
  const narrow = slot < 36;
  const namedEvery = narrow ? Math.ceil(36 / slot) : 1;
  const width = left + slot * stacks.length + right;
  const thickness = Math.min(130, slot * 0.84);
  const top = largest([...board.loads.flat(), ...board.limits.map(({ value }) => value), ...(board.windows ?? [])]);
  const y = scale(0, top || 1, height - 22, 20);
  const centre = (station) => left + slot * (station + 0.5);

  function column(stack, station) {
    let [level, tasks] = [0, 0];
    const blocks = stack.map((block) => {
      const [base, summit] = [y(level), y((level += block.time))];
      const whole = narrow && `${board.stations[station]}, load ${figure(loads[station])}`;
      const text = [whole, `${block.name}: ${figure(block.time)}`, block.description, block.note].filter(Boolean).join("\n");
      const kind = block.setup ? "block setup" : tasks++ % 2 ? "block other" : "block";
      const box = { x: centre(station) - thickness / 2, y: summit, width: thickness, height: base - summit };
      const name = shorten([block.name, thickness > 70 && block.description].filter(Boolean).join(" "), Math.floor((thickness - 2) / LETTER_WIDTH));
      return [
        svg("rect", { class: kind, ...box, ...tipped(() => text) }),
        !narrow && box.height >= 12 && caption(centre(station), (base + summit) / 2 + 4, name, "middle", { class: "strong" }),
      ];
    });
    const name = board.stations[station];
    return [blocks, station % namedEvery === 0 && caption(centre(station), height - 6, shorten(name, Math.floor((slot * namedEvery) / LETTER_WIDTH)), "middle", tipped(() => name))];
  }

  // A total moves up past any line that would strike it through.
  const busiest = loads.indexOf(largest(loads));
  function total(load, station) {
    if (narrow && station !== busiest) return null;
    const lines = [...board.limits.map(({ value }) => value), board.windows?.[station] ?? 0].map(y).sort((a, b) => b - a);
    const base = lines.reduce((level, line) => (line < level && line > level - 17 ? line : level), y(load));
    return caption(centre(station), base - 5, brief(load), "middle", { class: `total halo ${exceeds(load, board.takt) ? "over" : "strong"}` });
  }
  const windowMark = (length, station) => rule(centre(station) - slot * 0.46, y(length), centre(station) + slot * 0.46, y(length), "window");
  let taken = -Infinity;
  const limits = board.limits.toSorted((a, b) => b.value - a.value).map(({ label, value }) => {
    taken = Math.max(y(value) - 2, taken + 27);
    const words = (text, below) => caption(width - right + 6, taken + below, text, "start", { class: "over" });
    return [rule(left, y(value), width - right + 2, y(value), "limit"), words(label, 0), words(brief(value), 13)];
  });
  return html("div", { class: "scroll" }, chart(width, height, "Station loads stacked by task", {},
    yAxis(y, left, width - right, "Time"), stacks.map(column), board.windows?.map(windowMark), limits, loads.map(total)));
}

const MOST_MODEL_COLUMNS = 24;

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
  const chip = ({ name, description, how, moved }) =>
    html("span", { class: moved ? "task-name moved" : "task-name" }, name, [description, how].map((text) => text && html("small", {}, ` ${text}`)));
  const rows = board.stations.map((name, station) => [
    name,
    ...(tasks ? [tasks[station].map(chip)] : []),
    ...(board.resources ? [board.resources[station]] : []),
    load(overview[station]),
    ...(several ? columns.map(([, row]) => load(row[station])) : []),
  ]);
  const words = ["Station", tasks && "Tasks", board.resources && "Resources"].filter(Boolean);
  return table([...words, ...(several ? [board.shares ? "Mixed" : "Slowest", ...columns.map(([name]) => name)] : ["Load"])], rows, words.length);
}
