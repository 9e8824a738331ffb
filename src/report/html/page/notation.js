// The bounds of an octagon in the plane, as on a blackboard.

const minus = (text) => text.replace("-", "−");
const opposite = (text) => (text === "0" ? text : text.startsWith("-") ? text.slice(1) : `-${text}`);
const isAscending = (k) => DIRECTIONS[k][0] > 0 || k === 2;

/** `x`, `x + y`, `y` or `x − y`, for direction `k` and for its opposite. */
function formText(k, [x, y]) {
  return [x, `${x} + ${y}`, y, `${x} − ${y}`][k % 4];
}

/** Whether side `k` lies on the side opposite. */
function isPinned(octagon, k) {
  const [near, far] = [octagon[k], octagon[turn(k, 4)]];
  return Boolean(near?.text && far?.text) && near.text === opposite(far.text);
}

function sideText(octagon, k, names) {
  const { text, isStrict } = octagon[k];
  const [operators, value] = isAscending(k) ? ["≤<", text] : ["≥>", opposite(text)];
  return `${formText(k, names)} ${isPinned(octagon, k) ? "=" : operators[Number(isStrict)]} ${minus(value)}`;
}

function octagonText(octagon, names) {
  const ranges = [0, 2, 1, 7].flatMap((k) => {
    const sides = [k, turn(k, 4)].filter((side) => octagon[side]?.text);
    if (sides.length === 0) return [];
    const first = sideText(octagon, sides[0], names);
    if (sides.length === 1 || isPinned(octagon, k)) return [first];
    const { text, isStrict } = octagon[sides[1]];
    return [`${minus(opposite(text))} ${isStrict ? "<" : "≤"} ${first}`];
  });
  return ranges.join(", ") || "no bounds";
}
