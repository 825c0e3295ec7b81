// Ages go by the browser's own clock, so that a page whose watcher has died says so.

function inWords(milliseconds) {
  const minutes = Math.max(0, Math.round(milliseconds / 60000));
  if (minutes < 120) return `${minutes} min`;
  if (minutes < 48 * 60) return `${Math.round(minutes / 60)} h`;
  return `${Math.round(minutes / (24 * 60))} days`;
}

function showAges() {
  const main = document.querySelector("main");
  const now = Date.now() - Number(main.dataset.clockBehind);
  const old = new Map();
  for (const element of main.querySelectorAll("[data-since]")) {
    const { name, since, oldAfter } = element.dataset;
    const age = now - Date.parse(since);
    const isOld = !since || age > Number(oldAfter);
    const words = since ? inWords(age) : "missing";
    element.textContent = name === "page" ? `(${words} ago)` : words;
    element.classList.toggle("old", isOld);
    if (isOld) old.set(name, since ? `${words} old` : words);
  }
  const inputs = [...old].map(([name, words]) => `${name} is ${words}.`);
  const warning = old.has("page")
    ? `OUT OF DATE. This page is ${old.get("page")}: its watcher has stopped, or cannot be reached.`
    : `OLD DATA. ${inputs.join(" ")}`;
  const banner = document.getElementById("old");
  banner.hidden = old.size === 0;
  if (!banner.hidden && banner.textContent !== warning) banner.textContent = warning;
  main.classList.toggle("outdated", old.has("page") || old.has("Field"));
}

// A reload without a network would leave the browser's error page, so the content is swapped.
async function refresh() {
  if (location.protocol === "file:") return location.reload();
  try {
    const answer = await fetch(location.href, { cache: "no-cache", signal: AbortSignal.timeout(20000) });
    const page = new DOMParser().parseFromString(await answer.text(), "text/html");
    const main = page.querySelector("main[data-refresh]");
    if (answer.ok && main) document.querySelector("main").replaceWith(main);
  } catch {
    // What is shown stays, and goes on ageing.
  }
  showAges();
}

showAges();
setInterval(showAges, 5000);
setInterval(refresh, Number(document.querySelector("main").dataset.refresh));
document.addEventListener("visibilitychange", () => document.hidden || refresh());
