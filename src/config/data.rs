//! Writes the CSV and `.npy` files that a config's `data` names into its text, so that a picture or a shard
//! carries them.

use std::path::Path;

use super::source::{MAX_BYTES, decode_file};
use super::yaml;
use crate::error::ConfigError;
use crate::model::{Source, Value, keys};

/// `folder` is the config's own.
pub(super) fn with_data(mut source: Source, folder: &Path) -> Result<Source, ConfigError> {
    let Some(root) = source
        .text
        .contains(keys::problem::DATA.name)
        .then(|| yaml::parse(&source).ok())
        .flatten()
    else {
        return Ok(source);
    };
    let problems = root
        .get(&[keys::root::PROBLEMS])
        .map_or(&[][..], Value::items)
        .iter()
        .chain(root.get(&[keys::root::PROBLEM]));
    let tables = problems
        .chain([&root])
        .filter_map(|problem| problem.get(&[keys::problem::DATA]));
    let mut files: Vec<_> = tables
        .flat_map(Value::entries)
        .filter_map(|entry| Some((entry.value.span.clone(), entry.value.text()?)))
        .collect();
    // From the end, so that the other places hold.
    files.sort_by_key(|(span, _)| std::cmp::Reverse(span.start));
    files.dedup();
    for (span, name) in files {
        let rows = rows_of(&folder.join(name)).map_err(|cause| {
            source.error(span.clone(), format!("cannot read `{name}`: {cause}"))
        })?;
        source.text.replace_range(span, &rows);
    }
    if source.text.len() as u64 > MAX_BYTES as u64 {
        return Err(ConfigError::new(format!(
            "with its data, the config has more than {} MiB",
            MAX_BYTES >> 20
        )));
    }
    Ok(source)
}

/// As YAML. One row or one column is a vector.
fn rows_of(path: &Path) -> Result<String, String> {
    let size = std::fs::metadata(path).map_err(|cause| cause.to_string())?;
    if !size.is_file() || size.len() > MAX_BYTES as u64 {
        return Err(format!(
            "it must be a file of at most {} MiB",
            MAX_BYTES >> 20
        ));
    }
    let rows = if path
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("npy"))
    {
        of_npy(&std::fs::read(path).map_err(|cause| cause.to_string())?).ok_or("it must hold a vector or a matrix of finite floats or integers, with the low byte first")?
    } else {
        of_csv(
            &decode_file(path)
                .map_err(|error| error.message().to_owned())?
                .0
                .text,
        )?
    };
    let list = |row: &Vec<String>| format!("[{}]", row.join(", "));
    Ok(
        if rows.len() == 1 || rows.iter().all(|row| row.len() == 1) {
            list(&rows.concat())
        } else {
            list(&rows.iter().map(list).collect())
        },
    )
}

/// The numbers stay as they were typed. A first line without any is a heading. With semicolons, a comma is a
/// decimal point.
fn of_csv(text: &str) -> Result<Vec<Vec<String>>, String> {
    let is_a_number = |cell: &String| cell.parse::<f64>().is_ok_and(f64::is_finite);
    let mut rows = Vec::new();
    let lines = (1..)
        .zip(text.lines())
        .filter(|(_, line)| !line.trim().is_empty() && !line.starts_with('#'));
    for (place, (number, line)) in lines.enumerate() {
        let cells: Vec<_> = match [';', '\t', ',']
            .into_iter()
            .find(|&separator| line.contains(separator))
        {
            Some(separator) => line.split(separator).collect(),
            None => line.split_whitespace().collect(),
        };
        let cells: Vec<_> = cells
            .into_iter()
            .map(|cell| cell.trim().trim_matches('"').replace(',', "."))
            .collect();
        match cells.iter().find(|cell| !is_a_number(cell)) {
            None => rows.push(cells),
            Some(_) if place == 0 && !cells.iter().any(is_a_number) => {}
            Some(cell) => {
                return Err(format!(
                    "`{}` in line {number} is no number",
                    cell.escape_debug()
                ));
            }
        }
    }
    Ok(rows)
}

/// A float stands for the shortest decimal that gives it.
fn of_npy(bytes: &[u8]) -> Option<Vec<Vec<String>>> {
    let (length, rest) = match bytes.strip_prefix(b"\x93NUMPY")? {
        [1, _, low, high, rest @ ..] => (usize::from(u16::from_le_bytes([*low, *high])), rest),
        [_, _, a, b, c, d, rest @ ..] => (u32::from_le_bytes([*a, *b, *c, *d]) as usize, rest),
        _ => return None,
    };
    let (header, body) = rest.split_at_checked(length)?;
    let header = std::str::from_utf8(header).ok()?.replace(' ', "");
    let after = |key: &str, end: char| Some(header.split_once(key)?.1.split_once(end)?.0);
    let finite = |x: f64, text: String| x.is_finite().then_some(text);
    let numbers: Vec<String> = match after("'descr':'", '\'')? {
        "<f8" => body
            .as_chunks()
            .0
            .iter()
            .map(|&bytes| f64::from_le_bytes(bytes))
            .map(|x| finite(x, format!("{x:?}")))
            .collect::<Option<_>>()?,
        "<f4" => body
            .as_chunks()
            .0
            .iter()
            .map(|&bytes| f32::from_le_bytes(bytes))
            .map(|x| finite(x.into(), format!("{x:?}")))
            .collect::<Option<_>>()?,
        "<i8" => body
            .as_chunks()
            .0
            .iter()
            .map(|&bytes| i64::from_le_bytes(bytes).to_string())
            .collect(),
        "<i4" => body
            .as_chunks()
            .0
            .iter()
            .map(|&bytes| i32::from_le_bytes(bytes).to_string())
            .collect(),
        "|b1" | "|u1" => body.iter().map(u8::to_string).collect(),
        _ => return None,
    };
    let shape = after("'shape':(", ')')?
        .split_terminator(',')
        .map(|side| side.parse::<usize>().ok())
        .collect::<Option<Vec<_>>>()?;
    let [rows, columns] = match shape[..] {
        [length] => [1, length],
        [rows, columns] => [rows, columns],
        _ => return None,
    };
    let place = |row: usize, column: usize| {
        if header.contains("'fortran_order':True") {
            column * rows + row
        } else {
            row * columns + column
        }
    };
    (rows.checked_mul(columns)? == numbers.len() && !numbers.is_empty()).then(|| {
        (0..rows)
            .map(|row| {
                (0..columns)
                    .map(|column| numbers[place(row, column)].clone())
                    .collect()
            })
            .collect()
    })
}
