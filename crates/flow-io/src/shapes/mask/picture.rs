//! The darkness of a PNG picture.

use std::io::Cursor;

use png::{BitDepth, Decoder, DecodingError, Transformations};

use super::Mask;
use crate::shapes::fault::Fault;
use crate::shapes::limits::PIXELS;

/// Tones are counted in so many steps from white to black.
const TONES: usize = 100;
/// An area is seen against the page if it is so many steps darker.
const CONTRAST: usize = 6;
/// Fewer flat pixels than this are specks.
const LEAST_AREA: usize = 25;

pub(super) fn read(bytes: &[u8]) -> Result<Mask, Fault> {
    let damaged = |error: DecodingError| Fault::malformed(format!("the PNG is damaged ({error})"));
    let mut decoder = Decoder::new(Cursor::new(bytes));
    // Palettes, transparent colours and depths below 8 become plain channels.
    decoder.set_transformations(Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let header = decoder.read_header_info().map_err(damaged)?;
    let [width, height] = [header.width, header.height].map(|count| count as usize);
    PIXELS.check(width.saturating_mul(height))?;
    // Deflate packs 1032 bytes into one at best, so a header alone cannot claim the memory.
    if width * height / 8 > bytes.len().saturating_mul(1032) {
        return Err(Fault::malformed("the PNG ends before its pixels do"));
    }
    let mut reader = decoder.read_info().map_err(damaged)?;
    if reader.info().animation_control.is_some_and(|animation| animation.num_frames > 1) {
        return Err(Fault::unsupported("an animated PNG", "save one frame"));
    }
    // The decoder panics on such a palette.
    let palette = reader.info().palette.as_deref().map_or(0, <[u8]>::len);
    if !palette.is_multiple_of(3) || palette > 3 * 256 {
        return Err(Fault::malformed("the PNG's palette is damaged"));
    }
    let mut pixels = vec![0; reader.output_buffer_size().unwrap_or_default()];
    let frame = reader.next_frame(&mut pixels).map_err(damaged)?;
    if [frame.width, frame.height].map(|count| count as usize) != [width, height] {
        return Err(Fault::malformed("the PNG's frame is not the size of the picture"));
    }
    let size = if frame.bit_depth == BitDepth::Sixteen { 2 } else { 1 };
    let darkness = |pixel: &[u8]| {
        // A byte twice over is the same share of 65535.
        let channel = |k: usize| {
            f64::from(u16::from_be_bytes([pixel[k * size], pixel[(k + 1) * size - 1]])) / 65535.0
        };
        let channels = pixel.len() / size;
        // The luma of ITU-R BT.601, by which most programs turn colour to grey.
        let grey = if channels < 3 {
            channel(0)
        } else {
            0.299 * channel(0) + 0.587 * channel(1) + 0.114 * channel(2)
        };
        let opacity = if channels.is_multiple_of(2) { channel(channels - 1) } else { 1.0 };
        (1.0 - grey as f32) * opacity as f32
    };
    let rows = pixels.chunks_exact(frame.line_size).take(height).rev();
    let mut values = Vec::with_capacity(width * height);
    rows.for_each(|row| {
        values.extend(row.chunks_exact(size * frame.color_type.samples()).map(darkness))
    });
    let warnings = Vec::from_iter(dropped_areas(&values, width));
    Ok(Mask { shape: vec![width, height], values, warnings })
}

/// A warning of flat areas that are darker than the page, but too light to be solid.
fn dropped_areas(values: &[f32], width: usize) -> Option<String> {
    let mut flat = [0_usize; TONES / 2 + 1];
    for k in 2 * width..values.len().saturating_sub(2 * width) {
        // The pixels of a soft edge differ from those beside them.
        let is_level = |step: usize| {
            [k - step, k + step].iter().all(|&j| (values[j] - values[k]).abs() < 0.01)
        };
        if values[k] <= 0.5
            && (2..width.saturating_sub(2)).contains(&(k % width))
            && [1, 2, width, 2 * width].into_iter().all(is_level)
        {
            flat[(values[k] * TONES as f32) as usize] += 1;
        }
    }
    // The page is the lightest tone of any extent, and need not be white.
    let least = LEAST_AREA.max(flat.iter().sum::<usize>() / 100);
    let page = flat.iter().position(|&count| count >= least)?;
    let dropped: usize = flat.iter().skip(page + CONTRAST).sum();
    let solid = values.iter().filter(|&&share| share > 0.5).count();
    (dropped >= LEAST_AREA.max(solid / 100)).then(|| {
        format!(
            "at least {dropped} pixels in flat areas of a mid or light tone were read as fluid, and {solid} darker ones as solid: paint the whole shape black, and all else white"
        )
    })
}
