//! Writes abstract syntax in prefix form, without spans: `a + b * c` is `(Add a (Multiply b c))`.
//!
//! A list is in square brackets, `_` is what was left out, and `<…>` is what is not supported.

use scopecert_syntax_c::acsl::*;
use scopecert_syntax_c::ast::*;
use scopecert_syntax_c::code::*;

pub trait Outline {
    fn outline(&self) -> String;
}

macro_rules! node {
    ($($part:expr),+) => { format!("({})", [$($part.outline()),+].join(" ")) };
}

macro_rules! outlines {
    ($($type:ty => |$it:ident| $text:expr;)+) => {
        $(impl Outline for $type {
            fn outline(&self) -> String {
                let $it = self;
                $text
            }
        })+
    };
}

impl<T: Outline> Outline for Vec<T> {
    fn outline(&self) -> String {
        format!("[{}]", self.iter().map(T::outline).collect::<Vec<_>>().join(" "))
    }
}

impl<T: Outline> Outline for Option<T> {
    fn outline(&self) -> String {
        self.as_ref().map_or("_".to_owned(), T::outline)
    }
}

impl<T: Outline> Outline for Box<T> {
    fn outline(&self) -> String {
        T::outline(self)
    }
}

impl<A: Outline, B: Outline> Outline for (A, B) {
    fn outline(&self) -> String {
        format!("{}:{}", self.0.outline(), self.1.outline())
    }
}

