//! The results as log-log charts, one for each family and metric.

use std::io::{self, Write};
use std::ops::Range;

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use sparse_octagons::generate::Family;

use super::case::{Case, Measurement, Outcome};
use super::units;
use crate::domain_name::DomainName;

const PANEL_SIZE: (u32, u32) = (380, 290);
const LEGEND_HEIGHT: u32 = 44;
const LEGEND_ENTRY_WIDTH: u32 = 150;
const FONT: &str = "sans-serif";
const INK: RGBColor = RGBColor(40, 44, 52);
const GRID: RGBColor = RGBColor(228, 231, 235);
const REFERENCE: RGBColor = RGBColor(130, 136, 145);
/// Told apart with any kind of colour vision.
const PALETTE: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
    RGBColor(117, 112, 179),
];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<io::Error>>;
type Points = Vec<(f64, f64)>;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(super) enum Metric {
    Time,
    Memory,
    Cells,
}

impl Metric {
    fn title(self) -> &'static str {
        match self {
            Self::Time => "time",
            Self::Memory => "peak memory",
            Self::Cells => "stored cells",
        }
    }

    fn of(self, run: &Measurement) -> Option<f64> {
        match self {
            Self::Time => Some(run.seconds),
            Self::Memory => run.peak_bytes.map(|peak| peak as f64),
            Self::Cells => Some(run.stored_cells as f64),
        }
    }

    fn label(self, value: f64) -> String {
        match self {
            Self::Time => units::seconds(value),
            Self::Memory => units::bytes(value),
            Self::Cells => units::count(value),
        }
    }

    /// The ratio between two marks on the axis, which makes their labels round.
    fn base(self) -> f64 {
        if self == Self::Memory { 2.0 } else { 10.0 }
    }
}

pub(super) struct Plot<'a> {
    pub(super) families: &'a [Family],
    pub(super) domains: &'a [DomainName],
    pub(super) metrics: &'a [Metric],
    pub(super) rows: &'a [(Case, Outcome)],
}

