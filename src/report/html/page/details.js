// The column of text: a line's checks, its invariant, and the summary of its function.

const MAX_CHECKS_SHOWN = 50;

const note = (text) => html("p", { class: "note" }, text);

/** Text in which code stands between backticks. */
const prose = (text) => text.split("`").map((part, at) => (at % 2 === 1 ? html("code", {}, part) : part));

/** These labels have sentences after them, and the others code. */
const PROSE_LABELS = ["lost", "try"];

const lineButton = (line, visit) => button({ class: "line" }, () => visit(line), `line ${line}`);

function inputList({ inputs, choices }, visit) {
  const items = inputs.map(({ line, text }) => html("li", {}, html("span", {}, text), lineButton(line, visit)));
  const omitted = choices - inputs.length;
  return html("ul", { class: "run inputs" }, items, omitted > 0 && html("li", { class: "note" }, `and ${omitted} more`));
}

/** A note such as `inputs: n = 3` has a label, and the others are sentences. */
function noteOnCheck(check, text, visit) {
  const [, label, rest] = text.match(/^([a-z]+): (.*)$/s) ?? [];
  if (!label) return note(prose(text));
  const body = label === "inputs" ? inputList(check, visit)
    : PROSE_LABELS.includes(label) ? html("p", {}, prose(rest))
    : html("p", { class: "run" }, rest);
  return html("div", {}, html("h4", {}, label), body);
}

/** `visit` selects a line. */
function showChecks(line, visit) {
  const checks = [...checksOn(line)].sort(bySeverity);
  const cards = checks.slice(0, MAX_CHECKS_SHOWN).map((check) =>
    html("article", { class: `check ${check.status}` },
      html("h3", {}, `${STATUS_SIGNS[check.status]} ${check.status}`, html("small", {}, `column ${check.column}`)),
      html("p", {}, prose(check.message)),
      check.notes.map((text) => noteOnCheck(check, text, visit))));
  const omitted = checks.length - cards.length;
  refill("checks", cards, omitted > 0 && note(`${omitted} more checks on this line are not listed.`));
}

function showWarnings(visit) {
  refill("warnings", report.warnings.map(({ line, message }) =>
    html("article", { class: "check unknown" }, html("h3", {}, "warning ", line && lineButton(line, visit)), html("p", {}, prose(message)))));
}

/** With an earlier list, marks the facts that are new and adds those that are gone. */
function factList({ texts, omitted, is_abridged }, previous) {
  const spelled = (list) => (list.length > 0 ? list : ["true"]);
  const [facts, earlier] = [spelled(texts), spelled(previous?.texts ?? texts)];
  const [now, before] = [new Set(facts), new Set(earlier)];
  const item = (tag, fact) => html("li", {}, html(tag, {}, fact));
  return html("ul", { class: "facts" },
    facts.map((fact) => item(before.has(fact) ? "span" : "ins", fact)),
    earlier.filter((fact) => !now.has(fact)).map((fact) => item("del", fact)),
    omitted > 0 && html("li", { class: "note" }, `${omitted} more facts are not listed.`),
    is_abridged && html("li", { class: "note" }, "Long facts are left out; --full shows them."));
}

/** `previous` is the step before `step`, if there is one. */
function showInvariant(point, step, previous) {
  if (!point) return void refill("invariant");
  const [kept, all] = point.names;
  refill("invariant",
    html("h3", {}, step.kind === "invariant" ? "Invariant" : `Iterate ${step.number}`),
    kept < all && note(`Cut to ${kept} of the ${all} variables in scope. Choose others with --var.`),
    factList(step.facts, step.kind === "invariant" ? undefined : previous?.facts),
    point.printed && [html("h4", {}, "Of what it prints"), factList(point.printed)]);
}

function showFunction(summary) {
  if (!summary) return void refill("function");
  const part = (title, facts) => [html("h4", {}, title), factList(facts)];
  refill("function",
    html("h3", {}, "Function ", html("code", {}, summary.name)),
    summary.is_called
      ? [...part("Every call has", summary.requires), ...part("Every return has", summary.ensures)]
      : note("No run calls it."));
}
