// The middle of the page: the choice of two variables, a loop's steps, and the drawing.

const STEP_TEXTS = {
  entry: ["Entry", "The states in which the loop is first reached."],
  join: ["Join ⊔", "The shape grows just enough to hold one more trip through the body."],
  widening: ["Widening ∇", "Bounds that still move jump to a threshold, or to infinity."],
  narrowing: ["Narrowing Δ", "Another trip through the body takes back some of the excess."],
  invariant: ["Invariant", "It holds every time the loop's condition is about to be tested."],
};
const MOMENT_TEXTS = { statement: "before the statement", loop_head: "at the loop head", exit: "at the end" };
const EXCESS_TEXT = "The invariant says more than octagons can, so it may rule out some of these points.";

const variablesOf = (point) => point.variables.map((index) => report.variables[index]);

/**
 * The positions of the pair most worth drawing: variables that change from step to step, that are
 * related, that the line mentions, and above all that decide its `check`.
 */
function likeliestPair(point, steps, check) {
  const variables = variablesOf(point);
  const words = new Set(report.lines[point.line - 1].slice(0, 1000).match(TOKEN));
  const pieces = steps.flatMap((step) => step.pieces);
  const deciding = decidingVariables(check, steps.at(-1).pieces);
  const interest = variables.map(({ name }, at) => {
    const ranges = new Set(pieces.map((piece) => piece.bounds.slice(2 * at, 2 * at + 2).join()));
    return 12 * deciding.has(at) + 4 * (ranges.size > 1) + 2 * words.has(name) + !ranges.has(",");
  });
  const related = new Set(pieces.flatMap((piece) => piece.sums.map(([u, v]) => `${u >> 1} ${v >> 1}`)));
  let best = { pair: [0, null], score: -1 };
  for (let y = 1; y < variables.length; y++) {
    for (let x = 0; x < y; x++) {
      const score = interest[x] + interest[y] + 3 * related.has(`${x} ${y}`);
      if (score > best.score) best = { pair: [x, y], score };
    }
  }
  return best.pair;
}

function showPlace(line, point) {
  const points = pointsOn(line);
  const isCrowded = points.some((other) => other.column !== point.column);
  const label = (own) => MOMENT_TEXTS[own.kind] + (isCrowded ? `, column ${own.column}` : "");
  refill("place", `Line ${line}`, points.length === 1 && html("small", {}, label(point)));
  setOptions("moment", points.map(label), points.indexOf(point));
  byId("moment").hidden = points.length < 2;
}

function showAxes(point, [x, y]) {
  const names = point ? variablesOf(point).map((variable) => variable.name) : [];
  setOptions("x", names, x);
  setOptions("y", [...names, "(none)"], y ?? names.length);
  byId("axes").hidden = byId("figure").hidden = names.length === 0;
}

function buildSteps(steps, choose) {
  byId("loop").hidden = byId("zoom-label").hidden = steps.length < 2;
  refill("steps", steps.map(({ kind }, at) => {
    const [title] = STEP_TEXTS[kind];
    const isRepeat = kind === steps[at - 1]?.kind;
    return button({ class: kind, "aria-label": title }, () => choose(at), isRepeat ? title.at(-1) : title);
  }));
}

function showStep(steps, at) {
  const { kind, number } = steps[at];
  [...byId("steps").children].forEach((node, own) => node.setAttribute("aria-pressed", own === at));
  byId("stage").className = byId("invariant").className = kind;
  const skipped = at > 0 ? number - steps[at - 1].number - 1 : 0;
  refill("story", STEP_TEXTS[kind][1], skipped > 0 && ` The ${skipped} iterates before this one are left out.`);
}

function showDrawing({ point, steps, step: at, pair: [x, y], check }, morphs) {
  if (!point?.variables.length) {
    return void refill("remark", point ? "There is no variable to draw." : "There is no invariant for this line.");
  }
  const variables = variablesOf(point);
  const axes = [variables[x], variables[y]];
  const shapes = steps.map((step) => step.pieces.map((piece) => project(piece, x, y)));
  const previous = at > 0 && steps[at].kind !== "invariant" ? shapes[at - 1] : [];
  const [safe, failing] = [safeRegion(check, steps.at(-1).pieces, [x, y]), check && failingPoint(check, [x, y])];
  const scaled = byId("zoom").checked ? [...shapes[at], ...previous] : shapes.flat();
  if (failing) scaled.push(failing);
  const texts = [...new Set(shapes[at].map((octagon) => octagonText(octagon, axes)))];
  refill("projection", texts.length > 1 ? texts.map((text) => `(${text})`).join(" || ") : texts[0] ?? "false");
  byId("ghost-key").hidden = previous.length === 0;
  byId("safe-key").hidden = !safe;
  byId("failure-key").hidden = !failing;
  refill("area-key", steps[at].kind === "invariant" ? "invariant" : "this step");
  if (safe) refill("safe-key", "safe: ", html("code", {}, check.region.safe.map(({ text }) => text).join(" && ")));
  const rounding = drawPlot({ axes, current: shapes[at], previous, scaled, safe, failing, morphs });
  byId("arrow-key").hidden = !byId("plot").querySelector(".unbounded");
  byId("lattice-key").hidden = !byId("plot").querySelector(".lattice");
  refill("remark", [steps[at].says_more && EXCESS_TEXT, rounding].filter(Boolean).join(" "));
}
