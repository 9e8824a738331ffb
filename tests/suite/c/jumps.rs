//! Random arrangements of loops, switches and jumps, against the same code as a flat list of instructions.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;
use sparse_octagons::{Ending, RunOptions, Source, run_as};

use super::{analysis, dialect, fast};

/// A run that takes more instructions than this is taken to be endless.
const MAX_INSTRUCTIONS: usize = 2000;

/// A position in [`Writer::addresses`]. The first few are the labels that `goto` names.
type Label = usize;

enum Instruction {
    /// `sum = sum * 31 + k`
    Mix(u32),
    /// Jumps if `sum % 7` has its bit in the mask.
    JumpIf(u32, Label),
}

const ALWAYS: u32 = 0x7f;

/// Where `break` and `continue` lead.
#[derive(Clone, Copy, Default)]
struct Around {
    after: Option<Label>,
    again: Option<Label>,
}

/// Writes each statement twice: as C, and as instructions.
struct Writer {
    rng: Pcg32,
    text: String,
    code: Vec<Instruction>,
    addresses: Vec<Option<usize>>,
    named_labels: usize,
}

impl Writer {
    fn label(&mut self) -> Label {
        self.addresses.push(None);
        self.addresses.len() - 1
    }

    fn place(&mut self, label: Label) {
        self.addresses[label] = Some(self.code.len());
    }

    fn mix(&mut self) -> String {
        let step: u32 = self.rng.random_range(1..100);
        self.code.push(Instruction::Mix(step));
        format!("sum = sum * 31 + {step}")
    }

    /// A condition that jumps to `otherwise` where it is false. Some are constant, and some have an effect.
    fn test(&mut self, otherwise: Label) -> String {
        let limit: u32 = self.rng.random_range(1..6);
        let (text, holds): (String, u32) = match self.rng.random_range(0..10) {
            0 => ("0".into(), 0),
            1 => ("1".into(), ALWAYS),
            2..5 => (format!("({}) % 7 < {limit}", self.mix()), (1 << limit) - 1),
            _ => (format!("sum % 7 < {limit}"), (1 << limit) - 1),
        };
        self.code.push(Instruction::JumpIf(ALWAYS & !holds, otherwise));
        text
    }

    fn write(&mut self, text: &str) {
        self.text.push_str(text);
        self.text.push('\n');
    }

    fn jump(&mut self, label: Label) {
        self.code.push(Instruction::JumpIf(ALWAYS, label));
    }

    fn statements(&mut self, depth: u32, around: Around) {
        for _ in 0..self.rng.random_range(0..4) {
            let label: Label = self.rng.random_range(0..3 * self.named_labels);
            if label < self.named_labels && self.addresses[label].is_none() {
                self.place(label);
                self.write(&format!("l{label}:"));
            }
            self.statement(depth, around);
        }
    }

    fn statement(&mut self, depth: u32, around: Around) {
        let named: Label = self.rng.random_range(0..self.named_labels);
        let (text, target): (String, Label) = match (self.rng.random_range(0..14), around) {
            (0..3, _) if depth > 0 => return self.branch(depth - 1, around),
            (3..5, _) if depth > 0 => return self.repeat(depth - 1),
            (5, _) if depth > 0 => return self.repeat_at_least_once(depth - 1),
            (6, _) if depth > 0 => return self.switch(depth - 1, around),
            (7 | 8, _) => (format!("goto l{named};"), named),
            (9, Around { after: Some(after), .. }) => ("break;".into(), after),
            (10, Around { again: Some(again), .. }) => ("continue;".into(), again),
            _ => {
                let mix: String = self.mix();
                return self.write(&format!("{mix};"));
            }
        };
        let skip: Label = self.label();
        if self.rng.random() {
            let test: String = self.test(skip);
            self.write(&format!("if ({test})"));
        }
        self.write(&text);
        self.jump(target);
        self.place(skip);
    }

    fn branch(&mut self, depth: u32, around: Around) {
        let (otherwise, end): (Label, Label) = (self.label(), self.label());
        let test: String = self.test(otherwise);
        self.write(&format!("if ({test}) {{"));
        self.statements(depth, around);
        self.jump(end);
        self.place(otherwise);
        self.write("} else {");
        self.statements(depth, around);
        self.write("}");
        self.place(end);
    }

