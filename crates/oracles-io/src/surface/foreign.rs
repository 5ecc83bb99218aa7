//! Formats that are not read, and the commands that turn them into one that is.

use std::path::Path;

use super::format;
use crate::Error;

pub(super) struct Foreign {
    /// What follows "this is".
    name: &'static str,
    extensions: &'static [&'static str],
    /// Bytes that a file may have, and their offset.
    signatures: &'static [(usize, &'static [u8])],
    /// `{}` stands for the file.
    advice: &'static str,
}

const GDAL: &str = "convert it with `gdal_translate {} dem.tif`";
const GDAL_LAYER: &str = "convert it with `gdal_translate {} dem.tif`; if it has several layers, \
                          `gdalinfo` lists the names to give in place of the file's";
const GDAL_OR_VECTORS: &str = "if it holds a raster, convert it with `gdal_translate {} dem.tif`; \
                               if points, with `ogr2ogr -lco GEOMETRY=AS_XYZ points.csv {}`";
const PICTURE: &str = "if its values are heights, convert it with `gdal_translate {} dem.tif`";
const TILES: &str = "give its tiles themselves as the input, or convert it with \
                     `gdal_translate {} dem.tif`";
const OGR: &str = "convert its points with `ogr2ogr -lco GEOMETRY=AS_XYZ points.csv {}`";
const PDAL: &str = "convert it with `pdal translate {} points.laz`";
const ASSIMP: &str = "convert it with `assimp export {} mesh.ply`, and see that z is up";
const MESHIO: &str = "convert it with `meshio convert {} mesh.ply`";
const NUMPY: &str = "save its points with `numpy.savetxt`, or its grid with rasterio";

const fn foreign(
    name: &'static str,
    extensions: &'static [&'static str],
    signatures: &'static [(usize, &'static [u8])],
    advice: &'static str,
) -> Foreign {
    Foreign { name, extensions, signatures, advice }
}

pub(super) const RAW_RASTER: Foreign =
    foreign("an ENVI or Esri raw raster", &["bil", "bip", "bsq", "flt", "envi"], &[], GDAL);
const ARC_INFO: Foreign = foreign("an Arc/Info binary grid", &["adf"], &[(0, b"GRID1.2")], GDAL);
const ZARR: Foreign = foreign("a Zarr array", &["zarr"], &[], GDAL_LAYER);

