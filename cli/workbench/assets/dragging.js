// Dragging with a pointer. Anything with data-kind and data-at can be picked up; a press without a move selects it.
// The listeners are the window's, so a drag outlives any redrawing of what it began on.

/** @type {{thing: Thing, x: number, y: number, revision: string, isMoving: boolean, landing: any} | null} */
let drag = null;

/** @returns {Thing | null} */
function thingAt(element) {
  const found = element instanceof Element && element.closest("[data-kind]");
  return found ? { kind: /** @type {Thing["kind"]} */ (found.getAttribute("data-kind")), at: Number(found.getAttribute("data-at")) } : null;
}

const handle = (kind, at) => ({ "data-kind": kind, "data-at": at });
const isInside = (box, x, y) => x >= box.left && x <= box.right && y >= box.top && y <= box.bottom;

// Where the thing would land: {edit, then, caret, words, tone}, or null.
function landingAt({ kind, at }, x, y) {
  return { task: taskLanding, worker: workerLanding, position: orderLanding }[kind](at, x, y);
}

function followDrag() {
  const { thing, x, y } = drag;
  const landing = (drag.landing = landingAt(thing, x, y));
  const [ghost, caret] = [byId("ghost"), byId("caret")];
  ghost.hidden = false;
  ghost.className = landing?.tone ?? "";
  replace("ghost", html("strong", {}, nameOf(thing)), landing?.words && html("span", {}, landing.words));
  Object.assign(ghost.style, { left: `${Math.min(x + 14, innerWidth - ghost.offsetWidth - 8)}px`, top: `${Math.min(y + 14, innerHeight - ghost.offsetHeight - 8)}px` });
  caret.hidden = !landing?.caret;
  for (const [side, pixels] of Object.entries(landing?.caret ?? {})) caret.style[side] = `${pixels}px`;
}

// Near an edge of the pane, it scrolls.
function scrollWithDrag() {
  if (!drag) return;
  const pane = document.querySelector("#view .pane");
  const box = pane?.getBoundingClientRect();
  const pull = (at, low, high) => Math.max(-24, Math.min(24, (Math.max(0, at - high + 28) - Math.max(0, low + 28 - at)) / 2));
  if (box && drag.y > box.top) {
    const before = pane.scrollLeft + pane.scrollTop;
    pane.scrollBy(pull(drag.x, box.left, box.right), pull(drag.y, box.top, box.bottom));
    if (pane.scrollLeft + pane.scrollTop !== before) followDrag();
  }
  requestAnimationFrame(scrollWithDrag);
}

function endDrag() {
  drag = null;
  byId("ghost").hidden = byId("caret").hidden = true;
  document.body.classList.remove("dragging");
}

addEventListener("pointerdown", (event) => {
  const thing = event.button === 0 && thingAt(event.target);
  if (!thing) return;
  board.isInChart = event.target instanceof SVGRectElement;
  select(thing);
  if (thing.kind !== "place") drag = { thing, x: event.clientX, y: event.clientY, revision: app.waiting ? null : app.state.revision, isMoving: false, landing: null };
});

addEventListener("pointermove", (event) => {
  if (!drag || (!drag.isMoving && Math.hypot(event.clientX - drag.x, event.clientY - drag.y) < 4)) return;
  if (!drag.isMoving) requestAnimationFrame(scrollWithDrag);
  Object.assign(drag, { x: event.clientX, y: event.clientY, isMoving: true });
  document.body.classList.add("dragging");
  followDrag();
});

addEventListener("pointerup", () => {
  if (!drag) return;
  const { landing, revision } = drag;
  endDrag();
  focusSelected();
  if (landing?.edit) edit(landing.edit, landing.then, revision);
});

addEventListener("pointercancel", endDrag);
