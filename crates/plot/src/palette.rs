//! The colours of the plots.

/// Titles, labels and the lines that matter most.
pub(crate) const INK: &str = "#24292f";
/// Captions and the labels of ticks.
pub(crate) const MUTED: &str = "#656d76";
/// The frames of panels, and their ticks.
pub(crate) const FRAME: &str = "#afb8c1";
/// The bars of a histogram.
pub(crate) const BARS: &str = "#d0d7de";
/// A broken constraint.
pub(crate) const ALARM: &str = "#e5243b";
/// A number of components that may match the model, and one that is proved not to.
pub(crate) const POSSIBLE: &str = "#0072b2";
pub(crate) const RULED_OUT: &str = "#8c959f";

/// The components' colours, which repeat. The first six are from the palette of Okabe and Ito,
/// which suits colour-blind readers.
pub(crate) const COMPONENTS: [&str; 10] = [
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#5e3c99", "#8c564b",
    "#9a9a00", "#666666",
];

/// The colour of a group of components, counted from 0.
pub(crate) fn component_colour(component: usize) -> &'static str {
    COMPONENTS[component % COMPONENTS.len()]
}

/// Colour `step` of a scale of `steps`, from dark to light.
pub(crate) fn scale_colour(step: usize, steps: usize) -> String {
    format!("#{:x}", colorous::VIRIDIS.eval_rational(step, steps))
}
