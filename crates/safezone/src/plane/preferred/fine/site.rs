//! A span among its zones: what a metre costs around it, and whether a best line can bend on it.
//!
//! A bend belongs to the cheapest piece that holds it, and of those to the first. It is on that piece's
//! rim, or the price would be the same all around it. So a span is of no use if it is inside a piece
//! that comes before its own, or clear of the rim inside one that is no dearer.

use geom::{Point2, Rect, Shape};
use smallvec::SmallVec;

use super::contact::{Contact, contact};
use super::span::{Course, Span, unit};
use crate::zones::Pricing;

/// Where a span is cut, this many margins on each side are left to the point between, so that the two
/// sides are clear of the other rim.
const GAP: f64 = 64.0;
/// Rims that only touch stay within a margin of each other for up to this many. So that a span is not
/// nibbled away there, a cut keeps this far from the end that another has made.
const TOUCH: f64 = 2e5;
/// The sine of the least angle at which rims count as crossing.
const LEAST_CROSSING: f64 = 0.05;
/// A chain that may meet more rims than this is split at once.
const MOST_MET: usize = 2;
/// How many of the pieces that hold a span's middle are compared.
const HOLDERS: usize = 200;

/// What a line does at a site. But for a reflex corner, a line that stayed inside the piece could cut
/// across, so one of its two legs is outside.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Role {
    /// It comes from outside the piece, and goes on inside.
    Entry,
    /// It goes on outside the piece. It comes from inside, unless another rim is there.
    Exit,
    /// It winds round a reflex corner, at one price. To come in there, it has the corner's sides.
    Pivot,
    /// Anything: the site is an end, or where rims of two prices meet, or it has a reflex corner.
    Any,
}

#[derive(Clone, Debug)]
pub(super) struct Site {
    pub span: Span,
    pub role: Role,
    /// The piece whose rim it is on.
    pub piece: Option<u32>,
    /// The least α of a leg that ends here, and of one that also leaves the piece.
    pub least_alpha: f64,
    pub outer_alpha: f64,
    /// Whether no other rim comes near.
    pub is_clear: bool,
    /// How much of the rim on each side a point stands for.
    pub blur: f64,
}

/// How a span lies among the other pieces.
enum Survey {
    /// No best line needs it.
    Covered,
    /// It should be cut at this point, with this gap.
    Met(Span, Point2, f64),
    /// A chain, whose edges must be looked at to find what is covered.
    Crowded(Span),
    Open(Site),
}

impl Site {
    /// No place that it stands for is farther than this from the middle of its span.
    #[inline]
    pub(super) fn spread(&self) -> f64 {
        self.span.radius() + self.blur
    }

    /// An end of the query.
    pub(super) fn end(pricing: Pricing, point: Point2) -> Self {
        let least_alpha = pricing.rate(point, point);
        let span = Span::point(point);
        Self {
            span,
            role: Role::Any,
            piece: None,
            least_alpha,
            outer_alpha: least_alpha,
            is_clear: false,
            blur: 0.0,
        }
    }

    /// Adds the sites of a span of `piece`: cut where it meets other rims, and without the parts that
    /// no best line needs.
    pub(super) fn extend(sites: &mut Vec<Self>, pricing: Pricing, span: Span, piece: u32) {
        let corners = span.ends;
        Self::extend_between(sites, pricing, span, piece, &corners);
    }

    /// Adds the sites of a part of its span.
    pub(super) fn extend_with_part(&self, sites: &mut Vec<Self>, pricing: Pricing, span: Span) {
        match self.piece.filter(|_| !self.is_clear) {
            Some(piece) if matches!(self.span.course, Course::Chain(..)) => {
                Self::extend(sites, pricing, span, piece)
            }
            Some(piece) => Self::extend_between(sites, pricing, span, piece, &[]),
            None => sites.push(Self { span, ..self.clone() }),
        }
    }

    /// As [`extend`](Self::extend), where only the ends in `uncut` may be cut off.
    fn extend_between(
        sites: &mut Vec<Self>,
        pricing: Pricing,
        span: Span,
        piece: u32,
        uncut: &[Point2],
    ) {
        let mut open = vec![(span, 0.0)];
        while let Some((span, blur)) = open.pop() {
            match Self::survey(pricing, span, piece, uncut) {
                Survey::Covered => {}
                Survey::Met(span, point, gap) => {
                    open.extend(span.cut_at(point, gap).into_iter().map(|part| (part, 2.0 * gap)));
                }
                Survey::Crowded(chain) => {
                    for part in chain.split(Some(pricing.layout.shape(piece))) {
                        Self::extend(sites, pricing, part, piece);
                    }
                }
                Survey::Open(site) => {
                    let is_point = matches!(site.span.course, Course::Point);
                    sites.push(Self { blur: if is_point { blur } else { 0.0 }, ..site });
                }
            }
        }
    }

