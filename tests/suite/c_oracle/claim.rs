//! Rewrites a reported invariant as a C expression that computes without overflow.

pub(super) fn in_c(invariant: &str) -> String {
    let mut reader: Reader<'_> = Reader { rest: &invariant.replace("(&m[0][0])", "flat_m") };
    let text: String = reader.operation(0);
    assert_eq!(reader.rest, "", "in the invariant {invariant}");
    text
}

/// From the loosest to the tightest.
const OPERATORS: [&[&str]; 5] =
    [&["||"], &["&&"], &["==", "!=", "<=", ">=", "<", ">"], &["+", "-"], &["*", "/", "%"]];

struct Reader<'a> {
    rest: &'a str,
}

impl<'a> Reader<'a> {
    fn accept(&mut self, symbol: &str) -> bool {
        let rest: Option<&str> = self.rest.trim_start().strip_prefix(symbol);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn expect(&mut self, symbol: &str) {
        assert!(self.accept(symbol), "an invariant lacks `{symbol}` before `{}`", self.rest);
    }

    fn word(&mut self) -> &'a str {
        let text: &str = self.rest.trim_start();
        let length: usize = text.find(|it: char| !it.is_alphanumeric() && it != '_').unwrap_or(text.len());
        assert!(length > 0, "an invariant lacks a word before `{text}`");
        self.rest = &text[length..];
        &text[..length]
    }

    fn operation(&mut self, level: usize) -> String {
        let Some(operators) = OPERATORS.get(level) else {
            return self.operand();
        };
        let mut left: String = self.operation(level + 1);
        while let Some(operator) = operators.iter().find(|operator| self.accept(operator)) {
            let right: String = self.operation(level + 1);
            left = match *operator {
                "/" => format!("quotient({left}, {right})"),
                "%" => format!("remainder_of({left}, {right})"),
                _ => format!("({left} {operator} {right})"),
            };
        }
        left
    }

    fn operand(&mut self) -> String {
        if let Some(operator) = ["-", "!"].into_iter().find(|operator| self.accept(operator)) {
            return format!("({operator}{})", self.operand());
        }
        if self.accept("(") {
            let inner: String = self.operation(0);
            self.expect(")");
            return inner;
        }
        let star: &str = if self.accept("*") { "*" } else { "" };
        match self.word() {
            "true" => "1".to_owned(),
            "false" => "0".to_owned(),
            digits if digits.starts_with(|first: char| first.is_ascii_digit()) => format!("{digits}.0Q"),
            "len" => {
                self.expect("(");
                let name: &str = self.word();
                let array: String = self.place(name);
                self.expect(")");
                length_of(&array)
            }
            pointer @ ("p" | "q" | "r" | "gp" | "sp") if star.is_empty() && self.accept("- ") => {
                let array: &str = self.word();
                format!("(exact)({pointer} - {})", self.place(array))
            }
            name => format!("(exact)({star}{})", self.place(name)),
        }
    }

    /// The name with the fields and indices that follow it.
    fn place(&mut self, name: &str) -> String {
        let mut place: String = name.to_owned();
        loop {
            if self.accept("[") {
                place += &format!("[(int){}]", self.operation(0));
                self.expect("]");
            } else if let Some(selector) = [".", "->"].into_iter().find(|selector| self.accept(selector)) {
                place += selector;
                place += self.word();
            } else {
                return place;
            }
        }
    }
}

fn length_of(array: &str) -> String {
    match array {
        "p" | "q" | "r" | "gp" => format!("(exact)({array}_high - {array})"),
        "b" => "3.0Q".to_owned(),
        "flat_m" => "6.0Q".to_owned(),
        _ => format!("(exact)(sizeof {array} / sizeof {array}[0])"),
    }
}
