// A check in the plane: where it passes, and where its failing run stands.

/** The worst check of the line that is about `point` and has something to draw. */
function checkToDraw(line, point) {
  const isDrawn = ({ region, point: own }) => report.points[own] === point && (region?.safe || region?.failing.length);
  return [...checksOn(line)].sort(bySeverity).find(isDrawn);
}

/** The value of the variable at `position`, if it has the same one in all `pieces`. */
function fixedValue(pieces, position) {
  const values = pieces.map(({ bounds }) => {
    const [upper, lower] = bounds.slice(2 * position, 2 * position + 2);
    return upper && upper === opposite(lower) ? upper : null;
  });
  return values[0] && values.every((value) => value === values[0]) ? parseBound(values[0]).value : null;
}

/** The positions of the variables that decide a check, without those that are fixed. */
function decidingVariables(check, pieces) {
  const positions = (check?.region.safe ?? []).flatMap(({ terms }) => terms.map(([position]) => position));
  return new Set(positions.filter((position) => fixedValue(pieces, position) === null));
}

/**
 * The check's conditions as `a * x + b * y + c`, each compared with zero. There are none if they depend on
 * a variable that is neither on an axis nor fixed.
 */
function safeRegion(check, pieces, pair) {
  if (!check?.region.safe) return null;
  const conditions = [];
  for (const { terms, constant, relation } of check.region.safe) {
    const condition = { factors: [0, 0], constant: parseBound(constant).value, relation };
    for (const [position, text] of terms) {
      const [factor, axis, fixed] = [parseBound(text).value, pair.indexOf(position), fixedValue(pieces, position)];
      if (axis >= 0) condition.factors[axis] = factor;
      else if (fixed !== null) condition.constant += factor * fixed;
      else return null;
    }
    conditions.push(condition);
  }
  return conditions.every(({ factors, constant }) => Number.isFinite(factors[0] + factors[1] + constant)) ? conditions : null;
}

/** The failing run's last state as an octagon that is one point, if it has values for the axes. */
function failingPoint(check, pair) {
  const texts = pair.map((position) => (position === null ? "0" : check?.region.failing[position]));
  if (texts.some((text) => !text)) return null;
  const piece = { bounds: texts.flatMap((text) => [text, opposite(text)]), sums: [] };
  return project(piece, 0, pair[1] === null ? null : 1);
}

const valueOf = ({ factors: [a, b], constant }, [x, y]) => a * x + b * y + constant;

/** The part of a convex polygon where the condition's value is at most zero, and where it was cut. */
function clipped(polygon, condition) {
  const [inside, cut] = [[], []];
  polygon.forEach((from, at) => {
    const to = polygon[(at + 1) % polygon.length];
    const [start, end] = [from, to].map((corner) => valueOf(condition, corner));
    if (start <= 0) inside.push(from);
    if (start <= 0 !== end <= 0) {
      cut.push(from.map((own, axis) => own + ((to[axis] - own) * start) / (start - end)));
      inside.push(cut.at(-1));
    }
  });
  return { inside, cut };
}

/** The area in which all conditions hold, and the lines that `!=` takes out of it. An `==` leaves only a line. */
function safeOutline(conditions, [[left, right], [bottom, top]]) {
  let area = [[left, bottom], [right, bottom], [right, top], [left, top]];
  const having = (...relations) => conditions.filter(({ relation }) => relations.includes(relation));
  for (const condition of having("<=", "<")) area = clipped(area, condition).inside;
  for (const condition of having("==")) {
    const holdsAlready = area.every((corner) => Math.abs(valueOf(condition, corner)) < 1e-9);
    if (!holdsAlready) area = clipped(area, condition).cut;
  }
  const gaps = having("!=").map((condition) => clipped(area, condition).cut);
  return { area, gaps: gaps.filter((gap) => gap.length > 0) };
}
