#![no_main]

use libfuzzer_sys::fuzz_target;
use mulab::testing::{Case, reads};

fuzz_target!(|case: Case<reads::Modal>| case.check(toy_solver::is_satisfiable).unwrap());
