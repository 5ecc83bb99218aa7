//! Maps as SVG: shaded relief, roads or zones, with isochrones, POIs and paths on it.
//!
//! The map's longer side is 1,000 pixels, and its relief takes at most 1.4 MB however large the
//! surface is.
//!
//! ```
//! use graph::{HeightGrid, Point2};
//! use oracles_io::plot::Map;
//!
//! let terrain = HeightGrid::new(20, 20, 30.0, (0..400).map(f64::from))?;
//! let mut map = Map::relief(&terrain).expect("a grid has heights");
//! map.add_poi("Hut <1>", Point2::new(60.0, 90.0));
//! map.add_path("The way up", [Point2::new(60.0, 90.0), Point2::new(300.0, 400.0)]);
//! assert!(map.to_svg().contains("Hut &lt;1&gt;"));
//! # Ok::<(), graph::SpaceError>(())
//! ```

mod area;
#[cfg(feature = "reach")]
mod bands;
#[cfg(feature = "venue")]
mod floors;
mod frame;
mod heights;
mod profiles;
mod relief;
#[cfg(feature = "zones")]
mod zones;

use std::collections::BTreeSet;
use std::io::Write;
use std::path::Path;

use base64::Engine;
use graph::{Barrier, NodeId, Point2, Profile, Rect, RoadNetwork, Space, Units};

#[cfg(feature = "venue")]
pub use self::floors::FloorPlans;
use self::frame::Frame;
use self::heights::Heights;
use self::profiles::Profiles;
use crate::output::OutputFile;
use crate::{CostUnit, Error};

/// With more POIs than this, names would hide the map, and show only under the pointer.
const MOST_LABELS: usize = 60;
/// In characters. A name that would cover another is left out too.
const LONGEST_LABEL: usize = 20;
const PATH_COLOURS: [&str; 6] = ["#d7191c", "#1f4fd8", "#8e24aa", "#e66100", "#00796b", "#c2185b"];
/// The room around the map, and the extra for the title above and the scale below, in pixels.
const MARGIN: f64 = 16.0;
const BAND: f64 = 28.0;
/// The least width of a picture that has a [`Panel`], whose lines of text need the room.
const PANEL_WIDTH: f64 = 700.0;

/// A map being drawn. Positions are in the data's own coordinates.
#[derive(Clone, Debug)]
pub struct Map {
    frame: Frame,
    title: String,
    in_metres: bool,
    ground: String,
    paths: Vec<String>,
    pois: Vec<(String, Point2)>,
    profiles: Profiles,
    #[cfg(feature = "reach")]
    legend: Option<bands::Legend>,
}

/// Something that stands under the map, drawn down from its own top left corner.
struct Panel {
    svg: String,
    height: f64,
}

impl Map {
    /// An empty map of `bounds`, north up.
    pub fn new(bounds: Rect, units: Units) -> Self {
        Self::framed(Frame::new(bounds, units))
    }

    fn framed(frame: Frame) -> Self {
        Self {
            frame,
            title: String::new(),
            in_metres: true,
            ground: String::new(),
            paths: Vec::new(),
            pois: Vec::new(),
            profiles: Profiles::default(),
            #[cfg(feature = "reach")]
            legend: None,
        }
    }

    /// A grid, cloud or mesh seen from above, or `None` for a graph without coordinates.
    pub fn relief(space: impl Into<Space>) -> Option<Self> {
        Self::shaded(&space.into(), relief::TINTS)
    }

    /// As [`relief`](Self::relief), in grey, for a map whose colours are to mean something else.
    pub fn grey_relief(space: impl Into<Space>) -> Option<Self> {
        Self::shaded(&space.into(), relief::GREY)
    }

    fn shaded(space: &Space, tints: relief::Tints) -> Option<Self> {
        let bounds = space.bounds()?;
        let units = space.units()?;
        let mut map = Self::framed(match space.ground() {
            // Its longitudes already go on past 180°.
            Space::Grid(_) => Frame::new(bounds, units),
            ground => {
                let points = ground.nodes().filter_map(|node| ground.position(node));
                Frame::around(bounds, points.map(|point| point.xy()), units)
            }
        });
        let Frame { width, height, metres_per_pixel, .. } = map.frame;
        let image =
            relief::png(&Heights::of(space.ground(), &map.frame)?, metres_per_pixel, tints).ok()?;
        map.ground = format!(
            "<image width=\"{width}\" height=\"{height}\" preserveAspectRatio=\"none\" \
             xlink:href=\"data:image/png;base64,{}\"/>\n",
            base64::engine::general_purpose::STANDARD.encode(image)
        );
        Some(map)
    }

