//! A grid of small charts: a row for each sweep, and a column for each thing that is measured.

use anyhow::Result;
use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;

use super::axis::{self, Axis};
use crate::results::{Measurement, Results, Sweep};

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

const WIDTH: u32 = 1000;
const MARGIN: i32 = 14;
const HEADER_HEIGHT: u32 = 90;
const ROW_HEIGHT: u32 = 225;
const ROW_TITLE_HEIGHT: u32 = 36;

/// Okabe and Ito's colours, which stay apart for the colour-blind.
const INDEX_COLOURS: [RGBColor; 4] =
    [RGBColor(0, 114, 178), RGBColor(230, 159, 0), RGBColor(0, 158, 115), RGBColor(204, 121, 167)];
const BASELINE_COLOURS: [RGBColor; 2] = [RGBColor(40, 40, 40), RGBColor(150, 150, 150)];
const GUARANTEE_COLOUR: RGBColor = RGBColor(213, 60, 0);
const GRID_COLOUR: RGBColor = RGBColor(228, 228, 228);

/// A column of the grid.
struct Metric {
    title: &'static str,
    value: fn(&Measurement) -> Option<f64>,
    /// What a guarantee holds the value under.
    limit: fn(&Measurement) -> Option<f64>,
    axis: fn(&[f64]) -> Axis,
}

const fn time(title: &'static str, value: fn(&Measurement) -> Option<f64>) -> Metric {
    Metric { title, value, limit: |_| None, axis: |all| Axis::logarithmic(all, axis::seconds) }
}

const METRICS: [Metric; 5] = [
    time("Build time", |it| it.build),
    time("Update time", |it| it.update),
    Metric {
        title: "Size",
        value: |it| Some(it.bytes? as f64),
        limit: |_| None,
        axis: |all| Axis::logarithmic(all, axis::bytes),
    },
    time("Query time", |it| Some(it.query)),
    Metric {
        title: "Worst error",
        value: |it| Some(it.accuracy?.worst),
        limit: |it| Some(it.accuracy?.allowed).filter(|&allowed| allowed > 0.0),
        axis: Axis::of_shares,
    },
];

/// A method, with the colour that it has throughout.
struct Series {
    method: &'static str,
    colour: RGBColor,
    /// Every other series has rings in place of dots, so both show where two lines coincide.
    has_rings: bool,
}

impl Series {
    fn marker<Position>(&self, at: Position) -> Circle<Position, i32> {
        match self.has_rings {
            true => Circle::new(at, 5, self.colour.stroke_width(2)),
            false => Circle::new(at, 3, self.colour.filled()),
        }
    }
}

pub(super) fn svg(results: &Results) -> Result<String> {
    let mut text = String::new();
    let height = HEADER_HEIGHT + ROW_HEIGHT * results.sweeps.len() as u32;
    draw(&SVGBackend::with_string(&mut text, (WIDTH, height)).into_drawing_area(), results)?;
    Ok(text)
}

fn draw(page: &Area<'_>, results: &Results) -> Result<()> {
    // Its own ground keeps it readable on a dark page.
    page.fill(&WHITE)?;
    let series = series(results);
    let (header, body) = page.split_vertically(HEADER_HEIGHT);
    header.draw_text(results.title, &bold(24), (MARGIN, 14))?;
    header.draw_text(&results.setting, &plain(17), (MARGIN, 44))?;
    draw_legend(&header, results, &series)?;

    let is_used = |metric: &&Metric| results.measurements().any(|it| (metric.value)(it).is_some());
    let metrics = Vec::from_iter(METRICS.iter().filter(is_used));
    for (row, sweep) in body.split_evenly((results.sweeps.len(), 1)).iter().zip(&results.sweeps) {
        let (title, panels) = row.split_vertically(ROW_TITLE_HEIGHT);
        title.draw_text(sweep.title, &bold(18), (MARGIN, 18))?;
        for (panel, metric) in panels.split_evenly((1, metrics.len())).iter().zip(&metrics) {
            draw_panel(panel, sweep, metric, &series)?;
        }
    }
    Ok(page.present()?)
}

