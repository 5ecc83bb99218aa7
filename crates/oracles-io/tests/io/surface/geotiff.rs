use std::collections::BTreeMap;

use graph::Units;
use oracles_io::surface::{Options, SurfaceFile};

use super::*;

/// A little-endian, uncompressed TIFF, written without the `tiff` crate.
#[derive(Clone, Default)]
pub(super) struct Tiff {
    /// Each tag's type, count and bytes.
    tags: BTreeMap<u16, (u16, usize, Vec<u8>)>,
    chunks: Vec<Vec<u8>>,
}

impl Tiff {
    /// 3 by 2 cells of 10 by 20, whose north-west corner is (1000, 5000), in one strip.
    pub(super) fn new<const N: usize>(format: u16, samples: [[u8; N]; 6]) -> Self {
        Self { chunks: vec![samples.concat()], ..Self::default() }
            .size(3, 2)
            .shorts(258, &[8 * N as u16])
            .shorts(262, &[1])
            .shorts(339, &[format])
            .doubles(33550, &[10.0, 20.0, 0.0])
            .doubles(33922, &[0.0, 0.0, 0.0, 1000.0, 5000.0, 0.0])
    }

    pub(super) fn plain() -> Self {
        Self::new(2, [1, 2, 3, 4, 5, 6].map(i16::to_le_bytes))
    }

    pub(super) fn size(self, columns: u32, rows: u32) -> Self {
        self.longs(256, &[columns]).longs(257, &[rows])
    }

    fn tag(mut self, tag: u16, kind: u16, count: usize, bytes: impl Iterator<Item = u8>) -> Self {
        self.tags.insert(tag, (kind, count, bytes.collect()));
        self
    }

    pub(super) fn shorts(self, tag: u16, values: &[u16]) -> Self {
        self.tag(tag, 3, values.len(), values.iter().flat_map(|v| v.to_le_bytes()))
    }

    fn longs(self, tag: u16, values: &[u32]) -> Self {
        self.tag(tag, 4, values.len(), values.iter().flat_map(|v| v.to_le_bytes()))
    }

    fn doubles(self, tag: u16, values: &[f64]) -> Self {
        self.tag(tag, 12, values.len(), values.iter().flat_map(|v| v.to_le_bytes()))
    }

    pub(super) fn text(self, tag: u16, text: &str) -> Self {
        self.tag(tag, 2, text.len() + 1, text.bytes().chain([0]))
    }

    pub(super) fn keys(self, keys: &[(u16, u16)]) -> Self {
        let entries = keys.iter().flat_map(|&(key, value)| [key, 0, 1, value]);
        self.shorts(
            34735,
            &[1, 1, 0, keys.len() as u16].into_iter().chain(entries).collect::<Vec<_>>(),
        )
    }

    pub(super) fn unplaced(mut self) -> Self {
        self.tags.retain(|tag, _| ![33550, 33922].contains(tag));
        self
    }

    fn matrix(self, [a, b, x, c, d, y]: [f64; 6]) -> Self {
        let rows = [[a, b, 0.0, x], [c, d, 0.0, y], [0.0; 4], [0.0, 0.0, 0.0, 1.0]];
        self.unplaced().doubles(34264, rows.as_flattened())
    }

    pub(super) fn bytes(&self) -> Vec<u8> {
        let lengths: Vec<u32> = self.chunks.iter().map(|chunk| chunk.len() as u32).collect();
        let starts: Vec<u32> =
            (0..lengths.len()).map(|i| 8 + lengths[..i].iter().sum::<u32>()).collect();
        let [offsets, counts] = if self.tags.contains_key(&322) { [324, 325] } else { [273, 279] };
        let tags = self.clone().longs(offsets, &starts).longs(counts, &lengths).tags;

        let mut file = [b"II*\0\0\0\0\0".to_vec(), self.chunks.concat()].concat();
        let mut directory = (tags.len() as u16).to_le_bytes().to_vec();
        for (tag, (kind, count, mut bytes)) in tags {
            if bytes.len() > 4 {
                let start = (file.len() as u32).to_le_bytes();
                file.extend(std::mem::replace(&mut bytes, start.to_vec()));
            }
            bytes.resize(4, 0);
            directory.extend([tag, kind, count as u16, 0].iter().flat_map(|v| v.to_le_bytes()));
            directory.extend(bytes);
        }
        let start = (file.len() as u32).to_le_bytes();
        file[4..8].copy_from_slice(&start);
        [file, directory, vec![0; 4]].concat()
    }

    pub(super) fn open(&self) -> SurfaceFile {
        read("a.tif", self.bytes()).unwrap()
    }
}

