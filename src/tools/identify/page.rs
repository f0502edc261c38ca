//! The page of `identify --report`: the findings, and plots of the commanded, measured and modelled speed.

use super::findings::Findings;
use super::model::{Model, Timed};
use super::recording::{AXIS_NAMES, Recording};
use super::stretch::is_commanded;
use super::text::UNITS;

const PAGE: &str = include_str!("page.html");
/// A plot spans at most this long, so that a tenth of a second can still be seen, s.
const LONGEST_PLOT: f64 = 20.0;
/// So many spans are plotted, which keeps the page to a few megabytes.
const MOST_SPANS: usize = 60;
/// The size of a plot's area, and the room round it for labels, in the units of the picture.
const WIDTH: f64 = 1000.0;
const HEIGHT: f64 = 150.0;
const MARGIN: f64 = 50.0;

/// The whole page. `text` is what the command prints.
pub(crate) fn page(recordings: &[Recording], findings: &Findings, text: &str) -> String {
    let (mut body, mut spans) = (format!("<pre id=\"findings\">{}</pre>\n", escaped(text)), 0);
    for recording in recordings {
        let lines: Vec<Lines> = (findings.axes().into_iter().enumerate())
            .map(|(axis, found)| Lines::new(recording, axis, found.map(|found| found.model)))
            .filter(|lines| lines.commanded.iter().any(|&(_, command)| command != 0.0))
            .collect();
        for span in moving_spans(recording) {
            spans += 1;
            if spans > MOST_SPANS {
                continue;
            }
            body += &format!("<section><h2>{}</h2>\n", escaped(&recording.name));
            body.extend(lines.iter().map(|lines| lines.plot(span)));
            body += "</section>\n";
        }
    }
    if spans > MOST_SPANS {
        body += &format!("<p>These are the first {MOST_SPANS} of {spans} spans in which the robot was driven.</p>\n");
    }
    PAGE.replace("{{version}}", env!("CARGO_PKG_VERSION")).replace("{{body}}", &body)
}

/// Each begins just before a command to move.
fn moving_spans(recording: &Recording) -> impl Iterator<Item = [f64; 2]> {
    let [start, end] = [recording.samples.first(), recording.samples.last()].map(|it| it.map_or(0.0, |it| it.time));
    let mut shown = f64::NEG_INFINITY;
    recording.commands.iter().filter_map(move |&(time, command)| {
        let from = (time - 1.0).max(shown).max(start);
        (time > shown && from < end && command.axes() != [0.0; 3]).then(|| {
            shown = (from + LONGEST_PLOT).min(end);
            [from, shown]
        })
    })
}

/// One axis of one recording.
struct Lines {
    axis: usize,
    commanded: Vec<Timed>,
    measured: Vec<Timed>,
    /// Not a number where it is not known what the base was told.
    modelled: Vec<Timed>,
}

impl Lines {
    fn new(recording: &Recording, axis: usize, model: Option<Model>) -> Self {
        let (commands, measured) = (recording.commands_on(axis), recording.speeds_on(axis));
        let is_known = |time| is_commanded(recording, time);
        let mut modelled = Vec::new();
        for (part, model) in measured.chunk_by(|a, b| is_known(a.0) == is_known(b.0)).zip(model.iter().cycle()) {
            let known = if is_known(part[0].0) { 1.0 } else { f64::NAN };
            modelled.extend(part.iter().zip(model.speeds(&commands, part)).map(|(it, speed)| (it.0, known * speed)));
        }
        let held = |pair: &[Timed]| {
            let until = if is_known(pair[1].0.next_down()) { (pair[1].0, pair[0].1) } else { (pair[0].0, f64::NAN) };
            [pair[0], until]
        };
        Self { axis, commanded: commands.windows(2).flat_map(held).collect(), measured, modelled }
    }

    fn plot(&self, [from, to]: [f64; 2]) -> String {
        let within = |line: &'_ [Timed]| -> Vec<Timed> {
            line[line.partition_point(|it| it.0 < from)..line.partition_point(|it| it.0 <= to)].to_vec()
        };
        let [commanded, measured, modelled] =
            [&self.commanded, &self.measured, &self.modelled].map(|line| within(line));
        // A crash may measure many times what was ever commanded, and must not flatten the rest.
        let most = 2.0 * commanded.iter().fold(0.1, |most, it| it.1.abs().max(most));
        let values = || commanded.iter().chain(&measured).map(|it| it.1.clamp(-most, most));
        let (low, high) = (values().fold(0.0, f64::min), values().fold(0.05, f64::max));
        let x = |time: f64| WIDTH * (time - from) / (to - from);
        let y = |value: f64| HEIGHT * (high - value.clamp(low, high)) / (high - low);
        let title = format!("{}, {}", AXIS_NAMES[self.axis], UNITS[self.axis]);
        let (width, height) = (WIDTH + 1.5 * MARGIN, HEIGHT + MARGIN);
        let mut svg = format!(r#"<svg viewBox="-{MARGIN} -25 {width} {height}" role="img" aria-label="{title}">"#);
        svg += &format!(r#"<text class="title" y="-10">{title}</text>"#);
        for time in ticks(from, to, 12.0) {
            let (x, below) = (x(time), HEIGHT + 16.0);
            svg += &format!(r#"<path d="M{x:.1} 0v{HEIGHT}"/><text x="{x:.1}" y="{below}">{time} s</text>"#);
        }
        for value in ticks(low, high, 5.0) {
            let y = y(value);
            svg += &format!(r#"<path d="M0 {y:.1}h{WIDTH}"/><text class="value" x="-6" y="{y:.1}">{value}</text>"#);
        }
        for (class, line) in [("commanded", commanded), ("measured", measured), ("modelled", modelled)] {
            let mut path = String::new();
            for part in line.split(|it| it.1.is_nan()) {
                let points = part.iter().step_by(line.len().div_ceil(2 * WIDTH as usize).max(1));
                let points: Vec<_> = points.map(|&(time, value)| format!("{:.1} {:.1}", x(time), y(value))).collect();
                path.extend((points.len() > 1).then(|| format!("M{}", points.join(" "))));
            }
            svg += &format!(r#"<path class="{class}" d="{path}"/>"#);
        }
        svg + "</svg>\n"
    }
}

/// At most `most` round values between two ends.
fn ticks(low: f64, high: f64, most: f64) -> impl Iterator<Item = f64> {
    let least = ((high - low) / most).max(1e-3);
    let power = 10f64.powf(least.log10().floor());
    let step = [1.0, 2.0, 5.0].into_iter().map(|it| it * power).find(|&step| step >= least).unwrap_or(10.0 * power);
    let multiples = (low / step).ceil() as i64..=(high / step).floor() as i64;
    multiples.map(move |multiple| (multiple as f64 * step * 1e3).round() / 1e3)
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}
