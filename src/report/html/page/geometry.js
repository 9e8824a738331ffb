// Octagons in the plane. One is an array of eight bounds, one for each direction, null where it has none.

/** Anticlockwise from east. Direction `[a, b]` bounds `a * x + b * y`. */
const DIRECTIONS = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1]];
const turn = (k, eighths) => wrap(k + eighths, 8);
const along = (k, [x, y]) => DIRECTIONS[k][0] * x + DIRECTIONS[k][1] * y;

/** `text` stays exact for labels; `value` is rounded, for drawing. */
function parseBound(source) {
  if (!source) return null;
  const isStrict = source.startsWith("<");
  const text = source.slice(isStrict ? 1 : 0);
  const [numerator, denominator = 1] = text.split("/");
  return { text, isStrict, value: numerator / denominator };
}

/**
 * The shadow of a piece on the variables at positions `x` and `y`. A piece is closed, so that only
 * takes looking bounds up. Without `y`, the shadow lies on the horizontal axis.
 */
function project(piece, x, y) {
  const signed = (position, sign) => 2 * position + (sign < 0 ? 1 : 0);
  return DIRECTIONS.map(([a, b]) => {
    if (b === 0) return parseBound(piece.bounds[signed(x, a)]);
    if (y === null) return a === 0 ? { value: 0, isHidden: true } : null;
    if (a === 0) return parseBound(piece.bounds[signed(y, b)]);
    const [u, v] = [signed(x, a), signed(y, b)].sort((u, v) => u - v);
    return parseBound(piece.sums.find((sum) => sum[0] === u && sum[1] === v)?.[2]);
  });
}

/** Where the lines of two directions that are not parallel meet. */
function crossing(k, first, l, second) {
  const [[a, b], [c, d]] = [DIRECTIONS[k], DIRECTIONS[l]];
  const determinant = a * d - b * c;
  return [(first * d - b * second) / determinant, (a * second - first * c) / determinant];
}

/** Points that a view of the octagon must hold: its vertices, or else a point of each side. */
function landmarks(octagon) {
  const sides = [...octagon.keys()].filter((k) => octagon[k]);
  const isInside = (point) => {
    const slack = 1e-12 * (Math.abs(point[0]) + Math.abs(point[1]));
    return sides.every((k) => along(k, point) <= octagon[k].value + slack);
  };
  const corners = sides.flatMap((k) =>
    sides.filter((l) => l > k && l !== k + 4).map((l) => crossing(k, octagon[k].value, l, octagon[l].value)));
  if (corners.length > 0) return corners.filter(isInside);
  return sides.map((k) => crossing(k, octagon[k].value, turn(k, 2), 0));
}

/** The ranges of x and y that show all of `octagons`, with more room on the sides that are unbounded. */
function extent(octagons) {
  const points = octagons.flatMap(landmarks);
  if (points.length === 0) points.push([0, 0]);
  const ranges = [0, 1].map((axis) => {
    const values = points.map((point) => point[axis]);
    return [Math.min(...values), Math.max(...values)];
  });
  const widest = Math.max(...ranges.map(([low, high]) => high - low));
  return ranges.map(([low, high], axis) => {
    const size = Math.max(high - low || widest || 4, 1e-9 * Math.abs(high));
    const margin = (k) => size * (octagons.some((octagon) => !octagon[k]) ? 0.7 : high > low ? 0.25 : 0.5);
    return [low - margin(2 * axis + 4), high + margin(2 * axis)];
  });
}

/**
 * The part of an octagon within the ranges, as eight corners, some of which may coincide. Side `k` runs
 * from corner `k - 1` to corner `k`.
 */
function outline(octagon, [[left, right], [bottom, top]]) {
  const frame = [right, Infinity, top, Infinity, -left, Infinity, -bottom, Infinity];
  const reach = octagon.map((bound, k) => Math.min(bound?.value ?? Infinity, frame[k]));
  // Each direction is a sum of two others. Move every side in until it touches the shape.
  for (let step = 0; step < 3 * 8; step++) {
    const k = step % 8;
    const at = (eighths) => reach[turn(k, eighths)];
    reach[k] = k % 2 === 0
      ? Math.min(at(0), (at(-1) + at(1)) / 2, at(-1) + at(2), at(1) + at(-2))
      : Math.min(at(0), at(-1) + at(1), 2 * at(-1) + at(2), 2 * at(1) + at(-2));
  }
  return reach.map((value, k) => crossing(k, value, turn(k, 1), reach[turn(k, 1)]));
}

function contains(octagon, point) {
  const respects = (bound, value) => value < bound.value || (value === bound.value && !bound.isStrict);
  return octagon.every((bound, k) => !bound || respects(bound, along(k, point)));
}

/** Round values in a range, about `count` of them. */
function ticks([low, high], count, isInteger) {
  const rough = Math.max((high - low) / count, isInteger ? 1 : 0);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough * 0.999);
  const first = Math.ceil(low / step);
  const length = Math.floor(high / step) - first + 1;
  return Array.from({ length }, (_, index) => Number(((first + index) * step).toPrecision(14)));
}
