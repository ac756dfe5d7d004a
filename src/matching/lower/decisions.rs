//! The code for each kind of decision.

use super::lowerer::{Lowerer, Offer, Target};
use crate::code::{Binder, Binding, Expr, LetKind, Place, Purpose};
use crate::matching::decision::{Case, Decision, Find, Label, Win};
use crate::matching::row::{Bindings, Outcome, Search};
use crate::matching::simple::SimpleExpr;
use crate::matching::test::Value;
use crate::scope::name;
use crate::support::stack::deeper;

impl<'a> Lowerer<'a> {
    pub fn decision(&mut self, decision: &'a Decision<'a>) -> Expr<'a> {
        let build = self.build;
        match *decision {
            Decision::Success(outcome) => self.outcome(outcome),
            Decision::Exit(label, values) => self.exit(label, values),
            Decision::Switch(_, label) => self.chain(&[Case::block(decision, label)], label),
            Decision::Catch(blocks, label) => self.chain(blocks, label),
            Decision::Find { search, then } => build.bind_temp(search.found, self.found(search), self.inner(then)),
            Decision::Join { label, variables, body, handler } => self.join(label, variables, body, handler),
            Decision::Bind(bindings, then) => {
                let binds_users = bindings.iter().any(|binding| matches!(binding.0, Binder::User(_)));
                let body = if binds_users { self.within(then) } else { self.inner(then) };
                self.bind(bindings, |bindings| {
                    build.bind(build.collect(bindings.iter().copied().filter(is_needed)), body)
                })
            }
            Decision::Call { matcher, object, win, lose } => {
                let win = match win {
                    Win::Bind(parts, then) => build.lambda(parts, self.within(then)),
                    Win::Receiver(receiver) => Expr::Source(receiver),
                };
                matcher.call(build, &[self.part(object), win, self.exit_procedure(lose)])
            }
            Decision::Offer { name, can_be_early, label, then } => {
                // The later clauses come after the body in the source, so they must not stand here.
                let procedure = self.enclosed(|this| this.exit_procedure(label));
                let body = self.within(then);
                let code = build.bind(build.slice(&[(Binder::User(name), procedure)]), body);
                let (true, Target::Later(later)) = (can_be_early, self.target(label)) else { return code };
                let place = build.alloc(Place::holding(code));
                later.offer.set(Some(Offer { name, body, place }));
                Expr::Exit(place)
            }
            Decision::Each { repetition, again, element, done } => {
                let (procedure, items) = (build.temp(Purpose::Loop), Expr::Temp(repetition.items));
                self.aim(again, Target::Procedure(procedure));
                let mut each = self.within(element);
                if let Some(item) = repetition.item {
                    each = build.bind_temp(item, build.car(items), each);
                }
                let body = build.branch(build.standard(name::IS_PAIR, [items]), each, self.within(done));
                self.bind(repetition.start, |start| build.let_as(LetKind::Loop(Binder::Temp(procedure)), start, body))
            }
            Decision::Search { search, back_up, node, give_up } => {
                let lose = (Binder::Temp(search.lose), self.enclosed(|this| this.exit_procedure(give_up)));
                self.aim(back_up, Target::Procedure(search.lose));
                let body = self.within(node);
                self.bind(search.start, |start| {
                    let variables = build.collect(start.iter().copied().chain([lose]));
                    build.let_as(LetKind::Loop(Binder::Temp(search.again)), variables, body)
                })
            }
        }
    }

    fn inner(&mut self, decision: &'a Decision<'a>) -> Expr<'a> {
        deeper(|| self.decision(decision))
    }

    /// The code for a decision within an enclosure.
    fn within(&mut self, decision: &'a Decision<'a>) -> Expr<'a> {
        self.enclosed(|this| this.inner(decision))
    }

    fn bind(&mut self, bindings: Bindings<'a>, form: impl FnOnce(&'a [Binding<'a>]) -> Expr<'a>) -> Expr<'a> {
        let build = self.build;
        self.with_values(build.collect(bindings.iter().map(|binding| binding.1)), |codes| {
            form(build.collect(bindings.iter().map(|binding| binding.0).zip(codes.iter().copied())))
        })
    }

    /// ```text
    /// (cond (first-branch (list x y)) (second-branch (list x y)) (else #f))
    /// ```
    pub(super) fn found(&mut self, search: &Find<'a>) -> Expr<'a> {
        self.aim(search.yes, if search.makes_list { Target::List } else { Target::Value });
        self.aim(search.no, Target::Copy(Expr::Text("#f")));
        let was_finding = std::mem::replace(&mut self.is_finding, true);
        let code = self.inner(search.body);
        self.is_finding = was_finding;
        code
    }

    /// ```text
    /// (let ((matched (lambda (x y) handler))) body)
    /// ```
    fn join(
        &mut self,
        label: Label,
        variables: &'a [Binder<'a>],
        body: &'a Decision<'a>,
        handler: &'a Decision<'a>,
    ) -> Expr<'a> {
        let build = self.build;
        if let ([], Some(atom)) = (variables, self.copy_of(handler)) {
            self.aim(label, Target::Copy(atom));
            return self.inner(body);
        }
        if let ([Binder::User(variable)], Decision::Success(Outcome::Body(code))) = (variables, handler)
            && matches!(code.expression.term, Some(SimpleExpr::Name(node, _)) if node.text() == variable.text())
        {
            self.aim(label, Target::Value);
            return self.inner(body);
        }
        let procedure = build.temp(Purpose::Matched);
        self.aim(label, Target::Procedure(procedure));
        let body = self.within(body);
        let bindings = build.slice(&[(Binder::Temp(procedure), build.lambda(variables, self.within(handler)))]);
        build.let_as(LetKind::Continuation, bindings, body)
    }

    fn outcome(&mut self, outcome: Outcome<'a>) -> Expr<'a> {
        let build = self.build;
        match outcome {
            Outcome::Body(body) => self.with_variables(body),
            Outcome::Receive(receiver, values) => self.with_values(values, |codes| receiver.call(build, codes)),
            Outcome::Apply(receiver, values) => {
                self.with_values(values, |codes| build.call(Expr::Temp(receiver), codes.iter().copied()))
            }
            Outcome::Stop(stop, object) => stop(build, object.code(build)),
            Outcome::Descend(search, lists) => self.descend(search, lists),
        }
    }

    /// Searches each child of the node, with a procedure that goes on to the next.
    fn descend(&mut self, search: &Search<'a>, lists: &[Value<'a>]) -> Expr<'a> {
        let build = self.build;
        build.named_let([(Purpose::Items, build.cdr(Expr::Temp(search.node)))], |next_child, [items]| {
            let later = build.lambda(&[], build.call(next_child, [build.cdr(items)]));
            let descend = self.with_values(lists, |lists| {
                let operands = [build.car(items)].into_iter().chain(lists.iter().copied()).chain([later]);
                build.call(Expr::Temp(search.again), operands)
            });
            build.branch(build.standard(name::IS_PAIR, [items]), descend, build.call(Expr::Temp(search.lose), []))
        })
    }
}

/// A part that has a name already needs no second one, so that name takes the place of the new.
fn is_needed(binding: &Binding<'_>) -> bool {
    let (Binder::Temp(new), value @ Expr::Temp(_)) = *binding else { return true };
    new.stand_for(value);
    false
}