pub(super) fn all(values: [i32; 6]) -> [Option<f64>; 6] {
    values.map(|value| (value != 0).then_some(value.into()))
}

pub(super) fn north_west(surface: &SurfaceFile) -> [f64; 2] {
    grid(surface).layout().centre(0, 0).into()
}

#[test]
fn reads_every_sample_type() {
    macro_rules! check {
        ($format:literal, $last:literal, $($type:ty),+) => {$(
            let values = [1, 2, 3, 4, 5, $last];
            let tiff = Tiff::new($format, values.map(|value| (value as $type).to_le_bytes()));
            assert_eq!(heights(&tiff.open()), all(values), stringify!($type));
        )+};
    }
    check!(1, 240, u8, u16, u32, u64);
    check!(2, -120, i8, i16, i64);
    check!(3, -120, f32, f64);
}

#[test]
fn places_cells() {
    assert_eq!(north_west(&Tiff::plain().open()), [1005.0, 4990.0]);
    assert_eq!(north_west(&Tiff::plain().keys(&[(1025, 2)]).open()), [1000.0, 5000.0]);
    let tied_inside = Tiff::plain().doubles(33922, &[2.0, 1.0, 0.0, 1020.0, 4980.0, 0.0]);
    assert_eq!(north_west(&tied_inside.open()), [1005.0, 4990.0]);

    for (matrix, expected) in [
        ([10.0, 0.0, 1000.0, 0.0, -20.0, 5000.0], [1, 2, 3, 4, 5, 6]),
        ([10.0, 0.0, 1000.0, 0.0, 20.0, 4960.0], [4, 5, 6, 1, 2, 3]),
        ([-10.0, 0.0, 1030.0, 0.0, -20.0, 5000.0], [3, 2, 1, 6, 5, 4]),
    ] {
        let surface = Tiff::plain().matrix(matrix).open();
        assert_eq!(
            (north_west(&surface), heights(&surface)),
            ([1005.0, 4990.0], all(expected).into())
        );
    }
    assert_refused(
        "a.tif",
        Tiff::plain().matrix([9.0, 1.0, 0.0, 1.0, -9.0, 0.0]).bytes(),
        "rotated",
    );

    let bare = Tiff::plain().unplaced();
    assert_warned(&bare.open(), "no position");
    let files = [("a.tif", &*bare.bytes()), ("a.tfw", b"10\n0\n0\n-20\n1005\n4990\n")];
    let placed = read_among(&files, &Options::default()).unwrap();
    assert_eq!(grid(&placed).layout(), grid(&Tiff::plain().open()).layout());
}

#[test]
fn finds_the_units() {
    for (keys, units) in [
        (&[(1024, 1), (3072, 32612)][..], Units::METRES),
        (&[(1024, 1), (3072, 2227)], Units::planar(US_FOOT)),
        (&[(1024, 1), (3072, 2992), (4096, 5703)], Units::planar(FOOT).with_height_unit(1.0)),
        (&[(1024, 1), (3072, 32767), (3076, 9002)], Units::planar(FOOT)),
        (&[(1024, 1), (3072, 26910), (4096, 6360)], Units::METRES.with_height_unit(US_FOOT)),
        (&[(1024, 1), (3072, 3857), (3076, 9001)], Units::WEB_MERCATOR),
        (&[(1024, 2), (2048, 4269), (4099, 9002)], Units::LON_LAT.with_height_unit(FOOT)),
    ] {
        let tiff = Tiff::plain().doubles(33922, &[0.0; 6]).keys(keys);
        assert_eq!(tiff.open().space.units(), Some(units), "{keys:?}");
    }
    assert_warned(&Tiff::plain().keys(&[(3072, 2227)]).open(), "unit of height");
    let far_north = Tiff::plain().doubles(33922, &[0.0, 0.0, 0.0, 0.0, 8_362_699.0, 0.0]);
    assert_warned(&far_north.keys(&[(3072, 3395)]).open(), "up to 99.5% too long");

    let grads = Tiff::plain().keys(&[(1024, 2), (2054, 9105)]).bytes();
    assert_refused("a.tif", &grads, "not in degrees");
    let told = read_among(&[("a.tif", &grads)], &Options::default().units(Units::planar(2.0)));
    assert_eq!(told.unwrap().space.units(), Some(Units::planar(2.0)));
}

