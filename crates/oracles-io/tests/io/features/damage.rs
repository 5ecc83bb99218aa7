//! Files with bytes changed at random give an answer or an error that names them.

use rand::RngExt;

use super::markup::{EARTH, GARMIN};
use super::shapefile::part;
use super::{Folder, PARKS, barriers, huts_as_text, written_by_gdal};

#[test]
fn damaged_files_do_not_panic() {
    let folder = Folder::new();
    let texts = [GARMIN, EARTH, PARKS, &huts_as_text()[1]].map(|text| text.as_bytes().to_vec());
    let mut samples = texts.map(|bytes| ("t".to_owned(), bytes)).to_vec();
    samples
        .extend(written_by_gdal("parks").iter().map(|it| ("t".into(), std::fs::read(it).unwrap())));
    for extension in ["shp", "shx", "dbf", "prj"] {
        samples.push((format!("parks.{extension}"), part("parks", extension)));
    }
    samples.iter().for_each(|(name, bytes)| drop(folder.write(name, bytes)));

    let mut random = testkit::random(1);
    let mut refusals = 0;
    for (name, sound) in &samples {
        for _ in 0..40 {
            let mut bytes = sound.clone();
            for _ in 0..random.random_range(1..6) {
                let at = random.random_range(0..bytes.len());
                bytes[at] =
                    [0, 0x7f, 0xff, random.random(), sound[at / 2]][random.random_range(0..5)];
            }
            if random.random_range(0..8) == 0 {
                bytes.truncate(random.random_range(0..bytes.len()));
            }
            if let Err(error) = barriers(&folder.write(name, bytes)) {
                assert!(
                    error.to_string().starts_with(folder.0.path().to_str().unwrap()),
                    "{error}"
                );
                refusals += 1;
            }
        }
        folder.write(name, sound);
    }
    assert!((100..40 * samples.len()).contains(&refusals), "{refusals}");
}
