//! Figures, galleries, styles and the helper commands.

use std::collections::HashSet;

use basin_atlas::Experiment;
use tempfile::TempDir;

use crate::command_line::{basins, names, picture};

/// Renders `config` as `a.yaml` into `output/a`.
fn rendered(config: &str, flags: &[&str]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.yaml"), config).unwrap();
    basins(&folder, &[&["render", "a.yaml"], flags].concat()).success();
    folder
}

fn text(folder: &TempDir, path: &str) -> String {
    std::fs::read_to_string(folder.path().join(path)).unwrap()
}

#[test]
fn users_text_stays_text() {
    let folder = rendered(
        "title: <script>\"&\nproblem: {preset: cubic}\ngrid: {size: 8}\nmethods: [{name: newton, label: 'a_b#c%&'}]
solutions: [{at: [1, 0], name: '</g><b>'}]\nfigures: [{title: <script>, panels: ['a_b#c%&']}]",
        &[],
    );
    let (page, drawing) = (
        text(&folder, "output/a/index.html"),
        text(&folder, "output/a/figure-1.svg"),
    );
    assert_eq!(
        (
            page.matches("<script>").count(),
            drawing.matches("<script>").count()
        ),
        (1, 0)
    );
    assert!(
        page.contains("src=\"a_b%23c%25%26.png\"")
            && page.contains("&lt;/g&gt;&lt;b&gt;")
            && !page.contains("http")
    );
    assert!(
        drawing.contains("&lt;/g&gt;") && !drawing.contains("<text") && !drawing.contains("font")
    );
    assert!(text(&folder, "output/a/table.tex").contains(r"a\_b\#c\%\& & 100.0\%"));
    assert!(text(&folder, "output/a/table.md").contains(r"| a\_b#c%\& | 100.0% |"));
}

#[test]
fn a_figure_shows_its_map_start_for_start() {
    let config = "problem: {preset: cubic}\n\
         grid: {size: 1000}\n\
         figures: [{name: f, panels: [newton], markers: false}]";
    let folder = rendered(config, &[]);
    let [(_, map), (_, figure)] =
        ["newton", "f"].map(|name| picture(&folder.path().join(format!("output/a/{name}.png"))));
    // The frame covers the ends of a row.
    assert!([100, 499].iter().all(|row| {
        figure
            .windows(990)
            .any(|window| *window == map[row * 1000 + 5..][..990])
    }));
}

#[test]
fn every_kind_of_problem_has_contours_and_a_portrait() {
    for problem in [
        "kind: system, variables: [x], equations: [tan(x)]",
        "kind: objective, variables: [x, y], equation: x^2 + log(y)^2",
        "preset: henon-4d, period: 1",
    ] {
        let folder = rendered(
            &format!(
                "problem: {{{problem}}}\n\
                 grid: {{size: 30}}\n\
                 figures: [{{panels: [contour, portrait]}}]"
            ),
            &[],
        );
        let (_, pixels) = picture(&folder.path().join("output/a/figure-1.png"));
        // Deep blue, yellow and deep red.
        let has =
            |holds: fn([u8; 3]) -> bool| pixels.iter().filter(|&&pixel| holds(pixel)).count() > 500;
        assert!(
            has(|[r, _, b]| r < 20 && b > 100)
                && has(|[r, g, b]| r > 220 && g > 200 && b < 130)
                && has(|[r, g, _]| r > 100 && g < 20),
            "{problem}"
        );
    }
}

