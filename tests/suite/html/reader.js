// What a test script does to the page and sees of it. It knows nothing of the page's own scripts.

const all = (selector) => [...document.querySelectorAll(selector)];
const one = (selector) => document.querySelector(selector);
const texts = (selector) => all(selector).map((node) => node.textContent);
const text = (selector) => one(selector).textContent;
const isShown = (selector) => one(selector).checkVisibility();
const selectedLine = () => Number(one("[aria-selected]").dataset.line);
const click = (line) => one(`[data-line="${line}"] code`).click();
const axes = () => ["#x", "#y"].map((id) => one(id).value);
const step = () => text("#steps [aria-pressed=true]");
const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

let expectations = 0;
function expect(actual, expected = true) {
  const [found, wanted] = [actual, expected].map((value) => JSON.stringify(value));
  expectations++;
  if (found !== wanted) throw new Error(`expectation ${expectations}: wanted ${wanted}, found ${found}`);
}

function press(key, modifiers = {}) {
  document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true, ...modifiers }));
}

function choose(id, label) {
  one(id).value = label;
  expect(one(id).value, label);
  one(id).dispatchEvent(new Event("change"));
}

/** Where a value lies, going by the numbers on an axis. */
function onAxis(selector, attribute, value) {
  const marks = all(selector).map((tick) => [tick.textContent, tick.getAttribute(attribute)]);
  const [[first, from], [last, to]] = [marks[0].map(Number), marks.at(-1).map(Number)];
  return from + ((value - first) / (last - first)) * (to - from);
}

/** Compares the filled area with a predicate, all over the frame and off every line of the lattice. */
function expectArea(predicate) {
  const frame = one("#grid rect");
  let inside = 0;
  for (let x = -30.3; x < 30; x++) {
    for (let y = -30.6; y < 30; y++) {
      const point = new DOMPoint(onAxis(".tick.across", "x", x), onAxis(".tick.up", "y", y));
      if (!frame.isPointInFill(point)) continue;
      const isFilled = all("#areas path").some((path) => path.isPointInFill(point));
      if (isFilled !== predicate(x, y)) throw new Error(`(${x}, ${y}) is ${isFilled ? "" : "not "}filled`);
      inside += isFilled;
    }
  }
  expect(inside > 0);
}

/** Leaves the verdict in an attribute of the document, which the browser prints. */
async function run(script) {
  const errors = [];
  addEventListener("error", (event) => errors.push(event.message));
  try {
    await script();
  } catch (error) {
    errors.push(error.message);
  }
  const verdict = errors.join("\n") || (expectations > 0 ? "PASSED" : "nothing was expected");
  document.documentElement.dataset.verdict = verdict;
}