outlines! {
    str => |it| it.to_owned();
    Name => |it| it.text.clone();
    Unsupported => |it| format!("<{}>", it.what);
    UnaryOp => |it| format!("{it:?}");
    BinaryOp => |it| format!("{it:?}");
    Relation => |it| format!("{it:?}");
    Connective => |it| format!("{it:?}");
    Tag => |it| format!("{}#{}", it.name.as_deref().unwrap_or(""), it.number);
    Parameter => |it| format!("{}:{}", it.name.outline(), it.ty.outline());
    Binder => |it| format!("{}:{}", it.name.text, it.ty.outline());
    Type => |it| format!("{}{}", if it.is_const { "const-" } else { "" }, it.kind.outline());
    TypeKind => |it| match it {
        TypeKind::Integer { rank, signed } => format!("{}{rank:?}", if *signed { "" } else { "U" }),
        TypeKind::Typedef(name) => name.clone(),
        TypeKind::Struct(tag) | TypeKind::Enum(tag) => tag.outline(),
        TypeKind::Pointer(target) => format!("*{}", target.outline()),
        TypeKind::Array { element, length } => node!("array", length, element),
        TypeKind::Function { result, parameters } => node!("fn", parameters, result),
        TypeKind::Set(element) => node!("set", element),
        TypeKind::List(element) => node!("list", element),
        TypeKind::Unsupported(unsupported) => unsupported.outline(),
        TypeKind::Void | TypeKind::Bool | TypeKind::Mathematical | TypeKind::Boolean => format!("{it:?}"),
    };
    Declaration => |it| {
        let storage = (it.storage != Storage::Plain).then(|| format!("{:?}", it.storage));
        let parts = storage.into_iter().chain(it.definitions.iter().map(Outline::outline));
        let parts = parts.chain(it.declarators.iter().map(Outline::outline));
        format!("{{{}}}", parts.chain(it.assertion.iter().map(Outline::outline)).collect::<Vec<_>>().join(" "))
    };
    TagDefinition => |it| match it {
        TagDefinition::Struct { tag, fields } => node!("struct", tag, fields),
        TagDefinition::Enum { tag, constants } => node!("enum", tag, constants),
    };
    Declarator => |it| {
        let initializer = it.initializer.as_ref().map(|initializer| format!("={}", initializer.outline()));
        format!("{}:{}{}", it.name.text, it.ty.outline(), initializer.unwrap_or_default())
    };
    Initializer => |it| match it {
        Initializer::Single(value) => value.outline(),
        Initializer::List(elements, _) => elements.outline(),
    };
    Designator => |it| match it {
        Designator::Field(name) => format!(".{}", name.text),
        Designator::Index(index) => index.outline(),
    };
    Expr => |it| match &it.kind {
        ExprKind::Name(name) => name.clone(),
        ExprKind::Number(number) => number.value.to_string(),
        ExprKind::Character(value) => format!("'{value}'"),
        ExprKind::String(bytes) => format!("{bytes:?}"),
        ExprKind::Unary(operator, operand) => node!(operator, operand),
        ExprKind::AddressOf(operand) => node!("&", operand),
        ExprKind::Dereference(operand) => node!("*", operand),
        ExprKind::Binary(operator, left, right) => node!(operator, left, right),
        ExprKind::Compare(relation, left, right) => node!(relation, left, right),
        ExprKind::And(left, right) => node!("And", left, right),
        ExprKind::Or(left, right) => node!("Or", left, right),
        ExprKind::Comma(left, right) => node!(",", left, right),
        ExprKind::Conditional(condition, then, otherwise) => node!("?", condition, then, otherwise),
        ExprKind::Assign(operator, target, value) => node!("=", operator, target, value),
        ExprKind::Postfix(operator, target) => node!("postfix", operator, target),
        ExprKind::Index(array, index) => node!("index", array, index),
        ExprKind::Member(object, name) => node!(".", object, name),
        ExprKind::Call(name, arguments) => node!(name, arguments),
        ExprKind::Cast(ty, operand) => node!("cast", ty, operand),
        ExprKind::SizeOfType(ty) => node!("sizeof-type", ty),
        ExprKind::SizeOf(operand) => node!("sizeof", operand),
        ExprKind::CompoundLiteral(ty, initializer) => node!("literal", ty, initializer),
        ExprKind::Unsupported(unsupported) => unsupported.outline(),
    };
    Statement => |it| match &it.kind {
        StatementKind::Declaration(declaration) => declaration.outline(),
        StatementKind::Expression(expression) => expression.outline(),
        StatementKind::Block(items) => items.outline(),
        StatementKind::If { condition, then, otherwise } => node!("if", condition, then, otherwise),
        StatementKind::Loop(it) => {
            node!(if it.tests_first { "loop" } else { "do" }, it.clauses, it.start, it.condition, it.step, it.body)
        }
        StatementKind::Switch { subject, body } => node!("switch", subject, body),
        StatementKind::Case(value) => node!("case", value),
        StatementKind::Label(name) => node!("label", name),
        StatementKind::Goto(name) => node!("goto", name),
        StatementKind::Return(value) => node!("return", value),
        StatementKind::Assert { behaviors, formula } => node!("assert", behaviors, formula),
        StatementKind::Ghost(items) => node!("ghost", items),
        StatementKind::Unsupported(unsupported) => unsupported.outline(),
        word => format!("{word:?}"),
    };
    Item => |it| match it {
        Item::Declaration(None, declaration) => declaration.outline(),
        Item::Declaration(Some(contract), _) => contract.outline(),
        Item::Function(function) => node!(function.contract, function.head, function.body),
        Item::Logic(Definition { name, labels, kind, body }) => match kind {
            DefinitionKind::Function { parameters, result } => node!(name, labels, parameters, result, body),
            DefinitionKind::Lemma => node!("lemma", name, labels, body),
            DefinitionKind::Axiom => node!("axiom", name, labels, body),
        },
        Item::Unsupported(unsupported) => unsupported.outline(),
    };
    Contract => |it| node!(it.clauses, it.behaviors);
    Behavior => |it| node!(it.name, it.assumes, it.clauses);
    Clause => |it| match &it.kind {
        ClauseKind::Requires(formula) => node!("requires", formula),
        ClauseKind::Ensures(formula) => node!("ensures", formula),
        ClauseKind::Assigns { locations, from } => node!("assigns", locations, from),
        ClauseKind::Frees(locations) => node!("frees", locations),
        ClauseKind::Allocates(locations) => node!("allocates", locations),
        ClauseKind::Terminates(formula) => node!("terminates", formula),
        ClauseKind::Decreases(measure) => node!("decreases", measure),
        ClauseKind::Exits(formula) => node!("exits", formula),
        ClauseKind::Complete(names) => node!("complete", names),
        ClauseKind::Disjoint(names) => node!("disjoint", names),
        ClauseKind::Unsupported(unsupported) => unsupported.outline(),
    };
    LoopClause => |it| match &it.kind {
        LoopClauseKind::Invariant(formula) => node!("invariant", it.behaviors, formula),
        LoopClauseKind::Assigns { locations, from } => node!("assigns", it.behaviors, locations, from),
        LoopClauseKind::Variant(measure) => node!("variant", it.behaviors, measure),
        LoopClauseKind::Unsupported(unsupported) => unsupported.outline(),
    };
    Term => |it| match &it.kind {
        TermKind::Number(value) => value.to_string(),
        TermKind::Apply { name, labels, arguments } if labels.is_empty() && arguments.is_empty() => name.outline(),
        TermKind::Apply { name, labels, arguments } => node!(name, labels, arguments),
        TermKind::At(term, label) => node!("at", term, label),
        TermKind::Unary(operator, operand) => node!(operator, operand),
        TermKind::AddressOf(operand) => node!("&", operand),
        TermKind::Dereference(operand) => node!("*", operand),
        TermKind::Binary(operator, left, right) => node!(operator, left, right),
        TermKind::Chain(first, links) => node!("chain", first, links),
        TermKind::In(element, set) => node!("in", element, set),
        TermKind::Connective(connective, left, right) => node!(connective, left, right),
        TermKind::Conditional(condition, then, otherwise) => node!("?", condition, then, otherwise),
        TermKind::Index(array, index) => node!("index", array, index),
        TermKind::Member(object, name) => node!(".", object, name),
        TermKind::Cast(ty, operand) => node!("cast", ty, operand),
        TermKind::SizeOfType(ty) => node!("sizeof-type", ty),
        TermKind::SizeOf(operand) => node!("sizeof", operand),
        TermKind::Forall(binders, body) => node!("forall", binders, body),
        TermKind::Exists(binders, body) => node!("exists", binders, body),
        TermKind::Let { name, value, body } => node!("let", name, value, body),
        TermKind::Range(low, high) => node!("..", low, high),
        TermKind::Set(elements) => node!("set", elements),
        TermKind::Comprehension { element, binders, condition } => node!("each", element, binders, condition),
        TermKind::List(elements) => node!("list", elements),
        TermKind::Unsupported(unsupported) => unsupported.outline(),
    };
}
