// Saved scenarios beside the draft, and the pages for the floor.

const MOST_MOVES = 300;

function openScenarios() {
  const name = html("input", { id: "scenario-name", class: "words", maxlength: 80, required: "", placeholder: "Such as “Takt 55, one more station”" });
  const save = (event) => {
    event.preventDefault();
    const typed = name.value.trim();
    const write = (isKnown) => inTurn(async () => {
      const { folder } = await post("save", { revision: app.state.revision, name: typed, replace: isKnown });
      name.value = "";
      say(`Saved in ${folder}, a run folder for mmal show, report, export and compare.`, false);
      await drawScenarios();
    });
    if (savedNames.includes(typed)) confirmThat("Replace the scenario?", `“${typed}” is saved already. The draft will take its place.`, "Replace", () => write(true));
    else write(false);
  };
  replace("view", html("div", { class: "pane" },
    html("form", { class: "bar", submit: save }, html("label", {}, "Name ", name), html("button", { class: "primary" }, "Save the draft as a scenario")),
    html("div", { id: "comparison" }, hint("Loading"))));
}

let savedNames = [];

// What `fetching` gives is drawn into `id`, unless the tab or the draft has changed by then.
async function drawFetched(id, fetching, content) {
  const [{ tab }, { revision }] = [app, app.state];
  const drawn = await fetching.then(content, (error) => html("p", { class: "notice" }, sentence(error.message)));
  if (tab === app.tab && revision === app.state.revision) redraw(id, drawn);
}

const drawScenarios = () => drawFetched("comparison", get("scenarios"), comparison);

function comparison({ scenarios, figures, violations, saved, faults, ...moving }) {
  savedNames = saved.map(({ name }) => name);
  const firstSaved = scenarios.length - saved.length;
  const shown = (value) => (value === null ? "–" : typeof value === "number" ? figure(value) : value);
  const row = ({ group, label, values }) => {
    const best = group === "objectives" && smallest(values.filter((value) => value !== null));
    const isBest = (value) => best !== false && value !== null && !exceeds(value, best) && values.some((other) => exceeds(other, best));
    return [label, ...values.map((value) => html("td", { class: isBest(value) ? "best-of" : null }, shown(value)))];
  };
  const actions = (name, at) => at >= firstSaved && html("span", { class: "row-actions" },
    button("Open", () => edit({ do: "open scenario", name }), { title: "Make it the draft. Undo brings this one back", "aria-label": `Open ${name}` }),
    button("Remove", () => confirmThat("Remove the scenario?", `The folder of “${name}” is moved aside, to “removed”.`, "Remove", () => inTurn(() => post("remove", { name }).then(drawScenarios))), { "aria-label": `Remove ${name}` }));
  const moves = (title, listed) => listed.length > 0 && [
    html("h3", {}, `${title} that move: ${figure(listed.length)}${listed.length > MOST_MOVES ? `, of which the first ${MOST_MOVES}` : ""}`),
    table([title.slice(0, -1), ...scenarios], listed.slice(0, MOST_MOVES).map(({ name, description, at }) => [
      [name, description && html("small", {}, ` ${description}`)], ...at.map((place) => html("td", { class: place === at[0] ? null : "differs" }, place ?? "–")),
    ])),
  ];
  return [
    faults.map((fault) => html("p", { class: "notice" }, fault)),
    !saved.length && hint("Save the draft, change its takt, demand or staff, and save it again. The scenarios then stand here side by side."),
    table(["", ...scenarios], [...(saved.length ? [["", ...scenarios.map(actions)]] : []), ...figures.map(row)]),
    violations.map((broken, at) => broken.length > 0 && hint(`${scenarios[at]} breaks ${counted(broken.length, "rule")}: ${broken.slice(0, 2).join("; ")}${broken.length > 2 ? "; …" : "."}`)),
    moves("Tasks", moving.tasks), moves("Workers", moving.workers), moves("Orders", moving.orders),
  ];
}

let chosenSheet = -1;

function openHandover() {
  const file = (href, text, attributes) => html("a", { href, class: "button", ...attributes }, text);
  const adopt = () => confirmThat("Make the draft today's plan?", "From then on, moves and gains are counted from this draft, so the list of changes becomes empty. Your own file is not changed, and Undo takes it back.", "Make it today's plan", () => edit({ do: "make today" }));
  replace("view", html("div", { class: "pane paper" },
    html("div", { class: "bar printing" },
      file("workbook", "Download the workbook", { download: `${app.state.name}.xlsx` }), file("report", "Open the report", { target: "_blank" }),
      file("report", "Download the report", { download: `${app.state.name}.html` }), html("span", { class: "spacer" }), button("Make the draft today's plan…", adopt)),
    html("div", { id: "handover" })));
}

function drawHandover() {
  if (!app.line.tasks.length) return replace("handover", hint("This line has no tasks, and so no station pages. The workbook holds its launch list."));
  const warning = app.plan.broken > 0 ? `, a draft that breaks ${counted(app.plan.broken, "rule")}` : "";
  return drawFetched("handover", get("handover"), (handover) => handoverView(handover, app.state.name + warning, chosenSheet, (sheet) => { chosenSheet = sheet; }));
}
