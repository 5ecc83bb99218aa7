//! The chart of heights along paths, which stands under a map.

use graph::{Point2, Profile, Rect};

use super::{PATH_COLOURS, Panel, escape, shortened, thinned};
use crate::CostUnit;
use crate::cost_unit::round_step;

/// In pixels: the room for the heights' labels, the chart's own height, and a line of text.
const LEFT: f64 = 64.0;
const HEIGHT: f64 = 150.0;
const LINE: f64 = 19.0;
/// In characters.
const LONGEST_NAME: usize = 32;

/// The profiles of a map's paths. Beyond one of each colour they could not be told apart, and are
/// only counted.
#[derive(Clone, Debug, Default)]
pub(super) struct Profiles {
    shown: Vec<Shown>,
    count: usize,
}

#[derive(Clone, Debug)]
struct Shown {
    name: String,
    colour: &'static str,
    profile: Profile,
}

/// From metres along and up to pixels.
struct Axes {
    extent: Rect,
    width: f64,
    height_step: f64,
}

impl Profiles {
    pub(super) fn add(&mut self, name: &str, colour: &'static str, profile: &Profile) {
        self.count += 1;
        if self.shown.len() < PATH_COLOURS.len() {
            self.shown.push(Shown { name: name.into(), colour, profile: profile.clone() });
        }
    }

    /// `None` if there is nothing to show.
    pub(super) fn panel(&self, width: f64, unit: CostUnit) -> Option<Panel> {
        let points = self.shown.iter().flat_map(|shown| points(&shown.profile));
        let axes = Axes::around(Rect::around(points)?, width - LEFT);
        let mut svg = axes.grid(unit);
        let mut y = HEIGHT + LINE + 6.0;
        for shown in &self.shown {
            y += LINE;
            svg += &shown.curve(&axes);
            svg += &shown.key(y, unit);
        }
        if self.count > self.shown.len() {
            y += LINE;
            let note = format!("These are the first {} of {} paths", self.shown.len(), self.count);
            svg += &format!("<text y=\"{y}\" fill=\"#555\">{note}</text>\n");
        }
        Some(Panel { svg, height: y })
    }
}

fn points(profile: &Profile) -> impl Iterator<Item = Point2> + '_ {
    profile.stations().iter().map(|station| Point2::new(station.along, station.height))
}

impl Shown {
    fn curve(&self, axes: &Axes) -> String {
        let line = thinned(points(&self.profile).map(|at| axes.pixel(at)).collect());
        format!(
            "<path fill=\"none\" stroke=\"{}\" stroke-width=\"2\" stroke-linejoin=\"round\" \
             stroke-linecap=\"round\" d=\"M{line}\"/>\n",
            self.colour
        )
    }

    fn key(&self, y: f64, unit: CostUnit) -> String {
        let profile = &self.profile;
        let facts = format!(
            "{} long, {} up, {} down, steepest {:.0}°",
            unit.label(profile.length()),
            height_label(profile.ascent(), unit),
            height_label(profile.descent(), unit),
            profile.max_slope()
        );
        let name = escape(&shortened(&self.name, LONGEST_NAME));
        format!(
            "<path d=\"M0 {}h18\" stroke=\"{}\" stroke-width=\"3\"/>\
             <text x=\"26\" y=\"{y}\">{name}: {facts}</text>\n",
            y - 4.0,
            self.colour
        )
    }
}

/// Heights are never in kilometres.
fn height_label(height: f64, unit: CostUnit) -> String {
    let symbol = if unit == CostUnit::Metres { " m" } else { "" };
    CostUnit::Unstated.label(height) + symbol
}

impl Axes {
    /// With round heights at the top and the bottom. A level or empty path still gets an area.
    fn around(data: Rect, width: f64) -> Self {
        let along = if data.max.x > 0.0 { data.max.x } else { 1.0 };
        // Labels have four figures, and must differ.
        let highest = data.max.y.abs().max(data.min.y.abs());
        let finest = (highest * 1e-3).max(along * 1e-4).min(1.0);
        let height_step = round_step((data.height() / 4.0).max(finest));
        let low = (data.min.y / height_step).floor() * height_step;
        let high = ((data.max.y / height_step).ceil() * height_step).max(low + height_step);
        let extent = Rect { min: Point2::new(0.0, low), max: Point2::new(along, high) };
        Self { extent, width, height_step }
    }

    fn pixel(&self, at: Point2) -> Point2 {
        let across = at.x / self.extent.width();
        let down = (self.extent.max.y - at.y) / self.extent.height();
        Point2::new(LEFT + across * self.width, down * HEIGHT)
    }

    fn grid(&self, unit: CostUnit) -> String {
        let mut rules = String::new();
        let mut labels = String::new();
        for step in 0..=(self.extent.height() / self.height_step).round() as u32 {
            let height = self.extent.min.y + f64::from(step) * self.height_step;
            let y = self.pixel(Point2::new(0.0, height)).y;
            rules += &format!("M{LEFT} {y:.1}h{}", self.width);
            labels += &format!(
                "<text x=\"{}\" y=\"{:.1}\" text-anchor=\"end\">{}</text>\n",
                LEFT - 6.0,
                y + 4.0,
                height_label(height, unit)
            );
        }
        let along_step = round_step(self.extent.width() * 80.0 / self.width);
        for step in 0..=(self.extent.width() / along_step) as u32 {
            let along = f64::from(step) * along_step;
            let x = self.pixel(Point2::new(along, 0.0)).x;
            let anchor = if x > LEFT + self.width - 16.0 { "end" } else { "middle" };
            rules += &format!("M{x:.1} 0v{}", HEIGHT + 4.0);
            labels += &format!(
                "<text x=\"{x:.1}\" y=\"{}\" text-anchor=\"{anchor}\">{}</text>\n",
                HEIGHT + LINE,
                unit.label(along)
            );
        }
        format!(
            "<path stroke=\"#d5d9dd\" d=\"{rules}\"/>\n<g fill=\"#555\" font-size=\"12\">\n{labels}</g>\n"
        )
    }
}
