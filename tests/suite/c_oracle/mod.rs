//! GCC as the oracle for the meaning of C. Random programs must run in our interpreter as they do when
//! compiled with GCC's checks, and every invariant and verdict must hold in the compiled runs.
//!
//! `C_ORACLE_SEEDS=FROM..TO` sets a longer campaign. The seed of a program decides its data model. Every
//! program is run; `C_ORACLE_PERIODS=F,D` has one in `D` analysed at the default precision, and else one in
//! `F` at the fast one. A campaign of one seed shrinks the program while its fault stays, and prints it.

mod claim;
mod code;
mod expression;
mod generator;
mod statement;

use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};
use std::process::Command;
use std::{env, fs};

use sparse_octagons::{
    DataModel, Dialect, Ending, Language, Number, Options, PointKind, Precision, Report, RunOptions, Source,
    analyze, run_as,
};

use self::code::{BEFORE, HEAD, Program};
use self::generator::{GLOBAL_NAMES, generate};
use crate::tools::{finish, is_installed, tool};

/// Starting GCC costs more than compiling one program.
const BATCH: usize = 25;
/// A jump into a loop can start its counter billions of turns from the end. Where GCC's run is stopped for
/// that, ours must take more steps than this.
const LONG_RUN: u64 = 200_000;

#[derive(Clone)]
struct Case {
    seed: u64,
    program: Program,
    model: DataModel,
    /// `None` if the program is only run.
    precision: Option<Precision>,
}

struct Fault {
    /// Shrinking keeps it the same.
    kind: String,
    details: String,
}

/// How often each thing happened.
type Tally = BTreeMap<String, usize>;

#[test]
fn random_programs_mean_what_gcc_makes_of_them() {
    if !is_installed("gcc") {
        return;
    }
    let seeds: Range<u64> = env::var("C_ORACLE_SEEDS").map_or(0..40, |range| {
        let (from, to) = range.split_once("..").expect("a range such as 0..1000");
        from.parse().unwrap()..to.parse().unwrap()
    });
    let periods: [u64; 2] = env::var("C_ORACLE_PERIODS").map_or([2, 10], |periods| {
        let (fast, default) = periods.split_once(',').expect("two numbers such as 2,10");
        [fast.parse().unwrap(), default.parse().unwrap()]
    });
    let mut tally: Tally = Tally::new();
    let mut faults: usize = 0;
    let is_single: bool = seeds.end == seeds.start + 1;
    for (parity, model) in [(0, DataModel::Lp64), (1, DataModel::Ilp32)] {
        let seeds: Vec<u64> = seeds.clone().filter(|seed| seed % 2 == parity).collect();
        for batch in seeds.chunks(BATCH) {
            let cases: Vec<Case> = batch.iter().map(|&seed| Case::new(seed, model, periods)).collect();
            for (case, fault) in cases.iter().zip(examine(&cases, &mut tally).unwrap()) {
                let Some(fault) = fault else { continue };
                faults += 1;
                println!("=== {} (seed {}, {model:?}, {:?})", fault.kind, case.seed, case.precision);
                if is_single {
                    println!("{}{}\n=== shrunk", case.program.plain(), fault.details);
                    let (case, fault) = shrunk(case.clone(), fault);
                    println!("{}{}", case.program.plain(), fault.details);
                } else {
                    println!("{}", fault.details);
                }
            }
        }
    }
    println!("{tally:#?}");
    assert_eq!(faults, 0);
    assert!(is_single || tally["runs that end in hash"] > tally["programs"], "most runs stop early");
}

impl Case {
    fn new(seed: u64, model: DataModel, [fast, default]: [u64; 2]) -> Self {
        let precision: Option<Precision> = match seed / 2 + 1 {
            turn if turn.is_multiple_of(default) => Some(Precision::Default),
            turn if turn.is_multiple_of(fast) => Some(Precision::Fast),
            _ => None,
        };
        Self { seed, program: generate(seed), model, precision }
    }

    fn source(&self) -> Source {
        Source::new("random.c", self.program.plain())
    }

