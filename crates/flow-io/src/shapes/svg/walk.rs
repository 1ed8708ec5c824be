//! What the tree of elements paints, in order, with each copy drawn where it is used.

use geometry::Curve;
use grid_core::Point;
use roxmltree::Node;

use super::clip::Clip;
use super::colour::Gradients;
use super::css::{self, Properties, Sheet};
use super::document::{Document, attribute, invalid, name};
use super::elements;
use super::style::{Ink, Style, is_zero};
use super::viewport::{self, Page};
use crate::shapes::affine::Affine;
use crate::shapes::fault::{Fault, quoted};
use crate::shapes::limits::{Budget, NESTING};
use crate::shapes::notes::Notes;
use crate::shapes::stroke::Stroke;

/// These paint nothing where they stand.
const UNPAINTED: [&str; 22] = [
    "defs",
    "symbol",
    "clipPath",
    "mask",
    "marker",
    "pattern",
    "linearGradient",
    "radialGradient",
    "meshgradient",
    "filter",
    "style",
    "title",
    "desc",
    "metadata",
    "font",
    "view",
    "color-profile",
    "script",
    "set",
    "animate",
    "animateTransform",
    "animateMotion",
];

/// One path or basic shape, on the page.
pub(super) struct Mark {
    pub(super) line: usize,
    pub(super) curves: Vec<Curve>,
    pub(super) points: Vec<Point<2>>,
    pub(super) style: Style,
    pub(super) stroke_width: f64,
}

#[derive(Default)]
pub(super) struct Painting {
    pub(super) marks: Vec<Mark>,
    pub(super) notes: Notes,
}

/// What an element takes from those around it.
#[derive(Clone, Copy)]
struct Context<'a> {
    map: Affine,
    /// That of the viewport, in user units.
    size: Point<2>,
    style: Style,
    depth: usize,
    /// The `use` of which it is the copy.
    user: Option<Node<'a, 'a>>,
}

struct Walk<'a> {
    document: &'a Document<'a>,
    sheet: Sheet<'a>,
    gradients: Gradients,
    is_matplotlib: bool,
    /// Those in force.
    clips: Vec<Clip>,
    budget: Budget,
    painting: Painting,
}

impl Painting {
    pub(super) fn of(document: &Document, page: &Page) -> Result<Self, Fault> {
        let (sources, mut painting) = (css::sources(document), Self::default());
        let sheet = Sheet::new(&sources, &mut painting.notes)?;
        for node in document.root.document().descendants() {
            if node.pi().is_some_and(|instruction| instruction.target == "xml-stylesheet") {
                painting
                    .notes
                    .passed_over(document.line(node), "an imported or conditional style sheet");
            } else if name(node)
                .is_some_and(|name| matches!(name, "script" | "set") || name.starts_with("animate"))
            {
                painting.notes.passed_over(document.line(node), "a script or an animation");
            }
        }
        let is_matplotlib = document.find("#figure_1").is_ok() && document.find("#axes_1").is_ok();
        let mut walk = Walk {
            document,
            sheet,
            gradients: Gradients::default(),
            is_matplotlib,
            clips: Vec::new(),
            budget: Budget::default(),
            painting,
        };
        walk.visit(
            document.root,
            Context { map: page.map, size: page.size, style: Style::INITIAL, depth: 0, user: None },
        )?;
        Ok(walk.painting)
    }
}

impl<'a> Walk<'a> {
    fn visit(&mut self, node: Node<'a, 'a>, around: Context<'a>) -> Result<(), Fault> {
        self.budget.bytes(4)?;
        let is_painted =
            |kind: &&str| !UNPAINTED.contains(kind) || *kind == "symbol" && around.user.is_some();
        let Some(kind) = name(node).filter(is_painted) else { return Ok(()) };
        let clips = self.clips.len();
        let painted = self.paint(node, kind, around);
        self.clips.truncate(clips);
        painted.map_err(|fault| fault.at(self.document.line(node)))
    }