    /// A road network, or `None` if it has no positions. Streets that fall on the same pixels are
    /// drawn once.
    pub fn roads(roads: &RoadNetwork) -> Option<Self> {
        let points = roads.positions()?;
        let frame = Frame::around(roads.bounds()?, points.iter().copied(), roads.units()?);
        let mut map = Self::framed(frame);
        let pixel = |node: NodeId| {
            <[f64; 2]>::from(map.frame.pixel(points[node.index()])).map(|at| at.round() as i32)
        };
        let ends = roads.graph().arcs().map(|(from, to, _)| (pixel(from), pixel(to)));
        let strokes: BTreeSet<_> =
            ends.filter(|(a, b)| a != b).map(|(a, b)| (a.min(b), a.max(b))).collect();
        let stroke =
            |([x, y], [u, v]): ([i32; 2], [i32; 2])| format!("M{x} {y}l{} {}", u - x, v - y);
        // Some viewers refuse an attribute of many megabytes.
        for part in Vec::from_iter(strokes.into_iter().map(stroke)).chunks(20_000) {
            map.ground += &format!(
                "<path fill=\"none\" stroke=\"#9aa3ab\" stroke-width=\"0.8\" d=\"{}\"/>\n",
                part.concat()
            );
        }
        Some(map)
    }

    /// Shades the polygons and draws the lines that paths avoid, under the paths.
    pub fn add_avoided(&mut self, shapes: &[Barrier]) {
        for shape in shapes {
            let line = |line: &Vec<Point2>| {
                let pixels = line.iter().map(|&corner| self.frame.pixel(corner));
                format!("M{}", thinned(pixels.collect()))
            };
            let lines: String = shape.lines().iter().map(line).collect();
            let fill = if shape.is_area() { "#37474f" } else { "none" };
            self.ground += &format!(
                "<path fill=\"{fill}\" fill-opacity=\"0.35\" fill-rule=\"evenodd\" stroke=\"#37474f\" \
                 stroke-width=\"1.5\" d=\"{lines}\"><title>avoided</title></path>\n"
            );
        }
    }

    /// Sets the heading.
    pub fn set_title(&mut self, title: &str) {
        self.title = escape(title);
    }

    /// Labels the scale in "units", for data whose unit of length is not known.
    pub fn set_unit_unknown(&mut self) {
        self.in_metres = false;
    }

    /// Tints the area that these triangles cover, under the paths. `caption` shows under the pointer.
    pub fn add_area(&mut self, caption: &str, triangles: impl IntoIterator<Item = [Point2; 3]>) {
        let outline = area::outline(&self.frame, triangles.into_iter());
        if !outline.is_empty() {
            self.ground += &format!(
                "<path fill=\"#ff1744\" fill-opacity=\"0.35\" d=\"{outline}\"><title>{}</title></path>\n",
                escape(caption)
            );
        }
    }

    /// Marks a POI.
    pub fn add_poi(&mut self, name: &str, position: Point2) {
        self.pois.push((name.into(), self.frame.pixel(position)));
    }

    /// Draws a line with a dot at each end, whose `caption` shows under the pointer. Points less
    /// than a pixel apart are merged. On a map of the world, a step over the antimeridian leaves by
    /// one side and comes back by the other.
    pub fn add_path(&mut self, caption: &str, points: impl IntoIterator<Item = Point2>) {
        self.add_path_in(self.paths.len(), caption, points);
    }

    /// Adds to a chart of heights under the map, in the colour of the path that was added last. The
    /// chart's key gives the `name`, the length and the climb. Only the first six are shown.
    pub fn add_profile(&mut self, name: &str, profile: &Profile) {
        let colour = PATH_COLOURS[self.paths.len().saturating_sub(1) % PATH_COLOURS.len()];
        self.profiles.add(name, colour, profile);
    }

    /// In the colour of this number.
    fn add_path_in(
        &mut self,
        colour: usize,
        caption: &str,
        points: impl IntoIterator<Item = Point2>,
    ) {
        let points: Vec<Point2> = points.into_iter().collect();
        let (Some(&start), Some(&end)) = (points.first(), points.last()) else { return };
        let polyline = |stretch: Vec<Point2>| {
            format!("<polyline fill=\"none\" points=\"{}\"/>", thinned(stretch))
        };
        let lines: String = self.frame.stretches(&points).into_iter().map(polyline).collect();
        let colour = PATH_COLOURS[colour % PATH_COLOURS.len()];
        self.paths.push(format!(
            "<g fill=\"{colour}\" stroke=\"{colour}\"><title>{}</title>{lines}\
             <circle {} r=\"4\"/><circle {} r=\"4\"/></g>\n",
            escape(caption),
            centre(self.frame.pixel(start)),
            centre(self.frame.pixel(end))
        ));
    }

