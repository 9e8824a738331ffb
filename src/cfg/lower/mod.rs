//! From a checked program to its graphs.

mod array;
mod call;
mod cond;
mod effects;
mod expr;
mod machine;
mod ranges;
mod statement;

use petgraph::graph::NodeIndex;
use rustc_hash::FxHashSet;

use self::effects::Effects;
use self::ranges::{Need, Ranges};
use self::statement::Jumps;
use super::builder::Builder;
use super::layout::{Layout, typed};
use super::survey::survey;
use super::{Action, Cfg, Interface, Routine};
use crate::linear::{Linear, Var};
use crate::program::{CheckId, Function, FunctionId, Program, Type};

/// The graphs for an analysis that starts at `entry`, and each function's variables. An overflow check
/// that is not pursued is left out, and so stays open.
pub(crate) fn lower(
    program: &Program,
    entry: FunctionId,
    is_pursued: &dyn Fn(CheckId) -> bool,
) -> (Cfg, Vec<Layout>) {
    let surveyed = program.functions.iter().zip(survey(program, entry));
    let layouts: Vec<Layout> = surveyed.map(|(function, usages)| Layout::new(function, &usages)).collect();
    let need = Need::of(program, is_pursued);
    let mut effects = Effects::new(program);
    let mut point_nodes: Vec<NodeIndex> = vec![NodeIndex::end(); program.points.len()];
    let mut routines: Vec<Routine> = Vec::with_capacity(layouts.len());
    for (function, layout) in program.functions.iter().zip(&layouts) {
        let lowering = Lowering {
            program,
            function,
            layouts: &layouts,
            layout,
            is_pursued,
            effects: &mut effects,
            point_nodes: &mut point_nodes,
            graph: Builder::new(),
            temporaries: Vec::new(),
            next_temporary: layout.first_temporary(),
            jumps: Jumps::default(),
            ranges: Ranges::new(need),
            unjudged: Vec::new(),
        };
        routines.push(lowering.routine());
    }
    point_nodes[program.exit_point().index()] = routines[FunctionId::TOP_LEVEL.index()].exit();
    let precondition = array::nothing_summed_up(&layouts[entry.index()], program[entry].arity);
    (Cfg { routines, entry, precondition, point_nodes }, layouts)
}

/// The lowering of one function.
struct Lowering<'a> {
    program: &'a Program,
    function: &'a Function,
    layouts: &'a [Layout],
    layout: &'a Layout,
    is_pursued: &'a dyn Fn(CheckId) -> bool,
    effects: &'a mut Effects,
    point_nodes: &'a mut [NodeIndex],
    graph: Builder,
    /// Those still in use. None is ever reused, so that slicing sees no false dependencies.
    temporaries: Vec<Var>,
    next_temporary: u32,
    jumps: Jumps,
    ranges: Ranges,
    unjudged: Vec<CheckId>,
}

impl Lowering<'_> {
    fn routine(mut self) -> Routine {
        let (function, layout) = (self.function, self.layout);
        for &(var, initial) in &layout.initials {
            if var != initial {
                self.assign(var, initial);
            }
        }
        for (at, (symbol, storage)) in function.symbols.iter().zip(&layout.storage).enumerate() {
            match &storage.contents {
                Some(contents) if contents.starts_empty => self.assign(storage.var, 0),
                None if at < function.arity && symbol.global.is_none() => self.state_small_ends(storage.var),
                _ => {}
            }
        }
        self.block(&function.body);
        self.graph.frontier.append(&mut self.jumps.returns);
        let interface: Interface = layout.interface(function.arity);
        let outputs: FxHashSet<&Var> = interface.outputs.iter().collect();
        let carried =
            |&(var, initial): &(Var, Var)| (initial, if outputs.contains(&var) { var } else { initial });
        Routine {
            carried: layout.initials.iter().map(carried).collect(),
            interface,
            unjudged: self.unjudged,
            ..self.graph.finish()
        }
    }

    fn temporary(&mut self, ty: Type) -> Var {
        let var: Var = typed(ty, self.next_temporary);
        self.next_temporary += 1;
        self.temporaries.push(var);
        var
    }

    /// Ends the temporaries made since there were `mark` of them.
    fn release(&mut self, mark: usize) {
        for var in self.temporaries.split_off(mark) {
            self.ranges.temporaries.remove(&var);
            self.graph.emit(Action::Forget(var));
        }
    }

    fn assign(&mut self, var: Var, form: impl Into<Linear>) {
        self.graph.emit(Action::Assign(var, form.into(), None));
    }
}