#[test]
fn styles_change_the_picture_and_not_the_figures() {
    let draw = |style: &str, size: usize| {
        let folder = rendered(
            &format!(
                "problem: {{preset: cubic}}\n\
                 grid: {{size: {size}}}\n\
                 stop: {{max_iterations: 8}}\n\
                 picture: {{{style}}}"
            ),
            &[],
        );
        let (width, pixels) = picture(&folder.path().join("output/a/newton.png"));
        (
            width,
            pixels.into_iter().collect::<HashSet<_>>(),
            text(&folder, "output/a/stats.csv"),
        )
    };
    let (flat, smooth, averaged) = (
        draw("shading: flat, palette: colorblind, failures: reason", 60),
        draw("shading: smooth", 60),
        draw("supersample: 3", 20),
    );
    assert_eq!(
        flat.1,
        HashSet::from([[0xd5, 0x5e, 0], [0, 0x9e, 0x73], [0, 0x72, 0xb2], [0xe6; 3]])
    );
    assert!(smooth.1.len() > 60 && averaged.1.len() > 60 && averaged.0 == 20);
    assert!(flat.2 == smooth.2 && flat.2 == averaged.2);
}

#[test]
fn a_gallery_joins_folders_and_shows_differences() {
    // Newton's method takes each half plane to its root. `b` lists them the other way round, and
    // draws one.
    let folder = rendered(
        "problem: {kind: complex, equation: z^2 - 1}\ngrid: {size: 4}",
        &[],
    );
    std::fs::write(
        folder.path().join("b.yaml"),
        text(&folder, "a.yaml") + "\nsolutions: [-1]\nothers: white",
    )
    .unwrap();
    basins(&folder, &["render", "b.yaml"]).success();
    basins(
        &folder,
        &[
            "gallery", "output/a", "output/b", "--diff", "a/newton", "b/newton",
        ],
    )
    .success();
    let gallery = folder.path().join("output/gallery");
    assert_eq!(
        names(&gallery),
        [
            "1-newton.png",
            "2-newton.png",
            "difference-1.png",
            "index.html"
        ]
    );
    assert_eq!(
        picture(&gallery.join("difference-1.png")).1[..4],
        [[0xdd; 3], [0xdd; 3], [0xe6, 0x9f, 0], [0xe6, 0x9f, 0]]
    );
    for arguments in [
        &["output/a", "output/b", "--diff", "newton", "newton"][..],
        &["output"],
        &["output/a", "--out", "output/b"],
    ] {
        basins(&folder, &[&["gallery"], arguments].concat()).code(2);
    }
}

#[test]
fn trace_prints_herons_iterates() {
    let folder = rendered(
        "problem: {kind: complex, equation: z^2 - 2}\ngrid: {size: 10}",
        &[],
    );
    let run = basins(&folder, &["trace", "a.yaml", "--at", "-1,0"]).success();
    let table = String::from_utf8_lossy(&run.get_output().stdout);
    // 3/2, 17/12 and 577/408.
    assert!(
        [
            "-1.500000000000",
            "-1.416666666667",
            "-1.414215686275",
            "solution #1",
            "3 iterations and 9 evaluations"
        ]
        .iter()
        .all(|part| table.contains(part)),
        "{table}"
    );
    assert!(folder.path().join("output/a/trace-newton.svg").exists());
    let run = basins(&folder, &["trace", "a.yaml", "--at", "0,0"]).success();
    assert!(String::from_utf8_lossy(&run.get_output().stdout).contains("failed: singular"));
}

#[test]
fn every_listed_preset_can_be_written_and_solved() {
    let folder = tempfile::tempdir().unwrap();
    let listing = String::from_utf8(
        basins(&folder, &["list"])
            .success()
            .get_output()
            .stdout
            .clone(),
    )
    .unwrap();
    let presets: Vec<_> = listing
        .lines()
        .skip(1)
        .map_while(|line| line.split_whitespace().next())
        .collect();
    assert_eq!(presets.len(), 29);
    for preset in presets {
        basins(&folder, &["init", preset]).success();
        let experiment = Experiment::from_file(folder.path().join(format!("{preset}.yaml")))
            .unwrap()
            .with_size(10, 10)
            .unwrap();
        let config = experiment.to_yaml();
        let method = ["dynamics", "fli", "rotation"]
            .into_iter()
            .find(|name| config.contains(name))
            .unwrap_or("newton");
        let (report, _) = experiment
            .with_methods(&[method])
            .unwrap()
            .compute(&Default::default())
            .unwrap();
        assert!(report.runs[0].statistics.converged > 0.2, "{preset}");
    }
    basins(&folder, &["init"]).code(2);
}

