//! The extension module of the Python package, which is in `python/basin_atlas`.
//!
//! Configs come in as trees of texts, and results go out as the files that the command line writes.
//! They stay in memory, and their arrays are not packed, until they are saved.

mod commands;
mod experiment;
mod keywords;
mod labels;
mod stored;
mod witness;
mod work;

#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use crate::python::commands::command;
    #[pymodule_export]
    use crate::python::experiment::{Config, merge};
    #[pymodule_export]
    use crate::python::labels::{geometry, picture};
    #[pymodule_export]
    use crate::python::stored::{
        StoredReport, continuation_summary, folder_of, packed, save, search_summary, shrunk,
    };
    #[pymodule_export]
    use crate::python::witness::constant;
    #[pymodule_export]
    const VERSION: &str = crate::model::VERSION;
}
