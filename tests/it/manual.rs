//! The manual's links lead somewhere, and its bibliography has each work that is cited.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn texts_in(path: PathBuf) -> Vec<(PathBuf, String)> {
    let is_text = |path: &Path| {
        ["rs", "md", "yaml", "c", "cpp"]
            .iter()
            .any(|kind| path.extension().is_some_and(|own| own == *kind))
    };
    match fs::read_dir(&path) {
        Ok(entries) => entries
            .flat_map(|entry| texts_in(entry.unwrap().path()))
            .collect(),
        Err(_) if is_text(&path) => vec![(path.clone(), fs::read_to_string(path).unwrap())],
        Err(_) => Vec::new(),
    }
}

fn texts(places: &[&str]) -> Vec<(PathBuf, String)> {
    places
        .iter()
        .flat_map(|place| texts_in(Path::new(ROOT).join(place)))
        .collect()
}

/// Each name that stands before a year and a closing bracket or a semicolon, with that year.
fn citations(text: &str) -> Vec<(&str, &str)> {
    let words: Vec<_> = text
        .split_whitespace()
        .filter(|word| !["//", "///", "//!", "#", "et", "al."].contains(word))
        .collect();
    words
        .windows(2)
        .filter_map(|pair| {
            let name = pair[0].rsplit(['(', '–']).next()?.trim_end_matches("'s");
            let (year, _) = pair[1].trim_start_matches('(').split_once([')', ';'])?;
            let is_a_name = name.starts_with(char::is_uppercase)
                && name.chars().skip(1).all(char::is_lowercase);
            (is_a_name
                && year
                    .parse()
                    .is_ok_and(|year: u32| (1800..2040).contains(&year)))
            .then_some((name, year))
        })
        .collect()
}

#[test]
fn the_bibliography_has_just_the_works_that_are_cited() {
    let entries: Vec<_> = include_str!("../../docs/bibliography.md")
        .lines()
        .filter_map(|line| line.strip_prefix("- ")?.split(". ").next())
        .collect();
    let texts = texts(&["src", "docs", "configs", "benches", "tests/it", "README.md"]);
    let cited: BTreeSet<_> = texts.iter().flat_map(|(_, text)| citations(text)).collect();
    let is_of =
        |entry: &str, (name, year): (&str, &str)| entry.contains(name) && entry.ends_with(year);
    let missing: Vec<_> = cited
        .iter()
        .filter(|&&work| !entries.iter().any(|entry| is_of(entry, work)))
        .collect();
    let unused: Vec<_> = entries
        .iter()
        .filter(|entry| !cited.iter().any(|&work| is_of(entry, work)))
        .collect();
    assert!(
        missing.is_empty() && unused.is_empty(),
        "missing {missing:?}, unused {unused:?}"
    );
}

fn anchor(heading: &str) -> String {
    heading
        .trim_start_matches(['#', ' '])
        .to_lowercase()
        .replace(' ', "-")
        .replace(|c: char| !c.is_alphanumeric() && c != '-' && c != '_', "")
}

#[test]
fn each_link_leads_to_a_file_and_to_a_heading_in_it() {
    let mut broken = Vec::new();
    for (page, text) in texts(&["docs", "README.md"]) {
        for link in text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split(')').next())
        {
            let (file, heading) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() {
                page.clone()
            } else {
                page.with_file_name(file)
            };
            let has_heading = |text: String| {
                text.lines()
                    .any(|line| line.starts_with('#') && anchor(line) == heading)
            };
            if !target.exists()
                || !heading.is_empty() && !fs::read_to_string(target).is_ok_and(has_heading)
            {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{broken:#?}");
}
