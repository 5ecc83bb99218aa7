use std::path::PathBuf;

use anyhow::Result;
use oracles_io::table::Table;
use oracles_io::text::Text;
use vip_tree::Venue;
use xtask::{campus, products};

use crate::Dataset;

/// A venue of about 1,400 doors.
pub const BUILDING: Dataset<Venue> = Dataset {
    real_name: "Menzies",
    files: &["data/indoor/menzies.geojson"],
    read: |files| Ok(oracles_io::venue::read(&files[0], &Default::default())?.venue),
    generated_name: "a generated venue of 1,400 doors",
    generate: || campus::campus(1375, 1),
};

/// What a supermarket sells.
pub struct Products {
    /// About 50,000.
    pub names: Vec<String>,
    /// Six of the words that most names have.
    pub common_words: [String; 6],
}

/// The names of products.
pub const PRODUCTS: Dataset<Products> = Dataset {
    real_name: "real names",
    files: &["data/indoor/grocery_products.csv"],
    read: read_products,
    generated_name: "50,000 generated names",
    generate: || Products {
        names: products::spelled_names(50_000, 10_000, 1),
        common_words: [1, 2, 3, 4, 5, 6].map(products::spelled_word),
    },
};

fn read_products(files: &[PathBuf]) -> Result<Products> {
    let text = Text::open(&files[0], Default::default())?;
    let mut table = Table::new(text, "name", |header| header.has(&["name"]))?;
    let column = table.require(&["name"])?;
    let mut names = Vec::new();
    while let Some(row) = table.next_row()? {
        names.push(row.text(column).into());
    }
    let common_words = ["organic", "chocolate", "cheese", "chicken", "free", "original"];
    Ok(Products { names, common_words: common_words.map(String::from) })
}
