//! The `lexhead` command.

fn main() {}
