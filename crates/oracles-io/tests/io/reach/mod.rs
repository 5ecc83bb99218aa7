mod isochrones;
mod rasters;

use graph::{HeightGrid, NodeId, Point3, TriangleMesh, Units};
use oracles_io::CostUnit;
use oracles_io::plot::Map;
use oracles_io::reach::{SourceTable, isochrones, round_bands, write_table};
use oracles_io::surface::VertexMap;
use ssad::Reach;

/// From the west end of a level row of cells, each `step` wide. The last is `spike` high.
fn along_a_row(step: f64, spike: f64, limit: f64) -> Reach {
    let heights = (0..=200).map(|cell| if cell == 200 { spike } else { 0.0 });
    let grid = HeightGrid::new(201, 1, step, heights).unwrap();
    Reach::outward(&grid, grid.node(0, 0), limit)
}

#[test]
fn default_bands_are_round_and_cover_all_that_is_reached() {
    let bands = |step, spike, limit, unit| round_bands(&along_a_row(step, spike, limit), unit);
    let all = f64::INFINITY;
    assert_eq!(bands(9.0, 0.0, all, CostUnit::Metres), [500.0, 1000.0, 1500.0, 2000.0]);
    assert_eq!(bands(0.0022, 0.0, all, CostUnit::Unstated), [0.1, 0.2, 0.3, 0.4, 0.5]);
    assert_eq!(bands(26.0, 0.0, all, CostUnit::Seconds)[..3], [900.0, 1800.0, 2700.0]);
    // One spike gets a band of its own, and a limit is the last band.
    assert_eq!(bands(9.0, 9e4, all, CostUnit::Metres), [500.0, 1000.0, 1500.0, 2000.0, 1e5]);
    assert_eq!(bands(9.0, 0.0, 850.0, CostUnit::Metres), [200.0, 400.0, 600.0, 800.0, 850.0]);
    assert!(bands(9.0, 0.0, 0.0, CostUnit::Metres).is_empty());
}

#[test]
fn a_table_has_each_vertex_with_its_source_and_that_source_s_cells() {
    let corners = [[0.0, 0.0, 0.0], [3.0, 0.0, 0.0], [0.0, 4.0, 0.0], [7.0, 9.0, 1.0]];
    let mesh = TriangleMesh::new(corners.map(Point3::from), [[0, 1, 2]], Units::METRES).unwrap();
    let reach = Reach::outward(&mesh, [2, 1].map(NodeId::new), f64::INFINITY);
    let mut sources = SourceTable::with_columns(["name, in full"]);
    sources.push(4, vec!["=hut".into()]);
    sources.push(7, vec!["007".into()]);
    let mut table = Vec::new();
    write_table(&mut table, &reach, &VertexMap::identity(4), &sources).unwrap();
    assert_eq!(
        String::from_utf8(table).unwrap(),
        "vertex,distance,row,\"name, in full\"\n0,3,7,007\n1,0,7,007\n2,0,4,'=hut\n3,,,\n"
    );
}

#[test]
fn a_map_has_its_bands_under_its_paths_and_a_legend() {
    let reach = along_a_row(30.0, 0.0, f64::INFINITY);
    let mut map = Map::grey_relief(reach.space()).unwrap();
    map.add_path("the way", [[0.0, 0.0].into(), [600.0, 0.0].into()]);
    map.add_isochrones("<Time>", &isochrones(&reach, &[5400.0, 900.0]), CostUnit::Seconds);
    let svg = map.to_svg();
    let parts = [
        "<image",
        "≤ 15 min</title>",
        "≤ 1 h 30 min</title>",
        "the way",
        "&lt;Time&gt;",
        "≤ 15 min</text>",
    ];
    assert!(parts.map(|part| svg.find(part).expect(part)).is_sorted());
}
