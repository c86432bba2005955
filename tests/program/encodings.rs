//! A file means the same however it was saved.

use crate::common::Scratch;

const MAIN: &str = "// Déjà vu, for 5 €.\nimport \"bibliothèque.ccss\";\n* A comment\ninit Café;\ncheck fini: eventually thé;\n";
const IMPORTED: &str = "Café = tau.\n    thé.0;\nnonblocking thé;\n";

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

const WAYS: [fn(&str) -> Vec<u8>; 9] = [
    |text| format!("\u{feff}{text}").into(),
    |text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
    |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
    |text| utf16(&text.replace('\n', "\r\n"), u16::to_le_bytes),
    |text| encoding_rs::WINDOWS_1252.encode(text).0.into(),
    |text| text.replace('\n', "\r\n").into(),
    |text| text.replace('\n', "\r").into(),
    |text| text.trim_end().into(),
    |text| format!("{text}\u{1a}").into(),
];

#[test]
fn models_imports_and_nets_give_the_same_pnml_however_they_are_saved() {
    let translate = |save: fn(&str) -> Vec<u8>| {
        let scratch = Scratch::with("mes modèles/un café.CCSS", save(MAIN));
        scratch.write("mes modèles/bibliothèque.ccss", save(IMPORTED));
        scratch.run(&["translate", "mes modèles/un café.CCSS"])
    };
    let clean = translate(|text| text.into());
    assert!(clean.stdout.contains("label=\"thé\""), "{clean:?}");
    for save in WAYS {
        assert_eq!(translate(save), clean);
        let net = Scratch::with("le réseau.PNML", save(&clean.stdout));
        assert_eq!(net.run(&["translate", "le réseau.PNML"]), clean);
    }
}

#[test]
fn symbols_may_be_pasted_from_the_paper() {
    let lts = |text: &str| Scratch::with("m.ccss", text).run(&["lts", "m.ccss"]);
    let typed = lts("A = tau.(sum i in 1..2: 'a(i).0 | sum j in {1}: a(j).0) \\ {a}; init A;");
    assert_eq!(typed.code, 0);
    assert_eq!(lts("A\u{a0}≝ τ.(∑ i in 1..2: ’a(i).0 ∣ Σ j ∈ {1}: a(j).0) ∖ {a}; init A;"), typed);
}

#[test]
fn what_is_not_text_is_refused() {
    let stray_byte = ["A = thé.0;\n// ".as_bytes(), b"\xEB"].concat();
    Scratch::with("m.ccss", stray_byte)
        .run(&["check", "m.ccss"])
        .assert_refused(&["m.ccss:2", "UTF-8"]);
    Scratch::with("m.ccss", b"A = a.0;\n\x00\x01")
        .run(&["check", "m.ccss"])
        .assert_refused(&["m.ccss:2", "not text"]);
}
