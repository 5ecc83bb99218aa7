//! The surface as it is now, and when each part of it last changed.

use graph::{Array, NodeId, PoiId, Space, TriangleMesh};
use ssad::GeodesicSurface;

use crate::UpdateError;

/// Two files of one grid may round a position differently, by up to this share of the spacing.
const SAME_POSITION: f64 = 1e-3;

/// What an update found and did.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Update {
    /// Faces that have a corner that has moved.
    pub changed_faces: usize,
    /// Faces that are new, as where a hole was filled.
    pub added_faces: usize,
    /// Faces that are gone, as where cells lost their data.
    pub removed_faces: usize,
    /// Searches of the whole surface.
    pub sweeps: usize,
    /// Stored paths of an any-to-any oracle that were looked at again, each from one vertex to a portal.
    #[cfg_attr(feature = "serde", serde(default))]
    #[cfg_attr(feature = "serde", serde(deserialize_with = "graph::format::since_format_2"))]
    pub mended_paths: usize,
    /// Searches between one pair of POIs, each a small part of a sweep.
    pub pair_searches: usize,
    /// POIs that have no ground under them. They are unreachable until it returns.
    pub stranded: Vec<PoiId>,
}

impl Update {
    /// How `mesh` differs from the `old` surface, for those who search it with no oracle; and `mesh`
    /// ready for that. Only the counts of faces are filled in.
    ///
    /// # Errors
    /// The mesh is on a different grid.
    pub fn between(
        old: &GeodesicSurface,
        mesh: &TriangleMesh,
    ) -> Result<(Self, GeodesicSurface), UpdateError> {
        let change = Survey::first(old.clone()).compare(mesh)?;
        Ok((change.update, change.survey.surface))
    }

    /// Whether the surface differs from the one before.
    pub fn has_changes(&self) -> bool {
        self.changed_faces + self.added_faces + self.removed_faces > 0
    }
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Stored", into = "Stored"))]
pub(crate) struct Survey {
    pub surface: GeodesicSurface,
    /// The updates so far that changed something.
    pub number: u32,
    /// For each vertex, the number of the last survey to change, add or remove a face at it.
    changed_in: Array<u32>,
}

/// The next survey, and how it differs.
pub(crate) struct Change {
    pub survey: Survey,
    pub update: Update,
    /// Whether each vertex has lost a face.
    pub is_cut: Vec<bool>,
    /// Whether each vertex has a face that has moved, or is new.
    pub is_moved: Vec<bool>,
    /// Whether the faces around the change are listed as they were, corner for corner.
    pub keeps_order: bool,
}

impl Survey {
    pub(crate) fn new(space: &Space) -> Self {
        let Space::Mesh(mesh) = space else { unreachable!("the builders take only meshes") };
        Self::first(mesh.into())
    }

    fn first(surface: GeodesicSurface) -> Self {
        let changed_in = vec![0; surface.points().len()].into();
        Self { surface, number: 0, changed_in }
    }

    /// About what the surface and every thread's search of it take.
    pub(crate) fn search_bytes_a_vertex() -> usize {
        260 + 100 * rayon::current_num_threads()
    }

    /// Whether a face at `vertex` differs from what it was in an earlier survey.
    #[inline]
    pub(crate) fn has_changed(&self, vertex: u32, since: u32) -> bool {
        self.changed_in[vertex as usize] > since
    }

    /// The faces that the last update touched, and a few beside them.
    pub(crate) fn changed_area(&self) -> impl Iterator<Item = [NodeId; 3]> + '_ {
        let since = self.number.saturating_sub(1);
        let faces = self.surface.faces();
        let changed = faces.filter(move |face| face.iter().all(|&v| self.has_changed(v, since)));
        changed.map(|face| face.map(NodeId::new))
    }