/// The indexes, and then the baselines.
fn series(results: &Results) -> Vec<Series> {
    let mut series: Vec<Series> = Vec::new();
    for (is_baseline, palette) in [(false, &INDEX_COLOURS[..]), (true, &BASELINE_COLOURS)] {
        let mut colours = palette.iter().copied().cycle();
        for it in results.measurements().filter(|it| it.is_baseline == is_baseline) {
            if series.iter().all(|known| known.method != it.method) {
                let colour = colours.next().expect("the palette repeats");
                series.push(Series { method: it.method, colour, has_rings: series.len() % 2 == 1 });
            }
        }
    }
    series
}

fn draw_legend(header: &Area<'_>, results: &Results, series: &[Series]) -> Result<()> {
    const MIDDLE: i32 = 79;
    let font = plain(17);
    let mut left = MARGIN;
    for one @ Series { method, colour, .. } in series {
        let line = [(left, MIDDLE), (left + 24, MIDDLE)];
        header.draw(&PathElement::new(line, colour.stroke_width(2)))?;
        header.draw(&one.marker((left + 12, MIDDLE)))?;
        header.draw_text(method, &font, (left + 30, MIDDLE - 6))?;
        // The reader's font is unknown, so this allows for a wide one.
        left += 54 + 7 * method.chars().count() as i32;
    }
    let has_limit = |it| METRICS.iter().any(|metric| (metric.limit)(it).is_some());
    if results.measurements().any(has_limit) {
        let line = [(left, MIDDLE), (left + 24, MIDDLE)];
        header.draw(&DashedPathElement::new(line, 5, 4, GUARANTEE_COLOUR.stroke_width(2)))?;
        header.draw_text("error allowed", &font, (left + 30, MIDDLE - 6))?;
    }
    Ok(())
}

fn draw_panel(panel: &Area<'_>, sweep: &Sweep, metric: &Metric, series: &[Series]) -> Result<()> {
    let line_of = |method: &str| {
        let own = sweep.rows().filter(|(_, it)| it.method == method);
        Vec::from_iter(own.filter_map(|(at, it)| Some((at, (metric.value)(it)?))))
    };
    let lines = Vec::from_iter(series.iter().map(|series| line_of(series.method)));
    let mut limit =
        Vec::from_iter(sweep.rows().filter_map(|(at, it)| Some((at, (metric.limit)(it)?))));
    limit.dedup();

    let across = Axis::of_parameter(&Vec::from_iter(sweep.points.iter().map(|point| point.0)));
    let heights = lines.iter().flatten().chain(&limit).map(|point| point.1);
    let up = (metric.axis)(&Vec::from_iter(heights));
    let (title, plot) = panel.split_vertically(24);
    title.draw_text(metric.title, &plain(16), (60, 5))?;
    let mut chart = ChartBuilder::on(&plot)
        .margin_right(MARGIN)
        .x_label_area_size(38)
        .y_label_area_size(60)
        .build_cartesian_2d(across, up)?;
    chart
        .configure_mesh()
        .disable_x_mesh()
        .bold_line_style(GRID_COLOUR)
        .set_all_tick_mark_size(3)
        .label_style(plain(14))
        .x_desc(sweep.parameter)
        .axis_desc_style(plain(16))
        .draw()?;

    for (line, series) in lines.into_iter().zip(series).rev() {
        chart.draw_series(LineSeries::new(line.clone(), series.colour.stroke_width(2)))?;
        chart.draw_series(line.into_iter().map(|point| series.marker(point)))?;
    }
    chart.draw_series(DashedLineSeries::new(limit, 5, 4, GUARANTEE_COLOUR.stroke_width(2)))?;
    Ok(())
}

fn plain(size: u32) -> TextStyle<'static> {
    ("sans-serif", size).into_font().into()
}

fn bold(size: u32) -> TextStyle<'static> {
    ("sans-serif", size, FontStyle::Bold).into_font().into()
}