#[test]
fn the_paper_has_twenty_figures_and_no_run_twice() {
    let (mut figures, mut panels) = (Vec::new(), HashSet::new());
    for name in names(
        std::path::Path::new(&crate::config_path("paper"))
            .with_extension("")
            .as_path(),
    ) {
        let config = std::fs::read_to_string(crate::config_path(&format!(
            "paper/{}",
            name.trim_end_matches(".yaml")
        )))
        .unwrap();
        Experiment::from_yaml(&config).unwrap();
        let values = |key: &'static str| {
            config.lines().filter_map(move |line| {
                Some(line.split_once(key)?.1.trim_matches(['[', ']']).to_owned())
            })
        };
        figures.extend(values("- name: figure-"));
        let problem = values("problem: ").next().unwrap();
        assert!(values("panels: ").all(|list| {
            list.split(", ")
                .all(|panel| panels.insert((problem.clone(), panel.to_owned())))
        }));
    }
    figures.sort();
    assert_eq!(
        figures,
        (1..=20)
            .map(|number| format!("{number:02}"))
            .collect::<Vec<_>>()
    );
}

#[test]
fn a_stored_folder_of_format_1_still_opens() {
    let (folder, stored) = (
        tempfile::tempdir().unwrap(),
        concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/1"),
    );
    basins(&folder, &["gallery", stored, "--diff", "newton", "newton"]).success();
    assert!(text(&folder, "output/gallery/index.html").contains("1.56576272251762"));
    Experiment::from_file(format!("{stored}/config.txt")).unwrap();
}

#[test]
fn tables_count_the_starts_that_reach_an_undrawn_solution() {
    // Newton's method reaches the nearer root of z² − 1, and a quarter of this window is nearer to
    // −1.
    let folder = tempfile::tempdir().unwrap();
    let config = "problem: {kind: complex, equation: z^2 - 1}\n\
         grid: {x: [-1, 3], size: 8}\n\
         solutions: [{at: 1}]\n\
         others: white";
    basin_atlas::Experiment::from_yaml(config)
        .unwrap()
        .render(&folder, &Default::default())
        .unwrap();
    let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(read("table.md").contains("| Converged (drawn) | Converged (undrawn) |"));
    assert!(read("table.md").contains("| newton | 75.0% | 25.0% |"));
    assert!(read("table.tex").contains(r"newton & 75.0\% & 25.0\% &"));
    assert!(read("index.html").contains("and 25.0% to one that is not drawn"));
    assert!(read("index.html").contains(r#"<td data-value="0.25">25.0%</td>"#));
}

#[test]
fn a_render_names_what_an_earlier_one_left() {
    let folder = tempfile::tempdir().unwrap();
    let render = |values: &str, flags: &[&str]| {
        let config = format!(
            "problem: {{kind: complex, equation: z^2 - c, parameters: {{c: {values}}}}}\n\
             grid: {{size: 4}}"
        );
        std::fs::write(folder.path().join("a.yaml"), config).unwrap();
        let done = crate::command_line::basins(
            &folder,
            &[&["render", "a.yaml", "--out", "out"], flags].concat(),
        )
        .success();
        String::from_utf8(done.get_output().stderr.clone()).unwrap()
    };
    assert!(!render("[1, 2, 3]", &["--data"]).contains("warning"));
    std::fs::write(folder.path().join("out/notes.npz"), "the user's own").unwrap();
    let warning = render("[1, 2]", &[]);
    assert!(
        ["frame-1/newton.npz", "frame-2/newton.npz", "frame-3"]
            .iter()
            .all(|name| warning.contains(name)),
        "{warning}"
    );

    render("1", &["--data"]);
    let warning = render("1", &["--method", "bfgs"]);
    assert!(
        ["frame-1", "newton.npz", "newton.png"]
            .iter()
            .all(|name| warning.contains(name)),
        "{warning}"
    );
    assert!(!warning.contains("notes") && folder.path().join("out/newton.npz").exists());
}
