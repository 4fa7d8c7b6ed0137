// @ts-check
"use strict";
// Names come from the user's files, so they are only ever set as text content.

/**
 * @typedef {[number, number]} Point
 * @typedef {{name: string, label: ?string, isPlace: boolean, at: Point}} NetNode
 * @typedef {{from: number, to: number, weight: number, inhibits: boolean, via: Point[]}} Arc
 * @typedef {{label: string, depth: number, values: string}} Row
 * @typedef {{verdict: string, provenance: string, nodes: NetNode[], arcs: Arc[], hiddenNodes: number,
 *   initial: number[], steps: number[][], loopStart: ?number, endsInDeadlock: boolean, timeline: Row[]}} Page
 */

const RADIUS = 16;
const MARGIN = 56;
const FLIGHT_MS = 500;
const PLAY_MS = 900;
const COLUMNS = 41;

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Page} */
const page = JSON.parse(byId("data").textContent ?? "");
const lastPosition = page.steps.length;
const tokens = page.nodes.map(() => 0);
/**
 * The arcs of each node.
 * @type {number[][]}
 */
const arcsAt = page.nodes.map(() => []);
/** The number of steps that have fired. */
let position = 0;
let zoom = 1;
let player = 0;
let flight = 0;

/**
 * @param {Element} parent
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {string} text
 * @returns {Element}
 */
function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text;
  return parent.appendChild(element);
}

/** @param {Point} from @param {Point} to @param {number} length @returns {Point} */
function towards(from, to, length) {
  const share = length / (Math.hypot(to[0] - from[0], to[1] - from[1]) || 1);
  return [from[0] + (to[0] - from[0]) * share, from[1] + (to[1] - from[1]) * share];
}

/**
 * A smooth curve from rim to rim.
 * @param {Arc} arc
 * @returns {string}
 */
function route(arc) {
  const [from, to] = [page.nodes[arc.from].at, page.nodes[arc.to].at];
  const start = towards(from, arc.via[0] ?? to, RADIUS);
  const end = towards(to, arc.via[arc.via.length - 1] ?? from, RADIUS + 1);
  const curves = arc.via.map((bend, at) => {
    const next = arc.via[at + 1];
    return `Q${bend} ${next ? [(bend[0] + next[0]) / 2, (bend[1] + next[1]) / 2] : end}`;
  });
  return `M${start} ${curves.join(" ") || `L${end}`}`;
}

/** @param {Arc} arc @param {number} number @returns {SVGPathElement} */
function drawArc(arc, number) {
  arcsAt[arc.from].push(number);
  arcsAt[arc.to].push(number);
  const attributes = { d: route(arc), class: arc.inhibits ? "arc inhibits" : "arc" };
  const path = /** @type {SVGPathElement} */ (add(byId("net"), "path", attributes));
  if (arc.weight > 1) {
    const { x, y } = path.getPointAtLength(path.getTotalLength() / 2);
    add(byId("net"), "text", { x, y, class: "weight" }, String(arc.weight));
  }
  return path;
}

/** @param {NetNode} node @returns {Element} */
function drawNode(node) {
  const group = add(byId("net"), "g", { transform: `translate(${node.at})`, class: node.isPlace ? "place" : "transition" });
  add(group, "title", {}, node.label ? `${node.label} (${node.name})` : node.name);
  if (node.isPlace) {
    add(group, "circle", { r: RADIUS, class: "outline" });
    add(group, "circle", { r: 8, class: "token" });
    add(group, "text", { y: 4.5, class: "count" });
  } else {
    add(group, "rect", { x: -13, y: -13, width: 26, height: 26, rx: 3, class: "outline" });
  }
  const letters = [...(node.label ?? node.name)];
  const caption = letters.length > 22 ? `${letters.slice(0, 21).join("")}…` : letters.join("");
  add(group, "text", { y: node.isPlace ? RADIUS + 15 : -RADIUS - 4, class: "name" }, caption);
  return group;
}

const paths = page.arcs.map(drawArc);
const groups = page.nodes.map(drawNode);
const flying = add(byId("net"), "g");

