//! Many sentences in one file.

use super::{Format, Options, latex, svg};
use std::io::{self, Write};

/// The most that is held back for one image: some ten thousand trees.
const MAX_IMAGE_BYTES: usize = 64 << 20;

/// Makes one valid file of all that [`Options::write`] writes to it.
///
/// Most formats pass straight through. SVG drawings are held back and stacked into one image,
/// whose size must come first; standalone LaTeX gets its preamble and ending.
#[derive(Debug)]
pub struct Document<W> {
    out: W,
    images: Option<Vec<u8>>,
    ending: &'static str,
}

impl<W: Write> Document<W> {
    /// Begins a document, and writes its preamble if it has one.
    pub fn new(mut out: W, options: &Options) -> io::Result<Self> {
        let mut ending = "";
        if options.format == Format::Latex && options.standalone {
            out.write_all(latex::PREAMBLE.as_bytes())?;
            ending = latex::ENDING;
        }
        let images = (options.format == Format::Svg).then(Vec::new);
        Ok(Self {
            out,
            images,
            ending,
        })
    }

    /// Ends the file and flushes it.
    pub fn finish(mut self) -> io::Result<()> {
        if let Some(images) = &self.images {
            // The limit may have cut the last drawing short.
            let end = images.iter().rposition(|&byte| byte == b'\n');
            let whole = &images[..end.map_or(0, |end| end + 1)];
            svg::stack(&mut self.out, &String::from_utf8_lossy(whole))?;
        }
        self.out.write_all(self.ending.as_bytes())?;
        self.out.flush()
    }
}

impl<W: Write> Write for Document<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.images {
            None => self.out.write(bytes),
            Some(images) if images.len() < MAX_IMAGE_BYTES => images.write(bytes),
            Some(_) => Err(io::Error::other(format!(
                "one SVG image holds at most {} MB of trees; draw fewer at a time",
                MAX_IMAGE_BYTES >> 20
            ))),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
