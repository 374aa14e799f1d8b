//! The names of a problem that take an index, and what each index leads to.

use std::collections::{BTreeMap, BTreeSet};

use crate::formula::unknown_names;
use crate::model::field::{Field, Result};
use crate::model::keys::problem::{
    CYCLIC, DATA, EQUATION, EQUATIONS, PARAMETERS, VARIABLES, WHERE,
};
use crate::model::scan::{bracketed, has_word, words};
use crate::model::value::{Source, Value};

/// The least and the greatest value of each index.
pub type Extent = Vec<[i64; 2]>;

#[derive(Default)]
pub struct Vector {
    /// That of its components which are variables, if the problem shows it.
    pub extent: Option<Extent>,
    pub is_cyclic: bool,
    /// The components that `where` defines.
    pub defined: BTreeSet<Vec<i64>>,
    /// The others that a formula has used.
    pub used: BTreeSet<Vec<i64>>,
}

#[derive(Default)]
pub struct Vectors {
    pub unknown: BTreeMap<String, Vector>,
    pub data: BTreeMap<String, Datum>,
}

/// A vector is one column.
pub struct Datum {
    rows: Vec<Vec<String>>,
    is_a_matrix: bool,
    pub first: i64,
}

/// The plain name of a component: `u3`, `u2_5` or `u_m1`.
pub fn component(stem: &str, indices: &[i64]) -> String {
    let numbers: Vec<_> = indices
        .iter()
        .map(|index| index.to_string().replace('-', "m"))
        .collect();
    let gap = if stem.ends_with(|c: char| c.is_ascii_digit()) || indices[0] < 0 {
        "_"
    } else {
        ""
    };
    format!("{stem}{gap}{}", numbers.join("_"))
}

pub fn in_brackets(stem: &str, indices: &[i64]) -> String {
    format!("{stem}{indices:?}")
}

/// All indices of an extent, with the last running fastest.
pub fn each_index(extent: &Extent) -> Vec<Vec<i64>> {
    extent
        .iter()
        .fold(vec![Vec::new()], |heads, &[first, last]| {
            heads
                .iter()
                .flat_map(|head| (first..=last).map(move |index| [&head[..], &[index]].concat()))
                .collect()
        })
}

impl Vector {
    pub fn include(&mut self, indices: &[i64]) {
        let extent = self
            .extent
            .get_or_insert_with(|| indices.iter().map(|&index| [index; 2]).collect());
        extent
            .iter_mut()
            .zip(indices)
            .for_each(|(ends, &index)| *ends = [ends[0].min(index), ends[1].max(index)]);
    }

    /// The indices after going round, or `None` if there is no such component.
    pub fn resolve(&mut self, mut indices: Vec<i64>) -> Option<Vec<i64>> {
        if self.defined.contains(&indices) {
            return Some(indices);
        }
        match &self.extent {
            Some(extent) if extent.len() != indices.len() => return None,
            Some(extent) => {
                for (index, &[first, last]) in indices.iter_mut().zip(extent) {
                    if self.is_cyclic {
                        *index = first + (*index - first).rem_euclid(last - first + 1);
                    }
                    if !(first..=last).contains(index) {
                        return None;
                    }
                }
            }
            None if !self.defined.is_empty()
                && self.defined.iter().all(|own| own.len() != indices.len()) =>
            {
                return None;
            }
            None => {}
        }
        self.used.insert(indices.clone());
        Some(indices)
    }
}

impl Datum {
    fn read(field: &Field) -> Result<Self> {
        if !field.is_list() {
            return Err(field
                .must_be("a list, or a list of rows")
                .help("the name of a CSV or `.npy` file is read only in a config file beside it"));
        }
        let row = |row: &Field| {
            row.items()
                .iter()
                .map(|entry| Ok(entry.text()?.to_owned()))
                .collect::<Result<Vec<_>>>()
        };
        let rows: Vec<_> = field.items().iter().map(row).collect::<Result<_>>()?;
        if rows.is_empty()
            || rows
                .iter()
                .any(|row| row.len() != rows[0].len() || row.is_empty())
        {
            return Err(field.must_be("a list, or a list of rows of one length"));
        }
        Ok(Self {
            rows,
            is_a_matrix: field.items()[0].is_list(),
            first: 1,
        })
    }

    pub fn extent(&self) -> Extent {
        [self.rows.len(), self.rows[0].len()][..1 + usize::from(self.is_a_matrix)]
            .iter()
            .map(|&count| [self.first, self.first + count as i64 - 1])
            .collect()
    }

