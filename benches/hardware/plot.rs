//! Line charts with one horizontal axis, side by side in one SVG.

const PANEL_WIDTH: f64 = 400.0;
const HEIGHT: f64 = 340.0;
/// The edges of the axes within a panel.
const LEFT: f64 = 60.0;
const RIGHT: f64 = 375.0;
const TOP: f64 = 65.0;
const BOTTOM: f64 = 290.0;
/// A colour and a dash pattern for each series, so that they differ in grey too.
const STYLES: [(&str, &str); 3] = [("#d55e00", "2 3"), ("#009e73", "7 3"), ("#0072b2", "none")];

/// The horizontal axis, which is logarithmic.
#[derive(Clone, Copy)]
pub(crate) struct Axis {
    pub(crate) title: &'static str,
    pub(crate) ticks: &'static [u64],
}

/// One chart.
pub(crate) struct Panel {
    pub(crate) title: &'static str,
    /// The marks on the vertical axis, from its bottom to its top.
    pub(crate) ticks: &'static [u64],
    pub(crate) logarithmic: bool,
    /// Each line's name, and its points as a place on the axis and an amount. At most three.
    pub(crate) series: Vec<(&'static str, Vec<(u64, u64)>)>,
}

pub(crate) fn svg(title: &str, axis: Axis, panels: &[Panel]) -> String {
    let width = PANEL_WIDTH * panels.len() as f64;
    let title = title.replace('>', "&gt;");
    let mut lines = vec![
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {HEIGHT}" width="{width}" font-family="sans-serif" font-size="12" text-anchor="middle">"#
        ),
        format!(r#"<title>{title}</title><rect width="100%" height="100%" fill="white"/>"#),
        format!(r#"<text x="{}" y="24" font-size="15">{title}</text>"#, width / 2.0),
    ];
    for (index, panel) in panels.iter().enumerate() {
        lines.push(format!(r#"<g transform="translate({})">"#, PANEL_WIDTH * index as f64));
        lines.extend(panel.axes(axis).into_iter().chain(panel.curves(axis)));
        lines.push("</g>".to_owned());
    }
    lines.join("\n") + "\n</svg>\n"
}

/// How far along an axis with these ticks a value lies, from 0 to 1.
fn fraction(value: u64, ticks: &[u64], logarithmic: bool) -> f64 {
    let scale = |value: u64| if logarithmic { (value as f64).ln() } else { value as f64 };
    (scale(value) - scale(ticks[0])) / (scale(ticks[ticks.len() - 1]) - scale(ticks[0]))
}

impl Axis {
    fn x(self, place: u64) -> f64 {
        (LEFT + (RIGHT - LEFT) * fraction(place, self.ticks, true)).round()
    }
}

impl Panel {
    fn y(&self, amount: u64) -> f64 {
        (BOTTOM + (TOP - BOTTOM) * fraction(amount, self.ticks, self.logarithmic)).round()
    }

    fn axes(&self, axis: Axis) -> Vec<String> {
        let middle = f64::midpoint(LEFT, RIGHT);
        let mut lines = vec![
            format!(
                r#"<text x="{middle}" y="{}" font-weight="bold">{}</text>"#,
                TOP - 12.0,
                self.title
            ),
            format!(r#"<text x="{middle}" y="{}">{}</text>"#, BOTTOM + 38.0, axis.title),
        ];
        lines.extend(self.ticks.iter().map(|&tick| {
            let (y, label) = (self.y(tick), LEFT - 8.0);
            format!(
                r##"<path d="M{LEFT} {y}H{RIGHT}" stroke="#ddd"/><text x="{label}" y="{y}" dy="4" text-anchor="end">{tick}</text>"##
            )
        }));
        lines.extend(axis.ticks.iter().map(|&tick| {
            format!(r#"<text x="{}" y="{}">{tick}</text>"#, axis.x(tick), BOTTOM + 18.0)
        }));
        lines
    }

    fn curves(&self, axis: Axis) -> Vec<String> {
        let mut lines = Vec::new();
        for (index, ((name, points), (colour, dashes))) in
            self.series.iter().zip(STYLES).enumerate()
        {
            let points: Vec<_> =
                points.iter().map(|&(w, amount)| (axis.x(w), self.y(amount))).collect();
            let curve: Vec<_> = points.iter().map(|(x, y)| format!("{x} {y}")).collect();
            let (key_x, key_y) = (LEFT + 6.0, TOP + 14.0 + 16.0 * index as f64);
            lines.push(format!(
                r#"<path d="M{}M{key_x} {key_y}h24" fill="none" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}"/>"#,
                curve.join("L")
            ));
            lines.push(format!(
                r#"<text x="{key_x}" y="{key_y}" dx="30" dy="4" text-anchor="start">{name}</text>"#
            ));
            let dot = |(x, y)| format!(r#"<circle cx="{x}" cy="{y}" r="2.5" fill="{colour}"/>"#);
            lines.extend(points.into_iter().map(dot));
        }
        lines
    }
}
