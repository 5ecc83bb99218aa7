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
        let mut writer = Writer { bytes: Vec::with_capacity(2 * inner.len()), last: 0 };
        // The left and right ends of the edge that the path crossed last, unless it passed a vertex.
        let mut edge: Option<[u32; 2]> = None;
        for (vertices, weights) in inner.iter().filter_map(|&place| surface.support(place)) {
            let mut used = (0..3).filter(|&at| weights[at] > 0.0).map(|at| vertices[at]);
            let a = used.next().unwrap_or(vertices[0]);
            edge = match used.next() {
                Some(b) => Some(writer.cross(edge, [a, b])),
                None => {
                    writer.push(Role::Passed, a);
                    None
                }
            };
        }
        Self(writer.bytes)
    }

    pub(crate) fn entries(&self) -> impl Iterator<Item = (Role, u32)> + '_ {
        let mut bytes = self.0.iter();
        let mut last = 0_u32;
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

/// A corridor in the making.
struct Writer {
    bytes: Vec<u8>,
    /// The vertex of the last entry.
    last: u32,
}

impl Writer {
    fn push(&mut self, role: Role, vertex: u32) {
        let step = vertex.wrapping_sub(self.last) as i32;
        self.last = vertex;
        // Zigzag coding keeps a small step small, whatever its sign.
        let zigzag = ((step << 1) ^ (step >> 31)) as u32;
        let mut rest = u64::from(zigzag) << 2 | role as u64;
        while rest >= 0x80 {
            self.bytes.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        self.bytes.push(rest as u8);
    }

    /// Notes that the path crosses the edge between `a` and `b` next after `previous`. Returns that
    /// edge's left and right ends.
    fn cross(&mut self, previous: Option<[u32; 2]>, [a, b]: [u32; 2]) -> [u32; 2] {
        let other_end = |end: u32| (end == a).then_some(b).or((end == b).then_some(a));
        // Two edges of one face share an end, so only the other is written.
        if let Some([left, right]) = previous {
            if let Some(new_right) = other_end(left) {
                if new_right != right {
                    self.push(Role::Right, new_right);
                }
                return [left, new_right];
            }
            if let Some(new_left) = other_end(right) {
                self.push(Role::Left, new_left);
                return [new_left, right];
            }
        }
        self.push(Role::First, a);
        self.push(Role::Right, b);
        [a, b]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_strip_takes_one_entry_an_edge_and_any_step_comes_back() {
        let mut writer = Writer { bytes: Vec::new(), last: 0 };
        let mut edge = None;
        for crossed in [[5, 6], [6, 5], [9, 5], [9, 2]] {
            edge = Some(writer.cross(edge, crossed));
        }
        assert_eq!((edge, writer.bytes.len()), (Some([2, 9]), 4));
        writer.push(Role::Passed, 1 << 31);

        let entries: Vec<_> = Corridor(writer.bytes).entries().collect();
        let strip = [(Role::First, 5), (Role::Right, 6), (Role::Right, 9), (Role::Left, 2)];
        assert_eq!((&entries[..4], entries[4]), (&strip[..], (Role::Passed, 1 << 31)));
    }
}
