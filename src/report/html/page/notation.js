// The bounds of an octagon in the plane, spelled as the analysis spells its facts.

const opposite = (text) => (text === "0" ? text : text.startsWith("-") ? text.slice(1) : `-${text}`);
const isAscending = (k) => DIRECTIONS[k][0] > 0 || k === 2;

/** Whether side `k` lies on the side opposite. */
function isPinned(octagon, k) {
  const [near, far] = [octagon[k], octagon[turn(k, 4)]];
  return Boolean(near?.text && far?.text) && near.text === opposite(far.text);
}

/**
 * `x <= 5`, `0 <= x + y` or `y == x + 2`. As in `linear/text.rs`, variables come in the order of their
 * ranks, none has a minus, and an equality has its last variable on the left.
 */
function sideText(octagon, k, axes) {
  const isEquality = isPinned(octagon, k);
  const terms = axes
    .map((axis, at) => ({ ...axis, sign: DIRECTIONS[k][at] }))
    .filter((term) => term.sign !== 0)
    .sort((a, b) => a.rank - b.rank);
  if (isEquality && terms.at(-1).sign < 0) return sideText(octagon, turn(k, 4), axes);

  const { text, isStrict } = octagon[k];
  const sum = (sign) => terms.filter((term) => term.sign === sign).map((term) => term.name).join(" + ");
  const [left, right, operator] = [sum(1), sum(-1), isEquality ? "==" : isStrict ? "<" : "<="];
  if (!left) return `${opposite(text)} ${operator} ${right}`;
  if (!right) return `${left} ${operator} ${text}`;
  if (operator === "<=" && text === "-1" && terms.every((term) => term.is_integer)) return `${left} < ${right}`;
  const offset = text === "0" ? "" : text.startsWith("-") ? ` - ${opposite(text)}` : ` + ${text}`;
  return `${left} ${operator} ${right}${offset}`;
}

function octagonText(octagon, axes) {
  const isListed = (k) => octagon[k]?.text && (isAscending(k) || !isPinned(octagon, k));
  return [4, 0, 6, 2, 5, 1, 3, 7].filter(isListed).map((k) => sideText(octagon, k, axes)).join(" && ") || "true";
}
