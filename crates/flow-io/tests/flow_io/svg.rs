use std::f64::consts::PI;

use geometry::{Shape, Solid};

use crate::drawings::{
    assert_area, assert_bounds, assert_noted, assert_refused, assert_warned, drawing, outline,
};

const SQUARE: &str = "<rect width='4' height='4'/>";

fn svg(body: &str) -> String {
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' xmlns:xlink='http://www.w3.org/1999/xlink' viewBox='0 0 100 50'>\n{body}\n</svg>"
    )
}

#[test]
fn shapes_have_their_exact_areas() {
    let shapes = [
        ("<rect x='1' y='2' width='10%' height='1in'/>", 960.0),
        ("<rect width='8' height='4' rx='1'/>", 28.0 + PI),
        ("<rect x='.1' width='8' height='4' rx='9' ry='9'/>", 8.0 * PI),
        ("<circle cx='5' r='2'/>", 4.0 * PI),
        ("<ellipse rx='2' ry='3' transform='skewX(30) rotate(20)'/>", 6.0 * PI),
        ("<polygon points='0,0 4,0 0,3'/>", 6.0),
        ("<polyline points='0 0 4 0 0 3'/>", 6.0),
        ("<path d='m1 1h4v3H1z'/>", 12.0),
        ("<path d='M0 0Q1 2 2 0T4 0V-2H0'/>", 8.0),
        ("<path d='M0 0c0 1 1 1 1 0s1-1 1 0v-2H0z'/>", 4.0),
        ("<path d='M0 0C0 1 1 1 1 0z'/>", 0.6),
        ("<path d='M0 0h2a2 2 0 1 0-2 2z'/>", 3.0 * PI),
        ("<path d='M0 0h2a2 2 0 01-2 2z'/>", PI),
        ("<path d='M0 0A.1 .2 0 0 0 2 0z'/>", PI),
        ("<path d='M0 0a3 1 90 0 1 0 6a3 1 90 0 1 0-6'/>", 3.0 * PI),
        ("<path d='M0 0h4v4h-4zm1 1h1v1h-1z'/>", 16.0),
        ("<path d='M0 0h4v4h-4zm1 1v1h1v-1z'/>", 15.0),
        ("<g fill-rule='evenodd'><path d='M0 0h4v4h-4zm1 1h1v1h-1z'/></g>", 15.0),
        ("<rect width='4' height='4'/><rect x='2' y='2' width='4' height='4' fill='red'/>", 28.0),
        ("<circle r='3'/><circle r='2' fill='#FFF'/><circle r='1'/>", 6.0 * PI),
    ];
    shapes.into_iter().for_each(|(body, area)| assert_area(&svg(body), area));
}

#[test]
fn the_shape_stands_as_it_is_seen_in_the_unit_of_the_page() {
    let pages = [
        ("", "px", 1.0),
        ("width='20mm' height='10mm' viewBox='-5 -5 40 20'", "mm", 0.5),
        ("width='2cm' height='99mm' viewBox='0 0 40 20'", "cm", 0.05),
        ("height='40pt' viewBox='0 0 40 20'", "pt", 2.0),
        ("width='100%' height='100%' viewBox='0 0 40 20'", "px", 1.0),
        ("width='20mm' height='10mm'", "px", 1.0),
    ];
    for (page, unit, scale) in pages {
        let text = format!("<svg {page}><polygon points='0,0 4,0 0,3'/></svg>");
        assert_eq!(drawing(&text).unit(), Some(unit));
        assert_eq!(drawing(&text).points(), [[0.0, 0.0], [4.0 * scale, 0.0], [0.0, -3.0 * scale]]);
    }
    assert!(outline(&svg("<path d='M0 0A1 1 0 0 1 2 0z'/>")).contains([1.0, 0.9]));
}

#[test]
fn transforms_copies_and_viewports_compose() {
    let group = format!(
        "<g transform='translate(10 1)'><g transform='rotate(90) scale(2 1)'>{SQUARE}</g></g>"
    );
    assert_bounds(&svg(&group), [6.0, -9.0, 10.0, -1.0]);
    let copy = "<defs><rect id='a' width='1' height='2'/></defs><use xlink:href='#a' x='3' transform='scale(2)'/>";
    assert_bounds(&svg(copy), [6.0, -4.0, 8.0, 0.0]);
    let symbol = format!(
        "<symbol id='s' viewBox='0 0 4 4'>{SQUARE}</symbol><use href='#s' x='1' width='20' height='10'/>"
    );
    assert_bounds(&svg(&symbol), [6.0, -10.0, 16.0, 0.0]);
    let nested = format!(
        "<svg y='1' width='8' height='2' viewBox='0 0 4 4' preserveAspectRatio='none'>{SQUARE}</svg>"
    );
    assert_bounds(&svg(&nested), [0.0, -3.0, 8.0, -1.0]);
    let pieces =
        outline(&svg("<circle cx='9' r='1'/><circle cx='1' r='1'/><circle cx='5' r='1'/>"))
            .pieces();
    assert_eq!(
        pieces.iter().map(|piece| piece.bounds().center()[0].round()).collect::<Vec<_>>(),
        [9.0, 1.0, 5.0]
    );
}

