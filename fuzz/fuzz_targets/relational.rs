#![no_main]

mulab_fuzz::target!("relational");
