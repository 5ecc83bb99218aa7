//! Every oracle's guarantee through random updates, checked against a fresh exact search.

mod any_pair;
mod interfaces;
mod landscape;
mod pois;
mod spanner;
mod surveys;
