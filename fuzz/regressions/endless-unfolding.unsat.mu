// Unfolding an unguarded fixpoint for ever must not put off the modal step.
logic relational;
(nu X. X) & <>false
