#![no_main]

periphon_fuzz::target!(layout);
