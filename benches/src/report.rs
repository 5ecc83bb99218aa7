use std::fmt::{Display, Write};
use std::hint::black_box;
use std::time::Duration;

use cpu_time::ProcessTime;
use criterion::{Criterion, SamplingMode};

/// Runs a benchmark's sections, and collects their figures as Markdown tables.
///
/// Words on the command line choose the sections whose titles contain one of them, and `--full`
/// admits the long ones. The tables go to standard output, or to the file that `ORACLES_FIGURES` names.
pub struct Report {
    criterion: Criterion,
    section: String,
    tables: String,
}

impl Report {
    /// Runs `sections` and writes the tables.
    pub fn run(sections: impl FnOnce(&mut Self)) {
        let criterion = Criterion::default()
            .sample_size(10)
            .nresamples(1001)
            .warm_up_time(Duration::from_millis(100))
            .measurement_time(Duration::from_millis(600));
        let mut report = Self { criterion, section: String::new(), tables: String::new() };
        sections(&mut report);
        match std::env::var_os("ORACLES_FIGURES") {
            Some(file) => std::fs::write(file, report.tables).expect("the figures are written"),
            None => println!("{}", report.tables),
        }
    }

    /// Runs `measure` under a new table, if its title is chosen.
    pub fn section(&mut self, title: &str, measure: impl FnOnce(&mut Self)) {
        if is_chosen(title) {
            let header = "| What | Measured | Beside | Target |\n|---|---|---|---|";
            writeln!(self.tables, "\n### {title}\n\n{header}").unwrap();
            self.section = title.to_owned();
            measure(self);
        }
    }

    /// As [`section`](Self::section), for a table that takes minutes or gigabytes.
    pub fn long_section(&mut self, title: &str, measure: impl FnOnce(&mut Self)) {
        if std::env::args().any(|word| word == "--full") {
            self.section(title, measure);
        } else if is_chosen(title) {
            writeln!(self.tables, "\n### {title}\n\nNot run: it needs `--full`.").unwrap();
        }
    }

    /// Adds a row to the table.
    pub fn row(&mut self, what: &str, measured: impl Display, beside: impl Display, target: &str) {
        writeln!(self.tables, "| {what} | {measured} | {beside} | {target} |").unwrap();
    }

    /// The processor seconds that `work` takes for each of `inputs`, in the quickest of criterion's
    /// samples. Each sample covers all the inputs.
    pub fn time<I, T>(&mut self, name: &str, inputs: &[I], mut work: impl FnMut(&I) -> T) -> f64 {
        let mut best = f64::INFINITY;
        let mut group = self.criterion.benchmark_group(&self.section);
        group.sampling_mode(SamplingMode::Flat).bench_function(name, |bencher| {
            bencher.iter_custom(|rounds| {
                let start = ProcessTime::now();
                for _ in 0..rounds {
                    inputs.iter().for_each(|input| drop(black_box(work(black_box(input)))));
                }
                let elapsed = start.elapsed();
                // The clock is too coarse for the first, tiny rounds of the warm-up.
                if elapsed >= Duration::from_millis(5) {
                    best = best.min(elapsed.as_secs_f64() / (rounds as f64 * inputs.len() as f64));
                }
                elapsed
            });
        });
        group.finish();
        best
    }
}

fn is_chosen(title: &str) -> bool {
    let words = Vec::from_iter(std::env::args().skip(1).filter(|word| !word.starts_with('-')));
    words.is_empty() || words.iter().any(|word| title.contains(word))
}
