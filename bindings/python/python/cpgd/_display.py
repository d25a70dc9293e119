"""What `print` shows of a model. The native classes call these."""

from ._native import Fit, Mixture


def describe_mixture(mixture: Mixture) -> str:
    """A table with a line for each component, under its label."""
    lines = [["component", "weight", *mixture.columns]]
    for label, (weight, means, std_devs) in enumerate(zip(mixture.weights, mixture.means, mixture.std_devs)):
        cells = [f"{mean:.6g} +/- {std_dev:.3g}" for mean, std_dev in zip(means, std_devs)]
        lines.append([str(label), f"{weight:.4g}", *cells])

    widths = [max(map(len, column)) for column in zip(*lines)]
    table = ["   ".join(map(str.rjust, line, widths)) for line in lines]
    if mixture.axes is not None:
        table.append("The components are diagonal along learned axes: see axes and covariances.")
    return "\n".join(table)


def describe_fit(fit: Fit) -> str:
    scores = f"{fit.rows} rows. Log-likelihood {fit.log_likelihood:.2f}, BIC {fit.bic:.2f}. Status: {fit.status}."
    proof = "" if fit.proof is None else f" Status of the proof: {fit.proof.status}."
    return f"{describe_mixture(fit.mixture)}\n{scores}{proof}"
