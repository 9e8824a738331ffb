//! The results as text: for people, for spreadsheets and for scripts.

use std::io::{self, Write};

use serde::Serialize;

use super::case::{Case, Outcome};
use super::units;

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Format {
    /// Aligned columns, with units
    Table,
    /// A header, then a line for each row, in seconds and bytes
    Csv,
    /// An array of objects, with the fields of the CSV
    Json,
}

#[derive(Serialize)]
struct Record<'a> {
    family: &'static str,
    size: u32,
    domain: String,
    seed: u64,
    status: &'static str,
    variables: Option<usize>,
    seconds: Option<f64>,
    peak_bytes: Option<u64>,
    stored_cells: Option<u64>,
    dense_cells: Option<u64>,
    checks: Option<usize>,
    proved: Option<usize>,
    error: Option<&'a str>,
}

pub(super) fn write(mut out: impl Write, format: Format, rows: &[(Case, Outcome)]) -> io::Result<()> {
    let records: Vec<_> = rows.iter().map(|(case, outcome)| record(case, outcome)).collect();
    match format {
        Format::Table => write_aligned(out, rows),
        Format::Csv => {
            let mut writer = csv::Writer::from_writer(out);
            records.iter().try_for_each(|record| writer.serialize(record))?;
            writer.flush()
        }
        Format::Json => {
            serde_json::to_writer_pretty(&mut out, &records)?;
            writeln!(out)
        }
    }
}

fn record<'a>(case: &Case, outcome: &'a Outcome) -> Record<'a> {
    let (status, error) = match outcome {
        Outcome::Finished(_) => ("finished", None),
        Outcome::TimedOut => ("timed_out", None),
        Outcome::Skipped => ("skipped", None),
        Outcome::Failed(error) => ("failed", Some(error.as_str())),
    };
    let run = outcome.measurement();
    Record {
        family: case.family.name(),
        size: case.size,
        domain: case.domain.name(),
        seed: case.seed,
        status,
        variables: run.map(|run| run.variables),
        seconds: run.map(|run| run.seconds),
        peak_bytes: run.and_then(|run| run.peak_bytes),
        stored_cells: run.map(|run| run.stored_cells),
        dense_cells: run.map(|run| run.dense_cells),
        checks: run.map(|run| run.checks),
        proved: run.map(|run| run.proved),
        error,
    }
}

const HEADER: [&str; 9] =
    ["family", "domain", "size", "time", "peak memory", "cells", "dense cells", "of dense", "proved"];
/// The first columns hold words and the rest numbers.
const LEFT_ALIGNED: usize = 2;

fn write_aligned(mut out: impl Write, rows: &[(Case, Outcome)]) -> io::Result<()> {
    let mut lines = vec![HEADER.map(String::from).to_vec()];
    lines.extend(rows.iter().map(|(case, outcome)| cells(case, outcome)));
    let widths: [_; HEADER.len()] = std::array::from_fn(|column| {
        lines.iter().filter_map(|line| line.get(column)).map(|cell| cell.chars().count()).max().unwrap_or(0)
    });
    for line in lines {
        let padded = line.iter().zip(widths).enumerate().map(|(column, (cell, width))| {
            if column < LEFT_ALIGNED { format!("{cell:<width$}") } else { format!("{cell:>width$}") }
        });
        writeln!(out, "{}", padded.collect::<Vec<_>>().join("  "))?;
    }
    Ok(())
}

fn cells(case: &Case, outcome: &Outcome) -> Vec<String> {
    let mut cells = vec![case.family.to_string(), case.domain.name(), case.size.to_string()];
    match outcome {
        Outcome::TimedOut => cells.push(format!("> {}", units::seconds(case.timeout.as_secs_f64()))),
        Outcome::Skipped => cells.push("skipped".into()),
        Outcome::Failed(_) => cells.push("failed".into()),
        Outcome::Finished(run) => cells.extend([
            units::seconds(run.seconds),
            run.peak_bytes.map_or("-".into(), |peak| units::bytes(peak as f64)),
            run.stored_cells.to_string(),
            run.dense_cells.to_string(),
            format!("{:.3}%", 100.0 * run.stored_cells as f64 / run.dense_cells.max(1) as f64),
            format!("{}/{}", run.proved, run.checks),
        ]),
    }
    cells
}
