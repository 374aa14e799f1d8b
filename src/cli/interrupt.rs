//! Ctrl-C, and other requests to end.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::console::{INTERRUPTED, note};
use crate::disk::hold_commits;

/// After Ctrl-C, a job has this long to clear its temporary files.
pub(super) const GRACE: Duration = Duration::from_secs(2);

/// A flag that such a request sets. The program then has the time of `grace` to end by itself.
pub(super) fn interrupt(grace: Duration) -> Arc<AtomicBool> {
    static FLAG: OnceLock<Arc<AtomicBool>> = OnceLock::new();
    let with_handler = || {
        let flag = Arc::<AtomicBool>::default();
        let own = flag.clone();
        // This leaves the signals alone if any is ignored, as under `nohup`.
        _ = ctrlc::try_set_handler(move || {
            own.store(true, Ordering::Relaxed);
            std::thread::sleep(grace);
            let _hold = hold_commits();
            note("\nInterrupted, in work that cannot wind up sooner.");
            std::process::exit(INTERRUPTED.into());
        });
        flag
    };
    FLAG.get_or_init(with_handler).clone()
}
