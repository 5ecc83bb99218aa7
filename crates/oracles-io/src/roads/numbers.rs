use graph::{Array, NodeId};

/// Translates between a node's number in its file and its [`NodeId`]. Both rise together.
///
/// A negative number is held as `i64 as u64`.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub struct NodeNumbers {
    first: u64,
    count: u32,
    /// Empty if the numbers have no gaps.
    listed: Array<u64>,
}

impl NodeNumbers {
    pub(super) fn run(first: u64, count: u32) -> Self {
        Self { first, count, listed: Array::default() }
    }

    /// Just these numbers, which may repeat.
    pub(super) fn of(numbers: impl IntoIterator<Item = u64>) -> Self {
        let mut listed: Vec<u64> = numbers.into_iter().collect();
        listed.sort_unstable();
        listed.dedup();
        listed.shrink_to_fit();
        let (first, count) = (listed.first().copied().unwrap_or(0), listed.len() as u32);
        match listed.last() {
            Some(last) if last - first >= u64::from(count) => {
                Self { first, count, listed: listed.into() }
            }
            _ => Self::run(first, count),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.count as usize
    }

    /// The node that has this number, if one does.
    pub fn node(&self, number: u64) -> Option<NodeId> {
        let position = match &*self.listed {
            [] => number.checked_sub(self.first)?,
            listed => listed.binary_search(&number).ok()? as u64,
        };
        (position < u64::from(self.count)).then(|| NodeId::new(position as u32))
    }

    /// The memory that it holds or has mapped.
    pub fn size_in_bytes(&self) -> usize {
        size_of_val(&*self.listed)
    }

    /// The number of a node.
    pub fn number(&self, node: NodeId) -> Option<u64> {
        match &*self.listed {
            [] => self.first.checked_add(node.get().into()).filter(|_| node.get() < self.count),
            listed => listed.get(node.index()).copied(),
        }
    }
}
