//! The default solver: birth, damped Newton, prune and merge.

use super::newton::Newton;
use super::particles::{Particles, shift_point};
use super::{MAX_PARTICLES, SolverSettings, birth};
use crate::control::{Control, Stage, Status};
use crate::error::{Error, Result};
use crate::kernel::pair;
use crate::measure::Measure;
use crate::numeric::linalg::max_abs;
use crate::numeric::random::Random;
use crate::numeric::workspace::split;
use crate::problem::Problem;
use crate::validate::{Range, check_count};
use core::mem::swap;
use libm::sqrt;

#[derive(Clone, Copy, Debug)]
enum Phase {
    /// Newton steps, until no slope of J' at a particle exceeds `slope` or none are left.
    Slide {
        slope: f64,
        steps_left: usize,
    },
    /// Searches for births. The particles from `old` on were born in this round, the first of them
    /// where J' was about -`violation`.
    Search {
        starts_left: usize,
        old: usize,
        violation: f64,
    },
    Done(Status),
}

/// The default solver. It needs no initial particles and no step size.
///
/// It alternates two phases: local searches that give birth where J' < 0, and damped Newton steps on
/// all particles, which prune and merge. J never rises by more than its rounding error. Convergence
/// is no proof of optimality: see [`run_certified`](Self::run_certified).
#[derive(Debug)]
pub struct Solver<'a> {
    pub(super) problem: Problem<'a>,
    pub(super) settings: SolverSettings,
    pub(super) particles: Particles<'a>,
    trial: Particles<'a>,
    newton: Newton<'a>,
    pub(super) point: &'a mut [f64],
    scratch: &'a mut [f64],
    random: Random,
    phase: Phase,
    /// Births need J' < -level · κ. It falls to the tolerance in stages, so that large errors are
    /// mended before small ones are looked for.
    level: f64,
    /// How many rounds of searches in a row have found nothing at the final level.
    empty_rounds: u32,
    /// The objective after the last round of births, and how many such rounds have not lowered it.
    /// Births that rounding undoes would otherwise go on for ever.
    stalls: (f64, u32),
    damping: f64,
    iterations: usize,
}

impl<'a> Solver<'a> {
    /// Starts from the empty measure, in a workspace of [`SolverSettings::workspace_len`] doubles.
    pub fn new(
        problem: Problem<'a>,
        settings: SolverSettings,
        workspace: &'a mut [f64],
    ) -> Result<Self> {
        let capacity = check_count("max_particles", settings.max_particles, MAX_PARTICLES)?;
        Range::Positive.check("tolerance", settings.tolerance)?;
        let (d, order) = (problem.dimension(), settings.order(problem.dimension()));
        let [particles, trial, newton, point, scratch] =
            split(workspace, settings.layout(&problem))?;
        let mut solver = Self {
            problem,
            settings,
            particles: Particles::new(d, order, capacity, particles),
            trial: Particles::new(d, order, capacity, trial),
            newton: Newton::new(d, order, capacity, settings.is_rough(), newton),
            point,
            scratch,
            random: Random::new(settings.seed),
            phase: Phase::Done(Status::Running),
            level: 0.0,
            empty_rounds: 0,
            stalls: (0.0, 0),
            damping: 0.0,
            iterations: 0,
        };
        solver.restart(0.3);
        Ok(solver)
    }

    /// Starts again from the positions of `measure`, projected onto the domain, with the best
    /// weights for them.
    pub fn warm_start(&mut self, measure: &Measure) -> Result<()> {
        self.problem.check_measure(measure)?;
        if measure.len() > self.settings.max_particles {
            return Err(Error::TooLarge {
                argument: "the number of atoms",
                limit: self.settings.max_particles,
            });
        }
        self.trial.len = 0;
        for (weight, x) in measure.atoms() {
            self.point.copy_from_slice(x);
            self.problem.domain.clamp(self.point);
            self.trial
                .push(&self.problem, weight, self.point, self.scratch)?;
        }
        self.trial.reweight(&self.problem, self.scratch);
        swap(&mut self.particles, &mut self.trial);
        self.restart(0.3);
        Ok(())
    }

