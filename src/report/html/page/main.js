// What is selected, and the controls and keys that change it.

const STEP_MILLISECONDS = 1800;
const PAGE_STATEMENTS = 20;

const statementLines = linesOf([...report.points, ...report.checks, ...report.functions]);
const loopLines = linesOf(report.points.filter((point) => point.kind === "loop_head"));
const openLines = linesOf(report.checks.filter(isOpen));

const selection = {
  line: 1,
  point: undefined,
  /** The check that is drawn over the invariant. */
  check: undefined,
  steps: [],
  step: 0,
  /** Positions among the point's variables. The second may be null. */
  pair: [0, null],
  /** The variables that the reader chose, which stay on the axes wherever they exist. */
  preferred: null,
};
let player = null;

function draw(morphs = false) {
  showDrawing(selection, morphs);
}

function selectLine(wanted, point) {
  const line = clamp(wanted, 1, report.lines.length);
  const points = pointsOn(line);
  const [worst] = checksOn(line).filter(isOpen).sort(bySeverity);
  point ??= points.find((own) => own === report.points[worst?.point]);
  point ??= points.find((own) => own.kind === "loop_head") ?? points[0];
  const steps = point ? stepsOf(point) : [];
  const check = checkToDraw(line, point);
  const kept = selection.preferred?.map((variable) => (variable === null ? null : point?.variables.indexOf(variable)));
  const pair = !point ? [0, null] : kept && !kept.includes(-1) ? kept : likeliestPair(point, steps, check);
  Object.assign(selection, { line, point, check, steps, pair });
  pause();
  highlightLine(line);
  showPlace(line, point);
  showAxes(point, pair);
  buildSteps(steps, stepByHand);
  showChecks(line, selectLine);
  showFunction(point ? report.functions[point.function] : functionAt(line));
  selectStep(steps.length - 1, false);
}

function selectStep(step, morphs) {
  const { point, steps } = Object.assign(selection, { step });
  if (point) showStep(steps, step);
  showInvariant(point, steps[step], steps[step - 1]);
  draw(morphs);
}

function stepByHand(step) {
  pause();
  if (selection.steps.length > 1) selectStep(wrap(step, selection.steps.length), true);
}

function pause() {
  clearInterval(player);
  player = null;
  refill("play", "Play");
}

function togglePlay() {
  if (player || selection.steps.length < 2) return pause();
  const advance = () => {
    selectStep(wrap(selection.step + 1, selection.steps.length), true);
    if (selection.step === selection.steps.length - 1) pause();
  };
  player = setInterval(advance, STEP_MILLISECONDS);
  refill("play", "Pause");
  advance();
}

/** Choosing the variable of the other axis swaps the two. A position past the last means none. */
function selectVariable(axis, position) {
  const { point, pair } = selection;
  const chosen = position < point.variables.length ? position : null;
  if (chosen === pair[1 - axis]) pair.reverse();
  else pair[axis] = chosen;
  if (pair[0] === null) pair.reverse();
  selection.preferred = pair.map((own) => point.variables[own] ?? null);
  showAxes(point, pair);
  draw();
}

function cycleVariable(axis, direction) {
  const { point, pair } = selection;
  const count = point?.variables.length ?? 0;
  if (count < 2) return;
  const next = wrap((pair[axis] ?? -1) + direction + count, count);
  selectVariable(axis, next === pair[1 - axis] && count > 2 ? wrap(next + direction, count) : next);
}

function cycleMoment(direction) {
  const points = pointsOn(selection.line);
  selectLine(selection.line, points[wrap(points.indexOf(selection.point) + direction, points.length)]);
}

/** Goes to the next of some sorted lines, or the previous, and round the end. */
function cycleLine(lines, direction) {
  const next = direction > 0
    ? lines.find((line) => line > selection.line) ?? lines[0]
    : lines.findLast((line) => line < selection.line) ?? lines.at(-1);
  if (next) selectLine(next);
}

function moveBy(count) {
  const ahead = statementLines.filter((line) => (line - selection.line) * count > 0);
  if (count < 0) ahead.reverse();
  if (ahead.length > 0) selectLine(ahead[Math.min(Math.abs(count), ahead.length) - 1]);
}

