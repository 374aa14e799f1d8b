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
    pub look: Look,
}

/// How a figure is set. By default it is made for a screen.
#[derive(Clone, Debug, Default)]
pub struct Look {
    pub is_for_a_journal: bool,
    /// These two are in points.
    pub width: Option<f64>,
    pub font_size: Option<f64>,
    /// In place of the names of the horizontal and the vertical axis.
    pub axis_labels: [Option<String>; 2],
    /// In place of the first panels' captions.
    pub panel_titles: Vec<String>,
    pub legend: LegendPlace,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum LegendPlace {
    #[default]
    Below,
    Right,
    Nowhere,
}

pub const POINTS_IN_A_CENTIMETRE: f64 = 72.0 / 2.54;
/// Those of one column of a journal and of two, in centimetres.
const JOURNAL_WIDTHS: [f64; 2] = [8.6, 17.8];
const JOURNAL_FONT_SIZE: f64 = 8.0;

impl Look {
    /// If it is for print: its width and its font's size, with so many panels in a row.
    pub fn in_print(&self, columns: usize) -> Option<[f64; 2]> {
        let usual = JOURNAL_WIDTHS[usize::from(columns > 1)] * POINTS_IN_A_CENTIMETRE;
        (self.is_for_a_journal || self.width.or(self.font_size).is_some()).then(|| {
            [
                self.width.unwrap_or(usual),
                self.font_size.unwrap_or(JOURNAL_FONT_SIZE),
            ]
        })
    }

    pub fn texts(&self) -> impl Iterator<Item = &String> {
        self.axis_labels.iter().flatten().chain(&self.panel_titles)
    }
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
            look: Look::default(),
        }
    }

    /// The panels in a row, if there are so many.
    pub fn columns_of(&self, panels: usize) -> usize {
        let usual = if panels <= 3 {
            3
        } else {
            (panels - 1).isqrt() + 1
        };
        self.columns.unwrap_or(usual).min(panels)
    }
}
