const byId = (id) => document.getElementById(id);
const study = () => STUDIES[byId("study").selectedIndex];
const stormKey = () => `${study().name}/storm_${byId("storm").selectedIndex + 1}`;
// Plotly reads a little HTML in its labels.
const asText = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
const isNamed = (model) => Object.hasOwn(NAMES, model);
const displayName = (model) => (isNamed(model) ? NAMES[model][0] : model);
const description = (model) => (isNamed(model) ? NAMES[model][1] : "");
// Plotly would show a number in the browser's time zone, and leaves a date without a zone as it is.
const inUtc = (milliseconds) => new Date(milliseconds).toISOString().slice(0, 19);
const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
const boxes = () => [...byId("models").querySelectorAll("input")];
const arrived = {};
const loaded = {};
const DAY = 24 * 3600 * 1000;
const DAYS_BEFORE_PEAK = 1.5;
const DAYS_AFTER_PEAK = 2.5;

// Browsers refuse fetch() from a folder, so each storm is a script that calls this.
function receiveStorm(key, storm) {
  arrived[key] = storm;
}

// A storm is gzipped JSON in base64, or a plain object if an earlier release wrote it.
async function unpacked(storm) {
  if (typeof storm === "object") return storm;
  const bytes = Uint8Array.from(atob(storm), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

async function load(key) {
  await new Promise((onload, onerror) => document.head.append(element("script", { src: `${key}.js`, onload, onerror })));
  loaded[key] = await unpacked(arrived[key]);
}

function fill(id, labels) {
  byId(id).replaceChildren(...labels.map((label) => new Option(label)));
}

function say(id, text) {
  Object.assign(byId(id), { textContent: text, hidden: !text });
}

// The address holds the view, as #study=NAME&storm=NAME&lead=MINUTES&models=NAME,NAME.
function showAddress() {
  const wanted = new URLSearchParams(location.hash.slice(1));
  const unknown = [];
  const choose = (id, names, fallback) => {
    const found = names.map(String).indexOf(wanted.get(id));
    if (found < 0 && wanted.has(id)) unknown.push(`${id} ${wanted.get(id)}`);
    byId(id).selectedIndex = found < 0 ? fallback : found;
  };
  choose("study", STUDIES.map(({ name }) => name), 0);
  fillMenus(wanted.get("models")?.split(","));
  choose("storm", study().storm_names, study().strongest ?? 0);
  choose("lead", study().leads, 0);
  say("trouble", unknown.length ? `This report has no ${unknown[0]}, so another is shown.` : "");
  show();
}

function showChoice() {
  const view = new URLSearchParams({
    study: study().name,
    storm: study().storm_names[byId("storm").selectedIndex],
    lead: study().leads[byId("lead").selectedIndex],
    models: boxes().filter((box) => box.checked).map((box) => box.value),
  });
  history.replaceState(null, "", `#${view.toString().replaceAll("%2C", ",")}`);
  say("trouble", "");
  show();
}

function chooseStudy() {
  history.replaceState(null, "", `#study=${study().name}`);
  showAddress();
}

function fillMenus(chosenModels) {
  say("caveat", study().caveat);
  fill("storm", study().storms);
  fill("lead", study().leads.map((minutes) => `${minutes / 60} h`));
  const names = study().models.map(({ name }) => name);
  const checked = chosenModels ?? [names[0], names.at(-1)];
  // These are also the legend, which in the plot would hide a part of the storm on a phone.
  const key = (colour) => element("span", { textContent: "━ ", style: `color: ${colour}; font-weight: 900` });
  const labels = study().models.map(({ name, colour }) => {
    const label = element("label", { title: description(name) });
    const box = element("input", { type: "checkbox", value: name, checked: checked.includes(name), onchange: showChoice });
    label.append(box, Object.assign(key(colour), { ariaHidden: true }), displayName(name));
    return label;
  });
  byId("models").replaceChildren(...labels, key("black"), "observed");
  byId("descriptions").textContent = names.filter(isNamed).map((name) => `${displayName(name)}: ${description(name)}.`).join("\n");
  fillFacts();
}

function fillFacts() {
  const fact = (label, content) => {
    const text = element("dd");
    text.append(content);
    return [element("dt", { textContent: label }), text];
  };
  const link = (file, text) => element("a", { href: `${study().name}/${file}`, textContent: text });
  const facts = [...study().facts, ["Scores", link("index.html", study().title)]];
  if (study().has_record) facts.push(["Record", link("provenance.json", "provenance.json")]);
  byId("facts").replaceChildren(...facts.flatMap(([label, content]) => fact(label, content)));
}

async function show() {
  const key = stormKey();
  if (!loaded[key]) {
    Plotly.purge("plot"); // the last storm must not be shown under this one's name
    await load(key).catch(console.warn);
  }
  if (key !== stormKey()) return;
  if (loaded[key]) draw();
  else say("trouble", `This storm could not be loaded: ${key}.js is missing or damaged.`);
}

function modelTraces(x, { name, colour }, columns) {
  const line = { x, name: asText(displayName(name)), line: { color: colour, width: 1.5 } };
  const traces = [];
  if (columns.q05) {
    const edge = { x, line: { width: 0 }, hoverinfo: "skip" };
    traces.push({ ...edge, y: columns.q05 }, { ...edge, y: columns.q95, fill: "tonexty", fillcolor: `${colour}33` });
  }
  if (columns.forecast) traces.push({ ...line, y: columns.forecast });
  else traces.push({ ...line, y: columns.probability, yaxis: "y5" });
  return traces;
}

// The days around the storm's peak, and the lead time before them, in which an alarm would come.
function aroundPeak(times, { peak, observed }) {
  const lowest = observed.reduce((least, value) => (value === null ? least : Math.min(least, value)), Infinity);
  peak ??= times[observed.indexOf(lowest)]; // an earlier release's files do not name it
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
  const thin = { x, line: { color: "#47525c", width: 1 } };
  const traces = [
    ...study().models.filter((_, n) => boxes()[n].checked).flatMap((model) => modelTraces(x, model, forecasts[model.name])),
    { x, y: storm.observed, name: "observed", line: { color: "black", width: 2.5 } },
    { ...thin, y: storm.bz, name: "Bz", yaxis: "y2" },
    { ...thin, y: storm.speed, name: "Speed", yaxis: "y3" },
    { ...thin, y: storm.density, name: "Density", yaxis: "y4" },
  ].map((trace) => ({ mode: "lines", ...trace }));
  const axis = (text, domain) => ({ title: { text }, domain });
  Plotly.react("plot", traces, {
    uirevision: stormKey(),
    hovermode: "x unified",
    margin: { t: 30, l: 55, r: traces.some(({ yaxis }) => yaxis === "y5") ? 50 : 10 },
    showlegend: false,
    xaxis: { type: "date", anchor: "y4", range: aroundPeak(times, storm), title: { text: "Time (UTC)" } },
    yaxis: axis(study().index, [0.5, 1]),
    yaxis2: axis("Bz (nT)", [0.33, 0.47]),
    yaxis3: axis("V (km/s)", [0.165, 0.305]),
    yaxis4: axis("n (cm⁻³)", [0, 0.14]),
    yaxis5: { title: { text: "Probability" }, overlaying: "y", side: "right", range: [0, 1], tickmode: "linear", dtick: 0.25, showgrid: false },
  }, { responsive: true, displaylogo: false, doubleClick: "autosize", modeBarButtons: [["toImage", "zoom2d", "pan2d", "autoScale2d"]] });
}

fill("study", STUDIES.map(({ title }) => title));
byId("study").onchange = chooseStudy;
byId("storm").onchange = byId("lead").onchange = showChoice;
// After Back, a browser puts its own choices into the menus, and does so after this script.
if (STUDIES.length) window.onpageshow = window.onhashchange = showAddress;