    fn paint(&mut self, node: Node<'a, 'a>, kind: &str, around: Context<'a>) -> Result<(), Fault> {
        NESTING.check(around.depth)?;
        let (line, properties) =
            (self.document.line(node), self.sheet.properties(node, &mut self.budget)?);
        let (style, map) =
            (self.styled(around.style, &properties)?, around.map * viewport::transform(node)?);
        let mut own = Context { map, style, depth: around.depth + 1, user: None, ..around };
        let is_group = matches!(kind, "svg" | "symbol" | "g" | "a" | "switch" | "use");
        if properties.get("display") == Some("none")
            || properties.get("opacity").is_some_and(is_zero)
            || !is_group && !style.is_visible
        {
            self.painting.notes.passed_over(line, "a hidden element");
            return Ok(());
        }
        if self.is_matplotlib && is_furniture(node) {
            self.painting.notes.passed_over(line, "an axis, a label or a legend of matplotlib");
            return Ok(());
        }
        self.add_effects(line, &properties, own)?;
        match kind {
            "use" => {
                own.map = own.map * Affine::shift(viewport::point(node, ["x", "y"], own.size)?);
                return self
                    .visit(self.document.original(node)?, Context { user: Some(node), ..own });
            }
            "switch" => {
                let conditions = ["requiredExtensions", "systemLanguage"];
                let is_plain =
                    |child: &Node| conditions.iter().all(|name| attribute(*child, name).is_none());
                self.budget.bytes(node.range().len())?;
                let mut choices = node
                    .children()
                    .filter(|&child| name(child).is_some_and(|name| !UNPAINTED.contains(&name)));
                return choices.find(is_plain).map_or(Ok(()), |child| self.visit(child, own));
            }
            "svg" | "symbol" if around.depth > 0 => {
                own = self.enter_viewport(node, around.user, &properties, own)?
            }
            _ if is_group => {}
            _ => return self.add_mark(node, kind, own),
        }
        node.children().try_for_each(|child| self.visit(child, own))
    }

    fn styled(&mut self, around: Style, properties: &Properties) -> Result<Style, Fault> {
        around.with(properties, |id| {
            self.gradients.colour(id, self.document, &self.sheet, &mut self.budget)
        })
    }

    fn add_effects(
        &mut self,
        line: usize,
        properties: &Properties<'a>,
        own: Context<'a>,
    ) -> Result<(), Fault> {
        if let Some(property) = properties.geometric() {
            return Err(Fault::unsupported(
                format!("the CSS property {property}"),
                "save the file as plain SVG 1.1",
            ));
        }
        if properties.effect("filter").is_some() {
            self.painting.notes.passed_over(line, "a filter");
        }
        for (property, what) in [("clip-path", "clip path"), ("mask", "mask")] {
            let Some(value) = properties.effect(property) else { continue };
            let link = value
                .strip_prefix("url(")
                .and_then(|rest| rest.strip_suffix(')'))
                .ok_or_else(|| invalid("reference", value))?;
            let node = self.document.find(link.trim_matches([' ', '"', '\'']))?;
            let strokes = self.window(node, own)?.unwrap_or_default();
            self.budget.segments(strokes.iter().map(|stroke| stroke.segments.len()).sum())?;
            self.clips.push(Clip::new(what, self.document.line(node), strokes));
        }
        Ok(())
    }

    /// What a clip path or a mask lets through, if it is one plain shape.
    fn window(
        &mut self,
        node: Node<'a, 'a>,
        own: Context<'a>,
    ) -> Result<Option<Vec<Stroke>>, Fault> {
        self.budget.bytes(node.range().len())?;
        let mut children = node.children().filter(Node::is_element);
        let units = ["clipPathUnits", "maskContentUnits"].map(|name| attribute(node, name));
        let (Some(mut shape), None, false) =
            (children.next(), children.next(), units.contains(&Some("objectBoundingBox")))
        else {
            return Ok(None);
        };
        let (mut map, mut style, mut nodes) = (own.map, Style::INITIAL, vec![node, shape]);
        if name(shape) == Some("use") {
            shape = self.document.original(shape)?;
            nodes.push(shape);
        }
        for node in nodes {
            let properties = self.sheet.properties(node, &mut self.budget)?;
            if properties.effect("clip-path").is_some() {
                return Ok(None);
            }
            (map, style) = (map * viewport::transform(node)?, self.styled(style, &properties)?);
            if name(node) == Some("use") {
                map = map * Affine::shift(viewport::point(node, ["x", "y"], own.size)?);
            }
        }
        let lets_through = name(node) == Some("clipPath") || style.inks()[0] == Ink::White;
        let strokes = elements::strokes(shape, own.size)?.filter(|_| lets_through);
        Ok(strokes.map(|strokes| strokes.into_iter().map(|stroke| stroke.mapped(map)).collect()))
    }

