//! Reads an experiment for Python, and renders, solves and traces it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::ValueEnum;
use pyo3::prelude::*;

use super::keywords::{changed, source_of, tree};
use super::witness::witness;
use super::work::watch;
use crate::config::{Purpose, load_file, read_config};
use crate::disk::Shelf;
use crate::error::{ConfigError, Error};
use crate::eval::Backend;
use crate::job::{Options, ShardSet, Witness, errors_in_doubles, read_start, split_start, trace};
use crate::model::{Experiment, Source};

/// A checked experiment.
#[pyclass(frozen)]
pub struct Config {
    experiment: Arc<Experiment>,
    witness: Option<Arc<Witness>>,
}

/// What the package's `Settings` holds.
#[derive(FromPyObject)]
pub struct Settings<'py> {
    threads: usize,
    backend: String,
    progress: Option<Bound<'py, PyAny>>,
}

impl Settings<'_> {
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        witness: Option<Arc<Witness>>,
        work: impl FnOnce(&Options) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let backend = Backend::from_str(&self.backend, true).map_err(|_| {
            let unknown = ConfigError::new(format!("unknown back end `{}`", self.backend));
            Error::from(unknown.help("the choices are auto, avx512, avx2, neon and interpreter"))
        })?;
        let options = Options::default()
            .threads(self.threads)
            .backend(backend)
            .witnessed_by(witness);
        watch(py, options, self.progress.as_ref(), work)
    }
}

impl Config {
    fn first_problem(&self) -> Arc<Experiment> {
        match self.experiment.problems.first() {
            Some((_, problem)) => Arc::new(problem.clone()),
            None => self.experiment.clone(),
        }
    }
}

#[pymethods]
impl Config {
    /// From a file or a text, if there is one, and the keywords that change it.
    #[new]
    #[pyo3(signature = (path, text, keywords, is_to_solve, functions = None))]
    fn new(
        py: Python<'_>,
        path: Option<PathBuf>,
        text: Option<String>,
        keywords: &Bound<'_, PyAny>,
        is_to_solve: bool,
        functions: Option<Py<PyAny>>,
    ) -> PyResult<Self> {
        let keywords = tree(keywords)?;
        // Keywords restate a polynomial as a formula, which only drawing would need otherwise.
        let purpose = if is_to_solve && keywords.children().is_empty() {
            Purpose::Solving
        } else {
            Purpose::Drawing
        };
        let read = move || match (path, text) {
            (Some(path), _) => changed(load_file(&path, purpose)?, keywords),
            (_, Some(text)) => changed(read_config(Source::new("config", &text))?, keywords),
            _ => Ok(read_config(source_of(keywords))?),
        };
        // A pool that outlived the call would hang a forked process.
        let experiment = watch(py, Options::default(), None, |options| {
            options.on_threads(read)
        })?;
        Ok(Self {
            experiment: Arc::new(experiment),
            witness: functions.map(witness),
        })
    }

    /// The length of a point, or `None` if it is one real or complex number.
    #[getter]
    fn dimension(&self) -> Option<usize> {
        let problem = &self.experiment.problem;
        (!problem.is_scalar()).then_some(problem.dimension)
    }

    /// Warnings about the file, which stay out of the results.
    #[getter]
    fn remarks(&self) -> Vec<String> {
        self.experiment.provenance.remarks.clone()
    }

    #[getter]
    fn problems(&self) -> Vec<String> {
        self.experiment
            .problems
            .iter()
            .map(|(name, _)| name.clone())
            .collect()
    }

    /// Returns the warnings; and if there is no folder, the files.
    fn render(
        &self,
        py: Python<'_>,
        folder: Option<PathBuf>,
        extras: (bool, bool, bool, bool),
        settings: Settings<'_>,
    ) -> PyResult<(Vec<String>, Files)> {
        let (figures, prove_radius, prove_basins, boundaries) = extras;
        let experiment = self.experiment.clone();
        settings.run(py, self.witness.clone(), move |options| {
            let shelf = folder.is_none().then(Shelf::default);
            let options = options
                .clone()
                .data(true)
                .figures(figures)
                .prove_radius(prove_radius)
                .prove_basins(prove_basins)
                .boundaries(boundaries)
                .onto(shelf.clone());
            let report = experiment.render(folder.unwrap_or_default(), &options)?;
            Ok((report.warnings, shelf.map(files_on).unwrap_or_default()))
        })
    }

    /// Returns the files, if there is no folder.
    fn continuation(
        &self,
        py: Python<'_>,
        folder: Option<PathBuf>,
        prove: bool,
        settings: Settings<'_>,
    ) -> PyResult<Files> {
        let experiment = self.first_problem();
        settings.run(py, self.witness.clone(), move |options| {
            let shelf = folder.is_none().then(Shelf::default);
            let options = options
                .clone()
                .prove_bifurcations(prove)
                .onto(shelf.clone());
            experiment.continuation_into(folder.unwrap_or_default(), &options)?;
            Ok(shelf.map(files_on).unwrap_or_default())
        })
    }

    /// Returns `solve.json`.
    fn solve(
        &self,
        py: Python<'_>,
        folder: Option<PathBuf>,
        settings: Settings<'_>,
    ) -> PyResult<String> {
        let experiment = self.first_problem();
        settings.run(py, self.witness.clone(), move |options| {
            let report = match folder {
                Some(folder) => experiment.solve_into(folder, options),
                None => experiment.solve(options),
            };
            Ok(report?.to_json())
        })
    }

    /// Returns the table of errors as CSV, LaTeX and JSON.
    fn trace(
        &self,
        py: Python<'_>,
        at: Vec<String>,
        digits: Option<usize>,
        settings: Settings<'_>,
    ) -> PyResult<[String; 3]> {
        let experiment = self.first_problem();
        settings.run(py, self.witness.clone(), move |options| {
            let table = match digits {
                Some(digits) => experiment.errors(&at, digits, options)?,
                None => {
                    let start = split_start(&read_start(&experiment, &at)?);
                    let traces = options.on_threads(|| trace(&experiment, &start, options))?;
                    errors_in_doubles(&experiment, &traces)
                }
            };
            Ok([table.to_csv(), table.to_latex(), table.to_json()])
        })
    }
}

/// Joins the shards in a folder into the files of a render.
#[pyfunction]
pub fn merge(py: Python<'_>, shards: PathBuf, settings: Settings<'_>) -> PyResult<Files> {
    settings.run(py, None, move |options| {
        let (shards, shelf) = (
            options.on_threads(|| ShardSet::open(&[shards]))?,
            Shelf::default(),
        );
        shards.render(
            Path::new(""),
            &options.clone().data(true).onto(Some(shelf.clone())),
        )?;
        Ok(files_on(shelf))
    })
}

/// By their names, which have `/` after a folder.
type Files = BTreeMap<String, Vec<u8>>;

fn files_on(shelf: Shelf) -> Files {
    let name = |path: PathBuf| {
        path.to_string_lossy()
            .replace(std::path::MAIN_SEPARATOR, "/")
    };
    shelf
        .take_all()
        .into_iter()
        .map(|(path, content)| (name(path), content))
        .collect()
}
