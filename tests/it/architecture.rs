//! The layers of `docs/architecture.md`, checked against what each file imports.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use syn::visit::{self, Visit};

/// A module's names from the crate's root down.
type Module = Vec<String>;

/// Every path that a file spells, outside its tests.
#[derive(Default)]
struct Paths(Vec<Module>);

impl Paths {
    fn add_tree(&mut self, prefix: &[String], tree: &syn::UseTree) {
        let with = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        match tree {
            syn::UseTree::Path(path) => self.add_tree(&with(&path.ident), &path.tree),
            syn::UseTree::Name(name) => self.0.push(with(&name.ident)),
            syn::UseTree::Rename(rename) => self.0.push(with(&rename.ident)),
            syn::UseTree::Glob(_) => self.0.push(prefix.to_vec()),
            syn::UseTree::Group(group) => group
                .items
                .iter()
                .for_each(|item| self.add_tree(prefix, item)),
        }
    }
}

impl Visit<'_> for Paths {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_tree(&[], &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.0.push(
            path.segments
                .iter()
                .map(|segment| segment.ident.to_string())
                .collect(),
        );
        visit::visit_path(self, path);
    }

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        if item.ident != "tests" {
            visit::visit_item_mod(self, item);
        }
    }
}

fn read_folder(folder: &Path, parent: &[String], files: &mut BTreeMap<Module, Paths>) {
    for path in fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        let stem = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let module = match stem.as_str() {
            "bin" | "tests" => continue,
            "mod" | "lib" => parent.to_vec(),
            _ => [parent, &[stem]].concat(),
        };
        if path.is_dir() {
            read_folder(&path, &module, files);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let file = syn::parse_file(&fs::read_to_string(&path).unwrap()).unwrap();
            files.entry(module).or_default().visit_file(&file);
        }
    }
}

/// The file that defines an item, past any re-exports.
fn definition(item: &[String], files: &BTreeMap<Module, Paths>) -> Module {
    let depth = (0..=item.len())
        .rfind(|&depth| files.contains_key(&item[..depth]))
        .unwrap();
    let (module, rest) = item.split_at(depth);
    let is_child =
        |name: &String| files.contains_key(&[module, std::slice::from_ref(name)].concat());
    let exports =
        |path: &&Module| path.len() > 1 && path.last() == rest.first() && is_child(&path[0]);
    match files[module].0.iter().find(exports) {
        Some(path) => definition(&[module, path].concat(), files),
        None => module.to_vec(),
    }
}

/// For each file, the other files that it uses.
fn imports() -> BTreeMap<Module, BTreeSet<Module>> {
    let mut files = BTreeMap::new();
    read_folder(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("src"),
        &[],
        &mut files,
    );
    let used = |(module, paths): (&Module, &Paths)| {
        let absolute = |path: &Module| match path.iter().take_while(|name| *name == "super").count()
        {
            // `pub(crate)` and `pub(super)` name no item.
            _ if path.len() == 1 => None,
            0 => (path[0] == "crate").then(|| path[1..].to_vec()),
            ups => Some([&module[..module.len() - ups], &path[ups..]].concat()),
        };
        let used = paths
            .0
            .iter()
            .filter_map(absolute)
            .map(|item| definition(&item, &files));
        (
            module.clone(),
            used.filter(|other| other != module).collect(),
        )
    };
    files.iter().map(used).collect()
}

/// The line of the docs' diagram on which each folder and loose file of `src` stands.
fn documented_layers() -> BTreeMap<&'static str, usize> {
    let diagram = include_str!("../../docs/architecture.md")
        .split("```")
        .nth(1)
        .unwrap();
    let names = |line: &'static str| {
        line.split_whitespace()
            .map_while(|word| word.strip_suffix('/').or(word.strip_suffix(".rs")))
    };
    diagram
        .lines()
        .enumerate()
        .flat_map(|(layer, line)| names(line).map(move |name| (name, layer)))
        .collect()
}

#[test]
fn each_folder_uses_only_its_own_line_of_the_diagram_and_those_below() {
    let (layers, imports) = (documented_layers(), imports());
    let layer = |module: &Module| {
        *layers
            .get(module[0].as_str())
            .unwrap_or_else(|| panic!("the diagram lacks {module:?}"))
    };
    let mut checked = 0;
    for (module, used) in imports.iter().filter(|(module, _)| !module.is_empty()) {
        for other in used {
            assert!(
                layer(module) <= layer(other),
                "{module:?} uses {other:?}, which is above it"
            );
            checked += 1;
        }
    }
    assert!(checked > imports.len(), "the imports were not understood");
}

/// What remains once all that uses nothing else has been taken away, again and again, and likewise
/// all that nothing uses.
fn cycles(mut graph: BTreeMap<Module, BTreeSet<Module>>) -> BTreeMap<Module, BTreeSet<Module>> {
    loop {
        let before = graph.clone();
        let is_used = |module: &Module| before.values().any(|used| used.contains(module));
        graph.retain(|module, used| {
            used.retain(|other| before.contains_key(other));
            !used.is_empty() && is_used(module)
        });
        if graph == before {
            return graph;
        }
    }
}

#[test]
fn no_files_and_no_folders_import_each_other_in_a_circle() {
    let files = imports();
    assert_eq!(cycles(files.clone()), BTreeMap::new());
    let mut folders = BTreeMap::<Module, BTreeSet<Module>>::new();
    for (module, used) in &files {
        for other in used {
            let shared = module.iter().zip(other).take_while(|(a, b)| a == b).count();
            if let (Some(from), Some(to)) = (module.get(..=shared), other.get(..=shared)) {
                folders
                    .entry(from.to_vec())
                    .or_default()
                    .insert(to.to_vec());
            }
        }
    }
    assert_eq!(cycles(folders), BTreeMap::new());
}
