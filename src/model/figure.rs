//! The figures that an experiment asks for.

/// A figure that a config asks for.
#[derive(Clone, Debug)]
pub struct FigurePlan {
    /// The stem of its files.
    pub name: String,
    pub title: Option<String>,
    pub panels: Vec<Subject>,
    pub columns: Option<usize>,
    pub markers: bool,
    pub radius_circles: bool,
    pub zero_curves: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Subject {
    /// The basin map of the run of this name.
    Run(String),
    Contour,
    Portrait,
}

impl FigurePlan {
    pub fn single(name: &str, title: Option<String>, subject: Subject) -> Self {
        Self {
            name: name.to_owned(),
            title,
            panels: vec![subject],
            columns: None,
            markers: true,
            radius_circles: false,
            zero_curves: false,
        }
    }
}
