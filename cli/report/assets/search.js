// How the search went: the front over time, and what each island fed the archive.

function searchView({ seconds, curves, islands }) {
  let shown = 0;

  function draw() {
    const [width, height] = [byId("convergence").clientWidth, 220];
    const { label, values } = curves[shown];
    const points = seconds.map((time, index) => [time, values[index]]).filter(([, value]) => value !== null);
    const x = scale(0, largest(seconds), 70, width - 14);
    const y = scale(smallest(points.map(([, value]) => value)), largest(points.map(([, value]) => value)), height - 38, 8, 0.06);
    const steps = points.flatMap(([time, value], index) => [[x(time), y(value)], [x(points[index + 1]?.[0] ?? time), y(value)]]);
    const describe = (event) => {
      const [time, value] = points.findLast(([at]) => x(at) <= pointerIn(event)[0]) ?? points[0];
      return `After ${brief(time)} s\n${label}: ${figure(value)}`;
    };
    const [lastX, lastY] = steps.at(-1);
    replace("convergence", chart(width, height, "Convergence", tipped(describe),
      yAxis(y, x.from, x.to, label), xAxis(x, y.from, "Seconds of search"),
      svg("path", { class: "curve", d: trace(steps) }), svg("circle", { class: "curve", cx: lastX, cy: lastY, r: 1.5 })));
  }

  const choose = (index) => {
    shown = index;
    draw();
  };
  if (curves.length > 1) replace("curves", menu(curves.map(({ label }) => label), shown, choose, { "aria-label": "Measure" }));
  const most = largest(islands.map(({ kept }) => kept)) || 1;
  const share = (kept) => [html("span", { class: "share", style: { width: `${(90 * kept) / most}px` } }), figure(kept)];
  const totals = seconds.map((_, row) => sum(islands.map(({ held }) => held[row])));
  function shareOverTime(held) {
    const [x, y] = [scale(0, largest(seconds), 0, 130), scale(0, 1, 21, 1)];
    const shares = held.map((count, row) => count / (totals[row] || 1));
    const top = shares.flatMap((part, row) => [[x(seconds[row - 1] ?? 0), y(part)], [x(seconds[row]), y(part)]]);
    return chart(130, 22, "Share of the front over time", { class: "spark" }, svg("path", { d: trace([[0, y(0)], ...top, [130, y(0)]]) }));
  }
  replace("islands", table(["Island", "Share over time", "On the final front"], islands.map(({ name, held, kept }) => [name, shareOverTime(held), share(kept)]), 3));
  return { draw: curves.length ? draw : () => replace("convergence", html("p", { class: "hint" }, "No feasible plan to follow.")) };
}
