//! `--max-memory`, against the memory that the system says was used.

use std::fmt::Write;
use std::io::{Read, Write as _};
use std::process::Stdio;
use std::time::Duration;

use crate::sandbox::Sandbox;

/// Runs the command under a limit, checks that it kept to it, and returns its error if it refused.
///
/// The peak is polled, since the one that `wait4` gives starts from this test process's own.
#[track_caller]
fn refusal(sandbox: &Sandbox, arguments: &str, mebibytes: u64) -> Option<String> {
    let mut command = sandbox.command(&format!("{arguments} --max-memory {mebibytes}M"));
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    let mut peak_kibibytes = 0;
    let status = loop {
        peak_kibibytes = kibibytes(child.id(), "VmHWM:").unwrap_or(peak_kibibytes);
        if let Some(status) = child.try_wait().unwrap() {
            break status;
        }
        std::thread::sleep(Duration::from_micros(200));
    };
    let mut errors = String::new();
    child.stderr.take().unwrap().read_to_string(&mut errors).unwrap();
    assert!(peak_kibibytes <= mebibytes << 10, "{arguments}: {peak_kibibytes} KiB\n{errors}");
    let is_refusal = status.code() == Some(1) && errors.contains("memory");
    assert!(status.success() || is_refusal, "{arguments}: {status}\n{errors}");
    (!status.success()).then_some(errors)
}

fn kibibytes(process: u32, name: &str) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix(name))?;
    line.split_whitespace().next()?.parse().ok()
}

fn hills(side: usize) -> String {
    let mut grid = format!("ncols {side}\nnrows {side}\nxllcenter 0\nyllcenter 0\ncellsize 10\n");
    for cell in 0..side * side {
        let height =
            30.0 * ((cell % side) as f64 / 9.0).sin() * ((cell / side) as f64 / 13.0).cos();
        write!(grid, "{height:.1} ").unwrap();
    }
    grid
}

#[test]
fn a_radius_that_joins_too_much_is_refused_in_time() {
    let mut cloud = String::new();
    for point in 0..50_000_u64 {
        let [x, y] = [0.754_877_666, 0.569_840_291].map(|step| (point as f64 * step).fract());
        writeln!(cloud, "{:.3} {:.3} 0", x * 1000.0, y * 1000.0).unwrap();
    }
    let sandbox = Sandbox::new();
    sandbox.write("cloud.xyz", cloud);
    assert!(refusal(&sandbox, "build search cloud.xyz --radius 40 -o index", 40).is_some());
    assert!(!sandbox.path("index").exists());
    assert_eq!(refusal(&sandbox, "build search cloud.xyz --radius 6 -o index", 40), None);
}

#[test]
fn a_query_is_answered_within_the_limit_or_refused_within_it() {
    let sandbox = Sandbox::new();
    sandbox.write("small.asc", hills(200)).write("large.asc", hills(1200));
    sandbox.ok("build geodesic small.asc -o geodesic");
    sandbox.ok("build search large.asc -o search");
    for question in
        ["distance geodesic --from 0,0 --to 1990,1400", "path search --from 0,0 --to 11990,9000"]
    {
        let refusals = [20, 30, 45, 70, 200].map(|limit| refusal(&sandbox, question, limit));
        assert!(refusals[0].is_some() && refusals[4].is_none(), "{question}: {refusals:?}");
    }
}

#[test]
fn a_large_raster_stays_in_its_file_and_counts_once() {
    let sandbox = Sandbox::new();
    sandbox.write("hills.asc", hills(1500)).write("pois.csv", "id,x,y\na,0,0\nb,300,0\n");
    sandbox.ok("build rc hills.asc --pois pois.csv -o index");
    // The heights are 17 MiB, and this build's code up to 16. Counted twice they would need 44.
    assert!(refusal(&sandbox, "path index --from a --to b", 19).is_some());
    assert_eq!(refusal(&sandbox, "path index --from a --to b", 40), None);
    let mapped = sandbox.ok("path index --from a --to b");
    assert_eq!(sandbox.ok("path index --from a --to b --in-memory"), mapped);
}

