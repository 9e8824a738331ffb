// Drawing octagons. Lengths are in pixels, and `em` is the size of the drawing's font.

/** Beyond this, floating point cannot place a vertex. */
const LARGEST_DRAWN = 1e150;
/** Up to this, floating point holds sums of integers exactly. */
const LARGEST_EXACT = 2 ** 51;
/** Of the monospaced font, in ems. */
const CHARACTER_WIDTH = 0.61;
const LONGEST_LABEL = 30;

const distance = (from, to) => Math.hypot(to[0] - from[0], to[1] - from[1]);
const midpoint = (from, to) => [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2];
const pathThrough = (points) => `M${points.map((point) => point.map((c) => c.toFixed(1))).join("L")}`;
const shortened = (text) => (text.length > LONGEST_LABEL ? `${text.slice(0, LONGEST_LABEL - 1)}…` : text);
const tickText = (value) => (Math.abs(value) < 1e9 ? String(value) : value.toExponential());

/** The mapping from values to pixels. */
class View {
  constructor(axes, octagons) {
    const { width, height } = byId("canvas").getBoundingClientRect();
    this.axes = axes;
    this.em = parseFloat(getComputedStyle(byId("plot")).fontSize);
    this.ranges = extent(octagons);
    const tickWidth = Math.max(...ticks(this.ranges[1], 8, false).map((value) => tickText(value).length), 2);
    [this.left, this.top] = [axes[1] ? this.em * (1 + 0.55 * tickWidth) : this.em, this.em * 1.6];
    this.right = Math.max(width - this.em, this.left + 50);
    this.bottom = Math.max(height - this.em * 2.8, this.top + 50);
    this.sizes = [this.right - this.left, this.bottom - this.top];

    // Diagonals look like diagonals, unless that would squash the shape.
    const units = this.ranges.map(([low, high], axis) => (high - low) / this.sizes[axis]);
    const unit = Math.max(...units);
    if (axes[1] && unit < 2.5 * Math.min(...units)) {
      this.ranges = this.ranges.map(([low, high], axis) => {
        const extra = (unit * this.sizes[axis] - (high - low)) / 2;
        return [low - extra, high + extra];
      });
    }
  }

  pixels(point) {
    const [x, y] = this.ranges.map(([low, high], axis) => ((point[axis] - low) / (high - low)) * this.sizes[axis]);
    return [this.left + x, this.bottom - y];
  }

  /** The unit vector on screen that points out of side `k`. */
  normal(k) {
    const [a, b] = this.ranges.map(([low, high], axis) => (DIRECTIONS[k][axis] * (high - low)) / this.sizes[axis]);
    return [a / Math.hypot(a, b), -b / Math.hypot(a, b)];
  }

  corners(octagon) {
    return outline(octagon, this.ranges).map((point) => this.pixels(point));
  }
}

function gridOf(view) {
  const { left, right, top, bottom, em, axes: [x, y] } = view;
  const rule = (value, ends) => svg("path", { class: value === 0 ? "zero" : "rule", d: pathThrough(ends) });
  const text = (kind, x, y, content) => svg("text", { class: kind, x, y }, content);
  const longest = Math.max(...ticks(view.ranges[0], 8, x.is_integer).map((value) => tickText(value).length), 3);
  const across = ticks(view.ranges[0], view.sizes[0] / (em * 0.8 * longest) + 1, x.is_integer).flatMap((value) => {
    const [at] = view.pixels([value, 0]);
    return [rule(value, [[at, top], [at, bottom]]), text("tick across", at, bottom + em * 0.8, tickText(value))];
  });
  const up = (y ? ticks(view.ranges[1], view.sizes[1] / (em * 2.4) + 1, y.is_integer) : [0]).flatMap((value) => {
    const [, at] = view.pixels([0, value]);
    return [rule(value, [[left, at], [right, at]]), y && text("tick up", left - em * 0.4, at, tickText(value))];
  });
  return [
    svg("rect", { x: left, y: top, width: view.sizes[0], height: view.sizes[1] }),
    ...across,
    ...up,
    text("axis across", right, bottom + em * 2, `${shortened(x.name)} →`),
    y && text("axis", left, top - em * 0.8, `↑ ${shortened(y.name)}`),
  ];
}

