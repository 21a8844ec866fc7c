// The result of `mmal simulate`: output, where the stations' time goes, the plans compared, and buffers.

const SIMULATION_STATES = [
  ["working", "Working", "var(--dot)"],
  ["blocked", "Blocked", "var(--picked)"],
  ["starved", "Starved", "var(--setup)"],
  ["down", "Down", "var(--bad)"],
];
const SIMULATION_COUNTS = [["failures", "Failures"], ["line_stops", "Line stops"], ["utility_calls", "Utility calls"], ["utility_work", "Utility work"]];
const SIMULATION_FLOWS = {
  utility: "A utility worker finishes what is left at a station's end.",
  stop: "The conveyor waits for late operators.",
  unpaced: "Units move on when there is room.",
};

const simulationRange = ([low, high], format = brief) => (format(low) === format(high) ? "" : `${format(low)} to ${format(high)}`);
const simulationSigned = (value) => (Math.abs(value) < 1e-3 ? "0" : `${value < 0 ? "−" : "+"}${figure(Math.abs(value) < 100 ? Number(Math.abs(value).toPrecision(3)) : Math.round(Math.abs(value)))}`);
const simulationHint = (...text) => html("p", { class: "hint" }, text);
const simulationKey = (entries) =>
  entries.map(([label, colour]) => html("span", { style: { marginRight: "14px", whiteSpace: "nowrap" } }, html("span", { class: "swatch", style: { background: colour } }), label));

function simulationVerdict(difference, factor, more = "more", less = "less") {
  const [low, high] = difference.interval.map((end) => simulationSigned(end * factor));
  if (low === "0" && high === "0") return "the same";
  const word = difference.is_noise ? "only noise" : difference.value > 0 ? more : less;
  return `${simulationSigned(difference.value * factor)}${low === high ? "" : ` (${low} to ${high})`}: ${word}`;
}

function simulationFigures(result, plan) {
  const box = (label, value, note) => html("div", {}, html("dt", {}, label), html("dd", {}, value), note && html("dd", { class: "note" }, note));
  const reasons = {
    rate: `1% less time there gives ${largest(plan.stations.map(({ gain }) => gain)).toFixed(2)}% more units`,
    utility_work: "most utility work; no one station limits the rate",
    load: "the busiest; no one station limits the rate",
  };
  const rivals = plan.bottleneck_rivals.length ? `; no clear lead over ${shorten(plan.bottleneck_rivals.join(", "), 30)}` : "";
  return html("dl", { class: "figures" },
    box("Units an hour", brief(plan.per_hour), simulationRange(plan.per_hour_interval)),
    box(`Units in ${brief(result.shift_hours)} hours`, brief(plan.per_shift), simulationRange(plan.per_shift_interval)),
    plan.target_chance !== null && box(`Chance of ${figure(result.target)}`, percent(plan.target_chance), simulationRange(plan.target_chance_interval, percent)),
    plan.line_stops > 0 && box("Line stops a shift", brief(Number(plan.line_stops.toPrecision(3))), `${percent(plan.stop_time / result.hour / result.shift_hours)} of the time`),
    result.flow === "utility" && box("Utility calls a shift", brief(Number(plan.utility_calls.toPrecision(3))), `${brief(plan.utility_work)} ${result.time_unit} of work`),
    box("Bottleneck", shorten(plan.bottleneck, 40), reasons[plan.bottleneck_by] + rivals));
}

function simulationStations(plan, room) {
  const { stations } = plan;
  const [left, top, bottom] = [48, 20, 200];
  const step = Math.min(110, Math.max(15, (room - left - 4) / stations.length));
  const longest = Math.min(14, largest(stations.map(({ name }) => [...name].length)));
  const upright = longest * LETTER_WIDTH > step - 4;
  const y = scale(0, 100, bottom, top);
  const bars = stations.map((station, index) => {
    const [x, isBottleneck] = [left + step * (index + 0.5), station.name === plan.bottleneck];
    const lines = [
      station.name,
      ...SIMULATION_STATES.map(([field, label]) => `${label}: ${percent(station[field])}`),
      ...SIMULATION_COUNTS.filter(([field]) => station[field]).map(([field, label]) => `${label}: ${brief(station[field])} a shift`),
    ];
    const parts = SIMULATION_STATES.map(([field, , fill], at) => {
      const upper = 100 * sum(SIMULATION_STATES.slice(0, at + 1).map(([below]) => station[below]));
      return svg("rect", { x: x - 0.4 * step, y: y(upper), width: 0.8 * step, height: (bottom - top) * station[field], style: { fill } });
    });
    const look = { class: isBottleneck ? "over" : null, transform: upright ? `rotate(-90 ${x} ${bottom + 6})` : null };
    return svg("g", tipped(() => lines.join("\n")), parts,
      isBottleneck && caption(x, top - 6, step > 64 ? "bottleneck" : "▼", "middle", { class: "over" }),
      caption(x, bottom + (upright ? 10 : 16), shorten(station.name, 14), upright ? "end" : "middle", look));
  });
  const width = left + step * stations.length;
  const counts = SIMULATION_COUNTS.filter(([field]) => plan[field]);
  const rows = stations.map((station) => [
    station.name,
    ...SIMULATION_STATES.map(([field]) => percent(station[field])),
    `${station.gain.toFixed(2)}%`,
    ...counts.map(([field]) => figure(Number(station[field].toFixed(1)))),
  ]);
  const headings = ["Station", ...SIMULATION_STATES.map(([, label]) => label), "Gain from 1% less time", ...counts.map(([, label]) => `${label} a shift`)];
  return [
    html("h3", {}, "Where each station's time goes"),
    simulationHint(simulationKey(SIMULATION_STATES.map(([, label, colour]) => [label, colour]))),
    html("div", { class: "scroll" },
      chart(width + 2, bottom + (upright ? 14 + longest * LETTER_WIDTH : 24), "Shares of each station's time", {}, yAxis(y, left, width, "% of the time"), bars)),
    html("details", {}, html("summary", { class: "hint" }, "As a table"), table(headings, rows)),
  ];
}

