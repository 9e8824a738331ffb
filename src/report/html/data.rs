//! What the page is told. `page/report.js` reads it.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::focus::Focus;
use super::region::Region;
use super::shape::Shape;
use crate::analysis::{Invariant, Outline, Report, Status};
use crate::linear::Var;
use crate::program::{FunctionId, Language, PointId, PointKind, Position};
use crate::report::message::input_name;
use crate::report::view::{View, step_name};
use crate::report::{Check, Point};

/// Of a longer sequence of iterates, the two ends are kept.
const MAX_ITERATES: usize = 40;
/// Of an invariant or a summary.
const MAX_FACTS: usize = 200;
const WHILE_KEYWORDS: &str = "assert assume break continue do else ensures false fn for forall global halt havoc if int \
    invariant print print_all real requires return skip true while";
const C_KEYWORDS: &str = "_Bool break case char const continue default do else enum extern for goto if int long return \
    short signed sizeof static struct switch typedef unsigned void volatile while";

#[derive(Serialize)]
pub(super) struct Page<'a> {
    file: &'a str,
    lines: Vec<&'a str>,
    keywords: Vec<&'static str>,
    warnings: Vec<WarningData<'a>>,
    checks: Vec<CheckData>,
    /// Without the top level.
    functions: Vec<FunctionData<'a>>,
    points: Vec<PointData>,
    variables: Vec<Variable>,
    states: Vec<State>,
}

#[derive(Serialize)]
struct CheckData {
    line: usize,
    column: usize,
    status: Status,
    message: String,
    /// The calls that lead to it, and then the failing run or the reason that it is unknown.
    notes: Vec<String>,
    /// The first of the failing run's choices, and how many it has.
    inputs: Vec<InputData>,
    choices: usize,
    /// The point whose invariant the check meets, if the page has it.
    point: Option<usize>,
    region: Option<Region>,
}

#[derive(Serialize)]
struct InputData {
    line: usize,
    text: String,
}

#[derive(Serialize)]
struct WarningData<'a> {
    line: Option<usize>,
    message: &'a str,
}

#[derive(Serialize)]
struct FunctionData<'a> {
    name: Option<&'a str>,
    line: usize,
    last_line: usize,
    is_called: bool,
    requires: Facts,
    ensures: Facts,
}

/// Functions, variables and states are indices into the page's tables.
#[derive(Serialize)]
struct PointData {
    line: usize,
    column: usize,
    kind: PointKind,
    function: Option<usize>,
    /// The positions of a [`Shape`] count in this list.
    variables: Vec<usize>,
    /// How many of the scope's names the states are about, and how many it has.
    names: (usize, usize),
    state: usize,
    iterates: Vec<Iterate>,
    /// What is known of the values that the statement prints.
    printed: Option<Facts>,
    #[serde(skip)]
    vars: Vec<Var>,
}

#[derive(Serialize)]
struct Iterate {
    number: usize,
    kind: &'static str,
    state: usize,
}

#[derive(Serialize, PartialEq, Eq, Hash)]
struct Variable {
    name: String,
    is_integer: bool,
    /// A fact names its variables in this order.
    rank: u32,
}

#[derive(Serialize, PartialEq, Eq, Hash)]
struct State {
    facts: Facts,
    #[serde(flatten)]
    shape: Shape,
}

/// The parts of a conjunction.
#[derive(Serialize, PartialEq, Eq, Hash)]
struct Facts {
    texts: Vec<String>,
    omitted: usize,
    is_abridged: bool,
}

impl<'a> Page<'a> {
    pub(super) fn new(view: &View<'a>) -> Self {
        let report = view.report;
        let source = &view.report.source;
        let line = |number| source.text()[source.line_range(number)].trim_end_matches(['\r', '\n']);
        let functions = (1..report.program.functions.len() as u32).map(FunctionId);
        let focus = Focus::new(view);
        let mut tables = Tables::default();
        let points: Vec<PointData> =
            view.points().map(|point| PointData::new(view, point, &focus, &mut tables)).collect();
        let ids: Vec<PointId> = view.points().map(|point| point.id).collect();
        let outline = Outline::new(&report.program);
        let check_data = |check: Check<'_>| {
            let point: Option<usize> = outline.point_of(check.id).and_then(|id| ids.binary_search(&id).ok());
            CheckData::new(check, point, point.map(|point| Region::new(check, &outline, &points[point].vars)))
        };
        let warnings = report.warnings.iter().map(|warning| WarningData {
            line: warning.position(source).map(|own| own.line),
            message: warning.message(),
        });
        Self {
            keywords: if report.language() == Language::C { C_KEYWORDS } else { WHILE_KEYWORDS }
                .split(' ')
                .collect(),
            warnings: warnings.collect(),
            file: source.name(),
            lines: (1..=source.line_count()).map(line).collect(),
            checks: view.checks().map(check_data).collect(),
            functions: functions.map(|function| FunctionData::new(report, function)).collect(),
            points,
            variables: tables.variables.into_vec(),
            states: tables.states.into_vec(),
        }
    }
}

