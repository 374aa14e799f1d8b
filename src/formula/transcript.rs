//! A problem's formulas as they were read, before any rewriting.

use super::syntax::Syntax;

/// All that is needed to evaluate a problem without its graph.
#[derive(Clone, Debug, Default)]
pub struct Transcript {
    pub is_complex: bool,
    /// Each comes after those that it uses.
    pub parameters: Vec<(String, Syntax)>,
    /// The variables, and then a flow's time. A complex one takes two coordinates of a point.
    pub inputs: Vec<String>,
    /// The named parts that are too long to be written out.
    pub parts: Vec<(String, Syntax)>,
    /// Each is a value, or the two sides of an equation, whose value is their difference.
    pub equations: Vec<Vec<Syntax>>,
    /// Where each equation stands in the config.
    pub places: Vec<usize>,
}

impl Transcript {
    /// The operations of one evaluation.
    pub fn size(&self) -> usize {
        let named = self.parameters.iter().chain(&self.parts);
        let all = named
            .map(|(_, syntax)| syntax)
            .chain(self.equations.iter().flatten());
        all.map(|syntax| syntax.0.len()).sum()
    }
}
