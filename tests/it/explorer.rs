//! The explorer's server, as its page and as strangers meet it.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use base64::Engine;
use serde_json::{Value, json};

use crate::command_line::{basins, picture};
use crate::config_path;

struct Server {
    process: Child,
    host: String,
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

impl Server {
    fn start(config: &str) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_basins"));
        let mut process = command
            .args(["view", &config_path(config)])
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let address = BufReader::new(process.stdout.take().unwrap())
            .lines()
            .next()
            .unwrap()
            .unwrap();
        Self {
            process,
            host: address
                .trim_start_matches("http://")
                .trim_end_matches('/')
                .to_owned(),
        }
    }

    fn send(&self, head: &str, body: &str) -> TcpStream {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        let head = head.replace("HOST", &self.host).replace('\n', "\r\n");
        // The server may refuse a long body before it is all sent.
        _ = write!(
            stream,
            "{head}\r\nConnection: close\r\nContent-Length: {}\r\n\r\n{body}",
            body.len()
        );
        stream
    }

    fn exchange(&self, head: &str, body: &str) -> (u16, String) {
        let mut answer = Vec::new();
        _ = self.send(head, body).read_to_end(&mut answer);
        let answer = String::from_utf8(answer).unwrap();
        (
            answer[9..12].parse().unwrap(),
            answer.split_once("\r\n\r\n").unwrap().1.to_owned(),
        )
    }

    fn ask(&self, request: Value) -> (u16, Value) {
        let (status, body) = self.exchange(POST, &request.to_string());
        (status, serde_json::from_str(&body).unwrap())
    }
}

const POST: &str = "POST /api HTTP/1.1\nHost: HOST\nContent-Type: application/json";

#[test]
fn only_its_own_page_is_answered() {
    let server = Server::start("cubic");
    assert!(server.host.starts_with("127.0.0.1:"));
    let open = r#"{"task": "open"}"#;
    let cases = [
        ("GET / HTTP/1.1\nHost: HOST", "", 200),
        ("GET / HTTP/1.1\nHost: other.test", "", 403),
        ("GET /Cargo.toml HTTP/1.1\nHost: HOST", "", 404),
        ("GET /../Cargo.toml HTTP/1.1\nHost: HOST", "", 404),
        (&format!("{POST}\nOrigin: http://HOST"), open, 200),
        (&format!("{POST}\nOrigin: http://other.test"), open, 403),
        (&format!("{POST}\nOrigin: null"), open, 403),
        (
            "POST /api HTTP/1.1\nHost: HOST\nContent-Type: text/plain",
            open,
            415,
        ),
        (POST, "{", 400),
        (POST, &" ".repeat((1 << 20) + 1), 413),
        (
            POST,
            r#"{"task": "coarse", "view": {"x": [0, 1], "y": [0, 1], "size": [5000, 1]}}"#,
            422,
        ),
        (
            POST,
            r#"{"task": "coarse", "view": {"x": [1, 0], "y": [0, 1], "size": [5, 5]}}"#,
            422,
        ),
    ];
    for (head, body, status) in cases {
        assert_eq!(server.exchange(head, body).0, status, "{head}");
    }
}

#[test]
fn a_mistake_is_placed_in_its_field() {
    let edits = json!([{"path": ["problem", "equation"], "value": "z^3 - alpha"}]);
    let (status, answer) = Server::start("cubic").ask(json!({"task": "open", "edits": edits}));
    assert_eq!(
        (status, &answer["field"]),
        (422, &json!([["problem", "equation"], "z^3 - ", "alpha"]))
    );
}

#[test]
fn a_saved_view_renders_the_same_pixels() {
    let server = Server::start("henon");
    let edits = json!([{"path": ["problem", "parameters", "c"], "value": "0.2"}, {"path": ["noise", "sigma"], "value": "0.01"}]);
    let (_, opened) =
        server.ask(json!({"task": "open", "edits": edits, "methods": ["newton", "bfgs"]}));
    let mut request = json!({"task": "coarse", "config": opened["config"], "methods": opened["methods"],
        "view": {"x": [0.1, 0.9], "y": [-0.3, 0.3], "size": [80, 60]}, "rows": [20, 60]});
    request["shades"] = server.ask(request.clone()).1["shades"].take();
    let [tile, saved] = ["tile", "save"].map(|task| {
        request["task"] = task.into();
        server.ask(request.clone()).1
    });

    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("view.yaml"),
        saved["yaml"].as_str().unwrap(),
    )
    .unwrap();
    basins(&folder, &["render", "view.yaml", "--out", "."]).success();
    for (index, run) in ["newton-sigma-0.01.png", "bfgs-sigma-0.01.png"]
        .into_iter()
        .enumerate()
    {
        let encoded = tile["pictures"][index]
            .as_str()
            .unwrap()
            .split_once(',')
            .unwrap()
            .1;
        std::fs::write(
            folder.path().join("tile.png"),
            base64::engine::general_purpose::STANDARD
                .decode(encoded)
                .unwrap(),
        )
        .unwrap();
        assert!(
            picture(&folder.path().join("tile.png")).1
                == picture(&folder.path().join(run)).1[20 * 80..],
            "{run}"
        );
    }
}

