//! A third of the packed model, which `lexhead-english` joins and unpacks.

pub static DATA: &[u8] = include_bytes!("data");
