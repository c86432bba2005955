//! Any XML is a net or an error, and what we write of a net reads back as one of the same size.

#![no_main]

mod round_trip;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if text.starts_with('<') {
        round_trip::check(text);
    }
});
