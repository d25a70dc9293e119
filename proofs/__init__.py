"""Machine checks of the proofs in docs/. See README.md."""