    /// The whole picture.
    pub fn to_svg(&self) -> String {
        let (title, ground, top) = (&self.title, &self.ground, MARGIN + BAND);
        let panels = self.panels();
        let least_width = if panels.svg.is_empty() { 400.0 } else { PANEL_WIDTH };
        let width = self.frame.width.max(least_width) + 2.0 * MARGIN;
        let height = self.frame.height + 2.0 * top + panels.height;
        let panels = panels.svg;
        let (bar, bar_label) = self.frame.scale_bar(self.in_metres);
        let (bar_y, label_x) = (self.frame.height + BAND - 4.0, bar + 8.0);
        let (paths, pois, labels) = (self.paths.concat(), self.markers(), self.labels());
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"
 width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13">
<rect width="100%" height="100%" fill="#fff"/>
<g transform="translate({MARGIN} {top})">
<text y="-14" font-size="17">{title}</text>
{ground}<g stroke-width="2.5" stroke-linejoin="round" stroke-linecap="round">
{paths}</g>
<g fill="#222" stroke="#fff">
{pois}</g>
<g fill="#fff" stroke="#fff" stroke-width="3" stroke-linejoin="round" opacity="0.8">
{labels}</g>
{labels}<path d="M0 {bar_y}m0 -7v7h{bar:.1}v-7" fill="none" stroke="#222" stroke-width="1.5"/>
<text x="{label_x:.1}" y="{bar_y}">{bar_label}</text>
{panels}</g>
</svg>
"##
        )
    }

    /// Writes the picture to a file, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let mut output = OutputFile::create(path)?;
        output.write_all(self.to_svg().as_bytes()).map_err(|cause| output.error(cause))?;
        output.commit()
    }

    /// All that stands under the scale bar, in the map's own pixels.
    fn panels(&self) -> Panel {
        let width = self.frame.width.max(PANEL_WIDTH);
        let length_unit = if self.in_metres { CostUnit::Metres } else { CostUnit::Unstated };
        let mut stack = Panel { svg: String::new(), height: 0.0 };
        let panels = [
            #[cfg(feature = "reach")]
            self.legend.as_ref().map(|legend| legend.panel(width)),
            self.profiles.panel(width, length_unit),
        ];
        for Panel { svg, height } in panels.into_iter().flatten() {
            let top = self.frame.height + BAND + stack.height + MARGIN;
            stack.svg += &format!("<g transform=\"translate(0 {top})\">\n{svg}</g>\n");
            stack.height += MARGIN + height;
        }
        stack
    }

    fn markers(&self) -> String {
        let radius = if self.pois.len() > MOST_LABELS { 2.5 } else { 4.0 };
        let marker = |(name, at): &(String, Point2)| {
            let (centre, name) = (centre(*at), escape(name));
            format!("<circle {centre} r=\"{radius}\"><title>{name}</title></circle>\n")
        };
        self.pois.iter().map(marker).collect()
    }

    fn labels(&self) -> String {
        let (mut taken, mut labels) = (Vec::<Rect>::new(), String::new());
        for (name, at) in self.pois.iter().filter(|_| self.pois.len() <= MOST_LABELS) {
            let shown = shortened(name, LONGEST_LABEL);
            // Names run toward the middle, so that none leaves the picture.
            let on_the_right = at.x > self.frame.width.max(400.0) * 0.75;
            let (anchor, way) = if on_the_right { ("end", -8.0) } else { ("start", 8.0) };
            let (x, y) = (at.x + way, at.y + 4.0);
            let extent = Rect::around(
                [[x, y], [x + way * shown.chars().count() as f64, y - 12.0]].map(Into::into),
            );
            if let Some(extent) =
                extent.filter(|&extent| !taken.iter().any(|other| other.meets(extent)))
            {
                taken.push(extent);
                labels += &format!(
                    "<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{}</text>\n",
                    escape(&shown)
                );
            }
        }
        labels
    }
}

/// A line's pixels as an SVG list of points, without those that are under a pixel apart.
fn thinned(mut line: Vec<Point2>) -> String {
    let end = line.last().copied();
    line.dedup_by(|next, kept| next.distance(*kept) < 1.0);
    line.extend(end);
    Vec::from_iter(line.iter().map(|at| format!("{:.1},{:.1}", at.x, at.y))).join(" ")
}

/// At most `longest` characters of `name`, with a mark if there were more.
fn shortened(name: &str, longest: usize) -> String {
    let mut shown: String = name.chars().take(longest).collect();
    shown.extend((shown.len() < name.len()).then_some('…'));
    shown
}

fn centre(at: Point2) -> String {
    format!("cx=\"{:.1}\" cy=\"{:.1}\"", at.x, at.y)
}

/// `text` as XML character data. What XML cannot hold becomes a space.
fn escape(text: &str) -> String {
    let forbidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(forbidden, " ")
}
