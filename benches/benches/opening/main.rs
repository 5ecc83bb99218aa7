//! Opening a stored index: one query from the shell beside `cksum`, and a long batch on a mapped
//! file beside one in memory. The first reads `/proc`, so it needs Linux.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use benches::data::CITY;
use benches::{Report, bytes, duration, times};
use graph::NodeId;
use inpath_oracle::{Detour, InPathRouter};
use oracles_index::{Index, Kind, OpenOptions};
use oracles_io::places::{Poi, Site};
use xtask::dimacs;
use xtask::roads::{nodes, trips};

/// The system counts a child's time in hundredths of a second, so each figure is a mean of these.
const RUNS: u32 = 10;
/// The quickest round counts.
const ROUNDS: usize = 5;

fn main() {
    Report::run(|report| {
        report.section(&format!("Opening the in-path index of {CITY}"), |report| {
            let folder = tempfile::tempdir().unwrap();
            let file = folder.path().join("city.oracle");
            store_city(&file);
            if cfg!(target_os = "linux") {
                one_query(report, &file);
            } else {
                report.row("One query from the shell", "Not run: it needs Linux", "", "2×");
            }
            long_batch(report, &file);
        });
    });
}

fn store_city(file: &Path) {
    let roads = CITY.load();
    let input = match CITY.real_files() {
        Some(files) => files[0].clone(),
        None => {
            dimacs::write(&roads, file).unwrap();
            file.with_extension("gr")
        }
    };
    let poi = |(id, node): (usize, NodeId)| {
        Poi::new(id.to_string(), Site::Vertex(dimacs::number(node).into()))
    };
    let pois = nodes(&roads, 256, 1).into_iter().enumerate().map(poi);
    let (index, _) = Index::builder(Kind::InPath, input).poi_list(pois).build().unwrap();
    index.save(file).unwrap();
}

fn one_query(report: &mut Report, file: &Path) {
    let mut query = Command::new(built_command());
    query.arg("in-path").arg(file).stdout(Stdio::null());
    query.args(["--from", "vertex=1", "--to", "vertex=200000", "--detour", "10%"]);
    let mut cksum = Command::new("cksum");
    cksum.arg(file).stdout(Stdio::null());

    let mut ours = f64::INFINITY;
    let mut peer = f64::INFINITY;
    for _ in 0..ROUNDS {
        ours = ours.min(processor_seconds(&mut query));
        peer = peer.min(processor_seconds(&mut cksum));
    }
    let beside = format!("{} cksum's ({})", times(ours / peer), duration(peer));
    report.row("One query from the shell", duration(ours), beside, "2×");

    let file_bytes = fs::metadata(file).unwrap().len() as usize;
    let private = (0..RUNS).map(|_| peak_private_bytes(&mut query)).max().unwrap_or(0);
    let beside = format!("1/{} of the file ({})", file_bytes / private.max(1), bytes(file_bytes));
    report.row("Its private memory", bytes(private), beside, "1/10");
    let loaded = processor_seconds(query.arg("--in-memory"));
    report.row("The same with --in-memory", duration(loaded), "", "");
}

fn long_batch(report: &mut Report, file: &Path) {
    let detour = Detour::percent(10.0).unwrap();
    let [mapped, in_memory] = [false, true].map(|is_in_memory| {
        let index = OpenOptions::new().in_memory(is_in_memory).open(file).unwrap();
        let oracle: &InPathRouter = index.oracle().unwrap();
        let trips = trips(oracle.map().network(), 200_000, 2);
        let mut hits = Vec::new();
        let name = if is_in_memory { "in memory" } else { "mapped" };
        report.time(name, &trips, |&(from, to)| oracle.in_path_into(from, to, detour, &mut hits))
    });
    let beside = format!("{} in memory ({})", times(mapped / in_memory), duration(in_memory));
    report.row("A query in a long batch, mapped", duration(mapped), beside, "");
}

/// The release build of the `oracles` command, which is two folders up from a benchmark.
fn built_command() -> PathBuf {
    let build = ["build", "--release", "--package", "oracles-cli"];
    assert!(Command::new(env!("CARGO")).args(build).status().unwrap().success());
    std::env::current_exe().unwrap().ancestors().nth(2).unwrap().join("oracles")
}

/// The mean of user and system time, over all of a run's threads.
fn processor_seconds(command: &mut Command) -> f64 {
    let before = children_seconds();
    for _ in 0..RUNS {
        assert!(command.status().unwrap().success());
    }
    (children_seconds() - before) / f64::from(RUNS)
}

/// `cutime` and `cstime` are fields 16 and 17 of `stat`, and the name that ends in `)` is field 2.
fn children_seconds() -> f64 {
    let stat = fs::read_to_string("/proc/self/stat").unwrap();
    let (_, after_name) = stat.rsplit_once(')').unwrap();
    let ticks = after_name.split_whitespace().skip(13).take(2);
    ticks.map(|field| field.parse::<f64>().unwrap()).sum::<f64>() / 100.0
}

/// The most anonymous memory that is seen, by polling without a pause.
fn peak_private_bytes(command: &mut Command) -> usize {
    let mut child = command.spawn().unwrap();
    let mut peak = 0;
    while child.try_wait().unwrap().is_none() {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let line = status.lines().find_map(|line| line.strip_prefix("RssAnon:"));
        let kibibytes = line.and_then(|line| line.split_whitespace().next()?.parse().ok());
        peak = peak.max(1024 * kibibytes.unwrap_or(0));
    }
    assert!(child.wait().unwrap().success());
    peak
}
