//! Branch and bound over parts of the rims, until no line can be much cheaper than the best so far.
//!
//! A best line is a run of straight *legs*, each at one price, that meet on rims. Cut the rims into
//! *spans* (`span`, `site`), and join each two by four weights between their ends (`leg`). Now round
//! every bend of a best line at random to an end of its span. That gives a path in this graph whose mean
//! weight is at most the line's cost. So the graph's shortest path is a lower bound, and each of the
//! line's legs has an outcome that lies on a path no dearer than the line. Each round:
//!
//! 1. Searches from the start. If the goal is no nearer than the *target*, the cost of the best line so
//!    far over 1+ε, that line is proved.
//! 2. Optimises the path that was found, which may give a better line.
//! 3. Searches from the goal, and drops each leg that is on no path under the target.
//! 4. Splits the spans of the legs whose weights are loosest.
//!
//! # Short legs
//!
//! A leg that is shorter than its spans has little weight, so along a narrow gap the bound would stay
//! weak until the spans were as small as its width. Once two spans are small, such a *short* leg is
//! therefore given the distance between their ends, at the lesser of their α. Rounding moves each end by
//! no more than its span's radius on average, so that overstates the leg by at most ε/8 of the cost. The
//! target is then raised to allow for four of them. Spans that lie `abreast` need not be small for that.

mod abreast;
mod contact;
mod cuts;
mod graph;
mod graze;
mod leg;
mod rims;
mod sight;
mod site;
mod span;
mod start;

use geom::Point2;
use ssad::{Dijkstra, PathTree};

use self::graph::Graph;
use self::graze::Graze;
pub(super) use self::rims::Rims;
use self::site::Site;
use super::Best;
use super::coarse::{Corridor, GOAL, START};
use super::hug::hug;
use crate::work::Rows;

/// Legs are split if they are looser than this share of the loosest on the shortest path.
const LOOSE: f64 = 0.3;
/// The smaller of a leg's spans is split too if it is over this share of the larger. It is above a half,
/// so that a span and half of the one abreast of it come level.
const ALIKE: f64 = 0.6;
/// Between free zones a line may cost only a hairline gap, and ε of that would take spans as fine along
/// all their rims. So past this many legs, a line is held to ε of at least this share of the trip's length.
const MANY_LEGS: usize = 50_000;
const NEARLY_FREE: f64 = 0.01;

/// Two sites, and about how far the weight between them is below the true cost.
type Slack = ([u32; 2], f64);

/// Improves `best` until it is proved. Any line under its target must keep to the corridor.
pub(super) fn prove(best: &mut Best, corridor: &Corridor, rims: &Rims) {
    let mut graph = Graph::new(best, corridor, rims);
    while round(&mut graph).is_some() {
        if graph.legs.len() > MANY_LEGS {
            let [from, to] = graph.best.ends;
            graph.best.least_scale = NEARLY_FREE * from.distance(to);
        }
    }
}

/// The search's number for an end of a site.
fn node(site: u32, end: usize) -> u32 {
    2 * site + end as u32
}

/// `None` once no other is needed.
fn round(graph: &mut Graph) -> Option<()> {
    let behind = search(graph, START);
    let behind = behind.tree();
    let bound = behind.cost(node(GOAL, 0));
    (bound < graph.target()).then_some(())?;
    let on_path = follow(graph, behind);
    (bound < graph.target()).then_some(())?;

    let ahead = search(graph, GOAL);
    let target = graph.target();
    for (site, bounds) in (0..).zip(&mut graph.bounds) {
        bounds.behind = [0, 1].map(|end| behind.cost(node(site, end)).min(target));
        bounds.ahead = [0, 1].map(|end| ahead.tree().cost(node(site, end)).min(target));
    }
    let is_kept = graph.prune();
    let is_split = loosest(graph, &on_path)?;
    graph.split(&is_kept, &is_split);
    Some(())
}

