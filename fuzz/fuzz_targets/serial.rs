#![no_main]

mulab_fuzz::target!("serial");
