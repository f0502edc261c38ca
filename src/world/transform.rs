//! The Euclidean distance transform, exact up to a cap.
//!
//! Both passes are whole rows of small integers with no branch, so they compile to vector instructions. The cost is
//! the area times the cap, and less where obstacles are near each other. The squares of a small cap fit into bytes, of
//! which a vector holds twice as many.

use multiversion::multiversion;

/// Rows are padded to a multiple of this, so that no loop has a scalar tail.
const BLOCK: usize = 32;

#[derive(Debug, Default)]
pub(super) struct Transform {
    /// For each node, the distance along its column to a node that touches an occupied cell, and to a free one.
    columns: [Vec<u8>; 2],
    narrow: Rows<u8>,
    wide: Rows<u16>,
}

/// One row's squared distances along the columns, with room for the cap on either side, and the results.
#[derive(Debug, Default)]
struct Rows<T> {
    squares: Vec<T>,
    least: [Vec<T>; 2],
}

/// A whole number that holds the square of the cap.
trait Square: Copy + Ord + From<u8> + Into<f32> {
    const MOST: Self;
    fn squared(self) -> Self;
    fn plus(self, other: Self) -> Self;
}

macro_rules! squares {
    ($($kind:ty),*) => {$(
        impl Square for $kind {
            const MOST: Self = Self::MAX;
            #[inline(always)]
            fn squared(self) -> Self {
                self.wrapping_mul(self)
            }
            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.saturating_add(other)
            }
        }
    )*};
}
squares!(u8, u16);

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
        if cap.checked_mul(cap).is_some() {
            self.narrow.sweep(&self.columns, stride, cap, scale, out);
        } else {
            self.wide.sweep(&self.columns, stride, cap, scale, out);
        }
    }
}

impl<T: Square> Rows<T> {
    #[inline(always)]
    fn sweep(&mut self, columns: &[Vec<u8>; 2], stride: usize, cap: u8, scale: f32, out: &mut [f32]) {
        self.squares.clear();
        self.squares.resize(stride + 2 * usize::from(cap), T::MOST);
        self.least.iter_mut().for_each(|least| least.resize(stride, T::MOST));
        for (row, out) in out.chunks_exact_mut(stride).enumerate() {
            for (columns, least) in columns.iter().zip(&mut self.least) {
                sweep_row(&columns[row * stride..][..stride], cap, &mut self.squares, least);
            }
            // One of the two is always zero.
            for ((out, &outside), &inside) in out.iter_mut().zip(&self.least[0]).zip(&self.least[1]) {
                let signed = outside.into() - inside.into();
                *out = (signed.abs().sqrt() * scale).copysign(signed);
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
fn sweep_row<T: Square>(columns: &[u8], cap: u8, squares: &mut [T], least: &mut [T]) {
    // A row that is far from every site, or has no inside, is the same all along.
    if columns.iter().fold(0, |differs, column| differs | (column ^ columns[0])) == 0 {
        return least.fill(T::from(columns[0]).squared());
    }
    let reach = usize::from(cap);
    let blocks = squares[reach..].as_chunks_mut::<BLOCK>().0.iter_mut().zip(columns.as_chunks::<BLOCK>().0);
    for (squares, &columns) in blocks {
        for x in 0..BLOCK {
            squares[x] = T::from(columns[x]).squared();
        }
    }
    for (block, least) in least.as_chunks_mut::<BLOCK>().0.iter_mut().enumerate() {
        let around = &squares[block * BLOCK..][..BLOCK + 2 * reach];
        let mut best = [T::MOST; BLOCK];
        for k in 0..cap {
            let (square, k) = (T::from(k).squared(), usize::from(k));
            let (left, right) = (&around[reach - k..][..BLOCK], &around[reach + k..][..BLOCK]);
            let mut can_gain = false;
            for x in 0..BLOCK {
                best[x] = best[x].min(left[x].min(right[x]).plus(square));
                can_gain |= best[x] > square;
            }
            if !can_gain {
                break;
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
