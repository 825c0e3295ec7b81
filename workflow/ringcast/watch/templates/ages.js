// Ages go by the browser's own clock, so that a page whose watcher has died says so.

const main = document.querySelector("main");
const ICONS = {
  quiet: ["#1b9e60", ""],
  possible: ["#d8cf6a", "?"],
  moderate: ["#f2c500", "!"],
  intense: ["#f07c00", "!!"],
  extreme: ["#e0102f", "!!!"],
  unknown: ["#8b959d", "×"],
};

function inWords(milliseconds) {
  const minutes = Math.max(0, Math.round(milliseconds / 60000));
  if (minutes < 120) return `${minutes} min`;
  if (minutes < 48 * 60) return `${Math.round(minutes / 60)} h`;
  return `${Math.round(minutes / (24 * 60))} days`;
}

// Only a change is written, since writing drops a selection and makes a screen reader speak.
function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

// Returns a sentence for each input that is old, by its name.
function showInputAges(now) {
  const old = new Map();
  for (const element of main.querySelectorAll("[data-since]")) {
    const { name, since, oldAfter } = element.dataset;
    const age = now - Date.parse(since);
    const isOld = !since || age > Number(oldAfter);
    setText(element, since ? inWords(age) : "missing");
    element.classList.toggle("old", isOld);
    if (!isOld) continue;
    const detail = since ? `${inWords(age)} old (from ${since.slice(11, 16)} UTC)` : "missing";
    old.set(name, `${name} is ${detail}.`);
  }
  return old;
}

function showInTab(title, state) {
  const label = "simulated" in main.dataset ? "Simulated: " : "";
  document.title = `${label}${title} · Geomagnetic storm watch`;
  const [colour, sign] = ICONS[state];
  const icon = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><circle cx="8" cy="8" r="8" fill="${colour}"/><text x="8" y="12.5" text-anchor="middle" font-size="12" font-weight="700" font-family="sans-serif">${sign}</text></svg>`;
  const link = document.querySelector("link[rel=icon]");
  const address = `data:image/svg+xml,${encodeURIComponent(icon)}`;
  if (link.getAttribute("href") !== address) link.href = address;
}

function showAges() {
  const page = main.dataset;
  const isSimulated = "simulated" in page;
  const isFinished = "finished" in page;
  const age = Date.now() - Date.parse(page.written);
  const isOverdue = !isFinished && age > Number(page.overdueAfter);
  const old = showInputAges(isSimulated ? Date.parse(page.now) : Date.now());
  setText(document.getElementById("page-age"), isSimulated ? "" : `(${inWords(age)} ago)`);

  let warning = old.size ? `OLD DATA. ${[...old.values()].join(" ")}` : "";
  let [title, state] = [page.title, page.state];
  if (isFinished) {
    [title, state] = ["The demo has finished", "unknown"];
  } else if (isOverdue && isSimulated) {
    warning = "STOPPED. The demo is not running. Start it again, and it goes on from here.";
    [title, state] = ["Stopped", "unknown"];
  } else if (isOverdue) {
    warning = `OUT OF DATE. This page is ${inWords(age)} old: its watcher has stopped, or cannot be reached.`;
    [title, state] = ["Out of date", "unknown"];
  }
  const banner = document.getElementById("old");
  banner.hidden = !warning;
  setText(banner, warning);
  document.body.classList.toggle("outdated", isOverdue);
  showInTab(title, state);
}

showAges();
setInterval(showAges, 2000);
