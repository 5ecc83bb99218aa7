//! What is stored is the venue's tree and the objects. The rest is built again.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use vip_tree::{Spot, VipTree};

use crate::keywords::ANY;
use crate::{KpTree, Terms};

/// By id, with `None` for those that were removed.
type Objects = Vec<Option<(Spot, Terms)>>;

impl Serialize for KpTree {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let words = self.words();
        let mut objects: Objects = vec![None; self.spots.len()];
        for object in self.rooms.values().flat_map(|room| room.objects()) {
            let terms =
                object.terms.iter().filter(|&&term| term != ANY).map(|&term| words[term as usize]);
            objects[object.id.index()] =
                self.poi(object.id).map(|spot| (spot, Terms::exact(terms)));
        }
        (self.tree(), objects).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for KpTree {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (tree, objects) = <(VipTree, Objects)>::deserialize(deserializer)?;
        let mut index = Self::builder(tree).build(None::<(Spot, Terms)>).map_err(Error::custom)?;
        index.add_with_gaps(objects, &Default::default()).map_err(Error::custom)?;
        Ok(index)
    }
}
