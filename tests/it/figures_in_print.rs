//! Figures at their printed size, their legends, and maps that are coloured by their iterations.

use std::collections::BTreeMap;
use std::fs;

use tempfile::TempDir;

use crate::command_line::{basins, picture};
use crate::nothing_lost::{stderr, with_config};
use crate::{array_in, assert_close};

fn rendered(yaml: &str) -> TempDir {
    let folder = with_config(yaml);
    basins(&folder, &["render", "a.yaml", "--out", "out", "--data"]).success();
    folder
}

fn text_of(folder: &TempDir, name: &str) -> String {
    String::from_utf8_lossy(&fs::read(folder.path().join("out").join(name)).unwrap()).into_owned()
}

/// The number that stands after the first of these words.
fn number_after(text: &str, words: &str) -> f64 {
    let rest = text
        .split_once(words)
        .unwrap_or_else(|| panic!("no `{words}`"))
        .1;
    rest[..rest
        .find(|c: char| !c.is_ascii_digit() && c != '.')
        .unwrap()]
        .parse()
        .unwrap()
}

fn labels(svg: &str) -> Vec<&str> {
    svg.split("aria-label=\"")
        .skip(1)
        .filter_map(|rest| rest.split('"').next())
        .collect()
}

#[test]
fn six_panels_have_the_width_and_the_font_size_that_were_asked_for() {
    let folder = rendered(
        r"problem: z^3 - 1
grid: 20
methods: [newton, halley, broyden, chebyshev, secant, steffensen]
figures:
  - {name: six, panels: [newton, halley, broyden, chebyshev, secant, steffensen], style: journal, x_label: $\alpha_0$, panel_titles: First}
  - {name: one, panels: newton, width: 4in, font_size: 10pt, legend: none}",
    );
    for (name, inches, font_size) in [("six", 17.8 / 2.54, 8.0), ("one", 4.0, 10.0)] {
        let (pdf, svg) = (
            text_of(&folder, &format!("{name}.pdf")),
            text_of(&folder, &format!("{name}.svg")),
        );
        assert_close(number_after(&pdf, "/MediaBox [0 0 "), 72.0 * inches, 0.01);
        assert_close(
            picture(&folder.path().join(format!("out/{name}.png"))).0 as f64,
            600.0 * inches,
            1.5,
        );
        // DejaVu Sans has 2048 units to its size.
        let scale = number_after(svg.split_once("aria-label=\"0\"").unwrap().1, "scale(");
        assert_close(
            2048.0 * scale * 72.0 * inches / number_after(&svg, "viewBox=\"0 0 "),
            font_size,
            0.02,
        );
    }
    let (six, one) = (text_of(&folder, "six.svg"), text_of(&folder, "one.svg"));
    for label in ["(a) First", "(b) halley", r"$\alpha_0$", "−0.5 + 0.866i"] {
        assert!(labels(&six).contains(&label), "{label}");
    }
    assert!(!one.contains("0.866i"));
}

#[test]
fn a_size_that_cannot_be_set_is_refused() {
    for (keys, cause) in [
        ("width: 8.6", "such as `8.6cm`"),
        ("width: 3cm, font_size: 12", "too narrow"),
        ("font_size: 1e9pt", "72pt"),
    ] {
        let folder = with_config(&format!(
            "problem: z^2 - 1\nfigures: {{panels: newton, {keys}}}"
        ));
        assert!(stderr(&basins(&folder, &["check", "a.yaml"]).code(2)).contains(cause));
    }
}

#[test]
fn a_legend_lists_only_what_is_drawn() {
    // By Cayley, all of the right half-plane converges to 1.
    let folder = rendered(
        "problem: z^2 - 1\ngrid: {x: [0.5, 2], y: [-1, 1], size: 20}\nsolutions: [{at: 1, name: right}, {at: -1, name: left}]\nfigures: {name: f, panels: newton}",
    );
    let svg = text_of(&folder, "f.svg");
    assert!(
        labels(&svg).contains(&"right = 1")
            && !svg.contains("left")
            && !svg.contains("no convergence")
    );
}