function toggleTheme() {
  const { dataset } = document.documentElement;
  const isDark = dataset.theme ? dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  dataset.theme = isDark ? "light" : "dark";
}

function toggleEnlarged() {
  byId("enlarge").setAttribute("aria-pressed", document.body.classList.toggle("enlarged"));
  highlightLine(selection.line);
}

/** Each takes a direction, which is -1 with Shift. */
const KEYS = {
  arrowdown: () => moveBy(1),
  arrowup: () => moveBy(-1),
  pagedown: () => moveBy(PAGE_STATEMENTS),
  pageup: () => moveBy(-PAGE_STATEMENTS),
  home: () => moveBy(-Infinity),
  end: () => moveBy(Infinity),
  arrowright: () => stepByHand(selection.step + 1),
  arrowleft: () => stepByHand(selection.step - 1),
  " ": togglePlay,
  g: () => byId("line-number").focus(),
  n: (direction) => cycleLine(openLines.length > 0 ? openLines : linesOf(report.checks), direction),
  l: (direction) => cycleLine(loopLines, direction),
  m: cycleMoment,
  x: (direction) => cycleVariable(0, direction),
  y: (direction) => cycleVariable(1, direction),
  z: () => byId("zoom").click(),
  e: toggleEnlarged,
  t: toggleTheme,
  "?": () => byId("keys").showModal(),
};

/** Whether the browser has its own use for a key in the element that has the focus. */
function belongsTo(target, key) {
  if (target.closest("select, dialog, #line-number")) return true;
  if (target.closest("aside")) return /^(arrow(up|down)|page|home|end| )/.test(key);
  return key === " " && target.matches("button, input");
}

function onKey(event) {
  const key = event.key.toLowerCase();
  if (key === "escape") byId("source").focus();
  if (event.ctrlKey || event.metaKey || event.altKey || !KEYS[key] || belongsTo(event.target, key)) return;
  event.preventDefault();
  KEYS[key](event.shiftKey ? -1 : 1);
}

function buildHeader() {
  document.title = report.file;
  refill("file", report.file).title = report.file;
  const tallies = STATUSES.map((status) => {
    const checks = report.checks.filter((check) => check.status === status);
    const visit = () => cycleLine(linesOf(checks), 1);
    const text = `${STATUS_SIGNS[status]} ${checks.length} ${status}`;
    return checks.length > 0 && button({ class: status, title: "Go to the next" }, visit, text);
  });
  refill("tally", tallies, report.checks.length === 0 && note("no checks"));
}

function connectControls() {
  document.addEventListener("keydown", onKey);
  byId("source").onclick = ({ target }) => {
    const row = target.closest(".row");
    if (row) selectLine(Number(row.dataset.line));
  };
  byId("jump").onsubmit = (event) => {
    event.preventDefault();
    selectLine(Math.round(byId("line-number").valueAsNumber) || selection.line);
    event.target.reset();
    byId("source").focus();
  };
  byId("moment").onchange = ({ target }) => selectLine(selection.line, pointsOn(selection.line)[target.selectedIndex]);
  byId("x").onchange = ({ target }) => selectVariable(0, target.selectedIndex);
  byId("y").onchange = ({ target }) => selectVariable(1, target.selectedIndex);
  byId("zoom").onchange = () => draw();
  byId("play").onclick = togglePlay;
  byId("enlarge").onclick = toggleEnlarged;
  byId("theme").onclick = toggleTheme;
  byId("show-keys").onclick = KEYS["?"];
  addEventListener("hashchange", () => selectLine(linkedLine() || selection.line));
  new ResizeObserver(() => draw()).observe(byId("canvas"));
}

/** The line that an address such as `report.html#L12` names. */
function linkedLine() {
  return Number(location.hash.match(/^#L(\d+)$/)?.[1]);
}

buildHeader();
showWarnings(selectLine);
buildSource();
connectControls();
selectLine(linkedLine() || openLines[0] || loopLines[0] || statementLines[0] || 1);
byId("source").focus();
