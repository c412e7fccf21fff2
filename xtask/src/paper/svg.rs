//! The few SVG shapes that the plots need.

pub(super) const WIDTH: f64 = 900.0;
pub(super) const INK: &str = "#222222";
pub(super) const GRID: &str = "#dddddd";

/// A position in pixels, from the top left.
pub(super) type Point = (f64, f64);

/// Which part of a text is at its position.
#[derive(Clone, Copy)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

/// A drawing with a title and a subtitle in its top 60 pixels.
pub(super) struct Svg(String);

impl Svg {
    pub(super) fn new(title: &str, subtitle: &str) -> Self {
        let title = escape(title);
        let mut svg = Self(String::new());
        svg.add(format!(r#"<text x="20" y="28" font-size="17" font-weight="bold">{title}</text>"#));
        svg.text((20.0, 46.0), Anchor::Start, INK, subtitle);
        svg
    }

    /// Text whose middle height is at `y`.
    pub(super) fn text(&mut self, (x, y): Point, anchor: Anchor, colour: &str, text: &str) {
        let (y, anchor, text) =
            (y + 4.0, ["start", "middle", "end"][anchor as usize], escape(text));
        self.add(format!(
            r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" fill="{colour}">{text}</text>"#
        ));
    }

    pub(super) fn rectangle(&mut self, (x, y): Point, (width, height): Point, colour: &str) {
        self.add(format!(
            r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height}" fill="{colour}"/>"#
        ));
    }

    pub(super) fn line(&mut self, points: &[Point], colour: &str, width: f64, dashed: bool) {
        let points: Vec<_> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        let (points, dashes) = (points.join(" "), if dashed { "5 4" } else { "none" });
        let stroke = format!(r#"stroke="{colour}" stroke-width="{width}""#);
        self.add(format!(
            r#"<polyline points="{points}" fill="none" {stroke} stroke-dasharray="{dashes}"/>"#
        ));
    }

    pub(super) fn dot(&mut self, (x, y): Point, colour: &str) {
        self.add(format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="4" fill="{colour}"/>"#));
    }

    /// A row of coloured squares with their names, under the subtitle.
    pub(super) fn legend<'a>(&mut self, entries: impl IntoIterator<Item = (&'a str, &'a str)>) {
        let mut x = 20.0;
        for (name, colour) in entries {
            self.rectangle((x, 66.0), (12.0, 12.0), colour);
            self.text((x + 18.0, 72.0), Anchor::Start, INK, name);
            x += 44.0 + 7.0 * name.chars().count() as f64;
        }
    }

    /// The file, on white so that it reads on a dark page too.
    pub(super) fn finish(self, height: f64) -> String {
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}"
 font-family="Helvetica, Arial, sans-serif" font-size="12" fill="{INK}">
<rect width="{WIDTH}" height="{height}" fill="white"/>
{}</svg>
"#,
            self.0
        )
    }

    fn add(&mut self, element: String) {
        self.0.extend([&element, "\n"]);
    }
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}

/// Round values from zero to at least `max`, which must be positive, in at most six steps.
pub(super) fn ticks(max: f64) -> Vec<f64> {
    let decade = 10f64.powf((max / 6.0).log10().floor());
    let factor = [1.0, 2.0, 5.0].into_iter().find(|factor| 6.0 * factor * decade >= max);
    let step = factor.unwrap_or(10.0) * decade;
    (0..=(max / step).ceil() as u32).map(|i| f64::from(i) * step).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_reach_the_maximum() {
        assert_eq!(ticks(661e3), [0.0, 2e5, 4e5, 6e5, 8e5]);
        assert_eq!(ticks(31.0), [0.0, 10.0, 20.0, 30.0, 40.0]);
        assert_eq!(ticks(6.0), [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    }

    #[test]
    fn text_cannot_open_a_tag() {
        assert!(Svg::new("R&D <1>", "").finish(10.0).contains("R&amp;D &lt;1>"));
    }
}
