//! Which layer of a file is meant.

use std::path::{Path, PathBuf};

use super::{foreign, invalid};
use crate::geometry::Wanted;
use crate::{Error, Location};

/// A file, and the layer that was named after it: `city.gpkg:parks`, or as QGIS has it,
/// `city.gpkg|layername=parks`.
#[derive(Clone, Debug)]
pub(crate) struct LayerPath {
    pub file: PathBuf,
    pub layer: Option<String>,
}

/// What a layer declares that it holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Holds {
    Points,
    Lines,
    Polygons,
    Anything,
}

pub(super) struct Layer {
    pub name: String,
    pub holds: Holds,
}

impl LayerPath {
    /// A file that has the whole of `path` for its name comes first.
    pub(crate) fn parse(path: &Path) -> Result<Self, Error> {
        let typed = path.to_str().filter(|_| !path.exists()).unwrap_or_default();
        let marks = typed.match_indices("|layername=").chain(typed.rmatch_indices(':'));
        let mut splits =
            marks.map(|(at, mark)| (Path::new(&typed[..at]), &typed[at + mark.len()..]));
        let source = match splits.find(|(file, _)| file.exists()) {
            Some((file, layer)) => Self { file: file.into(), layer: Some(layer.into()) },
            None => Self { file: path.into(), layer: None },
        };
        foreign::refuse_folder(&source.file)?;
        Ok(source)
    }

    /// For a format that has no layers.
    pub(crate) fn refuse_layer(&self) -> Result<(), Error> {
        match &self.layer {
            Some(name) => {
                Err(self.invalid(format!("it has no layers, so none is called {name:?}")))
            }
            None => Ok(()),
        }
    }

    /// The position of the layer that was named, or else of the only one that has what is `wanted`.
    pub(super) fn choose(
        &self,
        layers: &[Layer],
        wanted: Wanted,
        warnings: &mut Vec<String>,
    ) -> Result<usize, Error> {
        if let Some(name) = &self.layer {
            let exact = layers.iter().position(|layer| layer.name == *name);
            let alike = || layers.iter().position(|layer| layer.name.eq_ignore_ascii_case(name));
            return exact.or_else(alike).ok_or_else(|| self.no_such_layer(&listed(layers)));
        }
        let (kinds, what): (&[Holds], _) = match wanted {
            Wanted::Points => (&[Holds::Points], "points"),
            Wanted::Lines => (&[Holds::Lines], "lines"),
            Wanted::LinesAndPolygons => (&[Holds::Lines, Holds::Polygons], "lines or polygons"),
            Wanted::Zones => (&[Holds::Polygons], "polygons"),
        };
        let may_fit =
            |layer: &Layer| layer.holds == Holds::Anything || kinds.contains(&layer.holds);
        let fitting: Vec<usize> = (0..layers.len()).filter(|&at| may_fit(&layers[at])).collect();
        let example = match (layers, &fitting[..]) {
            ([], _) => return Err(self.invalid("it has no layer of features".into())),
            ([_], _) => return Ok(0),
            (_, &[only]) => {
                // Points and lines can be zones too.
                if wanted == Wanted::Zones {
                    let file = self.file.display();
                    let name = &layers[only].name;
                    warnings.push(format!(
                        "{file}: of the layers {}, only {name:?} is read; {file}:LAYER names another",
                        listed(layers)
                    ));
                }
                return Ok(only);
            }
            (_, fitting) => &layers[fitting.first().copied().unwrap_or(0)].name,
        };
        Err(self.invalid(format!(
            "{} of its layers may have {what}; name one of {}, as in {:?}",
            fitting.len(),
            listed(layers),
            format!("{}:{example}", self.file.display())
        )))
    }

    pub(super) fn no_such_layer(&self, layers: &str) -> Error {
        let name = self.layer.as_deref().unwrap_or_default();
        self.invalid(format!("no layer is called {name:?}; it has {layers}"))
    }

    pub(super) fn invalid(&self, reason: String) -> Error {
        invalid(&self.file, Location::File, reason)
    }
}

fn listed(layers: &[Layer]) -> String {
    const MOST: usize = 50;
    let described = layers.iter().take(MOST).map(|Layer { name, holds }| match holds {
        Holds::Points => format!("{name:?} (points)"),
        Holds::Lines => format!("{name:?} (lines)"),
        Holds::Polygons => format!("{name:?} (polygons)"),
        Holds::Anything => format!("{name:?} (any geometry)"),
    });
    let more = (layers.len() > MOST).then(|| "...".to_owned());
    let list = described.chain(more).collect::<Vec<_>>().join(", ");
    if list.is_empty() { "none".into() } else { list }
}
