// The column of text: a line's checks, its invariant, and the summary of its function.

const MAX_CHECKS_SHOWN = 50;

const note = (text) => html("p", { class: "note" }, text);

/** Text in which code stands between backticks. */
const prose = (text) => text.split("`").map((part, at) => (at % 2 === 1 ? html("code", {}, part) : part));

/** A note such as `inputs: n = 3` has a label, and the others are sentences. */
function noteOnCheck(text) {
  const [, label, rest] = text.match(/^([a-z]+): (.*)$/s) ?? [];
  return label ? html("div", {}, html("h4", {}, label), html("p", { class: "run" }, rest)) : note(prose(text));
}

function showChecks(line) {
  const checks = [...checksOn(line)].sort(bySeverity);
  const cards = checks.slice(0, MAX_CHECKS_SHOWN).map((check) =>
    html("article", { class: `check ${check.status}` },
      html("h3", {}, `${STATUS_SIGNS[check.status]} ${check.status}`, html("small", {}, `column ${check.column}`)),
      html("p", {}, prose(check.message)),
      check.notes.map(noteOnCheck)));
  const omitted = checks.length - cards.length;
  refill("checks", cards, omitted > 0 && note(`${omitted} more checks on this line are not listed.`));
}

/** With an earlier list, marks the facts that are new and adds those that are gone. */
function factList({ texts, omitted }, previous) {
  const spelled = (list) => (list.length > 0 ? list : ["true"]);
  const [facts, earlier] = [spelled(texts), spelled(previous?.texts ?? texts)];
  const [now, before] = [new Set(facts), new Set(earlier)];
  const item = (tag, fact) => html("li", {}, html(tag, {}, fact));
  return html("ul", { class: "facts" },
    facts.map((fact) => item(before.has(fact) ? "span" : "ins", fact)),
    earlier.filter((fact) => !now.has(fact)).map((fact) => item("del", fact)),
    omitted > 0 && html("li", { class: "note" }, `${omitted} more facts are not listed.`));
}

/** `previous` is the step before `step`, if there is one. */
function showInvariant(point, step, previous) {
  if (!point) return void refill("invariant");
  const [kept, all] = point.names;
  refill("invariant",
    html("h3", {}, step.kind === "invariant" ? "Invariant" : `Iterate ${step.number}`),
    kept < all && note(`Cut to ${kept} of the ${all} variables in scope. Choose others with --var.`),
    factList(step.facts, step.kind === "invariant" ? undefined : previous?.facts));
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
