//! What the plots share: a title, the hardware and a legend above them, and one font.

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

pub(super) struct Page<'a> {
    pub(super) subtitle: &'a str,
    pub(super) legend: Vec<(&'a str, RGBColor)>,
}

impl Page<'_> {
    /// The SVG file, on white so that it reads on a dark page too.
    pub(super) fn draw(
        &self,
        title: &str,
        height: u32,
        plot: impl FnOnce(&Area) -> Result<()>,
    ) -> Result<String> {
        let mut svg = String::new();
        {
            let page = SVGBackend::with_string(&mut svg, (900, height)).into_drawing_area();
            page.fill(&WHITE)?;
            let (head, body) = page.split_vertically(90);
            head.draw(&Text::new(title, (20, 14), font().resize(21.0).style(FontStyle::Bold)))?;
            head.draw(&Text::new(self.subtitle, (20, 41), font()))?;
            for (x, &(name, colour)) in (20..).step_by(145).zip(&self.legend) {
                head.draw(&Rectangle::new([(x, 66), (x + 12, 78)], colour.filled()))?;
                label(&head, name, (x + 12, 72), HPos::Left, BLACK)?;
            }
            plot(&body)?;
            page.present()?;
        }
        Ok(svg)
    }
}

pub(super) fn font() -> FontDesc<'static> {
    ("Helvetica, Arial, sans-serif", 15).into_font()
}

/// Draws text that has its `side` at a point, or just clear of it.
pub(super) fn label<C: CoordTranslate>(
    area: &DrawingArea<SVGBackend, C>,
    text: &str,
    at: C::From,
    side: HPos,
    colour: RGBColor,
) -> Result<()> {
    let gap = match side {
        HPos::Left => 6,
        HPos::Center => 0,
        HPos::Right => -10,
    };
    let style = font().color(&colour).pos(Pos::new(side, VPos::Center));
    Ok(area.draw(&(EmptyElement::at(at) + Text::new(text.to_owned(), (gap, 0), style)))?)
}
