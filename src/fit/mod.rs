//! From data to a mixture, with nothing to tune. docs/fit.md describes the method.

mod columns;
mod criterion;
mod moves;
mod path;
mod result;
mod search;
mod settings;
mod splits;
mod stages;
mod table;
mod warnings;

pub use result::{Fit, PathStep};
pub use settings::{FitSettings, Selection};
pub(crate) use stages::Fitter;

use crate::control::Control;
use crate::error::Result;
use crate::numeric::matrix::Matrix;
use crate::threads::Crew;

/// Fits a Gaussian mixture with diagonal covariances, and finds its number of components.
///
/// A path of BLASSO solutions proposes components, which are refined by likelihood and selected by
/// BIC. A weight counts copies of its row. If `control` stops the work, the result is the best
/// mixture so far.
///
/// ```
/// use cpgd::{Control, FitSettings, Matrix, Mixture, fit};
///
/// let truth = Mixture::new(1, &[0.3, 0.7], &[-2.0, 3.0], &[0.5, 1.0])?;
/// let rows: Vec<f64> = truth.sample(1).take(500).flat_map(|(_, row)| row).collect();
/// let data = Matrix::row_major(&rows, 500, 1)?;
/// let fitted = fit(data, None, &FitSettings::default(), &mut Control::new())?;
/// assert_eq!(fitted.mixture.components(), 2);
/// # Ok::<(), cpgd::Error>(())
/// ```
pub fn fit(
    data: Matrix,
    weights: Option<&[f64]>,
    settings: &FitSettings,
    control: &mut Control,
) -> Result<Fit> {
    let crew = Crew::new(control.thread_count());
    let mut fitter = Fitter::new(data, weights, settings, &crew)?;
    let (start, steps, solution) = fitter.follow_path(control)?;
    fitter.finish(start, steps, solution, control)
}
