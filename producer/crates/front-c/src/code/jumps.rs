//! `goto`, `switch`, `break` and `continue`. Each jump goes forwards and outwards, so it is a `break` from a block that
//! ends where the jump lands:
//!
//! ```text
//! if (c) goto out;              block out {
//! work();                         if (c) { break out; }
//! out: finish();                  work();
//!                               }
//!                               finish();
//! ```
//!
//! A `switch` is a list of such jumps to its cases.

use scopecert_base::source::Span;
use scopecert_syntax_c::ast::{self, StatementKind};
use scopecert_syntax_c::code;

use crate::arithmetic::wrapped;
use crate::error::{Result, invalid, unsupported};
use crate::frame::{Target, TargetKind};
use crate::target::expr::Expr;
use crate::target::statement::{Kind, Statement};
use crate::translator::Translator;
use crate::types::Integer;

impl Translator<'_> {
    /// The items of a block. If it is the body of a `switch`, the `subject` of that chooses where it starts.
    pub fn items(&mut self, items: &[ast::Statement], subject: Option<(&Expr, Integer)>) -> Result<()> {
        let first_target = self.frame.targets.len();
        let landings: Vec<Option<TargetKind>> =
            (0..items.len()).map(|position| landing(items, position, subject.is_some())).collect();
        // The nearest comes last, so that each is on top when it is reached.
        let mut distinct: Vec<&TargetKind> = landings.iter().flatten().collect();
        distinct.dedup_by(|one, other| one == other && matches!(one, TargetKind::Case(_)));
        for kind in distinct.into_iter().rev() {
            let wish = if let TargetKind::Label(name) = kind { name } else { "case" };
            self.add_target(kind.clone(), Some(wish));
        }
        // The block for a landing starts at the first item that jumps to it or beyond it.
        let mut first_jump = self.frame.statements.len();
        if let Some((subject, ty)) = subject {
            self.dispatch(subject, ty, items, &landings)?;
        }
        for (position, (item, landing)) in items.iter().zip(&landings).enumerate() {
            let is_last_of_its_cases = landings.get(position + 1) != Some(landing);
            if matches!(landing, Some(TargetKind::Label(_))) || landing.is_some() && is_last_of_its_cases {
                self.land(&mut first_jump, item.span);
            }
            if !self.frame.targets[first_target..].iter().any(|target| target.is_used) {
                first_jump = self.frame.statements.len();
            }
            if !matches!(landing, Some(TargetKind::Case(_))) {
                self.statement(item)?;
            }
        }
        Ok(())
    }

    /// `block` is a wish for the name of the block that a jump leaves.
    pub fn add_target(&mut self, kind: TargetKind, block: Option<&str>) {
        let block = block.map(|wish| self.frame.names.made_up(wish));
        self.frame.targets.push(Target { kind, block, depth: self.frame.scopes.len(), is_used: false });
    }

    /// Ends the innermost target here. If it is used, its block has the statements from number `start` on. What they
    /// declare is still in scope after the landing, so the declarations move before the block, and `start` moves on.
    pub fn land(&mut self, start: &mut usize, span: Span) {
        let Some(Target { block: Some(name), is_used: true, kind, .. }) = self.frame.targets.pop() else { return };
        let keeps_scope = matches!(kind, TargetKind::Label(_) | TargetKind::Case(_));
        let mut body = Vec::new();
        for statement in self.frame.statements.split_off(*start) {
            let span = statement.span;
            match statement.kind {
                Kind::Allocate { .. } if keeps_scope => self.frame.statements.push(statement),
                Kind::Declare(variable, value) if keeps_scope && !variable.written.is_empty() => {
                    body.extend(
                        value.map(|value| Statement { kind: Kind::Assign(Expr::name(&variable.name), value), span }),
                    );
                    self.emit(Kind::Declare(variable, None), span);
                }
                kind => body.push(Statement { kind, span }),
            }
        }
        *start = self.frame.statements.len();
        self.emit(Kind::Block(name, body), span);
    }

    pub fn jump(&mut self, kind: &TargetKind, span: Span) -> Result<()> {
        let Some(position) = self.frame.targets.iter().rposition(|target| target.kind == *kind) else {
            return Err(match kind {
                TargetKind::Label(_) => {
                    unsupported("a `goto` that does not lead forwards, to its own block or one around it", span)
                }
                _ => invalid("this jump has no loop or `switch` around it", span),
            });
        };
        if self.frame.ghost.is_some_and(|outside| position < outside) {
            return Err(invalid("ghost code may not jump out of itself", span));
        }
        let target = &mut self.frame.targets[position];
        target.is_used = true;
        let (depth, block) = (target.depth, target.block.clone());
        self.free_locals(depth, span);
        self.emit(Kind::Break(block), span);
        Ok(())
    }

    /// C11 6.8.4.2
    pub fn switch(&mut self, subject: &code::Expr, body: &[ast::Statement], span: Span) -> Result<()> {
        let value = self.value(subject)?;
        let (number, ty) = self.integer(&value, subject.span)?;
        let number = self.kept(number, "int", subject.span).from(subject.span);
        let mut start = self.frame.statements.len();
        self.add_target(TargetKind::Break, Some("switch"));
        self.in_scope(span, |translator| translator.items(body, Some((&number, ty))))?;
        self.land(&mut start, span);
        Ok(())
    }

    /// The jumps from the head of a `switch` to its cases.
    fn dispatch(
        &mut self,
        subject: &Expr,
        ty: Integer,
        items: &[ast::Statement],
        landings: &[Option<TargetKind>],
    ) -> Result<()> {
        let mut values = Vec::new();
        let mut default = None;
        for (item, landing) in items.iter().zip(landings) {
            match (&item.kind, landing) {
                (StatementKind::Case(constant), Some(landing)) => {
                    let value = wrapped(Expr::number(self.integer_constant(constant)?), ty);
                    if values.contains(&value) {
                        return Err(invalid("this `switch` has two cases with one value", item.span));
                    }
                    values.push(value.clone());
                    let (jump, ()) = self.capture(|translator| translator.jump(landing, item.span))?;
                    self.emit(Kind::If(subject.clone().is("==", value).from(item.span), jump, Vec::new()), item.span);
                }
                (StatementKind::Default, _) if default.is_some() => {
                    return Err(invalid("this `switch` has a second `default`", item.span));
                }
                (StatementKind::Default, _) => default = landing.clone(),
                _ => {}
            }
        }
        self.jump(&default.unwrap_or(TargetKind::Break), subject.origin.unwrap_or_default())
    }
}

/// What a jump to an item goes to, if it is a label. Cases in a row are one landing, with the position of the first.
fn landing(items: &[ast::Statement], position: usize, is_in_switch: bool) -> Option<TargetKind> {
    let is_case = |item: &ast::Statement| matches!(item.kind, StatementKind::Case(_) | StatementKind::Default);
    match &items[position].kind {
        StatementKind::Label(name) => Some(TargetKind::Label(name.text.clone())),
        _ if is_in_switch && is_case(&items[position]) => {
            Some(TargetKind::Case(position - items[..position].iter().rev().take_while(|item| is_case(item)).count()))
        }
        _ => None,
    }
}
