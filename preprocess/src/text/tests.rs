use super::*;
use flate2::{Compression, write::GzEncoder};
use std::io::Write;

/// Gives `step` bytes at a time. An open pipe fails the test if it is read past its data.
struct Pipe {
    data: io::Cursor<Vec<u8>>,
    step: usize,
    open: bool,
}

impl Read for Pipe {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let step = self.step.min(buffer.len());
        let length = self.data.read(&mut buffer[..step])?;
        assert!(length > 0 || !self.open, "this read would wait");
        Ok(length)
    }
}

fn pipe(bytes: &[u8], step: usize, open: bool) -> Lines {
    let data = io::Cursor::new(bytes.to_vec());
    Lines::new("f", Pipe { data, step, open }, Encoding::Guess)
}

fn read(bytes: &[u8]) -> Vec<String> {
    let show = |line: Result<String>| line.unwrap_or_else(|error| error.to_string());
    pipe(bytes, usize::MAX, false).map(show).collect()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let mut all = vec![encoding_rs::WINDOWS_1252.encode(text).0.into_owned()];
    for text in [text.to_owned(), format!("{BOM}{text}")] {
        all.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        all.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        all.push(text.into_bytes());
    }
    all
}

#[test]
fn every_way_of_saving_gives_the_same_lines() {
    let mut random = fastrand::Rng::with_seed(1);
    let words = ["owl", "café", "“so”", "a", "5 €", "\t", "naïve — yes"];
    for _ in 0..100 {
        let mut lines = vec!["First".to_owned()];
        for _ in 0..random.usize(..6) {
            let line = (0..random.usize(..4)).map(|_| random.choice(words).unwrap());
            lines.push(line.collect::<Vec<_>>().join(" "));
        }
        lines.push("last".to_owned());
        let ending = random.choice(["\n", "\r\n", "\r"]).unwrap();
        let text = lines.join(ending) + random.choice([ending, ""]).unwrap();
        for bytes in encodings(&text) {
            let (front, back) = bytes.split_at(random.usize(..bytes.len()));
            for bytes in [[gzip(front), gzip(back)].concat(), bytes.clone()] {
                let found = pipe(&bytes, random.usize(1..40), false);
                let count = found.bytes_read();
                assert_eq!(found.collect::<Result<Vec<_>>>().unwrap(), lines);
                assert_eq!(count.get(), bytes.len() as u64);
            }
        }
    }
}

#[test]
fn a_line_in_an_open_pipe_comes_at_once() {
    for text in ["\n", "a\n", "P\r", "(\r\n", "café au lait\n"] {
        for bytes in encodings(text) {
            let line = pipe(&bytes, usize::MAX, true).next().unwrap().unwrap();
            assert_eq!(line, text.trim_end());
        }
    }
}

#[test]
fn marks_of_joined_files_are_dropped() {
    assert_eq!(read("\u{feff}a\n\u{feff}b\n".as_bytes()), ["a", "b"]);
    assert!(read("\u{feff}".as_bytes()).is_empty());
}

#[test]
fn windows_1252_may_show_late() {
    let bytes = [b"plain\n".repeat(50_000), b"caf\xe9".to_vec()].concat();
    assert_eq!(read(&bytes)[50_000], "café");
}

#[test]
fn faults_come_after_the_earlier_lines() {
    let long = [b"ok\n".to_vec(), b"x ".repeat(MAX_LINE)].concat();
    let cut = gzip(b"ok\nmore");
    for (bytes, cause) in [
        (&b"ok\na\0b\nmore\n"[..], "binary data"),
        (b"ok\n\xf3\x02\x99\nmore\n", "binary data"),
        (b"caf\xc3\xa9\ncaf\xe9\n", "mixes encodings"),
        (b"caf\xe9\ncaf\xc3\xa9\n", "mixes encodings"),
        (b"ok\ncaf\xc3\xa9 caf\xe9\n", "mixes encodings"),
        (b"\xef\xbb\xbfok\ncaf\xe9\n", "0xe9 is not valid UTF-8"),
        (
            b"ok\n\xcf\xf0\xe8\xe2\xe5\xf2 \xec\xe8\xf0",
            "not look like",
        ),
        (b"\xff\xfea\0\n\0b", "not valid UTF-16"),
        (&long, "longer than the limit"),
        (&cut[..cut.len() - 3], "gzip data is truncated"),
    ] {
        let lines = read(bytes);
        assert_eq!(lines.len(), 2, "{cause}");
        assert!(lines[1].starts_with("f:2: ") && lines[1].contains(cause));
    }
}

