//! Rows in, rows out: their numbers, their kept cells, and the bad ones.

use serde_json::Value;

use crate::sandbox::{Sandbox, column};

#[test]
fn a_row_of_empty_cells_keeps_its_number() {
    let sandbox = Sandbox::with_ramp();
    sandbox.write("pairs.csv", "from,to\nhut,Озеро\n,\nОзеро,hut\n");
    let (table, errors) = sandbox.run("distance rc pairs.csv", 0);
    assert_eq!(table, "row,distance\n1,30\n3,30\n");
    assert!(errors.contains("pairs.csv, row 2: the row is empty"), "{errors}");
}

#[test]
fn an_empty_line_among_the_rows_gets_a_warning() {
    let sandbox = Sandbox::with_ramp();
    for line_end in ["\n", "\r\n", "\r"] {
        for (lines, warned_row) in
            [("id|hut|hut|||", None), ("id|hut||hut|", Some(2)), ("id||hut| |hut|", Some(1))]
        {
            sandbox.write("places.csv", lines.replace('|', line_end));
            let (table, errors) = sandbox.run("nearest rc places.csv -k 1", 0);
            assert_eq!(column(&table, "row"), ["1", "2"]);
            let warning = warned_row.map(|row| format!("warning: places.csv, row {row}"));
            let found = errors.split_once(": an empty line").map(|(start, _)| start);
            assert_eq!(found, warning.as_deref(), "{lines} with {line_end:?}");
        }
    }
}

#[test]
fn a_stray_quote_swallows_no_rows() {
    let sandbox = Sandbox::with_ramp();
    sandbox
        .write("places.csv", "id,note\nhut,\"two\nlines\" \nhut,\"open\nhut,b\nhut,\"c\"\nhut,d\n");
    sandbox.fails("nearest rc places.csv -k 1 --skip-bad-rows", 1, "row 2: a quotation mark");
}

#[test]
fn a_cell_that_may_be_another_columns_is_not_kept() {
    let sandbox = Sandbox::with_ramp();
    sandbox.write("places.csv", "x,y,trip\n0,5,0,5,T1\n").write("twice.csv", "id,n,n\nhut,a,b\n");
    let table = sandbox.ok("nearest search places.csv -k 1 --keep trip --skip-bad-rows");
    assert_eq!(column(&table, "trip"), [""]);
    sandbox.fails("nearest rc twice.csv -k 1 --keep n", 1, "twice.csv: --keep names \"n\"");
}

#[test]
fn every_bad_row_of_a_long_file_is_named_in_one_run() {
    let bad_rows = [(1, "hut,typo"), (16_384, "hut"), (16_385, "hut,hut,hut"), (40_000, ",hut")];
    let mut lines = vec!["hut,Озеро"; 40_000];
    for (row, line) in bad_rows {
        lines[row - 1] = line;
    }
    let sandbox = Sandbox::with_ramp();
    sandbox.write("pairs.csv", format!("from,to\n{}\n", lines.join("\n")));
    let (_, errors) = sandbox.run("distance rc pairs.csv --skip-bad-rows -o out.csv", 0);

    let table = String::from_utf8(sandbox.read("out.csv")).unwrap();
    let unanswered: Vec<_> = table.lines().filter(|line| line.ends_with(',')).collect();
    assert_eq!(unanswered, ["1,", "16384,", "16385,", "40000,"]);
    assert_eq!(table.lines().count(), 40_001);
    assert_eq!(errors.lines().count(), bad_rows.len(), "{errors}");
    for (warning, (row, _)) in errors.lines().zip(bad_rows) {
        assert!(warning.starts_with(&format!("warning: pairs.csv, row {row}:")), "{warning}");
    }
}

