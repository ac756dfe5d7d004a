//! Lets the passes recurse as deeply as forms nest, whatever the size of the caller's stack.

/// More than any pass uses between two calls of [`deeper`], even unoptimised.
const RED_ZONE: usize = 128 << 10;
const SEGMENT: usize = 2 << 20;

#[inline]
pub fn deeper<T>(step: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE, SEGMENT, step)
}
