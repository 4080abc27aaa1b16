//! Imports point one way, as the table in docs/architecture.md says.

use crate::common::read;
use std::{collections::HashMap, fs, path::Path};

/// Each module's layer, from lines such as `| 4 | `chart`, `tagger` | ... |` under a heading.
fn layers(heading: &str) -> HashMap<String, u32> {
    let page = read("docs/architecture.md");
    let (_, rest) = page.split_once(heading).unwrap();
    let mut layers = HashMap::new();
    for line in rest.lines().take_while(|line| !line.starts_with('#')) {
        if let ["", layer, modules, ..] = Vec::from_iter(line.split('|'))[..]
            && let Ok(layer) = layer.trim().parse()
        {
            let names = modules.split('`').skip(1).step_by(2);
            layers.extend(names.map(|name| (name.to_owned(), layer)));
        }
    }
    layers
}

/// Names and single marks, without comments.
pub fn tokens(source: &str) -> Vec<&str> {
    let is_mark = |c: char| !c.is_alphanumeric() && c != '_';
    let code = source.lines().filter_map(|line| line.split("//").next());
    let pieces = code.flat_map(|line| line.split_inclusive(is_mark));
    let split = pieces.map(|piece| piece.split_at(piece.trim_end_matches(is_mark).len()));
    let tokens = split.flat_map(|(name, mark)| [name, mark]);
    tokens.filter(|token| !token.trim().is_empty()).collect()
}

/// The first name of each path in `name::...` or `{name::..., name::...}`.
fn first_names<'a>(paths: &[&'a str]) -> Vec<&'a str> {
    if paths[0] != "{" {
        return vec![paths[0]];
    }
    let (mut names, mut depth) = (Vec::new(), 0);
    for pair in paths.windows(2) {
        depth += i32::from(pair[0] == "{") - i32::from(pair[0] == "}");
        match (depth, pair) {
            (0, _) => break,
            (1, &["{" | ",", name]) if name != "}" => names.push(name),
            _ => {}
        }
    }
    names
}

/// What a file takes from the crate's root, which `roots` are the names of. A `pub use` only keeps
/// a released path, and does not count.
fn imports<'a>(source: &'a str, roots: &[&str]) -> Vec<&'a str> {
    let tokens = tokens(source);
    let is_import = |&at: &usize| {
        roots.contains(&tokens[at])
            && tokens[at + 1..].starts_with(&[":", ":"])
            && !tokens[..at].ends_with(&["pub", "use"])
    };
    let paths = (0..tokens.len()).filter(is_import);
    paths
        .flat_map(|at| first_names(&tokens[at + 3..]))
        .collect()
}

/// Every source file under a path, but for tests.
fn sources(path: &Path) -> Vec<(String, String)> {
    if path.is_dir() {
        let entries = fs::read_dir(path).unwrap();
        return entries
            .flat_map(|entry| sources(&entry.unwrap().path()))
            .collect();
    }
    if path.extension().is_none_or(|extension| extension != "rs") || path.ends_with("tests.rs") {
        return Vec::new();
    }
    let text = fs::read_to_string(path).unwrap();
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    vec![(path.to_str().unwrap().replace('\\', "/"), code.to_owned())]
}

#[test]
fn imports_are_found_in_every_form() {
    let source =
        "use crate::{a::{x, y}, B,};\npub use crate::c;\nlet z = crate::d::f(); // crate::e";
    assert_eq!(imports(source, &["crate"]), ["a", "B", "d"]);
}

#[test]
fn a_module_imports_only_from_lower_layers() {
    check_layers("src", "## Layers");
}

#[test]
fn a_module_of_the_lower_crate_imports_only_from_lower_layers() {
    check_layers("preprocess/src", "### The lower crate");
}

fn check_layers(folder: &str, heading: &str) {
    let layers = layers(heading);
    let lib = read(&format!("{folder}/lib.rs"));
    // The module behind each name that `lib.rs` re-exports.
    let mut homes = HashMap::new();
    for export in lib.split("\npub use ").skip(1).map(tokens) {
        let home = export[0].trim_start_matches("lexhead_");
        homes.extend(
            first_names(&export[3..])
                .into_iter()
                .map(|name| (name, home)),
        );
    }
    let layer = |module: &str| {
        let layer = layers.get(module).copied();
        layer.unwrap_or_else(|| panic!("docs/architecture.md gives `{module}` no layer"))
    };

    let mut upward = Vec::new();
    for (file, source) in sources(Path::new(folder)) {
        let parts = Vec::from_iter(file[folder.len()..].trim_end_matches(".rs").split('/'));
        let (module, roots) = match parts[1..] {
            ["lib" | "main"] => continue,
            [module] | [module, "mod"] => (module, &["crate", "lexhead", "super"][..]),
            _ => (parts[1], &["crate", "lexhead"][..]),
        };
        for name in imports(&source, roots) {
            let home = homes.get(name).copied().unwrap_or(name);
            if home != module && layer(home) >= layer(module) {
                upward.push(format!("{file} imports {name}"));
            }
        }
    }
    assert!(upward.is_empty(), "{upward:#?}");
}

/// `model install` looks after the folder of models, which is no part of the library's API.
#[test]
fn the_command_and_the_server_use_no_private_path() {
    let mut private = Vec::new();
    let lib = read("src/lib.rs");
    let is_private = |name: &str| name != "serve" && lib.contains(&format!("\nmod {name};"));
    for (file, source) in [
        sources(Path::new("src/cli")),
        sources(Path::new("src/serve")),
    ]
    .concat()
    {
        let by_crate = imports(&source, &["crate"])
            .into_iter()
            .filter(|name| !["cli", "serve"].contains(name));
        let by_name = imports(&source, &["lexhead"])
            .into_iter()
            .filter(|name| is_private(name));
        let names = by_crate
            .chain(by_name)
            .chain(imports(&source, &["lexhead_preprocess"]));
        if !file.starts_with("src/cli/commands/model/") {
            private.extend(names.map(|name| format!("{file} imports {name}")));
        }
    }
    assert!(private.is_empty(), "{private:#?}");
}
