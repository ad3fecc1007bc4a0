// The chosen router pair: its paths as a list, and on the map.
const [sourceBox, targetBox] = [byId("source"), byId("target")];
// Ties round as in the rest of the page.
const percent = new Intl.NumberFormat("en", { style: "percent", minimumFractionDigits: 1, roundingMode: "halfEven" });

function add(parent, tag, text = "", className = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text, className }));
}

function spell(arcs) {
  const hop = ([, to, number]) => data.routers[to] + (number > 1 ? `#${number}` : "");
  return [data.routers[data.arcs[arcs[0]][0]], ...arcs.map((arc) => hop(data.arcs[arc]))].join(" › ");
}

// A path's delay is known only if each link's is.
function delayOf(arcs) {
  const delays = arcs.map((arc) => data.delays[arc >> 1]);
  return delays.includes(null) ? "" : `${Number(delays.reduce((a, b) => a + b).toFixed(2))} ms`;
}

function listGroups(body, groups) {
  const row = (name, share, text, delay) => {
    const line = add(body, "tr");
    add(line, "th", name).scope = "row";
    add(line, "td", share, "number");
    add(line, "td", text);
    if (delay) add(line, "td", delay, "number");
  };
  const pathRow = (name, share, arcs, note) => {
    const circuits = arcs.map((arc) => data.circuits[arc >> 1]);
    const lines = [spell(arcs), circuits.some(Boolean) && circuits.map((id) => id || "?").join(", "), note];
    row(name, share, lines.filter(Boolean).join("\n"), delayOf(arcs));
  };
  body.replaceChildren();
  if (!groups.length) row("", "", "No path for this pair.");
  for (const group of groups) {
    for (const path of group.paths) pathRow(group.name, percent.format(path.share), path.arcs, path.note);
    if (group.more) row(group.name, "", group.more);
    if (group.spare.length) pathRow("secondary", "standby", group.spare);
  }
}

function trace(arcs, className) {
  const d = arcs.map((arc) => data.curves[arc >> 1]).join("");
  if (d) shape(byId("traces"), "path", { d, class: className });
}

// The view of one topology or LSP keeps to its paths. Other views show all, with every link up.
function drawPair(today, planned) {
  const shown = planned.filter((group) => view.rank === null || group.rank === view.rank);
  trace(today.flatMap((group) => group.arcs), "trace-today");
  trace(shown.flatMap((group) => group.spare), "trace-spare");
  trace(shown.flatMap((group) => group.arcs), "trace-plan");
  const arcs = [...today, ...shown].flatMap((group) => [...group.arcs, ...group.spare]);
  for (const router of arcs.flatMap((arc) => data.arcs[arc].slice(0, 2))) {
    byId(`node${router}`).classList.add("passed");
    byId(`name${router}`)?.classList.add("passed");
  }
  thinLabels();
}

function showPair() {
  const chosen = sourceBox.value && targetBox.value && sourceBox.value !== targetBox.value;
  byId("traces").replaceChildren();
  byId("network").classList.toggle("tracing", Boolean(chosen));
  for (const node of map.querySelectorAll(".node, .name")) node.classList.remove("passed", "chosen");
  for (const { value } of [sourceBox, targetBox]) byId(`node${value}`)?.classList.add("chosen");
  if (!chosen) return thinLabels();
  const [source, target] = [Number(sourceBox.value), Number(targetBox.value)];
  const [today, planned] = [data.today, data.plan].map((routing) => groupsOf(routing, source, target));
  const rate = data.demands[source].split(" ")[target];
  byId("demand").textContent =
    `${data.routers[source]} to ${data.routers[target]}: ${rate === "0" ? "no traffic" : rate}` +
    (byId("failure")?.value ? ", with every link up" : "");
  listGroups(byId("paths-today"), today);
  listGroups(byId("paths-plan"), planned);
  drawPair(today, planned);
}

for (const node of map.querySelectorAll(".node.edge")) {
  node.addEventListener("click", () => {
    const second = sourceBox.value && !targetBox.value;
    targetBox.value = "";
    (second ? targetBox : sourceBox).value = node.id.replace("node", "");
    showPair();
  });
}
byId("clear").addEventListener("click", () => {
  sourceBox.value = targetBox.value = "";
  showPair();
});
for (const control of [sourceBox, targetBox, byId("views")]) control.addEventListener("change", showPair);