/** The integer points of the octagons, if there is room to tell them apart. */
function latticeOf(view, octagons) {
  const values = view.ranges.map(([low, high], axis) => {
    if (!view.axes[axis]) return [0];
    const room = ((high - low) / view.sizes[axis]) * view.em * 0.7;
    return view.axes[axis].is_integer && room < 1 ? ticks([low + room / 2, high - room / 2], Infinity, true) : [];
  });
  const points = values[0].flatMap((x) => values[1].map((y) => [x, y]));
  return points
    .filter((point) => octagons.some((octagon) => contains(octagon, point)))
    .map((point) => dot("lattice", view.pixels(point), view.em * (view.axes[1] ? 0.16 : 0.22)));
}

function dot(kind, [cx, cy], r) {
  return svg("circle", { class: kind, cx, cy, r });
}

/** An arrow whose tip is at `tip`, for a side on which the shape goes on for ever. */
function arrow(tip, [dx, dy], em) {
  const back = (length, aside) => [tip[0] - em * (dx * length + dy * aside), tip[1] - em * (dy * length - dx * aside)];
  const head = pathThrough([back(0.8, 0.4), back(0.25, 0), back(0.8, -0.4)]);
  return svg("path", { class: "unbounded", d: head + pathThrough([back(0.25, 0), back(1.8, 0)]) });
}

/** Arrows where the frame cuts a shape off. */
function arrowsOf(view, octagon, corners) {
  const frame = [view.right, view.top, view.left, view.bottom];
  const centre = [0, 1].map((axis) => corners.reduce((sum, corner) => sum + corner[axis], 0) / 8);
  return [0, 2, 4, 6].flatMap((k) => {
    const [from, to] = [corners[turn(k, -1)], corners[k]];
    if (octagon[k] || Math.abs(to[(k / 2) % 2] - frame[k / 2]) > 0.5) return [];
    const tip = midpoint(from, to);
    if (distance(from, to) > view.em) return [arrow(tip, view.normal(k), view.em)];
    const length = distance(centre, tip) || 1;
    return [arrow(tip, [(tip[0] - centre[0]) / length, (tip[1] - centre[1]) / length], view.em)];
  });
}

/** Writes beside a place, unless another label is in the way. The caption has every bound anyway. */
function labeller(view) {
  const taken = [];
  return (fullText, place, [dx, dy]) => {
    const text = shortened(fullText);
    const [halfWidth, halfHeight] = [(text.length * CHARACTER_WIDTH * view.em) / 2, view.em * 0.55];
    const shift = (direction, half) => direction * view.em * 0.6 + Math.sign(Math.round(direction * 2)) * half;
    const x = clamp(place[0] + shift(dx, halfWidth), view.left + halfWidth + 4, view.right - halfWidth - 4);
    const y = clamp(place[1] + shift(dy, halfHeight), view.top + halfHeight, view.bottom - halfHeight);
    const overlaps = (other) =>
      Math.abs(other.x - x) < other.halfWidth + halfWidth && Math.abs(other.y - y) < 2 * halfHeight;
    if (taken.some(overlaps)) return null;
    taken.push({ x, y, halfWidth });
    return svg("text", { class: "label", x, y }, text);
  };
}

function isSpeck(corners) {
  return corners.every((corner) => distance(corner, corners[0]) < 3);
}