    fn repeat(&mut self, depth: u32) {
        let [head, again, body, after]: [Label; 4] = std::array::from_fn(|_| self.label());
        self.place(head);
        let test: String = self.test(after);
        self.jump(body);
        self.place(again);
        let step: String = if self.rng.random_ratio(3, 4) { self.mix() } else { String::new() };
        self.jump(head);
        self.place(body);
        self.write(&format!("for (; {test}; {step}) {{"));
        self.statements(depth, Around { after: Some(after), again: Some(again) });
        self.write("}");
        self.jump(again);
        self.place(after);
    }

    fn repeat_at_least_once(&mut self, depth: u32) {
        let [body, again, after]: [Label; 3] = std::array::from_fn(|_| self.label());
        self.place(body);
        self.write("do {");
        self.statements(depth, Around { after: Some(after), again: Some(again) });
        self.place(again);
        let test: String = self.test(after);
        self.write(&format!("}} while ({test});"));
        self.jump(body);
        self.place(after);
    }

    fn switch(&mut self, depth: u32, around: Around) {
        let after: Label = self.label();
        let cases: Vec<Label> = (0..self.rng.random_range(1..4)).map(|_| self.label()).collect();
        let default: Option<Label> = cases.get(self.rng.random_range(0..5)).copied();
        for (value, &case) in cases.iter().enumerate() {
            self.code.push(Instruction::JumpIf(1 << value, case));
        }
        self.jump(default.unwrap_or(after));
        self.write("switch (sum % 7) {");
        for (value, &case) in cases.iter().enumerate() {
            self.place(case);
            self.write(&if default == Some(case) { "default:;".into() } else { format!("case {value}:;") });
            self.statements(depth, Around { after: Some(after), ..around });
            if self.rng.random() {
                self.write("break;");
                self.jump(after);
            }
        }
        self.write("}");
        self.place(after);
    }

    /// The last value of `sum`, if the run ends.
    fn result(&self, mut sum: u32) -> Option<u32> {
        let mut at: usize = 0;
        for _ in 0..MAX_INSTRUCTIONS {
            let Some(instruction) = self.code.get(at) else { return Some(sum) };
            at += 1;
            match *instruction {
                Instruction::Mix(step) => sum = sum.wrapping_mul(31).wrapping_add(step),
                Instruction::JumpIf(mask, label) if mask >> (sum % 7) & 1 == 1 => {
                    at = self.addresses[label].unwrap();
                }
                Instruction::JumpIf(..) => {}
            }
        }
        None
    }
}

fn random_code(seed: u64) -> Writer {
    let named_labels: usize = 1 + seed as usize % 4;
    let mut writer = Writer {
        rng: Pcg32::seed_from_u64(seed),
        text: String::new(),
        code: Vec::new(),
        addresses: vec![None; named_labels],
        named_labels,
    };
    for _ in 0..2 {
        writer.statements(2 + seed as u32 % 3, Around::default());
    }
    for label in 0..named_labels {
        if writer.addresses[label].is_none() {
            writer.place(label);
            writer.write(&format!("l{label}:;"));
        }
    }
    writer
}

/// `JUMP_PROGRAMS` sets a longer campaign.
#[test]
fn random_jumps_go_where_flat_code_goes() {
    let programs: u64 = std::env::var("JUMP_PROGRAMS").map_or(1500, |count| count.parse().unwrap());
    let mut finished: u64 = 0;
    for seed in 0..programs {
        let code: Writer = random_code(seed);
        for start in 0..4 {
            let Some(sum) = code.result(start) else { continue };
            let text: String =
                format!("int main() {{ unsigned sum = {start};\n{} assert(sum != {sum}u); }}", code.text);
            let execution = run_as(&Source::new("test.c", text.as_str()), &dialect(), &RunOptions::default());
            assert_eq!(execution.map(|run| run.ending()).ok(), Some(Ending::Failed), "seed {seed}: {text}");
            finished += 1;
            if start == 0 && seed % 8 == 0 {
                assert!(!analysis(&text, &fast().seek_failures(false)).unwrap().is_proved(), "{text}");
            }
        }
    }
    assert!(finished > programs, "most runs are endless");
}
