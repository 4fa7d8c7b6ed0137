//! The cactus plot: how many instances each back end solves within a time.

use anyhow::Result;
use plotters::prelude::*;
use ptbmc::printable;

use super::Score;

/// The logarithmic axis needs a floor and a ceiling, in seconds.
const SHORTEST: f64 = 1e-4;
const LONGEST: f64 = 1e9;
const FONT: (&str, u32) = ("sans-serif", 18);

pub(super) fn draw(scores: &[Score<'_>]) -> Result<String> {
    let times =
        || scores.iter().flat_map(|score| &score.times).map(|time| time.clamp(SHORTEST, LONGEST));
    let (fastest, slowest) =
        (times().reduce(f64::min).unwrap_or(1.0), times().reduce(f64::max).unwrap_or(1.0));
    let instances = scores.first().map_or(0, |score| score.instances);

    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, (800, 520)).into_drawing_area();
        area.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(&area)
            .margin(16)
            .x_label_area_size(48)
            .y_label_area_size(80)
            .build_cartesian_2d(0..instances + 1, (fastest / 2.0..slowest * 2.0).log_scale())?;
        chart
            .configure_mesh()
            .light_line_style(TRANSPARENT)
            .label_style(FONT)
            .y_label_formatter(&|seconds| ((seconds * 1e6).round() / 1e6).to_string())
            .x_desc("instances solved")
            .y_desc("seconds per instance")
            .draw()?;
        for (number, score) in scores.iter().enumerate() {
            let style = Palette99::pick(number).filled().stroke_width(2);
            let points = (1..).zip(score.times.iter().map(|time| time.clamp(SHORTEST, LONGEST)));
            chart
                .draw_series(LineSeries::new(points, style).point_size(3))?
                .label(format!("{} ({})", printable(&score.backend), score.semantics))
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
        }
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::UpperLeft)
            .label_font(FONT)
            .background_style(WHITE.mix(0.8))
            .draw()?;
        area.present()?;
    }
    Ok(svg)
}
