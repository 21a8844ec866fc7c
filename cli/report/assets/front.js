// The Pareto front as a scatter and as parallel coordinates. Both pick a plan; the second also filters.

function nearestRow(rows, distance, reach) {
  let found = null;
  for (const row of rows) {
    const away = distance(row);
    if (away < reach) [found, reach] = [row, away];
  }
  return found;
}

const picking = (rowAt, pick, describe) => ({
  class: "pickable",
  click: (event) => rowAt(event) !== null && pick(rowAt(event)),
  ...tipped((event) => (rowAt(event) === null ? null : describe(rowAt(event)))),
});

// Two of the objectives, `shown`, against each other. A mark is {label, values, kind}: a plan that is not on the front.
function frontScatter({ objectives, values, marks, shown }, width, height, pick, describe, isKept = (_row) => true) {
  const placed = marks.filter((mark) => shown.every((k) => mark.values[k] !== null));
  const [xs, ys] = shown.map((k) => [...values, ...placed.map((mark) => mark.values)].map((row) => row[k]));
  const [x, y] = [scale(smallest(xs), largest(xs), 70, width - 14, 0.05), scale(smallest(ys), largest(ys), height - 38, 8, 0.07)];
  const at = (plan) => ({ cx: x(plan[shown[0]]), cy: y(plan[shown[1]]) });
  const step = (column) => Number(column.every(Number.isInteger));
  const rowAt = (event) => {
    const [left, top] = pointerIn(event);
    return nearestRow(upTo(values.length).filter(isKept), (row) => Math.hypot(x(xs[row]) - left, y(ys[row]) - top), 30);
  };
  function marked({ label, values: own, kind }, number) {
    const { cx, cy } = at(own);
    const leftward = cx > (x.from + x.to) / 2;
    return [
      svg("rect", { class: kind, x: cx - 4.5, y: cy - 4.5, width: 9, height: 9, rx: kind === "today" ? 0 : 5 }),
      caption(cx + (leftward ? -9 : 9), cy + 4 - 11 * number, label, leftward ? "end" : "start", { class: "strong halo" }),
    ];
  }
  const element = chart(width, height, "The Pareto front", picking(rowAt, pick, describe),
    yAxis(y, x.from, x.to, objectives[shown[1]].label, step(ys)),
    xAxis(x, y.from, objectives[shown[0]].label, step(xs)),
    values.map((plan, row) => svg("circle", { class: isKept(row) ? "dot" : "dot outside", r: values.length > 300 ? 2.5 : 4, ...at(plan) })),
    placed.map(marked));
  return { element, at };
}

