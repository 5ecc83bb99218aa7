//! What the fine search knows of each piece before it starts. It is worked out when first needed.

use std::borrow::Cow;
use std::sync::OnceLock;

use super::sight::pieces_seen;
use super::site::Site;
use super::span::Span;
use crate::plane::preferred::coarse::Core;
use crate::zones::Pricing;

#[derive(Debug)]
pub(in crate::plane::preferred) struct Rims {
    /// That of the build. Which zone covers which may differ at another.
    alpha: f64,
    sites: Vec<OnceLock<Box<[Site]>>>,
    cores: OnceLock<Vec<Core>>,
    seen: Vec<OnceLock<Option<Vec<u32>>>>,
}

impl Rims {
    pub(in crate::plane::preferred) fn new(pricing: Pricing) -> Self {
        let pieces = &pricing.layout.pieces;
        Self {
            alpha: pricing.alpha,
            sites: pieces.iter().map(|_| OnceLock::new()).collect(),
            cores: OnceLock::new(),
            seen: pieces.iter().map(|_| OnceLock::new()).collect(),
        }
    }

    /// Without what queries have added.
    pub(in crate::plane::preferred) fn bytes(&self) -> usize {
        size_of_val(&self.sites[..]) + size_of_val(&self.seen[..])
    }

    /// The first sites of a piece.
    pub(super) fn sites(&self, pricing: Pricing, piece: u32) -> Cow<'_, [Site]> {
        let make = || {
            let mut sites = Vec::new();
            if pricing.alpha_of(piece) < 1.0 {
                let mut spans = Vec::new();
                Span::extend_round(&mut spans, pricing.layout.shape(piece));
                spans.into_iter().for_each(|span| Site::extend(&mut sites, pricing, span, piece));
            }
            sites
        };
        match pricing.alpha == self.alpha {
            true => Cow::Borrowed(self.sites[piece as usize].get_or_init(|| make().into())),
            false => Cow::Owned(make()),
        }
    }

    /// The pieces that a leg from `piece` can end on, if they are known.
    pub(super) fn seen(&self, pricing: Pricing, piece: u32) -> Option<&[u32]> {
        // A lower α only hides more.
        let pricing = Pricing { alpha: self.alpha, ..pricing };
        let pieces = 0..pricing.layout.pieces.len() as u32;
        let cores = self.cores.get_or_init(|| pieces.map(|it| Core::of(pricing, &[it])).collect());
        self.seen[piece as usize].get_or_init(|| pieces_seen(pricing, cores, piece)).as_deref()
    }
}