function simulationShifts(result, plan, room) {
  if (plan.shifts.length < 2) return null;
  const [least, most, total] = [plan.shifts[0][0], plan.shifts.at(-1)[0], sum(plan.shifts.map(([, count]) => count))];
  const size = Math.ceil((most - least + 1) / Math.min(40, Math.sqrt(total) * 1.5));
  // A bar starts at the target, so that none holds shifts on both sides of it.
  const anchor = result.target ?? least;
  const bins = new Map();
  for (const [units, count] of plan.shifts) {
    const from = anchor + size * Math.floor((units - anchor) / size);
    bins.set(from, (bins.get(from) ?? 0) + (100 * count) / total);
  }
  const isNear = result.target !== null && Math.abs(2 * result.target - least - most) <= 2 * (most - least) + 2;
  const ends = [...bins.keys(), ...(isNear ? [result.target] : [])];
  const x = scale(smallest(ends) - 0.5, largest(ends) + size - 0.5, 48, Math.min(room, 760) - 14, 0.03);
  const y = scale(0, 1.05 * largest([...bins.values()]), 150, 16);
  const bars = [...bins].map(([from, share]) => {
    const units = size > 1 ? `${figure(Math.max(from, 0))} to ${figure(from + size - 1)}` : figure(from);
    const fill = result.target !== null && from < result.target ? "var(--picked)" : "var(--dot)";
    const width = Math.max(1, x(from + size) - x(from) - 1);
    return svg("rect", { x: x(from - 0.5), y: y(share), width, height: y(0) - y(share), style: { fill }, ...tipped(() => `${units} units\n${percent(share / 100)} of shifts`) });
  });
  const target = isNear && [rule(x(result.target - 0.5), y.from, x(result.target - 0.5), y.to, "limit"), caption(x(result.target - 0.5), 11, "target", "middle", { class: "over" })];
  return [
    html("h3", {}, "Units in one shift"),
    simulationHint(`Of ${figure(total)} simulated shifts, nine in ten made ${simulationRange(plan.shift_range, figure) || figure(plan.shift_range[0])}.`),
    chart(x.to + 14, 188, "Units in one shift", {}, yAxis(y, x.from, x.to, "% of shifts"), bars, xAxis(x, y.from, "Units", 1), target),
  ];
}

// `sign` is 1 where more is better.
function simulationDifferences(result, field, factor, title, sign, room) {
  const plans = result.plans.filter((plan) => plan[field]);
  const ends = [0, ...plans.flatMap((plan) => plan[field].interval.map((end) => end * factor))];
  if (ends.every((end) => Math.abs(end) < 1e-3)) return simulationHint(`${title}: the same for every plan.`);
  const left = 14 + LETTER_WIDTH * Math.min(room < 500 ? 12 : 28, largest(plans.map(({ name }) => [...name].length)));
  const hasWords = room - left > 520;
  const x = scale(smallest(ends), largest(ends), left, Math.min(room, 900) - (hasWords ? 260 : 34), 0.08);
  x.least = -Infinity;
  const bottom = 8 + 22 * plans.length;
  const rows = plans.map((plan, index) => {
    const { value, interval, is_noise: isNoise } = plan[field];
    const [y, words] = [15 + 22 * index, simulationVerdict(plan[field], factor)];
    const colour = isNoise ? "var(--soft)" : value * sign > 0 ? "var(--good)" : "var(--bad)";
    return svg("g", tipped(() => `${plan.name}\n${words}`),
      caption(left - 8, y + 4, shorten(plan.name, room < 500 ? 12 : 28), "end", { class: "strong" }),
      svg("line", { x1: x(interval[0] * factor), x2: x(interval[1] * factor), y1: y, y2: y, style: { stroke: colour, strokeWidth: 2 } }),
      svg("circle", { cx: x(value * factor), cy: y, r: 4, style: { fill: isNoise ? "var(--card)" : colour, stroke: colour } }),
      hasWords && caption(x.to + 12, y + 4, words, "start"));
  });
  const drawing = chart(Math.min(room, 900) - 18, bottom + 38, title, {}, rule(x(0), 2, x(0), bottom, "window"), xAxis(x, bottom, title), rows);
  // The axis of a long list is out of sight.
  return [plans.length > 20 && simulationHint(`${title}:`), html("div", { class: "scroll tall" }, drawing)];
}

