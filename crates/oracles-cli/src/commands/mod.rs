//! The subcommands, one to a file.

mod build;
mod compact;
mod conditions;
mod convert;
mod costs;
mod distance;
mod export;
mod in_path;
mod info;
mod matrix;
mod nearest;
mod pair_question;
mod path;
mod plot;
mod reach;
mod reading;
mod snap;
mod trip;
mod update;
mod upgrade;

use crate::console::Stats;
use crate::examples;
use crate::settings::Settings;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Build an index and store it
    #[command(after_help = examples::BUILD)]
    Build(build::Build),
    /// Print the distance between each pair of places, as CSV
    #[command(after_help = examples::DISTANCE)]
    Distance(distance::Distance),
    /// Print the path between each pair of places, as GeoJSON or GPX
    #[command(after_help = examples::PATH)]
    Path(path::Path),
    /// Print the distance from every place of one file to every place of another, as CSV
    #[command(after_help = examples::MATRIX)]
    Matrix(matrix::Matrix),
    /// Print the POIs nearest to each place, as CSV, or the paths to them as GeoJSON
    #[command(after_help = examples::NEAREST)]
    Nearest(nearest::Nearest),
    /// Write the least cost from the nearest place to everywhere: a raster, polygons, a table or a map
    #[command(after_help = examples::REACH)]
    Reach(reach::Reach),
    /// Print the POIs that are on the way between each pair of places, as CSV
    #[command(after_help = examples::IN_PATH)]
    InPath(in_path::InPath),
    /// Print the shortest round of errands between each pair of places, as CSV
    #[command(after_help = examples::TRIP)]
    Trip(trip::Trip),
    /// Print where each place or POI is put on the roads, and how far that moves it, as CSV
    #[command(after_help = examples::SNAP)]
    Snap(snap::Snap),
    /// Change an index's surface, weights, doors, links or POIs, and print what that took
    #[command(after_help = examples::UPDATE)]
    Update(update::Update),
    /// Store a small copy of an `up` index, for queries only
    #[command(after_help = examples::COMPACT)]
    Compact(compact::Compact),
    /// Store an index of an earlier release again, in the format that opens soonest
    #[command(after_help = examples::UPGRADE)]
    Upgrade(upgrade::Upgrade),
    /// Write block pairs and POIs as SQL tables
    #[command(after_help = examples::EXPORT)]
    Export(export::Export),
    /// Draw a map with the POIs and paths on it, as SVG
    #[command(after_help = examples::PLOT)]
    Plot(plot::Plot),
    /// Write an IMDF, IndoorGML or OpenStreetMap venue in our own GeoJSON, which can be corrected
    #[command(after_help = examples::CONVERT)]
    Convert(convert::Convert),
    /// Check an index, and print its kind, sizes, guarantee and units
    #[command(after_help = examples::INFO)]
    Info(info::Info),
}

impl Command {
    pub(crate) fn run(self, settings: &Settings) -> anyhow::Result<Stats> {
        match self {
            Self::Build(command) => command.run(settings),
            Self::Distance(command) => command.run(settings),
            Self::Path(command) => command.run(settings),
            Self::Matrix(command) => command.run(settings),
            Self::Nearest(command) => command.run(settings),
            Self::Reach(command) => command.run(settings),
            Self::Update(command) => command.run(settings),
            Self::Compact(command) => command.run(settings),
            Self::Upgrade(command) => command.run(settings),
            Self::InPath(command) => command.run(settings),
            Self::Export(command) => command.run(settings),
            Self::Trip(command) => command.run(settings),
            Self::Snap(command) => command.run(settings),
            Self::Plot(command) => command.run(settings),
            Self::Convert(command) => command.run(settings),
            Self::Info(command) => command.run(settings),
        }
    }
}
