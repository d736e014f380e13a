#![no_main]

mulab_fuzz::target!("one-step");
