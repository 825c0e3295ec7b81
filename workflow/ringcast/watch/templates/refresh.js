// The page is changed in place. A reload would drop the focus and any selection, and without a
// network it would leave the browser's error page.

const COPY = "ringcast-copy";

// Only the part that differs is replaced, so that a selection around it stays.
function patchText(shown, text) {
  const old = shown.data;
  if (old === text) return;
  const most = Math.min(old.length, text.length);
  let start = 0;
  while (start < most && old[start] === text[start]) start++;
  let end = 0;
  while (end < most - start && old.at(-1 - end) === text.at(-1 - end)) end++;
  shown.replaceData(start, old.length - start - end, text.slice(start, text.length - end));
}

// The scripts own an element that is marked data-live, so only its data-* attributes are patched.
function patch(shown, fresh) {
  if (shown.nodeName !== fresh.nodeName) return shown.replaceWith(fresh);
  if (shown.nodeType !== Node.ELEMENT_NODE) return patchText(shown, fresh.data);
  const isLive = shown.hasAttribute("data-live") && fresh.hasAttribute("data-live");
  for (const name of new Set([...shown.getAttributeNames(), ...fresh.getAttributeNames()])) {
    if (isLive && !name.startsWith("data-")) continue;
    const value = fresh.getAttribute(name);
    if (value === null) shown.removeAttribute(name);
    else if (value !== shown.getAttribute(name)) shown.setAttribute(name, value);
  }
  if (isLive || shown.nodeName === "NOSCRIPT") return;
  const oldNodes = [...shown.childNodes];
  const newNodes = [...fresh.childNodes];
  newNodes.forEach((node, n) => (oldNodes[n] ? patch(oldNodes[n], node) : shown.append(node)));
  oldNodes.slice(newNodes.length).forEach((node) => node.remove());
}

function show(html) {
  const fresh = new DOMParser().parseFromString(html, "text/html").querySelector("main[data-written]");
  if (fresh) patch(main, fresh);
  showAges();
  showReadingsAgain();
}

// A page that is opened as a file may not fetch itself. A hidden copy of it sends its content.
function openCopy() {
  const last = document.querySelector("iframe");
  if (last && !last.dataset.loaded) return;
  last?.remove();
  const frame = Object.assign(document.createElement("iframe"), { name: COPY, hidden: true });
  frame.src = location.href.split("#")[0];
  frame.onload = () => (frame.dataset.loaded = "yes");
  document.body.append(frame);
}

async function refresh() {
  if (location.protocol === "file:") return openCopy();
  try {
    const answer = await fetch(location.href, { cache: "no-cache", signal: AbortSignal.timeout(20000) });
    if (answer.ok) show(await answer.text());
  } catch {
    // What is shown stays, and goes on ageing.
  }
}

if (window.name === COPY) {
  parent.postMessage(main.outerHTML, "*");
} else {
  addEventListener("message", (event) => {
    if (event.source && event.source === document.querySelector("iframe")?.contentWindow) show(event.data);
  });
  setInterval(refresh, Number(main.dataset.refresh));
  document.addEventListener("visibilitychange", () => document.hidden || refresh());
}
