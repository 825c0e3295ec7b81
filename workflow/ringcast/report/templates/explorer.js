// The explorer's menus and its address. explorer_plot.js draws the storm that they name.
const byId = (id) => document.getElementById(id);
const study = () => STUDIES[byId("study").selectedIndex];
const stormKey = () => `${study().name}/storm_${byId("storm").selectedIndex + 1}`;
const isNamed = (model) => Object.hasOwn(NAMES, model);
const displayName = (model) => (isNamed(model) ? NAMES[model][0] : model);
const description = (model) => (isNamed(model) ? NAMES[model][1] : "");
const element = (tag, properties) => Object.assign(document.createElement(tag), properties);
const boxes = () => [...byId("models").querySelectorAll("input")];
const arrived = {};
const loaded = {};
let zoom; // the first and last time in view, once the reader has chosen them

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

// The address holds the view, as #study=NAME&storm=NAME&lead=MINUTES&models=NAME,NAME&from=TIME&to=TIME.
function showAddress() {
  const wanted = new URLSearchParams(location.hash.slice(1));
  const unknown = [];
  const choose = (id, names, fallback) => {
    const found = names.map(String).indexOf(wanted.get(id));
    if (found < 0 && wanted.has(id)) unknown.push(`${id} ${wanted.get(id)}`);
    byId(id).selectedIndex = found < 0 ? fallback : found;
  };
  choose("study", STUDIES.map(({ name }) => name), 0);
  const isModel = (model) => study().models.some(({ name }) => name === model);
  const models = wanted.get("models")?.split(",").filter(Boolean);
  unknown.push(...(models ?? []).filter((model) => !isModel(model)).map((model) => `model ${model}`));
  fillMenus(models?.length && !models.some(isModel) ? undefined : models);
  choose("storm", study().storm_names, study().strongest ?? 0);
  choose("lead", study().leads, 0);
  const [from, to] = ["from", "to"].map((end) => fromUtc(wanted.get(end) ?? ""));
  const isItsStorm = !unknown.some((words) => /^(study|storm) /.test(words));
  zoom = from < to && isItsStorm ? [from, to].map(inUtc) : undefined;
  if (!(from < to) && (wanted.has("from") || wanted.has("to"))) unknown.push("such period");
  say("trouble", unknown.length ? `This report has no ${unknown.join(", and no ")}. The menus say what is shown.` : "");
  show();
}

function address() {
  const view = new URLSearchParams({
    study: study().name,
    storm: study().storm_names[byId("storm").selectedIndex],
    lead: study().leads[byId("lead").selectedIndex],
    models: boxes().filter((box) => box.checked).map((box) => box.value),
    ...(zoom && { from: zoom[0], to: zoom[1] }),
  });
  return `#${view.toString().replaceAll("%2C", ",").replaceAll("%3A", ":")}`;
}

function noteZoom(range) {
  zoom = range;
  history.replaceState(null, "", address());
}

function showChoice() {
  history.replaceState(null, "", address());
  say("trouble", "");
  show();
}

// Each storm has an entry in the browser's history, so that Back returns to the last one.
function chooseStorm() {
  zoom = undefined;
  history.pushState(null, "", address());
  showChoice();
}

function chooseStudy() {
  history.pushState(null, "", `#study=${study().name}`);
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
  if (loaded[key]) draw(zoom);
  else say("trouble", `This storm could not be loaded: ${key}.js is missing or damaged.`);
}

fill("study", STUDIES.map(({ title }) => title));
byId("study").onchange = chooseStudy;
byId("storm").onchange = chooseStorm;
byId("lead").onchange = showChoice;
for (const button of byId("moves").children) button.onclick = () => move(button.value);
document.onkeydown = onKey;
// After Back, a browser puts its own choices into the menus, and does so after this script.
if (STUDIES.length) window.onpageshow = window.onhashchange = showAddress;
