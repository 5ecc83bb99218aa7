use std::io::Read;
use std::process::Stdio;

use crate::sandbox::{RAMP, Sandbox};

#[test]
fn a_failed_build_names_the_item_and_keeps_the_old_index() {
    let sandbox = Sandbox::with_ramp();
    let (before, files) = (sandbox.read("rc"), || sandbox.path(".").read_dir().unwrap().count());
    sandbox.write("off.csv", "id,x,y\na,0,0\nb,900,0\n").write("nan.csv", "id,x,y\na,NaN,0\n");
    sandbox.write("hole.csv", "id,x,y\nc,90,0\n").write("cut.asc", &RAMP[..RAMP.len() - 9]);
    let count = files();
    for (arguments, part) in [
        ("ramp.asc --pois off.csv", "off.csv, row 2: POI \"b\": (900, 0) is 780.000 from"),
        ("ramp.asc --pois hole.csv --max-snap 5", "has a hole there"),
        ("ramp.asc --pois nan.csv", "nan.csv, row 1: \"NaN\" in `x`"),
        ("ramp.asc --pois pois.csv --epsilon -0.5", "--epsilon must be"),
        ("ramp.asc --pois pois.csv --epsilon NaN", "--epsilon must be"),
        ("ramp.asc --pois pois.csv --max-memory 50", "memory"),
        ("ramp.asc --pois missing.csv", "missing.csv"),
        ("cut.asc --pois pois.csv", "cut.asc"),
    ] {
        sandbox.fails(&format!("build rc {arguments} -o rc"), 1, part);
        assert!(sandbox.read("rc") == before && files() == count, "{arguments}");
    }
    sandbox.fails("build search ramp.asc -o nowhere/index", 1, "nowhere/index");
}

#[test]
fn bad_usage_has_status_two() {
    let sandbox = Sandbox::with_ramp();
    for (arguments, part) in [
        ("build rc ramp.asc -o new", "needs --pois"),
        ("build quick ramp.asc -o new", "search"),
        ("build search ramp.asc -o ./ramp.asc", "is an input"),
        ("plot rc -o rc", "is an input"),
        ("distance rc", "--from and --to"),
        ("distance rc --from hut", "--to"),
        ("nearest rc --from hut", "--within"),
        ("nearest rc --from hut --within -1", "0 or more"),
        ("info rc --threads 0", "--threads"),
        ("info rc --max-memory 4Q", "500M"),
    ] {
        sandbox.fails(arguments, 2, part);
    }
    sandbox.ok("info rc --max-memory 1.5GB");
}

#[test]
fn a_bad_place_names_its_row() {
    let sandbox = Sandbox::with_ramp();
    let rows = format!("{}hut,Hut\n{}", "hut,hut\n".repeat(700), "no,hut\n".repeat(700));
    sandbox.write("pairs.csv", format!("from_id,to_id\n{rows}")).write("out.csv", "old");
    let part = "pairs.csv, row 701: no POI has the id \"Hut\"; there is one called \"hut\"";
    sandbox.fails("distance rc pairs.csv --threads 4", 1, part);
    sandbox.fails("path rc pairs.csv -o out.csv", 1, part);
    assert_eq!(sandbox.read("out.csv"), b"old");
    sandbox.fails("distance rc --from hut --to 30,0", 1, "answers from any point");
    sandbox.fails("distance search --from hut --to vertex=1", 1, "a raster has no vertex");
    sandbox.fails("nearest rc --from hut -k 1 --category spa", 1, "no category \"spa\"");
    sandbox.fails("distance search --from hut --to hut --max-memory 100", 1, "--max-memory");
}

#[test]
fn mixed_up_coordinates_get_a_hint() {
    let sandbox = Sandbox::with_ramp();
    sandbox.write("alps.asc", "ncols 2\nnrows 1\nxllcenter 8\nyllcenter 46\ncellsize 0.001\n5 6\n");
    sandbox.write("places.csv", "lat,lon\n8,46\n").write("far.csv", "lon,lat\n-100,-40\n");
    sandbox.ok("build search alps.asc --units degrees -o alps");
    sandbox.fails("nearest alps places.csv -k 1", 1, "lon and lat may be swapped");
    sandbox.fails("nearest search far.csv -k 1", 1, "in lon/lat, but the index is not");
}

#[test]
fn what_a_file_leaves_open_is_settled_by_an_option() {
    let sandbox = Sandbox::with_ramp();
    sandbox
        .write("places.csv", "x\ty\n29,999\t0\n")
        .write("ids.csv", b"id\n\xce\xe7\xe5\xf0\xee\n");
    sandbox.fails("nearest search places.csv -k 1", 1, "with --decimal-mark");
    assert!(
        sandbox.ok("nearest search places.csv -k 1 --decimal-mark comma").ends_with("hut,50\n")
    );
    assert!(sandbox.run("nearest rc ids.csv -k 1", 0).1.contains("with --encoding"));
    sandbox.fails("nearest rc ids.csv -k 1 --encoding latin1", 1, "Îçåðî");
}

#[test]
fn a_spoilt_index_is_refused() {
    let sandbox = Sandbox::with_ramp();
    let mut bytes = sandbox.read("rc");
    sandbox.write("cut", &bytes[..bytes.len() - 1]).fails(
        "info cut",
        1,
        "cut: the index is truncated",
    );
    bytes[100] ^= 1;
    sandbox.write("flipped", bytes).fails("info flipped", 1, "damaged");
    sandbox.fails("info pois.csv", 1, "not a stored index");
    oracles_io::index::save(sandbox.path("other"), "teleport", &7).unwrap();
    sandbox.fails("info other", 1, "no kind of index called \"teleport\"");
}

#[test]
fn a_file_past_a_limit_is_refused_unread() {
    let sandbox = Sandbox::new();
    sandbox.write("deep", format!("{{\"features\":{}", "[".repeat(100_000)));
    sandbox.write("huge", format!("{{{}", " ".repeat(1 << 20)));
    let huge = std::fs::File::options().write(true).open(sandbox.path("huge")).unwrap();
    huge.set_len(600 << 20).unwrap();
    for kind in ["zones", "indoor"] {
        sandbox.fails(&format!("build {kind} deep -o index"), 1, "limit");
        sandbox.fails(&format!("build {kind} huge -o index"), 1, "over the limit of 512 MiB");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let sandbox = Sandbox::with_ramp();
    sandbox.write("pairs.csv", format!("from_id,to_id\n{}", "hut,=top\n".repeat(100_000)));
    let mut command = sandbox.command("distance rc pairs.csv");
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let sandbox = Sandbox::with_ramp();
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let output = sandbox.command("path rc --from hut --to hut").stdout(full).output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8(output.stderr).unwrap().contains("standard output: No space left"));
}