/** Fits the net to the stage, but never so small that names cannot be read. */
function resize() {
  const points = [...page.nodes.map((node) => node.at), ...page.arcs.flatMap((arc) => arc.via)];
  const [[left, width], [top, height]] = [0, 1].map((axis) => {
    const values = points.map((point) => point[axis]).sort((a, b) => a - b);
    const [low, high] = [values[0] ?? 0, values[values.length - 1] ?? 0];
    return [low - MARGIN, high - low + 2 * MARGIN];
  });
  const stage = byId("stage");
  const fit = Math.min((stage.offsetWidth - 2) / width, (stage.offsetHeight - 2) / height);
  const scale = zoom * Math.min(1.5, Math.max(0.6, fit));
  byId("net").setAttribute("viewBox", `${left} ${top} ${width} ${height}`);
  byId("net").setAttribute("width", String(width * scale));
  byId("net").setAttribute("height", String(height * scale));
}

/**
 * The arcs along which tokens move in a step.
 * @param {number} step
 * @returns {number[]}
 */
function arcsOfStep(step) {
  return (page.steps[step] ?? []).flatMap((transition) => arcsAt[transition]).filter((number) => !page.arcs[number].inhibits);
}

/**
 * Fires a step, or with -1 takes it back.
 * @param {number} step
 * @param {number} direction
 */
function fire(step, direction) {
  for (const { from, to, weight } of arcsOfStep(step).map((number) => page.arcs[number])) {
    if (page.nodes[from].isPlace) tokens[from] -= direction * weight;
    else tokens[to] += direction * weight;
  }
}

/**
 * Tokens run into the transitions and then out of them.
 * @param {number} step
 * @param {number} direction
 */
function animate(step, direction) {
  const started = performance.now();
  const numbers = arcsOfStep(step);
  const dots = numbers.map(() => add(flying, "circle", { r: 7, class: "flying", visibility: "hidden" }));
  const frame = () => {
    const elapsed = (performance.now() - started) / FLIGHT_MS;
    if (elapsed >= 1) return flying.replaceChildren();
    numbers.forEach((number, at) => {
      const isInput = page.nodes[page.arcs[number].from].isPlace;
      const share = 2 * (direction > 0 ? elapsed : 1 - elapsed) - (isInput ? 0 : 1);
      const { x, y } = paths[number].getPointAtLength(share * paths[number].getTotalLength());
      dots[at].setAttribute("transform", `translate(${x} ${y})`);
      dots[at].setAttribute("visibility", share >= 0 && share <= 1 ? "visible" : "hidden");
    });
    flight = requestAnimationFrame(frame);
  };
  frame();
}

/** @returns {string} */
function describePosition() {
  const fired = (page.steps[position - 1] ?? []).map((transition) => page.nodes[transition].label ?? page.nodes[transition].name);
  const where = position === 0 ? "Initial marking" : `Step ${position} of ${lastPosition}: ${fired.join(", ")}`;
  if (position === page.loopStart) return `${where}. The loop starts here.`;
  if (position < lastPosition) return where;
  if (page.loopStart !== null) return `${where}. Back where the loop starts.`;
  return `${where}. ${page.endsInDeadlock ? "Deadlock: nothing can fire." : "What follows does not matter."}`;
}

/** A long trace shows the columns around the current one. */
function drawTimeline() {
  const first = Math.max(0, Math.min(position - (COLUMNS >> 1), lastPosition + 1 - COLUMNS));
  const columns = Array.from({ length: Math.min(COLUMNS, lastPosition + 1) }, (_, at) => first + at);
  const table = byId("timeline");
  table.replaceChildren();
  const head = add(table, "tr");
  add(head, "th", { scope: "row" }, page.loopStart === null ? "after step" : "after step (the loop is blue)");
  for (const at of columns) {
    const cell = add(head, "th", { scope: "col", "data-position": at }, at === 0 ? "start" : String(at));
    cell.classList.toggle("in-loop", page.loopStart !== null && at >= page.loopStart);
  }
  for (const { label, depth, values } of page.timeline) {
    const row = add(table, "tr");
    add(row, "th", { scope: "row", title: label, style: `padding-left: ${0.55 + Math.min(depth, 12) * 0.8}rem` }, label);
    for (const at of columns) {
      const [sign, meaning] = { 1: ["●", "true"], 0: ["○", "false"] }[values[at]] ?? ["?", "open"];
      add(row, "td", { class: meaning, title: meaning, "data-position": at }, sign);
    }
  }
  table.querySelectorAll(`[data-position="${position}"]`).forEach((cell) => cell.classList.add("current"));
}

