//! How many more boxes a search will take. No bound rests on this.
//!
//! The method is Knuth's (1975). A *dive* starts at a random open box, bounds both halves, goes on
//! into a random one of those that stay open, and so on. A box that it meets stands for as many as
//! there were ways to get there. The mean over the dives is unbiased, but most often too low, since
//! few dives find the small regions where the tree is deepest.

/// The thresholds that are forecast for. More let a round end nearer to its budget.
const RUNGS: usize = 32;

/// The boxes that it would take to reach each rung of a ladder of thresholds.
pub(super) struct Forecast {
    /// The bound that is proved already, below the first rung.
    foot: f64,
    /// The last rung.
    top: f64,
    /// For each rung, the total of all the dives.
    boxes: [f64; RUNGS],
    dives: u64,
}

impl Forecast {
    pub(super) fn new(foot: f64, top: f64) -> Self {
        Self {
            foot,
            top,
            boxes: [0.0; RUNGS],
            dives: 0,
        }
    }

    pub(super) fn begin_dive(&mut self) {
        self.dives += 1;
    }

    /// Notes that some `count` of boxes like one with this `bound` are split in two, on the way to
    /// any threshold above that bound.
    pub(super) fn note_splits(&mut self, count: f64, bound: f64) {
        for rung in 0..RUNGS {
            if bound < self.threshold(rung) {
                self.boxes[rung] += 2.0 * count;
            }
        }
    }

    /// The boxes that it would take to reach the last rung that is not above `threshold`.
    pub(super) fn boxes_to_reach(&self, threshold: f64) -> f64 {
        let last = (0..RUNGS).rfind(|&rung| self.threshold(rung) <= threshold);
        last.map_or(0.0, |rung| self.boxes_to(rung))
    }

    /// The highest threshold that `budget` boxes would reach, or else the first rung.
    pub(super) fn threshold_within(&self, budget: f64) -> f64 {
        let highest = (0..RUNGS).rfind(|&rung| self.boxes_to(rung) <= budget);
        self.threshold(highest.unwrap_or(0))
    }

    fn boxes_to(&self, rung: usize) -> f64 {
        self.boxes[rung] / self.dives.max(1) as f64
    }

    fn threshold(&self, rung: usize) -> f64 {
        let share_left = (RUNGS - 1 - rung) as f64 / RUNGS as f64;
        self.top - share_left * (self.top - self.foot)
    }
}
