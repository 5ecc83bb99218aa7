//! The figures as Markdown for reading, and as CSV in full precision.

use std::fmt::Write;

use anyhow::Result;
use benches::{bytes, duration, number};
use oracles_io::results::csv_cell;

use crate::results::{Measurement, Results};

/// The heading of a column of the Markdown, and a measurement's cell in it.
type Column = (&'static str, fn(&Measurement) -> Option<String>);

const COLUMNS: [Column; 8] = [
    ("Build", |it| it.build.map(duration)),
    ("Update", |it| it.update.map(duration)),
    ("Size", |it| it.bytes.map(bytes)),
    ("A query", |it| Some(duration(it.query))),
    ("Mean error", |it| Some(percent(it.accuracy?.mean))),
    ("Worst error", |it| Some(percent(it.accuracy?.worst))),
    ("Allowed", |it| Some(percent(it.accuracy?.allowed))),
    ("Answers checked", |it| Some(it.accuracy?.checked.to_string())),
];

pub(super) fn markdown(results: &Results) -> Result<String> {
    let is_used = |column: &&Column| results.measurements().any(|it| column.1(it).is_some());
    let columns = Vec::from_iter(COLUMNS.iter().filter(is_used));
    let headings = Vec::from_iter(columns.iter().map(|column| column.0)).join(" | ");
    let mut text = format!("## {}\n\n{}\n", results.title, results.setting);
    for sweep in &results.sweeps {
        writeln!(text, "\n### {}\n\n| {} | Method | {headings} |", sweep.title, sweep.parameter)?;
        writeln!(text, "|{}", "---|".repeat(2 + columns.len()))?;
        for (value, measurement) in sweep.rows() {
            let cells = columns.iter().map(|column| column.1(measurement).unwrap_or_default());
            let cells = Vec::from_iter(cells).join(" | ");
            writeln!(text, "| {value} | {} | {cells} |", measurement.method)?;
        }
    }
    Ok(text)
}

pub(super) fn csv(results: &Results) -> Result<String> {
    let mut text = String::from(
        "parameter,value,method,build_seconds,update_seconds,bytes,query_seconds,mean_error,\
         worst_error,allowed_error,answers_checked\n",
    );
    for sweep in &results.sweeps {
        for (value, it) in sweep.rows() {
            write!(text, "{},{value},{}", csv_cell(sweep.parameter), csv_cell(it.method))?;
            let figures = [
                it.build,
                it.update,
                it.bytes.map(|bytes| bytes as f64),
                Some(it.query),
                it.accuracy.map(|accuracy| accuracy.mean),
                it.accuracy.map(|accuracy| accuracy.worst),
                it.accuracy.map(|accuracy| accuracy.allowed),
                it.accuracy.map(|accuracy| accuracy.checked as f64),
            ];
            for figure in figures {
                write!(text, ",{}", figure.map(|it| it.to_string()).unwrap_or_default())?;
            }
            text.push('\n');
        }
    }
    Ok(text)
}

fn percent(share: f64) -> String {
    if share == 0.0 { "0".into() } else { number(100.0 * share) + "%" }
}
