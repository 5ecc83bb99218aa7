use std::io::{Cursor, Read};

use oracles_io::Error;
use oracles_io::table::Table;
use oracles_io::text::{DecimalMark, Dialect, Text};

fn read_as(bytes: impl AsRef<[u8]>, dialect: Dialect) -> Result<Vec<(String, f64)>, Error> {
    let text = Text::new("t.csv", Cursor::new(bytes.as_ref().to_vec()), dialect);
    let mut table = Table::new(text, "id,x", |header| header.has(&["id"]) && header.has(&["x"]))?;
    let (id, x) = (table.require(&["id"])?, table.require(&["x"])?);
    let mut rows = Vec::new();
    while let Some(row) = table.next_row()? {
        rows.push((row.text(id).into(), row.number(x)?));
    }
    Ok(rows)
}

fn read(bytes: impl AsRef<[u8]>) -> Vec<(String, f64)> {
    read_as(bytes, Dialect::default()).unwrap()
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, part: &str) {
    let message = read_as(bytes, Dialect::default()).unwrap_err().to_string();
    assert!(message.starts_with("t.csv") && message.contains(part), "{message}");
}

#[test]
fn layouts_agree() {
    for saved in [
        "id,x\n\"a, b\",1234.5\nc,-2\n",
        "\u{feff}ID , X (m)\r\n\r\n \"a, b\" , 1234.5 \r\n,\r\nc,\u{2212}2",
        "sep=;\rid;x;\ra, b;1234,5;\rc;-2;\r;;\r",
        "The \"id\" and x list\n\n# made today\nx\tid\n1.234,5\ta, b\n# note\n-2e0\tc\n",
        "id|x\na, b|1\u{a0}234,5\nc|-2,0\n",
        "x,id\n\"1,234.5\",\"a, b\"\n-2,c\n",
        "  id   x \n\"a, b\"  1234.5\n c -2 \n",
    ] {
        assert_eq!(read(saved), [("a, b".into(), 1234.5), ("c".into(), -2.0)], "{saved:?}");
    }
    assert_eq!(read("id,x\n\"say \"\"hi\"\"\ntwice\",1\n")[0].0, "say \"hi\"\ntwice");
}

#[test]
fn rows_are_numbered_as_a_spreadsheet_numbers_them() {
    for (saved, expected) in [
        ("id,x\na,1\nb,2\n", [1, 2]),
        ("id,x\n\na,1\n\n# note\nb,2\n", [1, 2]),
        ("id,x\na,1\n,\n , \nb,2\n,\n", [1, 4]),
        ("id;x\n;\na;1\n# note\n;\nb;2\n", [2, 4]),
        ("id\na\n\"\"\nb\n", [1, 3]),
    ] {
        let text = Text::new("t.csv", Cursor::new(saved), Dialect::default());
        let mut table = Table::new(text, "id", |header| header.has(&["id"])).unwrap();
        let positions = std::iter::from_fn(|| Some(table.next_row().unwrap()?.position()));
        assert_eq!(Vec::from_iter(positions), expected, "{saved:?}");
    }
}

#[test]
fn encodings_agree() {
    for (name, page) in [
        ("Cabane de l'Arête, Zoë", encoding_rs::WINDOWS_1252),
        ("Приют одиннадцати", encoding_rs::WINDOWS_1251),
        ("富士山の山小屋です", encoding_rs::SHIFT_JIS),
    ] {
        let saved = format!("id;x\n{name};1\n");
        let units = || saved.encode_utf16();
        for bytes in [
            page.encode(&saved).0.into_owned(),
            [0xfeff].into_iter().chain(units()).flat_map(u16::to_be_bytes).collect(),
            units().flat_map(u16::to_le_bytes).collect(),
        ] {
            assert_eq!(read(bytes), [(name.into(), 1.0)]);
        }
    }
}

