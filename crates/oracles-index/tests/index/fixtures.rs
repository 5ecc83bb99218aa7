//! Asks each stored fixture, from Rust, what its transcript asks through the command.

use std::collections::HashMap;
use std::fs;

use oracles_index::{Access, Changes, Detour, Errands, Index, Nearest, OpenOptions};
use serde_json::Value;

use crate::fixture;

/// An answer as words and numbers, without the command's `row` and `rank`.
type Cells = Vec<String>;

/// Obeys one line of a transcript.
fn ask(index: &mut Index, question: &str) -> Cells {
    let words: Vec<&str> = question.split(' ').collect();
    let pairs = words.windows(2).filter(|pair| pair[0].starts_with('-'));
    let options: HashMap<&str, &str> = pairs.map(|pair| (pair[0], pair[1])).collect();
    let option = |name: &str| options.get(name).copied();
    let file = words.get(2).filter(|word| !word.starts_with('-')).map(|name| fixture(name));
    let from = option("--from").unwrap_or_default();
    let to = option("--to").unwrap_or_default();

    match words[0] {
        "distance" => {
            let mut index = index.clone();
            if let Some(alpha) = option("--alpha") {
                index.set_alpha(alpha.parse().unwrap()).unwrap();
            }
            if words.contains(&"--step-free") {
                index = index.with_access(Access::default().step_free(true)).unwrap();
            }
            let rows = file.map_or(format!("\n{from} {to}"), |file| {
                fs::read_to_string(file).unwrap().replace(',', " ")
            });
            let pairs = rows.lines().skip(1).map(|row| row.split_once(' ').unwrap());
            pairs.map(|(from, to)| index.distance(from, to).unwrap().unwrap().to_string()).collect()
        }
        "path" => {
            let route = index.path(from, to).unwrap().unwrap();
            let plan = route.points.iter().flat_map(|point| [point.x, point.y]);
            [route.distance].into_iter().chain(plan).map(|number| number.to_string()).collect()
        }
        "nearest" => {
            let wanted = Nearest::count(options["-k"].parse().unwrap())
                .category(option("--category"))
                .keywords(option("--keywords"));
            let found = index.nearest(from, wanted).unwrap();
            found.iter().flat_map(|poi| [poi.id.to_string(), poi.distance.to_string()]).collect()
        }
        "in-path" => {
            let detour = match options["--detour"].strip_suffix('%') {
                Some(share) => Detour::percent(share.parse().unwrap()),
                None => Detour::length(options["--detour"].parse().unwrap()),
            };
            let hits = index.in_path(from, to, detour.unwrap()).unwrap();
            let width = if words.contains(&"--extra") { 2 } else { 1 };
            let cells = hits.iter().map(|hit| [hit.id.to_string(), hit.extra.to_string()]);
            cells.flat_map(|cells| cells.into_iter().take(width)).collect()
        }
        "trip" => {
            let errands = Errands::new(options["--visit"].split(','));
            let trip = index.trip(from, to, &errands).unwrap().unwrap();
            vec![trip.distance.to_string(), trip.stops.join(" ")]
        }
        "update" => {
            let changes = file.into_iter().fold(Changes::new(), Changes::surface);
            let changes = changes
                .remove_pois(option("--remove-pois"))
                .open_doors(option("--open-door"))
                .open_links(option("--open-link"));
            index.update(&changes).unwrap();
            Cells::new()
        }
        other => panic!("no transcript asked {other:?} before"),
    }
}

/// What the command printed.
fn recorded(output: &str) -> Cells {
    if let Ok(collection) = output.parse::<Value>() {
        let feature = &collection["features"][0];
        let points = feature["geometry"]["coordinates"].as_array().unwrap();
        let plan = points.iter().flat_map(|point| [&point[0], &point[1]]);
        let numbers = [&feature["properties"]["distance"]].into_iter().chain(plan);
        return numbers.map(Value::to_string).collect();
    }
    let counters = if output.starts_with("row,rank") { 2 } else { 1 };
    let cells = output.lines().skip(1).flat_map(|line| line.split(',').skip(counters));
    cells.map(|cell| cell.trim_start_matches('\'').into()).collect()
}

fn replay(mut index: Index, transcript: &str, name: &str) {
    // A preferred line is optimised until it hardly gains, so its last digits depend on the start.
    let tolerance = if transcript.contains("--alpha 0.5") { 1e-6 } else { 1e-7 };
    let agree = |(found, expected): (&String, &String)| match (
        found.parse::<f64>(),
        expected.parse::<f64>(),
    ) {
        (Ok(found), Ok(expected)) => {
            (found - expected).abs() <= tolerance * expected.abs().max(1.0)
        }
        _ => found == expected,
    };
    for exchange in transcript.split("$ oracles ").skip(1) {
        let (question, output) = exchange.split_once('\n').unwrap();
        let found = ask(&mut index, question);
        let expected = recorded(output);
        let is_same = found.len() == expected.len() && found.iter().zip(&expected).all(agree);
        assert!(is_same, "{name}: {question}\n{found:?}\n{expected:?}");
    }
}

#[test]
fn each_gives_its_answers_as_it_is_and_saved_again() {
    assert_eq!([1, 2].map(replay_all), [17, 19]);
}

/// Says how many fixtures this format version has.
fn replay_all(version: u32) -> usize {
    let folder = tempfile::tempdir().unwrap();
    let mut count = 0;
    for entry in fixture(&format!("v{version}")).read_dir().unwrap() {
        let path = entry.unwrap().path();
        if path.extension().unwrap() != "oracle" {
            continue;
        }
        let transcript = fs::read_to_string(path.with_extension("txt")).unwrap();
        let name = path.display().to_string();
        let stored = Index::open(&path).unwrap();
        assert_eq!(stored.file().unwrap().version, version);
        let copy = folder.path().join("copy");
        stored.save(&copy).unwrap();
        replay(stored, &transcript, &name);

        for is_in_memory in [false, true] {
            let migrated = OpenOptions::new().in_memory(is_in_memory).open(&copy).unwrap();
            assert_eq!(migrated.file().unwrap().version, oracles_index::io::index::FORMAT_VERSION);
            replay(migrated, &transcript, &name);
        }
        count += 1;
    }
    count
}
