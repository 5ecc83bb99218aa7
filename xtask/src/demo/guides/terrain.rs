//! Five questions about one range of hills.

use std::path::Path;

use anyhow::{Context, Result};
use graph::{
    Barrier, CostModel, CostSurface, GroundLimits, HeightGrid, PoiId, Point2, Profile, Space,
    Terrain, TriangleMesh,
};
use oracles_io::CostUnit::{Metres, Seconds};
use oracles_io::plot::Map;
use oracles_io::reach::isochrones;
use rc_oracle::RcOracle;
use ssad::{Geodesics, Reach, Search};
use xtask::terrain::crater;

use crate::demo::terrain::walking_time;

const COLUMNS: usize = 301;
const ROWS: usize = 121;
const SPACING: f64 = 20.0;
/// The x, y, radius and height of each, in metres.
const HILLS: [[f64; 4]; 7] = [
    [700.0, 1900.0, 650.0, 260.0],
    [1500.0, 500.0, 550.0, 220.0],
    [2500.0, 1500.0, 560.0, 330.0],
    [3200.0, 1050.0, 520.0, 300.0],
    [4300.0, 2100.0, 600.0, 280.0],
    [4700.0, 300.0, 500.0, 180.0],
    [5600.0, 1400.0, 600.0, 240.0],
];
const HUTS: [[f64; 2]; 10] = [
    [3600.0, 1700.0],
    [300.0, 600.0],
    [1000.0, 1300.0],
    [1900.0, 1300.0],
    [1800.0, 2200.0],
    [2800.0, 400.0],
    [4200.0, 700.0],
    [5200.0, 2000.0],
    [5700.0, 500.0],
    [500.0, 2200.0],
];
/// Ground that is steeper is closed. The hills are gentler, and a crater's walls are not.
const STEEPEST_DEGREES: f64 = 33.0;

/// They are smooth, since the relief of rough ground makes a picture several times as large.
fn hills() -> Result<HeightGrid> {
    let height = |cell: usize| {
        let at = Point2::new((cell % COLUMNS) as f64, (ROWS - 1 - cell / COLUMNS) as f64) * SPACING;
        let rise = |[x, y, radius, height]: [f64; 4]| {
            height * (-(at.distance([x, y].into()) / radius).powi(2)).exp()
        };
        let height = 1000.0 + HILLS.into_iter().map(rise).sum::<f64>();
        // `crater` rounds so too, which would otherwise move every vertex.
        f64::from(height as f32)
    };
    Ok(HeightGrid::new(COLUMNS, ROWS, SPACING, (0..COLUMNS * ROWS).map(height))?)
}

fn relief(ground: &HeightGrid, title: &str) -> Result<Map> {
    let mut map = Map::relief(ground).context("the ground has no heights")?;
    map.set_title(title);
    Ok(map)
}

fn add_path(map: &mut Map, caption: &str, path: &graph::Path) {
    map.add_path(caption, path.points().iter().map(|point| point.xy()));
}

pub(super) fn nearest_huts(picture: &Path) -> Result<()> {
    let ground = hills()?;
    let huts = HUTS.iter().map(|&hut| ground.snap(hut)).collect::<Result<Vec<_>, _>>()?;
    let oracle = RcOracle::builder(&ground).epsilon(0.01).build(&huts)?;
    let start = PoiId::new(0);

    let mut map = relief(&ground, "The four huts that are nearest over the ground")?;
    let mut labels = vec![String::new(); HUTS.len()];
    labels[start.index()] = "start".into();
    // The nearest of all is the start itself.
    for hut in &oracle.nearest(start, 5)[1..] {
        let label = format!("{:.0} m", hut.distance);
        add_path(&mut map, &label, &oracle.path(start, hut.id).context("a hut is cut off")?);
        labels[hut.id.index()] = label;
    }
    for (label, hut) in labels.iter().zip(HUTS) {
        map.add_poi(label, hut.into());
    }
    Ok(map.save(picture)?)
}

