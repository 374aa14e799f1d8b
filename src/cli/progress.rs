//! The line on which the terminal shows what a job is doing. It hides where stderr is no terminal.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::job::Options;

const STEPS: u64 = 10_000;

pub(super) struct ProgressLine(ProgressBar);

/// Until some work is done, neither a share nor a time left would mean anything.
fn waiting() -> ProgressStyle {
    style("{spinner} {elapsed:>3}  {wide_msg}")
}

fn style(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the template is valid")
}

impl ProgressLine {
    pub fn new(is_quiet: bool) -> Self {
        let bar = if is_quiet {
            ProgressBar::hidden()
        } else {
            ProgressBar::new(STEPS)
        };
        bar.set_style(waiting());
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        Self(bar)
    }

    /// The same options, which tell this line of a job's activities, tiles and boxes.
    pub fn following(&self, options: Options) -> Options {
        if self.0.is_hidden() {
            return options;
        }
        let (for_activities, bar) = (self.0.clone(), self.0.clone());
        let (waiting, advancing) = (
            waiting(),
            style("{bar:32} {percent:>3}%  {eta} left  {wide_msg}"),
        );
        let options = options.on_activity(move |activity| {
            // A series keeps its bar from frame to frame.
            if [0, STEPS].contains(&for_activities.position()) {
                for_activities.set_style(waiting.clone());
                for_activities.reset_eta();
            }
            for_activities.set_message(activity.to_owned());
        });
        options.on_progress(move |progress| {
            if progress.boxes > 0 {
                // A share that is rounded up to all would look like a hang.
                let percent = (1e4 * progress.fraction).floor().min(9999.0) / 100.0;
                return bar.set_message(format!(
                    "{}: {} boxes, {percent:.2}% of the volume decided; Ctrl-C prints what is found",
                    progress.run, progress.boxes
                ));
            }
            bar.set_position(((progress.fraction * STEPS as f64) as u64).max(1));
            bar.set_message(progress.run.to_owned());
            bar.set_style(advancing.clone());
        })
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
