//! Random and scalable formulas of modal and arithmetic μ-calculi.
