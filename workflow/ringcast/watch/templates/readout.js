// Reading a chart's values by pointer, touch and keyboard. A point is [x in percent, time, words].

const timesRead = new Map(); // by the chart's name, so that a reading outlasts a refresh

function pointsInView(figure) {
  const drawn = figure.querySelector(".future").getBoundingClientRect();
  const start = Number.parseFloat(figure.querySelector(".future").getAttribute("x"));
  const pixelsPerPercent = drawn.width / (100 - start);
  const left = figure.querySelector(".window").getBoundingClientRect().left;
  return JSON.parse(figure.dataset.points)
    .map(([x, time, words]) => ({ x, time, words, pixel: drawn.left + (x - start) * pixelsPerPercent }))
    .filter((point) => point.pixel >= left);
}

function showReading(figure, point) {
  const cursor = figure.querySelector(".cursor");
  cursor.setAttribute("visibility", point ? "visible" : "hidden");
  setText(figure.querySelector("output"), point ? `${point.time}: ${point.words}` : "");
  timesRead.set(figure.id, point?.time);
  if (!point) return;
  cursor.setAttribute("x1", `${point.x}%`);
  cursor.setAttribute("x2", `${point.x}%`);
}

function nearest(points, pixel) {
  const distance = (point) => Math.abs(point.pixel - pixel);
  return [...points].sort((a, b) => distance(a) - distance(b))[0];
}

function showReadingsAgain() {
  for (const figure of main.querySelectorAll("figure")) {
    const time = timesRead.get(figure.id);
    if (time) showReading(figure, pointsInView(figure).find((point) => point.time === time));
  }
}

function readAtPointer(event) {
  const figure = event.target.closest("figure");
  if (figure) showReading(figure, nearest(pointsInView(figure), event.clientX));
}

function readAtNow(event) {
  const figure = event.target.closest("figure");
  if (!figure || timesRead.get(figure.id)) return;
  const now = figure.querySelector(".future").getBoundingClientRect().left;
  showReading(figure, nearest(pointsInView(figure), now));
}

function readByKey(event) {
  const figure = event.target.closest("figure");
  if (!figure) return;
  const points = pointsInView(figure);
  const at = points.findIndex((point) => point.time === timesRead.get(figure.id));
  const moves = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: points.length - 1 };
  if (!(event.key in moves)) return;
  event.preventDefault();
  showReading(figure, points[Math.min(Math.max(moves[event.key], 0), points.length - 1)]);
}

main.addEventListener("pointermove", readAtPointer);
main.addEventListener("pointerdown", readAtPointer);
main.addEventListener("focusin", readAtNow);
main.addEventListener("keydown", readByKey);
