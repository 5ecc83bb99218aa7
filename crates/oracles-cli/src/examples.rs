//! What each `--help` ends with. A test runs these on `fixtures/inputs`, after those of `build`.

pub(crate) const OVERVIEW: &str = "\
Examples:
  # Build an index once, and then ask it as often as you like
  oracles build rc hills.tif --pois huts.csv -o hills.oracle
  oracles distance hills.oracle --from base --to summit
  # Each command has its own options and examples
  oracles build --help

The examples' files are in fixtures/inputs, and the manual is in docs, both in the source tree.";

pub(crate) const BUILD: &str = "\
Examples:
  # Distances between huts over an elevation model, at most 10% over the shortest
  oracles build rc hills.tif --pois huts.csv -o hills.oracle
  # Walking times between any two places, with no step steeper than 30 degrees
  oracles build ti-a2a hills.tif --cost time --max-slope 30 -o walk.oracle
  # Terrain that will be surveyed again
  oracles build up hills.tif --pois huts.csv -o valley.oracle
  # Roads from OpenStreetMap, with their fuel stations; and the same for export to SQL
  oracles build in-path village.osm --pois amenity=fuel -o fuel.oracle
  oracles build in-path-blocks village.osm --pois amenity=fuel --detour 10% -o blocks.oracle
  # A building
  oracles build indoor mall.geojson -o mall.oracle
  # Parks, in which a metre counts as half a metre
  oracles build zones parks.geojson --alpha 0.5 -o parks.oracle";

pub(crate) const DISTANCE: &str = "\
Examples:
  # One pair of POIs
  oracles distance hills.oracle --from base --to summit
  # A file of pairs, with one of its columns copied to the answers
  oracles distance fuel.oracle commutes.csv --keep driver -o distances.csv";

pub(crate) const PATH: &str = "\
Examples:
  # A line for each pair, as GeoJSON
  oracles path hills.oracle trips.csv -o routes.geojson
  # One drive round a flooded area, as a GPX track
  oracles path fuel.oracle --from 7.419,43.729 --to 7.427,43.735 --avoid flood.geojson -o drive.gpx";

pub(crate) const MATRIX: &str = "\
Examples:
  # From every hut to every hut, with their ids
  oracles matrix hills.oracle huts.csv --keep id";

pub(crate) const NEAREST: &str = "\
Examples:
  # The two fuel stations that are nearest to each place of a file
  oracles nearest fuel.oracle districts.csv -k 2
  # The nearest thing with both words, from x = 12, y = 4 on level 0
  oracles nearest mall.oracle --from 12,4,0 -k 1 --keywords \"almond milk\"";

pub(crate) const REACH: &str = "\
Examples:
  # A raster of the walking time from the nearest hut, in seconds
  oracles reach walk.oracle huts.csv -o seconds.tif
  # Polygons of the ground from which a hut is within one minute, and two
  oracles reach walk.oracle huts.csv --inward --bands 60,120 -o shelter.geojson";

pub(crate) const IN_PATH: &str = "\
Examples:
  # The POIs that make a trip at most 10% longer, and by how much
  oracles in-path fuel.oracle --from 7.419,43.729 --to 7.427,43.735 --detour 10% --extra
  # How many cars could stop at each POI for at most 500 m more
  oracles in-path fuel.oracle commutes.csv --detour 500 --count --weight cars";

pub(crate) const TRIP: &str = "\
Examples:
  # From x = 12, y = 4 on level 0 and back, by a cash machine and a shelf of almond milk
  oracles trip mall.oracle --from 12,4,0 --to 12,4,0 --visit atm --items \"almond milk\"";

pub(crate) const SNAP: &str = "\
Examples:
  # Where the POIs were put
  oracles snap fuel.oracle
  # Where a trip from this position would start
  oracles snap fuel.oracle --from 7.4200,43.7295";

pub(crate) const UPDATE: &str = "\
Examples:
  # Take a new survey, ignoring differences of up to 10 cm
  oracles update valley.oracle landslide.asc --tolerance 0.1
  # Close or slow some streets, in a copy of the index
  oracles update fuel.oracle --weights roadworks.csv -o roadworks.oracle
  # Take a lift out of service
  oracles update mall.oracle --close-link lift";

pub(crate) const COMPACT: &str = "\
Examples:
  # The copy has no surface, so it is asked by POI id
  oracles compact valley.oracle -o field.oracle
  oracles distance field.oracle --from base --to summit";

pub(crate) const UPGRADE: &str = "\
Examples:
  # Replace the file by the same index in the current format
  oracles upgrade hills.oracle";

pub(crate) const EXPORT: &str = "\
Examples:
  # A SQLite database
  oracles export blocks.oracle -o blocks.sqlite
  # A folder with a CSV file for each table
  oracles export blocks.oracle -o tables";

pub(crate) const PLOT: &str = "\
Examples:
  # Shaded relief, with the path of each pair
  oracles plot hills.oracle trips.csv --title \"Hut to hut\" -o routes.svg";

pub(crate) const CONVERT: &str = "\
Examples:
  # Convert a venue, correct it in a GIS if need be, and build from the result
  oracles convert library.osm -o library.geojson
  oracles build indoor library.geojson -o library.oracle";

pub(crate) const INFO: &str = "\
Examples:
  oracles info hills.oracle";
