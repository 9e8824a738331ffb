// What the analysis found, as `data.rs` writes it, indexed by line.

const report = JSON.parse(byId("report").textContent);

/** Worst first. */
const STATUS_SIGNS = { violated: "✗", unknown: "?", proved: "✓", unreachable: "∅" };
const STATUSES = Object.keys(STATUS_SIGNS);
const isOpen = (check) => check.status === "violated" || check.status === "unknown";
const bySeverity = (a, b) => STATUSES.indexOf(a.status) - STATUSES.indexOf(b.status);

function indexByLine(items) {
  const index = new Map();
  for (const item of items) {
    if (!index.has(item.line)) index.set(item.line, []);
    index.get(item.line).push(item);
  }
  return (line) => index.get(line) ?? [];
}

const pointsOn = indexByLine(report.points);
const checksOn = indexByLine(report.checks);
const linesOf = (items) => [...new Set(items.map((item) => item.line))].sort((a, b) => a - b);
const functionAt = (line) => report.functions.find((f) => f.line <= line && line <= f.last_line);

/** The states to step through at a point: a loop's iterates, and last the invariant. */
function stepsOf(point) {
  const steps = [...point.iterates, { kind: "invariant", state: point.state }];
  return steps.map((step) => ({ ...step, ...report.states[step.state] }));
}
