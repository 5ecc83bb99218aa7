//! GML's positions and faces.

use geom::Point3;

use super::xml::Element;

/// All the positions below an element, with a height of 0 where there is none. `None` if one of them
/// is not numbers.
pub(super) fn positions(element: &Element, dimension: Option<usize>) -> Option<Vec<Point3>> {
    let dimension =
        element.attribute("srsDimension").and_then(|count| count.parse().ok()).or(dimension);
    let text = element.text.trim();
    let numbers = || {
        let words = text.split(|mark: char| {
            mark.is_whitespace() || (mark == ',' && element.name == "coordinates")
        });
        let words = words.filter(|word| !word.is_empty());
        words
            .map(|word| word.parse().ok().filter(|number: &f64| number.abs() < 1e15))
            .collect::<Option<Vec<f64>>>()
    };
    let (numbers, width) = match &*element.name {
        "pos" => (numbers()?, text.split_whitespace().count()),
        "coordinates" => (numbers()?, text.split_whitespace().next()?.split(',').count()),
        "posList" => {
            let numbers = numbers()?;
            // A ring ends where it starts, which shows how many numbers make a position.
            let closes = |width: usize| {
                numbers.len().is_multiple_of(width)
                    && numbers.len() > width
                    && numbers[..width] == numbers[numbers.len() - width..]
            };
            let width = dimension.or([3, 2].into_iter().find(|&width| closes(width)));
            let width = width.unwrap_or(if numbers.len().is_multiple_of(3) { 3 } else { 2 });
            (numbers, width)
        }
        _ => {
            return element
                .children
                .iter()
                .map(|child| positions(child, dimension))
                .collect::<Option<Vec<_>>>()
                .map(|all| all.concat());
        }
    };
    ((2..=3).contains(&width) && numbers.len().is_multiple_of(width)).then_some(())?;
    Some(
        numbers
            .chunks(width)
            .map(|at| Point3::new(at[0], at[1], at.get(2).copied().unwrap_or(0.0)))
            .collect(),
    )
}

/// The positions of a state, a transition or a boundary.
pub(super) fn own_positions(element: &Element) -> Vec<Point3> {
    let parts =
        element.children.iter().filter(|child| child.name.to_lowercase().contains("geometry"));
    parts.filter_map(|part| positions(part, None)).flatten().collect()
}

/// A cell's faces, each as its rings.
pub(super) fn faces(cell: &Element) -> Option<Vec<Vec<Vec<Point3>>>> {
    let mut faces = Vec::new();
    for part in cell.children.iter().filter(|child| child.name.to_lowercase().contains("geometry"))
    {
        let is_flat = part.name == "Geometry2D" || part.named("Geometry2D").next().is_some();
        let solid = part.find(&["Solid"]).first().map(|_| 3).filter(|_| !is_flat);
        for face in part.find(&["Polygon", "PolygonPatch", "Triangle", "Rectangle"]) {
            let dimension =
                face.attribute("srsDimension").and_then(|count| count.parse().ok()).or(solid);
            let rings = face.named("exterior").chain(face.named("interior"));
            faces.push(rings.map(|ring| positions(ring, dimension)).collect::<Option<_>>()?);
        }
    }
    Some(faces)
}
