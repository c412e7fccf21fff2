//! Notes and failures name options as the command line does. A binding has its own names for them.

/// `message` with each `--flag` as `rename` gives it, which takes the flag without its dashes and may
/// not know it. Quoted text is a user's, and stays as it is.
///
/// ```
/// let rename = |flag: &str| (flag == "max-memory").then(|| "max_memory".into());
/// let renamed = flock_report::rename_flags(r#""a \" --max-memory" (--max-memory) --other"#, rename);
/// assert_eq!(renamed, r#""a \" --max-memory" (`max_memory`) --other"#);
/// ```
pub fn rename_flags(message: &str, rename: impl Fn(&str) -> Option<String>) -> String {
    let (mut renamed, mut rest, mut is_quoted) = (String::new(), message, false);
    while let Some(first) = rest.chars().next() {
        let starts_word = !is_quoted && (renamed.is_empty() || renamed.ends_with([' ', '(']));
        if let Some(after) = rest.strip_prefix("--").filter(|_| starts_word) {
            let end = after.find(|c: char| !c.is_ascii_lowercase() && c != '-');
            let (flag, after) = after.split_at(end.unwrap_or(after.len()));
            if let Some(name) = rename(flag) {
                renamed.extend(["`", &name, "`"]);
                rest = after;
                continue;
            }
        }
        is_quoted ^= first == '"';
        let mut chars = rest.chars();
        renamed.extend(chars.by_ref().take(if is_quoted && first == '\\' { 2 } else { 1 }));
        rest = chars.as_str();
    }
    renamed
}
