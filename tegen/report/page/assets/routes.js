// A pair's paths under a routing. A group is one LSP, or one topology with its equal-cost paths.
const MOST_PATHS = 8;

function groupsOf(routing, source, target) {
  const igp = routing.igp[`${source} ${target}`];
  if (igp) return igp[0].length ? [igpGroup(source, igp)] : [];
  const lsps = routing.lsps[source].split(";").map((entry) => entry.split(" "));
  return [
    ...lsps.filter(([to]) => to === String(target)).map((lsp, rank) => lspGroup(source, lsp, rank)),
    ...routing.topologies.map((topology, rank) => ecmpGroup(topology, source, target, rank)),
  ].filter((group) => group.paths.length);
}

function lspGroup(source, [, share, hops, secondary], rank) {
  const arcs = follow(source, hops);
  const spare = secondary ? follow(source, secondary) : [];
  return { name: `LSP ${rank + 1}`, rank, paths: [{ share: share / 100, arcs }], more: 0, arcs, spare };
}

// A pair with no tunnels follows the IGP, and so enters those of head ends on its way.
function igpGroup(source, [routes, more]) {
  const paths = routes.map(([share, hops, lsps]) => ({
    share,
    arcs: follow(source, hops),
    note: lsps.length ? `no tunnel of its own; enters ${lsps.join(", ")}` : "no tunnel",
  }));
  const arcs = paths.flatMap((path) => path.arcs);
  return { name: "IGP", paths, more: more && `and ${more} more paths, not drawn`, arcs, spare: [] };
}

function follow(source, hops) {
  let router = source;
  return hops.split(",").map((port) => {
    const arc = data.leaving[router][port];
    router = data.arcs[arc][1];
    return arc;
  });
}

// Dijkstra's, backwards from the target. Arcs 2i and 2i + 1 are each other's reverse.
function distancesTo(target, metrics) {
  const distance = data.routers.map(() => Infinity);
  const open = new Set([target]);
  distance[target] = 0;
  while (open.size) {
    const router = [...open].reduce((a, b) => (distance[b] < distance[a] ? b : a));
    open.delete(router);
    for (const arc of data.leaving[router]) {
      const neighbour = data.arcs[arc][1];
      const through = distance[router] + (metrics[arc ^ 1] ?? Infinity);
      if (through >= distance[neighbour]) continue;
      distance[neighbour] = through;
      open.add(neighbour);
    }
  }
  return distance;
}

// Each router splits evenly among its next hops. Paths can be countless, so only some are listed.
function ecmpGroup({ share, metrics }, source, target, rank) {
  const distance = distancesTo(target, metrics);
  const isTight = (arc) =>
    metrics[arc] !== null && distance[data.arcs[arc][0]] === metrics[arc] + distance[data.arcs[arc][1]];
  const nextHops = (router) => data.leaving[router].filter(isTight);
  const [paths, arcs, counts] = [[], [], new Map([[target, 1]])];

  function count(router) {
    if (!counts.has(router)) {
      const hops = nextHops(router);
      arcs.push(...hops);
      counts.set(router, hops.reduce((sum, arc) => sum + count(data.arcs[arc][1]), 0));
    }
    return counts.get(router);
  }

  function list(router, part, taken) {
    if (router === target) paths.push({ share: part, arcs: taken });
    const hops = nextHops(router);
    for (const arc of hops) {
      if (paths.length < MOST_PATHS) list(data.arcs[arc][1], part / hops.length, [...taken, arc]);
    }
  }

  if (distance[source] === Infinity) return { paths };
  list(source, share, []);
  const name = share === 1 ? "Shortest" : `Topology ${rank + 1}`;
  const more = count(source) - paths.length;
  return { name, rank, paths, more: more && `and ${more} more equal-cost paths, all drawn`, arcs, spare: [] };
}
