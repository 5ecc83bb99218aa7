//! Turn restrictions: relations of a `from` way, a `via` node or `via` ways, and a `to` way.

mod rule;
mod runs;

use graph::{RoadNetwork, TurnRestriction};

use self::rule::Rule;
use self::runs::Map;
use super::elements::{Element, Kind, Tags};
use super::ways::Ways;
use crate::roads::{NodeNumbers, Profile, Source};

/// How many skipped relations the warning names.
const NAMED: usize = 3;
/// Joining ways costs the cube of their count. Real restrictions have a handful of members.
const MOST_MEMBERS: usize = 64;

enum Via {
    Node(i64),
    Ways(Vec<i64>),
}

/// A relation that has the members which its rule needs.
struct Relation {
    rule: Rule,
    from: Vec<i64>,
    via: Via,
    to: Vec<i64>,
}

/// The relations that bind the profile, by id; or why each cannot be used.
#[derive(Default)]
pub(super) struct Relations {
    all: Vec<(i64, Result<Relation, String>)>,
    member_count: usize,
}

impl Relations {
    pub(super) fn enter(&mut self, element: &Element, tags: Tags<'_>, profile: Profile) {
        if let Some(rule) = Rule::read(tags, profile).transpose() {
            self.all.push((element.id, rule.and_then(|rule| Relation::new(rule, element))));
            self.member_count += element.members.len().clamp(1, MOST_MEMBERS);
        }
    }

    pub(super) fn member_count(&self) -> usize {
        self.member_count
    }

    /// The runs of nodes, and the count of the relations that were skipped with a warning.
    pub(super) fn resolve(
        mut self,
        source: &Source<'_>,
        ways: &Ways,
        numbers: &NodeNumbers,
        network: &RoadNetwork,
    ) -> (Vec<TurnRestriction>, usize) {
        // Of the copies that joined extracts have, a sound one is kept.
        self.all.sort_by_key(|(id, relation)| (*id, relation.is_err()));
        self.all.dedup_by_key(|(id, _)| *id);
        let map = Map { ways, numbers, network };
        let mut restrictions = Vec::new();
        let mut skipped = Vec::new();
        for (id, relation) in self.all {
            if let Err(reason) = relation.and_then(|it| it.resolve(&map, &mut restrictions)) {
                skipped.push(format!("relation {id} ({reason})"));
            }
        }
        if !skipped.is_empty() {
            let count = match skipped.len() {
                1 => "1 turn restriction is".into(),
                count => format!("{count} turn restrictions are"),
            };
            let named = skipped[..skipped.len().min(NAMED)].join(", ");
            let more = if skipped.len() > NAMED { ", and more" } else { "" };
            source.warn(format_args!("{count} skipped: {named}{more}"));
        }
        (restrictions, skipped.len())
    }
}

impl Relation {
    fn new(rule: Rule, element: &Element) -> Result<Self, String> {
        if element.members.len() > MOST_MEMBERS {
            return Err(format!("it has over {MOST_MEMBERS} members"));
        }
        let members = |role: &str, kind: Kind| {
            let members = element.members.iter().filter(|it| it.role == role && it.kind == kind);
            let mut ids: Vec<i64> = members.map(|member| member.id).collect();
            ids.sort_unstable();
            ids.dedup();
            ids
        };
        let ways = |role: &str, may_be_several: bool| match members(role, Kind::Way) {
            ids if ids.is_empty() => Err(format!("it has no `{role}` way")),
            ids if ids.len() > 1 && !may_be_several => Err(format!("it has several `{role}` ways")),
            ids => Ok(ids),
        };
        let from = ways("from", rule.has_several_from)?;
        let to = ways("to", rule.has_several_to)?;
        let via_ways = members("via", Kind::Way);
        let via = match (&members("via", Kind::Node)[..], via_ways.is_empty()) {
            (&[node], true) => Via::Node(node),
            ([], false) => Via::Ways(via_ways),
            ([], true) => return Err("it has no `via`".into()),
            _ => return Err("its `via` is neither one node nor ways".into()),
        };
        Ok(Self { rule, from, via, to })
    }

    /// Adds a restriction for each pair of `from` and `to`. One that is broken does not hold up the
    /// others.
    fn resolve(&self, map: &Map<'_>, found: &mut Vec<TurnRestriction>) -> Result<(), String> {
        let mut outcome = Ok(());
        for &from in &self.from {
            for &to in &self.to {
                match map.run(self.rule, from, &self.via, to) {
                    Ok(Some(run)) if self.rule.is_only => found.push(TurnRestriction::only(run)),
                    Ok(Some(run)) => found.push(TurnRestriction::forbid(run)),
                    Ok(None) => {}
                    Err(reason) => outcome = Err(reason),
                }
            }
        }
        outcome
    }
}
