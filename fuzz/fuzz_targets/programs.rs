#![no_main]

mulab_fuzz::target!("programs");