    /// The present measure.
    pub fn measure(&self) -> Measure<'_> {
        self.particles.measure()
    }

    /// J(μ) - J(0) for the present measure, at no cost.
    pub fn relative_objective(&self) -> f64 {
        self.particles.objective
    }

    /// The number of steps taken.
    pub fn iterations(&self) -> usize {
        self.iterations
    }

    /// Steps until it converges or reaches a limit. It can be called again to go on.
    pub fn run(&mut self, control: &mut Control) -> Result<Status> {
        for _ in 0..self.settings.max_iterations {
            let status = match control.poll(Stage::Solve, self.iterations as u64, None) {
                Some(stop) => stop,
                None => self.step()?,
            };
            if status != Status::Running {
                return Ok(status);
            }
        }
        Ok(Status::IterationLimit)
    }

    /// Takes one Newton step or makes one search. Returns [`Status::Running`] until it is done.
    pub fn step(&mut self) -> Result<Status> {
        match self.phase {
            Phase::Done(status) => return Ok(status),
            Phase::Slide { slope, steps_left } => {
                let cost = if steps_left > 0 {
                    self.slide(slope)?
                } else {
                    usize::MAX
                };
                self.phase = match steps_left.checked_sub(cost) {
                    Some(steps_left) => Phase::Slide { slope, steps_left },
                    None => self.new_round(),
                };
            }
            Phase::Search {
                starts_left,
                old,
                violation,
            } => self.search(starts_left, old, violation)?,
        }
        self.iterations += 1;
        Ok(if let Phase::Done(status) = self.phase {
            status
        } else {
            Status::Running
        })
    }

    pub(super) fn restart(&mut self, level: f64) {
        (self.level, self.empty_rounds, self.damping) =
            (level.max(self.settings.tolerance), 0, 1e-2);
        self.stalls = (f64::INFINITY, 0);
        self.phase = self.new_slide(0.0);
    }

    /// A slope g at a particle makes J' dip by about g²/κ beside it. That must stay well below the
    /// violations that the next searches look for.
    fn new_slide(&self, violation: f64) -> Phase {
        let kappa = self.problem.kappa;
        let polish = self.level <= self.settings.tolerance && !self.settings.is_rough();
        let slope = if polish {
            0.02 * sqrt(self.level)
        } else {
            0.3 * sqrt(self.level.max(0.1 * violation / kappa))
        };
        Phase::Slide {
            slope: slope * kappa,
            steps_left: if polish {
                400
            } else if self.settings.is_rough() {
                6
            } else {
                12
            },
        }
    }

    fn new_round(&self) -> Phase {
        let p = self.particles.len;
        let starts_left = if self.settings.is_rough() {
            6 + p / 2
        } else {
            (3 + p) << (2 * self.empty_rounds)
        };
        Phase::Search {
            starts_left,
            old: p,
            violation: 0.0,
        }
    }

    fn search(&mut self, starts_left: usize, old: usize, mut violation: f64) -> Result<()> {
        let rough = self.settings.is_rough();
        birth::draw_start(
            &self.problem,
            &self.particles,
            rough,
            &mut self.random,
            self.point,
            self.scratch,
        );
        let needed = (self.level * self.problem.kappa).max(0.1 * violation);
        if let Some(depth) = self.dig(needed)?
            && self.particles.overlap(self.point, old, self.problem.tau) < 0.5
        {
            if self.particles.is_full() && violation == 0.0 {
                self.phase = Phase::Done(Status::ParticleLimit);
                return Ok(());
            }
            if !self.particles.is_full() {
                self.give_birth(depth)?;
            }
            violation = violation.max(depth);
        }
        self.phase = if starts_left > 1 && !(violation > 0.0 && self.empty_rounds > 0) {
            Phase::Search {
                starts_left: starts_left - 1,
                old,
                violation,
            }
        } else if violation > 0.0 && self.keeps_falling() {
            (self.empty_rounds, self.damping) = (0, self.damping.min(1e-2));
            self.new_slide(violation)
        } else if self.level > self.settings.tolerance {
            self.level = (self.level / 100.0).max(self.settings.tolerance);
            self.stalls.1 = 0;
            self.new_slide(0.0)
        } else if violation == 0.0 && self.empty_rounds < if rough { 0 } else { 2 } {
            self.empty_rounds += 1;
            self.new_round()
        } else {
            Phase::Done(Status::Converged)
        };
        Ok(())
    }

    /// Takes the best weights after a round of births, and returns whether such rounds still pay.
    fn keeps_falling(&mut self) -> bool {
        self.reweight();
        let (last, count) = self.stalls;
        let fell = self.particles.objective < last - self.particles.noise();
        self.stalls = (
            self.particles.objective.min(last),
            if fell { 0 } else { count + 1 },
        );
        self.stalls.1 < 4
    }

    /// Descends from `point`. Returns -J' at the end, if that is above `needed` and the rounding.
    pub(super) fn dig(&mut self, needed: f64) -> Result<Option<f64>> {
        let accuracy = if self.settings.is_rough() {
            0.1
        } else {
            0.003f64.max(0.1 * self.level)
        };
        let depth = -birth::descend(
            &self.problem,
            &self.particles,
            accuracy,
            self.point,
            self.scratch,
        )?;
        // A birth lowers J by depth²/2 at first, but by far more once the others have adjusted.
        let rounding = 256.0 * f64::EPSILON * self.particles.measure().mass();
        Ok((depth > needed.max(rounding)).then_some(depth))
    }

    /// Adds a particle at `point`, where J' = -`depth`. The best weight for it alone is `depth`.
    pub(super) fn give_birth(&mut self, depth: f64) -> Result<()> {
        self.particles
            .push(&self.problem, depth, self.point, self.scratch)?;
        self.particles.objective -= 0.5 * depth * depth;
        Ok(())
    }

    pub(super) fn reweight(&mut self) {
        self.particles.reweight(&self.problem, self.scratch);
    }

    /// One damped Newton step. Returns how much of the phase's budget of steps that used: all of it
    /// if the slopes are below `slope` or no step helps.
    fn slide(&mut self, slope: f64) -> Result<usize> {
        while self.merge_closest()? {}
        if self
            .newton
            .prepare(&self.problem, &self.particles, self.scratch)
            <= slope
        {
            return Ok(usize::MAX);
        }
        let noise = self.particles.noise();
        while self.damping < 1e8 {
            if let Some(predicted) =
                self.newton
                    .solve(&self.problem, &self.particles, self.damping, self.scratch)
            {
                self.move_trial()?;
                let decrease = self.particles.objective - self.trial.objective;
                // Below the rounding error of J, only the model can vouch for a step. A few such
                // steps still shrink the slopes by orders of magnitude.
                let unseen = predicted <= noise && decrease >= -noise;
                if decrease > 0.0 || unseen {
                    let factor = if unseen || decrease > 0.6 * predicted {
                        0.2
                    } else if decrease > 0.2 * predicted {
                        1.0
                    } else {
                        3.0
                    };
                    self.damping = (factor * self.damping).max(1e-12);
                    swap(&mut self.particles, &mut self.trial);
                    return Ok(if unseen { 50 } else { 1 });
                }
            }
            self.damping *= 8.0;
        }
        self.damping = 1.0;
        Ok(usize::MAX)
    }

    /// Moves the positions along the Newton direction, each by at most its own width, and takes the
    /// best weights for where they land.
    fn move_trial(&mut self) -> Result<()> {
        self.trial.len = 0;
        let steps = self.newton.direction.chunks_exact(1 + self.point.len());
        for ((weight, x), step) in self.particles.measure().atoms().zip(steps) {
            let scale = 1.0 / weight.max(max_abs(&step[1..])).max(f64::MIN_POSITIVE);
            shift_point(&self.problem, x, scale, &step[1..], self.point);
            self.trial
                .push(&self.problem, weight, self.point, self.scratch)?;
        }
        self.trial.reweight(&self.problem, self.scratch);
        Ok(())
    }

    /// Replaces the two closest particles by their weighted mean, if they nearly coincide and J does
    /// not rise. Returns whether it did.
    fn merge_closest(&mut self) -> Result<bool> {
        let old = &self.particles;
        let pairs = (0..old.len).flat_map(|i| (0..i).map(move |j| (i, j)));
        let closest = pairs
            .map(|(i, j)| {
                (
                    pair::value(old.point(i), old.point(j), self.problem.tau),
                    i,
                    j,
                )
            })
            .max_by(|a, b| a.0.total_cmp(&b.0));
        let Some((_, i, j)) = closest.filter(|pair| pair.0 > 0.97) else {
            return Ok(false);
        };
        let weight = old.omega[i] + old.omega[j];
        for (merged, (a, b)) in self
            .point
            .iter_mut()
            .zip(old.point(i).iter().zip(old.point(j)))
        {
            *merged = a + (b - a) * (old.omega[j] / weight);
        }
        self.problem.domain.clamp(self.point);
        self.trial.len = 0;
        (0..old.len)
            .filter(|&k| k != i && k != j)
            .for_each(|k| self.trial.push_from(old, k));
        self.trial
            .push(&self.problem, weight, self.point, self.scratch)?;
        self.trial.reweight(&self.problem, self.scratch);
        let merged = self.trial.objective <= old.objective + old.noise();
        if merged {
            swap(&mut self.particles, &mut self.trial);
        }
        Ok(merged)
    }
}