function frontView(report, pick) {
  const { objectives, values, today } = report;
  const rows = upTo(values.length);
  const everything = today ? [...values, today.values] : values;
  const columns = objectives.map((_, k) => everything.map((row) => row[k]).filter((value) => value !== null));
  const spans = columns.map((column) => [smallest(column), largest(column)]);
  const varied = upTo(objectives.length).filter((k) => exceeds(spans[k][1], spans[k][0]));
  const shown = [...new Set([...varied, 0, 1])].slice(0, 2);
  const ranges = objectives.map(() => null);
  const markers = {};
  let inside = rows;
  let picked = null;

  const describe = (row) =>
    [`Plan ${report.numbers[row]}`, ...objectives.map(({ label }, k) => `${label}: ${figure(values[row][k])}`)].join("\n");

  function drawScatter() {
    const kept = new Set(inside);
    const marks = today ? [{ label: today.label.toLowerCase(), values: today.values, kind: "today" }] : [];
    const { element, at } = frontScatter({ objectives, values, marks, shown }, byId("scatter").clientWidth, 290, pick, describe, (row) => kept.has(row));
    const marker = svg("circle", { class: "picked", r: 7 });
    markers.scatter = () => filled(marker, at(values[picked]), []);
    replace("scatter", filled(element, {}, [marker]));
  }

  function drawParallel() {
    const count = objectives.length;
    const [width, height] = [Math.max(byId("parallel").clientWidth, 72 * count), 225];
    const x = scale(0, count - 1, 38, width - 38);
    const ys = spans.map((span) => scale(...span, height - 20, 48));
    const thread = (plan) => trace(plan.map((value, k) => [x(k), ys[k](value)]));
    const rowAt = (event) => {
      const [left, top] = pointerIn(event);
      const along = Math.max(0, Math.min(count - 1, (left - x.from) / (x(1) - x(0))));
      const k = Math.min(count - 2, Math.floor(along));
      const heightOf = (plan) => ys[k](plan[k]) * (k + 1 - along) + ys[k + 1](plan[k + 1]) * (along - k);
      return nearestRow(inside, (row) => Math.abs(heightOf(values[row]) - top), 20);
    };
    const opacity = Math.min(0.7, 2.5 / Math.sqrt(inside.length || 1));
    const marker = svg("path", { class: "picked-thread" });
    markers.parallel = () => marker.setAttribute("d", thread(values[picked]));
    replace("parallel", chart(width, height, "Parallel coordinates", picking(rowAt, pick, describe),
      svg("g", { class: "thread", "stroke-opacity": opacity }, inside.map((row) => svg("path", { d: thread(values[row]) }))),
      today && !today.values.includes(null) && svg("path", { class: "today-thread", d: thread(today.values) }),
      marker,
      ys.map((y, k) => parallelAxis(k, x(k), y))));
  }

  function parallelAxis(k, left, y) {
    const valueAt = (top) => y.low + ((top - y.from) / (y.to - y.from)) * (y.high - y.low);
    const band = svg("rect", { class: "range", x: left - 7, width: 14 });
    const cover = (a, b) => filled(band, { y: Math.min(a, b), height: Math.abs(a - b) }, []);
    const heightOf = (event) => pointerIn(event)[1] + y.to - 6;
    if (ranges[k]) cover(...ranges[k].map(y));
    let start = null;
    const handle = svg("rect", {
      class: "handle", x: left - 10, y: y.to - 6, width: 20, height: y.from - y.to + 12,
      pointerdown: (event) => {
        start = heightOf(event);
        handle.setPointerCapture(event.pointerId);
      },
      pointermove: (event) => start !== null && cover(start, heightOf(event)),
      pointerup: (event) => {
        const [from, to] = [start, heightOf(event)];
        start = null;
        if (from === null || Math.abs(to - from) < 4) return;
        ranges[k] = [valueAt(Math.max(from, to)), valueAt(Math.min(from, to))];
        draw();
      },
    });
    const words = objectives[k].label.split(/ (?=\S+$)/);
    return [
      rule(left, y.from, left, y.to, "axis"),
      words.map((word, line) => caption(left, 25 - 13 * (words.length - 1 - line), word, "middle", { class: "strong" })),
      caption(left, y.to - 7, brief(spans[k][1])),
      caption(left, y.from + 15, brief(spans[k][0])),
      band,
      handle,
    ];
  }

  function mark(row) {
    picked = row;
    if (row !== null) Object.values(markers).forEach((place) => place());
    byId("front").classList.toggle("unpicked", row === null);
  }

  function draw() {
    inside = rows.filter((row) => ranges.every((range, k) => !range || (values[row][k] >= range[0] && values[row][k] <= range[1])));
    const clear = () => {
      ranges.fill(null);
      draw();
    };
    replace("filter", ranges.some(Boolean)
      ? [`${figure(inside.length)} of ${figure(rows.length)} plans in range `, html("button", { click: clear }, "Show all")]
      : "Drag along an axis to keep a range.");
    drawScatter();
    drawParallel();
    mark(picked);
  }

  if (objectives.length > 2) {
    const choose = (axis) => (k) => {
      shown[axis] = k;
      draw();
    };
    const labels = objectives.map(({ label }) => label);
    replace("axes", ["x", "y"].map((name, axis) => html("label", {}, `${name} `, menu(labels, shown[axis], choose(axis)))));
  }
  return { draw, mark };
}
