//! An early word when a certificate plainly cannot finish within its limits.

use cpgd::{Progress, Stage};
use std::time::Instant;

/// The forecast must be this many times a limit. It is rough, and a false alarm costs a proof.
const PLAINLY: f64 = 3.0;
/// The speed is not judged on fewer seconds than this.
const LEAST_SECONDS: f64 = 1.0;
/// Higher limits are offered only for a proof that would end within this many seconds.
const MOST_SECONDS_OFFERED: f64 = 86_400.0;

/// Watches the forecasts of the searches of one command.
pub struct Outlook {
    began: Instant,
    seconds_allowed: f64,
    boxes_allowed: f64,
    /// When the search under way began.
    search_began: Instant,
    has_warned: bool,
}

impl Outlook {
    pub fn new(seconds_allowed: f64, boxes_allowed: u64) -> Self {
        Self {
            began: Instant::now(),
            seconds_allowed,
            boxes_allowed: boxes_allowed as f64,
            search_began: Instant::now(),
            has_warned: false,
        }
    }

    /// The warning, the first time that `progress` calls for it.
    pub fn warning(&mut self, progress: &Progress) -> Option<String> {
        if progress.stage != Stage::Certify || self.has_warned {
            return None;
        }
        if progress.done == 0 {
            self.search_began = Instant::now();
        }

        let boxes = progress.total? as f64;
        let spent = self.search_began.elapsed().as_secs_f64();
        let seconds = spent * boxes / progress.done as f64;
        let seconds_left = self.seconds_allowed - self.began.elapsed().as_secs_f64();

        let lacks_time = spent >= LEAST_SECONDS && seconds > PLAINLY * (spent + seconds_left);
        let lacks_boxes = boxes > PLAINLY * self.boxes_allowed;
        self.has_warned = lacks_time || lacks_boxes;
        self.has_warned.then(|| sentence(boxes, seconds))
    }
}

fn sentence(boxes: f64, seconds: f64) -> String {
    let higher_limits = if seconds <= MOST_SECONDS_OFFERED {
        " Or raise --time-limit and --max-boxes to some times that."
    } else {
        ""
    };

    format!(
        "this proof is unlikely to finish: it is forecast to need {boxes:.0e} boxes and {}. It goes \
         on to narrow its bounds, and Ctrl-C gives the best so far. Each column fewer makes it \
         some 50 times quicker. A larger tau or kappa helps too, and a larger --gap only a \
         little.{higher_limits}",
        duration(seconds)
    )
}

/// In the largest unit of which there are at least two.
fn duration(seconds: f64) -> String {
    const UNITS: [(f64, &str); 4] = [
        (31_557_600.0, "years"),
        (86_400.0, "days"),
        (3600.0, "hours"),
        (60.0, "minutes"),
    ];
    let unit = UNITS.into_iter().find(|(size, _)| seconds >= 2.0 * size);
    let (size, name) = unit.unwrap_or((1.0, "seconds"));
    format!("{:.0} {name}", (seconds / size).max(2.0))
}
