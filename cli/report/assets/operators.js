// The movement recurrence, for every kind of line. The tests hold it equal to the evaluator's.
// Only the report has it, as it holds too many plans to carry their movement; movement.js draws the result.

// The operators of one station. `lanes` is {name, times} for each side, with a time for every unit launched; the first
// `earlier` units are yesterday's. Operator k of a `crew` takes units k, k + crew and so on, with that many times the
// window and the interval. Two sides return together, when the later is done, so what is left over counts on the first.
function stationOperators(lanes, stationWindow, launchInterval, crew = 1, earlier = 0) {
  const [window, interval] = [crew * stationWindow, crew * launchInterval];
  return upTo(lanes.length && crew).flatMap((turn) => {
    const worked = lanes.map(() => []);
    let start = 0;
    for (let unit = 0; unit < lanes[0].times.length; unit++) {
      const passed = unit % crew !== turn;
      let latest = 0;
      for (let side = 0; side < lanes.length; side++) {
        const time = passed ? 0 : lanes[side].times[unit];
        const end = Math.min(start + time, window);
        if (unit >= earlier) worked[side].push({ start, time, end, utility: start + time - end, idle: passed ? 0 : Math.max(0, interval - end), passed });
        latest = Math.max(latest, end);
      }
      if (!passed) start = Math.max(0, latest - interval);
    }
    return lanes.map(({ name }, side) => ({
      name: crew > 1 ? `${name}, no. ${turn + 1}` : name, window, units: worked[side], carried: start, uncounted: side > 0,
    }));
  });
}
