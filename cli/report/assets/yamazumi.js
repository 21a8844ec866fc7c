// The Yamazumi chart: station loads stacked by task. Its bars are {columns, limits, top}.
// A column is {name, under, blocks, load, over, peak, window}, and a block {name, time, description, note, when, split, setup}.

const TIME_KINDS = { "value-added": "Value-added", "non-value-added": "Non-value-added", walking: "Walking", unclassified: "Not classified", setups: "Setups", waiting: "Waiting" };
const NAMING_SLOT = 46;

// A column narrower than NAMING_SLOT has room for few words: the rest is in the tips.
function yamazumiLayout({ columns, limits, top }, room, height, leastSlot = 9, foot = columns.some(({ under }) => under) ? 36 : 22) {
  const [left, right] = [52, 70];
  const slot = Math.max(leastSlot, (room - left - right) / columns.length);
  const y = scale(0, largest([top, ...limits.map(({ value }) => value), ...columns.map(({ window }) => window ?? 0)]) || 1, height - foot, 20);
  return { left, right, slot, height, foot, y, width: left + slot * columns.length + right, thickness: Math.min(150, slot * 0.86) };
}

function blockTip({ name, time, description, note, when, split }) {
  const whole = sum(Object.values(split ?? {}));
  const parts = whole > 0 && Object.entries(split).filter(([, part]) => part).map(([kind, part]) => `${percent(part / whole)} ${kind}`);
  return [`${name}: ${figure(time)}`, description, when && `If ${when}`, parts && parts.join(", "), note].filter(Boolean).join("\n");
}

// The text in at most `most` lines, the last of which is cut short if need be.
function wrapped(text, letters, most) {
  const lines = [];
  for (const word of text.split(" ")) {
    if (lines.length && (lines.length >= most || lines.at(-1).length + word.length < letters)) lines[lines.length - 1] += ` ${word}`;
    else lines.push(word);
  }
  return lines.map((line) => shorten(line, letters));
}

// A block's box divided from the bottom up, in proportion to the kinds of its time.
function splitBox({ split = {} }, box) {
  const whole = sum(Object.values(split));
  let y = box.y + box.height;
  return Object.keys(TIME_KINDS).filter((kind) => split[kind] > 0).map((kind) => {
    const height = (box.height * split[kind]) / whole;
    return svg("rect", { class: `part ${kind}`, ...box, y: (y -= height), height });
  });
}

const hasSplit = ({ split = {} }) => sum(Object.values(split)) > 0;
const kindKey = (kind, text = TIME_KINDS[kind]) => html("span", { class: "key" }, html("span", { class: `swatch ${kind}` }), text);
const splitLegend = (tasks) => [
  Object.keys(TIME_KINDS).filter((kind) => tasks.some(({ split }) => split?.[kind] > 0)).map((kind) => kindKey(kind)),
  !tasks.every(hasSplit) && kindKey("unclassified"),
];

// Only the columns from `first` up to `end` are drawn. `marks(block, station)` gives a block further attributes.
function yamazumi({ columns, limits }, layout, { bySplit = false, first = 0, end = columns.length, marks = (_block, _station) => ({ class: "" }) } = {}) {
  const { left, right, slot, width, height, foot, thickness, y } = layout;
  const narrow = slot < NAMING_SLOT - 10;
  const namedEvery = narrow ? Math.ceil(36 / slot) : 1;
  const centre = (station) => left + slot * (station + 0.5);
  const windowMark = (station, length) => length && rule(centre(station) - slot * 0.46, y(length), centre(station) + slot * 0.46, y(length), "window");
  const each = (draw) => upTo(end - first).map((at) => svg("g", { "data-column": first + at }, draw(first + at)));

  // One that passes the top of the scale ends in its value.
  const whisker = (x, load, peak) => [
    rule(x, y(load), x, y(Math.min(peak, y.high)), "peak"),
    exceeds(peak, y.high) ? caption(x + 4, y.to - 3, `${brief(peak)}↑`, "end", { class: "small" }) : rule(x - 4, y(peak), x + 4, y(peak), "peak"),
  ];

  function stack(station) {
    const { name, under, blocks, load, peak } = columns[station];
    let [level, tasks] = [0, 0];
    const drawn = blocks.map((block) => {
      const [base, summit] = [y(level), y((level += block.time))];
      const box = { x: centre(station) - thickness / 2, y: summit, width: thickness, height: base - summit };
      const parts = bySplit && hasSplit(block) && splitBox(block, box);
      const kind = block.setup ? "setup" : parts ? "divided" : !bySplit && tasks++ % 2 ? "other" : "";
      const small = box.height < 12;
      const words = wrapped([block.name, thickness > 60 && block.description].filter(Boolean).join(" "), Math.floor((thickness - 2) / (small ? 5.4 : LETTER_WIDTH)), Math.floor(box.height / 13));
      const own = marks(block, station);
      return [
        parts,
        svg("rect", { ...own, class: `block ${kind} ${own.class}`, ...box, ...tipped(() => `${narrow ? `${name}, load ${figure(load)}\n` : ""}${blockTip(block)}`) }),
        !narrow && box.height >= 8 && words.map((text, row) =>
          caption(centre(station), (base + summit) / 2 + (small ? 3.2 : 4) + 13 * (row - (words.length - 1) / 2), text, "middle", { class: small ? "strong small label" : "strong label" })),
      ];
    });
    const letters = Math.floor((slot * namedEvery) / LETTER_WIDTH);
    return [
      peak && exceeds(peak, load) && whisker(centre(station) + thickness / 2 - Math.min(4, thickness / 2), load, peak),
      drawn,
      foot > 10 && station % namedEvery === 0 && [name, under].map((text, row) => text && caption(centre(station), height - foot + 16 + 14 * row, shorten(text, letters), "middle", tipped(() => text))),
    ];
  }

  // A total moves up past any line that would strike it through.
  const busiest = largest(columns.map(({ load }) => load));
  function total(station) {
    const { load, over, window } = columns[station];
    if (columns[station].isSpare) return null;
    if (narrow && station !== columns.findIndex((column) => column.load === busiest)) return null;
    const lines = [...limits.map(({ value }) => value), window ?? 0].map(y).sort((a, b) => b - a);
    const base = lines.reduce((level, line) => (line < level && line > level - 17 ? line : level), y(load));
    return caption(centre(station), base - 5, brief(load), "middle", { class: `total halo ${over ? "over" : "strong"}` });
  }
  let taken = -Infinity;
  const lines = limits.toSorted((a, b) => b.value - a.value).map(({ label, value }) => {
    taken = Math.max(y(value) - 2, taken + 27);
    const words = (text, below) => caption(width - right + 6, taken + below, text, "start", { class: "over" });
    return [rule(left, y(value), width - right + 2, y(value), "limit"), words(label, 0), words(brief(value), 13)];
  });
  return chart(width, height, "Station loads stacked by task", {},
    yAxis(y, left, width - right, "Time"), each(stack), lines,
    each((station) => [windowMark(station, columns[station].window), total(station)]));
}