function simulationComparison(result, room) {
  if (result.plans.length < 2) return null;
  const isHelped = result.plans.some((plan) => plan.utility_work > 0);
  const row = (plan) => [
    plan.name, brief(plan.per_shift), result.target && (plan.target_chance === null ? "–" : percent(plan.target_chance)),
    isHelped && brief(plan.utility_work), plan.bottleneck,
  ];
  const headings = ["Plan", "Units a shift", result.target && `Chance of ${figure(result.target)}`, isHelped && "Utility work a shift", "Bottleneck"];
  return [
    html("h3", {}, `The plans against ${result.base}`),
    simulationHint("All met the same random task times and failures. A hollow dot is only noise: its interval holds zero."),
    simulationDifferences(result, "rate_difference", result.hour * result.shift_hours, "Units a shift", 1, room),
    isHelped && simulationDifferences(result, "utility_work_difference", 1, `Utility work a shift, ${result.time_unit}`, -1, room),
    table(headings.filter(Boolean), result.plans.map((plan) => row(plan).filter(Boolean))),
  ];
}

function simulationBuffers(result, room) {
  if (!result.buffers) return null;
  const { curve, even, over_none: overNone, over_even: overEven } = result.buffers;
  const [shift, [plan]] = [result.hour * result.shift_hours, result.plans];
  const where = ({ added }) => added.flatMap((count, at) => (count ? `${count} after ${plan.stations[at].name}` : [])).join(", ");
  const ends = [...curve, even].flatMap((point) => point.rate_interval.map((end) => end * shift));
  const x = scale(0, even.places, 64, Math.min(room, 760) - 14, 0.03);
  const y = scale(smallest(ends), largest(ends), 190, 10, 0.08);
  const edge = (side) => curve.map((point) => [x(point.places), y(point.rate_interval[side] * shift)]);
  const mark = (point, title, attributes) =>
    svg("circle", { cx: x(point.places), cy: y(point.rate * shift), r: 4.5, ...attributes, ...tipped(() => `${title}: ${brief(point.rate * shift)} units a shift\n${where(point)}`) });
  return [
    html("h3", {}, `Further buffer places for ${plan.name}`),
    html("p", {}, `Best: ${where(curve.at(-1))}.`),
    simulationHint(
      `On fresh random numbers, in units a shift: against no further place, ${simulationVerdict(overNone, shift, "better", "worse")}.`,
      ` Against an even spread (the hollow dot), ${simulationVerdict(overEven, shift, "better", "worse")}.`),
    chart(x.to + 14, 228, "Units a shift against further buffer places", {},
      yAxis(y, x.from, x.to, "Units a shift"), xAxis(x, y.from, "Further places", 1),
      svg("path", { d: `${trace([...edge(0), ...edge(1).toReversed()])}Z`, style: { fill: "var(--accent)", fillOpacity: 0.18 } }),
      svg("path", { class: "curve", d: trace(curve.map((point) => [x(point.places), y(point.rate * shift)])) }),
      mark(even, "Spread evenly", { style: { fill: "var(--card)", stroke: "var(--ink)" } }),
      curve.map((point) => mark(point, `${point.places} further`, { style: { fill: "var(--accent)" } }))),
  ];
}

function simulationView(result, room) {
  const [{ units, replications }] = result.plans;
  const chosen = html("div");
  const show = (index) => {
    const plan = result.plans[index];
    chosen.replaceChildren();
    filled(chosen, {}, [simulationFigures(result, plan), simulationStations(plan, room), simulationShifts(result, plan, room)]);
  };
  show(0);
  return html("div", { class: "simulation" },
    simulationHint(
      `${result.plans.length > 1 ? "" : `${result.plans[0].name}. `}${SIMULATION_FLOWS[result.flow]} `,
      `Ranges are 95% intervals, from ${figure(units)} units in ${replications} replications with seed ${result.seed}. `, result.notes.join(" ")),
    result.plans.length > 1 && choices("Simulated plan", result.plans.map(({ name }) => name), 0, show),
    chosen, simulationComparison(result, room), simulationBuffers(result, room));
}
