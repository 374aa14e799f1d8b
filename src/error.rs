//! What can go wrong.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

/// Why an experiment could not be read or rendered.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The config or an option is wrong. Nothing was written.
    #[error(transparent)]
    Config(#[from] ConfigError),
    /// A file could not be written.
    #[error("cannot write {}: {source}", path.display())]
    #[non_exhaustive]
    Write {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        source: std::io::Error,
    },
    /// Another job is writing to the same folder.
    #[error("another job is writing to {}; wait for it, or choose another folder", path.display())]
    #[non_exhaustive]
    Busy {
        /// The folder.
        path: PathBuf,
    },
    /// The system refused to start the threads.
    #[error("cannot start threads: {0}")]
    Threads(String),
    /// The explorer could not listen on its port.
    #[error("cannot serve the page: {0}")]
    Serve(std::io::Error),
    /// Whoever asked for the work no longer wants it.
    #[error("the work was cancelled")]
    Cancelled,
}

impl Error {
    pub(crate) fn writing<E: Into<std::io::Error>>(path: &Path) -> impl FnOnce(E) -> Self {
        move |source| Self::Write {
            path: path.to_owned(),
            source: source.into(),
        }
    }
}

/// A mistake in a config. It displays the file, the place and the cause, with the text underlined.
#[derive(Debug)]
pub struct ConfigError {
    message: String,
    help: Option<String>,
    excerpt: Option<Box<Excerpt>>,
}

#[derive(Debug)]
struct Excerpt {
    file: String,
    text: String,
    span: Range<usize>,
}

impl ConfigError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            help: None,
            excerpt: None,
        }
    }

    pub(crate) fn unreadable(path: &Path, cause: impl fmt::Display) -> Self {
        Self::new(format!("cannot read {}: {cause}", path.display()))
    }

    /// Points at these bytes of a file's text.
    pub(crate) fn at(self, file: &str, text: &str, span: Range<usize>) -> Self {
        Self {
            excerpt: Some(Box::new(Excerpt {
                file: file.to_owned(),
                text: text.to_owned(),
                span,
            })),
            ..self
        }
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        Self {
            help: Some(help.into()),
            ..self
        }
    }

    pub(crate) fn or_help(self, help: impl Into<String>) -> Self {
        if self.help.is_some() {
            self
        } else {
            self.help(help)
        }
    }

    pub(crate) fn advice(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// The bytes of the config that it points at.
    pub(crate) fn span(&self) -> Option<Range<usize>> {
        self.excerpt.as_ref().map(|excerpt| excerpt.span.clone())
    }

    pub(crate) fn is_in(&self, text: &str) -> bool {
        self.excerpt
            .as_ref()
            .is_some_and(|excerpt| excerpt.text == text)
    }

    /// The cause alone.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The whole report, with terminal colours if asked.
    pub(crate) fn report(&self, styled: bool) -> String {
        let mut group =
            annotate_snippets::Group::with_title(Level::ERROR.primary_title(&self.message));
        if let Some(excerpt) = &self.excerpt {
            let underline = AnnotationKind::Primary.span(excerpt.span.clone());
            group = group.element(
                Snippet::source(&excerpt.text)
                    .path(&excerpt.file)
                    .annotation(underline),
            );
        }
        if let Some(help) = &self.help {
            group = group.element(Level::HELP.message(help));
        }
        let report = if styled {
            Renderer::styled()
        } else {
            Renderer::plain()
        }
        .render(&[group]);
        let mut lines: Vec<_> = report.lines().collect();
        let margin = self.message.split('\n').count();
        // Without an excerpt, the margin between the message and the help has nothing to frame.
        if self.excerpt.is_none() && margin < lines.len() {
            lines.remove(margin);
        }
        lines.join("\n")
    }
}

impl fmt::Display for ConfigError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let report = self.report(false);
        formatter.write_str(report.strip_prefix("error: ").unwrap_or(&report))
    }
}

impl std::error::Error for ConfigError {}
