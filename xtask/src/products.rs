//! Seeded products: their names, their shelves, and what shoppers ask for.

use graph::Rect;
use kp_tree::Terms;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use vip_tree::{Spot, Venue};

/// `count` names of 3 to 11 words, from a vocabulary in which the nth commonest word is n times
/// rarer than the first (Zipf's law). If there are enough names, every word is in one.
pub fn names(count: usize, vocabulary: usize, seed: u64) -> Vec<String> {
    draw_names(count, vocabulary, seed, |rank| format!("w{rank}"))
}

/// The same names in words of letters, which start as variously as real ones do.
pub fn spelled_names(count: usize, vocabulary: usize, seed: u64) -> Vec<String> {
    draw_names(count, vocabulary, seed, spelled_word)
}

/// The word that is nth commonest in [`spelled_names`], from 1. It has three or four syllables.
pub fn spelled_word(rank: usize) -> String {
    let mut random = ChaCha8Rng::seed_from_u64(rank as u64);
    let syllables = random.random_range(3..=4);
    let alphabets = [&b"bcdfghjklmnprstvwz"[..], b"aeiou"].repeat(syllables);
    let letters = alphabets.iter().filter_map(|alphabet| alphabet.choose(&mut random));
    letters.map(|&letter| char::from(letter)).collect()
}

fn draw_names(
    count: usize,
    vocabulary: usize,
    seed: u64,
    word: fn(usize) -> String,
) -> Vec<String> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let name = |number: usize| {
        let length = random.random_range(3..=11);
        let ranks = (0..length).map(|_| (vocabulary as f64 + 1.0).powf(random.random()) as usize);
        let ranks =
            (number < vocabulary).then_some(number + 1).into_iter().chain(ranks).take(length);
        Vec::from_iter(ranks.map(word)).join(" ")
    };
    (0..count).map(name).collect()
}

/// `count` spots, shared at random among `stores` rooms.
pub fn shelves(venue: &Venue, stores: usize, count: usize, seed: u64) -> Vec<Spot> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let stores: Vec<_> = venue.rooms().sample(&mut random, stores).collect();
    let draw = || {
        let room = stores.choose(&mut random)?;
        let Rect { min, max } = Rect::around(room.rings.concat())?;
        let point = [random.random_range(min.x..max.x), random.random_range(min.y..max.y)];
        venue
            .locate(point, room.level)
            .ok()
            .filter(|spot| Some(spot.room()) == venue.room_named(&room.id))
    };
    std::iter::repeat_with(draw).flatten().take(count).collect()
}

/// `count` queries, each of `words` different words from one name. Some name must have that many.
pub fn wishes(names: &[String], words: usize, count: usize, seed: u64) -> Vec<String> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let draw = || {
        let terms = Terms::from(names.choose(&mut random)?);
        let mut own: Vec<&str> = terms.iter().collect();
        own.sort_unstable();
        own.dedup();
        own.shuffle(&mut random);
        Some(own.get(..words)?.join(" "))
    };
    std::iter::repeat_with(draw).flatten().take(count).collect()
}
