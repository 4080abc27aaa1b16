//! What the manual promises of the project as a whole.

#[path = "../common/mod.rs"]
mod common;

mod client;
mod layers;
mod signatures;
mod tutorial;
