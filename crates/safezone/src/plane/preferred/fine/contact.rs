//! Where a span meets another shape's rim.

use geom::{Disc, Point2, Shape, crossing, foot};

use super::span::{Course, Span, unit};

pub(super) enum Contact {
    /// The span is all inside the shape, or all outside.
    None,
    /// They cross or touch at this point of an edge or an arc, and perhaps elsewhere.
    At(Point2),
    /// They may meet, or run along each other.
    Unknown,
}

/// How a span lies to a shape's rim. Within `margin` counts as touching.
pub(super) fn contact(span: &Span, shape: &Shape, margin: f64) -> Contact {
    let limit = span.stray() + margin;
    let polygon = match shape {
        Shape::Disc(disc) => return with_circle(span, *disc, margin),
        Shape::Polygon(polygon) => polygon,
    };
    let [first, last] = span.ends;
    let mut found = Contact::None;
    for (_, edge) in polygon.edges_along(first, last, limit) {
        let [near, far] = closest_points(span.ends, edge);
        if near.distance(far) > limit {
            continue;
        }
        let is_on_the_line =
            |end: &Point2| unit(edge[1] - edge[0]).cross(*end - edge[0]).abs() <= 8.0 * margin;
        match span.course {
            Course::Arc(disc) => {
                let meetings =
                    on_circle(edge, disc, margin).filter(|&at| is_on_arc(span, at, margin));
                let ends =
                    span.ends.into_iter().filter(|&end| foot(edge, end).distance(end) <= margin);
                if let Some(point) = meetings.chain(ends).next() {
                    return Contact::At(point);
                }
            }
            Course::Edge if !span.ends.iter().all(is_on_the_line) => return Contact::At(near),
            _ => found = Contact::Unknown,
        }
    }
    found
}

fn with_circle(span: &Span, other: Disc, margin: f64) -> Contact {
    let found = match span.course {
        Course::Edge => on_circle(span.ends, other, margin).next(),
        Course::Arc(own) => {
            // Circles that only touch do so on the line through their centres.
            let way = unit(other.centre - own.centre) * own.radius;
            let touches = [own.centre + way, own.centre - way, span.ends[0], span.ends[1]];
            let touches = touches.into_iter().filter(|&point| is_on_circle(point, other, margin));
            let crossings = own.crossings(other).into_iter().flatten();
            crossings.chain(touches).find(|&point| is_on_arc(span, point, margin))
        }
        Course::Point | Course::Chain(..) => {
            let limit = span.stray() + margin;
            let nearest = foot(span.ends, other.centre).distance(other.centre);
            let [first, last] = span.ends.map(|end| end.distance(other.centre));
            let is_near =
                nearest <= other.radius + limit && first.max(last) >= other.radius - limit;
            return if is_near { Contact::Unknown } else { Contact::None };
        }
    };
    found.map_or(Contact::None, Contact::At)
}

fn is_on_circle(point: Point2, disc: Disc, margin: f64) -> bool {
    (point.distance(disc.centre) - disc.radius).abs() <= margin
}

/// Whether a point of an arc's circle is on the arc.
fn is_on_arc(arc: &Span, point: Point2, margin: f64) -> bool {
    let offset = point - arc.ends[0];
    (-margin..=arc.length + margin).contains(&arc.heading.dot(offset))
        && arc.heading.cross(offset) <= 2.0 * margin
}

/// The points of a segment that cross or touch a circle.
fn on_circle(ends @ [a, b]: [Point2; 2], disc: Disc, margin: f64) -> impl Iterator<Item = Point2> {
    let shares = disc.stretch(a, b).into_iter().flatten().filter(|&it| it > 0.0 && it < 1.0);
    let touches = [foot(ends, disc.centre), a, b].into_iter();
    let touches = touches.filter(move |&point| is_on_circle(point, disc, margin));
    shares.map(move |share| a + (b - a) * share).chain(touches)
}

/// A point of each of two segments, as near each other as any.
#[inline]
pub(super) fn closest_points(first: [Point2; 2], second: [Point2; 2]) -> [Point2; 2] {
    if let Some(point) = crossing(first, second) {
        return [point; 2];
    }
    let from_first = first.map(|end| [end, foot(second, end)]);
    let from_second = second.map(|end| [foot(first, end), end]);
    let square = |[a, b]: [Point2; 2]| (b - a).dot(b - a);
    let nearer = |a, b| if square(b) < square(a) { b } else { a };
    nearer(nearer(from_first[0], from_first[1]), nearer(from_second[0], from_second[1]))
}