    fn survey(pricing: Pricing, span: Span, piece: u32, uncut: &[Point2]) -> Survey {
        let layout = pricing.layout;
        let least_alpha = pricing.alpha_of(piece);
        let own_margin = margin(pricing, layout.shape(piece));
        let mut site = Self {
            span,
            role: Role::Any,
            piece: Some(piece),
            least_alpha,
            outer_alpha: 1.0,
            is_clear: true,
            blur: 0.0,
        };
        let mut met = SmallVec::<[u32; 2]>::new();
        // In a heap of zones most spans are soon found to be covered, by a piece that holds their middle.
        let middle = site.span.middle();
        let holders = layout.pieces_in(Rect { min: middle, max: middle }).take(HOLDERS);
        let depth = |&it: &u32| {
            let Rect { min, max } = layout.shape(it).bounds();
            let off_centre = middle.distance((min + max) * 0.5);
            ((max.x - min.x).min(max.y - min.y) / 2.0 - off_centre).max(0.0).to_bits()
        };
        let covers = holders.filter(|&it| it != piece && pricing.alpha_of(it) <= least_alpha);
        let deepest = covers.max_by_key(depth);
        let near = layout.pieces_in(site.span.bounds().grown(own_margin));
        for other in
            deepest.into_iter().chain(near.filter(|&it| it != piece && Some(it) != deepest))
        {
            let span = &site.span;
            let shape = layout.shape(other);
            let alpha = pricing.alpha_of(other);
            let margin = margin(pricing, shape).max(own_margin);
            let comes_first = (alpha, other) < (least_alpha, piece);
            // A zone that is listed twice would meet its twin all round, and never be clear of it.
            if is_twin(layout.shape(piece), shape, margin) {
                if comes_first {
                    return Survey::Covered;
                }
                continue;
            }
            let may_cut = |point: Point2| {
                span.ends
                    .iter()
                    .all(|end| end.distance(point) >= TOUCH * margin || uncut.contains(end))
            };
            match contact(span, shape, margin) {
                Contact::None if !shape.contains(span.ends[0]) => continue,
                Contact::None if alpha <= least_alpha => return Survey::Covered,
                Contact::None => {}
                _ if comes_first && is_within(span, shape) => return Survey::Covered,
                Contact::At(point) if may_cut(point) => {
                    return Survey::Met(site.span, point, GAP * margin);
                }
                Contact::At(_) | Contact::Unknown => met.push(other),
            }
            if met.len() > MOST_MET && matches!(span.course, Course::Chain(..)) {
                return Survey::Crowded(site.span);
            }
            site.outer_alpha = site.outer_alpha.min(alpha);
        }
        site.outer_alpha = site.outer_alpha.max(least_alpha);
        site.is_clear = met.is_empty();
        if let (Course::Point, None, &[other]) = (&site.span.course, site.span.normals, &met[..])
            && pricing.alpha_of(other) == least_alpha
            && let [Some(own), Some(others)] =
                [piece, other].map(|it| normal_at(pricing, it, middle))
            && own.cross(others).abs() > LEAST_CROSSING
        {
            // Two rims of one price cross here, so it is a reflex corner of their union.
            site.span = Span::pivot(middle, [own, others]);
            site.is_clear = true;
        }
        Survey::Open(site)
    }

