//! `cargo xtask dist-check`: uses the crates and the command as others would, outside the checkout,
//! first from their packages and then from a git URL.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::shell::{command, copy_folder, run, workspace};

const VERSION: &str = env!("CARGO_PKG_VERSION");

pub(crate) fn check() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    from_packages(&scratch.path().join("packages"))?;
    from_git(&scratch.path().join("git"))
}

fn from_packages(folder: &Path) -> Result<()> {
    let names = published_crates()?;
    let mut package = cargo(workspace(), "package --no-verify --allow-dirty --exclude-lockfile");
    run(package.args(names.iter().flat_map(|name| ["--package", name])))?;

    // A package names the others by version alone, which would find strangers' crates.
    fs::create_dir_all(folder.join(".cargo"))?;
    let mut patches = String::from("[patch.crates-io]\n");
    for name in &names {
        let archive = workspace().join(format!("target/dist/package/{name}-{VERSION}.crate"));
        run(command(folder, "tar", "-xzf").arg(archive))?;
        ensure!(
            folder.join(format!("{name}-{VERSION}/README.md")).exists(),
            "{name} has no README"
        );
        patches += &format!("{name}.path = \"{name}-{VERSION}\"\n");
    }
    fs::write(folder.join(".cargo/config.toml"), patches)?;

    let cli = folder.join(format!("oracles-cli-{VERSION}"));
    pin_dependencies(&cli)?;
    use_from(folder, &format!("\"={VERSION}\""), ["--path", &cli.to_string_lossy()])
}

fn published_crates() -> Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in workspace().join("crates").read_dir()? {
        let entry = entry?;
        let manifest = fs::read_to_string(entry.path().join("Cargo.toml"))?;
        if !manifest.contains("publish = false") {
            names.push(entry.file_name().to_string_lossy().into_owned());
        }
    }
    Ok(names)
}

/// From a new repository of the working tree, so that changes count before they are committed.
fn from_git(folder: &Path) -> Result<()> {
    let repository = folder.join("repository");
    copy_folder(workspace(), &repository)?;
    let commit =
        "-c user.name=check -c user.email= -c commit.gpgsign=false commit --quiet --message check";
    for arguments in ["init --quiet", "add --all", commit] {
        run(&mut command(&repository, "git", arguments))?;
    }
    // Cargo never looks for changes in its own checkouts, so it would use an earlier run's crates.
    let names = published_crates()?;
    run(cargo(workspace(), "clean").args(names.iter().flat_map(|name| ["--package", name])))?;
    let url = format!("file://{}", repository.display());
    use_from(folder, &format!("{{ git = {url:?} }}"), ["--git", &url])
}

/// Builds two programs with this `dependency` and installs the command from this `source`. One builds its
/// own oracle, and one opens the command's index. All three must agree on a distance.
fn use_from(folder: &Path, dependency: &str, source: [&str; 2]) -> Result<()> {
    let consumer = folder.join("consumer");
    copy_folder(&workspace().join("fixtures/inputs"), &consumer)?;
    copy_folder(&workspace().join("crates/oracles/examples"), &consumer.join("src/bin"))?;
    let package = "[package]\nname = \"consumer\"\nedition = \"2024\"";
    let manifest = format!("{package}\n[dependencies]\noracles = {dependency}\n");
    fs::write(consumer.join("Cargo.toml"), manifest)?;
    pin_dependencies(&consumer)?;
    let by_library =
        run(&mut cargo(&consumer, "run --bin store -- hills.tif huts.csv own.oracle"))?;

    run(cargo(folder, "install oracles-cli --debug --locked --root .").args(source))?;
    let oracles = |arguments| run(&mut command(&consumer, folder.join("bin/oracles"), arguments));
    oracles("build rc hills.tif --pois huts.csv -o hills.oracle")?;
    let by_command = oracles("distance hills.oracle --from base --to summit")?;
    ensure!(
        by_command == format!("row,distance\n1,{by_library}"),
        "the library printed {by_library:?}, and the command {by_command:?}"
    );
    let by_facade = run(&mut cargo(&consumer, "run --bin open -- hills.oracle base summit"))?;
    ensure!(
        by_facade == by_library,
        "the command's index gave a program {by_facade:?}, and its own oracle {by_library:?}"
    );
    println!("With {}, all give {} m", source.join(" "), by_library.trim());
    Ok(())
}

/// Holds a package to the workspace's versions of other people's crates.
fn pin_dependencies(package: &Path) -> Result<()> {
    fs::copy(workspace().join("Cargo.lock"), package.join("Cargo.lock"))?;
    run(&mut cargo(package, "update --workspace")).map(drop)
}

/// Unoptimised, and with one target folder, so that other people's crates are compiled once.
fn cargo(folder: &Path, arguments: &str) -> Command {
    let mut cargo = command(folder, env!("CARGO"), &format!("--quiet {arguments}"));
    cargo.env("CARGO_TARGET_DIR", workspace().join("target/dist")).envs([
        ("CARGO_INCREMENTAL", "0"),
        ("CARGO_PROFILE_DEV_DEBUG", "false"),
        ("CARGO_PROFILE_DEV_OPT_LEVEL", "0"),
    ]);
    cargo
}
