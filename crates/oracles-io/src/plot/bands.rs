//! Isochrones as bands of colour, with a legend.

use graph::Point2;

use super::{Map, Panel, escape, thinned};
use crate::CostUnit;
use crate::reach::Isochrone;

/// From the nearest band to the farthest. It darkens all the way, so it reads without colour too,
/// and stays clear of the reds that the first path has.
const RAMP: [[f64; 3]; 5] = [
    [255.0, 245.0, 90.0],
    [130.0, 220.0, 90.0],
    [25.0, 180.0, 160.0],
    [45.0, 115.0, 190.0],
    [95.0, 50.0, 150.0],
];
const OPACITY: f64 = 0.45;
/// In pixels: a line of the legend, a swatch's width, and about that of a character.
const LINE: f64 = 20.0;
const SWATCH: f64 = 22.0;
const CHARACTER: f64 = 7.5;

/// What the colours of the bands mean.
#[derive(Clone, Debug)]
pub(super) struct Legend {
    heading: String,
    /// Each band's colour and label.
    entries: Vec<(String, String)>,
}

impl Map {
    /// Tints the ground between each isochrone and the next, under the paths. A legend under the map
    /// has the `heading`, and each band's cost in `unit`. They show best on [grey](Self::grey_relief).
    pub fn add_isochrones(&mut self, heading: &str, isochrones: &[Isochrone], unit: CostUnit) {
        let mut nearest_first: Vec<&Isochrone> = isochrones.iter().collect();
        nearest_first.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let mut entries = Vec::new();
        let mut inner = String::new();
        for (band, isochrone) in nearest_first.into_iter().enumerate() {
            let colour = colour(band as f64 / (isochrones.len() - 1).max(1) as f64);
            let label = format!("≤ {}", unit.label(isochrone.cost));
            let outer = self.outline(isochrone);
            // The band before is a hole in this one, so that tints do not pile up.
            self.ground += &format!(
                "<path fill=\"{colour}\" fill-opacity=\"{OPACITY}\" fill-rule=\"evenodd\" \
                 stroke=\"#263238\" stroke-opacity=\"0.4\" stroke-width=\"0.6\" \
                 stroke-linejoin=\"round\" d=\"{outer}{inner}\"><title>{label}</title></path>\n"
            );
            entries.push((colour, label));
            inner = outer;
        }
        self.legend = (!entries.is_empty()).then(|| Legend { heading: escape(heading), entries });
    }

    /// As SVG path data, without the rings that are too small to see.
    fn outline(&self, isochrone: &Isochrone) -> String {
        let mut data = String::new();
        for ring in isochrone.polygons.iter().flatten() {
            let pixels: Vec<Point2> = ring.iter().map(|&corner| self.frame.pixel(corner)).collect();
            if pixels.iter().any(|pixel| pixel.distance(pixels[0]) > 1.5) {
                data += &format!("M{}z", thinned(pixels));
            }
        }
        data
    }
}

impl Legend {
    /// The heading, and then the entries in as many lines as they need.
    pub(super) fn panel(&self, width: f64) -> Panel {
        let mut y = LINE - 8.0;
        let mut svg = format!("<text y=\"{y}\">{}</text>\n", self.heading);
        let mut x = f64::INFINITY;
        for (colour, label) in &self.entries {
            let length = SWATCH + 5.0 + CHARACTER * label.chars().count() as f64;
            if x + length > width {
                x = 0.0;
                y += LINE;
            }
            svg += &format!(
                "<rect x=\"{x}\" y=\"{}\" width=\"{SWATCH}\" height=\"13\" fill=\"{colour}\" \
                 fill-opacity=\"0.6\" stroke=\"#607d8b\" stroke-width=\"0.6\"/>\
                 <text x=\"{}\" y=\"{y}\">{label}</text>\n",
                y - 11.0,
                x + SWATCH + 5.0
            );
            x += length + 14.0;
        }
        Panel { svg, height: y + 4.0 }
    }
}

/// `share` runs from 0 to 1.
fn colour(share: f64) -> String {
    let along = share * (RAMP.len() - 1) as f64;
    let below = RAMP[along as usize];
    let above = RAMP[along.ceil() as usize];
    let [red, green, blue] =
        [0, 1, 2].map(|c| (below[c] + (above[c] - below[c]) * along.fract()) as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}
