// The line's settings, how its file was read, and the keys.

function openSettings() {
  const { line, state } = app;
  const box = (group, value, isOn, ...words) => html("label", { class: "check" }, html("input", { type: "checkbox", name: group, value, checked: isOn ? "" : null }), words);
  const number = (group, label, value, attributes = {}) => html("label", {}, label, " ", html("input", { type: "number", name: group, min: 1, step: 1, value, ...attributes }));
  const part = (title, content) => html("fieldset", {}, html("legend", {}, title), content);
  const listed = line.objectives.toSorted((a, b) => Number(line.asked.includes(b.name)) - Number(line.asked.includes(a.name)) || line.asked.indexOf(a.name) - line.asked.indexOf(b.name));
  const apply = (event) => {
    event.preventDefault();
    const form = new FormData(event.target);
    const fields = {
      objectives: [form.getAll("objective"), line.asked],
      absent: [line.workers.map(({ name }) => name).filter((_, at) => !form.getAll("worker").includes(`${at}`)), line.workers.filter(({ absent }) => absent).map(({ name }) => name)],
      demand: [form.getAll("demand").map(Number), form.has("demand") ? line.demand.filter(Boolean) : []],
      operators: [Number(form.get("operators")) || null, line.operators],
    };
    /** @type {any} */
    const changes = Object.fromEntries(Object.entries(fields).filter(([, [now, before]]) => JSON.stringify(now) !== JSON.stringify(before)).map(([name, [now]]) => [name, now]));
    if (changes.demand) changes.demand = Object.fromEntries(line.models.filter((_, at) => line.demand[at]).map((name, at) => [name, changes.demand[at]]));
    if (!form.has("objective")) return event.target.querySelector(".actions span").replaceChildren("Choose at least one objective.");
    dialog.close();
    return Object.keys(changes).length && edit({ do: "change line", ...changes });
  };
  const back = () => {
    dialog.close();
    edit({ do: "back to today" });
  };
  const dialog = openDialog("Line settings", html("form", { submit: apply },
    line.demand?.length > 1 && part("Demand", line.models.map((name, at) => line.demand[at] > 0 && number("demand", name, line.demand[at], { required: "" }))),
    line.tasks.length > 0 && !line.perModel && part("Staff", [
      line.workers.map(({ name, absent }, at) => box("worker", at, !absent, name)),
      line.workers.length > 0 ? hint("Untick whoever is absent.") : null,
      number("operators", "Most operators", line.operators, { placeholder: "any" }),
    ]),
    part("Objectives", html("div", { class: "objectives" }, listed.map(({ name, label, meaning }) => box("objective", name, line.asked.includes(name), label, html("small", {}, ` ${meaning}`))))),
    state.reading.length > 0 && part("How the file was read", listOf(state.reading)),
    html("div", { class: "actions" }, line.hasToday && button("Go back to today's plan", back), html("span", { class: "spacer warning" }), button("Cancel", () => dialog.close()), html("button", { class: "primary" }, "Apply"))));
}

function openReading() {
  const again = () => {
    dialog.close();
    inTurn(() => chooseLine(true));
  };
  const dialog = openDialog(`How ${app.state.name} was read`, html("p", {}, sentence(app.line.sizes)), listOf(app.state.reading),
    app.state.undo && html("p", { class: "notice" }, "You have worked on this line before, and this is the draft as you left it."),
    html("div", { class: "actions" }, start.hasColumns && button("Choose the columns…", again), button("Go on", () => dialog.close(), { class: "primary", autofocus: "" })));
}

function openHelp() {
  openDialog("Keys", table(["Key", "Does"], [
    ["Arrows", "Select the next task, station, worker or order"],
    ["Shift + arrows", "Move what is selected"],
    ["P", "Pin or unpin it"],
    ["/", "Find a task, order, station or worker"],
    ["Ctrl + Z", "Undo"],
    ["Ctrl + Shift + Z, Ctrl + Y", "Redo"],
    ["Esc", "Cancel a drag, or select nothing"],
  ], 2));
}