#[test]
fn long_searches_take_turns_if_two_would_not_fit() {
    let sandbox = Sandbox::new();
    sandbox.write("hills.asc", hills(200)).ok("build geodesic hills.asc -o index");
    sandbox.write("pairs.csv", format!("x1,y1,x2,y2\n{}", "0,0,1990,1400\n".repeat(12)));
    let fits = |limit: &u64| {
        refusal(&sandbox, "distance index --from 0,0 --to 1990,1400", *limit).is_none()
    };
    let enough_for_one = (30..100).step_by(4).find(fits).unwrap();
    assert_eq!(refusal(&sandbox, "distance index pairs.csv --threads 4", enough_for_one + 8), None);
}

#[test]
fn a_build_that_is_stopped_leaves_nothing_behind() {
    let sandbox = Sandbox::new();
    sandbox.write("hills.asc", hills(500));
    for kind in ["geodesic", "rc-a2a", "ti-a2a", "up-a2a"] {
        assert!(refusal(&sandbox, &format!("build {kind} hills.asc -o index"), 24).is_some());
        assert_eq!(sandbox.path(".").read_dir().unwrap().count(), 1, "{kind}");
    }
}

#[test]
fn costs_are_counted_before_they_are_allocated() {
    let sandbox = Sandbox::new();
    sandbox.write("hills.asc", hills(900).replace(".0 ", ".0\n"));
    assert_eq!(refusal(&sandbox, "build search hills.asc -o index", 32), None);
    let build = "build search hills.asc --cost time -o index";
    assert!(refusal(&sandbox, build, 32).unwrap().contains("pricing the surface needs"));
    assert_eq!(refusal(&sandbox, build, 80), None);
    let query = "distance index --from 0,0 --to 8000,8000";
    assert!(refusal(&sandbox, query, 32).is_some());
    assert_eq!(refusal(&sandbox, query, 100), None);
}

/// The bytes of private memory that a query holds once it has begun to print its answers.
fn private_bytes(sandbox: &Sandbox, question: &str) -> u64 {
    let mut command = sandbox.command(question);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    // The answers are more than a pipe holds, so the process waits for them to be read.
    let pairs = format!("from_id,to_id\n{}", "0,1\n".repeat(2000));
    child.stdin.take().unwrap().write_all(pairs.as_bytes()).unwrap();
    let mut answers = child.stdout.take().unwrap();
    answers.read_exact(&mut [0; 1000]).unwrap();
    let bytes = kibibytes(child.id(), "RssAnon:").unwrap() << 10;
    answers.read_to_end(&mut Vec::new()).unwrap();
    assert!(child.wait().unwrap().success());
    bytes
}

#[test]
fn a_query_leaves_the_table_of_pois_and_vertices_in_its_file() {
    const VERTICES: u64 = 20_000;
    const POIS: u64 = 100;
    let sandbox = Sandbox::new();
    // A strip is quick to sweep, and POIs at one end of it have short paths.
    let header =
        format!("ncols {}\nnrows 2\nxllcenter 0\nyllcenter 0\ncellsize 10\n", VERTICES / 2);
    sandbox.write("strip.asc", header + &"0\n".repeat(VERTICES as usize));
    for (index, count) in [("few", 2), ("many", POIS)] {
        let pois: String =
            (0..count).map(|poi| format!("{poi},{},{}\n", poi / 10, poi % 10)).collect();
        sandbox.write("pois.csv", format!("id,x,y\n{pois}"));
        sandbox.ok(&format!("build up strip.asc --pois pois.csv -o {index}"));
    }
    let table = 4 * VERTICES * POIS;
    let [few, mapped, copied] = ["path few -", "path many -", "path many - --in-memory"]
        .map(|question| private_bytes(&sandbox, question));
    assert!(mapped < few + table / 3, "{mapped} bytes, beside {few} with no table");
    assert!(copied > mapped + table / 2, "{copied} bytes when copied, and {mapped} when mapped");
}
