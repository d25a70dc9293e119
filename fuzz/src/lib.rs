//! Inputs that the numeric targets share.
//!
//! Raw bytes read as doubles would mostly be refused, so these draw small whole numbers, which make
//! ties and boundaries likely, and place them at an offset and a scale. A raw double stays possible.

use arbitrary::{Result, Unstructured};
use cpgd::{Matrix, Progress};
use std::ops::ControlFlow;

/// A power of ten: usually a mild one, and sometimes one up to 10^±`most`.
pub fn magnitude(input: &mut Unstructured, most: i16) -> Result<f64> {
    let exponent = match input.arbitrary::<u8>()? {
        mild @ 0..200 => f64::from(mild % 25) / 8.0 - 2.0,
        _ => f64::from(input.int_in_range(-most..=most)?),
    };
    Ok(10f64.powf(exponent))
}

/// A number near 0, on a coarse or a fine lattice, or now and then any double.
pub fn number(input: &mut Unstructured) -> Result<f64> {
    Ok(match input.arbitrary::<u8>()? {
        coarse @ 0..160 => f64::from(coarse % 17) / 2.0 - 4.0,
        160..250 => f64::from(input.arbitrary::<i16>()?) / 4096.0,
        250..254 => magnitude(input, 300)?,
        _ => input.arbitrary()?,
    })
}

/// `count` draws.
pub fn several<T>(count: usize, draw: impl FnMut(usize) -> Result<T>) -> Result<Vec<T>> {
    (0..count).map(draw).collect()
}

/// A small weighted table, whose cells are `offset + scale * number`.
#[derive(Debug)]
pub struct Table {
    pub columns: usize,
    pub offset: f64,
    pub scale: f64,
    pub cells: Vec<f64>,
    pub weights: Option<Vec<f64>>,
}

impl Table {
    pub fn draw(input: &mut Unstructured, most_rows: usize, most_columns: usize) -> Result<Self> {
        let (rows, columns) = (
            input.int_in_range(1..=most_rows)?,
            input.int_in_range(1..=most_columns)?,
        );
        let scale = magnitude(input, 135)?;
        let offset = scale * input.choose(&[0.0, 0.0, 1e3, -1e9, 1e12, 1e16])?;
        let weighted: bool = input.arbitrary()?;
        let cells = several(rows * columns, |_| Ok(offset + scale * number(input)?))?;
        let weights = weighted
            .then(|| several(rows, |_| Ok(number(input)?.abs())))
            .transpose()?;
        Ok(Self {
            columns,
            offset,
            scale,
            cells,
            weights,
        })
    }

    pub fn matrix(&self) -> cpgd::Result<Matrix<'_>> {
        Matrix::row_major(&self.cells, self.cells.len() / self.columns, self.columns)
    }
}

/// A progress callback that now and then interrupts after some polls, the same way on every run.
pub fn interruption(
    input: &mut Unstructured,
) -> Result<impl FnMut(&Progress) -> ControlFlow<()> + use<>> {
    let mut polls_left = input
        .arbitrary::<u8>()?
        .checked_sub(200)
        .map_or(u64::MAX, u64::from);
    Ok(move |_: &Progress| match polls_left.checked_sub(1) {
        Some(left) => {
            polls_left = left;
            ControlFlow::Continue(())
        }
        None => ControlFlow::Break(()),
    })
}

/// Prints a decoded input when `SHOW_INPUT` is set, to turn a finding into a test.
pub fn show(input: impl std::fmt::Debug) {
    if std::env::var_os("SHOW_INPUT").is_some() {
        eprintln!("{input:?}");
    }
}
