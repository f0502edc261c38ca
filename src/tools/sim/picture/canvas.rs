//! Drawing in metres.

use tiny_skia::{
    Color, ColorU8, FillRule, LineCap, LineJoin, Paint, PathBuilder, Pixmap, Stroke, StrokeDash, Transform,
};

use crate::geometry::Point;
use crate::tools::sim::contact::{Outline, Rect};

/// Red, green, blue and opacity.
pub(super) type Colour = [u8; 4];

pub(super) const START: Colour = [37, 99, 235, 255];
pub(super) const GOAL: Colour = [22, 163, 74, 255];

/// The longer side of the view, and the least width, in pixels.
const LONGER_SIDE: f64 = 1400.0;
const LEAST_WIDTH: f64 = 560.0;
/// The strip below the view that holds the legend, in pixels.
pub(super) const FOOTER: f64 = 52.0;

pub(super) struct Canvas {
    pub pixmap: Pixmap,
    pub view: Rect,
    /// Pixels a metre.
    pub scale: f64,
}

impl Canvas {
    pub fn new(mut view: Rect) -> Option<Self> {
        let scale = LONGER_SIDE / view.size().max();
        let widening = (LEAST_WIDTH / scale - view.size().x).max(0.0) / 2.0;
        (view.low.x, view.high.x) = (view.low.x - widening, view.high.x + widening);
        let size = view.size() * scale;
        let mut pixmap = Pixmap::new(size.x.round() as u32, (size.y + FOOTER).round() as u32)?;
        pixmap.fill(Color::WHITE);
        Some(Self { pixmap, view, scale })
    }

    /// Whether a canvas can have this width and height.
    pub fn could_measure((width, height): (u32, u32)) -> bool {
        f64::from(width).max(f64::from(height) - FOOTER) == LONGER_SIDE
    }

    /// Colours the pixel of the view that holds `point`.
    pub fn dot(&mut self, point: Point, [red, green, blue, _]: Colour) {
        let (x, y) = ((point.x - self.view.low.x) * self.scale, (self.view.high.y - point.y) * self.scale);
        let (width, rows) = (f64::from(self.pixmap.width()), f64::from(self.pixmap.height()) - FOOTER);
        if (0.0..width).contains(&x) && (0.0..rows).contains(&y) {
            let pixel = &mut self.pixmap.pixels_mut()[y as usize * width as usize + x as usize];
            *pixel = ColorU8::from_rgba(red, green, blue, 255).premultiply();
        }
    }

    /// Gives each pixel of the view the mean of `colour_at` four points in it.
    pub fn shade(&mut self, colour_at: impl Fn(Point) -> Colour) {
        let (width, rows) = (self.pixmap.width() as usize, self.pixmap.height() as usize - FOOTER as usize);
        let top_left = Point::new(self.view.low.x, self.view.high.y);
        for (index, pixel) in self.pixmap.pixels_mut()[..width * rows].iter_mut().enumerate() {
            let (x, y) = ((index % width) as f64, (index / width) as f64);
            let samples = [(0.25, 0.25), (0.75, 0.25), (0.25, 0.75), (0.75, 0.75)]
                .map(|(right, down)| colour_at(top_left + Point::new(x + right, -y - down) / self.scale));
            let mean =
                |channel: usize| (samples.iter().map(|colour| u32::from(colour[channel])).sum::<u32>() / 4) as u8;
            *pixel = ColorU8::from_rgba(mean(0), mean(1), mean(2), 255).premultiply();
        }
    }

    /// A line through `points`, `width` pixels wide.
    pub fn line(&mut self, points: impl IntoIterator<Item = Point>, width: f32, colour: Colour) {
        self.stroke(points, width, colour, None);
    }

    pub fn dashes(&mut self, points: impl IntoIterator<Item = Point>, width: f32, colour: Colour) {
        self.stroke(points, width, colour, StrokeDash::new(vec![3.0 * width, 3.5 * width], 0.0));
    }

    /// The edge of an outline, filled at `opacity`. A polygon is drawn without its radius.
    pub fn outline(&mut self, outline: &Outline, colour: Colour, opacity: u8) {
        let on_circle = |centre: Point, i: u8| {
            let (sin, cos) = (f64::from(i) / 48.0 * std::f64::consts::TAU).sin_cos();
            centre + Point::new(cos, sin) * outline.radius().max(2.0 / self.scale)
        };
        let points: Vec<_> = match outline.vertices() {
            &[centre] => (0..=48).map(|i| on_circle(centre, i)).collect(),
            vertices => vertices.iter().chain(vertices.first()).copied().collect(),
        };
        if let Some(path) = self.path(points.iter().copied()) {
            let paint = paint([colour[0], colour[1], colour[2], opacity]);
            self.pixmap.fill_path(&path, &paint, FillRule::EvenOdd, Transform::identity(), None);
        }
        self.line(points, 1.4, colour);
    }

    fn stroke(
        &mut self,
        points: impl IntoIterator<Item = Point>,
        width: f32,
        colour: Colour,
        dash: Option<StrokeDash>,
    ) {
        let stroke = Stroke { width, line_cap: LineCap::Round, line_join: LineJoin::Round, dash, ..Stroke::default() };
        if let Some(path) = self.path(points) {
            self.pixmap.stroke_path(&path, &paint(colour), &stroke, Transform::identity(), None);
        }
    }

    fn path(&self, points: impl IntoIterator<Item = Point>) -> Option<tiny_skia::Path> {
        let mut builder = PathBuilder::new();
        for point in points {
            let (x, y) = ((point.x - self.view.low.x) * self.scale, (self.view.high.y - point.y) * self.scale);
            // What is far outside the picture only has to stay outside it.
            let [x, y] = [x, y].map(|pixels| pixels.clamp(-1e5, 1e5) as f32);
            if builder.is_empty() { builder.move_to(x, y) } else { builder.line_to(x, y) }
        }
        builder.finish()
    }
}

fn paint(colour: Colour) -> Paint<'static> {
    let mut paint = Paint::default();
    paint.set_color_rgba8(colour[0], colour[1], colour[2], colour[3]);
    paint
}