/// The least weights from the start, or to the goal, as far as the target.
fn search(graph: &Graph, source: u32) -> Dijkstra<f64> {
    let is_forward = source == START;
    let by_site =
        (0..).zip(&graph.legs).map(|(at, leg)| (if is_forward { leg.from } else { leg.to }, at));
    let legs: Rows<u32> = Rows::group(graph.sites.len(), by_site);
    let target = graph.target();
    let mut search = Dijkstra::new(2 * graph.sites.len());
    search.start(node(source, 0));
    search.relax(node(source, 1), 0.0, None);
    while let Some((here, cost)) = search.settle() {
        let end = here as usize % 2;
        for leg in legs.row(here / 2).iter().map(|&at| &graph.legs[at as usize]) {
            for other in 0..2 {
                let (next, weight) = match is_forward {
                    true => (node(leg.to, other), leg.weights[end][other]),
                    false => (node(leg.from, other), leg.weights[other][end]),
                };
                if cost + weight < target {
                    search.relax(next, cost + weight, Some(here));
                }
            }
        }
    }
    search
}

/// Offers the shortest path as a line, and returns the slack of each of its legs.
fn follow(graph: &mut Graph, behind: &PathTree<f64>) -> Vec<Slack> {
    let mut path: Vec<u32> = behind.trail(node(GOAL, 0)).collect();
    path.reverse();
    let point = |node: u32| graph.sites[node as usize / 2].span.ends[node as usize % 2];
    let mut line = vec![point(path[0])];
    let mut slacks = Vec::new();
    for &[from, to] in path.windows(2).filter_map(<[_]>::first_chunk) {
        let pair = [from / 2, to / 2];
        let ends = [from, to].map(point);
        let weight = behind.cost(to) - behind.cost(from);
        let mut cost = graph.pricing.line_cost(&hug(graph.pricing, &ends));
        if let Some(way) = onto_the_edges(graph, pair, ends, cost - weight) {
            let moved_cost = graph.pricing.line_cost(&way);
            if moved_cost < cost {
                cost = moved_cost;
                line.extend(&way[1..way.len() - 1]);
            }
        }
        line.push(ends[1]);
        slacks.push((pair, cost - weight));
    }
    graph.best.consider(line);
    slacks
}

/// A leg's line, moved onto the cheap edges that it grazes. `None` if its spans' size explains its slack.
fn onto_the_edges(
    graph: &Graph,
    pair: [u32; 2],
    ends: [Point2; 2],
    slack: f64,
) -> Option<Vec<Point2>> {
    let sites = pair.map(|site| &graph.sites[site as usize]);
    let [near, far] = sites.map(Site::spread);
    let reach = 4.0 * near.max(far) + graph.pricing.layout.tolerance;
    (slack > reach).then_some(())?;
    let leg = graph.legs.iter().find(|leg| [leg.from, leg.to] == pair)?;
    let way = Graze::new(graph.pricing, ends, reach, leg.alpha).way();
    Some([&ends[..1], &way, &ends[1..]].concat())
}

/// Which sites to split. `None` if the path's spans are down to rounding, and so its slack.
fn loosest(graph: &Graph, on_path: &[Slack]) -> Option<Vec<bool>> {
    let farthest = graph.best.ends.map(Point2::length).into_iter().fold(0.0, f64::max);
    let rounding = 100.0 * graph.pricing.layout.tolerance.max(1e-14 * farthest);
    let radii: Vec<f64> = graph.sites.iter().map(|site| site.span.radius()).collect();
    let larger = |pair: [u32; 2]| radii[pair[0] as usize].max(radii[pair[1] as usize]);
    let can_split = |&(pair, slack): &Slack| larger(pair) > rounding && slack > 0.0;
    let most = on_path.iter().copied().filter(can_split).map(|it| it.1).reduce(f64::max)?;
    let all = graph.legs.iter().map(|leg| ([leg.from, leg.to], leg.slack));
    let mut is_split = vec![false; radii.len()];
    for slack @ (pair, _) in all.chain(on_path.iter().copied()) {
        if slack.1 >= LOOSE * most && can_split(&slack) {
            pair.iter()
                .for_each(|&it| is_split[it as usize] |= radii[it as usize] > ALIKE * larger(pair));
        }
    }
    Some(is_split)
}
