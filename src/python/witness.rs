//! Lets a job call the functions that its problem was traced from.

use std::collections::BTreeMap;
use std::sync::Arc;

use pyo3::prelude::*;

use crate::formula::{Graph, Scope, parse};
use crate::job::{Question, Witness};

/// `functions` is the package's `Witness`.
pub fn witness(functions: Py<PyAny>) -> Arc<Witness> {
    Arc::new(move |question: Question| {
        let [inputs, parameters] = [question.inputs, question.parameters]
            .map(|named| named.iter().copied().collect::<BTreeMap<_, _>>());
        let arguments = (question.title, question.is_complex, inputs, parameters);
        let answer = Python::try_attach(|py| functions.call1(py, arguments).ok()?.extract(py).ok());
        answer.flatten().unwrap_or_default()
    })
}

/// The real and the imaginary part of a constant formula, in doubles.
#[pyfunction]
pub fn constant(formula: &str, is_complex: bool) -> Option<[f64; 2]> {
    let graph = Graph::default();
    let value = parse(formula, &Scope::new(&graph, is_complex)).ok()?;
    Some([value.re.approximate()?, value.im.approximate()?])
}
