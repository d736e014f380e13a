#![no_main]

mulab_fuzz::target!("certificates");
