//! The words above the panels.

use super::content::Content;
use super::scatter::ELLIPSE_STD_DEVS;
use super::view::View;
use crate::label::count;

pub(super) fn title(content: &Content) -> String {
    let components = count(content.mixture.components(), "component");
    let groups = content.mixture.group_count();
    if groups < content.mixture.components() {
        format!(
            "Gaussian mixture with {components} in {}",
            count(groups, "group")
        )
    } else {
        format!("Gaussian mixture with {components}")
    }
}

/// A line on what is drawn, and one on what is not, if anything.
pub(super) fn lines(content: &Content) -> Vec<String> {
    let mut lines = vec![drawn(content)];

    let omissions = omissions(content);
    if !omissions.is_empty() {
        lines.push(omissions.join("; "));
    }
    lines
}

fn drawn(content: &Content) -> String {
    let rows = content.data.rows_with_weight().count();
    let noun = if content.data.are_intervals {
        "interval"
    } else {
        "row"
    };
    let mut line = match content.data.weights {
        Some(_) => count(rows, &format!("weighted {noun}")),
        None => count(rows, noun),
    };
    if let Some(all) = content.data.sampled_from {
        line += &format!(" out of {}", count(all, noun));
    }

    let has_scatter = content.views.len() > 1;
    if has_scatter {
        if content.dots.len() < rows {
            line += &format!(", sampled to {}", count(content.dots.len(), "dot"));
        }
        line += &format!("; ellipses at {ELLIPSE_STD_DEVS} standard deviations");
    }
    if content.mixture.group_count() < content.mixture.components() {
        line += "; colours by group";
    }
    line
}

fn omissions(content: &Content) -> Vec<String> {
    let mut omissions = Vec::new();

    let shown = content.views.len();
    let columns = content.data.names.len();
    if shown < columns {
        omissions.push(format!("first {shown} of {}", count(columns, "column")));
    }

    let outlined = content.components.len();
    if outlined < content.mixture.components() {
        omissions.push(format!("{outlined} heaviest components outlined"));
    }

    let far = far_rows(content);
    if far > 0 {
        omissions.push(format!("{} outside the view", count(far, "far row")));
    }

    let gappy = rows_with_gaps(content);
    if gappy > 0 && content.data.are_intervals {
        omissions.push(format!("{} not drawn", count(gappy, "open interval")));
    } else if gappy > 0 {
        omissions.push(format!(
            "{} drawn where known",
            count(gappy, "incomplete row")
        ));
    }
    omissions
}

/// The number of rows that lack a cell, or an end, in some column that is shown.
fn rows_with_gaps(content: &Content) -> usize {
    let data = &content.data;
    data.rows_with_weight()
        .filter(|&row| {
            content
                .views
                .iter()
                .any(|view| data.has_gap(row, view.column))
        })
        .count()
}

/// The number of rows that lie outside the view of some column.
fn far_rows(content: &Content) -> usize {
    let data = &content.data;
    let is_outside = |row: usize, view: &View| {
        !data.has_gap(row, view.column) && !view.range.contains(data.value(row, view.column))
    };

    data.rows_with_weight()
        .filter(|&row| content.views.iter().any(|view| is_outside(row, view)))
        .count()
}
