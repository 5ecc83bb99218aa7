//! A polygon's tangent graph.

/// For each inward corner of a polygon, the others that a shortest path can go straight on to. They
/// are the costly part of an [`Interior`](crate::Interior), so they can be found on several threads,
/// and stored.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sightlines {
    /// Where each corner's lines start in `ends`, and then their number.
    starts: Vec<u32>,
    ends: Vec<u32>,
}

impl Sightlines {
    /// From each corner's [`lines_from`](crate::Interior::lines_from), in turn.
    ///
    /// # Panics
    /// If a line leads to a corner that has no list.
    pub fn new(onward: &[Vec<u32>]) -> Self {
        let lines =
            || (0..).zip(onward).flat_map(|(from, ends)| ends.iter().map(move |&to| [from, to]));
        let mut starts = vec![0; onward.len() + 1];
        lines().flatten().for_each(|corner| starts[corner as usize] += 1);
        (0..onward.len()).for_each(|corner| starts[corner + 1] += starts[corner]);
        let mut ends = vec![0; starts[onward.len()] as usize];
        for [from, to] in lines().flat_map(|[a, b]| [[a, b], [b, a]]) {
            starts[from as usize] -= 1;
            ends[starts[from as usize] as usize] = to;
        }
        Self { starts, ends }
    }

    /// What [`from_parts`](Self::from_parts) takes.
    pub fn parts(&self) -> [&[u32]; 2] {
        [&self.starts, &self.ends]
    }

    /// `None` if they do not fit together.
    pub fn from_parts([starts, ends]: [Vec<u32>; 2]) -> Option<Self> {
        let corners = starts.len().checked_sub(1)?;
        let are_sound = starts.is_sorted()
            && starts[corners] as usize == ends.len()
            && ends.iter().max().is_none_or(|&end| (end as usize) < corners);
        are_sound.then_some(Self { starts, ends })
    }

    /// The memory that they hold.
    pub fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.starts) + size_of_val(&*self.ends)
    }

    pub(super) fn corner_count(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub(super) fn from(&self, corner: usize) -> &[u32] {
        &self.ends[self.starts[corner] as usize..self.starts[corner + 1] as usize]
    }
}