#[rustfmt::skip]
const FOREIGN: &[Foreign] = &[
    RAW_RASTER,
    ARC_INFO,
    ZARR,
    foreign("a GDAL virtual raster (VRT)", &["vrt"], &[(0, b"<VRTDataset")], TILES),
    foreign("the header of an ENVI or Esri raw raster", &["hdr"], &[(0, b"ENVI\n"), (0, b"ENVI\r")],
        "convert the data file beside it with `gdal_translate DATA dem.tif`"),
    foreign("netCDF", &["nc", "nc4", "cdf"], &[(0, b"CDF\x01"), (0, b"CDF\x02"), (0, b"CDF\x05")],
        GDAL_LAYER),
    foreign("HDF5, netCDF-4 or BAG", &["h5", "hdf5", "he5", "bag", "kea"], &[(0, b"\x89HDF")],
        GDAL_LAYER),
    foreign("HDF4", &["hdf", "h4"], &[(0, b"\x0e\x03\x13\x01")], GDAL_LAYER),
    foreign("GRIB", &["grib", "grib2", "grb", "grb2"], &[(0, b"GRIB")], GDAL),
    foreign("JPEG 2000", &["jp2", "j2k"], &[(4, b"jP  "), (0, b"\xff\x4f\xff\x51")], GDAL),
    foreign("an Erdas Imagine or other .img raster", &["img"], &[(0, b"EHFA_HEADER")], GDAL),
    foreign("DTED", &["dt0", "dt1", "dt2"], &[(0, b"UHL1")], GDAL),
    foreign("a USGS or other .dem raster", &["dem"], &[], GDAL),
    foreign("a Surfer grid", &[], &[(0, b"DSAA"), (0, b"DSBB"), (0, b"DSRB")], GDAL),
    foreign("a Surfer, GMT or R grid", &["grd", "gri", "gsb"], &[], GDAL),
    foreign("a SAGA grid", &["sdat", "sg-grd-z"], &[], GDAL),
    foreign("the header of a SAGA grid", &["sgrd"], &[],
        "convert the .sdat file beside it with `gdal_translate DATA.sdat dem.tif`"),
    foreign("an Idrisi raster", &["rst"], &[], GDAL),
    foreign("an ER Mapper raster", &["ers", "ecw"], &[], GDAL),
    foreign("a MrSID raster", &["sid"], &[], GDAL),
    foreign("a PCRaster map", &["map"], &[(0, b"RUU CROSS")], GDAL),
    foreign("a PCIDSK raster", &["pix"], &[(0, b"PCIDSK")], GDAL),
    foreign("a NITF raster", &["ntf", "nitf"], &[(0, b"NITF0")], GDAL),
    foreign("a PDS or ISIS raster", &["lbl", "cub"], &[(0, b"PDS_VERSION_ID")], GDAL),
    foreign("a Terragen, VTP or HF2 terrain", &["ter", "bt", "hf2", "hfz"],
        &[(0, b"TERRAGEN"), (0, b"binterr")], GDAL),
    foreign("a ZMap or GXF grid", &["zmap", "gxf"], &[], GDAL),
    foreign("a GeoPackage", &["gpkg"], &[(68, b"GPKG")], GDAL_OR_VECTORS),
    foreign("an SQLite database", &["sqlite", "mbtiles"], &[(0, b"SQLite format 3")],
        GDAL_OR_VECTORS),
    foreign("a file geodatabase", &["gdb", "gdbtable"], &[], GDAL_OR_VECTORS),
    foreign("a PNG picture", &["png"], &[(0, b"\x89PNG")], PICTURE),
    foreign("a JPEG picture", &["jpg", "jpeg"], &[(0, b"\xff\xd8\xff")], PICTURE),
    foreign("a picture", &["bmp", "gif", "webp", "pgm", "exr"], &[(0, b"GIF8"), (8, b"WEBP")],
        PICTURE),
    foreign("a shapefile", &["shp"], &[], OGR),
    foreign("vector data", &["geojson", "gml", "gpx", "kml", "kmz", "fgb", "parquet"], &[], OGR),
    foreign("a NumPy array", &["npy", "npz"], &[(0, b"\x93NUMPY")], NUMPY),
    foreign("a spreadsheet", &["xlsx", "xls", "ods"], &[], "save it as CSV"),
    foreign("an E57 point cloud", &["e57"], &[(0, b"ASTM-E57")], PDAL),
    foreign("a PCD point cloud", &["pcd"], &[(0, b"# .PCD")], PDAL),
    foreign("a PTX or BPF point cloud", &["ptx", "bpf"], &[], PDAL),
    foreign("glTF", &["gltf", "glb"], &[(0, b"glTF")], ASSIMP),
    foreign("FBX", &["fbx"], &[(0, b"Kaydara FBX")], ASSIMP),
    foreign("COLLADA", &["dae"], &[], ASSIMP),
    foreign("3MF", &["3mf"], &[], ASSIMP),
    foreign("DXF", &["dxf"], &[(0, b"AutoCAD Binary DXF")], ASSIMP),
    foreign("a 3D scene", &["3ds", "x3d", "wrl", "blend", "amf", "ifc"], &[], ASSIMP),
    foreign("a VTK or Gmsh mesh", &["vtk", "vtu", "msh"], &[(0, b"# vtk DataFile")], MESHIO),
    foreign("a tar archive", &["tar"], &[(257, b"ustar")], "unpack it with `tar -xf {}`"),
    foreign("a 7z archive", &["7z"], &[(0, b"7z\xbc\xaf")], "unpack it with `7z x {}`"),
    foreign("a RAR archive", &["rar"], &[(0, b"Rar!\x1a")], "unpack it with `unrar x {}`"),
    foreign("an xz file", &["xz"], &[(0, b"\xfd7zXZ")], "unpack it with `xz -dk {}`"),
    foreign("a zstd file", &["zst"], &[(0, b"\x28\xb5\x2f\xfd")],
        "unpack it with `zstd -d {}`"),
    foreign("a bzip2 file", &["bz2"], &[(4, b"1AY&SY")], "unpack it with `bzip2 -dk {}`"),
];

pub(super) fn with_extension(extension: &str) -> Option<&'static Foreign> {
    FOREIGN.iter().find(|foreign| foreign.extensions.contains(&extension))
}

pub(super) fn starting_with(start: &[u8]) -> Option<&'static Foreign> {
    let is_there = |&(offset, signature): &(usize, &[u8])| {
        start.get(offset..).is_some_and(|rest| rest.starts_with(signature))
    };
    FOREIGN.iter().find(|foreign| foreign.signatures.iter().any(is_there))
}

/// Why a folder is not read.
pub(super) fn refuse_folder(path: &Path) -> Error {
    let holds = |names: &[&str]| names.iter().any(|name| path.join(name).exists());
    let foreign = match with_extension(&format::extension(path)) {
        _ if holds(&["hdr.adf", "HDR.ADF"]) => &ARC_INFO,
        _ if holds(&[".zarray", ".zgroup", "zarr.json"]) => &ZARR,
        Some(foreign) => foreign,
        None => {
            let reason = "it must be a file, not a folder; give the tiles in it one by one";
            return Error::Unsupported { file: path.into(), reason: reason.into() };
        }
    };
    foreign.refusal(path)
}

impl Foreign {
    /// Whether an archive may have one beside its surface, as a preview or an outline.
    pub(super) fn is_incidental(&self) -> bool {
        [PICTURE, OGR].contains(&self.advice) || !self.advice.contains("{}")
    }

    pub(super) fn refusal(&self, file: &Path) -> Error {
        let reason = format!("this is {}, which is not read; {}", self.name, self.advice(file));
        Error::Unsupported { file: file.into(), reason }
    }

    /// The same for a file in an archive.
    pub(super) fn refusal_of_member(&self, archive: &Path, member: &Path) -> Error {
        let (name, advice) = (self.name, self.advice(member));
        let reason = format!("it holds {name}, which is not read; unpack it, and {advice}");
        Error::Unsupported { file: archive.into(), reason }
    }

    fn advice(&self, file: &Path) -> String {
        let name = file.display().to_string();
        let is_plain = name.chars().all(|c| c.is_alphanumeric() || "._-+/\\:".contains(c));
        self.advice.replace("{}", &if is_plain { name } else { format!("\"{name}\"") })
    }
}