function render() {
  const [fired, used] = [new Set(page.steps[position - 1]), new Set(arcsOfStep(position - 1))];
  groups.forEach((group, number) => {
    group.classList.toggle("marked", tokens[number] > 0);
    group.classList.toggle("fired", fired.has(number));
    group.querySelector(".count")?.replaceChildren(tokens[number] > 1 ? String(tokens[number]) : "");
  });
  paths.forEach((path, number) => path.classList.toggle("fired", used.has(number)));
  byId("status").textContent = byId("status").title = describePosition();
  byId("back").setAttribute("aria-disabled", String(position === 0));
  byId("forward").setAttribute("aria-disabled", String(isAtEnd()));
  drawTimeline();
  groups[page.steps[position - 1]?.[0]]?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

/** @param {number} target */
function goTo(target) {
  cancelAnimationFrame(flight);
  flying.replaceChildren();
  const wantsMotion = !matchMedia("(prefers-reduced-motion: reduce)").matches;
  if (Math.abs(target - position) === 1 && wantsMotion) animate(Math.min(target, position), target - position);
  while (position < target) fire(position++, 1);
  while (position > target) fire(--position, -1);
  render();
}

/** @returns {boolean} */
function isAtEnd() {
  return position === lastPosition && page.loopStart === null;
}

function forward() {
  if (isAtEnd()) return setPlaying(false);
  // The last marking equals the one where the loop starts.
  if (position === lastPosition) position = page.loopStart ?? position;
  goTo(position + 1);
}

/** @param {boolean} isPlaying */
function setPlaying(isPlaying) {
  clearInterval(player);
  player = isPlaying ? setInterval(forward, PLAY_MS) : 0;
  byId("play").textContent = isPlaying ? "Pause" : "Play";
  if (isPlaying && isAtEnd()) goTo(0);
  else if (isPlaying) forward();
}

function switchTheme() {
  const style = document.documentElement.style;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}

/** @param {number} factor */
function zoomBy(factor) {
  zoom *= factor;
  resize();
}

/**
 * Each button with its keys.
 * @type {[string, string[], () => void][]}
 */
const commands = [
  ["first", ["Home"], () => goTo(0)],
  ["back", ["ArrowLeft"], () => goTo(Math.max(0, position - 1))],
  ["play", [" "], () => setPlaying(player === 0)],
  ["forward", ["ArrowRight"], forward],
  ["last", ["End"], () => goTo(lastPosition)],
  ["zoom-out", ["-"], () => zoomBy(0.8)],
  ["zoom-in", ["+", "="], () => zoomBy(1.25)],
  ["theme", ["t", "T"], switchTheme],
];
for (const [id, , run] of commands) byId(id).addEventListener("click", run);
addEventListener("keydown", (event) => {
  const pressesButton = event.key === " " && event.target instanceof HTMLButtonElement;
  const command = commands.find(([, keys]) => keys.includes(event.key));
  if (!command || pressesButton || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  command[2]();
});
byId("timeline").addEventListener("click", ({ target }) => {
  if (target instanceof HTMLElement && target.dataset.position) goTo(Number(target.dataset.position));
});
addEventListener("resize", resize);

document.title = byId("verdict").textContent = page.verdict;
const omission = page.hiddenNodes > 0 ? `. ${page.hiddenNodes} nodes that the trace does not touch are left out.` : "";
byId("provenance").textContent = page.provenance + omission;
for (const place of page.initial) tokens[place] = 1;
for (const transition of page.steps.slice(page.loopStart ?? lastPosition).flat()) groups[transition].classList.add("in-loop");
render();
resize();
