// The launch sequence: the whole day as a strip, a stretch of it as cards to drag, and the operators' movement there.

const orders = { stretch: null, page: 0, day: null, movement: null, timer: 0, controls: stretchControls((first, length) => zoomOrders(first, length)) };

function openOrders() {
  orders.movement = null;
  replace("view",
    html("div", { class: "pane" },
      html("div", { id: "strip" }),
      html("div", { id: "order-tools", class: "bar" }, hint("Drag a card, or move it with Shift and the arrows. P pins it."), html("span", { class: "spacer" }), orders.controls.element),
      html("div", { id: "cards" }),
      html("div", { id: "movement" })));
}

function zoomOrders(first, length) {
  orders.stretch = stretchWithin(app.plan.launches.sequence.length, first, length);
  drawOrders();
}

const unitsOf = () => app.plan.launches.sequence.map((model, position) => ({ model, name: unitName(position) }));

function drawStrip() {
  const [{ day, stretch }, count] = [orders, app.plan.launches.sequence.length];
  const utility = orders.movement?.utility.length === count ? orders.movement.utility : app.line.moving ? upTo(count).map(() => 0) : null;
  const room = byId("strip").clientWidth;
  replace("strip", day
    ? dayChart(day, utility, { first: 0, end: count }, stretch, room, zoomOrders, "The whole day")
    : count > OPENING_UNITS && sequenceStrip(unitsOf(), utility, stretch, room, zoomOrders));
}

function drawOrders() {
  const { line, plan } = app;
  const count = plan.launches.sequence.length;
  const { first, end } = orders.stretch ?? openingStretch(count);
  const stretch = (orders.stretch = stretchWithin(count, first, end - first));
  orders.day = line.day && dayOf(line.day, plan.launches, plan.launches);
  orders.controls.update(stretch, count);
  orders.controls.element.hidden = count <= OPENING_UNITS;
  drawStrip();
  const pinned = new Set(plan.pins.positions);
  redraw("cards", stretch.end - stretch.first > MOST_NAMED
    ? hint(`Zoom in to ${MOST_NAMED} units or fewer to move them.`)
    : upTo(stretch.end - stretch.first).map((at) => orderCard(stretch.first + at, pinned)));
  // The movement takes longer than the cards, so it follows once they are on screen.
  clearTimeout(orders.timer);
  if (line.moving) orders.timer = setTimeout(drawMovement, 60);
}

function orderCard(position, pinned) {
  const { day } = orders;
  const [launch, model] = [day?.launches[position], app.plan.launches.sequence[position]];
  const breaches = app.plan.breaches.filter(({ positions }) => positions.includes(position));
  const crowding = day?.rules.filter((each) => each.crowded[position] && each.carriers[position]) ?? [];
  const classes = ["chip unit", breaches.length && "faulty", isSelected("position", position) && "selected", launch?.change === "moved" && "moved", launch?.change === "frozen" && "frozen"];
  const tip = () => [day ? launchTip(day, position) : `Position ${position + 1}: ${unitName(position)}`, ...breaches.map(({ message }) => sentence(message))].join("\n");
  const warnings = [launch?.late > 0 && `late by ${figure(launch.late)}`, ...crowding.map(({ option }) => option)].filter(Boolean);
  return html("button", {
    class: classes.filter(Boolean).join(" "), ...handle("position", position), "data-key": `position ${position}`, ...tipped(tip),
    tabindex: isSelected("position", position) || position === orders.stretch.first ? 0 : -1,
    style: { "borderBottomColor": day?.colours ? day.paints[launch.colour] : modelColour(model) },
  },
  html("small", {}, pinned.has(position) && pinMark(), figure(position + 1), launch?.time && ` · ${launch.time.match(/\d\d:\d\d/)?.[0] ?? ""}`),
  html("span", {}, unitName(position)),
  day && html("small", { class: warnings.length ? "warning" : null }, warnings.join(", ") || (launch.order && day.hasFamilies && launch.family) || "\u00a0"));
}

async function drawMovement() {
  const [{ stretch }, { revision }] = [orders, app.state];
  const movement = await get("movement", { ...stretch, page: orders.page }).catch(() => null);
  if (!movement || app.tab !== "Sequence" || stretch !== orders.stretch || revision !== app.state.revision) return;
  orders.movement = movement;
  const operators = movement.operators.map((operator) => ({ ...operator, units: Array(stretch.first).concat(operator.units) }));
  const choose = (page) => {
    orders.page = page;
    drawMovement();
  };
  drawStrip();
  redraw("movement",
    html("div", { class: "bar" }, html("h2", {}, "Operator movement"), movement.pages.length > 1 && menu(movement.pages, orders.page, choose, { "aria-label": "Stations", "data-key": "page" })),
    hint("Each operator follows a unit through the station and walks back. Red is utility work: what could not be finished there."),
    movementChart(operators, unitsOf(), stretch, byId("movement").clientWidth, zoomOrders));
}

function revealPosition(position) {
  const { first, end } = orders.stretch;
  if (position < first || position >= end) zoomOrders(position - (end - first) / 2, Math.min(end - first, MOST_NAMED));
}

/** @returns {[Edit, () => void]} The edit, and what makes the selection follow it. */
const orderMove = (position, to) => [{ do: "move order", position, to }, () => {
  app.selected = { kind: "position", at: to };
  const { first, end } = orders.stretch;
  if (to < first || to >= end) orders.stretch = stretchWithin(app.plan.launches.sequence.length, to - (end - first) / 2, end - first);
}];

function orderLanding(position, x, y) {
  const count = app.plan.launches.sequence.length;
  const strip = byId("strip").querySelector('rect[fill="transparent"]')?.getBoundingClientRect();
  const landing = (to, caret) => {
    const [change, then] = orderMove(position, to);
    return { edit: change, then, caret, words: `to position ${figure(to + 1)}${app.line.day?.times ? `, at ${app.line.day.times[to]}` : ""}` };
  };
  if (strip && isInside(strip, x, y)) return landing(Math.min(count - 1, Math.floor(((x - strip.left) / strip.width) * count)), { left: x, top: strip.top, width: 0, height: strip.height });
  const cards = [...byId("cards").querySelectorAll(".unit")].map((card) => card.getBoundingClientRect());
  const at = cards.findIndex((box) => isInside(box, Math.max(box.left, x - 4), Math.max(box.top, y - 4)) && x >= box.left && y >= box.top);
  if (at < 0) return null;
  const [to, box] = [orders.stretch.first + at, cards[at]];
  return landing(to, { left: to > position ? box.right + 1 : box.left - 3, top: box.top, width: 0, height: box.height });
}
