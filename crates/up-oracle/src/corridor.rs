//! A path as the vertices that it passes and the edges that it crosses, at about two bytes each.
//! Where it crosses them is worked out again on demand, so it follows the ground when that moves.

use graph::Path;
use ssad::GeodesicSurface;

/// Each entry is a variable-length number: a vertex's difference from the one before, and its role.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Corridor(#[cfg_attr(feature = "serde", serde(with = "graph::bulk"))] Vec<u8>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The path goes through it.
    Passed,
    /// It is the left end of the next edge, whose right end stays.
    Left,
    Right,
    /// It is the left end of the first edge after a vertex. A `Right` follows.
    First,
}

const ROLES: [Role; 4] = [Role::Passed, Role::Left, Role::Right, Role::First];

impl Corridor {
    /// Of a geodesic on `surface`, without its two ends.
    pub(crate) fn of(path: &Path, surface: &GeodesicSurface) -> Self {
        let inner = path.places().get(1..path.places().len() - 1).unwrap_or_default();
        let (mut bytes, mut last) = (Vec::with_capacity(2 * inner.len()), 0);
        let mut push = |role: Role, vertex: u32| {
            let step = vertex.wrapping_sub(std::mem::replace(&mut last, vertex)) as i32;
            let mut rest = u64::from(((step << 1) ^ (step >> 31)) as u32) << 2 | role as u64;
            while rest >= 0x80 {
                bytes.push(rest as u8 | 0x80);
                rest >>= 7;
            }
            bytes.push(rest as u8);
        };
        let mut edge: Option<[u32; 2]> = None;
        for (vertices, weights) in inner.iter().filter_map(|&place| surface.support(place)) {
            let mut used = (0..3).filter(|&at| weights[at] > 0.0).map(|at| vertices[at]);
            let (a, b) = (used.next().unwrap_or(vertices[0]), used.next());
            let Some(b) = b else {
                push(Role::Passed, a);
                edge = None;
                continue;
            };
            let other = |end: u32| (end == a).then_some(b).or((end == b).then_some(a));
            let next = edge.and_then(|[left, right]| match (other(left), other(right)) {
                (Some(new), _) => Some((Role::Right, new, [left, new])),
                (_, new) => new.map(|new| (Role::Left, new, [new, right])),
            });
            if next.is_none() {
                push(Role::First, a);
            }
            let (role, vertex, ends) = next.unwrap_or((Role::Right, b, [a, b]));
            if edge.replace(ends) != Some(ends) {
                push(role, vertex);
            }
        }
        Self(bytes)
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = (Role, u32)> + '_ {
        let (mut bytes, mut last) = (self.0.iter(), 0_u32);
        std::iter::from_fn(move || {
            let mut entry = 0_u64;
            for shift in (0..35).step_by(7) {
                let byte = *bytes.next()?;
                entry |= u64::from(byte & 0x7f) << shift;
                if byte < 0x80 {
                    break;
                }
            }
            let step = (entry >> 2) as u32;
            last = last.wrapping_add((step >> 1) ^ (step & 1).wrapping_neg());
            Some((ROLES[entry as usize & 3], last))
        })
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        self.0.len()
    }
}
