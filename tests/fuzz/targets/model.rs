//! Any text is a model or an error, and a model's PNML reads back as a net of the same size.

#![no_main]

mod round_trip;

libfuzzer_sys::fuzz_target!(|text: &str| {
    // An import would read this machine's files, unless it is of the built-in library.
    if text.matches("import").count() == text.matches("import \"std/").count() {
        round_trip::check(text);
    }
});
