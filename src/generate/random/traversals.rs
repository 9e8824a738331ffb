//! Idioms that fill an array, work on it in a second loop, and then claim something of all elements.

use rand::RngExt;

use super::{Writer, pick};

impl Writer {
    pub(super) fn traversal(&mut self) {
        self.size("n#");
        self.write("int u#[n#], v#[n#];");
        let floor: i32 = self.small();
        let value: String = match self.rng.random_range(0..5) {
            0 => floor.to_string(),
            1 => format!("i# + {floor}"),
            2 => format!("2 * i# + {floor}"),
            3 => format!("i# % 2 == 0 ? {floor} : {floor} + 5"),
            _ => format!("rand({floor}, {floor} + 9)"),
        };
        let hint: String = if self.chance(0.15) {
            format!(" invariant forall k in 0..i#: u#[k] >= {floor}")
        } else {
            String::new()
        };
        let slip: &str = self.slip();
        self.noisy_loop(&format!("for (i# = 0; i# < n#{slip}; i#++){hint}"), &format!("u#[i#] = {value};"));
        let (start, body, claim) = self.second_pass(floor);
        self.write(start);
        let header: String = self.sweep();
        self.noisy_loop(&header, body);
        self.claim_for_all(&claim);
    }

    /// The statements before a loop, its body, and what then holds of the element at `@`.
    fn second_pass(&mut self, floor: i32) -> (&'static str, &'static str, String) {
        let slip: &str = self.slip();
        match self.rng.random_range(0..9) {
            0 => ("", "v#[i#] = u#[i#];", format!("v#[@] == u#[@]{slip}")),
            1 => ("", "v#[i#] = u#[n# - 1 - i#];", format!("u#[@] == v#[n# - 1 - @]{slip}")),
            2 => ("", "u#[i#] += i#;", format!("u#[@] >= @ + {floor}{slip}")),
            3 => ("m# = u#[0];", "if (u#[i#] > m#) m# = u#[i#];", format!("u#[@] <= m#{slip}")),
            4 => ("", "v#[i#] = u#[i#] > 3 ? 1 : 0;", format!("v#[@] == 0 || u#[@] > 3{slip}")),
            5 => ("m# = 0;", "m# += u#[i#];", format!("m# >= {floor} * n#{slip}")),
            6 => (
                "",
                "if (i# > 0) u#[i#] = max(u#[i#], u#[i# - 1]);",
                format!("@ == 0 || u#[@ - 1] <= u#[@]{slip}"),
            ),
            7 => (
                "m# = 0;",
                "if (u#[i#] > 2) { v#[m#] = u#[i#]; m#++; }",
                format!("@ >= m# || v#[@] > 2{slip}"),
            ),
            _ => (
                "",
                "m# = u#[i#]; j# = rand(0, n# - 1); u#[i#] = u#[j#]; u#[j#] = m#;",
                format!("u#[@] >= {floor}{slip}"),
            ),
        }
    }

    /// The header of a loop over all indices, unless it slips.
    fn sweep(&mut self) -> String {
        let slip: &str = self.slip();
        match self.rng.random_range(0..20) {
            0 => "for (i# = 0; i# < n#; i# += 2)".to_owned(),
            1..5 => format!("for (i# = n# - 1; i# >= 0{slip}; i#--)"),
            _ => format!("for (i# = 0; i# < n#{slip}; i#++)"),
        }
    }

    fn claim_for_all(&mut self, claim: &str) {
        let (text, index): (&str, &str) = pick(
            &mut self.rng,
            &[
                ("assert forall k in 0..n#: CLAIM;", "k"),
                ("for (i# = 0; i# < n#; i#++) assert CLAIM;", "i#"),
                ("j# = rand(0, n# - 1);\n assert CLAIM;", "j#"),
            ],
        );
        self.write(&text.replace("CLAIM", &claim.replace('@', index)));
    }
}
