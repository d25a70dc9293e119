//! The excess of one component, with its rounding (steps 3 and 5).
//!
//! It takes three passes over the rows: [`Ratios::logs`], [`Ratios::cap`] and [`Ratios::excess`].
//! Logarithms of ratios are to base 2. Gains and excesses are in nats.

use crate::bound::jensen::Counts;
#[cfg(feature = "alloc")]
use crate::bound::outline::Site;
use crate::numeric::elementary;
use crate::numeric::exp::{EXP_ROUNDINGS, GAUSSIAN_SCALE, exp2};
use crate::numeric::interval::Interval;
use crate::numeric::rounding::roundings;
use crate::numeric::simd::{Isa, Job, LANES, Vector, lanes, lanes_mut};
use crate::numeric::vectors::dot_roundings;
use core::f64::consts::{LN_2, LOG2_E};

/// The places in a block: the weights, the raised -ℓᵢ, and then the columns.
const WEIGHTS: usize = 0;
const OFFSETS: usize = 1;
const COLUMNS: usize = 2;

/// A distance in standard units has this many roundings: the difference, [`GAUSSIAN_SCALE`], its
/// quotient, the lowering of that, and the product.
const DISTANCE_ROUNDINGS: f64 = 5.0;
/// A capped ratio is raised to 2 to this power of the cap, which covers every underflow.
const LEAST_EXPONENT: f64 = -200.0;
/// The excess has this many roundings of its two terms: ln 2 and a product, or a logarithm; and two
/// sums.
const EXCESS_ROUNDINGS: f64 = 4.0;
/// What underflow can take from the gain that is spent, for any number of rows that fits in memory.
const SPENT_UNDERFLOW: f64 = 1e-300;
/// Times this, any height above the cap that matters is above any weight.
const STEEP: f64 = 1e300;
/// The most steps towards the cap. They seldom number more than five.
const MAX_CAP_STEPS: usize = 40;

/// The share of its terms' sizes by which the sum that makes a log-ratio can err.
fn sum_error(d: usize) -> f64 {
    roundings(2.0 * d as f64 + 4.0)
}

/// What a log-density needs of one standard deviation u.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Width {
    /// At least -log₂(u √2π), and raised for the sums that it enters.
    height: f64,
    /// At most [`GAUSSIAN_SCALE`] / u, and lowered likewise.
    scale: f64,
}

impl Width {
    /// For rows of `d` columns.
    pub(crate) fn new(std_dev: f64, d: usize) -> Self {
        let log_width = Interval::from(std_dev).ln() + Interval::log_two_pi() * 0.5;
        let height = (-log_width / Interval::log_two()).upper();
        Self {
            height: (height + sum_error(d) * height.abs()).next_up(),
            scale: GAUSSIAN_SCALE / std_dev * (1.0 - roundings(DISTANCE_ROUNDINGS) - sum_error(d)),
        }
    }
}

/// A function of one column that lies above some Gaussians: flat between two means, and a Gaussian
/// beyond them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Profile {
    means: [f64; 2],
    width: Width,
}

impl Profile {
    /// That of one Gaussian.
    pub(crate) fn at(mean: f64, width: Width) -> Self {
        Self {
            means: [mean; 2],
            width,
        }
    }

    /// The same, from its site.
    #[cfg(feature = "alloc")]
    pub(crate) fn of_site(site: Site, d: usize) -> Self {
        Self::at(site.mean, Width::new(site.std_dev, d))
    }

    /// One above all the Gaussians of a span: as high as the narrowest, and as wide as the widest.
    pub(crate) fn above(means: [f64; 2], [narrowest, widest]: [Width; 2]) -> Self {
        let width = Width {
            height: narrowest.height,
            scale: widest.scale,
        };
        Self { means, width }
    }
}

/// What a component may spend on capping its ratios.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gain {
    /// In nats, and not negative.
    pub most: f64,
    /// A cap is good enough if it leaves no more than this unspent.
    pub waste: f64,
}

/// What holds for all the rows of a table, also where some are left out.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub d: usize,
    pub has_missing: bool,
    /// A row may be left out where its log-ratio is proved to be at most this.
    pub cutoff: f64,
    weight_error: f64,
    total: Interval,
    isa: Isa,
}

