const byId = (id) => document.getElementById(id);
const study = () => STUDIES[byId("study").selectedIndex];
const stormKey = () => `${study().name}/storm_${byId("storm").selectedIndex + 1}`;
// Plotly reads a little HTML in its labels.
const asText = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const isNamed = (model) => Object.hasOwn(NAMES, model);
const plainName = (model) => (isNamed(model) ? NAMES[model][0] : model);
const description = (model) => (isNamed(model) ? NAMES[model][1] : "");
// Plotly would show a number in the browser's time zone, and leaves a date without a zone as it is.
const inUtc = (milliseconds) => new Date(milliseconds).toISOString().slice(0, 19);
const loaded = {};
const DAY = 24 * 3600 * 1000;
const DAYS_BEFORE_PEAK = 1.5;
const DAYS_AFTER_PEAK = 2.5;

// Browsers refuse fetch() from a folder, so each storm is a script that calls this.
function receiveStorm(key, storm) {
  loaded[key] = storm;
  if (key === stormKey()) draw();
}

function fill(id, labels) {
  byId(id).replaceChildren(...labels.map((label) => new Option(label)));
}

function chooseStudy() {
  byId("caveat").textContent = study().caveat;
  byId("caveat").hidden = !study().caveat;
  fill("storm", study().storms);
  byId("storm").selectedIndex = study().strongest ?? 0;
  fill("lead", study().leads.map((minutes) => `${minutes / 60} h`));
  byId("models").replaceChildren(...study().models.map(({ name, colour }, n, all) => {
    const label = document.createElement("label");
    const box = Object.assign(document.createElement("input"), { type: "checkbox", checked: n === 0 || n === all.length - 1, onchange: show });
    box.style.accentColor = colour;
    label.append(box, plainName(name));
    label.title = description(name);
    return label;
  }));
  const named = study().models.map(({ name }) => name).filter(isNamed);
  byId("descriptions").textContent = named.map((name) => `${plainName(name)}: ${description(name)}.`).join("\n");
  show();
}

function show() {
  if (loaded[stormKey()]) return draw();
  document.head.append(Object.assign(document.createElement("script"), { src: `${stormKey()}.js` }));
}

function modelTraces(x, { name, colour }, columns) {
  const line = { x, name: asText(plainName(name)), line: { color: colour, width: 1.5 } };
  const traces = [];
  if (columns.q05) {
    const edge = { x, line: { width: 0 }, showlegend: false, hoverinfo: "skip" };
    traces.push({ ...edge, y: columns.q05 }, { ...edge, y: columns.q95, fill: "tonexty", fillcolor: `${colour}33` });
  }
  if (columns.forecast) traces.push({ ...line, y: columns.forecast });
  else traces.push({ ...line, y: columns.probability, yaxis: "y5" });
  return traces;
}

// The days around the lowest observation, and the lead before them, in which an alarm would come.
function aroundPeak(times, observed) {
  const lowest = observed.reduce((least, value) => (value === null ? least : Math.min(least, value)), Infinity);
  const peak = times[observed.indexOf(lowest)];
  if (peak === undefined) return undefined;
  const lead = Math.max(...study().leads) * 60 * 1000;
  const start = Math.max(peak - DAYS_BEFORE_PEAK * DAY - lead, times[0]);
  const end = Math.min(peak + DAYS_AFTER_PEAK * DAY, times.at(-1));
  return [start, end].map(inUtc);
}

function draw() {
  const storm = loaded[stormKey()];
  const times = storm.observed.map((_, n) => storm.start + n * storm.step);
  const x = times.map(inUtc);
  const forecasts = storm.forecasts[study().leads[byId("lead").selectedIndex]];
  const boxes = byId("models").querySelectorAll("input");
  const thin = { x, showlegend: false, line: { color: "#47525c", width: 1 } };
  const traces = [
    ...study().models.filter((_, n) => boxes[n].checked).flatMap((model) => modelTraces(x, model, forecasts[model.name])),
    { x, y: storm.observed, name: "observed", line: { color: "black", width: 1.5 } },
    { ...thin, y: storm.bz, name: "Bz", yaxis: "y2" },
    { ...thin, y: storm.speed, name: "Speed", yaxis: "y3" },
    { ...thin, y: storm.density, name: "Density", yaxis: "y4" },
  ].map((trace) => ({ mode: "lines", ...trace }));
  const axis = (text, domain) => ({ title: { text }, domain });
  Plotly.react("plot", traces, {
    uirevision: stormKey(),
    hovermode: "x unified",
    margin: { t: 30 },
    legend: { orientation: "h", y: 1.06 },
    xaxis: { type: "date", anchor: "y4", range: aroundPeak(times, storm.observed), title: { text: "Time (UTC)" } },
    yaxis: axis(study().index, [0.5, 1]),
    yaxis2: axis("Bz (nT)", [0.33, 0.47]),
    yaxis3: axis("V (km/s)", [0.165, 0.305]),
    yaxis4: axis("n (cm⁻³)", [0, 0.14]),
    yaxis5: { title: { text: "Probability" }, overlaying: "y", side: "right", range: [0, 1], showgrid: false },
  }, { responsive: true, displaylogo: false, doubleClick: "autosize" });
}

fill("study", STUDIES.map(({ title }) => title));
byId("study").onchange = chooseStudy;
byId("storm").onchange = byId("lead").onchange = show;
if (STUDIES.length) chooseStudy();