#[test]
fn abandoned_work_is_dropped() {
    let server = Server::start("cubic");
    // Half a million starts that never converge, at a million evaluations each: hours of work.
    let config = "problem: {kind: complex, equation: z^3 - 1}\n\
         methods: [{name: cauchy, step: 1e-12}]\n\
         stop: {max_evaluations: 1e6}";
    let view = json!({"x": [2, 3], "y": [2, 3], "size": [700, 700]});
    let request = json!({"task": "tile", "config": config, "view": view, "rows": [0, 700], "shades": [[1, 2, 3, 4]]});
    let abandoned = server.send(POST, &request.to_string());
    std::thread::sleep(std::time::Duration::from_millis(500));
    drop(abandoned);

    let mut next = server.send(
        POST,
        &json!({"task": "trace", "view": view, "pixel": [0, 0]}).to_string(),
    );
    next.set_read_timeout(Some(std::time::Duration::from_secs(45)))
        .unwrap();
    let mut answer = String::new();
    next.read_to_string(&mut answer).unwrap();
    assert!(
        answer.starts_with("HTTP/1.1 200") && answer.contains("\"iterations\""),
        "{answer}"
    );
}

#[test]
fn names_go_with_the_problem_that_they_were_given_for() {
    let server = Server::start("henon");
    let open = |request: Value| server.ask(request).1;
    let open = |request: Value| {
        let opened = open(request);
        let view = json!({"x": [-1, 1], "y": [-1, 1], "size": [8, 8]});
        let request = json!({"task": "measure", "config": opened["config"], "methods": opened["methods"], "view": view, "starts": 64});
        server.ask(request).1["certificates"].to_string()
    };
    assert!(open(json!({"task": "open"})).contains("stable 1"));
    let edited =
        open(json!({"task": "open", "edits": [{"path": ["problem", "period"], "value": "6"}]}));
    assert!(
        edited.contains("unique") && !edited.contains("stable") && !edited.contains("#ffffff"),
        "{edited}"
    );
    assert!(open(json!({"task": "open", "methods": ["bfgs"]})).contains("stable 1"));
}

#[test]
fn a_followed_map_stays_a_map_beside_a_method() {
    let config = "problem: z^2 - 2\nmethods: dynamics";
    let server = Server::start("cubic");
    let (status, opened) =
        server.ask(json!({"task": "open", "config": config, "methods": ["newton"]}));
    assert_eq!(status, 200, "{opened}");
    // Its fixed points are 2 and −1, and its zeros ±√2.
    let points = opened["marks"]["points"].as_array().unwrap();
    let places: Vec<_> = points.iter().map(|point| point["at"][0].as_f64()).collect();
    assert_eq!(places, [Some(2.0), Some(-1.0)]);
}

#[test]
fn every_preset_of_dynamics_is_drawn_and_traced() {
    let endings = [
        ("duffing-five", [0.9, 0.9], "point at (1.046, 0.7913)"),
        ("forced-pendulum", [-2.4, 0.7], "point at"),
        ("magnetic-pendulum", [1.1, 0.1], "point at (0.99"),
        ("henon-attractor", [0.1, 0.1], "chaos"),
        ("lorenz-84", [0.0, 1.3], "point at"),
        ("henon-heiles-escape", [1.1, 0.1], "exit up"),
        ("julia", [0.0, 0.0], "cycle of period 3"),
        ("mandelbrot", [-1.0, 0.0], "cycle of period 2"),
    ];
    for (preset, [x, y], ending) in endings {
        let server = Server::start(&format!("presets/{preset}"));
        let view = json!({"x": [x - 0.01, x + 0.01], "y": [y - 0.01, y + 0.01], "size": [5, 5]});
        let (status, coarse) = server.ask(json!({"task": "coarse", "view": view}));
        assert_eq!(
            (status, coarse["pictures"].as_array().map(Vec::len)),
            (200, Some(1)),
            "{coarse}"
        );
        let (_, traced) = server.ask(json!({"task": "trace", "view": view, "pixel": [2, 2]}));
        assert!(
            traced["traces"][0]["ending"]
                .as_str()
                .unwrap()
                .contains(ending),
            "{preset}: {}",
            traced["traces"][0]["ending"]
        );
        let (_, measured) = server.ask(json!({"task": "measure", "view": view, "starts": 25}));
        assert!(measured["certificates"].to_string().contains(ending));
    }
}

/// The wells of x″ = ax − x³ − 0.2x′ lie at ±√a.
#[test]
fn after_a_draft_a_view_keeps_its_attractors_and_their_colours() {
    let server = Server::start("cubic");
    for a in [1.0_f64, 2.25] {
        let config =
            format!("problem: [dx/dt = v, dv/dt = {a}*x - x^3 - 0.2*v]\nmethods: [dynamics]");
        let mut request = json!({"task": "coarse", "config": config, "starts": 1600, "view": {"x": [-3, 3], "y": [-3, 3], "size": [40, 40]}});
        let (_, sketch) = server.ask(request.clone());
        request["shades"] = sketch["shades"].clone();
        let [measured, saved] = ["measure", "save"].map(|task| {
            request["task"] = task.into();
            server.ask(request.clone()).1
        });
        assert_eq!(sketch["marks"], measured["marks"]);

        let (report, _) = crate::compute(saved["yaml"].as_str().unwrap());
        assert_eq!(report.attractors.len(), 2);
        for attractor in &report.attractors {
            crate::assert_close(attractor.points[0][0].abs(), a.sqrt(), 1e-9);
        }
    }
}