    pub fn get(&self, indices: &[i64]) -> Option<&str> {
        let place =
            |k: usize| usize::try_from(indices.get(k).map_or(0, |index| index - self.first)).ok();
        (indices.len() == self.extent().len()).then_some(self.rows.get(place(0)?)?.get(place(1)?)?)
    }
}

impl Vectors {
    /// A name is a vector if a key says so, or if its index is a number or runs over a range. So `y[x - 1]`
    /// stays a product, and in `x[n+1]` the letter still counts steps.
    pub fn of(source: &Source, problem: &Value) -> Result<Self> {
        let mut vectors = Self::default();
        if let Some(data) = problem.get(&[DATA]) {
            for field in Field::named(source, data, DATA.name).open_table()?.fields {
                vectors
                    .data
                    .insert(field.key.to_owned(), Datum::read(&field)?);
            }
        }

        let under = |key| {
            problem.get(&[key]).map_or(Vec::new(), |value| {
                value
                    .texts()
                    .into_iter()
                    .chain(value.entries().iter().map(|entry| entry.key.as_str()))
                    .collect()
            })
        };
        let (listed, formulas) = (
            under(VARIABLES),
            [WHERE, EQUATION, EQUATIONS].map(under).concat(),
        );
        let letters: Vec<_> = ('a'..='z')
            .map(String::from)
            .filter(|letter| {
                formulas
                    .iter()
                    .any(|text| text.contains(&format!(" {letter} in ")))
            })
            .collect();
        let (mut indexed, mut bare) = (BTreeSet::new(), BTreeSet::new());
        for text in &formulas {
            for word in words(text) {
                let (name, after) = (&text[word.clone()], &text[word.end..]);
                match bracketed(after).filter(|_| after.starts_with('[')) {
                    Some((index, rest))
                        if letters.iter().any(|letter| has_word(index, letter))
                            || index
                                .split(',')
                                .all(|one| one.trim().parse::<i64>().is_ok()) =>
                    {
                        _ = indexed.insert(variable_of_rate(name, rest).unwrap_or(name))
                    }
                    Some(_) => {}
                    None => _ = bare.insert(name),
                }
            }
        }
        let is_a_parameter = |name: &str| problem.get(&[PARAMETERS.name, name]).is_some();
        let is_a_function = |name: &str| {
            unknown_names(&format!("{name}()"), &|_| false).is_empty()
                || problem.get(&[WHERE]).is_some_and(|parts| {
                    parts
                        .entries()
                        .iter()
                        .any(|entry| entry.key.starts_with(&format!("{name}(")))
                })
        };
        indexed
            .retain(|name| !(bare.contains(name) || is_a_parameter(name) || is_a_function(name)));
        let declared = listed
            .iter()
            .filter_map(|text| Some(text.split_once('[')?.0.trim()));
        vectors.unknown = indexed
            .into_iter()
            .chain(declared)
            .filter(|name| !vectors.data.contains_key(*name))
            .map(|name| (name.to_owned(), Vector::default()))
            .collect();

        for item in problem.get(&[CYCLIC]).map_or(Vec::new(), |cyclic| {
            Field::named(source, cyclic, CYCLIC.name).items()
        }) {
            match (vectors.unknown.get_mut(item.text()?), item.boolean()) {
                (Some(vector), _) => vector.is_cyclic = true,
                (None, Ok(are_cyclic)) => vectors
                    .unknown
                    .values_mut()
                    .for_each(|vector| vector.is_cyclic = are_cyclic),
                (None, Err(_)) => {
                    return Err(
                        item.error(format!("`{}` is no variable with an index", item.text()?))
                    );
                }
            }
        }
        Ok(vectors)
    }

    pub fn is_empty(&self) -> bool {
        self.unknown.is_empty() && self.data.is_empty()
    }

    pub fn has(&self, name: &str) -> bool {
        self.unknown.contains_key(name) || self.data.contains_key(name)
    }

    pub fn extent_of(&self, name: &str) -> Option<Extent> {
        self.data
            .get(name)
            .map(Datum::extent)
            .or_else(|| self.unknown.get(name)?.extent.clone())
    }
}

/// The `u` of `du[i]/dt`, where `rest` follows the brackets.
pub fn variable_of_rate<'a>(word: &'a str, rest: &str) -> Option<&'a str> {
    word.strip_prefix('d')
        .filter(|stem| !stem.is_empty() && rest.trim_start().starts_with("/dt"))
}
