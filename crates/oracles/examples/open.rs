//! Opens an index of any kind that the command built, and prints the distance between two of its places.
//! `cargo xtask dist-check` builds this program outside the workspace.

use std::error::Error;

use oracles::index::Index;

fn main() -> Result<(), Box<dyn Error>> {
    let [stored, from, to] = &Vec::from_iter(std::env::args().skip(1))[..] else {
        return Err("usage: open INDEX FROM TO".into());
    };
    let index = Index::open(stored)?;
    println!("{}", index.distance(from.as_str(), to.as_str())?.ok_or("there is no way")?);
    Ok(())
}
