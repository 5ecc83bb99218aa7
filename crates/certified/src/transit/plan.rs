use crate::{BuildSettings, LeaderPaths, LeaderTable};

/// Layers that each have one transit node on the rim as leader, and so bound far pairs from below.
const LANDMARKS: usize = 4;
/// The share of ε that paths between transit nodes may use up.
const TABLE_SHARE: f64 = 0.5;
/// A finer ε between transit nodes costs much and certifies few more pairs.
const FINEST_EPSILON: f64 = 0.02;

/// Which [`AccessPaths`](crate::AccessPaths) to store. It comes first, since their memory limits that of the table.
#[derive(Clone, Debug)]
pub struct AccessPlan {
    pub(super) groups: Vec<Vec<u32>>,
    pub(super) landmarks: usize,
}

impl AccessPlan {
    /// Each node will keep a path to the nearest of each of `groups`, whose members are the numbers
    /// of transit nodes, and to a few landmarks.
    pub fn new(groups: &[Vec<u32>]) -> Self {
        let layers = groups.iter().flat_map(|group| group.chunks(LeaderTable::MOST_LEADERS));
        let groups: Vec<Vec<u32>> = layers.map(Vec::from).collect();
        // A group of one is a landmark already.
        let landmarks = if groups.iter().all(|group| group.len() == 1) { 0 } else { LANDMARKS };
        Self { groups, landmarks }
    }

    /// The settings for the [`TransitTable`](crate::TransitTable): a finer ε, which leaves room for the detours of the
    /// access paths, and the memory that those do not need.
    pub fn table_settings<'a>(&self, settings: &BuildSettings<'a>) -> BuildSettings<'a> {
        let layers = self.groups.len() + self.landmarks;
        let access_bytes = LeaderPaths::build_bytes(&settings.space, layers);
        BuildSettings {
            epsilon: (TABLE_SHARE * settings.epsilon).max(FINEST_EPSILON),
            reserved: settings.reserved.saturating_add(access_bytes),
            ..settings.clone()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_group_too_large_for_one_layer_is_split() {
        let plan = AccessPlan::new(&[(0..=LeaderTable::MOST_LEADERS as u32).collect()]);
        assert!(plan.groups.iter().map(Vec::len).eq([LeaderTable::MOST_LEADERS, 1]));
        assert_eq!(AccessPlan::new(&[vec![0], vec![1]]).landmarks, 0);
    }
}