impl Frame {
    pub(crate) fn new(d: usize, has_missing: bool, counts: Counts, cutoff: f64) -> Self {
        Self {
            d,
            has_missing,
            cutoff,
            weight_error: counts.relative_error,
            total: counts.total,
            isa: Isa::best(),
        }
    }

    /// The doubles in a block of [`LANES`] rows.
    pub(crate) fn block_len(&self) -> usize {
        Self::block_len_for(self.d)
    }

    /// The same, for rows of `d` columns.
    pub(crate) fn block_len_for(d: usize) -> usize {
        (COLUMNS + d) * LANES
    }

    /// Writes a row into `blocks`, where `guess` is its ℓᵢ. Padding has the weight 0.
    #[inline]
    pub(crate) fn set_row(
        &self,
        blocks: &mut [f64],
        row: usize,
        weight: f64,
        guess: f64,
        cell: impl Fn(usize) -> f64,
    ) {
        let block = lanes_mut(&mut blocks[row / LANES * self.block_len()..][..self.block_len()]);
        let lane = row % LANES;
        block[WEIGHTS][lane] = weight;
        block[OFFSETS][lane] = sum_error(self.d) * guess.abs() - guess;
        for (k, column) in block[COLUMNS..].iter_mut().enumerate() {
            column[lane] = cell(k);
        }
    }
}

/// Rows with their ℓᵢ, in blocks that [`Frame::set_row`] has filled.
#[derive(Clone, Copy)]
pub(crate) struct Ratios<'a> {
    pub frame: &'a Frame,
    pub blocks: &'a [f64],
}

impl<'a> Ratios<'a> {
    /// The number of rows, with the padding.
    #[cfg(feature = "alloc")]
    pub(crate) fn len(&self) -> usize {
        self.blocks.len() / (COLUMNS + self.frame.d)
    }

