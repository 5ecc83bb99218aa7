//! A KP-tree's shape: section 5.3.2 of the thesis, after a first step of our own.
//!
//! 1. Quarter the room into aisles, since a node that is spread over the whole room is near to everyone.
//! 2. In each aisle, the objects that have the same keywords make a *fruitful node*.
//! 3. Each fruitful node goes under one whose keywords contain its own.
//! 4. The keyword graph gathers those that are left as roots.
//!
//! Answers are exact on any shape. A good one lets a query skip whole nodes.

use std::cmp::Reverse;

use geom::Rect;
use rustc_hash::FxHashMap;

use super::{Node, Object, keyword_graph};
use crate::keywords::{Term, signature};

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
    let mut drafts = vec![(0, quarter(objects))];
    let mut nodes = Vec::new();
    while let Some((start, Draft(size, children))) = drafts.get_mut(nodes.len()) {
        let start = *start;
        let size = *size;
        let children = std::mem::take(children);
        let first = drafts.len() as u32;
        children.into_iter().fold(start, |start, child| {
            let end = start + child.0;
            drafts.push((start, child));
            end
        });
        let positions = start as u32..(start + size) as u32;
        let bounds = bounds(&objects[start..][..size]);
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
    let bounds = bounds(objects);
    let middle = objects.len() / 2;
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

impl Fruitful<'_> {
    fn can_hold(&self, child: &Self) -> bool {
        self.signature & child.signature == child.signature
            && self.depth < DEEPEST
            && child.terms.iter().all(|term| self.terms.binary_search(term).is_ok())
    }
}

fn by_keywords(objects: &mut [Object]) -> Draft {
    if objects.len() <= SMALLEST {
        return Draft(objects.len(), Vec::new());
    }
    objects.sort_unstable_by(|a, b| {
        (Reverse(a.terms.len()), &a.terms, a.id).cmp(&(Reverse(b.terms.len()), &b.terms, b.id))
    });
    let (fruitful, roots) = nest(objects);
    let mut order = Vec::with_capacity(objects.len());
    let draft = gather(&fruitful, &roots, &mut order);
    let positions: FxHashMap<_, u32> = order.iter().map(|&at| objects[at].id).zip(0..).collect();
    objects.sort_by_cached_key(|object| positions[&object.id]);
    draft
}

/// The fruitful nodes, and which of them are roots. The objects must be sorted by their keywords,
/// those with the most first, so that a node is made after all that contain it.
fn nest(objects: &[Object]) -> (Vec<Fruitful<'_>>, Vec<usize>) {
    let mut fruitful = Vec::<Fruitful<'_>>::new();
    let mut roots = Vec::new();
    // The nodes that have each keyword.
    let mut having = FxHashMap::<Term, Vec<usize>>::default();
    for same in objects.chunk_by(|a, b| a.terms == b.terms) {
        let terms = &same[0].terms[..];
        let at = fruitful.len();
        let start = fruitful.last().map_or(0, |last| last.objects.end);
        let mut node = Fruitful {
            terms,
            signature: signature(terms),
            objects: start..start + same.len(),
            children: Vec::new(),
            depth: 0,
        };
        // Whatever contains it has its rarest keyword. The last such has the fewest of its own.
        let lists = terms.iter().map(|term| having.get(term).map_or(&[][..], Vec::as_slice));
        let rarest = lists.min_by_key(|list| list.len()).unwrap_or_default();
        match rarest.iter().rfind(|&&other| fruitful[other].can_hold(&node)) {
            Some(&parent) => {
                node.depth = fruitful[parent].depth + 1;
                fruitful[parent].children.push(at);
            }
            None => roots.push(at),
        }
        fruitful.push(node);
        terms.iter().for_each(|&term| having.entry(term).or_default().push(at));
    }
    (fruitful, roots)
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