#[test]
fn a_guess_warns_and_can_be_overruled() {
    let saved = b"id,x\nZo\xeb,1\n";
    let mut text = Text::new("t.csv", &saved[..], Dialect::default());
    text.peek().unwrap();
    assert!(text.warning().unwrap().contains("not UTF-8"));
    let mut dialect = Dialect::default();
    dialect.encoding = "cp1251".parse().ok();
    assert_eq!(read_as(saved, dialect).unwrap()[0].0, "Zoл");
}

#[test]
fn characters_survive_chunk_borders() {
    let rows = read(format!("id,x\n{}", "山小屋,1.5\n".repeat(60_000)));
    assert_eq!(rows, vec![("山小屋".into(), 1.5); 60_000]);
    let late = [b"id,x\n".to_vec(), b"a,1\n".repeat(100_000), b"Caf\xe9 du lac,2\n".to_vec()];
    assert_eq!(read(late.concat())[100_000].0, "Café du lac");
}

#[test]
fn three_digits_after_a_mark_follow_the_file() {
    for (saved, value) in [
        ("id,x\na,1.234\n", 1.234),
        ("id;x\na;1.234\n", 1.234),
        ("id;x\na;1,234\n", 1.234),
        ("id;x\na;1.234\nb;0,5\n", 1234.0),
        ("id;x;y\na;1.234;4.000.000\n", 1234.0),
        ("id,x\na,\"1,234\"\nb,0.5\n", 1234.0),
        ("id\tx\na\t0,234\n", 0.234),
    ] {
        assert_eq!(read(saved)[0].1, value, "{saved:?}");
    }
    assert_refused("id\tx\na\t1,234\n", "row 1: \"1,234\" in `x` could be 1.234 or 1234");
    let mut dialect = Dialect::default();
    dialect.decimal_mark = Some(DecimalMark::Comma);
    assert_eq!(read_as("id\tx\na\t1,234\n", dialect).unwrap()[0].1, 1.234);
}

#[test]
fn faults_are_named() {
    assert_refused("", "empty");
    assert_refused("a,b\n1,2\n", "no header names the columns id,x");
    assert_refused("id,x,X\na,1,2\n", "columns 2 and 3");
    assert_refused("id,x\na,1\nb,1,5\n", "row 2: it has 3 cells");
    assert_refused("id,x\n\"a,1\nb,2\n", "row 1: a quotation mark");
    assert_refused("id,x\na\n", "`x` is empty");
    assert_refused("id;x\na;1,5\nb;2.5\n", "row 2");
    assert_refused(b"id,x\n\xc3\xa9t\xc3\xa9,1\nZo\xeb,2\n", "line 3 is not valid UTF-8");
    assert_refused(b"PK\x03\x04", "workbook");
    for cell in ["NaN", "inf", "1e999", "n/a", "1 2", "1.2.3", "12 m"] {
        assert_refused(format!("id,x\na,{cell}\n"), "is not a number");
    }
}

#[test]
fn an_endless_row_is_refused() {
    let text = Text::new("t.csv", b"x\n".chain(std::io::repeat(b'1')), Dialect::default());
    let mut table = Table::new(text, "x", |header| header.has(&["x"])).unwrap();
    assert!(table.next_row().unwrap_err().to_string().contains("1 MiB"));
}

#[test]
fn a_default_header_names_bare_numbers() {
    for saved in ["1.5 2 3\n", "# cloud\n1.5, 2, 3\n", "1,5;2;3;9\n", "1,5\t2\t3\n", "1.5,2,3"] {
        let text = Text::new("t.xyz", saved.as_bytes(), Dialect::default());
        let names = ["x", "y", "z"];
        let mut table = Table::with_default_header(text, "z", |h| h.has(&["z"]), &names).unwrap();
        let columns = names.map(|name| table.require(&[name]).unwrap());
        let row = table.next_row().unwrap().unwrap();
        assert_eq!(columns.map(|column| row.number(column).unwrap()), [1.5, 2.0, 3.0], "{saved}");
    }
}