#[test]
fn a_named_encoding_overrides_the_guess() {
    let mut lines = Lines::new("f", "é".as_bytes(), "Latin-1".parse().unwrap());
    assert_eq!(lines.next().unwrap().unwrap(), "Ã©");
    assert!("ebcdic".parse::<Encoding>().is_err());
}

#[test]
fn pieces_cover_a_line_of_any_length() {
    let long = "née ".repeat(MAX_LINE / 2);
    let mut lines = Lines::from_text("f", &format!("a\r\n{long}\nb"));
    let mut text = String::new();
    while let Some(piece) = lines.next_piece() {
        let piece = piece.unwrap();
        assert!(piece.text.len() < 2 * PIECE);
        text += ["", "\n", "\r\n"][piece.gap];
        text += &piece.text;
    }
    assert!(text == format!("a\r\n{long}\nb"));
    assert_eq!(lines.number(), 3);
}

#[test]
fn peeking_consumes_only_blank_lines() {
    let long = "word ".repeat(PIECE);
    let mut lines = Lines::from_text("f", &format!("\n \n{long}\n\0"));
    assert!(lines.peek_text().unwrap().starts_with("word"));
    assert!(lines.peek_text().unwrap().starts_with("word"));
    assert!(lines.next().unwrap().unwrap() == long && lines.number() == 3);
    assert!(lines.peek_text().is_none() && lines.next().unwrap().is_err());
}

const FOREIGN: [(&str, &str); 12] = [
    ("windows-1251", "Сова спит ."),
    ("cp1251", "Он ел ."),
    ("koi8_r", "(S (N Сова) (V спит))"),
    ("gbk", "我们 喝 茶 。"),
    ("gb2312", "(NN 茶)"),
    ("big5", "我們 喝 茶"),
    ("cp932", "ねこ が ねる"),
    ("euc-kr", "나는 잔다"),
    ("iso-2022-jp", "ねこ"),
    ("iso-8859-7", "Η γάτα κοιμάται"),
    ("windows-1256", "القطة نائمة"),
    ("windows-1250", "Żółw śpi pod łóżkiem, a gęś jeść chce"),
];

#[test]
fn other_code_pages_are_refused_until_they_are_named() {
    for (name, text) in FOREIGN {
        let encoding @ Encoding::CodePage(page) = name.parse().unwrap() else {
            panic!("{name} is a code page");
        };
        let bytes = page.0.encode(&format!("ok\r\n{text}\n")).0.into_owned();
        let guessed = read(&bytes);
        assert!(
            guessed[1].starts_with("f:2: ") && guessed[1].contains("--encoding"),
            "{name}: {guessed:?}"
        );
        let named = Lines::new("f", io::Cursor::new(bytes), encoding);
        assert_eq!(named.collect::<Result<Vec<_>>>().unwrap(), ["ok", text]);
    }
}

#[test]
fn western_languages_pass_for_windows_1252() {
    for line in [
        "Þú átt þýðingu á því sem þjóðin sér .",
        "« À côté , l'été a été créé » — déjà vu…",
        "Hääyöaie on pitkä sana , eikö ?",
        "A informação não está à mão , irmã .",
        "¿Qué pasó? ¡Ñandú! 25°C ± ½",
        "Größe süßer Äpfel für 5 €",
    ] {
        let text = format!("{line}\n").repeat(20);
        assert_eq!(read(&encodings(&text)[0]), [line; 20]);
    }
}
