//! What transforming adds to a place, beside pyproj on an array of the same places.

use benches::{Report, duration, python, times};
use graph::{Point2, Rect};
use oracles_io::crs::{Crs, Transform};
use oracles_io::{BaseMap, Frame};

/// Along each side of a square of places.
const SIDE: u32 = 100;

/// Reads two codes and then coordinates, and prints the processor seconds of a place.
const PYPROJ: &str = "
import sys, time, numpy, pyproj
numbers = numpy.array(sys.stdin.read().split(), float)
transformer = pyproj.Transformer.from_crs(int(numbers[0]), int(numbers[1]), always_xy=True)
x, y = numbers[2::2].copy(), numbers[3::2].copy()
def run():
    start = time.process_time()
    transformer.transform(x, y)
    return (time.process_time() - start) / len(x)
print(min(run() for _ in range(20)))
";

fn main() {
    Report::run(|report| {
        report.section("Transforming a place, on generated grids of places", |report| {
            for (what, from, to, centre) in [
                ("GPS to UTM", 4326, 32632, [8.0, 46.5]),
                ("GPS to Lambert-93", 4326, 2154, [2.3, 48.9]),
                ("One UTM zone to the next", 32633, 32632, [12.0, 46.5]),
                ("GPS to the British grid, with a datum shift", 4326, 27700, [-3.2, 56.0]),
                ("GPS to the Swiss grid, with a datum shift", 4326, 2056, [7.4, 46.9]),
                ("NAD27's UTM to WGS84's, with a datum shift", 26710, 32610, [-122.2, 46.2]),
                ("Gauss-Krüger to the Dutch grid, with two", 31466, 28992, [6.2, 51.5]),
            ] {
                measure(report, what, [from, to], centre.into());
            }
        });
    });
}

/// On places within half a degree of `centre`.
fn measure(report: &mut Report, what: &str, codes: [u32; 2], centre: Point2) {
    let [from, to] = codes.map(Crs::from_epsg);
    let places_in = |crs: &Crs| {
        let transform = Transform::new(&Crs::wgs84(), crs).unwrap();
        let offsets = (0..SIDE * SIDE)
            .map(|at| [at % SIDE, at / SIDE].map(|step| f64::from(step) / f64::from(SIDE) - 0.5));
        Vec::from_iter(offsets.map(|offset| transform.apply(centre + offset.into()).unwrap()))
    };
    let places = places_in(&from);
    let map = BaseMap::new(to.units().unwrap(), Rect::around(places_in(&to)).unwrap()).crs(to);
    let ours = report.time(what, &places, |&place| map.place(place, Frame::Stated(&from)).unwrap());

    let coordinates = String::from_iter(places.iter().map(|at| format!(" {} {}", at.x, at.y)));
    let peer = python(PYPROJ, format!("{} {}{coordinates}", codes[0], codes[1]).as_bytes());
    let beside = peer.map(|[peer]| format!("{} pyproj's ({})", times(ours / peer), duration(peer)));
    report.row(what, duration(ours), beside.unwrap_or_default(), "1 µs");
}