#[test]
fn a_fault_of_the_whole_run_is_never_skipped() {
    let sandbox = Sandbox::with_ramp();
    sandbox.write("pairs.csv", "from,to\nhut,Озеро\n").write("places.csv", "id\nhut\n");
    sandbox.fails("path rc pairs.csv --via hut --skip-bad-rows", 1, "in-path");
    sandbox.fails("nearest rc places.csv -k 1 --category inn --skip-bad-rows", 1, "inn");
}

#[test]
fn kept_cells_stay_text() {
    let sandbox = Sandbox::with_ramp();
    let rows = "from,to,Ref No,note,distance\nhut,Озеро,007,\"a, \"\"b\"\"\",=1+1\n";
    sandbox.write("pairs.csv", rows);

    let (table, errors) =
        sandbox.run("distance rc pairs.csv --keep ref_no,note --keep distance", 0);
    assert_eq!(table, "row,distance,Ref No,note,input_distance\n1,30,007,\"a, \"\"b\"\"\",'=1+1\n");
    assert!(errors.contains("\"input_distance\""), "{errors}");

    let paths: Value = sandbox.ok("path rc pairs.csv --keep ref_no,note,distance").parse().unwrap();
    let expected = serde_json::json!({
        "row": 1, "distance": 30.0, "Ref No": "007", "note": "a, \"b\"", "input_distance": "=1+1",
        "length": 30.0, "ascent": 0.0, "descent": 0.0, "max_slope": 0.0,
    });
    assert_eq!(paths["features"][0]["properties"], expected);

    sandbox.fails("distance rc pairs.csv --keep driver", 1, "pairs.csv: --keep names \"driver\"");
    sandbox.fails("distance rc --from hut --to hut --keep note", 2, "--keep needs a file");
}

#[test]
fn nearest_repeats_the_kept_cells_and_marks_a_skipped_row() {
    let sandbox = Sandbox::with_ramp();
    sandbox.write("places.csv", "id,who\nhut,ann\ntypo,bo\n");
    let table = sandbox.ok("nearest rc places.csv -k 2 --keep who --skip-bad-rows");
    assert_eq!(table, "row,rank,id,distance,who\n1,1,hut,0,ann\n1,2,Озеро,30,ann\n2,,,,bo\n");
}

#[test]
fn a_matrix_of_two_files_has_every_pair() {
    let sandbox = Sandbox::with_ramp();
    sandbox
        .write("from.csv", "id,name2\nhut,a\ntypo,b\n")
        .write("to.csv", "x,y,n\n60,0,c\n120,0,d\n");
    sandbox.fails("matrix search from.csv to.csv", 1, "from.csv, row 2");
    let table = sandbox.ok("matrix search from.csv to.csv --skip-bad-rows --keep name2,n");
    let expected =
        "from_row,to_row,distance,from_name2,to_n\n1,1,100,a,c\n1,2,,a,d\n2,1,,b,c\n2,2,,b,d\n";
    assert_eq!(table, expected);
}

#[test]
fn a_matrix_names_the_pair_that_its_kind_cannot_take() {
    let sandbox = Sandbox::with_ramp();
    sandbox.ok("build ti ramp.asc --pois pois.csv --epsilon 0 -o ti");
    sandbox.write("places.csv", "id,x,y\nhut,,\n,30,0\n");
    sandbox.fails("matrix ti places.csv", 1, "places.csv, row 2 to places.csv, row 2");
    let table = sandbox.ok("matrix ti places.csv --skip-bad-rows");
    assert_eq!(column(&table, "distance"), ["0", "50", "50", ""]);
}

#[test]
fn usage_lines_give_the_index_first() {
    let sandbox = Sandbox::new();
    for subcommand in ["distance", "path", "matrix", "nearest", "in-path", "trip", "plot"] {
        let help = sandbox.ok(&format!("{subcommand} --help"));
        let usage = help.lines().find(|line| line.starts_with("Usage:")).unwrap();
        let file = usage.find(".csv").unwrap();
        assert!(usage[..file].contains("<INDEX>"), "{usage}");
    }
}
