#![no_main]

mulab_fuzz::target!("graded");