    /// The roles that the site can play, as a part of one that had `role`.
    pub(super) fn roles_within(&self, role: Role) -> &'static [Role] {
        let is_point = matches!(self.span.course, Course::Point);
        match role {
            Role::Entry => &[Role::Entry],
            Role::Exit => &[Role::Exit],
            Role::Any if is_point && self.is_clear && self.span.normals.is_some() => &[Role::Pivot],
            Role::Any | Role::Pivot if is_point || self.span.has_reflex_corner => &[Role::Any],
            Role::Any | Role::Pivot => &[Role::Entry, Role::Exit],
        }
    }

    /// The least and greatest α of a leg that starts here and goes to `other`, or else comes from it.
    /// `None` if there is no such leg on a best line.
    #[inline]
    pub(super) fn alphas(&self, other: &Self, is_start: bool, rounding: f64) -> Option<[f64; 2]> {
        let inside = [self.least_alpha; 2];
        let outside = [self.outer_alpha, if self.is_clear { self.outer_alpha } else { 1.0 }];
        let progress =
            |way: Point2| self.span.most_progress(&other.span, way) + other.blur + self.blur;
        let normals =
            self.span.normals.filter(|_| self.role != Role::Any || self.span.length > 0.0);
        let [may_stay, may_leave] = match (self.role, is_start) {
            (Role::Pivot, _) => {
                // A taut line points into the corner's notch neither ahead nor behind.
                let may_go = |sign: f64| {
                    normals.iter().flatten().any(|&it| progress(it * sign) > -1e6 * rounding)
                };
                return (may_go(1.0) && may_go(-1.0)).then_some(inside);
            }
            (Role::Entry, true) => [true, false],
            (Role::Entry, false) | (Role::Exit, true) => [false, true],
            (Role::Exit, false) => [true, !self.is_clear],
            (Role::Any, _) => [true, true],
        };
        let may_stay = may_stay
            && normals
                .is_none_or(|both| both.iter().any(|&it| progress(it * -1.0) > -1e6 * rounding));
        let may_leave = may_leave
            && normals.is_none_or(|both| {
                both.iter().any(|&normal| progress(normal) > rounding)
                    && self.may_refract(both, progress, 1e6 * rounding)
            });
        match (may_stay, may_leave) {
            (true, true) => Some([inside[0], outside[1]]),
            (true, false) => Some(inside),
            (false, true) => Some(outside),
            (false, false) => None,
        }
    }

    /// Snell's law: outside, a best line is within the critical angle of the rim's normal. Otherwise it
    /// would gain by sliding its bend along the rim.
    #[inline]
    fn may_refract(
        &self,
        normals: [Point2; 2],
        progress: impl Fn(Point2) -> f64,
        margin: f64,
    ) -> bool {
        if self.role == Role::Any || !self.is_clear || self.outer_alpha <= self.least_alpha {
            return true;
        }
        let sine = self.least_alpha / self.outer_alpha;
        let cosine = (1.0 - sine * sine).sqrt();
        let left_of = |way: Point2| Point2::new(-way.y, way.x);
        let first = normals[0] * cosine - left_of(normals[0]) * sine;
        let last = normals[1] * cosine + left_of(normals[1]) * sine;
        let is_under_a_half_turn = first.cross(last) > 0.0 && normals[0].cross(normals[1]) >= 0.0;
        !is_under_a_half_turn
            || (progress(left_of(first)) > -margin && progress(left_of(last) * -1.0) > -margin)
    }
}

/// A piece's outward normal at a point of its rim, unless that is at a corner.
fn normal_at(pricing: Pricing, piece: u32, point: Point2) -> Option<Point2> {
    let shape = pricing.layout.shape(piece);
    match shape {
        Shape::Disc(disc) => Some(unit(point - disc.centre)),
        Shape::Polygon(polygon) => {
            let reach = TOUCH * margin(pricing, shape);
            let edges = polygon.edges_along(point, point, reach).map(|it| it.1);
            let mut near = edges.filter(|&edge| geom::foot(edge, point).distance(point) <= reach);
            let [first, last] = near.next().filter(|_| near.next().is_none())?;
            Some(unit(Point2::new(last.y - first.y, first.x - last.x)))
        }
    }
}

/// How near its rim a point is taken to be on it.
fn margin(pricing: Pricing, shape: &Shape) -> f64 {
    match shape {
        Shape::Disc(disc) => 4.0 * pricing.layout.tolerance + 1e-9 * disc.radius,
        Shape::Polygon(polygon) => polygon.tolerance(),
    }
}

/// Whether two shapes are the same, for discs to within a few margins.
fn is_twin(own: &Shape, other: &Shape, margin: f64) -> bool {
    match (own, other) {
        (Shape::Disc(own), Shape::Disc(other)) => {
            own.centre.distance(other.centre) + (own.radius - other.radius).abs() <= 8.0 * margin
        }
        (Shape::Polygon(own), Shape::Polygon(other)) => own.edges() == other.edges(),
        _ => false,
    }
}

/// Whether a span is sure to be inside a shape or on its rim.
fn is_within(span: &Span, shape: &Shape) -> bool {
    match (&span.course, shape) {
        (Course::Arc(own), Shape::Disc(other)) => {
            own.centre.distance(other.centre) + own.radius <= other.radius
        }
        (Course::Point, _) => shape.contains(span.ends[0]),
        (Course::Edge, _) => {
            let mut inside = 0.0;
            shape.stretches(span.ends[0], span.ends[1], |[start, end]| {
                inside = if start <= inside { end } else { inside };
            });
            inside >= 1.0
        }
        _ => false,
    }
}
