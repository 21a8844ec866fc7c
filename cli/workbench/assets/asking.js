// Two questions about the draft: why it cannot be better, and what it would really produce.

const VERDICTS = { proven: "Proven", "not found": "Not found, but not proven", possible: "It is possible" };
const FLOWS = { "": "As the line suggests", utility: "A utility worker helps out", stop: "The line stops for a late operator", unpaced: "Unpaced, with buffers" };
const simulating = {};
let drawnAnswer = null;

// A result is drawn once, and not with each piece of news, so that its menus keep their choices.
function drawAnswer(name, content) {
  const job = jobNamed(name);
  const isOld = job?.result && job.revision !== app.state.revision;
  byId("ask").toggleAttribute("disabled", Boolean(runningJob()));
  redraw("answer-state", jobProgress(job), isOld && html("p", { class: "notice" }, "The draft has changed since this answer."));
  const key = `${name} ${job?.status} ${job?.revision} ${app.state.lineKey} ${byId("answer").clientWidth}`;
  if (key !== drawnAnswer) replace("answer", job?.result && content(job.result, job));
  drawnAnswer = key;
}

function openAnswer(form) {
  drawnAnswer = null;
  replace("view", html("div", { class: "pane" }, form, html("div", { id: "answer-state" }), html("div", { id: "answer" })));
}

const openWhy = () => openAnswer(html("div", { class: "bar" },
  button("Explain", () => ask("explain", { seconds: 20 }), { id: "ask", class: "primary" }),
  hint("Why not fewer stations or a shorter takt, which rules conflict if there is no plan, and what each rule costs.")));

const drawWhy = () => drawAnswer("explain", ({ notes, answers, costs, untried }, job) => {
  const ruleText = ({ text, cell }) => sentence(cell ? `${text} (${cell})` : text);
  const offer = (answer) => ({ text, least }, change) => html("p", {},
    button("Try it", () => edit({ do: "take change", answer, change }), { disabled: job.line === app.state.lineKey ? null : "" }),
    ` ${sentence(text)}`, least && " That is the least that will do.");
  const gains = ({ gains: own }) => Object.entries(own).map(([name, gain]) => `${name.replaceAll("_", " ")} by ${brief(gain)}`).join(", ") || "nothing found";
  return [
    notes.map((note) => hint(note)),
    answers.map(({ title, verdict, reason, conflict, changes }, answer) => html("article", { class: "reason" },
      html("h3", {}, title, html("span", { class: `verdict ${verdict.replace(" ", "-")}` }, VERDICTS[verdict])),
      html("p", {}, sentence(reason)), listOf(conflict.map(ruleText)), changes.length > 0 && verdict !== "possible" && hint("What would allow it:"), changes.map(offer(answer)))),
    costs.length > 0 && [html("h3", {}, "What each rule costs"), table(["Without this rule", "The plan gains"], costs.map((cost) => [cost.text, gains(cost)]), 2)],
    untried > 0 && hint(`There was no time to try ${counted(untried, "more rule")}.`),
  ];
});

function openSimulation() {
  const field = (label, name, title, attributes = {}) => numberField(label, simulating[name], (value) => { simulating[name] = value; }, { title, ...attributes });
  const flows = Object.keys(FLOWS);
  const submit = (event) => {
    event.preventDefault();
    ask("simulate", { simulating });
  };
  openAnswer(html("form", { submit },
    html("div", { class: "bar" }, html("button", { id: "ask", class: "primary" }, "Simulate"),
      html("label", {}, "Flow ", menu(Object.values(FLOWS), flows.indexOf(simulating.flow ?? ""), (index) => { simulating.flow = flows[index] || null; })),
      field("Hours a shift", "shift", "Working hours"), field("Target a shift", "target", "Units")),
    html("div", { class: "bar" },
      field("Variation", "cv", "Of every task: its standard deviation ÷ its time, such as 0.1"),
      field("Time between failures", "mtbf", "At every station, in the line's unit of time"), field("Time to repair", "mttr", "In the line's unit of time"),
      field("Buffer", "buffer", "Places after every station", { step: 1 }), field("Places to add", "buffers", "Find where this many more buffer places help most", { step: 1, min: 1 })),
    hint("Units a shift with varying times and breakdowns, beside today's plan. An empty field keeps the line's own data.")));
}

const drawSimulation = () => drawAnswer("simulate", (result) => simulationView(result, byId("answer").clientWidth));
