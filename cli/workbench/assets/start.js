// Choosing what to open, the reader's questions about a file, and lines that the workbench does not edit.

const ROLES = { "": "As read", id: "Task id", description: "Description", times: "Time", predecessors: "Predecessors", successors: "Successors", current: "Station today", ignore: "Leave out" };
let start = null;

async function chooseLine(withColumns = false) {
  start = await get("start");
  if (!withColumns && !start.question?.problem) start = { ...start, question: null, hasColumns: start.question?.columns.length > 0 };
  app.isChoosing = true;
  draw();
}

// `opening` opens a line, or leaves a question.
function openLine(opening) {
  return inTurn(async () => {
    document.body.classList.add("busy");
    await opening().finally(() => document.body.classList.remove("busy"));
    say(null);
    await chooseLine();
    if (start.question?.problem) return;
    Object.assign(app, { isChoosing: false, model: null });
    await load();
    showJobs(await get("jobs"));
    if (app.state.page === "line" && app.state.reading.length) openReading();
  });
}

function upload(file) {
  if (!file) return;
  openLine(async () => {
    const { mostBytes } = start ?? await get("start");
    if (file.size > mostBytes) throw new Refusal(`${file.name} is larger than the limit of ${mostBytes / 1e6} MB`, 413);
    await request(`api/upload?${query({ name: file.name })}`, { method: "POST", body: file });
  });
}

function questionCard({ file, problem, choices: offered, columns, needsLayout, notes }) {
  const roles = {};
  const answer = (fields) => openLine(() => post("answer", fields));
  const submit = (event) => {
    event.preventDefault();
    answer({ roles, ...Object.fromEntries([...new FormData(event.target)].filter(([, value]) => value).map(([name, value]) => [name, Number(value)])) });
  };
  const roleMenu = ({ letter }) => menu(Object.values(ROLES), 0, (index) => {
    if (index) roles[letter] = Object.keys(ROLES)[index];
    else delete roles[letter];
  }, { "aria-label": `Column ${letter} is` });
  const samples = upTo(largest([0, ...columns.map((column) => column.samples.length)])).map((row) => columns.map((column) => column.samples[row]));
  const title = needsLayout ? `${file}: how many stations, or what takt?` : !problem ? `The columns of ${file}` : offered.length ? `A question about ${file}` : `${file} cannot be read`;
  return html("section", { id: "question" }, html("h2", {}, title), html("form", { submit },
    needsLayout ? [
      hint("With stations, the search finds the shortest cycle time. With a takt, it finds the fewest stations."),
      html("div", { class: "bar" },
        html("label", {}, "Stations ", html("input", { name: "stations", type: "number", min: 1, step: 1 })),
        html("label", {}, "Takt ", html("input", { name: "takt", type: "number", min: 0, step: "any" })), html("button", { class: "primary" }, "Solve")),
    ] : problem && html("p", { role: "alert" }, sentence(problem)),
    html("div", { class: "choices" }, offered.map((action, choice) => button(sentence(action).slice(0, -1), () => answer({ choice }), { class: "primary" }))),
    notes.length > 0 && [html("h3", {}, "How it was read"), listOf(notes)],
    columns.length > 0 && [
      html("h3", {}, offered.length ? "Or say what the columns are" : "If a column is misread, say what it is"),
      table(columns.map(({ letter, header }) => `${letter} · ${header}`), [...samples, columns.map(roleMenu)], columns.length),
      html("p", {}, html("button", {}, "Read it again")),
    ]));
}

function chooser() {
  const { examples, drafts, question } = start;
  const input = html("input", { id: "file", type: "file", change: () => upload(input.files[0]) });
  const card = (route, name, words) => button([html("strong", {}, name), html("small", {}, words)], () => openLine(() => post(route, { name })), { class: "example" });
  const back = () => {
    app.isChoosing = false;
    draw();
  };
  return [
    html("div", { class: "bar" }, html("h1", {}, "Workbench"), html("span", { class: "spacer" }), app.state.page !== "start" && button(`Back to ${app.state.name}`, back)),
    html("p", { class: "lead" }, "Balance and sequence an assembly line, change the plan by hand, and print it for the floor."),
    question && questionCard(question),
    html("label", { id: "drop" }, html("strong", {}, "Drop a workbook here, or click to choose one"), "A list of tasks or orders as xlsx, ods or CSV, or a line in JSON. The file stays on this computer, and is never changed.", input),
    drafts.length > 0 && [html("h2", {}, "Go on with a draft"), html("div", { class: "examples" }, drafts.slice(0, 12).map(({ name, line }) => card("draft", name, line)))],
    html("h2", {}, "Try an example"),
    html("div", { class: "examples" }, examples.map(({ name, kind, sizes }) => card("example", name, kind === "paced" ? sizes : `${kind} line, report only: ${sizes}`))),
  ];
}

function otherKind() {
  const [{ name, kind, hasRun }, job] = [app.state, jobNamed("optimise")];
  return [
    html("div", { class: "bar" }, html("h1", {}, name), html("span", { class: "spacer" }), button("Open…", () => inTurn(() => chooseLine()))),
    html("section", {},
      html("p", {}, `This line is of the ${kind} kind. The workbench edits paced lines only, but the report shows this one's plans.`),
      jobProgress(job),
      (hasRun || job?.status === "done") && html("p", {}, html("a", { href: "report", class: "button primary" }, "Open the report")),
      !hasRun && !["running", "done"].includes(job?.status) && button("Search for plans", () => ask("optimise"), { class: "primary" })),
  ];
}

function drawStart() {
  if (!app.isChoosing && app.state.page === "other") redraw("start", otherKind());
}

addEventListener("dragover", (event) => event.preventDefault());
addEventListener("drop", (event) => {
  event.preventDefault();
  upload(event.dataTransfer.files[0]);
});
