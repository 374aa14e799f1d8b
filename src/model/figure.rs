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
    /// Of the iterations of every run.
    Histogram,
}

/// The panels that are no run's map. A parameter plane has only the first.
pub const OTHER_SUBJECTS: [(&str, Subject); 3] = [
    ("histogram", Subject::Histogram),
    ("contour", Subject::Contour),
    ("portrait", Subject::Portrait),
];

pub fn other_subjects(in_plane: bool) -> impl Iterator<Item = (&'static str, Subject)> {
    OTHER_SUBJECTS
        .into_iter()
        .take(if in_plane { 1 } else { OTHER_SUBJECTS.len() })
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
