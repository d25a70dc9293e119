"""One module for each part of the proofs. `proofs/run` calls every function named `check_…`."""
