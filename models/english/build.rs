//! Unpacks the model, so that a program can read it in place.

use lzma_rust2::XzReader;
use std::{env, fs::File, io, path::Path};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let folder = env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR");
    let mut unpacked = io::BufWriter::new(File::create(Path::new(&folder).join("model"))?);
    let packed = [
        lexhead_english_part1::DATA,
        lexhead_english_part2::DATA,
        lexhead_english_part3::DATA,
    ]
    .concat();
    io::copy(&mut XzReader::new(&packed[..], false), &mut unpacked)?;
    io::Write::flush(&mut unpacked)
}
