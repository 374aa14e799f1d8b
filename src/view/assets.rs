//! The files of the page, which are built in.

use std::sync::LazyLock;

use crate::output::THEME;

/// Each comes after those that it imports.
const MODULES: [&str; 14] = [
    include_str!("page/dom.js"),
    include_str!("page/api.js"),
    include_str!("page/mistakes.js"),
    include_str!("page/address.js"),
    include_str!("page/axes.js"),
    include_str!("page/gestures.js"),
    include_str!("page/pane.js"),
    include_str!("page/scene.js"),
    include_str!("page/form.js"),
    include_str!("page/diagram.js"),
    include_str!("page/results.js"),
    include_str!("page/saving.js"),
    include_str!("page/gallery.js"),
    include_str!("page/main.js"),
];

/// The modules as one, since a request for each would take a fifth of the time to the first
/// picture. So an import takes one line, and no two modules declare the same name.
static SCRIPT: LazyLock<String> = LazyLock::new(|| {
    let lines = MODULES
        .iter()
        .flat_map(|module| module.split_inclusive('\n'));
    lines.filter(|line| !line.starts_with("import ")).collect()
});
static STYLE: LazyLock<String> = LazyLock::new(|| [THEME, include_str!("page/style.css")].concat());

/// The type and the text of the file at this path.
pub(super) fn asset(path: &str) -> Option<(&'static str, &'static str)> {
    match path {
        "/" => Some(("text/html; charset=utf-8", include_str!("page/index.html"))),
        "/style.css" => Some(("text/css; charset=utf-8", &STYLE)),
        "/main.js" => Some(("text/javascript; charset=utf-8", &SCRIPT)),
        _ => None,
    }
}
