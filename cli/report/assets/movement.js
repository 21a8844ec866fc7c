// Each operator's path through the station, unit by unit. An operator is {name, window, units, carried},
// and each of its units {start, time, end, utility, idle}, measured in time from the start of the station.

function workUnit(start, time, window, interval) {
  const utility = Math.max(0, start + time - window);
  const end = start + time - utility;
  return { start, time, utility, end, idle: Math.max(0, interval - end) };
}

function movementChart(operators, units, room) {
  const [left, right, rowHeight, head] = [92, 118, 68, 20];
  const slot = Math.max(2, (room - left - right) / units.length);
  const width = left + slot * units.length + right;
  const reach = largest(operators.map(({ window, units: done }) => window + largest(done.map(({ utility }) => utility))));
  const every = Math.ceil(34 / slot);

  function row(operator, index) {
    const top = head + index * rowHeight;
    const y = scale(0, reach, top + rowHeight - 6, top + 6);
    const begins = (unit) => left + slot * (unit + 0.1);
    const ends = (unit) => left + slot * (unit + 0.8);
    const work = new Map();
    let [walks, utility] = ["", ""];
    operator.units.forEach((done, unit) => {
      const { model } = units[unit];
      work.set(model, (work.get(model) ?? "") + trace([[begins(unit), y(done.start)], [ends(unit), y(done.end)]]));
      walks += trace([[ends(unit), y(done.end)], [begins(unit + 1), y(operator.units[unit + 1]?.start ?? operator.carried)]]);
      // At least three pixels, so that a little utility work still shows.
      const past = Math.min(y(done.end + done.utility), y(done.end) - 3);
      if (exceeds(done.utility, 0)) utility += trace([[ends(unit), y(done.end)], [ends(unit), past]]);
    });
    const describe = (event) => {
      const unit = Math.max(0, Math.min(units.length - 1, Math.floor(pointerIn(event)[0] / slot)));
      const done = operator.units[unit];
      return `${operator.name}, unit ${unit + 1}: ${units[unit].name}\nStarts at ${figure(done.start)}, needs ${figure(done.time)}\n`
        + `Utility work ${figure(done.utility)}, idle ${figure(done.idle)}`;
    };
    const overload = sum(operator.units.map((done) => done.utility));
    const middle = (y(0) + y(operator.window)) / 2;
    const notes = [
      [`utility ${brief(overload)}`, exceeds(overload, 0) ? "over" : null],
      [`idle ${brief(sum(operator.units.map((done) => done.idle)))}`, null],
      ...(exceeds(operator.carried, 0) && !operator.uncounted ? [[`left over ${brief(operator.carried)}`, "over"]] : []),
    ];
    const span = { x: left, width: slot * units.length };
    return [
      svg("rect", { class: "station", ...span, y: y(operator.window), height: y(0) - y(operator.window) }),
      caption(left - 8, middle - 2, shorten(operator.name, 12), "end", { class: "strong" }),
      caption(left - 8, middle + 12, `window ${brief(operator.window)}`, "end"),
      svg("path", { class: "walk", d: walks }),
      [...work].map(([model, d]) => svg("path", { class: "work", stroke: modelColour(model), d, style: { strokeWidth: Math.min(2.5, slot / 3) } })),
      utility && svg("path", { class: "utility", d: utility, style: { strokeWidth: Math.min(5, slot) } }),
      notes.map(([text, kind], line) => caption(width - right + 10, middle + 4 + 13 * (line - (notes.length - 1) / 2), text, "start", { class: kind })),
      svg("rect", { ...span, y: top, height: rowHeight, fill: "transparent", ...tipped(describe) }),
    ];
  }

  const positions = units.map((_, unit) => unit % every === 0 && caption(left + slot * (unit + 0.45), 13, unit + 1));
  return html("div", { class: "scroll" }, chart(width, head + rowHeight * operators.length, "Operator movement", {},
    caption(left - 8, 13, "Unit", "end"), positions, operators.map(row)));
}

function launchSequence(units) {
  const unit = ({ model, name, customer }, index) =>
    html("li", { style: { borderColor: modelColour(model) } }, html("small", {}, index + 1), name, customer && html("small", {}, customer));
  return html("ol", { class: "units" }, units.map(unit));
}
