//! A vector whose copies keep its spare room.

use std::ops::{Deref, DerefMut};

/// Each thread copies the scope and then adds to it. A copy with no room would be moved at once, and so made twice.
pub struct Roomy<T>(pub Vec<T>);

impl<T: Copy> Clone for Roomy<T> {
    fn clone(&self) -> Self {
        let mut copy = Vec::with_capacity(self.0.capacity());
        copy.extend_from_slice(&self.0);
        Self(copy)
    }
}

impl<T> Deref for Roomy<T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<T> DerefMut for Roomy<T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}
