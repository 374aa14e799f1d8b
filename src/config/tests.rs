//! The reader against the writer, and the reference against the keys.

use std::collections::BTreeMap;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::document::read_config;
use super::reference::reference;
use super::yaml;
use crate::model::{Content, Document, Entry, Source, Value};

/// A tree without its places, for comparing.
fn outline(value: &Value) -> String {
    let children = value
        .children()
        .into_iter()
        .map(|(key, child)| format!("{key:?}={}", outline(child)));
    match &value.content {
        Content::Null => "null".to_owned(),
        Content::Scalar(text) => format!("{text:?}"),
        Content::List(_) => format!("[{}]", children.collect::<String>()),
        Content::Map(_) => format!("{{{}}}", children.collect::<String>()),
    }
}

fn table(entries: BTreeMap<String, Value>) -> Value {
    let entry = |(key, value)| Entry {
        key,
        key_span: 0..0,
        value,
    };
    Value::new(Content::Map(entries.into_iter().map(entry).collect()))
}

/// Texts that are full of what YAML gives a meaning to.
fn text() -> impl Strategy<Value = String> {
    prop_oneof![
        "[-a0 .,:#*&!|>'\"%@`~=?{}\\[\\]\\\\\n\t]{0,5}",
        ".{0,30}",
        "null|~|---|- a"
    ]
}

fn tree() -> impl Strategy<Value = Value> {
    let leaf = prop_oneof![9 => text().prop_map(Value::from), 1 => Just(Value::NULL)];
    leaf.prop_recursive(4, 30, 5, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..5).prop_map(Value::from),
            prop::collection::btree_map(text(), inner, 0..5).prop_map(table),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_tree_that_is_written_reads_back_the_same(
        entries in prop::collection::btree_map(text(), tree(), 1..4),
    ) {
        let written = Document::written("test", table(entries));
        let read = yaml::parse(&written.source).map(|root| outline(&root));
        let read = read.map_err(|error| error.to_string());
        prop_assert_eq!(read, Ok(outline(&written.root)), "{}", written.source.text);
    }
}

#[test]
fn a_value_keeps_its_digits_and_its_place() {
    let source = Source::new("test", "título: ω\nstop: {tolerance: 0.10}\n");
    let root = yaml::parse(&source).unwrap();
    let tolerance = root.get(&["stop", "tolerance"]).unwrap();
    assert_eq!(tolerance.text(), Some("0.10"));
    assert_eq!(&source.text[tolerance.span.clone()], "0.10");
}

#[test]
fn an_error_points_at_its_cause() {
    let cases = [
        ("problem: {kind: complex, equation: z^3 - q}", "q"),
        ("problem: {preset: cubic}\nstop: {tolerance: -1}", "-1"),
        ("problem: {preset: cubic}\ngrid: {sise: 10}", "sise"),
        ("problem: {preset: cubic}\nnoise: {sigma: [0,04]}", "0,04"),
    ];
    for (text, cause) in cases {
        let error = read_config(Source::new("test", text)).unwrap_err();
        assert_eq!(&text[error.span().unwrap()], cause);
    }
}

#[test]
fn the_docs_have_todays_reference() {
    assert!(
        include_str!("../../docs/keys.md") == reference(),
        "run `cargo run -- keys > docs/keys.md`"
    );
}
