//! Cutting a caller's workspace into parts. One list of lengths serves the size query and the cut.

use crate::error::{Error, Result};

/// The length of a workspace with these parts, or `usize::MAX` if that overflows.
pub(crate) fn total<const N: usize>(lengths: [usize; N]) -> usize {
    lengths.into_iter().fold(0, usize::saturating_add)
}

/// Cuts `workspace` into parts of these lengths. The last part also gets what is left over.
pub(crate) fn split<const N: usize>(
    mut workspace: &mut [f64],
    lengths: [usize; N],
) -> Result<[&mut [f64]; N]> {
    let needed = total(lengths);
    if workspace.len() < needed {
        return Err(Error::WorkspaceTooSmall {
            needed,
            actual: workspace.len(),
        });
    }

    Ok(core::array::from_fn(|i| {
        let length = if i + 1 == N {
            workspace.len()
        } else {
            lengths[i]
        };
        let (part, rest) = core::mem::take(&mut workspace).split_at_mut(length);
        workspace = rest;
        part
    }))
}

/// `length` copies of `value`, or an error where `vec!` would abort.
#[cfg(feature = "alloc")]
pub(crate) fn filled<T: Clone>(length: usize, value: T) -> Result<alloc::vec::Vec<T>> {
    let mut vector = with_capacity(length)?;
    vector.resize(length, value);
    Ok(vector)
}

/// `length` zeros, or an error. The system backs only the pages that get used, so a workspace can
/// be sized for the worst case.
#[cfg(feature = "alloc")]
pub(crate) fn zeros(length: usize) -> Result<alloc::vec::Vec<f64>> {
    bytemuck::allocation::try_zeroed_vec(length)
        .map_err(|()| Error::OutOfMemory(length.saturating_mul(size_of::<f64>())))
}

/// An empty vector with room for `length` elements, or an error.
#[cfg(feature = "alloc")]
pub(crate) fn with_capacity<T>(length: usize) -> Result<alloc::vec::Vec<T>> {
    let mut vector = alloc::vec::Vec::new();
    vector
        .try_reserve_exact(length)
        .map_err(|_| Error::OutOfMemory(length.saturating_mul(size_of::<T>())))?;
    Ok(vector)
}

/// `items` in a vector, or an error where `collect` would abort. There is room for the most items
/// that the iterator admits to.
#[cfg(feature = "alloc")]
pub(crate) fn collected<T>(items: impl Iterator<Item = T>) -> Result<alloc::vec::Vec<T>> {
    let (least, most) = items.size_hint();
    let mut vector = with_capacity(most.unwrap_or(least))?;
    vector.extend(items);
    Ok(vector)
}

/// Appends `item`, or gives an error where `push` would abort.
#[cfg(feature = "alloc")]
pub(crate) fn push<T>(vector: &mut alloc::vec::Vec<T>, item: T) -> Result<()> {
    if vector.try_reserve(1).is_err() {
        return Err(Error::OutOfMemory(
            size_of_val(&vector[..]).saturating_mul(2),
        ));
    }
    vector.push(item);
    Ok(())
}