    /// The weights of each block.
    #[inline(always)]
    fn weights(self) -> impl Iterator<Item = &'a [f64; LANES]> {
        let (blocks, height) = (lanes(self.blocks), COLUMNS + self.frame.d);
        (0..).map(move |block| &blocks[block * height + WEIGHTS])
    }

    /// Writes an upper bound on each row's log₂ Rᵢ, for every Gaussian under the `profiles` of the
    /// columns. Returns the largest, or the cutoff if that is larger.
    pub(crate) fn logs(self, profiles: &[Profile], logs: &mut [f64]) -> f64 {
        self.frame.isa.run(Logs {
            ratios: self,
            profiles,
            logs,
        })
    }

    /// Finds a low log₂ b that the `gain` pays for. `top` is what [`logs`](Self::logs) returned, and
    /// the search starts at `guess`.
    pub(crate) fn cap(self, logs: &[f64], top: f64, gain: Gain, guess: f64) -> f64 {
        // What is spent has a difference and a sum of products. The budget has three roundings.
        let error = roundings(dot_roundings(logs.len()) + 4.0) + self.frame.weight_error;
        let budget = gain.most * LOG2_E * (1.0 - error) - SPENT_UNDERFLOW;
        let enough = (budget - gain.waste * LOG2_E).max(0.0);
        if budget <= 0.0 {
            return top;
        }

        self.frame.isa.run(Cap {
            ratios: self,
            logs,
            top,
            spending: [enough, budget],
            guess,
        })
    }

    /// An upper bound on the excess, for a `cap` from [`cap`](Self::cap). The rows that are left out
    /// count as all N at the cutoff.
    pub(crate) fn excess(self, logs: &[f64], cap: f64) -> f64 {
        let (near, far) = self.frame.isa.run(Capped {
            ratios: self,
            logs,
            cap,
        });

        let log_cap = cap * LN_2;
        let log_share = elementary::log(near / self.frame.total.lower() + far);

        // A term has the rounding of its exponent, exp2, the sum of products, a quotient and a sum.
        let term_roundings = -LEAST_EXPONENT + EXP_ROUNDINGS + dot_roundings(logs.len()) + 2.0;
        let error = roundings(term_roundings)
            + self.frame.weight_error
            + roundings(EXCESS_ROUNDINGS) * (log_cap.abs() + log_share.abs());
        log_cap + log_share + error
    }

    /// Copies these rows to plain arrays, the `columns` one after another. No `guess` is above the
    /// row's own.
    #[cfg(feature = "alloc")]
    pub(super) fn unpack<'w>(
        self,
        weights: &'w mut [f64],
        guess: &mut [f64],
        columns: &mut [f64],
    ) -> Counts<'w> {
        let vectors = self.len() / LANES;
        let blocks = lanes(self.blocks).chunks_exact(COLUMNS + self.frame.d);
        for (place, block) in blocks.enumerate() {
            lanes_mut(weights)[place] = block[WEIGHTS];
            lanes_mut(guess)[place] = block[OFFSETS].map(|offset| -offset);
            for (k, cells) in block[COLUMNS..].iter().enumerate() {
                lanes_mut(columns)[k * vectors + place] = *cells;
            }
        }
        Counts {
            weights,
            relative_error: self.frame.weight_error,
            total: self.frame.total,
        }
    }

    /// The rows whose `logs` are above the cutoff, padding included.
    #[cfg(feature = "alloc")]
    pub(crate) fn count_near(self, logs: &[f64]) -> usize {
        logs.iter().filter(|&&log| log > self.frame.cutoff).count()
    }

    /// Copies those rows to `near`, which has just the blocks for them, and pads it.
    #[cfg(feature = "alloc")]
    pub(crate) fn copy_near(self, logs: &[f64], near: &mut [f64]) {
        let height = COLUMNS + self.frame.d;
        let near = lanes_mut(near);

        let mut copied = 0;
        for (block, logs) in lanes(self.blocks).chunks_exact(height).zip(lanes(logs)) {
            for lane in (0..LANES).filter(|&lane| logs[lane] > self.frame.cutoff) {
                let target = &mut near[copied / LANES * height..][..height];
                for (target, source) in target.iter_mut().zip(block) {
                    target[copied % LANES] = source[lane];
                }
                copied += 1;
            }
        }

        let filled = copied % LANES;
        if filled > 0 {
            let last = &mut near[copied / LANES * height..][..height];
            for values in last.iter_mut() {
                let first = values[0];
                values[filled..].fill(first);
            }
            last[WEIGHTS][filled..].fill(0.0);
        }
    }
}

struct Logs<'a> {
    ratios: Ratios<'a>,
    profiles: &'a [Profile],
    logs: &'a mut [f64],
}

impl Job for Logs<'_> {
    type Output = f64;

    /// Up to four columns, the loop over them is unrolled and the profiles stay in registers.
    #[inline(always)]
    fn run<V: Vector>(self) -> f64 {
        match *self.profiles {
            [a] => self.under::<V>(&[a]),
            [a, b] => self.under::<V>(&[a, b]),
            [a, b, c] => self.under::<V>(&[a, b, c]),
            [a, b, c, d] => self.under::<V>(&[a, b, c, d]),
            ref profiles => self.under::<V>(profiles),
        }
    }
}

/// Adds a column's term to `sum`. A missing cell adds 0.
#[inline(always)]
fn any_term<V: Vector>(sum: V, cells: V, profile: &Profile) -> V {
    let zero = V::splat(0.0);
    let beyond = (V::splat(profile.means[0]) - cells).max(cells - V::splat(profile.means[1]));
    let distance = zero.max(beyond) * V::splat(profile.width.scale);
    let term = distance.neg_mul_add(distance, V::splat(profile.width.height));

    // NaN has come through to here, and both parts turn it into 0.
    sum + (term.max(zero) + term.min(zero))
}

/// The same less the height, for one Gaussian and a cell that is not missing.
#[inline(always)]
fn point_term<V: Vector>(sum: V, cells: V, profile: &Profile) -> V {
    let distance = (cells - V::splat(profile.means[0])) * V::splat(profile.width.scale);
    distance.neg_mul_add(distance, sum)
}

