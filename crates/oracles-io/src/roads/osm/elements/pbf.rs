//! PBF: a run of blocks, each a length, a header, and a blob that holds the packed elements.
//!
//! `osmpbf` unpacks only zlib. So blocks are cut out here, and one of LZ4 is handed over unpacked.

use std::io::{BufRead, Read};

use graph::Point2;
use osmpbf::{BlobDecode, BlobReader, PrimitiveBlock, RelMemberType};
use protobuf::well_known_types::empty::Empty as AnyMessage;
use protobuf::{Message, UnknownValueRef};

use super::{Element, Kind, Member, Tags, Visit};
use crate::roads::Source;
use crate::{Error, Location};

const KNOWN_FEATURES: [&str; 4] =
    ["OsmSchema-V0.6", "DenseNodes", "LocationsOnWays", "HistoricalInformation"];
/// The format's own limits, in bytes.
const LARGEST_HEADER: u64 = 64 << 10;
const LARGEST_BLOB: u64 = 32 << 20;

// The numbers of the fields in the format's `BlobHeader` and `Blob`.
const HEADER_BLOB_SIZE: u32 = 3;
const BLOB_RAW: u32 = 1;
const BLOB_RAW_SIZE: u32 = 2;
const BLOB_LZ4: u32 = 6;
const BLOB_UNREAD: [(u32, &str); 3] = [(4, "LZMA"), (5, "bzip2"), (7, "Zstandard")];

