// Drawing one storm, and moving along its time axis. explorer.js says which storm.
const MINUTE = 60 * 1000;
const HOUR = 60 * MINUTE;
const DAY = 24 * HOUR;
const DAYS_BEFORE_PEAK = 1.5;
const DAYS_AFTER_PEAK = 2.5;
const SHORTEST_VIEW = HOUR;
// By key: the factor on the length of the view, and its shift as a share of that length.
const MOVES = { "+": [0.5, 0], "=": [0.5, 0], "-": [2, 0], ArrowLeft: [1, -0.25], ArrowRight: [1, 0.25] };
// Plotly reads a little HTML in its labels.
const asText = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
// Plotly would show a number in the browser's time zone, and leaves a date without a zone as it is.
const inUtc = (milliseconds) => new Date(milliseconds).toISOString().slice(0, 19);
const fromUtc = (text) => Date.parse(text.length > 10 ? `${text.replace(" ", "T").replace(/T(\d\d)$/, "T$1:00")}Z` : text);
let drawings = 0; // counted, so that the address decides the view, and not Plotly's memory of it
const timesOf = (values, start, step) => values.map((_, n) => start + n * step);

function modelTraces(x, { name, colour }, columns) {
  const line = { x, name: asText(displayName(name)), line: { color: colour, width: 1.5 } };
  const traces = [];
  if (columns.q05) {
    const edge = { x, line: { width: 0 }, hoverinfo: "skip", showlegend: false };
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
  const lead = Math.max(...study().leads) * MINUTE;
  const start = Math.max(peak - DAYS_BEFORE_PEAK * DAY - lead, times[0]);
  const end = Math.min(peak + DAYS_AFTER_PEAK * DAY, times.at(-1));
  return [start, end].map(inUtc);
}

async function draw(zoom) {
  const storm = loaded[stormKey()];
  const times = timesOf(storm.observed, storm.start, storm.step);
  const x = times.map(inUtc);
  const forecasts = storm.forecasts[study().leads[byId("lead").selectedIndex]];
  // A mean over hours is drawn as a step that lasts so long.
  const windStep = storm.wind_step ?? storm.step;
  const line = { color: "#47525c", width: 1, shape: windStep >= HOUR ? "hv" : "linear" };
  const thin = { x: timesOf(storm.bz, storm.start, windStep).map(inUtc), line, showlegend: false };
  const traces = [
    ...study().models.filter((_, n) => boxes()[n].checked).flatMap((model) => modelTraces(x, model, forecasts[model.name])),
    { x, y: storm.observed, name: "observed", line: { color: "black", width: 2.5 } },
    { ...thin, y: storm.bz, name: "Bz", yaxis: "y2" },
    { ...thin, y: storm.speed, name: "Speed", yaxis: "y3" },
    { ...thin, y: storm.density, name: "Density", yaxis: "y4" },
  ].map((trace) => ({ mode: "lines", ...trace }));
  const axis = (text, domain) => ({ title: { text }, domain, fixedrange: true });
  const save = { name: "save", title: "Download plot as a PNG", icon: Plotly.Icons.camera, click: savePicture };
  const plot = await Plotly.react("plot", traces, {
    uirevision: stormKey(),
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom", // a finger scrolls the page
    hovermode: "x unified",
    margin: { t: 30, l: 55, r: traces.some(({ yaxis }) => yaxis === "y5") ? 50 : 10 },
    showlegend: false,
    xaxis: { type: "date", uirevision: ++drawings, anchor: "y4", range: zoom ?? aroundPeak(times, storm), title: { text: "Time (UTC)" } },
    yaxis: axis(study().index, [0.5, 1]),
    yaxis2: axis("Bz (nT)", [0.33, 0.47]),
    yaxis3: axis("V (km/s)", [0.165, 0.305]),
    yaxis4: axis("n (cm⁻³)", [0, 0.14]),
    yaxis5: { title: { text: "Probability" }, overlaying: "y", side: "right", range: [0, 1], tickmode: "linear", dtick: 0.25, showgrid: false, fixedrange: true },
  }, { responsive: true, displaylogo: false, doubleClick: "autosize", modeBarButtons: [[save, "zoom2d", "pan2d", "autoScale2d"]] });
  plot.removeAllListeners("plotly_relayout");
  plot.on("plotly_relayout", (change) => {
    if (Object.keys(change).some((name) => name.startsWith("xaxis"))) noteZoom(plot.layout.xaxis.range.map(fromUtc).map(inUtc));
  });
}

// The page's checkboxes are its legend, so a saved picture needs one of its own, and a title.
function savePicture() {
  const { data, layout } = byId("plot");
  const chosen = (id) => byId(id).selectedOptions[0].text;
  const lines = [study().title, `Storm ${chosen("storm")}, lead time ${chosen("lead")}. Bands are 90% intervals.`];
  const warnings = [IS_SIMULATED && "Simulated data.", study().caveat].filter(Boolean).join(" ");
  const title = { text: [...lines, warnings].map(asText).join("<br>"), font: { size: 14 }, x: 0.05, y: 0.96 };
  const picture = { data, layout: { ...layout, title, showlegend: true, legend: { x: 1.07 }, margin: { t: 100, l: 65, r: 10 } } };
  return Plotly.downloadImage(picture, { format: "png", width: 1200, height: 800, filename: stormKey().replace("/", "_") });
}

function move(key) {
  const plot = byId("plot");
  if (!plot.layout) return;
  if (key === "0") return Plotly.relayout(plot, { "xaxis.autorange": true });
  const [start, end] = plot.layout.xaxis.range.map(fromUtc);
  const [factor, shift] = MOVES[key];
  const middle = (start + end) / 2 + shift * (end - start);
  const half = Math.min(Math.max(factor * (end - start), SHORTEST_VIEW), 366 * DAY) / 2;
  Plotly.relayout(plot, { "xaxis.range": [middle - half, middle + half].map(inUtc) });
}

// The arrows belong to a menu while it has the focus, and Ctrl with + to the browser.
function onKey(event) {
  const isOurs = event.key === "0" || Object.hasOwn(MOVES, event.key);
  const isTaken = event.ctrlKey || event.metaKey || event.altKey || (event.target.matches("select") && event.key.length > 1);
  if (!isOurs || isTaken) return;
  event.preventDefault();
  move(event.key);
}
