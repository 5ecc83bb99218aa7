//! A place in a table that may have it as a point in WKT or WKB.

use super::{Role, SiteColumns, filled};
use crate::Error;
use crate::features::Stated;
use crate::geometry::{self, Geometry, Wanted};
use crate::places::points::{is_no_point, site_at};
use crate::places::{Options, Site};
use crate::table::{Column, Header, Row, Table};

impl Role {
    pub(in crate::places) fn has_geometry(self, header: &Header) -> bool {
        header.has(&self.names(geometry::NAMES))
    }
}

/// A row's coordinates and its vertex come before its geometry, and that before its id.
#[derive(Clone, Copy, Debug)]
pub(in crate::places) struct PlaceColumns {
    pub plain: SiteColumns,
    geometry: Option<Column>,
}

impl PlaceColumns {
    pub(in crate::places) fn find(
        table: &Table,
        role: Role,
        options: Options,
    ) -> Result<Self, Error> {
        let plain = SiteColumns::find(table, role, options)?;
        Ok(Self { plain, geometry: table.column(&role.names(geometry::NAMES))? })
    }

    pub(in crate::places) fn id_only(id: Column) -> Self {
        Self { plain: SiteColumns::id_only(id), geometry: None }
    }

    pub(in crate::places) fn site(&self, row: Row<'_>) -> Result<Site, Error> {
        if self.geometry.is_some()
            && self.plain.location(row)?.is_none()
            && let Some(geometry) = self.geometry(row)?
            // A POI's own outline may stand beside its id.
            && !(is_no_point(&geometry) && self.plain.id.is_some())
            && let Some(site) = self.site_at(row, &geometry)?
        {
            return Ok(site);
        }
        self.plain.site(row)
    }

    /// `None` if the table has no such column.
    pub(in crate::places) fn geometry(&self, row: Row<'_>) -> Result<Option<Geometry>, Error> {
        let parsed = self.geometry.map(|column| geometry::parse(row.text(column), Wanted::Points));
        parsed.transpose().map_err(|why| row.invalid(why))
    }

    /// The place at the row's `geometry`, unless that is empty.
    pub(in crate::places) fn site_at(
        &self,
        row: Row<'_>,
        geometry: &Geometry,
    ) -> Result<Option<Site>, Error> {
        let level = filled(row, self.plain.level).map(String::from);
        let height = self.plain.height(row);
        site_at(geometry, level, height, &Stated::of_srid(geometry.srid))
            .map_err(|why| row.invalid(why))
    }
}
