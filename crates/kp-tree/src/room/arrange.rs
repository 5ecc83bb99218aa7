//! A KP-tree's shape. The room is first quartered into aisles, since a node that is spread over the
//! whole room is near to everyone. In each aisle come the thesis's steps: objects with the same
//! keywords make a fruitful node, those nest by containment, and the keyword graph gathers the roots.

use std::cmp::Reverse;

use geom::Rect;
use rustc_hash::FxHashMap;

use super::{Node, Object, Term, keyword_graph, signature};

/// The most objects in an aisle.
const AISLE: usize = 256;
/// A node with this few objects is read whole, so nothing below it is kept but their order.
const SMALLEST: usize = 24;

/// A node being made: its number of objects, and its children.
struct Draft(usize, Vec<Draft>);

impl Draft {
    fn over(mut children: Vec<Self>) -> Self {
        match children.iter().map(|child| child.0).sum() {
            size if size <= SMALLEST => Self(size, Vec::new()),
            _ if children.len() == 1 => children.remove(0),
            size => Self(size, children),
        }
    }
}

/// Puts the objects in the tree's order, and returns its nodes, each before its children.
pub(super) fn arrange(objects: &mut [Object]) -> Vec<Node> {
    objects.sort_unstable_by_key(|object| object.id);
    let (mut drafts, mut nodes) = (vec![(0, quarter(objects))], Vec::new());
    while let Some((start, Draft(size, children))) = drafts.get_mut(nodes.len()) {
        let (start, size, children, first) =
            (*start, *size, std::mem::take(children), drafts.len() as u32);
        children.into_iter().fold(start, |start, child| {
            let end = start + child.0;
            drafts.push((start, child));
            end
        });
        let (positions, bounds) =
            (start as u32..(start + size) as u32, bounds(&objects[start..][..size]));
        nodes.push(Node { positions, children: first..drafts.len() as u32, bounds });
    }
    nodes.shrink_to_fit();
    nodes
}

fn bounds(objects: &[Object]) -> Rect {
    Rect::around(objects.iter().map(|object| object.point)).expect("no node is empty")
}

fn quarter(objects: &mut [Object]) -> Draft {
    if objects.len() <= AISLE {
        return by_keywords(objects);
    }
    let parts = halve(objects)
        .into_iter()
        .flat_map(|half| if half.len() > AISLE { Vec::from(halve(half)) } else { vec![half] });
    Draft::over(parts.map(quarter).collect())
}

fn halve(objects: &mut [Object]) -> [&mut [Object]; 2] {
    let (bounds, middle) = (bounds(objects), objects.len() / 2);
    let along = |object: &Object| {
        if bounds.width() > bounds.height() { object.point.x } else { object.point.y }
    };
    objects.select_nth_unstable_by(middle, |a, b| along(a).total_cmp(&along(b)));
    objects.split_at_mut(middle).into()
}

/// The objects that have just these keywords, and the fruitful nodes that have only some of them.
struct Fruitful<'a> {
    terms: &'a [Term],
    signature: u64,
    objects: std::ops::Range<usize>,
    children: Vec<usize>,
    depth: usize,
}

/// A chain of containment is cut here, so that no input can make the tree deep.
const DEEPEST: usize = 32;

fn by_keywords(objects: &mut [Object]) -> Draft {
    if objects.len() <= SMALLEST {
        return Draft(objects.len(), Vec::new());
    }
    objects.sort_unstable_by(|a, b| {
        (Reverse(a.terms.len()), &a.terms, a.id).cmp(&(Reverse(b.terms.len()), &b.terms, b.id))
    });
    let (mut fruitful, mut roots, mut having) =
        (Vec::<Fruitful<'_>>::new(), Vec::new(), FxHashMap::<Term, Vec<usize>>::default());
    for same in objects.chunk_by(|a, b| a.terms == b.terms) {
        let (terms, at, start) = (
            &same[0].terms[..],
            fruitful.len(),
            fruitful.last().map_or(0, |last| last.objects.end),
        );
        let bits = signature(terms);
        // Whatever contains it has its rarest keyword. The last such has the fewest of its own.
        let rarest = terms
            .iter()
            .map(|term| having.get(term).map_or(&[][..], Vec::as_slice))
            .min_by_key(|list| list.len());
        let contains = |&other: &usize| {
            let other = &fruitful[other];
            other.signature & bits == bits
                && other.depth < DEEPEST
                && terms.iter().all(|term| other.terms.binary_search(term).is_ok())
        };
        let parent = rarest.unwrap_or_default().iter().copied().rfind(contains);
        parent.map_or(&mut roots, |parent| &mut fruitful[parent].children).push(at);
        let depth = parent.map_or(0, |parent| fruitful[parent].depth + 1);
        fruitful.push(Fruitful {
            terms,
            signature: bits,
            objects: start..start + same.len(),
            children: Vec::new(),
            depth,
        });
        terms.iter().for_each(|&term| having.entry(term).or_default().push(at));
    }
    let mut order = Vec::with_capacity(objects.len());
    let draft = gather(&fruitful, &roots, &mut order);
    let mut places = FxHashMap::default();
    places.extend(order.iter().zip(0..).map(|(&from, to): (_, u32)| (objects[from].id, to)));
    objects.sort_by_cached_key(|object| places[&object.id]);
    draft
}

/// The node over these fruitful subtrees, whose objects it adds to `order`.
fn gather(all: &[Fruitful<'_>], roots: &[usize], order: &mut Vec<usize>) -> Draft {
    let subtree = |&root: &usize, order: &mut Vec<usize>| {
        let Fruitful { objects, children, .. } = &all[root];
        order.extend(objects.clone());
        let below = (!children.is_empty()).then(|| gather(all, children, order));
        Draft::over([Draft(objects.len(), Vec::new())].into_iter().chain(below).collect())
    };
    if roots.len() <= SMALLEST / 2 {
        return Draft::over(roots.iter().map(|root| subtree(root, order)).collect());
    }
    let parts = keyword_graph::quarter(&Vec::from_iter(roots.iter().map(|&root| all[root].terms)));
    let part =
        |part: &Vec<usize>| gather(all, &Vec::from_iter(part.iter().map(|&at| roots[at])), order);
    Draft::over(parts.iter().map(part).collect())
}
