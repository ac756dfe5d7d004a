pub fn rewrite<'a>(_: &mut crate::walk::Walker<'a, '_>, _: crate::read::Node<'a>, _: crate::scope::Role) {}