/** The strokes of one octagon, and its labels. */
function sidesOf(view, octagon, label) {
  const corners = view.corners(octagon);
  if (isSpeck(corners)) {
    const text = label(octagonText(octagon, view.axes), corners[0], [0, 1.4]);
    return { strokes: [dot("speck", corners[0], view.em * 0.36)], labels: [text] };
  }
  const isFlat = !view.axes[1] || octagon.some((_, k) => isPinned(octagon, k));
  const [strokes, labels] = [arrowsOf(view, octagon, corners), []];
  for (const [k, bound] of octagon.entries()) {
    if (!bound) continue;
    const ends = [corners[turn(k, -1)], corners[k]];
    if (distance(...ends) > 0.5) {
      if (isPinned(octagon, k) && !isAscending(k)) continue;
      strokes.push(svg("path", { class: bound.isStrict ? "side strict" : "side", d: pathThrough(ends) }));
    } else if (k % 2 === 0 && isFlat && !bound.isHidden) {
      strokes.push(dot(bound.isStrict ? "end strict" : "end", ends[0], view.em * 0.28));
    } else {
      continue;
    }
    if (!bound.isHidden) labels.push(label(sideText(octagon, k, view.axes), midpoint(...ends), view.normal(k)));
  }
  return { strokes, labels };
}

function ghostOf(view, octagon) {
  const corners = view.corners(octagon);
  if (isSpeck(corners)) return dot("", corners[0], view.em * 0.55);
  const sides = octagon.map((bound, k) => (bound ? pathThrough([corners[turn(k, -1)], corners[k]]) : ""));
  const area = svg("path", { class: "area", d: `${pathThrough(corners)}Z` });
  return svg("g", {}, area, svg("path", { d: sides.join("") }));
}

/** Paths are kept from one drawing to the next, so that the style sheet can morph them. */
function fillAreas(view, octagons, morphs) {
  const areas = byId("areas");
  if (!morphs || areas.children.length !== octagons.length) refill("areas", octagons.map(() => svg("path")));
  octagons.forEach((octagon, at) => areas.children[at].setAttribute("d", `${pathThrough(view.corners(octagon))}Z`));
}

function safeOf(view, conditions) {
  const { area, gaps } = safeOutline(conditions, view.ranges);
  const path = (kind, points) => svg("path", { class: kind, d: `${pathThrough(points.map((own) => view.pixels(own)))}Z` });
  return [area.length > 0 && path("area", area), ...gaps.map((gap) => path("gap", gap))];
}

/** A cross, which differs from every other mark in shape as well as in colour. */
function failureOf(view, point) {
  const [[x, y], arm] = [view.pixels([point[0].value, point[2].value]), view.em * 0.45];
  const strokes = [-arm, arm].map((rise) => pathThrough([[x - arm, y - rise], [x + arm, y + rise]]));
  return svg("path", { id: "failure", d: strokes.join("") });
}

function notice(view, text) {
  const [x, y] = midpoint([view.left, view.top], [view.right, view.bottom]);
  return svg("text", { class: "label notice", x, y }, text);
}

/**
 * Draws the union of `current` over that of `previous`, on a scale that holds all of `scaled`.
 * `safe` and `failing` belong to a check, and may be null. Returns a remark on the drawing's accuracy, if it needs one.
 */
function drawPlot({ axes, current, previous, scaled, safe, failing, morphs }) {
  const largest = Math.max(0, ...scaled.flat().map((bound) => Math.abs(bound?.value ?? 0)));
  const isDrawn = largest < LARGEST_DRAWN;
  if (!isDrawn) [current, previous, scaled, safe, failing] = [[], [], [], null, null];
  const view = new View(axes, scaled);
  const label = labeller(view);
  const sides = current.map((octagon) => sidesOf(view, octagon, label));
  refill("grid", gridOf(view));
  refill("safe", safe && safeOf(view, safe));
  refill("ghost", previous.map((octagon) => ghostOf(view, octagon)));
  fillAreas(view, current, morphs);
  refill("marks", svg("g", { class: morphs ? "appearing" : "" },
    latticeOf(view, current),
    sides.flatMap((own) => own.strokes),
    sides.flatMap((own) => own.labels),
    failing && failureOf(view, failing),
    current.length === 0 && notice(view, isDrawn ? "∅ no run gets here" : "too large to draw")));
  return isDrawn && largest > LARGEST_EXACT ? "The drawing rounds numbers this large; its caption is exact." : "";
}