#[test]
fn keys_that_spell_a_system_out_are_understood() {
    let spelled = |codes: &[(u16, u16)], numbers: &[(u16, f64)]| {
        let coded = codes.iter().map(|&(key, code)| [key, 0, 1, code]);
        let listed = (0..).zip(numbers).map(|(at, &(key, _))| [key, 34736, 1, at]);
        let header = [1, 1, 0, (codes.len() + numbers.len()) as u16];
        let directory = Vec::from_iter([header].into_iter().chain(coded).chain(listed).flatten());
        let values = Vec::from_iter(numbers.iter().map(|&(_, value)| value).chain([0.0]));
        let tiff = Tiff::plain().doubles(33922, &[0.0; 6]);
        tiff.shorts(34735, &directory).doubles(34736, &values).open()
    };
    let utm = spelled(&[(1024, 1), (2048, 4267), (3072, 32767), (3074, 16010), (3076, 9001)], &[]);
    assert_eq!(utm.coordinates.epsg(), Some(26710));
    let albers =
        [(3078, 29.5), (3079, 45.5), (3080, -96.0), (3081, 23.0), (3082, 0.0), (3083, 0.0)];
    let albers = spelled(&[(1024, 1), (2048, 4269), (3075, 11), (3076, 9001)], &albers);
    assert_eq!(albers.coordinates.epsg(), Some(5070));
    let moon = spelled(&[(1024, 2), (2048, 32767)], &[(2057, 1_737_400.0), (2058, 1_737_400.0)]);
    assert_eq!(moon.space.units(), Some(Units::lon_lat_on(1_737_400.0, 0.0)));
}

#[test]
fn makes_holes() {
    assert_eq!(heights(&Tiff::plain().text(42113, "2").open()), all([1, 0, 3, 4, 5, 6]));
    let floats = Tiff::new(3, [1.0, f32::NAN, -99.9, f32::MIN, 5.0, 6.0].map(f32::to_le_bytes));
    let surface = floats.clone().text(42113, "-99.9").open();
    assert_eq!(heights(&surface), all([1, 0, 0, 0, 5, 6]));
    assert_warned(&surface, "1 cells");
    assert_eq!(floats.text(42113, "nan").open().space.node_count(), 4);

    let with_alpha = Tiff::new(1, [[1, 255], [2, 0], [3, 9], [4, 255], [5, 0], [6, 255]]);
    let with_alpha = with_alpha.shorts(258, &[8, 8]).shorts(277, &[2]).shorts(338, &[2]);
    assert_eq!(heights(&with_alpha.open()), all([1, 0, 3, 4, 0, 6]));
}

#[test]
fn scales_heights_after_finding_holes() {
    let metadata = r#"<GDALMetadata><Item name="OFFSET" sample="0" role="offset">100</Item>
        <Item name="SCALE" sample="0" role="scale">2</Item>
        <Item name="UNITTYPE" sample="0" role="unittype">ft</Item></GDALMetadata>"#;
    let surface =
        Tiff::plain().keys(&[(3072, 32612)]).text(42112, metadata).text(42113, "3").open();
    assert_eq!(surface.space.units(), Some(Units::METRES.with_height_unit(FOOT)));
    let rounded: Vec<_> = heights(&surface).iter().map(|height| height.map(f64::round)).collect();
    assert_eq!(rounded, all([102, 104, 0, 108, 110, 112]));
}

#[test]
fn joins_tiles_with_padding_and_gaps() {
    let mut tiff = Tiff::new(1, [[0]; 6]).size(3, 3).shorts(322, &[2]).shorts(323, &[2]);
    tiff.chunks = vec![vec![1, 2, 4, 5], vec![3, 0, 6, 0], vec![], vec![9, 0, 0, 0]];
    let expected = [&all([1, 2, 3, 4, 5, 6])[..], &[None, None, Some(9.0)]].concat();
    assert_eq!(heights(&tiff.text(42113, "255").open()), expected);
}

#[test]
fn refuses_lies_pictures_and_damage() {
    assert_refused("a.tif", Tiff::plain().size(20_000, 20_000).bytes(), "strip 0: 12 bytes");
    assert_refused(
        "a.tif",
        Tiff::plain().size(20_000, 20_000).shorts(259, &[8]).bytes(),
        "claimed",
    );
    assert_refused("a.tif", Tiff::plain().shorts(259, &[7]).bytes(), "JPEG is not supported");
    assert_refused("a.tif", Tiff::plain().shorts(262, &[3]).bytes(), "picture");
    let bytes = Tiff::plain().keys(&[(1024, 1), (3072, 2227)]).text(42113, "-9999").bytes();
    let tight = read_among(&[("a.tif", &bytes)], &Options::default().max_memory(40));
    assert!(matches!(tight, Err(Error::TooLarge { .. })));
    assert_survives_damage("a.tif", &bytes);
}
