//! Tables of cost by slope.

use oracles_io::Error;
use oracles_io::costs::{Options, TableFile, read_table};

fn read(content: &str) -> Result<TableFile, Error> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rover.csv");
    std::fs::write(&path, content).unwrap();
    read_table(path, &Options::default())
}

#[test]
fn reads_a_table_as_people_save_it() {
    for content in [
        "slope,cost\n-20,1.5\n0,1\n15,4\n",
        "Rover\r\n\r\nCost (J/m);Slope (°);Note\r\n1,5;−20°;down\r\n1;0;\r\n4;15;up\r\n",
        "slope_deg,slope_percent,cost\n-20,-36,1.5\n0,0,1\n15,27,4\n",
        "Slope angle in degrees\tcost\n-20\t1.5\n0\t1\n15\t4\n",
        "-20 1.5\n0 1\n15 4\n",
    ] {
        let file = read(content).unwrap();
        assert_eq!(file.table.rows(), [(-20.0, 1.5), (0.0, 1.0), (15.0, 4.0)], "{content}");
        assert_eq!(file.warnings, [""; 0]);
    }
}

#[test]
fn a_slope_that_is_not_in_degrees_is_refused() {
    for name in ["slope (%)", "Slope %", "slope_pct", "slope in percent", "slope [rad]", "slope ％"]
    {
        let message = read(&format!("{name},cost\n-20,2\n20,3\n")).unwrap_err().to_string();
        assert!(message.contains(name) && message.contains("not look like degrees"), "{message}");
    }
}

#[test]
fn errors_name_the_row() {
    for (content, part) in [
        ("slope,cost\n-9,1\n,\n5,2\n3,1\n", "rover.csv, row 4: the slope 3 comes after 5"),
        ("slope,cost\n5,1\n5,2\n", "row 2: the slope 5 comes after 5"),
        ("slope,cost\n0,1\n100,2\n", "row 2: the slope is 100"),
        ("slope,cost\n0,0\n10,2\n", "row 1: the cost is 0"),
        ("slope,cost\n0,1\n10,-1\n", "row 2: the cost is -1"),
        ("slope,cost\n0,1\n10,\n", "row 2: `cost` is empty"),
        ("slope,cost\n0,1\n10%,2\n", "row 2: \"10%\" in `slope` is not a number"),
        ("-10,1,5\n10,2,5\n", "row 1: it has a third number"),
        ("slope,cost\n0,1\n", "rover.csv: a table of costs needs at least two rows"),
        ("slope,speed\n0,1\n5,2\n", "no header names the columns slope,cost"),
        ("slope,angle,cost\n0,0,1\n5,5,2\n", "both `slope` and `angle`"),
    ] {
        let message = read(content).unwrap_err().to_string();
        assert!(message.contains(part), "{message}");
    }
}

#[test]
fn warns_of_a_table_that_leaves_out_too_much() {
    for ([least, greatest], part) in
        [([0.0, 30.0], "go downhill"), ([-30.0, 0.0], "go uphill"), ([-0.5, 0.5], "ratios")]
    {
        let warnings = read(&format!("slope,cost\n{least},1\n{greatest},2\n")).unwrap().warnings;
        assert!(warnings.len() == 1 && warnings[0].contains(part), "{warnings:?}");
    }
}
