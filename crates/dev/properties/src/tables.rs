//! A circuit's rows: each value is a word of the text in its radix, and the rows read back from a
//! table whose columns are swapped and padded.

use std::sync::LazyLock;

use flock_circuits::Bristol;
use flock_input::Text;
use flock_input::circuit::{self, Radix};

static TWO_BYTES: LazyLock<Bristol> = LazyLock::new(|| Bristol::parse("0 16\n2 8 8\n1 1").unwrap());

pub(crate) fn seeds() -> Vec<Vec<u8>> {
    let texts = [
        "Runs of 5 May\r\nid;in1;note;in0\r\n7;0x2;\"a;\n\"\"b\";1B\r\n8;ff;;=\"0\"\r\n",
        "| y | x |\n|---|---|\n| 1 | 10 |\n| 0b11 | 1_0 |\n",
        "key\tplaintext\texpected\n12\t0o17\t3\n",
        r#"[[1, "2"], {"id": null, "b": true, "a": 200}]"#,
    ];
    texts.map(Vec::from).into()
}

pub(crate) fn check(bytes: &[u8]) -> bool {
    let read = |bytes, radix| circuit::records(Text::new(bytes), &TWO_BYTES, radix).ok();
    let mut is_taken = false;
    for radix in Radix::ALL.iter().copied().map(Some).chain([None]) {
        let Some(records) = read(bytes, radix) else { continue };
        let mut text = String::new();
        let lines = Text::new(bytes).lines(|_, line| {
            text += &line.to_ascii_lowercase().replace('_', "");
            Ok(())
        });
        // JSON has escapes, and words for bits.
        if lines.is_ok() && !text.trim_start().starts_with(['[', '{']) {
            let forms =
                |x: u8| [format!("{x:x}"), format!("{x}"), format!("{x:o}"), format!("{x:b}")];
            assert!(records.iter().all(|&x| forms(x).iter().any(|form| text.contains(form))));
        }
        let rows = records.chunks(2).map(|row| format!("{:#x},5,{:#x}\n", row[1], row[0]));
        let swapped = format!("y,id,x\n{}", String::from_iter(rows));
        assert_eq!(
            circuit::records(Text::new(swapped.as_bytes()), &TWO_BYTES, radix).unwrap(),
            records
        );
        is_taken = true;
    }
    is_taken
}
