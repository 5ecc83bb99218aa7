//! The indexes under `fixtures/`, which every later release must open.
//!
//! Beside each `NAME.oracle` is a transcript, `NAME.txt`: `#` lines that made it, and `$` lines with
//! their answers. With `ORACLES_WRITE_FIXTURES` set, a transcript without an index gets both.

use std::fs;
use std::path::{Path, PathBuf};

use oracles_io::index::FORMAT_VERSION;

use crate::sandbox::Sandbox;

fn fixtures() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures")
}

fn listed(folder: &Path) -> Vec<PathBuf> {
    folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect()
}

/// Those of one format version.
pub(crate) fn transcripts_of(version: u32) -> Vec<PathBuf> {
    let files = listed(&fixtures().join(format!("v{version}"))).into_iter();
    files.filter(|path| path.extension().unwrap() == "txt").collect()
}

fn transcripts() -> Vec<PathBuf> {
    (1..=FORMAT_VERSION).flat_map(transcripts_of).collect()
}

fn with_inputs() -> Sandbox {
    let sandbox = Sandbox::new();
    fs::create_dir(sandbox.path("inputs")).unwrap();
    for path in listed(&fixtures().join("inputs")).into_iter().filter(|path| path.is_file()) {
        fs::copy(&path, sandbox.path("inputs").join(path.file_name().unwrap())).unwrap();
    }
    sandbox
}

/// Runs a transcript's questions, and writes it again with the answers of today.
fn replay(sandbox: &Sandbox, transcript: &str) -> String {
    let answered = |line: &str| match line.strip_prefix("$ oracles ") {
        // What an update prints is the work that it did, which a later release may better.
        Some(change) if change.starts_with("update") => {
            sandbox.ok(change);
            Some(format!("{line}\n"))
        }
        Some(question) => Some(format!("{line}\n{}", sandbox.ok(question))),
        None => line.starts_with("# ").then(|| format!("{line}\n")),
    };
    transcript.lines().filter_map(answered).collect()
}

/// Has an `index` in the current format, made by a transcript's recipe.
pub(crate) fn rebuilt(transcript: &str) -> Sandbox {
    let sandbox = with_inputs();
    let recipe = transcript.lines().filter_map(|line| line.strip_prefix("# oracles "));
    recipe.for_each(|step| _ = sandbox.ok(step));
    sandbox
}

/// An answer without the properties that paths have gained since the transcript was `recorded`.
fn without_new_properties(answer: &str, recorded: &str) -> String {
    let mut answer = answer.to_owned();
    while let Some(start) = answer.find("\"legs\":").filter(|_| !recorded.contains("\"legs\":")) {
        let length = answer[start..].find("],").unwrap();
        answer.replace_range(start..=start + length + 1, "");
    }
    for name in ["length", "ascent", "descent", "max_slope"] {
        let key = format!("\"{name}\":");
        while let Some(start) = answer.find(&key).filter(|_| !recorded.contains(&key)) {
            let length = answer[start..].find(',').unwrap();
            answer.replace_range(start..=start + length, "");
        }
    }
    answer
}

fn store(path: &Path) {
    let transcript = fs::read_to_string(path).unwrap();
    let sandbox = rebuilt(&transcript);
    fs::write(path.with_extension("oracle"), sandbox.read("index")).unwrap();
    fs::write(path, replay(&sandbox, &transcript)).unwrap();
}

#[test]
fn stored_indexes_give_the_answers_that_they_gave() {
    for path in transcripts() {
        let index = path.with_extension("oracle");
        if std::env::var_os("ORACLES_WRITE_FIXTURES").is_some() && !index.exists() {
            store(&path);
        }
        let (sandbox, expected) = (with_inputs(), fs::read_to_string(&path).unwrap());
        let found = replay(sandbox.write("index", fs::read(index).unwrap()), &expected);
        let found = without_new_properties(&found, &expected);
        let words = |text| str::split(text, [',', ':', '[', ']', '{', '}', '\n', ' ']);
        // A preferred line is optimised until it hardly gains, so its last digits depend on the start.
        let tolerance = if path.ends_with("zones.txt") { 1e-6 } else { 1e-7 };
        let agree = |(a, b): (&str, &str)| match (a.parse::<f64>(), b.parse::<f64>()) {
            (Ok(a), Ok(b)) => (a - b).abs() <= tolerance * b.abs().max(1.0),
            _ => a == b,
        };
        let is_same = words(&found).count() == words(&expected).count()
            && words(&found).zip(words(&expected)).all(agree);
        assert!(is_same, "{} now gives:\n{found}", path.display());
    }
}

#[test]
fn an_upgrade_changes_the_format_and_no_answer() {
    for path in transcripts() {
        let transcript = fs::read_to_string(&path).unwrap();
        let stored = fs::read(path.with_extension("oracle")).unwrap();
        let sandbox = with_inputs();
        let expected = replay(sandbox.write("index", &stored), &transcript);

        sandbox.write("index", &stored).ok("upgrade index");
        let version = format!("format version: {FORMAT_VERSION}\n");
        assert!(sandbox.ok("info index").ends_with(&version));
        assert_eq!(replay(&sandbox, &transcript), expected, "{}", path.display());
    }
}

#[test]
fn every_kind_has_one_in_the_current_format() {
    let (_, refusal) = Sandbox::new().run("build unknown file -o index", 2);
    let kinds = refusal.split("possible values: ").nth(1).unwrap().split(']').next().unwrap();
    let current = transcripts_of(FORMAT_VERSION);
    for kind in kinds.split(", ").chain(["up-compact"]) {
        assert!(current.iter().any(|path| path.file_stem().unwrap() == kind), "{kind}");
    }
}

#[test]
fn a_cut_or_a_flipped_byte_is_refused() {
    let sandbox = Sandbox::new();
    for path in transcripts() {
        let whole = fs::read(path.with_extension("oracle")).unwrap();
        for at in [0, 12, 16, 48, 56, 60, 64, whole.len() / 2, whole.len() - 1] {
            let mut flipped = whole.clone();
            flipped[at] ^= 0x10;
            for spoilt in [&flipped, &whole[..at]] {
                sandbox.write("spoilt", spoilt).fails("info spoilt", 1, "spoilt: ");
            }
        }
    }
}
