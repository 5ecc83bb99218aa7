//! The column of a table that holds WKT or hexadecimal WKB.

use super::Stated;
use crate::Error;
use crate::geometry::{self, Geometry, Wanted};
use crate::table::{Column, Row};

/// A column whose geometries must all be in one coordinate system.
pub(crate) struct GeometryColumn {
    column: Column,
    wanted: Wanted,
    srid: Option<u32>,
}

impl GeometryColumn {
    pub(crate) fn new(column: Column, wanted: Wanted) -> Self {
        Self { column, wanted, srid: None }
    }

    pub(crate) fn read(&mut self, row: Row<'_>) -> Result<Geometry, Error> {
        let parsed = geometry::parse(row.text(self.column), self.wanted);
        let geometry = parsed.map_err(|why| row.invalid(why))?;
        if let Some(own @ 1..) = geometry.srid {
            let first = *self.srid.get_or_insert(own);
            if own != first {
                return Err(
                    row.invalid(format!("its SRID is {own}, but earlier rows have {first}"))
                );
            }
        }
        Ok(geometry)
    }

    /// What the rows so far have said.
    pub(crate) fn stated(&self) -> Stated {
        Stated::of_srid(self.srid)
    }
}
