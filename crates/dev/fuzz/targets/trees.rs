#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    (flock_properties::target("trees").check)(bytes);
});
