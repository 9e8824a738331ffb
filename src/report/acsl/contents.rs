//! What the ghost variables of an array say of its elements, as quantified facts.

use std::ops::Bound::Included;

use crate::analysis::{Report, around_index};
use crate::cfg::Storage;
use crate::domain::{Domain, Octagon};
use crate::linear::{Constraint, Linear, Var};
use crate::program::{FunctionId, PointId, SymbolId};

/// A bound with this many bits is that of a machine type, or of a range with nothing in it yet.
const IDLE_BITS: u64 = 31;

/// The facts that hold of `array` at `head`, in terms of the variables `scalars`, which are sorted.
pub(super) fn quantified_facts(
    report: &Report,
    head: PointId,
    array: SymbolId,
    scalars: &[Var],
) -> Vec<String> {
    let function: FunctionId = report.program[head].function;
    let storage: &Storage = &report.layouts[function.index()][array];
    let Some(contents) = &storage.contents else { return Vec::new() };
    let mut vars: Vec<Var> =
        [storage.var, contents.prefix, contents.suffix, contents.lowest, contents.highest].into();
    vars.extend(scalars);
    vars.sort();
    let known = Known { octagon: report.known(head, &vars), scalars };

    let mut ranges: Vec<[Linear; 2]> = Vec::new();
    if let Some(end) = known.at_most(contents.prefix) {
        ranges.push([Linear::default(), end]);
    }
    if let Some((start, end)) = known.value_of(contents.suffix).zip(known.value_of(storage.var)) {
        ranges.push([start, end]);
    }
    let holds = |fact: Constraint| known.octagon.entails(fact);
    ranges.retain(|[start, end]| {
        holds(start.at_least(0)) && holds(end.at_most(storage.var)) && !holds(end.at_most(start))
    });

    let names = report.names(function);
    let symbols = &report.program[function].symbols;
    let mut index: String = "k".to_owned();
    while symbols.iter().any(|symbol| symbol.name == index) {
        index.push('k');
    }
    let (before, after) = around_index(&report.program[function][array].name);
    let element: Var = contents.lowest;
    let name = |var: Var| {
        if var == element { format!("{before}[{index}]{after}") } else { names.of(var).to_string() }
    };
    let limits: Vec<Constraint> = known.limits(element, contents.lowest, contents.highest);
    let body: Vec<String> = limits.iter().map(|limit| limit.display_with(name).to_string()).collect();
    if body.is_empty() {
        return Vec::new();
    }
    let mut facts: Vec<String> = Vec::new();
    for [start, end] in &ranges {
        let (start, end) = (start.display_with(name), end.display_with(name));
        facts.push(format!(
            "(\\forall integer {index}; {start} <= {index} < {end} ==> {})",
            body.join(" && ")
        ));
    }
    facts.dedup();
    facts
}

struct Known<'a> {
    octagon: Octagon,
    scalars: &'a [Var],
}

impl Known<'_> {
    /// Zero, and then each scalar.
    fn bases(&self) -> impl Iterator<Item = Linear> {
        [Linear::default()].into_iter().chain(self.scalars.iter().map(|scalar| Linear::from(*scalar)))
    }

    /// `ghost` as a constant, or as a scalar plus a constant.
    fn value_of(&self, ghost: Var) -> Option<Linear> {
        self.bases().find_map(|base| Some(&base + self.octagon.bounds(ghost - &base).single_value()?))
    }

    /// Something of that form that never exceeds `ghost`.
    fn at_most(&self, ghost: Var) -> Option<Linear> {
        self.value_of(ghost).or_else(|| {
            let scalar: &Var =
                self.scalars.iter().find(|scalar| self.octagon.entails(scalar.at_most(ghost)))?;
            Some(Linear::from(*scalar))
        })
    }

    /// What holds of an `element` that lies from `lowest` to `highest`. Each fact adds to those before it.
    fn limits(&self, element: Var, lowest: Var, highest: Var) -> Vec<Constraint> {
        let mut said: Octagon = self.octagon.constraints_on(self.scalars).into();
        let mut limits: Vec<Constraint> = Vec::new();
        for base in self.bases() {
            let (least, most) =
                (self.octagon.bounds(lowest - &base).lower(), self.octagon.bounds(highest - &base).upper());
            let offset: Linear = element - &base;
            let mut candidates: Vec<Constraint> = Vec::new();
            if let Included(least) = &least {
                candidates.push(if most == Included(least.clone()) {
                    offset.equals(least)
                } else {
                    offset.at_least(least)
                });
            }
            if let Included(most) = &most {
                candidates.push(offset.at_most(most));
            }
            for limit in candidates {
                if limit.form().constant().bits() < IDLE_BITS && !said.entails(&limit) {
                    said.assume(&limit);
                    limits.push(limit);
                }
            }
        }
        limits
    }
}