    /// The survey that `mesh` would be the next of.
    pub(crate) fn compare(&self, mesh: &TriangleMesh) -> Result<Change, UpdateError> {
        check_grid(self.surface.mesh(), mesh)?;
        let surface = self.surface.resurveyed(mesh);
        let number = self.number + 1;
        let mut changed_in = self.changed_in.to_vec();
        let mut is_cut = vec![false; changed_in.len()];
        let mut is_moved = is_cut.clone();
        let mut update = Update::default();
        let has_moved =
            |&v: &u32| self.surface.points()[v as usize] != surface.points()[v as usize];

        let mut note = |face: [u32; 3], was_there: bool, is_there: bool| {
            let (count, marks) = match (was_there, is_there) {
                (false, _) => (&mut update.added_faces, &mut is_moved),
                (_, false) => (&mut update.removed_faces, &mut is_cut),
                _ if face.iter().any(has_moved) => (&mut update.changed_faces, &mut is_moved),
                _ => return,
            };
            *count += 1;
            for vertex in face {
                marks[vertex as usize] = true;
                changed_in[vertex as usize] = number;
            }
        };
        let has_same_faces = self.surface.faces().eq(surface.faces());
        if has_same_faces {
            surface.faces().for_each(|face| note(face, true, true));
        } else {
            // Faces have no lasting numbers, so the two lists are merged in order of their corners.
            let mut old = sorted_faces(&self.surface).into_iter().peekable();
            let mut new = sorted_faces(&surface).into_iter().peekable();
            while let Some(face) = [old.peek(), new.peek()].into_iter().flatten().min().copied() {
                note(face, old.next_if_eq(&face).is_some(), new.next_if_eq(&face).is_some());
            }
        }
        let is_around = |face: &[u32; 3]| face.iter().any(|&v| changed_in[v as usize] != number);
        let keeps_order = has_same_faces
            || self.surface.faces().filter(is_around).eq(surface.faces().filter(is_around));
        let survey = Self { surface, number, changed_in: changed_in.into() };
        Ok(Change { survey, update, is_cut, is_moved, keeps_order })
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        self.surface.size_in_bytes() + size_of_val(&*self.changed_in)
    }
}

fn sorted_faces(surface: &GeodesicSurface) -> Vec<[u32; 3]> {
    let mut faces: Vec<_> = surface.faces().collect();
    faces.iter_mut().for_each(|face| face.sort_unstable());
    faces.sort_unstable();
    faces
}

fn check_grid(old: &TriangleMesh, new: &TriangleMesh) -> Result<(), UpdateError> {
    let space = Space::from(old);
    let [before, after] = [old, new].map(TriangleMesh::vertices);
    if before.len() != after.len() {
        return Err(UpdateError::VertexCount { old: before.len(), new: after.len() });
    }
    let units = space.units().filter(|&units| Space::from(new).units() == Some(units));
    let units = units.ok_or(UpdateError::Units)?;
    let limit = SAME_POSITION * space.snap_limit();
    let mut pairs = (0..).zip(before.iter().zip(after)).map(|(at, (a, b))| (at, a.xy(), b.xy()));
    match pairs.find(|&(_, old, new)| old != new && units.ground_length(old, new) > limit) {
        Some(_) if old.deforms_into(new) => Ok(()),
        Some((vertex, old, new)) => {
            Err(UpdateError::Moved { vertex: NodeId::new(vertex), old, new })
        }
        None => Ok(()),
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Serialize, serde::Deserialize)]
struct Stored {
    mesh: TriangleMesh,
    number: u32,
    changed_in: Array<u32>,
}

#[cfg(feature = "serde")]
impl From<Survey> for Stored {
    fn from(Survey { surface, number, changed_in }: Survey) -> Self {
        Self { mesh: surface.mesh().clone(), number, changed_in }
    }
}

#[cfg(feature = "serde")]
impl TryFrom<Stored> for Survey {
    type Error = &'static str;

    fn try_from(Stored { mesh, number, changed_in }: Stored) -> Result<Self, Self::Error> {
        let fits = changed_in.len() == mesh.vertices().len() && number < u32::MAX;
        let survey = fits.then(|| Self { surface: (&mesh).into(), number, changed_in });
        survey.ok_or("the stored survey is inconsistent")
    }
}
