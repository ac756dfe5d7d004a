//! Expressions that reach a part of an object, and can be repeated and compared.

use crate::code::{Binder, Builder, Closure, Expr, Lambda, Temp};
use crate::scope::name;

/// A heavier path is given a name, so that output stays linear in the depth of a pattern.
const MAX_WEIGHT: usize = 8;

/// One step from an object to a part of it.
#[derive(Clone, Copy)]
pub enum Access<'a> {
    Itself,
    Car,
    Cdr,
    Closure(&'a Closure<'a>),
    ListRef(usize),
    ListTail(usize),
    VectorRef(usize),
    Reverse,
    VectorToList,
    /// For each element of a list, named by the variable, the part of it that the path reaches.
    Map(&'a Temp<'a>, &'a Path<'a>),
}

impl PartialEq for Access<'_> {
    fn eq(&self, other: &Self) -> bool {
        use Access::*;
        match (self, other) {
            (Closure(a), Closure(b)) => a == b,
            (ListRef(a), ListRef(b)) | (ListTail(a), ListTail(b)) | (VectorRef(a), VectorRef(b)) => a == b,
            (Map(..), _) => false,
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

/// A variable, and the steps from it to a part of its value.
pub struct Path<'a> {
    pub code: Expr<'a>,
    /// The path before the last access, unless this is a variable.
    last: Option<(&'a Path<'a>, Access<'a>)>,
    pub weight: usize,
    /// Whether each evaluation gives a list that nothing else refers to.
    pub is_fresh_list: bool,
    /// Whether evaluating it builds a list.
    pub is_costly: bool,
}

impl PartialEq for Path<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || self.weight == other.weight && self.last.is_some() && self.last == other.last
    }
}

impl<'a> Path<'a> {
    /// A variable that nothing assigns.
    pub fn root(build: Builder<'a>, code: Expr<'a>) -> &'a Self {
        build.alloc(Self { code, last: None, weight: 0, is_fresh_list: false, is_costly: false })
    }

    pub fn is_root(&self) -> bool {
        self.last.is_none()
    }

    pub fn is_heavy(&self) -> bool {
        self.weight >= MAX_WEIGHT
    }

    pub fn then(&'a self, build: Builder<'a>, access: Access<'a>) -> &'a Self {
        let indexed = |procedure, index| build.standard(procedure, [self.code, build.number(index)]);
        let (code, weight) = match access {
            Access::Itself => return self,
            Access::Car => (Expr::Car(&self.code), 1),
            Access::Cdr => (Expr::Cdr(&self.code), 1),
            Access::Closure(closure) => (build.call(Expr::Closure(closure), [self.code]), 2),
            Access::ListRef(index) => (indexed(name::LIST_REF, index), 2),
            Access::ListTail(index) => (indexed(name::LIST_TAIL, index), 2),
            Access::VectorRef(index) => (indexed(name::VECTOR_REF, index), 2),
            Access::Reverse => (build.standard(name::REVERSE, [self.code]), 2),
            Access::VectorToList => (build.standard(name::VECTOR_TO_LIST, [self.code]), 2),
            Access::Map(item, part) => {
                let function = Expr::Function(
                    build.alloc(Lambda { parameters: build.slice(&[Binder::Temp(item)]), body: part.code }),
                );
                (build.standard(name::MAP, [function, self.code]), part.weight + 2)
            }
        };
        let is_fresh_list = match access {
            Access::Reverse | Access::VectorToList | Access::Map(..) => true,
            Access::Cdr | Access::ListTail(_) => self.is_fresh_list,
            _ => false,
        };
        build.alloc(Self {
            code,
            last: Some((self, access)),
            weight: self.weight + weight,
            is_fresh_list,
            is_costly: self.is_costly || is_fresh_list,
        })
    }
}