    fn enter_viewport(
        &mut self,
        node: Node,
        user: Option<Node>,
        properties: &Properties,
        own: Context<'a>,
    ) -> Result<Context<'a>, Fault> {
        let mut size = own.size;
        for source in [Some(node), user].into_iter().flatten() {
            for (d, name) in ["width", "height"].into_iter().enumerate() {
                size[d] = viewport::length(source, name, own.size[d])?.unwrap_or(size[d]);
            }
        }
        let placed = own.map * Affine::shift(viewport::point(node, ["x", "y"], own.size)?);
        if !matches!(properties.get("overflow"), Some("visible" | "auto")) {
            self.budget.segments(4)?;
            let edge = elements::rectangle([0.0; 2], size, [0.0; 2]).mapped(placed);
            self.clips.push(Clip::new("viewport", self.document.line(node), vec![edge]));
        }
        let (fitted, size) = viewport::fitted(node, size)?;
        Ok(Context { map: placed * fitted, size, ..own })
    }

    fn add_mark(&mut self, node: Node, kind: &str, own: Context) -> Result<(), Fault> {
        let line = self.document.line(node);
        let Some(strokes) = elements::strokes(node, own.size)? else {
            self.budget.bytes(node.range().len())?;
            let is_blank = node
                .descendants()
                .filter(Node::is_text)
                .all(|text| text.text().is_none_or(|text| text.trim().is_empty()));
            let remedy = match kind {
                "text" | "flowRoot" if is_blank => return Ok(()),
                "text" | "flowRoot" => {
                    "convert it to a path (in Inkscape, Path > Object to Path), or delete or hide it"
                }
                "image" => {
                    "trace it to a path, give the picture itself as an image, or delete or hide it"
                }
                _ => "convert it to a path, or delete or hide it",
            };
            return Err(Fault::unsupported(format!("the element {}", quoted(kind)), remedy));
        };
        if own.style.has_markers {
            self.painting.notes.passed_over(line, "a marker such as an arrowhead");
        }
        let stroke_width =
            viewport::stroke_width(own.style.stroke_width, own.size) * own.map.magnification();
        let mut mark =
            Mark { line, curves: Vec::new(), points: Vec::new(), style: own.style, stroke_width };
        for stroke in strokes.into_iter().map(|stroke| stroke.mapped(own.map)) {
            self.budget.segments(stroke.segments.len())?;
            let Some(curve) = stroke.curve()? else { continue };
            // A white background is often larger than its clip.
            if own.style.inks().contains(&Ink::Dark)
                || self.painting.marks.last().is_some() && own.style.inks()[0] == Ink::White
            {
                self.budget.bytes(16 * self.clips.len() * curve.segments().len())?;
                self.clips.iter().try_for_each(|clip| clip.check(&curve))?;
            }
            mark.curves.push(curve);
            mark.points.extend(stroke.points);
        }
        if mark.curves.is_empty() {
            self.painting.notes.passed_over(line, "a shape without size");
        } else {
            self.painting.marks.push(mark);
        }
        Ok(())
    }
}

/// The groups in which matplotlib draws its axes and, as paths, its text. A spine is a patch of one line.
fn is_furniture(node: Node) -> bool {
    let id = attribute(node, "id").unwrap_or_default();
    let is_spine = || {
        let data = node
            .first_element_child()
            .filter(|path| attribute(*path, "clip-path").is_none())
            .and_then(|path| attribute(path, "d"));
        data.is_some_and(|data| {
            data.len() < 100 && data.matches(char::is_alphabetic).eq(["M", "L"])
        })
    };
    ["matplotlib.axis_", "text_", "legend_"].iter().any(|start| id.starts_with(start))
        || id.starts_with("patch_") && is_spine()
}
