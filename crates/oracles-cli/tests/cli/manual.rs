//! Runs the commands in the manual and in `--help`, on a copy of `fixtures`.
//!
//! In an `sh` block each line is a command, which must succeed. In a `console` block a command follows
//! `$ `, and must also print the lines below it, or those up to `...`. Commands of `cargo` are not run.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::sandbox::Sandbox;

/// Their commands take minutes, or need more than `oracles`.
const PAGES_FOR_MAINTAINERS: [&str; 4] =
    ["architecture.md", "experiments.md", "performance.md", "spark.md"];
/// The last digits of a number may differ between platforms.
const TOLERANCE: f64 = 1e-6;

fn workspace() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    folder.read_dir().unwrap().map(|entry| entry.unwrap().path())
}

fn pages() -> Vec<PathBuf> {
    let root = workspace();
    let mut pages = vec![root.join("README.md"), root.join("CHANGELOG.md")];
    pages
        .extend(entries(&root.join("docs")).filter(|file| file.extension() == Some("md".as_ref())));
    pages.extend(entries(&root.join("crates")).map(|folder| folder.join("README.md")));
    pages.retain(|page| page.exists());
    pages
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir(to).unwrap();
    for entry in entries(from) {
        let copy = to.join(entry.file_name().unwrap());
        if entry.is_dir() {
            copy_folder(&entry, &copy);
        } else {
            fs::copy(&entry, &copy).unwrap();
        }
    }
}

/// A reader's shell. It starts at the top of a clone that has only `fixtures`.
struct Shell {
    _clone: Sandbox,
    folder: PathBuf,
}

impl Shell {
    fn new() -> Self {
        let clone = Sandbox::new();
        copy_folder(&workspace().join("fixtures"), &clone.path("fixtures"));
        Self { folder: clone.path("."), _clone: clone }
    }

    /// All that the command prints, on either stream.
    #[track_caller]
    fn run(&mut self, command: &str) -> String {
        if let Some(folder) = command.strip_prefix("cd ") {
            self.folder.push(folder);
            return String::new();
        }
        let script = format!("oracles() {{ \"$ORACLES\" \"$@\"; }}; exec 2>&1; {command}");
        let output = Command::new("sh")
            .args(["-c", &script])
            .env("ORACLES", env!("CARGO_BIN_EXE_oracles"))
            .current_dir(&self.folder)
            .output()
            .unwrap();
        let printed = String::from_utf8(output.stdout).unwrap();
        assert!(output.status.success(), "{command}\n{printed}");
        printed
    }
}

struct Step {
    command: String,
    /// What the page says that it prints, if it says.
    shown: Option<String>,
}

fn steps(page: &str) -> Vec<Step> {
    let page = page.replace("\\\n", "");
    let mut steps = Vec::new();
    for block in page.split("```").skip(1).step_by(2) {
        if let Some(commands) = block.strip_prefix("sh\n") {
            steps.extend(commands.lines().map(|line| Step { command: line.into(), shown: None }));
        } else if let Some(session) = block.strip_prefix("console") {
            for exchange in session.split("\n$ ").skip(1) {
                let (command, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
                steps.push(Step { command: command.into(), shown: Some(shown.into()) });
            }
        }
    }
    steps.retain(|step| !step.command.split(' ').any(|word| word == "cargo"));
    steps
}

fn words(text: &str) -> Vec<&str> {
    text.trim_end().split([' ', '\n', ',', ':', '[', ']', '{', '}']).collect()
}

fn is_as_shown(printed: &str, shown: &str) -> bool {
    let mut printed = words(printed);
    let mut shown = words(shown);
    if shown.pop_if(|word| *word == "...").is_some() {
        printed.truncate(shown.len());
    }
    let agree = |(a, b): (&&str, &&str)| match (a.parse::<f64>(), b.parse::<f64>()) {
        (Ok(a), Ok(b)) => a == b || (a - b).abs() <= TOLERANCE * b.abs().max(1.0),
        _ => a == b,
    };
    printed.len() == shown.len() && printed.iter().zip(&shown).all(agree)
}

#[test]
fn every_command_in_the_manual_runs_and_prints_what_is_shown() {
    let mut commands = 0;
    for page in pages() {
        let steps = steps(&fs::read_to_string(&page).unwrap());
        if steps.is_empty() || PAGES_FOR_MAINTAINERS.iter().any(|name| page.ends_with(name)) {
            continue;
        }
        println!("{}", page.display());
        let mut shell = Shell::new();
        for Step { command, shown } in steps {
            let printed = shell.run(&command);
            if let Some(shown) = shown {
                assert!(
                    is_as_shown(&printed, &shown),
                    "{command}\n{printed}\nis shown as\n{shown}"
                );
            }
            commands += 1;
        }
    }
    assert!(commands > 100, "only {commands} commands were found");
}

/// The names by which links reach a page's headings, as GitHub makes them.
fn anchors(page: &str) -> Vec<String> {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase();
        words.replace(' ', "-").replace(|c: char| !c.is_alphanumeric() && c != '-', "")
    };
    page.lines().filter(|line| line.starts_with('#')).map(anchor).collect()
}

#[test]
fn every_link_in_the_manual_leads_somewhere() {
    let mut broken = Vec::new();
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let targets = text.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for target in targets.filter(|target| !target.contains("://")) {
            let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
            let file = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_anchor =
                || anchors(&fs::read_to_string(&file).unwrap()).contains(&anchor.into());
            if !(file.exists() && (anchor.is_empty() || has_anchor())) {
                broken.push(format!("{}: {target}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}

/// The indented lines under a heading of `--help`.
fn section<'a>(help: &'a str, heading: &str) -> Vec<&'a str> {
    let lines = help.lines().skip_while(|line| *line != heading).skip(1);
    lines.map_while(|line| line.strip_prefix("  ")).collect()
}

#[test]
fn every_help_has_examples_that_run() {
    let mut shell = Shell::new();
    shell.run("cd fixtures/inputs");
    let overview = shell.run("oracles --help");
    let listed = section(&overview, "Commands:");
    let names = listed.iter().filter_map(|line| line.split(' ').next());
    let names = Vec::from_iter(names.filter(|&name| name != "help"));
    assert_eq!(names[0], "build", "its examples must make the indexes for the others");

    for name in [""].into_iter().chain(names) {
        let help = shell.run(&format!("oracles {name} --help"));
        let examples = section(&help, "Examples:");
        let is_its_own = |line: &&str| line.starts_with(&format!("oracles {name}"));
        assert!(examples.iter().any(is_its_own), "`oracles {name} --help` has no example");
        for example in examples {
            shell.run(example);
        }
    }
}