impl CheckData {
    fn new(check: Check<'_>, point: Option<usize>, region: Option<Region>) -> Self {
        let source = &check.report.source;
        let program = &check.report.program;
        let inputs = check
            .run()
            .iter()
            .flat_map(|run| &run.inputs)
            .map(|input| InputData {
                line: source.position(input.span.start).line,
                text: format!("{} = {}", input_name(source, program, input), input.value),
            })
            .collect();
        let choices: usize = check.run().map_or(0, |run| run.choices.len());
        let Position { line, column } = check.position();
        Self {
            line,
            column,
            status: check.status(),
            message: check.message(),
            notes: check.notes(),
            inputs,
            choices,
            point,
            region,
        }
    }
}

impl<'a> FunctionData<'a> {
    fn new(report: &'a Report, id: FunctionId) -> Self {
        let function = &report.program[id];
        let [requires, ensures] = report.summary(id).each_ref().map(Facts::new);
        Self {
            name: function.name.as_deref(),
            line: report.source.position(function.span.start).line,
            last_line: report.source.position(function.span.end).line,
            is_called: report.is_called(id),
            requires,
            ensures,
        }
    }
}

impl PointData {
    fn new(view: &View<'_>, point: Point<'_>, focus: &Focus<'_, '_>, tables: &mut Tables) -> Self {
        let report = point.report;
        let symbols = focus.symbols(point.id);
        let function = report.program[point.id].function;
        let invariant = view.invariant(point.id, Some(&symbols));
        let vars = focus.vars(function, &symbols, &invariant);
        let variable = |var: &Var| Variable {
            name: invariant.names.of(*var).to_string(),
            is_integer: var.is_integer(),
            rank: var.index(),
        };
        let mut state = |invariant: &Invariant<'_>| {
            tables
                .states
                .index_of(State { facts: Facts::new(invariant), shape: Shape::new(invariant, &vars) })
        };

        let is_head = point.kind() == PointKind::LoopHead;
        let iterates = if is_head { report.iterates(point.id, Some(&symbols)) } else { Vec::new() };
        let is_kept = |number: usize| number.min(iterates.len() - 1 - number) < MAX_ITERATES / 2;
        let kept = iterates.iter().enumerate().filter(|(number, _)| is_kept(*number));
        let Position { line, column } = point.position();
        Self {
            line,
            column,
            kind: point.kind(),
            function: function.index().checked_sub(1),
            variables: vars.iter().map(|var| tables.variables.index_of(variable(var))).collect(),
            names: (symbols.len(), focus.scope_size(point.id)),
            state: state(&invariant),
            iterates: kept
                .map(|(number, (kind, iterate))| Iterate {
                    number,
                    kind: step_name(*kind),
                    state: state(iterate),
                })
                .collect(),
            printed: view.printed(point.id).as_ref().map(Facts::new),
            vars,
        }
    }
}

impl Facts {
    fn new(invariant: &Invariant<'_>) -> Self {
        let text = |facts, disjunctions| {
            Invariant { names: invariant.names, facts, disjunctions, extras: Vec::new(), is_abridged: false }
                .to_string()
        };
        let facts = invariant.facts.iter().map(|fact| text(vec![fact.clone()], Vec::new()));
        let disjunctions = invariant.disjunctions.iter().map(|cases| text(Vec::new(), vec![cases.clone()]));
        let extras = invariant.extras.iter().map(|extra| extra.text.clone());
        let texts: Vec<_> = facts.chain(disjunctions).chain(extras).take(MAX_FACTS).collect();
        Self {
            omitted: invariant.facts.len() + invariant.disjunctions.len() + invariant.extras.len()
                - texts.len(),
            texts,
            is_abridged: invariant.is_abridged,
        }
    }
}

#[derive(Default)]
struct Tables {
    variables: Table<Variable>,
    states: Table<State>,
}

/// Numbers distinct items in order of appearance.
struct Table<T>(FxHashMap<T, usize>);

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<T: Eq + Hash> Table<T> {
    fn index_of(&mut self, item: T) -> usize {
        let next = self.0.len();
        *self.0.entry(item).or_insert(next)
    }

    fn into_vec(self) -> Vec<T> {
        let mut entries: Vec<_> = self.0.into_iter().collect();
        entries.sort_unstable_by_key(|(_, index)| *index);
        entries.into_iter().map(|(item, _)| item).collect()
    }
}
