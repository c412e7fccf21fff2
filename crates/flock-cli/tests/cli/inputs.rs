//! Files as people save them give the same statement, or an error that names the line.

use crate::{ADDER, Desk, ZERO};

#[test]
fn untidy_files_give_the_statement_of_clean_ones() {
    let desk = Desk::new();
    let statement = |command: &str, contents: &[u8]| {
        desk.write("file", contents);
        desk.json(&format!("prove {command} file -o p"))["statement"].take()
    };
    let (leaf, tree) = ("ab".repeat(32), "merkle-tree --scheme blake3");
    let (upper, clean) =
        (leaf.to_uppercase(), statement(tree, format!("{leaf}\n{ZERO}\n").as_bytes()));
    let wide =
        format!("\u{feff}{leaf}\r\n{ZERO}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let forms: [Vec<u8>; 4] = [
        wide,
        format!("\u{feff}Export of 5 May\r\n\r\n\"leaf\";\r\n\"0X{upper}\";\r\n;\r\n {ZERO}\t")
            .into(),
        [&b"Bl\xe4tter\r"[..], leaf.as_bytes(), b"\r", ZERO.as_bytes()].concat(),
        format!("\u{feff}\n[\"0x{upper}\",\r\n \"{ZERO}\"]").into(),
    ];
    for form in forms {
        assert_eq!(statement(tree, &form), clean);
    }
    desk.write("adder", format!("\u{feff}{}", ADDER.replace('\n', " \r\n")));
    let clean = statement("circuit adder", b"1 2\n3 0\n");
    assert_eq!(statement("circuit adder", b"x,y\n0x1, '2'\n03\t0;\n"), clean);
    let notes = desk.run("prove circuit adder file -o p", &[], 0).1;
    assert!(notes.contains("file: line 1: skipped as a heading: \"x,y\""));
}

#[test]
fn bad_files_name_the_line_and_the_cause() {
    let desk = Desk::new();
    desk.write("adder", ADDER);
    desk.write("rows", "1 1");
    let (tree, lines) = ("merkle-tree --scheme sha256 f", "hash --hash sha256 --hex-lines f");
    let paths = "merkle-paths --scheme sha256 f";
    let cases = [
        (tree, format!("{ZERO}\n1.2E+15\n"), "f: line 2: \"1.2E+15\" is hex that a spreadsheet"),
        (tree, format!("1,2E+15\n{ZERO}"), "f: line 1: \"2E+15\" is hex that a spreadsheet"),
        (tree, format!("o{}\n{ZERO}", &ZERO[1..]), "has 'o', which is not hex"),
        (tree, format!("{ZERO}\n\nleaf\n"), "f: line 3: "),
        (tree, format!("{ZERO}00"), "f: line 1: expected 64 hex digits, found 66"),
        (tree, format!("[\"{ZERO}\",\n 5]"), "f: line 2: expected a string"),
        (tree, format!("leaf\nmissing\n{ZERO}"), "f: line 2: \"missing\" has 'm'"),
        (tree, "leaf\n".into(), "f: there are no values"),
        (lines, "616\n".into(), "f: line 1: \"616\" has an odd number"),
        (lines, "61 62\n".into(), "f: line 1: expected 1 value"),
        (
            paths,
            format!("{{\"root\": \"{ZERO}\",\n\"sise\": 1, \"paths\": []}}"),
            "f: line 2: \"sise\" is none of",
        ),
        ("circuit adder f", "1 1\n1 4\n".into(), "f: line 2: input 1 does not fit in 2 bits"),
        ("circuit adder f", "a,b\n1,1\n".into(), "f: line 1: \"a,b\" could be a header or values"),
        ("circuit f rows", "1000000000000 9\n1 1\n1 1\n".into(), "f: line 1: 1000000000000 gates"),
    ];
    for (command, contents, message) in cases {
        desk.write("f", contents);
        desk.fails(&format!("prove {command} -o p"), 2, message);
    }
    desk.fails("prove hash --hash sha256 - - -o p", 2, "only one input");
    desk.fails("prove hash --hash sha256 rows -o ./rows", 2, "would replace an input");
    desk.fails("prove hash --hash sha256 rows -o absent/p", 2, "the folder absent does not exist");
    desk.fails("prove chain --hash sha256 --start 00 --steps 1 -o p", 2, "expected 32 bytes");
    desk.fails("security --hash sha256 --count 0", 2, "at least 1");
    assert_eq!(desk.files(), ["adder", "f", "rows"]);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let desk = Desk::new();
    for line in ["completions zsh", "security --hash blake3 --count 9 --json"] {
        let (_, closed) = std::io::pipe().map(|(reader, writer)| (drop(reader), writer)).unwrap();
        let output = desk.command(line).stdout(closed).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty());
    }
}