#[test]
fn what_is_not_seen_is_passed_over_with_a_note() {
    let extras = [
        ("<g style='display:none'><text>a</text></g>", "hidden"),
        ("<g visibility='hidden'><circle r='9'/></g>", "hidden"),
        ("<circle r='9' opacity='0'/>", "hidden"),
        ("<circle r='9' fill-opacity='0'/>", "nothing dark"),
        (
            "<style>/* a */ .b, circle.a{fill:none} circle{fill:red}</style><circle class='c a' r='9' fill='red'/>",
            "nothing dark",
        ),
        (
            "<style><![CDATA[#a{display:none!important}]]></style><circle id='a' r='9' style='display:inline'/>",
            "hidden",
        ),
        ("<rect width='100%' height='100%' fill='white'/>", "line 2 holds a white background"),
    ];
    for (extra, note) in extras {
        let text = svg(&format!("{extra}\n{SQUARE}"));
        assert_area(&text, 16.0);
        assert_noted(&text, note);
    }
}

#[test]
fn files_of_illustrator_and_matplotlib_are_read() {
    let illustrator = "<?xml version='1.0'?><!DOCTYPE svg PUBLIC '-//W3C//DTD SVG 1.1//EN' 'svg11.dtd' [<!ENTITY ns 'ai'>]>
        <svg xmlns:i='&ns;'><style type='text/css'>.st0{clip-path:url(#c);fill:#231F20;}</style><switch>
        <foreignObject requiredExtensions='&ns;'/><g i:extraneous='self'><defs><rect id='r' width='9' height='9'/></defs>
        <clipPath id='c'><use href='#r'/></clipPath><rect class='st0' width='4' height='4'/></g></switch><i:pgf/></svg>";
    assert_area(illustrator, 16.0);
    let matplotlib = "<style>*{stroke-linejoin: round}</style><g id='figure_1'>
        <g id='patch_1'><path d='M 0 50 L 100 50 L 100 0 L 0 0 z' style='fill: #ffffff'/></g><g id='axes_1'>
        <g id='patch_2'><path d='M 1 1 L 5 1 L 1 4 z' style='fill: #1f77b4'/></g>
        <g id='patch_3'><path d='M 0 0 L 0 9' style='fill: none; stroke: #000000'/></g>
        <g id='matplotlib.axis_1'><circle r='1'/></g><g id='text_1'><circle r='1'/></g></g></g>";
    assert_area(&svg(matplotlib), 6.0);
}

#[test]
fn bare_lines_are_chained_and_nested() {
    let bare = |body: &str| svg(&format!("<g fill='none' stroke='red'>{body}</g>"));
    let plate = "<line x2='8'/><path d='M0 6H8V0'/><circle cx='4' cy='3' r='2'/><polyline points='0 6 0 0'/><line x1='8'/>";
    assert_area(&bare(plate), 48.0 - 4.0 * PI);
    assert_area(
        &svg("<g fill='white' stroke='black'><circle r='2'/><circle r='1'/></g>"),
        3.0 * PI,
    );
    assert_area(
        &svg("<circle r='2'/><circle r='1' fill='white'/><circle r='2' fill='none' stroke='red'/>"),
        3.0 * PI,
    );
    assert_refused(&bare("<path d='M0 0H8V6H0V.5'/>"), "gap of 5.000e-1");
    assert_refused(
        &svg("<circle r='9' fill='none' stroke='red'/><circle r='1'/>"),
        "around a filled shape",
    );
}

#[test]
fn what_is_not_read_is_refused_by_name_and_line() {
    let faults = [
        ("<text>A</text>", ":3: the element \"text\""),
        ("<image href='a.png'/>", ":3: the element \"image\""),
        ("<use href='other.svg#a'/>", ":3: the external reference"),
        ("<use href='#a'/>", "no element has the id"),
        (
            "<clipPath id='c'><circle r='1'/></clipPath><circle r='2' clip-path='url(#c)'/>",
            "clip path of line 3, which cuts",
        ),
        ("<mask id='m'><circle r='9'/></mask><circle r='2' mask='url(#m)'/>", "mask of line 3"),
        ("<svg width='1' height='1'><circle r='2'/></svg>", "viewport"),
        ("<style>g > path{fill:none}</style>", "CSS selector"),
        ("<circle r='1' style='transform:scale(2)'/>", "CSS property transform"),
        ("<circle r='1em'/>", "em or ex"),
        ("<path d='M0 0L1 0L1'/>", ":3: the path's data"),
        ("<polygon points='0 0 1 0 1 1 0'/>", "lacks its y"),
        ("<circle r='1' transform='rotate(x)'/>", "no valid transform"),
        ("<circle r='1e200'/>", ":3: the coordinate"),
        ("<g>", "XML is damaged"),
    ];
    for (body, message) in faults {
        assert_refused(&svg(&format!("{SQUARE}\n{body}")), message);
    }
    assert_refused(&svg("<circle r='1' fill='white'/>"), "white shape over nothing dark");
}

#[test]
fn a_white_or_pale_background_is_not_the_shape() {
    let gradients = "<linearGradient id='A'><stop stop-color='white'/><stop style='stop-color:#fff'/></linearGradient>
        <radialGradient id='b' href='#A'/><linearGradient id='c'><stop stop-color='white'/><stop/></linearGradient>";
    for (fill, area) in [("url(#A)", 16.0), ("url(#b)", 16.0), ("#eee", 16.0), ("url(#c)", 5e3)] {
        let body = format!("{gradients}<rect width='100' height='50' fill='{fill}'/>{SQUARE}");
        for text in [svg(&body), format!("<svg>{body}</svg>")] {
            assert_area(&text, area);
            assert_warned(drawing(&text).warnings(), "");
        }
    }
    assert_area(&svg("<rect width='100' height='50' fill='#eee'/>"), 5e3);
}

#[test]
fn a_shape_that_vanishes_in_another_colour_is_warned_of() {
    for (body, cause) in [
        ("<circle r='9' fill='#eee'/>\n<circle r='2'/>", "line 3 lies wholly inside"),
        ("<circle r='9'/><circle r='2'/>", ""),
        ("<circle r='9'/><circle cx='8' r='2' fill='red'/>", ""),
        ("<circle r='9'/><circle r='5' fill='white'/><circle r='2' fill='red'/>", ""),
        ("<circle r='9'/><circle r='1' fill='white'/><circle r='2' fill='red'/>", ""),
    ] {
        assert_warned(drawing(&svg(body)).warnings(), cause);
    }
}

#[test]
fn the_width_of_a_stroke_is_noted_and_doubted_if_wide() {
    for fill in ["black", "none"] {
        for (width, cause) in [("10", "is 20 % as wide"), (".5", "")] {
            let text = svg(&format!(
                "<g transform='scale(.1)' style='stroke-width:{width}'><rect width='40' height='30' fill='{fill}' stroke='red'/></g>"
            ));
            assert_noted(&text, "without its width");
            assert_warned(drawing(&text).warnings(), cause);
        }
    }
}

#[test]
fn white_cuts_a_hole_only_if_it_is_mostly_opaque() {
    for (paint, area, cause) in [
        ("fill='white' opacity='.1'", 16.0, ""),
        ("fill='rgba(255,255,255,.1)'", 16.0, ""),
        ("fill='white' fill-opacity='40%'", 16.0, "cuts no hole"),
        ("fill='white' opacity='.6'", 12.0, "cuts a hole"),
        ("fill='white' opacity='.95'", 12.0, ""),
    ] {
        let text = svg(&format!("{SQUARE}<g {paint}><rect x='1' y='1' width='2' height='2'/></g>"));
        assert_area(&text, area);
        assert_warned(drawing(&text).warnings(), cause);
    }
}

#[test]
fn expansion_is_limited() {
    assert_refused(&svg("<g id='a'><use href='#a'/></g>"), "64 levels");
    assert_refused(&svg(&format!("{}{}", "<g>".repeat(9999), "</g>".repeat(9999))), "64 levels");
    let level =
        |k: u32| format!("<g id='g{}'>{}</g>", k + 1, format!("<use href='#g{k}'/>").repeat(9));
    let levels: String = (0..12).map(level).collect();
    let bomb =
        format!("<defs><g id='g0' a='{}'/>{levels}</defs><use href='#g12'/>", "a".repeat(99_999));
    assert_refused(&svg(&bomb), "written out");
    let rule = format!("<style>g{{color:{}}}</style>", "a".repeat(99_999));
    assert_refused(&svg(&(rule + &"<g/>".repeat(999))), "written out");
    let with = |entities: &str, body: &str| format!("<!DOCTYPE svg [{entities}]>{}", svg(body));
    assert_refused(&with("<!ENTITY a 'a'><!ENTITY b '&a;&a;'>", "&b;"), "other entities");
    assert_refused(&with("<!ENTITY a SYSTEM 'other.txt'>", "&a;"), "external XML entity");
    assert_refused(
        &with(&format!("<!ENTITY a '{}'>", "a".repeat(99_999)), &"&a;".repeat(999)),
        "written out",
    );
}
