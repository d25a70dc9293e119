//! The versions of the files.
//!
//! A release reads every format from [`FIRST`] to [`NEWEST`], and writes the oldest that holds the
//! contents, so that earlier releases go on reading all that they can understand. Readers ignore
//! unknown keys, so a new key needs a new format only if a reader that ignored it would go wrong.
//!
//! To add a format, name it here, make it [`NEWEST`], give its keys defaults that mean what the
//! older formats mean, and return it from [`of_model`] or [`of_solution`] where those keys are needed.

use super::error::FileError;
use crate::blasso::Solution;
use crate::mixture::Mixture;
use alloc::format;

/// Components and atoms with diagonal covariances, in the data's own axes.
const FIRST: u64 = 1;

/// A model whose components are diagonal along learned axes. A reader of the first format would take
/// them for diagonal in the columns.
pub(super) const LEARNED_AXES: u64 = 2;

/// The newest format that this release reads. It has no bearing on what is written.
pub(super) const NEWEST: u64 = LEARNED_AXES;

/// The oldest format that holds a model with this mixture.
pub(super) fn of_model(mixture: &Mixture) -> u64 {
    if mixture.axes().is_some() {
        LEARNED_AXES
    } else {
        FIRST
    }
}

/// The oldest format that holds this solution.
pub(super) fn of_solution(_solution: &Solution) -> u64 {
    FIRST
}

/// Checks that a release which knows the formats up to `newest` can read a `kind` of file.
pub(super) fn check(format: u64, newest: u64, kind: &str) -> Result<(), FileError> {
    if format < FIRST {
        return Err(FileError(format!(
            "not a valid {kind} file: there is no format {format}"
        )));
    }
    if format > newest {
        return Err(FileError(format!(
            "the {kind} file has format {format}, and this version reads up to {newest}: upgrade cpgd"
        )));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Domain, Measure};
    use serde_json::Value;

    #[test]
    fn a_release_reads_every_format_up_to_its_newest() {
        for newest in NEWEST..NEWEST + 3 {
            for format in 1..=newest {
                assert_eq!(check(format, newest, "model"), Ok(()));
            }

            assert!(check(0, newest, "model").is_err());
            assert!(check(newest + 1, newest, "model").is_err());
        }
    }

    #[test]
    fn what_format_1_holds_is_written_as_format_1_and_read_back() {
        let format_of = |text: &str| serde_json::from_str::<Value>(text).unwrap()["format"].clone();

        let mixture = Mixture::new(1, &[1.0], &[0.0], &[1.0]).unwrap();
        assert_eq!(format_of(&mixture.to_json()), 1);
        assert_eq!(Mixture::from_json(&mixture.to_json()), Ok(mixture));

        let domain = Domain::new(&[-1.0, 0.5], &[1.0, 2.0]).unwrap();
        let measure = Measure::new(1, &[0.5], &[0.0, 1.0]).unwrap();
        let solution = Solution::new(0.2, 0.01, domain, measure).unwrap();
        assert_eq!(format_of(&solution.to_json()), 1);
        assert_eq!(Solution::from_json(&solution.to_json()), Ok(solution));
    }
}
