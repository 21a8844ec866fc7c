// Pages for the floor: one for each station, and the changes for the line leader. The data is that of cli/views/handover.py.

const MOST_SHEET_COLUMNS = 10;
const newMark = (text) => html("span", { class: "new" }, text);
const sheetHead = (name, title) => html("header", {}, html("h3", {}, name), html("p", {}, title));

function stationFacts(handover, page) {
  const fact = (term, content, isOver = false) => html("div", {}, html("dt", {}, term), html("dd", { class: isOver ? "over" : null }, content));
  const pace = page.time_factor && page.time_factor !== 1 && ` (times × ${brief(page.time_factor)})`;
  return html("dl", {},
    page.worker && fact("Worker", [page.worker, pace, page.worker_is_new && newMark("new here")]),
    page.operators > 1 && fact("Operators", `${page.operators}, taking units in turn`),
    fact(`Load, against the ${handover.pace_name}`, `${brief(page.load)} of ${brief(handover.pace)}`, exceeds(page.load, handover.pace)),
    page.worst && exceeds(page.worst.load, page.load) && fact("Slowest unit", `${brief(page.worst.load)} (${shorten(page.worst.model, 60)})`),
    page.tools.length > 0 && fact("Tools", page.tools.map(({ name, is_new }, at) => [at > 0 && ", ", name, is_new && newMark("to install")])),
    page.measures.map(({ name, amount, limit, is_over }) => fact(name, limit === null ? brief(amount) : `${brief(amount)} of ${brief(limit)}`, is_over)));
}

// Many models' times go on in further tables, so that no column falls off the paper.
function stationTasks(handover, page) {
  const { tasks } = page;
  const optional = (heading, text) => tasks.some(text) && [heading, text];
  const words = [
    ["No.", (_, at) => at + 1],
    ["Task", (task) => [html("strong", {}, task.name), task.is_new && newMark(task.was_at ? `new, from ${task.was_at}` : "new")]],
    optional("Description", (task) => task.description),
    optional("Model", (task) => task.model),
    optional("Leg", (task) => task.leg),
    optional("Only if", (task) => task.when && `${task.when} (${percent(task.share)})`),
    optional("Tools", (task) => task.tools.join(", ")),
    optional("Skills", (task) => task.needs.join(", ")),
    ...handover.own_columns.map((heading) => optional(heading, (task) => task.columns[heading])),
  ].filter(Boolean);
  const totals = handover.is_grouped ? [["Average", page.loads], ["Slowest", page.peaks]] : [["In all", page.loads]];
  return divided({ first: 0, end: handover.time_columns.length }, Math.ceil(handover.time_columns.length / MOST_SHEET_COLUMNS)).map(({ first, end }) => {
    const lead = first ? words.slice(0, 2) : words;
    const rows = tasks.map((task, at) => [...lead.map(([, text]) => text(task, at)), ...task.times.slice(first, end).map((time) => (time ? brief(time) : "–"))]);
    const sums = totals.map(([name, loads]) => [...lead.map((_, at) => at === 1 && html("span", { class: "sum" }, name)), ...loads.slice(first, end).map(brief)]);
    return table([...lead.map(([heading]) => heading), ...handover.time_columns.slice(first, end).map((name) => name || "Time")], [...rows, ...sums], lead.length);
  });
}

function stationSheet(handover, page, title) {
  const kinds = Object.entries(page.split);
  const columns = Math.min(MOST_SHEET_COLUMNS, handover.time_columns.length) + 2 * handover.own_columns.length;
  return html("article", { class: columns > 8 ? "sheet wide" : "sheet" },
    sheetHead(page.name, title),
    stationFacts(handover, page),
    page.tasks.length > 0 ? stationTasks(handover, page) : html("p", {}, "No tasks."),
    kinds.some(([kind]) => kind !== "unclassified") && [
      html("div", { class: "mix" }, kinds.map(([kind, time]) => html("span", { class: kind, style: { flexGrow: time / page.load } }))),
      html("p", { class: "hint" }, kinds.map(([kind, time]) => kindKey(kind, `${TIME_KINDS[kind]} ${brief(time)}`))),
    ],
    page.leaving.length > 0 && html("p", {}, html("strong", {}, "No longer here: "),
      page.leaving.map(({ name, description, to }) => `${[name, description].filter(Boolean).join(" ")}${to ? ` (to ${to})` : ""}`).join("; ")));
}

function changesSheet({ changes, has_today }, title) {
  const rows = changes.map(({ text, description }) => [[html("span", { class: "box" }), text, description && html("small", {}, ` ${description}`)]]);
  const none = has_today ? "Nothing changes from today's plan." : "There is no plan for today to compare with.";
  return html("article", { class: "sheet" }, sheetHead("Changes for the line leader", title), rows.length > 0 ? table(["Tick each when it is done"], rows) : html("p", {}, none));
}

function printSheets(...classes) {
  document.body.classList.add(...classes);
  addEventListener("afterprint", () => document.body.classList.remove(...classes), { once: true });
  print();
}

// Every sheet is there for printing. On screen it shows number `chosen`, or all for -1, and tells `choose` of another.
function handoverView(handover, title, chosen, choose) {
  const changes = handover.has_today || handover.changes.length > 0 ? [changesSheet(handover, title)] : [];
  const sheets = [...changes, ...handover.pages.map((page) => stationSheet(handover, page, title))];
  const names = [...changes.map(() => `Changes (${handover.changes.length})`), ...handover.pages.map(({ name }) => name)];
  const one = html("button", { click: () => printSheets("only-sheets", "only-shown") }, "Print this page");
  const show = (number) => {
    sheets.forEach((sheet, at) => sheet.classList.toggle("aside", number >= 0 && at !== number));
    one.hidden = number < 0;
    choose(number);
  };
  const shown = Math.min(chosen, sheets.length - 1);
  show(shown);
  return [
    html("div", { class: "bar printing" }, html("h2", {}, "Pages for the floor"),
      menu(["All pages", ...names], shown + 1, (index) => show(index - 1), { "aria-label": "Page" }), one,
      html("button", { click: () => printSheets("only-sheets") }, `Print all ${sheets.length}`)),
    html("div", {}, sheets),
  ];
}
