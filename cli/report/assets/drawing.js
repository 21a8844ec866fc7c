// Elements, scales and axes. Text only ever enters the page as text nodes or attribute values.

const byId = (id) => document.getElementById(id);
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const largest = (numbers) => numbers.reduce((most, number) => Math.max(most, number), -Infinity);
const smallest = (numbers) => numbers.reduce((least, number) => Math.min(least, number), Infinity);
const upTo = (count) => Array.from({ length: count }, (_, index) => index);
const exceeds = (amount, limit) => amount > limit + (1e-9 * Math.abs(limit) || 1e-10);
const percent = (share) => `${(100 * share).toFixed(1)}%`;
const shorten = (text, room) => ([...text].length > room ? `${[...text].slice(0, Math.max(1, room - 1)).join("")}…` : text);

const LETTER_WIDTH = 6.6;
const WHOLE = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 });
const SIX_DIGITS = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 6 });
const FOUR_DIGITS = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 4 });
const COMPACT = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 5 });

const figure = (value) => (Math.abs(value) < 1e-12 ? "0" : (Math.abs(value) < 1e5 ? SIX_DIGITS : WHOLE).format(value));
const brief = (value) => (Math.abs(value) < 1e-12 || Math.abs(value) >= 1e4 ? figure(value) : FOUR_DIGITS.format(value));
const tickLabel = (value) => (Math.abs(value) < 1e6 ? figure(value) : COMPACT.format(value));

// No red among them: red is utility work.
const MODEL_COLOURS = ["#3b78d8", "#e39b16", "#2a9d6f", "#8e63ce", "#22aac6", "#9a6b44", "#d877b8", "#8a9a2b", "#64748b"];
const modelColour = (model) => MODEL_COLOURS[model] ?? `hsl(${50 + ((model * 117) % 270)} 50% ${40 + (model % 3) * 9}%)`;

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (name === "style") Object.assign(element.style, value);
    else if (value !== null && value !== undefined) element.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) {
    if (child || child === 0) element.append(child);
  }
  return element;
}

const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

// A long line stays scrolled to the same stations when another plan or model is drawn.
function replace(id, ...children) {
  const panes = () => [...byId(id).querySelectorAll(".scroll")];
  const offsets = panes().map((pane) => [pane.scrollLeft, pane.scrollTop]);
  byId(id).replaceChildren();
  filled(byId(id), {}, children);
  if (offsets.flat().some(Boolean)) panes().forEach((pane, index) => pane.scrollTo(offsets[index]?.[0] ?? 0, offsets[index]?.[1] ?? 0));
}

const chart = (width, height, title, attributes, ...children) =>
  svg("svg", { width, height, viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": title, ...attributes }, children);
const caption = (x, y, text, anchor = "middle", attributes = {}) => svg("text", { x, y, "text-anchor": anchor, ...attributes }, text);
const rule = (x1, y1, x2, y2, kind) => svg("line", { x1, y1, x2, y2, class: kind });
const trace = (points) => `M${points.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`;

function pointerIn(event) {
  const box = event.currentTarget.getBoundingClientRect();
  return [event.clientX - box.left, event.clientY - box.top];
}

// A linear map from [low, high] to pixels; a flat range is widened so that it lands in the middle.
function scale(low, high, from, to, padding = 0) {
  const spare = exceeds(high, low) ? (high - low) * padding : Math.abs(low) * 0.1 || 1;
  const least = low < 0 ? -Infinity : 0; // no tick below zero unless a value is
  [low, high] = [low - spare, high + spare];
  const place = (value) => from + ((value - low) / (high - low)) * (to - from);
  return Object.assign(place, { low, high, from, to, least });
}

function ticks({ low, high, from, to, least }, spacing, leastStep = 0) {
  const rough = Math.max(leastStep, (high - low) / Math.max(2, Math.abs(to - from) / spacing));
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => size >= rough);
  const first = Math.ceil(Math.max(least, low) / step);
  return upTo(Math.floor(high / step) - first + 1).map((index) => (first + index) * step);
}

function yAxis(y, left, right, title, leastStep = 0) {
  const middle = (y.from + y.to) / 2;
  return [
    ticks(y, 32, leastStep).map((tick) => [rule(left, y(tick), right, y(tick), "grid"), caption(left - 6, y(tick) + 4, tickLabel(tick), "end")]),
    title && caption(11, middle, title, "middle", { transform: `rotate(-90 11 ${middle})` }),
  ];
}

function xAxis(x, bottom, title, leastStep = 0) {
  return [
    rule(x.from, bottom, x.to, bottom, "axis"),
    ticks(x, 56, leastStep).map((tick) => [rule(x(tick), bottom, x(tick), bottom + 4, "axis"), caption(x(tick), bottom + 16, tickLabel(tick))]),
    caption((x.from + x.to) / 2, bottom + 33, title),
  ];
}

function showTip(event, text) {
  const tip = byId("tip");
  tip.hidden = !text;
  tip.textContent = text ?? "";
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
  tip.style.top = `${Math.max(0, Math.min(event.clientY + 14, innerHeight - tip.offsetHeight - 8))}px`;
}

const tipped = (textAt) => ({ pointermove: (event) => showTip(event, textAt(event)), pointerleave: (event) => showTip(event, null) });

function menu(labels, chosen, choose, attributes = {}) {
  const options = labels.map((label, index) => html("option", { value: index, selected: index === chosen ? "" : null }, shorten(label, 60)));
  return html("select", { ...attributes, change: (event) => choose(Number(event.target.value)) }, options);
}

// Buttons while they fit on a line, otherwise a menu.
function choices(title, labels, chosen, choose) {
  if (labels.length > 12 || labels.join("").length > 80) return menu(labels, chosen, choose, { "aria-label": title });
  const press = (index) => {
    buttons.forEach((button, other) => button.setAttribute("aria-pressed", other === index));
    choose(index);
  };
  const buttons = labels.map((label, index) => html("button", { "aria-pressed": index === chosen, click: () => press(index) }, label));
  return html("div", { class: "choices", role: "group", "aria-label": title }, buttons);
}

// The first `textColumns` columns hold words, the rest numbers. A cell is its content, or a ready <td>.
function table(headings, rows, textColumns = 1) {
  const cell = (tag) => (content, column) =>
    content instanceof HTMLTableCellElement ? content : html(tag, { class: column < textColumns ? "text" : null }, content);
  const body = html("tbody", {}, rows.map((row) => html("tr", {}, row.map(cell("td")))));
  return html("div", { class: "scroll" }, html("table", {}, html("thead", {}, html("tr", {}, headings.map(cell("th")))), body));
}
