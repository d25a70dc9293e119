//! Whole fits on each instruction set of this machine.

use super::Isa;
use crate::{Control, Fit, FitSettings, Matrix, Mixture, ProveSettings, Status, fit};
use approx::assert_abs_diff_eq;
use core::cell::Cell;
use std::vec::Vec;

std::thread_local! {
    /// What `Isa::best` gives on this thread, in place of the widest.
    pub(super) static IMPOSED: Cell<Option<Isa>> = const { Cell::new(None) };
}

/// Fits `rows` draws of `truth` on each instruction set, and requires that those with FMA agree to
/// the bit. Returns the fits of the widest and of the portable one.
fn fit_on_each(truth: &Mixture, rows: usize, settings: &FitSettings) -> (Fit, Fit) {
    let draws = truth.sample(1).take(rows);
    let cells: Vec<f64> = draws.flat_map(|(_, row)| row).collect();
    let data = Matrix::row_major(&cells, rows, cells.len() / rows).unwrap();

    let fit_on = |isa| {
        IMPOSED.set(Some(isa));
        let fitted = fit(data, None, settings, &mut Control::new());
        IMPOSED.set(None);
        fitted.unwrap()
    };

    let widest = fit_on(Isa::best());
    for isa in Isa::available().skip(1).filter(|&isa| isa != Isa::PORTABLE) {
        assert_eq!(fit_on(isa).to_json(), widest.to_json(), "{isa:?}");
    }

    // Some last digit shows that the portable path was taken.
    let portable = fit_on(Isa::PORTABLE);
    let is_widest = Isa::best() == Isa::PORTABLE;
    assert_eq!(portable.to_json() == widest.to_json(), is_widest);
    (widest, portable)
}

/// How far two searches that differ in rounding may end apart, in the BIC and in any parameter. It
/// is far below the statistical error of either.
const CLOSE: f64 = 1e-6;

fn assert_close(a: &Fit, b: &Fit) {
    assert_abs_diff_eq!(a.bic, b.bic, epsilon = CLOSE);

    let (a, b) = (parameters(&a.mixture), parameters(&b.mixture));
    assert_abs_diff_eq!(a[..], b[..], epsilon = CLOSE);
}

fn parameters(mixture: &Mixture) -> Vec<f64> {
    let points = mixture.means().chain(mixture.std_devs()).flatten();
    mixture.weights().iter().chain(points).copied().collect()
}

/// There are enough components that the search splits many, and that its passes leave out far ones.
#[test]
fn a_fit_of_many_components_agrees_on_every_path() {
    const SIDE: usize = 5;
    const COUNT: usize = SIDE * SIDE;
    let nodes = (0..COUNT).flat_map(|j| [j / SIDE, j % SIDE]);
    let means: Vec<f64> = nodes.map(|step| 5.0 * step as f64).collect();
    let truth = Mixture::new(2, &[1.0 / COUNT as f64; COUNT], &means, &[1.0; 2 * COUNT]).unwrap();

    // The rows end in part of a vector.
    let (widest, portable) = fit_on_each(&truth, 5003, &FitSettings::default());
    assert_eq!(portable.mixture.weights().len(), COUNT);
    assert_close(&widest, &portable);
}

#[test]
fn a_proved_fit_agrees_on_every_path() {
    let truth = Mixture::new(1, &[0.3, 0.7], &[-2.0, 3.0], &[1.0, 1.0]).unwrap();
    let settings = FitSettings::default().prove(ProveSettings::default().bic_gap(0.5));

    let (widest, portable) = fit_on_each(&truth, 100, &settings);
    assert_close(&widest, &portable);
    for fitted in [widest, portable] {
        assert_eq!(fitted.proof.unwrap().status, Status::Certified);
    }
}