#[test]
fn a_colour_map_shows_the_iterations_alone() {
    for keys in ["color_by: iterations", "colormap: turbo"] {
        let folder = rendered(&format!(
            "problem: z^3 - 1\ngrid: 40\npicture: {{{keys}}}\nfigures: {{name: f, panels: newton}}"
        ));
        let iterations = array_in(&folder.path().join("out/newton.npz"), "iterations");
        let mut colors = BTreeMap::new();
        for (count, color) in iterations
            .into_iter()
            .zip(picture(&folder.path().join("out/newton.png")).1)
        {
            assert_eq!(
                *colors.entry(u32::from_le_bytes(count)).or_insert(color),
                color
            );
        }
        assert!(colors[&4] != colors[&5] && colors[&5] != colors[&6]);
        let svg = text_of(&folder, "f.svg");
        assert!(labels(&svg).contains(&"iterations") && !svg.contains("0.866i"));
    }
}

#[test]
fn a_long_entry_is_broken_and_not_shrunk_and_attractors_are_marked() {
    let folder = rendered(
        "problem: {kind: map, equations: [y, -0.2*x + 2.5*y - y^3]}\nmethods: dynamics\ngrid: 30\n\
         figures: {name: f, panels: dynamics, style: journal, legend: right}",
    );
    let svg = text_of(&folder, "f.svg");
    let sizes = svg.split("aria-label=").skip(1);
    // The numbers on the axes have 13 units, and 8 pt.
    assert!(
        sizes
            .map(|text| 2048.0 * number_after(text, "scale("))
            .all(|size| size > 10.0)
    );
    assert!(labels(&svg).contains(&"attractor") && svg.contains("<circle"));
}

#[test]
fn a_bar_of_iterations_gives_each_label_its_own_colour() {
    let folder = rendered(
        "problem: z^3 - 1\ngrid: 60\nstop: {max_iterations: 40}\npicture: {colormap: grey}\nfigures: {name: f, panels: newton}",
    );
    let svg = text_of(&folder, "f.svg");
    let after_name = labels(&svg)
        .into_iter()
        .skip_while(|&own| own != "iterations");
    let ticks: Vec<u32> = after_name.filter_map(|own| own.parse().ok()).collect();
    assert!(ticks.len() == 5 && ticks[4] <= 40, "{ticks:?}");
    let iterations = array_in(&folder.path().join("out/newton.npz"), "iterations");
    let pixels = picture(&folder.path().join("out/newton.png")).1;
    // The second and the third stand at three and five tenths of the bar.
    for (tick, level) in [(ticks[1], 0.3), (ticks[2], 0.5)] {
        let pixel = iterations
            .iter()
            .position(|&own| u32::from_le_bytes(own) == tick);
        let expected = colorous::GREYS.eval_continuous(1.0 - level).r;
        assert!(pixels[pixel.unwrap()][0].abs_diff(expected) <= 3);
    }
}

/// The corners of the line of steps in a graph.
fn steps(svg: &str) -> Vec<[f64; 2]> {
    let line = svg
        .lines()
        .find(|line| line.starts_with("<polyline") && line.contains("#b0127b"))
        .unwrap();
    let corner =
        |text: &str| <[&str; 2]>::from(text.split_once(',').unwrap()).map(|x| x.parse().unwrap());
    line.split('"')
        .nth(1)
        .unwrap()
        .split(' ')
        .map(corner)
        .collect()
}

#[test]
fn in_one_variable_a_graph_has_the_tangents_or_the_cobweb() {
    let figure = |problem: &str, method: &str| {
        let yaml = format!(
            "problem: {problem}\nmethods: {method}\ngrid: {{x: [0, 4], size: 50}}\nfigures: {{name: f, panels: {method}}}"
        );
        let svg = text_of(&rendered(&yaml), "f.svg");
        let left = number_after(&svg, "<image x=\"");
        steps(&svg)
            .into_iter()
            .map(|[x, _]| 4.0 * (x - left) / 500.0)
            .collect::<Vec<_>>()
    };
    let (newton, halving) = (
        figure("x^2 - 2", "newton"),
        figure("{kind: map, equation: x/2}", "dynamics"),
    );
    assert_close(newton[2], 0.5 * (newton[0] + 2.0 / newton[0]), 1e-3);
    assert_close(halving[2], 0.5 * halving[0], 1e-3);
}