enum Fault {
    Damaged(String),
    Compression(&'static str),
}

impl<E: std::error::Error> From<E> for Fault {
    fn from(cause: E) -> Self {
        Self::Damaged(cause.to_string())
    }
}

pub(super) fn scan(source: &Source<'_>, visit: &mut Visit<'_>) -> Result<(), Error> {
    let mut file = source.open()?;
    let mut number = 0_u64;
    while !file.fill_buf().map_err(|cause| source.io(cause))?.is_empty() {
        number += 1;
        let refuse = |fault: Fault| match fault {
            Fault::Damaged(cause) => source.invalid_at(
                Location::Item(format!("block {number}")),
                format!("the file is damaged or cut short ({cause})"),
            ),
            Fault::Compression(name) => source.unsupported(format!(
                "block {number} has {name} compression, which is not supported, as zlib and LZ4 are"
            )),
        };
        let block = next_block(&mut file).map_err(refuse)?;
        let Some(blob) = BlobReader::new(block.as_slice()).next() else { continue };
        let blob = blob.map_err(|cause| refuse(cause.into()))?;
        match blob.decode().map_err(|cause| refuse(cause.into()))? {
            BlobDecode::OsmData(block) => visit_block(&block, visit)?,
            BlobDecode::OsmHeader(header) => {
                let mut features = header.required_features().iter();
                if let Some(name) = features.find(|name| !KNOWN_FEATURES.contains(&name.as_str())) {
                    let reason = format!("the feature {name:?} is not supported");
                    return Err(source.unsupported(reason));
                }
            }
            BlobDecode::Unknown(_) => {}
        }
    }
    Ok(())
}

/// The bytes of the next block, in a form that `osmpbf` reads.
fn next_block(file: &mut impl Read) -> Result<Vec<u8>, Fault> {
    let mut length = [0; 4];
    file.read_exact(&mut length)?;
    let header_size = u32::from_be_bytes(length).into();
    let mut header = AnyMessage::parse_from_bytes(&take(file, header_size, LARGEST_HEADER)?)?;
    let mut blob = take(file, size_in(&header, HEADER_BLOB_SIZE)?, LARGEST_BLOB)?;

    let fields = AnyMessage::parse_from_bytes(&blob)?;
    let field = |number| fields.unknown_fields().get(number);
    if let Some((_, name)) = BLOB_UNREAD.into_iter().find(|unread| field(unread.0).is_some()) {
        return Err(Fault::Compression(name));
    }
    if let Some(UnknownValueRef::LengthDelimited(packed)) = field(BLOB_LZ4) {
        let mut raw = vec![0; size_in(&fields, BLOB_RAW_SIZE)?.min(LARGEST_BLOB) as usize];
        let size = lz4_flex::block::decompress_into(packed, &mut raw)?;
        raw.truncate(size);
        let mut unpacked = AnyMessage::new();
        unpacked.mut_unknown_fields().add_length_delimited(BLOB_RAW, raw);
        blob = unpacked.write_to_bytes()?;
        header.mut_unknown_fields().remove(HEADER_BLOB_SIZE);
        header.mut_unknown_fields().add_varint(HEADER_BLOB_SIZE, blob.len() as u64);
    }
    let header = header.write_to_bytes()?;
    Ok([&(header.len() as u32).to_be_bytes(), header.as_slice(), &blob].concat())
}

fn take(file: &mut impl Read, size: u64, limit: u64) -> Result<Vec<u8>, Fault> {
    if size > limit {
        return Err(Fault::Damaged(format!("a part of {size} bytes is over the format's limit")));
    }
    let mut bytes = vec![0; size as usize];
    file.read_exact(&mut bytes)?;
    Ok(bytes)
}

fn size_in(message: &AnyMessage, field: u32) -> Result<u64, Fault> {
    match message.unknown_fields().get(field) {
        Some(UnknownValueRef::Varint(size)) => Ok(size),
        _ => Err(Fault::Damaged("the block does not give its size".into())),
    }
}

fn visit_block(block: &PrimitiveBlock, visit: &mut Visit<'_>) -> Result<(), Error> {
    let mut tags = Vec::new();
    for encoded in block.elements() {
        tags.clear();
        let element = match encoded {
            osmpbf::Element::DenseNode(node) => {
                tags.extend(node.tags());
                Element {
                    id: node.id(),
                    version: node.info().map_or(0, |info| info.version().into()),
                    is_deleted: node.info().is_some_and(|info| info.deleted()),
                    position: position(node.nano_lon(), node.nano_lat()),
                    ..Element::default()
                }
            }
            osmpbf::Element::Node(node) => {
                tags.extend(node.tags());
                let position = position(node.nano_lon(), node.nano_lat());
                Element { position, ..bare(Kind::Node, node.id(), &node.info()) }
            }
            osmpbf::Element::Way(way) => {
                tags.extend(way.tags());
                let geometry =
                    way.node_locations().map(|at| position(at.nano_lon(), at.nano_lat()));
                Element {
                    nodes: way.refs().collect(),
                    geometry: geometry.collect(),
                    ..bare(Kind::Way, way.id(), &way.info())
                }
            }
            osmpbf::Element::Relation(relation) => {
                tags.extend(relation.tags());
                let members = relation.members().map(member).collect();
                Element { members, ..bare(Kind::Relation, relation.id(), &relation.info()) }
            }
        };
        visit(&element, Tags(&tags))?;
    }
    Ok(())
}

fn bare(kind: Kind, id: i64, info: &osmpbf::Info<'_>) -> Element {
    let version = info.version().unwrap_or(0).into();
    Element { kind, id, version, is_deleted: info.deleted(), ..Element::default() }
}

fn member(member: osmpbf::RelMember<'_>) -> Member {
    let kind = match member.member_type {
        RelMemberType::Node => Kind::Node,
        RelMemberType::Way => Kind::Way,
        RelMemberType::Relation => Kind::Relation,
    };
    let role = member.role().unwrap_or_default().into();
    Member { kind, id: member.member_id, role, geometry: Vec::new() }
}

/// From whole nanodegrees. Dividing gives the decimal that XML would have.
fn position(lon: i64, lat: i64) -> Option<Point2> {
    /// What osmium writes for a node that it could not find.
    const UNDEFINED: i64 = i32::MAX as i64 * 100;
    (lon != UNDEFINED).then(|| Point2::new(lon as f64 / 1e9, lat as f64 / 1e9))
}
