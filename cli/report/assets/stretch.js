// The stretch of the launch sequence that the sequence and movement charts show: units first to end, without end, from 0.

const ALL_AT_ONCE = 150;
const OPENING_UNITS = 60;
const FEWEST_UNITS = 4;
const MOST_NAMED = 400;

const openingStretch = (count) => ({ first: 0, end: count > ALL_AT_ONCE ? OPENING_UNITS : count });

// Slid, and if need be cut, to lie inside the sequence.
function stretchWithin(count, first, length) {
  length = Math.max(1, Math.min(count, Math.round(length)));
  first = Math.max(0, Math.min(count - length, Math.round(first)));
  return { first, end: first + length };
}

// At most `most` stretches of nearly equal length that cover this one.
function divided({ first, end }, most) {
  const count = Math.max(1, Math.min(end - first, Math.floor(most)));
  const edge = (part) => first + Math.floor((part * (end - first)) / count);
  return upTo(count).map((part) => ({ first: edge(part), end: edge(part + 1) }));
}

const stretchName = ({ first, end }) => (end - first > 1 ? `units ${figure(first + 1)} to ${figure(end)}` : `unit ${figure(end)}`);
const unitAt = (x, left) => Math.max(x.low, Math.min(x.high - 1, Math.floor(x.low + ((left - x.from) / (x.to - x.from)) * (x.high - x.low))));
const boxPath = (left, top, right, bottom) => `${trace([[left, top], [right, top], [right, bottom], [left, bottom]])}Z`;

// Unit numbers count from 1, and stand over the middle of their unit.
function unitNumbers(x, height) {
  const numbers = ticks({ ...x, low: x.low + 1 }, 44, 1);
  return numbers.map((number) => caption(x(number - 0.5), height, figure(number)));
}

// A chart along the scale `x` of units. A drag calls `choose(first, length)`, and a click `choose(unit, null)`.
function draggableChart(x, width, height, title, choose, ...children) {
  const band = svg("rect", { class: "range", y: 0, height, width: 0 });
  let start = null;
  return chart(width, height, title, {
    class: "draggable",
    pointerdown: (event) => {
      if (event.button !== 0) return;
      [start] = pointerIn(event);
      event.currentTarget.setPointerCapture(event.pointerId);
    },
    pointermove: (event) => {
      const [left] = pointerIn(event);
      if (start !== null) filled(band, { x: Math.min(start, left), width: Math.abs(left - start) }, []);
    },
    pointercancel: () => {
      start = null;
      band.setAttribute("width", 0);
    },
    pointerup: (event) => {
      if (start === null) return;
      const [from, to] = [start, pointerIn(event)[0]].sort((a, b) => a - b);
      start = null;
      band.setAttribute("width", 0);
      showTip(event, null);
      choose(unitAt(x, from), to - from < 4 ? null : Math.max(FEWEST_UNITS, unitAt(x, to) + 1 - unitAt(x, from)));
    },
  }, children, band);
}

// Built once, so that a button keeps the keyboard's focus. `update` tells it the stretch and the units in all.
function stretchControls(zoom) {
  let [first, length, count] = [0, 0, 0];
  const button = (text, title, click) => html("button", { "aria-label": title, title, click }, text);
  const scaled = (wanted) => zoom(first + (length - wanted) / 2, wanted);
  const field = (title, change) => html("input", { type: "number", min: 1, "aria-label": title, change });
  const typed = (input, otherwise) => Math.max(1, Math.min(count, Math.round(input.value === "" ? otherwise : Number(input.value))));
  const from = field("First unit", () => {
    const start = typed(from, first + 1) - 1;
    zoom(start, start < first + length ? first + length - start : Math.min(length, count - start));
  });
  const to = field("Last unit", () => {
    const end = typed(to, first + length);
    const start = end > first ? first : Math.max(0, end - length);
    zoom(start, end - start);
  });
  const earlier = button("‹", "Earlier units", () => zoom(first - length, length));
  const later = button("›", "Later units", () => zoom(first + length, length));
  const closer = button("+", "Zoom in", () => scaled(Math.max(FEWEST_UNITS, length / 2)));
  const wider = button("−", "Zoom out", () => scaled(length * 2));
  const all = button("All", "All units", () => zoom(0, count));
  return {
    element: html("div", { class: "choices stretch" }, earlier, html("label", {}, "Units ", from, " to ", to), later, closer, wider, all),
    update(stretch, units) {
      [first, length, count] = [stretch.first, stretch.end - stretch.first, units];
      [from.value, to.value, from.max, to.max] = [first + 1, stretch.end, count, count];
      [earlier.disabled, later.disabled] = [first === 0, stretch.end === count];
      [closer.disabled, wider.disabled, all.disabled] = [length <= FEWEST_UNITS, length === count, length === count];
    },
  };
}
