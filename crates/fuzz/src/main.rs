//! Gives one input to a reader or to the command, in this process and in the current folder, which is a
//! copy of `fixtures`. `ORACLES_FUZZ` names the reader. A panic, a hang or a huge allocation is a finding.
//!
//! Built without `--cfg fuzzing`, it replays the files that it is given.
#![cfg_attr(fuzzing, no_main)]

mod readers;

use std::fs;
use std::process::ExitCode;

#[cfg(fuzzing)]
libfuzzer_sys::fuzz_target!(|input: &[u8]| feed(input));

#[cfg(not(fuzzing))]
fn main() {
    std::env::args().skip(1).for_each(|path| feed(&fs::read(path).expect("the input opens")));
}

fn feed(input: &[u8]) {
    let reader = std::env::var("ORACLES_FUZZ").expect("ORACLES_FUZZ names the reader");
    if readers::feed(&reader, input) {
        return;
    }
    let file = format!("input.{reader}");
    fs::write(&file, input).expect("the folder is writable");
    let build = |arguments: &str| oracles(&format!("build {arguments} -o index"));
    match reader.as_str() {
        "gr" | "edges" => {
            write_parts(input, &[&file, "input.co"]);
            build(&format!("in-path {file} --pois inputs/no_pois.csv"))
        }
        "lines" => build(&format!("in-path {file} --pois inputs/no_pois.csv")),
        "links" => {
            write_parts(input, &["link.csv", "node.csv"]);
            build("in-path link.csv --pois inputs/no_pois.csv")
        }
        "weights" => oracles_io::roads::read_weights(&file, Default::default()).is_ok(),
        "osm" | "pbf" | "opl" | "overpass" => {
            build(&format!("in-path {file} --pois amenity=*"))
                | build(&format!("zones {file} --tag highway=*,leisure=*,type=*"))
                | build(&format!("indoor {file}"))
        }
        "venue" | "gml" | "zip" => build(&format!("indoor {file}")),
        "imdf" => {
            let types = [
                "level",
                "unit",
                "opening",
                "relationship",
                "amenity",
                "anchor",
                "occupant",
                "fixture",
                "kiosk",
            ];
            fs::create_dir_all("imdf").expect("the folder is writable");
            write_parts(input, &types.map(|name| format!("imdf/{name}.geojson")));
            build("indoor imdf")
        }
        "zones" => {
            build(&format!("zones {file}")) && oracles("path index --from 7.4,43.7 --to 8,44")
        }
        "pois" => build(&format!("search inputs/hills.tif --pois {file}")),
        "slopes" => build(&format!("search inputs/hills.tif --cost-table {file}")),
        "friction" => build(&format!("search inputs/hills.tif --friction {file}")),
        "shapes" => build(&format!("search inputs/hills.tif --avoid {file}")),
        "pairs" => oracles(&format!("distance v1/search.oracle {file}")),
        "index" => ask_index(input).is_some(),
        _ => panic!("there is no reader called {reader:?}"),
    };
}

/// Whether the command succeeded.
fn oracles(arguments: &str) -> bool {
    let line = format!("oracles {arguments} --max-memory 200M");
    oracles_cli::internal::run(line.split_whitespace()) == ExitCode::SUCCESS
}

/// For a format of several files, which have form feeds between them.
fn write_parts(input: &[u8], names: &[impl AsRef<str>]) {
    let mut parts = input.splitn(names.len(), |&byte| byte == b'\x0c');
    for name in names.iter().map(AsRef::as_ref) {
        _ = match parts.next() {
            Some(part) => fs::write(name, part),
            None => fs::remove_file(name),
        };
    }
}

/// Gives the payload a true checksum, so that the checks behind that are reached, and asks the index the
/// questions of its kind's fixture.
fn ask_index(input: &[u8]) -> Option<()> {
    let kind = std::str::from_utf8(input.get(16..48)?).ok()?.trim_end_matches('\0');
    let transcript = fs::read_to_string(format!("v1/{}.txt", kind.replace('/', ""))).ok()?;
    fs::write("index", resealed(input)?).expect("the folder is writable");
    oracles("info index").then_some(())?;
    let questions = transcript.lines().filter_map(|line| line.strip_prefix("$ oracles "));
    questions.for_each(|question| _ = oracles(question));
    Some(())
}

/// A stored index of any format version, with its header's length and checksums put right.
fn resealed(input: &[u8]) -> Option<Vec<u8>> {
    let payload = input.get(64..)?;
    let mut file = input[..48].to_vec();
    file.extend((payload.len() as u64).to_le_bytes());
    file.extend(crc32fast::hash(payload).to_le_bytes());
    file.extend(crc32fast::hash(&file).to_le_bytes());
    file.extend(payload);
    Some(file)
}
