//! What a student typed into a platform's editor, recovered from the HTML that it was saved as.

use html_escape::decode_html_entities;

pub fn plain(html: &str) -> String {
    let (mut page, mut rest) = (Page::default(), html);
    while let Some((before, tag, after)) = next_tag(rest) {
        page.text(before);
        page.tag(tag);
        rest = after;
    }
    page.text(rest);
    // Canvas heads the entry with `Assignment: Student`, which the student did not write.
    match page.out.split_once('\n') {
        Some((first, entry)) if page.has_title && first.starts_with('#') && first.contains(": ") => entry.into(),
        _ => page.out,
    }
}

/// A `<` that starts no tag, as in `a <: b`, is text.
fn next_tag(html: &str) -> Option<(&str, &str, &str)> {
    let opens = |at: &usize| html[at + 1..].starts_with(|c: char| c.is_ascii_alphabetic() || "/!".contains(c));
    let start = html.match_indices('<').map(|(at, _)| at).find(opens)?;
    let inside = &html[start + 1..];
    let (tag, after) = inside.split_once(if inside.starts_with("!--") { "-->" } else { ">" })?;
    Some((&html[..start], tag, after))
}

#[derive(Default)]
struct Page {
    out: String,
    /// What the next line starts with, since editors indent by margins and lists.
    margin: usize,
    lists: usize,
    is_heading: bool,
    is_hidden: bool,
    is_preformatted: bool,
    has_title: bool,
}

impl Page {
    fn is_at_line_start(&self) -> bool {
        self.out.is_empty() || self.out.ends_with('\n')
    }

    fn text(&mut self, source: &str) {
        let is_layout = self.is_at_line_start() && !self.is_preformatted;
        if self.is_hidden || source.is_empty() || is_layout && source.contains('\n') && source.trim_ascii().is_empty() {
            return;
        }
        if self.is_at_line_start() {
            self.out += &" ".repeat((self.margin + 2 * self.lists).min(crate::limits::ENTRY_INDENT));
            self.out += if self.is_heading { "# " } else { "" };
        }
        let source = if is_layout { source.trim_start_matches('\n') } else { source };
        self.out += &decode_html_entities(source).replace('\u{a0}', " ");
    }

    fn tag(&mut self, tag: &str) {
        let opens = !tag.starts_with('/');
        let name = tag.trim_start_matches('/').split(|c: char| !c.is_ascii_alphanumeric()).next().unwrap_or_default();
        let name = name.to_ascii_lowercase();
        match name.as_str() {
            "br" => return self.out.push('\n'),
            "script" | "style" => return self.is_hidden = opens,
            "title" => return (self.is_hidden, self.has_title) = (opens, true),
            "h1" | "h2" | "h3" | "h4" | "h5" | "h6" => self.is_heading = opens,
            "pre" => self.is_preformatted = opens,
            "ul" | "ol" | "blockquote" => {
                self.lists = if opens { self.lists + 1 } else { self.lists.saturating_sub(1) }
            }
            "p" | "div" | "li" | "tr" => {}
            _ => return,
        }
        self.margin = margin(tag).unwrap_or(0);
        if !self.is_at_line_start() {
            self.out.push('\n');
        }
    }
}

/// In spaces, from `padding-left: 40px` or `margin-left: 30px`.
fn margin(tag: &str) -> Option<usize> {
    let (pixels, _) = tag.split_once("-left:")?.1.split_once("px")?;
    pixels.trim().parse::<usize>().ok().map(|pixels| pixels / 15)
}

#[cfg(test)]
mod tests {
    use super::plain;

    #[test]
    fn lines_signs_and_indentation_survive() {
        for (html, text) in [
            ("<p># 1</p>\n<p>type: X<sub>1</sub> -&gt; <b>Nat</b></p>", "# 1\ntype: X1 -> Nat\n"),
            ("a<br />\n&nbsp; b<BR>    c", "a\n  b\n    c"),
            ("<pre>a\n  b <: c\n\n</pre>", "a\n  b <: c\n\n"),
            ("<p>a</p><p style=\"padding-left: 40px;\">b</p><p>c</p>", "a\n  b\nc\n"),
            ("<ul><li>a<ul><li>b</li></ul></li></ul>", "  a\n    b\n"),
            ("<title>T</title><style>p{}</style><h1>HW 3: Ada</h1><!-- a > b --><h2>1</h2>x <y", "# 1\nx <y"),
        ] {
            assert_eq!(plain(html), text, "{html}");
        }
    }
}
