// The map: its views, zoom and pan. Text only ever reaches the page through textContent.
const data = JSON.parse(byId("data").textContent);
const map = byId("map");
const frame = { width: map.viewBox.baseVal.width, height: map.viewBox.baseVal.height };
const MOST_ZOOM = 16;
const camera = { x: 0, y: 0, zoom: 1 };

function byId(id) {
  return document.getElementById(id);
}

const titles = data.arcs.map((_, place) => byId(`arc${place}`).textContent);
let view = data.views[1];

function shape(parent, tag, attributes) {
  const element = document.createElementNS(map.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return parent.appendChild(element);
}

function addFigure([arc, hot, [text, x, y, dx, dy, width, zoom]]) {
  const classes = `figure ${view.bands[arc]}${hot ? " hot" : ""}`;
  const figure = shape(byId("figures"), "g", { id: `figure${arc}`, class: classes, transform: `translate(${x} ${y})` });
  if (zoom > 1) figure.dataset.zoom = zoom;
  const [pin, height] = [shape(figure, "g", { class: "pin" }), hot ? 18 : 14];
  shape(pin, "path", { d: `M0 0L${dx} ${dy}` });
  const box = shape(pin, "g", { transform: `translate(${dx} ${dy})` });
  shape(box, "rect", { x: -width / 2, y: -height / 2, width, height, rx: 3 });
  shape(box, "text", {}).textContent = text;
}

function showView(index) {
  view = data.views[index];
  for (const place of view.order) {
    const arc = byId(`arc${place}`);
    arc.setAttribute("class", `arc ${view.bands[place]}`);
    arc.firstElementChild.textContent = titles[place] + (index > 1 ? `\n${view.name}: ${view.details[place]}` : "");
    arc.parentNode.append(arc);
  }
  byId("figures").replaceChildren();
  [...view.figures].reverse().forEach(addFigure);
  byId("caption").textContent = view.caption;
  byId("detail").textContent = "";
  thinLabels();
  // In a narrow window the map scrolls sideways, and starts at the busiest link.
  const busiest = byId("figures").lastChild?.getBoundingClientRect();
  if (busiest?.width) map.parentNode.scrollLeft += busiest.left + busiest.width / 2 - innerWidth / 2;
}

function moveCamera(x, y, zoom) {
  const zoomed = zoom !== camera.zoom;
  const within = (value, size) => Math.min(Math.max(value, 0), size - size / zoom);
  Object.assign(camera, { x: within(x, frame.width), y: within(y, frame.height), zoom });
  map.setAttribute("viewBox", [camera.x, camera.y, frame.width / zoom, frame.height / zoom].join(" "));
  map.style.setProperty("--pixel", 1 / zoom);
  map.classList.toggle("zoomed", zoom > 1);
  if (zoomed) thinLabels();
}

// Shows the labels that are due at this zoom, as far as they fit, the most telling first.
// Those of the whole map were placed so that they all do.
function thinLabels() {
  for (const label of map.querySelectorAll("[data-zoom]")) {
    label.toggleAttribute("data-waiting", Number(label.dataset.zoom) > camera.zoom);
  }
  for (const label of map.querySelectorAll(".crowded")) label.classList.remove("crowded");
  if (camera.zoom === 1 && !map.querySelector(".passed")) return;
  const kinds = [".hot", ".name.passed", ".site", ".name:not(.passed)", ".figure:not(.hot)"];
  const labels = kinds.flatMap((kind) => [...map.querySelectorAll(kind)].reverse());
  const boxes = labels.map((label) => label.querySelector("rect, text").getBoundingClientRect());
  const taken = [];
  boxes.forEach((box, place) => {
    const hits = (other) =>
      box.left < other.right && other.left < box.right && box.top < other.bottom && other.top < box.bottom;
    if (taken.some(hits)) labels[place].classList.add("crowded");
    else if (box.width) taken.push(box);
  });
}

// The point at the fractions `across` and `down` of the frame stays where it is.
function zoomBy(factor, across = 0.5, down = 0.5) {
  const zoom = Math.min(Math.max(camera.zoom * factor, 1), MOST_ZOOM);
  const shrink = 1 / camera.zoom - 1 / zoom;
  moveCamera(camera.x + frame.width * shrink * across, camera.y + frame.height * shrink * down, zoom);
}

function panBy(right, down) {
  const scale = frame.width / camera.zoom / map.getBoundingClientRect().width;
  moveCamera(camera.x + right * scale, camera.y + down * scale, camera.zoom);
}

function zoomAt(event, factor) {
  const box = map.getBoundingClientRect();
  event.preventDefault();
  zoomBy(factor, (event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height);
}

const keys = {
  "+": () => zoomBy(1.6),
  "=": () => zoomBy(1.6),
  "-": () => zoomBy(1 / 1.6),
  0: () => moveCamera(0, 0, 1),
  ArrowLeft: () => panBy(-80, 0),
  ArrowRight: () => panBy(80, 0),
  ArrowUp: () => panBy(0, -80),
  ArrowDown: () => panBy(0, 80),
};

for (const button of document.querySelectorAll("[data-key]")) {
  button.addEventListener("click", keys[button.dataset.key]);
}
map.addEventListener("keydown", (event) => {
  const scrollsPage = event.key.startsWith("Arrow") && camera.zoom === 1;
  if (!keys[event.key] || scrollsPage || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  keys[event.key]();
});
map.addEventListener("dblclick", (event) => zoomAt(event, 2));
map.addEventListener(
  "wheel",
  (event) => (event.ctrlKey || event.metaKey) && zoomAt(event, 2 ** (-event.deltaY / 200)),
  { passive: false },
);
let pointer = null;
map.addEventListener("pointerdown", (event) => (pointer = event));
map.addEventListener("pointermove", (event) => {
  if (!event.buttons || !pointer) return;
  panBy(pointer.clientX - event.clientX, pointer.clientY - event.clientY);
  pointer = event;
});
byId("arcs").addEventListener("click", (event) => (byId("detail").textContent = event.target.textContent));
// The buttons and the list of failures are one choice.
byId("views").addEventListener("change", ({ target }) => {
  const index = Number(target.value || 1);
  for (const button of document.querySelectorAll("#views input")) button.checked = Number(button.value) === index;
  if (byId("failure") && target !== byId("failure")) byId("failure").value = "";
  showView(index);
});
document.documentElement.classList.add("scripted");
showView(1);