pub(super) fn quickest_walk(picture: &Path) -> Result<()> {
    let ground = hills()?;
    let fence = [Barrier::line([[4310.0, 650.0], [4410.0, 1550.0]])];
    let priced = |model: CostModel| CostSurface::new(&ground, &model.avoid(fence.clone()));
    let by_length = Space::from(priced(CostModel::length())?);
    let on_foot = Space::from(priced(CostModel::walking_time())?);

    let mut map = relief(&ground, "The shortest route is not the quickest walk")?;
    map.add_avoided(&fence);
    map.add_poi("fence", [4330.0, 830.0].into());
    for (name, space) in [("Shortest route", &by_length), ("Quickest walk", &on_foot)] {
        let (from, to) = (space.snap([400.0, 1200.0])?, space.snap([5100.0, 1200.0])?);
        let path = Search::new(space).path(from, to).context("there is no way")?;
        let profile = Profile::new(&path, space).context("the path has no heights")?;
        let time = Seconds.label(walking_time(&on_foot, &path));
        add_path(&mut map, name, &path);
        map.add_profile(&format!("{name}, {time}"), &profile);
    }
    Ok(map.save(picture)?)
}

pub(super) fn walking_times(picture: &Path) -> Result<()> {
    let on_foot = Space::from(CostSurface::new(&hills()?, &CostModel::walking_time())?);
    let huts = [HUTS[2], HUTS[0], HUTS[8]];
    let places = huts.iter().map(|&hut| on_foot.snap(hut)).collect::<Result<Vec<_>, _>>()?;
    let reach = Reach::outward(&on_foot, places, f64::INFINITY);
    let bands = isochrones(&reach, &[300.0, 600.0, 900.0, 1200.0, 1500.0]);

    let mut map = Map::grey_relief(&on_foot).context("the ground has no heights")?;
    map.set_title("How soon help can come from three huts");
    map.add_isochrones("Walking time from the nearest hut", &bands, Seconds);
    for hut in huts {
        map.add_poi("hut", hut.into());
    }
    Ok(map.save(picture)?)
}

/// The faces that are not too steep.
fn open_ground(ground: &HeightGrid) -> Result<TriangleMesh> {
    let limits = GroundLimits::new().max_slope(STEEPEST_DEGREES);
    Ok(Terrain::new(ground)?.within(limits)?.mesh().clone())
}

fn geodesic(mesh: &TriangleMesh, [from, to]: [[f64; 2]; 2]) -> Result<graph::Path> {
    Geodesics::new(mesh).path(mesh.snap(from)?, mesh.snap(to)?).context("there is no way")
}

/// Tints the faces that have moved.
fn add_change(map: &mut Map, before: &HeightGrid, after: &HeightGrid) -> Result<()> {
    let (before, after) = (TriangleMesh::from_grid(before)?, TriangleMesh::from_grid(after)?);
    let corners =
        |mesh: &TriangleMesh, face: &[u32; 3]| face.map(|at| mesh.vertices()[at as usize]);
    let moved = after.faces().iter().filter(|face| corners(&before, face) != corners(&after, face));
    map.add_area("changed", moved.map(|face| corners(&after, face).map(|corner| corner.xy())));
    Ok(())
}

pub(super) fn before_and_after(picture: &Path) -> Result<()> {
    let before = hills()?;
    let after = crater(&before, [0.68, 0.52], 0.04);
    let ends = [[900.0, 1000.0], [5200.0, 1150.0]];

    let mut map = relief(&after, "The shortest way before (red) and after (blue) a collapse")?;
    add_change(&mut map, &before, &after)?;
    add_path(&mut map, "Before", &geodesic(&open_ground(&before)?, ends)?);
    add_path(&mut map, "After", &geodesic(&open_ground(&after)?, ends)?);
    map.add_poi("village", ends[0].into());
    map.add_poi("clinic", ends[1].into());
    Ok(map.save(picture)?)
}

pub(super) fn among_craters(picture: &Path) -> Result<()> {
    let before = hills()?;
    let centres = [[0.25, 0.42], [0.66, 0.62], [0.8, 0.35]];
    let after = centres.iter().fold(before.clone(), |ground, &at| crater(&ground, at, 0.018));
    let trips = [
        [[310.0, 1130.0], [2950.0, 1930.0]],
        [[2230.0, 210.0], [5750.0, 2170.0]],
        [[3430.0, 1570.0], [4570.0, 330.0]],
        [[650.0, 250.0], [2050.0, 830.0]],
    ];

    let mut map = relief(&after, "Between any two positions, after three changes to the ground")?;
    add_change(&mut map, &before, &after)?;
    let mesh = open_ground(&after)?;
    for ends in trips {
        let path = geodesic(&mesh, ends)?;
        add_path(&mut map, &Metres.label(path.length()), &path);
    }
    Ok(map.save(picture)?)
}
