//! What is known of a key: enough to read it, to describe it to an editor, and to document it.

#[derive(Clone, Copy)]
pub struct Key {
    pub name: &'static str,
    pub shape: Shape,
    pub fallback: Fallback,
    pub help: &'static str,
}

/// The values that a key takes.
#[derive(Clone, Copy)]
pub enum Shape {
    /// A number, or a constant formula.
    Number,
    /// A number, or a list or a range of numbers for a series.
    Swept,
    Formula,
    Text,
    Boolean,
    /// `[low, high]`.
    Range,
    Choice(fn() -> Vec<&'static str>),
    List(&'static Shape),
    OneOrMore(&'static Shape),
    Either(&'static [Shape]),
    /// A map from names that the user chooses.
    Named(&'static Shape),
    Section(&'static [Key]),
    /// A preset's name, which only a config can resolve.
    Preset,
    /// An entry of `problems`.
    NamedProblem,
    /// A method's name, or a map with that name and its options.
    Method,
}

/// What holds where a key is left out.
#[derive(Clone, Copy)]
pub enum Fallback {
    Required,
    Nothing,
    /// This value, which is read as if it had been typed. It may be a list of numbers.
    Is(&'static str),
    /// Something that depends on the rest, in words.
    Depends(&'static str),
}

impl AsRef<str> for Key {
    fn as_ref(&self) -> &str {
        self.name
    }
}

pub fn choice_names<T>(choices: &[(&'static str, T)]) -> Vec<&'static str> {
    choices.iter().map(|(name, _)| *name).collect()
}

pub fn key_names(keys: &[Key]) -> Vec<&'static str> {
    keys.iter().map(|key| key.name).collect()
}
