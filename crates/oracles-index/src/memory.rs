//! Keeping to a limit on memory, by estimates that are made before the work.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};

/// The most memory that the caller allows, in bytes, if they said.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct MemoryLimit(pub(crate) Option<u64>);

impl MemoryLimit {
    /// Refuses `work` if it needs too much; otherwise returns what is left over.
    pub(crate) fn afford(self, work: &str, needed: u64) -> Result<Self> {
        let Some(limit) = self.0 else { return Ok(self) };
        let spare = limit.checked_sub(needed);
        spare.map(|spare| Self(Some(spare))).ok_or_else(|| Error::Memory {
            work: work.into(),
            needed,
            limit,
        })
    }

    /// The limit for a build. One that needs more than the machine has is refused even if the
    /// caller set none, since the system would only kill it.
    pub(crate) fn for_build(self) -> u64 {
        self.0.unwrap_or(u64::MAX).min(machine_memory())
    }
}

/// The machine's memory and swap, where the system says.
fn machine_memory() -> u64 {
    let facts = std::fs::read_to_string("/proc/meminfo").unwrap_or_default();
    let kilobytes = |name: &str| {
        let rest = facts.lines().find_map(|line| line.strip_prefix(name))?;
        rest.split_whitespace().next()?.parse::<u64>().ok()
    };
    let swap = kilobytes("SwapTotal:").unwrap_or(0);
    kilobytes("MemTotal:").map_or(u64::MAX, |memory| 1024 * (memory + swap))
}

/// What an index needs in order to answer, in bytes. From format 2 on it opens the payload, so that
/// an index can be refused unread.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Footprint {
    /// Beside its mapped file: what is copied out of that or derived from it.
    pub(crate) private: u64,
    /// For an ordinary query.
    pub(crate) query: u64,
    /// For one that crosses the whole space. It decides how many may be under way at once.
    pub(crate) long_query: u64,
}

impl Footprint {
    /// Of an index whose queries need next to nothing.
    pub(crate) fn of_look_ups(private: u64) -> Self {
        Self { private, query: 0, long_query: 0 }
    }
}
