//! Lists of signatures, and the files that they name.

use std::io::{self, Cursor};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use flock_input::Text;
use flock_input::signatures::{self, Options};
use flock_signatures::{Entry, Scheme};

fn key() -> Vec<u8> {
    [&[0, 0, 0, 1], &[0xab; 64][..]].concat()
}

fn der(oid: &str, key: &[u8]) -> Vec<u8> {
    let item = |tag: u8, body: &[u8]| [&[tag, body.len() as u8], body].concat();
    let algorithm = item(0x30, &item(6, &hex::decode(oid).unwrap()));
    item(0x30, &[algorithm, item(3, &[&[0], key].concat())].concat())
}

fn pem(label: &str, der: &[u8]) -> String {
    let text = STANDARD.encode(der);
    format!(
        "-----BEGIN {label}-----\r\n{}\r\n{}\r\n-----END {label}-----\r\n",
        &text[..64],
        &text[64..]
    )
}

/// Reads `list`, in which the file `f` has these bytes.
fn read(list: &str, file: &[u8]) -> Result<Vec<Entry>, String> {
    let options = Options::new().with_files(|name| match name {
        "f" => Ok(Box::new(Cursor::new(file.to_vec()))),
        _ => Err(io::ErrorKind::NotFound.into()),
    });
    signatures::entries(Text::new(list.as_bytes()), &options).map_err(|error| error.to_string())
}

const ROW: &str =
    r#"{"scheme": "XMSS", "public_key_file": "f", "message": "0x01", "result": "{\"}"}"#;
const XMSS: &str = "2b06010505070622";

#[test]
fn a_key_loads_as_raw_hex_der_or_pem() {
    let expected = Ok(vec![Entry::new(Scheme::Xmss, key(), [1]).unwrap()]);
    let (der, old) =
        (der(XMSS, &key()), der("04007f000f01010d00", &[&[4, 68], &key()[..]].concat()));
    let wide = format!("\u{feff}{}", pem("PUBLIC KEY", &der));
    let forms = [
        key(),
        format!("0x{}\r\n", hex::encode_upper(key())).into(),
        Vec::from_iter(key().iter().map(|byte| format!("{byte:02x}"))).join(":\n ").into(),
        hex::encode(&der).into(),
        format!("A key:\n{}", pem("PUBLIC KEY", &old)).into(),
        wide.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        der.clone(),
        old,
    ];
    forms.iter().for_each(|form| assert_eq!(read(ROW, form), expected));
    let inline = format!(r#"{{"publicKey": {:?}, "message_file": "f"}}"#, pem("PUBLIC KEY", &der));
    assert_eq!(read(&inline, &[1]), expected);
}

#[test]
fn a_key_in_der_names_its_set() {
    let list = r#"{"public_key_file": "f", "message": ""}"#;
    let scheme =
        |last, len| read(list, &der(&format!("6086480165030403{last:02x}"), &vec![4; len]));
    let name = |last, len| scheme(last, len).unwrap()[0].scheme().name();
    assert_eq!([name(20, 32), name(23, 48)], ["slh-dsa-sha2-128s", "slh-dsa-sha2-192f"]);
    assert_eq!([name(26, 32), name(31, 64)], ["slh-dsa-shake-128s", "slh-dsa-shake-256f"]);
    assert!(scheme(35, 32).unwrap_err().contains("pre-hash"));
    assert!(scheme(17, 32).unwrap_err().contains("2.16.840.1.101.3.4.3.17"));
}

#[test]
fn lines_and_arrays_give_the_same_rows() {
    let pretty = ROW.replace(", ", ",\r\n  ");
    for list in [format!("{ROW}\n\n\u{feff}{ROW}"), format!("[\r\n{pretty},\r\n{pretty}\r\n]\r\n")]
    {
        assert_eq!(read(&list, &key()).unwrap().len(), 2);
    }
}

#[test]
fn each_fault_is_named_with_its_row() {
    let second = |from, to| format!("{ROW}\n\n{}\n", ROW.replace(from, to));
    let cases = [
        ("[]".into(), "it has no signature"),
        (format!("[{ROW},"), "line 1: the file ends inside its array"),
        (format!("{ROW}\nscheme,key"), "line 2: expected a JSON object for each signature"),
        (second("\"}\"}", "\""), "line 3: control character"),
        (second("\"0x01\"", "?"), "line 3: expected value"),
        (second("0x01", "hello"), "line 3: row 2: `message`: \"hello\" has 'h', which is not hex"),
        (second("XMSS", "rsa"), "line 3: row 2: unknown signature scheme \"rsa\""),
        (second("XMSS", "lms"), "line 3: row 2: 0x1 is no LMS type"),
        (second("scheme", "kind"), "line 3: row 2: it has no `scheme`"),
        (second("result", "message_file"), "row 2: it has both `message` and `message_file`"),
        (second("\"f\"", "\"g\""), "line 3: row 2: \"g\": entity not found"),
    ];
    for (list, expected) in cases {
        let error = read(&list, &key()).unwrap_err();
        assert!(error.contains(expected), "{error}");
    }
    let (der, other) = (der(XMSS, &key()), der("2b06010505070623", &key()));
    let files = [
        (other, "its scheme is xmss, but its key says that it is for xmssmt"),
        (pem("PRIVATE KEY", &der).into(), "it is a PEM \"PRIVATE KEY\""),
        (pem("PUBLIC KEY", &der[..70]).into(), "its PEM is damaged"),
        (pem("PUBLIC KEY", &der).repeat(2).into(), "more than one PEM block"),
        ([key(), vec![b'\n']].concat(), "the key must have 68 bytes, but has 69"),
    ];
    for (file, expected) in files {
        let error = read(ROW, &file).unwrap_err();
        assert!(error.contains(expected), "{error}");
    }
}
