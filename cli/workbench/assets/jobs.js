// Work in the background: asking for it, its progress, and the front as it grows.

const searching = { seconds: 10, shown: null, settled: new Set(), taken: null };
const jobNamed = (name) => app.jobs.find((job) => job.name === name);
const runningJob = () => app.jobs.find((job) => job.status === "running");
const JOB_WORDS = { optimise: "The search", repair: "The repair", explain: "The explanation", simulate: "The simulation" };

function ask(job, fields = {}) {
  return inTurn(async () => {
    await post("ask", { revision: app.state.revision, job, ...fields });
    say(null);
    searching.settled.delete(`${job} ${app.state.revision}`);
    showJobs(await get("jobs"));
  });
}

// A finished search's plan becomes the draft, as a step that can be undone, unless the draft has changed meanwhile.
function showJobs(jobs) {
  app.jobs = jobs;
  const job = jobs.at(-1);
  if (app.state.page !== "line") return drawStart();
  const key = job && `${job.name} ${job.revision}`;
  if (job?.offers && job.revision === app.state.revision && !searching.settled.has(key)) {
    searching.settled.add(key);
    inTurn(async () => {
      if (job.revision !== app.state.revision || drag) return drawJobs();
      // Where another tab has taken it first, this one only has to catch up.
      show(await post("edit", { revision: job.revision, edit: { do: "take result" }, sight: sight() }).catch((error) => (error.status === 409 ? get("state", sight()) : Promise.reject(error))));
      searching.taken = { key, revision: app.state.revision };
      return drawJobs();
    });
  }
  return drawJobs();
}

function drawJobs() {
  drawRules();
  drawSearch();
  TABS[app.tab].hear?.();
}

const isTaken = (job) => searching.taken?.key === `${job.name} ${job.revision}`;
const takeButton = (job, text) => job.offers && job === app.jobs.findLast(({ offers }) => offers) && job.line === app.state.lineKey && !isTaken(job) && (job.revision !== app.state.revision || !app.waiting)
  && html("p", {}, button(text, () => edit({ do: "take result" }, () => { searching.taken = { key: `${job.name} ${job.revision}` }; })));

// A running job's progress and its stop button, or how it failed.
function jobProgress(job) {
  if (job?.status === "failed") return html("p", { class: "notice bad", role: "alert" }, `${JOB_WORDS[job.name]} failed: ${job.error}`);
  if (job?.status !== "running") return job?.status === "stopped" && hint("Stopped before there was a result.");
  return [
    html("div", { class: "progress" },
      html("progress", { max: job.limit ?? 1, value: job.seconds || null }),
      button(job.stopping ? "Stopping" : "Stop", () => inTurn(() => post("stop")), { "data-key": "stop", disabled: job.stopping ? "" : null })),
    hint(job.notice ?? (job.seconds ? `${brief(Math.round(job.seconds))} of ${brief(job.limit)} s. You can go on editing.` : "Starting")),
  ];
}

function repairOutcome() {
  const job = jobNamed("repair");
  if (!job || job.status === "running") return jobProgress(job);
  const isOffered = takeButton(job, "Use this repair");
  const isCurrent = job.revision === app.state.revision || (isTaken(job) && searching.taken.revision === app.state.revision);
  if (!isCurrent && !isOffered) return null;
  return [jobProgress(job), job.moves && [hint("The repair moves:"), listOf(job.moves.slice(0, 40), { class: "moves" }), job.moves.length > 40 && hint(`And ${job.moves.length - 40} more.`)], job.verdict && hint(job.verdict), isOffered];
}

/** @param {Job} job */
function frontOf({ values, objectives: names, feasible }) {
  const figures = app.plan.figures.slice(0, names.length);
  const take = (row) => edit({ do: "take plan", values: values[row] });
  const describe = (row) => figures.map(({ label }, k) => `${label}: ${figure(values[row][k])}`).join("\n");
  if (values.length === 1) {
    const isDraft = figures.every(({ value }, k) => value !== null && figure(value) === figure(values[0][k]));
    return [html("p", { class: "best" }, feasible ? "Best found\n" : "Closest, though it breaks rules\n", describe(0)), !isDraft && button("Use this plan", () => take(0), { "data-key": "use" })];
  }
  const shown = searching.shown?.every((k) => k < names.length) ? searching.shown : [0, 1];
  const marks = [{ label: "draft", values: figures.map(({ value }) => value), kind: "picked" }, { label: app.line.today?.label.toLowerCase(), values: figures.map(({ today, label }) => (label.startsWith("Moved") && app.line.today ? 0 : today)), kind: "today" }];
  const axis = (name, at) => html("label", {}, `${name} `, menu(figures.map(({ label }) => label), shown[at], (k) => {
    searching.shown = shown.with(at, k);
    drawSearch();
  }, { "data-key": name }));
  const least = (k) => upTo(values.length).reduce((best, row) => (values[row][k] < values[best][k] ? row : best));
  const { element } = frontScatter({ objectives: figures, values, marks, shown }, byId("search").clientWidth - 28, 200, take, describe);
  return [
    element,
    names.length > 2 && html("div", { class: "axes" }, axis("x", 0), axis("y", 1)),
    hint(`${counted(values.length, "plan")}. Click one to make it the draft, or take the least `, figures.map(({ label }, k) => [k > 0 && ", ", button(label.toLowerCase(), () => take(least(k)), { class: "link", "data-key": `least ${k}` })]), "."),
  ];
}

function drawSearch() {
  const [job, { pins }] = [jobNamed("optimise"), app.plan];
  const held = Object.entries(pins).filter(([, names]) => names.length).map(([part, names]) => counted(names.length, part.slice(0, -1)));
  const lengths = [3, 10, 30, 120, 600];
  const isOfLine = job?.line === app.state.lineKey;
  redraw("search",
    job?.status === "running" ? html("h2", {}, "Optimising") : html("div", { class: "bar" },
      button(held.length ? "Optimise the rest" : "Optimise", () => ask("optimise", { seconds: searching.seconds }), { class: "primary", disabled: runningJob() ? "" : null, "data-key": "stop" }),
      html("label", {}, "for ", menu(lengths.map((each) => (each < 60 ? `${each} s` : `${each / 60} min`)), lengths.indexOf(searching.seconds), (index) => { searching.seconds = lengths[index]; }, { "data-key": "seconds" }))),
    held.length > 0 ? hint(pinMark(), ` Pinned: ${held.join(", ")}. `, button("Unpin all", () => edit({ do: "unpin", ...pins }), { class: "link" }))
      : !job && hint("Searches on from the draft. Select a task, station or order and pin it to hold it still."),
    (isOfLine || job?.status === "running") && jobProgress(job),
    isOfLine && [job.values?.length > 0 && frontOf(job), job.verdict && hint(job.verdict), job.values?.length > 1 && takeButton(job, "Use the suggested plan")]);
}
