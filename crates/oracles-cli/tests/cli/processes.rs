//! The command beside other processes: two updates at once, and signals.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use oracles_index::{Changes, Index};

use crate::sandbox::Sandbox;

fn with_updatable_index() -> Sandbox {
    let sandbox = Sandbox::with_ramp();
    sandbox.write("first.csv", "id,x,y\nhut,0,0\n");
    sandbox.ok("build up ramp.asc --pois first.csv -o index");
    sandbox
}

/// Starts an update that adds one POI.
fn add_poi(sandbox: &Sandbox, number: usize) -> Child {
    sandbox.write(&format!("{number}.csv"), format!("id,x,y\np{number},{},9\n", 5 * number + 1));
    let mut update = sandbox.command(&format!("update index --add-pois {number}.csv"));
    update.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap()
}

#[test]
fn updates_at_once_are_all_kept() {
    let sandbox = with_updatable_index();
    let updates: Vec<Child> = (0..8).map(|number| add_poi(&sandbox, number)).collect();
    for update in updates {
        let output = update.wait_with_output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    }
    assert!(sandbox.ok("info index").contains("POIs: 9\n"));
}

#[test]
fn an_update_waits_its_turn_and_a_query_does_not() {
    let sandbox = with_updatable_index();
    let locked = Index::lock(sandbox.path("index")).unwrap();
    let mut update = add_poi(&sandbox, 1);
    let mut notice = String::new();
    BufReader::new(update.stderr.take().unwrap()).read_line(&mut notice).unwrap();
    assert_eq!(notice, "waiting for another update of index\n");
    sandbox.ok("distance index --from hut --to hut");

    sandbox.write("ours.csv", "id,x,y\nours,40,20\n");
    locked.update(&Changes::new().add_pois(sandbox.path("ours.csv"))).unwrap();
    assert!(update.wait().unwrap().success());
    sandbox.ok("distance index --from ours --to p1");
}

#[test]
fn a_link_is_followed_and_the_owner_is_kept() {
    use std::os::unix::fs::{MetadataExt, chown, symlink};
    let sandbox = with_updatable_index();
    symlink("target", sandbox.path("link")).unwrap();
    sandbox.ok("update index --add-pois first.csv --remove-pois hut -o link");
    // Only root can give the file away. For anyone else it stays theirs.
    _ = chown(sandbox.path("target"), Some(1234), Some(1234));
    let owner = || sandbox.path("target").metadata().map(|file| (file.uid(), file.gid())).unwrap();
    let before = owner();
    sandbox.ok("upgrade link");
    assert_eq!(owner(), before);
    assert!(sandbox.path("link").is_symlink());
}

#[test]
fn a_signal_leaves_no_file_behind() {
    for (name, number) in [("INT", 2), ("TERM", 15), ("HUP", 1)] {
        let sandbox = Sandbox::with_ramp();
        let file_count = || sandbox.path(".").read_dir().unwrap().count();
        let before = file_count();
        let mut command = sandbox.command("path rc - -o out.geojson");
        restore_default(&mut command, number);
        // Its input stays open, so it is still at work when the signal comes.
        let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
        let mut input = child.stdin.take().unwrap();
        input.write_all(b"from,to\nhut,hut\n").unwrap();
        let start = Instant::now();
        while file_count() == before {
            assert!(start.elapsed() < Duration::from_secs(60), "it made no temporary file");
            std::thread::sleep(Duration::from_millis(5));
        }

        let kill = format!("kill -{name} {}", child.id());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        assert_eq!(child.wait().unwrap().signal(), Some(number));
        assert_eq!(file_count(), before, "SIG{name}");
    }
}

/// Under `nohup`, or in a shell's background, the tests inherit signals that are ignored.
#[allow(unsafe_code)]
fn restore_default(command: &mut std::process::Command, signal: i32) {
    use std::os::unix::process::CommandExt;
    // SAFETY: `signal` may be called between `fork` and `exec`.
    unsafe {
        command.pre_exec(move || {
            libc::signal(signal, libc::SIG_DFL);
            Ok(())
        });
    }
}
