use std::io::Cursor;

use graph::Units;
use laz::{LasZipCompressor, LazVlrBuilder};
use oracles_io::surface::Classes;

use super::*;

const WITHHELD: u8 = 0xff;
const CLASSES: [u8; 7] = [5, 2, 7, 2, WITHHELD, 2, 2];

fn point(format: u8, index: i32, class: u8) -> Vec<u8> {
    let mut point = [index * 700, index * index * 130, index + 50].map(i32::to_le_bytes).concat();
    point.resize(if format < 6 { 20 } else { 30 }, 0);
    point[14] = if format < 6 { 0x09 } else { 0x11 };
    match (format, class) {
        (..6, WITHHELD) => point[15] = 0x82,
        (..6, _) => point[15] = class,
        (_, WITHHELD) => point[15..17].copy_from_slice(&[4, 2]),
        _ => point[16] = class,
    }
    point
}

fn record(owner: &str, id: u16, content: &[u8]) -> Vec<u8> {
    let numbers = [id, content.len() as u16].map(u16::to_le_bytes).concat();
    [format!("\0\0{owner:\0<16}").as_bytes(), &numbers, &[0; 32], content].concat()
}

/// LAS 1.2 with geo keys for format 0, and LAS 1.4 with well-known text for format 6; in feet.
fn file(format: u8, is_compressed: bool, classes: &[u8]) -> Vec<u8> {
    let points: Vec<_> =
        (0..).zip(classes).map(|(index, &class)| point(format, index, class)).collect();
    let packing = LazVlrBuilder::default().with_point_format(format, 0).unwrap();
    let packing = packing.with_fixed_chunk_size(4).build();
    let keys = [1, 1, 0, 1, 3072, 0, 1, 2992].map(u16::to_le_bytes).concat();
    let mut records = vec![match format {
        0 => record("LASF_Projection", 34735, &keys),
        _ => record("LASF_Projection", 2112, b"PROJCS[\"Oregon\",UNIT[\"foot\",0.3048]]\0"),
    }];
    if is_compressed {
        let mut content = Vec::new();
        packing.write_to(&mut content).unwrap();
        records.push(record("laszip encoded", 22204, &content));
    }

    let (length, minor, count_at) = if format == 0 { (227, 2, 107) } else { (375, 4, 247) };
    let mut file = [vec![0; length], records.concat()].concat();
    let start = file.len() as u32;
    let mut put = |at: usize, bytes: &[u8]| file[at..at + bytes.len()].copy_from_slice(bytes);
    put(0, b"LASF");
    put(24, &[1, minor]);
    put(94, &(length as u16).to_le_bytes());
    put(96, &[start, records.len() as u32].map(u32::to_le_bytes).concat());
    put(104, &[format | (u8::from(is_compressed) << 7), points[0].len() as u8]);
    put(count_at, &[points.len() as u8]);
    put(131, &[0.5, 0.5, 0.25, 1000.0, 2000.0, 0.0].map(f64::to_le_bytes).concat());
    if !is_compressed {
        return [file, points.concat()].concat();
    }
    let mut output = Cursor::new(file);
    output.set_position(start.into());
    let mut compressor = LasZipCompressor::new(output, packing).unwrap();
    compressor.compress_many(&points.concat()).and_then(|()| compressor.done()).unwrap();
    compressor.into_inner().into_inner()
}

fn kept(surface: &SurfaceFile) -> Vec<usize> {
    (0..9).filter(|&number| vertex(surface, number).is_some()).collect()
}

#[test]
fn keeps_the_ground_or_else_all_but_noise() {
    for (format, is_compressed) in [(0, false), (0, true), (6, false), (6, true)] {
        let surface = read("a.las", file(format, is_compressed, &CLASSES)).unwrap();
        assert_eq!(kept(&surface), [1, 3, 5, 6]);
        assert_eq!(vertex(&surface, 5), Some(Point3::new(2750.0, 3625.0, 13.75)));
        assert_eq!(surface.space.units(), Some(Units::planar(FOOT)));

        let unclassed =
            read("a.las", file(format, is_compressed, &[0, 1, 7, 5, WITHHELD])).unwrap();
        assert_eq!(kept(&unclassed), [0, 1, 3]);
        assert_warned(&unclassed, "no point is classed as ground");
    }
}

#[test]
fn key_points_are_ground_where_the_format_has_them() {
    let classes = [1, 8, 2, 9, 2, 8, 2];
    let legacy = read("a.las", file(0, false, &classes)).unwrap();
    assert_eq!(kept(&legacy), [1, 2, 4, 5, 6]);

    let reserved = read("a.las", file(6, false, &classes)).unwrap();
    assert_eq!(kept(&reserved), [2, 4, 6]);
    assert_warned(&reserved, "class 8 is reserved");
}

#[test]
fn classes_can_be_chosen() {
    let choosing =
        |classes: &[u8]| Options::default().classes(Classes::from_iter(classes.to_vec()));
    for (format, is_compressed) in [(0, false), (6, true)] {
        let bytes = file(format, is_compressed, &[1, 8, 2, 9, 7, WITHHELD, 2]);
        let surface = read_among(&[("a.las", &bytes)], &choosing(&[2, 7, 9, 200])).unwrap();
        assert_eq!(kept(&surface), [2, 3, 4, 6]);

        let error = read_among(&[("a.las", &bytes)], &choosing(&[6])).unwrap_err().to_string();
        assert!(error.contains("asks for 6, but its points' classes are 1,2,7,8,9"), "{error}");
    }
    let table = read_among(&[("a.xyz", b"0 0 0\n5 1 0\n2 7 1\n")], &choosing(&[2])).unwrap();
    assert_warned(&table, "`classes()` is ignored");
}

#[test]
fn refuses_lies_and_damage() {
    for (format, is_compressed, count_at) in [(0, false, 107), (0, true, 107), (6, true, 247)] {
        let mut bytes = file(format, is_compressed, &CLASSES);
        // The last bytes of a compressed file are padding.
        let padding = if is_compressed { 3 } else { 0 };
        for length in (0..bytes.len() - padding).step_by(3) {
            assert!(read("a.las", &bytes[..length]).is_err(), "opens when cut to {length}");
        }
        assert_survives_changes("a.las", &bytes);
        bytes[count_at + 3] = 200;
        assert_refused("a.las", &bytes, "the header promises");
    }
}
