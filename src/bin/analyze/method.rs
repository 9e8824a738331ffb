//! The flags that say what is analysed, and how.

use clap::{Args, ValueEnum};
use sparse_octagons::{CheckKind, Options, Precision};

use crate::domain_name::DomainName;
use crate::reading::Reading;
use crate::values::{self, Thresholds};

#[derive(Args)]
#[command(next_help_heading = "Analysis")]
pub(crate) struct Method {
    /// The domain that runs first, on the whole program
    #[arg(long, default_value = "octagon")]
    domain: DomainName,
    #[command(flatten)]
    pub(crate) tuning: Tuning,
}

/// All but the domain.
#[derive(Args)]
#[command(next_help_heading = "Analysis")]
pub(crate) struct Tuning {
    /// How much to spend on the checks that the domain leaves open [default: default for octagons, otherwise fast]
    #[arg(long, value_name = "LEVEL")]
    precision: Option<Level>,
    /// The kinds of check to pursue, report and count [default: all]
    #[arg(long, value_name = "KIND,...", value_delimiter = ',')]
    checks: Vec<KindName>,
    /// How many iterations of each loop are analysed one by one, before its fixpoint
    #[arg(long, value_name = "N", default_value_t = 0)]
    unroll: u32,
    /// How many times a loop head is joined before it is widened
    #[arg(long, value_name = "N", default_value_t = Options::DEFAULT_WIDENING_DELAY)]
    widening_delay: u32,
    /// How many times, at most, a stable loop head is narrowed
    #[arg(long, value_name = "N", default_value_t = Options::DEFAULT_NARROWING_STEPS)]
    narrowing_steps: u32,
    /// Where widening stops: `loop` (the loop's own constants), `none`, numbers, or a mix such as `loop,255`
    #[arg(long, value_name = "LIST", default_value = "loop", allow_hyphen_values = true)]
    #[arg(value_parser = values::thresholds)]
    thresholds: Thresholds,
    #[command(flatten)]
    pub(crate) reading: Reading,
}

#[derive(Clone, Copy, ValueEnum)]
enum Level {
    /// The domain alone
    Fast,
    /// Stronger methods too, where checks are open
    Default,
    /// More of them, with a larger budget
    Max,
}

#[derive(Clone, Copy, ValueEnum)]
enum KindName {
    Assert,
    Bounds,
    Division,
    Overflow,
}

impl KindName {
    fn kind(self) -> CheckKind {
        match self {
            Self::Assert => CheckKind::Assert,
            Self::Bounds => CheckKind::Bounds,
            Self::Division => CheckKind::Division,
            Self::Overflow => CheckKind::Overflow,
        }
    }
}

impl Method {
    pub(crate) fn options(&self) -> Options {
        self.tuning.options(Options::new()).domain(self.domain.kind())
    }
}

impl Tuning {
    /// `defaults`, changed as the flags say.
    pub(crate) fn options(&self, defaults: Options) -> Options {
        let mut options: Options = defaults
            .dialect(self.reading.dialect())
            .unroll(self.unroll)
            .widening_delay(self.widening_delay)
            .narrowing_steps(self.narrowing_steps)
            .loop_thresholds(self.thresholds.from_loop)
            .thresholds(self.thresholds.constants.iter().cloned());
        if let Some(level) = self.precision {
            options = options.precision(match level {
                Level::Fast => Precision::Fast,
                Level::Default => Precision::Default,
                Level::Max => Precision::Max,
            });
        }
        if !self.checks.is_empty() {
            options = options.checks(self.checks.iter().map(|name| name.kind()));
        }
        if let Some(entry) = &self.reading.entry {
            options = options.entry(entry);
        }
        options
    }
}
