//! The Euclidean distance transform, exact up to a cap.
//!
//! Both passes are whole rows of small integers with no branch, so they compile to vector instructions. The cost is
//! the area times the cap, and less where obstacles are near each other.

use multiversion::multiversion;

/// Rows are padded to a multiple of this, so that no loop has a scalar tail.
const BLOCK: usize = 32;

#[derive(Debug, Default)]
pub(super) struct Transform {
    /// For each node, the distance along its column to a node that touches an occupied cell, and to a free one.
    columns: [Vec<u8>; 2],
    squares: Vec<u16>,
    least: [Vec<u16>; 2],
}

/// The length of a row of nodes in memory, for a grid `width` cells wide.
pub(super) fn stride(width: usize) -> usize {
    (width + 2).next_multiple_of(BLOCK)
}

impl Transform {
    /// Writes the signed distance of each cell corner, times `scale`, to `out`.
    ///
    /// `occupied` holds 0 or 1 for each cell, with a border of one free cell all round, in rows of `stride` bytes and
    /// with one spare byte at the end.
    pub fn run(&mut self, occupied: &[u8], stride: usize, cap: u8, scale: f32, out: &mut Vec<f32>) {
        vectorised(self, occupied, stride, cap, scale, out);
    }

    #[inline(always)]
    fn passes(&mut self, occupied: &[u8], stride: usize, cap: u8, scale: f32, out: &mut Vec<f32>) {
        let nodes = occupied.len() - 1 - stride;
        out.resize(nodes, 0.0);
        for (columns, site) in self.columns.iter_mut().zip([1, 0]) {
            columns.resize(nodes, 0);
            mark_sites(occupied, stride, site, cap, columns);
            sweep_columns(columns, stride);
        }
        self.squares.clear();
        self.squares.resize(stride + 2 * usize::from(cap), u16::MAX);
        self.least.iter_mut().for_each(|least| least.resize(stride, 0));
        for (row, out) in out.chunks_exact_mut(stride).enumerate() {
            for (columns, least) in self.columns.iter().zip(&mut self.least) {
                sweep_row(&columns[row * stride..][..stride], cap, &mut self.squares, least);
            }
            // One of the two is always zero.
            for ((out, &outside), &inside) in out.iter_mut().zip(&self.least[0]).zip(&self.least[1]) {
                *out = f32::from(outside | inside).sqrt() * if inside > 0 { -scale } else { scale };
            }
        }
    }
}

#[multiversion(targets("x86_64+avx2", "aarch64+neon"))]
fn vectorised(transform: &mut Transform, occupied: &[u8], stride: usize, cap: u8, scale: f32, out: &mut Vec<f32>) {
    transform.passes(occupied, stride, cap, scale, out);
}

/// 0 for each corner of a cell that is `site`, and `cap` for the others.
#[inline(always)]
fn mark_sites(occupied: &[u8], stride: usize, site: u8, cap: u8, columns: &mut [u8]) {
    let n = columns.len();
    let [a, b, c, d] = [0, 1, stride, stride + 1].map(|offset| &occupied[offset..][..n]);
    for i in 0..n {
        columns[i] = if (a[i] == site) | (b[i] == site) | (c[i] == site) | (d[i] == site) { 0 } else { cap };
    }
}

#[inline(always)]
fn sweep_columns(columns: &mut [u8], stride: usize) {
    let spread = |from: &[u8], to: &mut [u8]| {
        to.iter_mut().zip(from).for_each(|(to, from)| *to = (*to).min(from.saturating_add(1)));
    };
    let rows = columns.len() / stride;
    for row in 1..rows {
        let (below, above) = columns[(row - 1) * stride..][..2 * stride].split_at_mut(stride);
        spread(below, above);
    }
    for row in (1..rows).rev() {
        let (below, above) = columns[(row - 1) * stride..][..2 * stride].split_at_mut(stride);
        spread(above, below);
    }
}

/// least[x] = min over k of k² + columns[x ± k]².
#[inline(always)]
fn sweep_row(columns: &[u8], cap: u8, squares: &mut [u16], least: &mut [u16]) {
    let cap = usize::from(cap);
    squares[cap..].iter_mut().zip(columns).for_each(|(square, &d)| *square = u16::from(d) * u16::from(d));
    for (block, least) in least.as_chunks_mut::<BLOCK>().0.iter_mut().enumerate() {
        let around = &squares[block * BLOCK..][..BLOCK + 2 * cap];
        least.copy_from_slice(&around[cap..][..BLOCK]);
        let mut best = *least;
        let farthest = usize::from(best.iter().fold(0, |most, &square| most.max(square)));
        for k in (1..=cap).take_while(|k| k * k < farthest) {
            let (left, right) = (&around[cap - k..][..BLOCK], &around[cap + k..][..BLOCK]);
            for x in 0..BLOCK {
                best[x] = best[x].min(left[x].min(right[x]).saturating_add((k * k) as u16));
            }
        }
        *least = best;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_vector_path_gives_what_the_plain_one_gives() {
        let mut random = fastrand::Rng::with_seed(1);
        let occupied: Vec<u8> = (0..64 * 50 + 1).map(|_| u8::from(random.f32() < 0.02)).collect();
        let (mut vector, mut plain) = (Vec::new(), Vec::new());
        Transform::default().run(&occupied, 64, 20, 0.05, &mut vector);
        Transform::default().passes(&occupied, 64, 20, 0.05, &mut plain);
        assert_eq!(vector, plain);
    }
}