impl Logs<'_> {
    #[inline(always)]
    fn under<V: Vector>(self, profiles: &[Profile]) -> f64 {
        let is_point = |profile: &Profile| profile.means[0] == profile.means[1];
        if self.ratios.frame.has_missing || !profiles.iter().all(is_point) {
            self.with::<V>(profiles, 0.0, any_term)
        } else {
            let height = profiles.iter().map(|p| p.width.height).sum();
            self.with::<V>(profiles, height, point_term)
        }
    }

    #[inline(always)]
    fn with<V: Vector>(
        self,
        profiles: &[Profile],
        height: f64,
        add_term: impl Fn(V, V, &Profile) -> V,
    ) -> f64 {
        let blocks = lanes(self.ratios.blocks).chunks_exact(COLUMNS + profiles.len());
        let mut top = V::splat(self.ratios.frame.cutoff);
        for (block, log) in blocks.zip(lanes_mut(self.logs)) {
            let mut sum = V::load(&block[OFFSETS]) + V::splat(height);
            for (cells, profile) in block[COLUMNS..].iter().zip(profiles) {
                sum = add_term(sum, V::load(cells), profile);
            }
            top = top.max(sum);
            *log = sum.to_array();
        }

        let larger = |a: f64, b: f64| if a > b { a } else { b };
        top.to_array().into_iter().fold(f64::MIN, larger)
    }
}

struct Cap<'a> {
    ratios: Ratios<'a>,
    logs: &'a [f64],
    top: f64,
    /// The least that is worth spending and the most that may be spent, in bits.
    spending: [f64; 2],
    guess: f64,
}

impl Job for Cap<'_> {
    type Output = f64;

    /// Newton's method: what is spent is a convex and falling function of the cap. Only a cap that
    /// is seen to be within the budget is returned, or `top`, which costs nothing.
    #[inline(always)]
    fn run<V: Vector>(self) -> f64 {
        let [enough, budget] = self.spending;
        let aim = enough.midpoint(budget);
        let Frame { cutoff, total, .. } = *self.ratios.frame;

        let mut affordable = self.top;
        let mut cap = self.guess.min(self.top - aim / total.lower()).max(cutoff);
        for _ in 0..MAX_CAP_STEPS {
            let (spent, capped_weight) = self.spent::<V>(cap);
            if spent <= budget {
                affordable = cap;
                if spent >= enough || cap == cutoff {
                    break;
                }
            }

            let next = (cap + (spent - aim) / capped_weight).max(cutoff);
            if next == cap && spent <= budget {
                break;
            }
            cap = if next == cap { cap.next_up() } else { next };
        }
        affordable
    }
}

impl Cap<'_> {
    /// Σ cᵢ (logᵢ - `cap`)⁺, and the weight of the rows above the cap.
    #[inline(always)]
    fn spent<V: Vector>(&self, cap: f64) -> (f64, f64) {
        let zero = V::splat(0.0);
        let mut spent = zero;
        let mut capped_weight = zero;
        for (log, weights) in lanes(self.logs).iter().zip(self.ratios.weights()) {
            let weights = V::load(weights);
            let above = (V::load(log) - V::splat(cap)).max(zero);
            spent = spent + weights * above;
            capped_weight = capped_weight + weights.min(above * V::splat(STEEP));
        }
        (spent.sum(), capped_weight.sum())
    }
}

struct Capped<'a> {
    ratios: Ratios<'a>,
    logs: &'a [f64],
    cap: f64,
}

impl Job for Capped<'_> {
    /// Σ cᵢ min(Rᵢ / b, 1), and that ratio at the cutoff.
    type Output = (f64, f64);

    #[inline(always)]
    fn run<V: Vector>(self) -> (f64, f64) {
        let mut sum = V::splat(0.0);
        for (log, weights) in lanes(self.logs).iter().zip(self.ratios.weights()) {
            sum = V::load(weights).mul_add(capped(V::load(log), self.cap), sum);
        }

        let far = capped(V::splat(self.ratios.frame.cutoff), self.cap);
        (sum.sum(), far.to_array()[0])
    }
}

/// min(Rᵢ / b, 1), from the logarithms of both.
#[inline(always)]
pub(crate) fn capped<V: Vector>(log: V, cap: f64) -> V {
    let exponent = (log - V::splat(cap)).min(V::splat(0.0));
    exp2(exponent.max(V::splat(LEAST_EXPONENT)))
}