impl Plot<'_> {
    pub(super) fn write(&self, mut out: impl Write) -> io::Result<()> {
        let mut svg = String::new();
        self.draw(&mut svg).map_err(io::Error::other)?;
        out.write_all(svg.as_bytes())
    }

    fn draw(&self, svg: &mut String) -> Drawn {
        let count = self.families.len() * self.metrics.len();
        let columns = if self.metrics.len() > 1 { self.metrics.len() } else { count.min(3) };
        let lines = count.div_ceil(columns);
        let legend = self.legend();
        let width = (PANEL_SIZE.0 * columns as u32).max(LEGEND_ENTRY_WIDTH * legend.len() as u32);
        let height = PANEL_SIZE.1 * lines as u32 + LEGEND_HEIGHT;
        let page = SVGBackend::with_string(svg, (width, height)).into_drawing_area();
        page.fill(&WHITE)?;
        let (top, panels) = page.split_vertically(LEGEND_HEIGHT);
        draw_legend(&top, &legend)?;
        let subjects =
            self.families.iter().flat_map(|family| self.metrics.iter().map(move |metric| (*family, *metric)));
        for (area, (family, metric)) in panels.split_evenly((lines, columns)).iter().zip(subjects) {
            self.draw_panel(area, family, metric)?;
        }
        page.present()
    }

    fn legend(&self) -> Vec<(String, Mark)> {
        let domains = self.domains.iter().map(|domain| (domain.name(), Mark::Line(colour(*domain))));
        let mut legend: Vec<_> = domains.collect();
        let has_timeouts = self.rows.iter().any(|(_, outcome)| matches!(outcome, Outcome::TimedOut));
        if has_timeouts && self.metrics.contains(&Metric::Time) {
            legend.push(("time limit hit".into(), Mark::Cross));
        }
        if self.metrics.contains(&Metric::Cells) {
            legend.push(("dense count".into(), Mark::Dashes));
        }
        legend
    }

    /// A point for each case that `is_shown` and has a `value`. Zero has no place on a logarithmic axis,
    /// so it is left out.
    fn points(
        &self,
        is_shown: impl Fn(&Case) -> bool,
        value: impl Fn(&Case, &Outcome) -> Option<f64>,
    ) -> Points {
        let mut points = Points::new();
        for (case, outcome) in self.rows.iter().filter(|(case, _)| is_shown(case)) {
            if let Some(value) = value(case, outcome)
                && value > 0.0
            {
                points.push((f64::from(case.size), value));
            }
        }
        points
    }

    fn draw_panel(&self, area: &Area<'_>, family: Family, metric: Metric) -> Drawn {
        let measured = |_: &Case, outcome: &Outcome| metric.of(outcome.measurement()?);
        let limit = |case: &Case, outcome: &Outcome| match outcome {
            Outcome::TimedOut if metric == Metric::Time => Some(case.timeout.as_secs_f64()),
            _ => None,
        };
        let dense = |_: &Case, outcome: &Outcome| match outcome {
            Outcome::Finished(run) if metric == Metric::Cells => Some(run.dense_cells as f64),
            _ => None,
        };

        // All families share their axes, so that their panels can be compared.
        let all = |_: &Case| true;
        let shown = [self.points(all, measured), self.points(all, limit), self.points(all, dense)].concat();
        let sizes = span(self.rows.iter().map(|(case, _)| case.size as f64), 10.0);
        let values = span(shown.iter().map(|(_, value)| *value), metric.base());
        let mut chart = ChartBuilder::on(area)
            .caption(format!("{family}: {}", metric.title()), (FONT, 19).into_font().color(&INK))
            .margin(8)
            .margin_right(20)
            .x_label_area_size(40)
            .y_label_area_size(64)
            .build_cartesian_2d(sizes.log_scale(), values.log_scale().base(metric.base()))?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(GRID)
            .axis_style(REFERENCE)
            .label_style((FONT, 15).into_font().color(&INK))
            .x_desc("variables")
            .x_labels(7)
            .y_labels(8)
            .x_label_formatter(&|size| units::count(*size))
            .y_label_formatter(&|value| metric.label(*value))
            .draw()?;

        let mut reference = self.points(|case| case.family == family, dense);
        reference.sort_by(|a, b| a.0.total_cmp(&b.0));
        reference.dedup();
        chart.draw_series(DashedLineSeries::new(reference, 5, 4, REFERENCE.stroke_width(2)))?;
        // The first domain goes on top, with the smallest cross.
        for (rank, &domain) in self.domains.iter().enumerate().rev() {
            let is_own = |case: &Case| case.family == family && case.domain == domain;
            let line = self.points(is_own, measured);
            let stops = self.points(is_own, limit);
            let style = colour(domain).filled().stroke_width(2);
            let unfinished: Points = line.last().into_iter().chain(&stops).copied().collect();
            chart.draw_series(DashedLineSeries::new(unfinished, 2, 4, colour(domain).stroke_width(1)))?;
            chart.draw_series(LineSeries::new(line, style).point_size(3))?;
            chart.draw_series(stops.into_iter().map(|at| Cross::new(at, 4 + 2 * rank as u32, style)))?;
        }
        Ok(())
    }
}

fn colour(domain: DomainName) -> RGBColor {
    PALETTE[domain as usize % PALETTE.len()]
}

/// A range around positive `values` with a margin, wide enough to hold a power of `base`.
fn span(values: impl Iterator<Item = f64> + Clone, base: f64) -> Range<f64> {
    let low = values.clone().reduce(f64::min).unwrap_or(1.0);
    let high = values.reduce(f64::max).unwrap_or(1.0);
    let margin = (base * base * low / high).sqrt().max((high / low).powf(0.05));
    low / margin..high * margin
}

enum Mark {
    Line(RGBColor),
    Cross,
    Dashes,
}

fn draw_legend(area: &Area<'_>, entries: &[(String, Mark)]) -> Drawn {
    let font = (FONT, 17).into_font().color(&INK).pos(Pos::new(HPos::Left, VPos::Center));
    let left = (area.dim_in_pixel().0 - LEGEND_ENTRY_WIDTH * entries.len() as u32) / 2;
    for (position, (label, mark)) in (0..).zip(entries) {
        let (x, y) = ((left + position * LEGEND_ENTRY_WIDTH + 8) as i32, LEGEND_HEIGHT as i32 / 2);
        let ends = [(x, y), (x + 24, y)];
        match mark {
            Mark::Line(colour) => area.draw(&PathElement::new(ends, colour.stroke_width(3))),
            Mark::Cross => area.draw(&Cross::new((x + 18, y), 4, INK.stroke_width(2))),
            Mark::Dashes => area.draw(&DashedPathElement::new(ends, 5, 4, REFERENCE.stroke_width(2))),
        }?;
        area.draw_text(label, &font, (x + 30, y))?;
    }
    Ok(())
}
