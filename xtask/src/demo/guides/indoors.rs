//! One walk through the sample mall, with and without steps.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use oracles_io::plot::FloorPlans;
use vip_tree::{Access, VipTree};

pub(super) fn stairs_or_lift(picture: &Path) -> Result<()> {
    let mall = crate::shell::workspace().join("fixtures/inputs/mall.geojson");
    let tree =
        VipTree::builder(oracles_io::venue::read(mall, &Default::default())?.venue).build()?;
    let (from, to) = (tree.locate([30.0, 8.0], 0)?, tree.locate([5.0, 20.0], 1)?);

    let mut plans = FloorPlans::new(tree.venue(), "By the stairs (red), or step-free (blue)");
    plans.add_poi("start", from.position().with_z(0.0));
    plans.add_poi("remedies", to.position().with_z(1.0));
    for level in [0.0, 1.0] {
        plans.add_poi("lift", [10.0, 0.0, level].into());
        plans.add_poi("stairs", [40.0, 2.0, level].into());
    }
    for access in [Access::default(), Access::default().step_free(true)] {
        let route = tree.with_access(access).path(from, to).context("there is no way")?;
        let points = route.points().iter().map(|point| point.position.with_z(point.level.into()));
        plans.add_path(&format!("{:.0} m", route.length()), points);
    }
    Ok(fs::write(picture, plans.to_svg())?)
}
