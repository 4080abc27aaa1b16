//! Models by name, and their installation from files and from a server that the test starts.
#![cfg(feature = "cli")]

use crate::common::{Run, command, read, run};
use sha2::{Digest, Sha256};
use std::{
    fs,
    io::{BufRead, BufReader, Write},
    net::TcpListener,
    path::Path,
    thread,
};
use tempfile::TempDir;

const MODEL: &[u8] = include_bytes!("../../testdata/formats/v1.model");

/// A user who works outside the clone.
struct User(TempDir);

impl User {
    fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    fn lexhead(&self, line: &str) -> Run {
        let mut command = command(&Vec::from_iter(line.split(' ')));
        command.env_clear().current_dir(&self.0);
        command.env("XDG_DATA_HOME", self.0.path().join("data"));
        command.env("LEXHEAD_RELEASE_URL", "release");
        run(command.env("LEXHEAD_MODELS", "shelf"), "the dog barked .")
    }

    fn write(&self, path: &str, content: &[u8]) {
        let path = self.0.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    fn installed(&self) -> usize {
        fs::read_dir(self.0.path().join("data/lexhead/models")).map_or(0, Iterator::count)
    }
}

fn damaged() -> Vec<u8> {
    let mut bytes = MODEL.to_vec();
    *bytes.last_mut().unwrap() ^= 1;
    bytes
}

/// Returns its address.
fn serve() -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("http://{}", listener.local_addr().unwrap());
    thread::spawn(move || {
        for mut stream in listener.incoming().flatten() {
            let lines = BufReader::new(&stream).lines().map(Result::unwrap);
            let head = Vec::from_iter(lines.take_while(|line| !line.is_empty()));
            let path = head[0].split(' ').nth(1).unwrap();
            let (status, body) = match path {
                "/good.model" | "/other.model" | "/cut.model" => ("200 OK", MODEL.to_vec()),
                "/good.model.sha256" => (
                    "200 OK",
                    format!("{:x}  good.model", Sha256::digest(MODEL)).into(),
                ),
                "/other.model.sha256" => ("200 OK", "0".repeat(64).into()),
                "/moved.model" => ("302 Found\r\nLocation: /good.model", Vec::new()),
                "/damaged.model" => ("200 OK", damaged()),
                "/page.model" => ("200 OK", "<html>Sign in</html>".into()),
                _ => ("404 Not Found", Vec::new()),
            };
            let length = body.len();
            let head = format!(
                "HTTP/1.1 {status}\r\nConnection: close\r\nContent-Length: {length}\r\n\r\n"
            );
            let sent = if path == "/cut.model" { 100 } else { length };
            let _ = stream.write_all(&[head.as_bytes(), &body[..sent]].concat());
        }
    });
    address
}

#[test]
fn an_installed_model_goes_by_its_name() {
    let user = User::new();
    let unknown = user.lexhead("parse --model toy");
    assert!(unknown.err.contains("lexhead model install"));
    unknown.fails_with("the models here are: english");

    user.write("gifts/toy.model", MODEL);
    user.write("gifts/twin.model", MODEL);
    user.lexhead("model install gifts").ok();
    user.lexhead("model install gifts/toy.model --name third")
        .ok();
    let tree = user.lexhead("parse --model gifts/toy.model").ok();
    let list = user.lexhead("model list").ok();
    for name in ["toy", "twin", "third"] {
        assert_eq!(user.lexhead(&format!("parse --model {name}")).ok(), tree);
        assert!(list.contains(&format!("{name}.model")), "{list}");
    }
    assert_eq!(
        user.lexhead("model info english").ok(),
        user.lexhead("model info").ok()
    );
}

#[test]
fn a_file_comes_before_a_listed_folder_and_that_before_the_data_folder() {
    let user = User::new();
    user.write("toy.model", MODEL);
    user.lexhead("model install toy.model").ok();
    for first in ["shelf/toy.model", "toy"] {
        user.write(first, MODEL);
        assert!(
            user.lexhead("model verify toy")
                .ok()
                .starts_with(&format!("{first}: ok"))
        );
    }
}

#[test]
fn a_download_is_installed_only_if_it_is_sound() {
    let (user, server) = (User::new(), serve());
    let install = |rest: &str| user.lexhead(&format!("model install {server}/{rest}"));
    for (rest, cause) in [
        ("cut.model", "cut short after 100 bytes"),
        ("damaged.model", "fails its checksum"),
        ("page.model", "not a lexhead model"),
        ("absent.model", "404"),
        ("other.model", "should be 0000"),
        ("good.model --sha256 abc", "should be abc"),
        ("good.model --name ../up", "cannot name a model"),
        ("good.model --name english", "cannot name a model"),
    ] {
        install(rest).fails_with(cause);
        assert_eq!(user.installed(), 0, "{rest}");
    }
    for name in ["good", "moved"] {
        assert!(install(&format!("{name}.model")).ok().contains("sha256 "));
        user.lexhead(&format!("model verify {name}")).ok();
    }
}

#[test]
fn one_bad_model_in_a_folder_stops_them_all() {
    let user = User::new();
    user.write("gifts/a.model", MODEL);
    user.write("gifts/b.model", &MODEL[..MODEL.len() / 2]);
    user.lexhead("model install gifts")
        .fails_with("b.model: the model is truncated");
    assert_eq!(user.installed(), 0);
}

fn published(name: &str) -> Vec<u8> {
    fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("models/{name}.model"))).unwrap()
}

#[test]
fn the_manifest_is_that_of_the_published_files() {
    let manifest = read("src/model/published.txt");
    assert!(manifest.contains("english-large "));
    for line in manifest.lines() {
        let name = line.split(' ').next().unwrap();
        let file = published(name);
        let expected = format!("{name} {} {:x}", file.len(), Sha256::digest(&file));
        assert_eq!(line, expected, "run `make manifest`");
    }
}

#[test]
fn a_published_model_must_be_the_very_file_of_the_manifest() {
    let user = User::new();
    user.write("release/indonesian.model", MODEL);
    user.lexhead("model install indonesian")
        .fails_with("and should be");
    user.lexhead("model install klingon")
        .fails_with("no published model has this name");
    assert_eq!(user.installed(), 0);
    user.write("release/indonesian.model", &published("indonesian"));
    user.lexhead("model install indonesian").ok();
    assert_eq!(user.installed(), 1);
}

#[test]
fn a_model_that_users_build_says_how() {
    let user = User::new();
    user.lexhead("model install english-xl")
        .fails_with("make xl-model");
    // The clone that holds the program may have it already.
    let is_built = user.lexhead("model info english-xl").status == Some(0);
    assert_eq!(
        user.lexhead("model list").ok().contains("make xl-model"),
        !is_built
    );
}