    fn dialect(&self) -> Dialect {
        Dialect::new().language(Language::C).data_model(self.model)
    }

    fn report(&self) -> Result<Option<Report>, Fault> {
        let Some(precision) = self.precision else { return Ok(None) };
        // The search for failing runs is the interpreter again, which is tested directly.
        let options: Options =
            Options::new().dialect(self.dialect()).precision(precision).seek_failures(false).explain(false);
        guarded(|| analyze(&self.source(), &options)).map(Some)
    }

    /// Its strict spelling, with names of its own and a test of each invariant.
    fn write_for_gcc(&self, number: usize, report: Option<&Report>, file: &mut String, tally: &mut Tally) {
        for name in GLOBAL_NAMES.split(' ') {
            writeln!(file, "#define {name} {name}_of_{number}").unwrap();
        }
        file.push_str("#line 1\n");
        let mut tests: BTreeMap<(usize, usize, bool), String> = BTreeMap::new();
        for point in
            report.iter().flat_map(|report| report.points()).filter(|it| it.kind() != PointKind::Exit)
        {
            let (line, is_head) = (point.position().line, point.kind() == PointKind::LoopHead);
            let column: usize = if is_head { 0 } else { point.position().column };
            let test = || format!("HOLDS({}, {line})", claim::in_c(&point.invariant().to_string()));
            tests.entry((line, column, is_head)).or_insert_with(test);
        }
        for line in self.program.lines() {
            let mut text: String = line.code.strict.clone();
            for (marker, column, end) in [(BEFORE, line.indent + 1, ";"), (HEAD, 0, ",")] {
                let test: Option<&String> = tests.get(&(line.item_line, column, marker == HEAD));
                if test.is_some() && text.contains(marker) {
                    *tally.entry("invariants".into()).or_default() += 1;
                }
                text = text.replace(marker, &test.map_or(String::new(), |test| format!("{test}{end} ")));
            }
            writeln!(file, "{text}").unwrap();
        }
        for name in GLOBAL_NAMES.split(' ') {
            writeln!(file, "#undef {name}").unwrap();
        }
    }

    /// Compares one of GCC's runs, which printed `outcome`, with ours and with the report.
    fn compare(&self, inputs: &[i64], outcome: &str, report: Option<&Report>) -> Result<(), Fault> {
        let fault = |kind: &str, ours: &str| {
            Err(Fault { kind: kind.into(), details: format!("inputs {inputs:?}, GCC: {outcome}\n{ours}") })
        };
        let (how, number) = outcome.split_once(' ').unwrap();
        let number: i64 = number.parse().unwrap();
        let is_failure: bool = matches!(how, "assert" | "bounds" | "division" | "overflow");
        if how == "invariant" {
            let points = report.unwrap().points().filter(|point| point.position().line as i64 == number);
            let line: &str = &self.program.lines()[number as usize - 1].code.plain.clone();
            let invariants: Vec<String> = points.map(|point| point.invariant().to_string()).collect();
            return fault("a false invariant", &format!("{line}\n{}", invariants.join("\n")));
        }
        let choices = inputs.iter().chain([&number]).map(|&value| Number::from(value));
        let steps: u64 = if how == "long" { LONG_RUN } else { RunOptions::DEFAULT_STEPS };
        let options: RunOptions = RunOptions::default().choices(choices).steps(steps);
        let execution = guarded(|| run_as(&self.source(), &self.dialect(), &options))?;
        let ours: String = execution.render(false);
        let agrees: bool = match execution.ending() {
            Ending::Finished => how == "hash",
            Ending::Discarded => how == "discarded",
            Ending::Failed => is_failure && ours.contains(&format!("random.c:{number}:")),
            Ending::Limit => how == "long",
            _ => false,
        };
        if !agrees {
            return fault(&format!("GCC ends in {how}, and we in {:?}", execution.ending()), &ours);
        }
        if let Some(report) = report.filter(|_| is_failure) {
            let mut checks = report.checks().filter(|check| check.position().line as i64 == number);
            if !checks
                .any(|check| format!("{:?}", check.kind()).to_lowercase() == how && !check.status().holds())
            {
                return fault("a false verdict", &ours);
            }
        }
        Ok(())
    }
}

