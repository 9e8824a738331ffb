//! The `analyze` command.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Parser, ValueEnum};
use sparse_octagons::{DomainKind, Error, Format, Options, Precision, Presentation, Source, analyze};

#[derive(Parser)]
#[command(name = "analyze", version)]
struct Cli {
    #[arg(required = true)]
    files: Vec<PathBuf>,
    #[arg(long, default_value = "summary")]
    format: Format,
    #[arg(long, default_value = "octagon")]
    domain: DomainName,
    #[arg(long)]
    precision: Option<Level>,
    #[arg(long, default_value_t = Options::DEFAULT_WIDENING_DELAY)]
    widening_delay: u32,
    #[arg(long, default_value_t = Options::DEFAULT_NARROWING_STEPS)]
    narrowing_steps: u32,
    #[arg(long)]
    entry: Option<String>,
    #[arg(long)]
    stats: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum DomainName {
    Octagon,
    DenseOctagon,
    Interval,
}

#[derive(Clone, Copy, ValueEnum)]
enum Level {
    Fast,
    Default,
    Max,
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    let statuses = cli.files.iter().map(|path| {
        analyze_file(&cli, path).unwrap_or_else(|error| {
            eprintln!("error: {}: {error}", path.display());
            2
        })
    });
    statuses.max().unwrap_or(0).into()
}

fn analyze_file(cli: &Cli, path: &Path) -> Result<u8, Box<dyn std::error::Error>> {
    let presentation = Presentation::new(cli.format);
    let mut options = Options::new()
        .domain(match cli.domain {
            DomainName::Octagon => DomainKind::Octagon,
            DomainName::DenseOctagon => DomainKind::DenseOctagon,
            DomainName::Interval => DomainKind::Interval,
        })
        .widening_delay(cli.widening_delay)
        .narrowing_steps(cli.narrowing_steps)
        .keep_invariants(presentation.needs_invariants());
    if let Some(level) = cli.precision {
        options = options.precision(match level {
            Level::Fast => Precision::Fast,
            Level::Default => Precision::Default,
            Level::Max => Precision::Max,
        });
    }
    if let Some(entry) = &cli.entry {
        options = options.entry(entry);
    }
    let bytes =
        if path == Path::new("-") { io::read_to_string(io::stdin())?.into() } else { std::fs::read(path)? };
    let source = Source::decode(path.to_string_lossy(), bytes)?;
    let report = match analyze(&source, &options) {
        Ok(report) => report,
        Err(Error::Invalid(diagnostics)) => {
            diagnostics.iter().for_each(|diagnostic| eprint!("{}", diagnostic.render(&source, false)));
            return Ok(2);
        }
        Err(Error::Limit(diagnostic)) => {
            eprint!("{}", diagnostic.render(&source, false));
            return Ok(3);
        }
        Err(error) => return Err(error.into()),
    };
    let mut out = BufWriter::new(io::stdout().lock());
    report.write(&mut out, &presentation)?;
    out.flush()?;
    if cli.stats {
        eprintln!("{:#?}", report.stats());
    }
    let status = u8::from(!report.is_proved());
    if cli.files.len() == 1 {
        std::mem::forget(report);
    }
    Ok(status)
}
