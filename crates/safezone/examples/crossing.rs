//! Prints the legs of the path that spends the least distance outside the zones of a GeoJSON or CSV file.

use std::error::Error;

use safezone::ZoneOracle;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let numbers = arguments.iter().skip(1).map(|number| number.parse());
    let [from_x, from_y, to_x, to_y] = numbers.collect::<Result<Vec<f64>, _>>()?[..] else {
        return Err("usage: crossing ZONES FROM_X FROM_Y TO_X TO_Y".into());
    };
    let file = oracles_io::zones::read(&arguments[0], &Default::default())?;
    let oracle = ZoneOracle::builder(&file.zones).build()?;

    for leg in oracle.path([from_x, from_y], [to_x, to_y])?.legs() {
        let ground = leg.zone.map_or("the open", |zone| &file.names[zone.index()]);
        println!("{:.0} m in {ground}", leg.length);
    }
    Ok(())
}