/// A refusal and a panic are faults too.
fn guarded<T>(job: impl FnOnce() -> Result<T, sparse_octagons::Error>) -> Result<T, Fault> {
    match panic::catch_unwind(AssertUnwindSafe(job)) {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(error)) => Err(Fault { kind: format!("refused: {error}"), details: format!("{error:?}") }),
        Err(_) => Err(Fault { kind: "a panic".into(), details: String::new() }),
    }
}

/// The fault of each case, all of one data model. The error is GCC's.
fn examine(cases: &[Case], tally: &mut Tally) -> Result<Vec<Option<Fault>>, String> {
    let reports: Vec<Result<Option<Report>, Fault>> = cases.iter().map(Case::report).collect();
    let mut file: String = include_str!("prelude.h").to_owned();
    let mut calls: String = String::new();
    for (number, (case, report)) in cases.iter().zip(&reports).enumerate() {
        case.write_for_gcc(number, report.as_ref().ok().and_then(Option::as_ref), &mut file, tally);
        for inputs in &case.program.inputs {
            let values: String = inputs.iter().map(|&value| format!("{}ull, ", value as u64)).collect();
            writeln!(calls, "run(main_of_{number}, (long long[]){{ {values}}});").unwrap();
        }
    }
    let output: String = compile_and_run(&format!("{file}int main(void) {{\n{calls}}}\n"), cases[0].model)?;
    let mut outcomes = output.lines();
    let mut faults: Vec<Option<Fault>> = Vec::new();
    for (case, report) in cases.iter().zip(reports) {
        let runs: Vec<(&Vec<i64>, &str)> = case.program.inputs.iter().zip(outcomes.by_ref()).collect();
        let mut events: Vec<String> = vec!["programs".into()];
        events.extend(case.precision.map(|precision| format!("programs analysed at {precision:?}")));
        events.extend(
            runs.iter()
                .map(|(_, outcome)| format!("runs that end in {}", outcome.split(' ').next().unwrap())),
        );
        for event in events {
            *tally.entry(event).or_default() += 1;
        }
        let compare = |report: Option<Report>| {
            runs.iter().try_for_each(|(inputs, outcome)| case.compare(inputs, outcome, report.as_ref()))
        };
        faults.push(report.and_then(compare).err());
    }
    Ok(faults)
}

fn compile_and_run(file: &str, model: DataModel) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).display().to_string();
    fs::write(path("all.c"), file).unwrap();
    let width: &str = if model == DataModel::Lp64 { "-m64" } else { "-m32" };
    // The prelude has the handlers of these checks and tests bounds itself, so no library is linked.
    let checks: &str = "-fsanitize=signed-integer-overflow,shift";
    let (source, object, binary) = (path("all.c"), path("all.o"), path("all"));
    let compile: &[&str] =
        &[width, "-std=gnu11", "-w", "-fmax-errors=3", checks, "-c", &source, "-o", &object];
    for arguments in [compile, &[width, &object, "-o", &binary]] {
        let finished = tool("gcc", arguments, "").unwrap();
        if finished.status != 0 {
            return Err(finished.stderr);
        }
    }
    Ok(finish(&mut Command::new(binary), "").unwrap().stdout)
}

/// Removes statements while the fault stays.
fn shrunk(mut case: Case, mut fault: Fault) -> (Case, Fault) {
    // The headers and the declarations of the inputs stay, since GCC would not miss them.
    const KEPT_ITEMS: usize = 5;
    let count: usize = (0..).take_while(|&number| case.program.without(number).is_some()).count();
    for number in (KEPT_ITEMS..count).rev() {
        let smaller: Case = Case { program: case.program.without(number).unwrap(), ..case.clone() };
        if let Ok(mut faults) = examine(std::slice::from_ref(&smaller), &mut Tally::new())
            && let Some(found) = faults.remove(0).filter(|found| found.kind == fault.kind)
        {
            case = smaller;
            fault = found;
        }
    }
    (case, fault)
}
