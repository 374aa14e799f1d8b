//! The built-in methods, with the options that each takes.

use super::classical::classical_methods;
use super::field::{Result, Table, table_or_empty};
use super::key::{Key, key_names};
use super::keys;
use super::method::{ALGORITHMS, Algorithm};

/// A built-in method.
pub struct CatalogueEntry {
    pub name: &'static str,
    pub options: Vec<&'static str>,
    /// Its steps, if it is a formula.
    pub formula: Option<String>,
    /// Then each of its options has a default, as a formula.
    pub defaults: Vec<String>,
}

pub fn method_catalogue() -> Vec<CatalogueEntry> {
    let coded = ALGORITHMS.map(|(name, algorithm)| CatalogueEntry {
        name,
        options: key_names(options_of(algorithm)),
        formula: None,
        defaults: Vec::new(),
    });
    let typed = classical_methods().into_iter().map(|(name, table)| {
        let options = own_parameters(&table).map_or(Vec::new(), |table| table.fields);
        let steps = table
            .get(keys::method::FORMULA)
            .map_or(Vec::new(), |formula| formula.items());
        let steps: Vec<_> = steps.iter().filter_map(|step| step.text().ok()).collect();
        CatalogueEntry {
            name,
            options: options.iter().map(|field| field.key).collect(),
            defaults: options
                .iter()
                .map(|field| field.text().unwrap_or_default().to_owned())
                .collect(),
            formula: Some(steps.join("; ")),
        }
    });
    coded.into_iter().chain(typed).collect()
}

pub(super) fn own_parameters<'a>(table: &Table<'a>) -> Result<Table<'a>> {
    table
        .get(keys::method::PARAMETERS)
        .map_or_else(|| table_or_empty(None, &[]), |field| field.open_table())
}

pub(super) fn options_of(algorithm: Algorithm) -> &'static [Key] {
    use keys::option::*;

    /// The limited-memory method has one more than the others that search along a line.
    const WITH_MEMORY: &[Key] = &[
        MEMORY,
        LINE_SEARCH,
        STEP,
        C1,
        C2,
        EXPAND,
        SAFEGUARD,
        MAX_TRIALS,
        SEARCH_TOLERANCE,
        MIN_STEP,
        REFRESH,
        DERIVATIVES,
        DIFFERENCE_STEP,
    ];

    match algorithm {
        Algorithm::Picard
        | Algorithm::Follow(_)
        | Algorithm::Typed
        | Algorithm::Weierstrass
        | Algorithm::EhrlichAberth => &[],
        Algorithm::Dogleg => &[
            STEP,
            C1,
            SHRINK,
            EXPAND,
            REFRESH,
            DERIVATIVES,
            DIFFERENCE_STEP,
        ],
        Algorithm::Newton => &[
            STEP,
            LINE_SEARCH,
            C1,
            MIN_STEP,
            REFRESH,
            DERIVATIVES,
            DIFFERENCE_STEP,
        ],
        Algorithm::LevenbergMarquardt => &[DAMPING, EXPAND, DERIVATIVES, DIFFERENCE_STEP],
        Algorithm::NelderMead => &[STEP, EXPAND, CONTRACT, SHRINK],
        Algorithm::Cauchy => &[STEP, DERIVATIVES, DIFFERENCE_STEP],
        Algorithm::Broyden => &[
            LINE_SEARCH,
            STEP,
            C1,
            SHRINK,
            MIN_STEP,
            REFRESH,
            DIFFERENCE_STEP,
        ],
        Algorithm::Armijo => &[STEP, C1, SHRINK, REFRESH, DERIVATIVES, DIFFERENCE_STEP],
        Algorithm::LimitedMemory => WITH_MEMORY,
        Algorithm::CauchyWolfe | Algorithm::Conjugate(_) | Algorithm::QuasiNewton(_) => {
            &WITH_MEMORY[1..]
        }
    }
}
