//! A certificate, opened for reading.
//!
//! Opening checks that the file is well-formed and well-typed. It checks no proof, so it is quick, and says nothing of
//! whether the statements are true.

use std::collections::{BTreeMap, VecDeque};

use scopecert_kernel::internals::{Certificate, Declaration, Digest, Failure, Kind, Printer, Role, Terms, Theorem};
use serde::Serialize;

use crate::source_forms;

/// Any statement or definition may print this many bytes, however small its certificate is.
const BASE_TEXT_LIMIT: usize = 1 << 18;
/// Each byte of the certificate raises that limit by this much.
const TEXT_LIMIT_PER_BYTE: usize = 64;

/// The declarations and statements of a well-formed certificate.
pub struct Contents<'a> {
    pub terms: Terms,
    pub certificate: Certificate<'a>,
    /// A printed statement or definition is cut short after this many bytes.
    pub text_limit: usize,
    /// For each declaration, the declarations that it mentions. A procedure mentions those in its body.
    mentioned_by_declaration: Vec<Vec<usize>>,
    /// For each theorem, the declarations that its statement mentions.
    mentioned_by_statement: Vec<Vec<usize>>,
    /// For the declaration of each procedure, the theorem that has its contract.
    contracts: BTreeMap<usize, usize>,
}

/// What a theorem states. It is serialised as the words that a reader sees.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
pub enum TheoremKind {
    #[serde(rename = "axiom")]
    Axiom,
    #[serde(rename = "lemma")]
    Lemma,
    #[serde(rename = "partial program")]
    PartialProgram,
    #[serde(rename = "total program")]
    TotalProgram,
    #[serde(rename = "extern procedure")]
    Extern,
    #[serde(rename = "partial procedure")]
    PartialProcedure,
    #[serde(rename = "total procedure")]
    TotalProcedure,
}

/// The declarations that something mentions, directly or through other declarations.
pub struct Dependencies {
    /// For each of them, the declaration before it on a shortest path there. One that is mentioned directly has none.
    predecessors: BTreeMap<usize, Option<usize>>,
}

impl Dependencies {
    /// The declarations, in the order of the certificate.
    pub fn declarations(&self) -> impl Iterator<Item = usize> {
        self.predecessors.keys().copied()
    }

    /// The declarations through which `declaration` is reached, outermost first. For example, if a statement mentions
    /// `f`, `f` calls `g` and `g` calls `h`, the path to `h` is `[f, g]`.
    pub fn path_to(&self, declaration: usize) -> Vec<usize> {
        let predecessor = |declaration: &usize| self.predecessors[declaration];
        let mut path: Vec<usize> = std::iter::successors(predecessor(&declaration), predecessor).collect();
        path.reverse();
        path
    }
}

impl<'a> Contents<'a> {
    /// Reads the declarations and the statements. The error is the kernel's reason to call the file malformed.
    pub fn open(bytes: &'a [u8]) -> Result<Self, String> {
        let mut terms = Terms::default();
        let certificate = Certificate::open(bytes, &mut terms).map_err(|failure| failure_text(&terms, &failure))?;

        // Opening made the same walks over the terms within its fuel, so these need no bound.
        terms.fuel = usize::MAX;
        let mut mentioned_by_statement = Vec::new();
        for theorem in &certificate.theorems {
            let mentioned = terms.named(&theorem.statement.roots());
            mentioned_by_statement.push(mentioned.map_err(|fault| failure_text(&terms, &fault.into()))?);
        }
        let mut mentioned_by_declaration = terms.seal().map_err(|fault| failure_text(&terms, &fault.into()))?;
        for &procedure in certificate.bodies.keys() {
            let mentioned = terms.named(&[terms.declarations[procedure].source]);
            let mentioned = mentioned.map_err(|fault| failure_text(&terms, &fault.into()))?;
            mentioned_by_declaration[procedure].extend(mentioned);
        }

        let theorems = certificate.theorems.iter().enumerate();
        let contracts = theorems
            .filter_map(|(index, theorem)| {
                Some((terms[theorem.statement.procedure(&terms)?].payload() as usize, index))
            })
            .collect();

        let text_limit = bytes.len().saturating_mul(TEXT_LIMIT_PER_BYTE).saturating_add(BASE_TEXT_LIMIT);
        Ok(Contents { terms, certificate, text_limit, mentioned_by_declaration, mentioned_by_statement, contracts })
    }

    pub fn theorems(&self) -> &[Theorem<'a>] {
        &self.certificate.theorems
    }

    /// The position of the theorem with this name.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.theorems().iter().position(|theorem| theorem.name == name)
    }

    /// The theorems that a user wrote and should review: the file's own claims, and the axioms. Every other theorem is
    /// only a part of some proof.
    pub fn claims_and_axioms(&self) -> impl Iterator<Item = usize> {
        (0..self.theorems().len()).filter(|&index| matches!(self.theorems()[index].role, Role::Claim | Role::Assumed))
    }

    /// The same, and the imported procedures. Their bodies are a part of what their callers claim.
    pub fn to_review(&self) -> impl Iterator<Item = usize> {
        let is_stated = |theorem: &Theorem| matches!(theorem.role, Role::Claim | Role::Assumed);
        (0..self.theorems().len()).filter(move |&index| is_stated(&self.theorems()[index]) || self.is_procedure(index))
    }

    pub fn is_procedure(&self, theorem: usize) -> bool {
        self.theorems()[theorem].contract_digest.is_some()
    }

    /// The declaration of the procedure that a theorem is about, if it is about one.
    pub fn procedure(&self, theorem: usize) -> Option<&Declaration> {
        self.theorems()[theorem].statement.procedure(&self.terms).map(|symbol| self.terms.declaration(symbol))
    }

    /// The theorem that has the contract of a declaration, if that is a procedure.
    pub fn contract_of(&self, declaration: usize) -> Option<usize> {
        self.contracts.get(&declaration).copied()
    }

    /// The digest of a procedure's own body, with the records and variables that it reaches, but not its callees'
    /// bodies.
    pub fn body_digest(&self, theorem: usize) -> Option<Digest> {
        let symbol = self.theorems()[theorem].statement.procedure(&self.terms)?;
        self.certificate.bodies.get(&(self.terms[symbol].payload() as usize)).copied()
    }

    /// A theorem's statement in source syntax.
    pub fn statement(&self, theorem: usize) -> String {
        source_forms::statement(&self.terms, &self.theorems()[theorem], self.text_limit)
    }

    /// The integers that each recursive call of a procedure lowers, if it has any.
    pub fn measure(&self, theorem: usize) -> Option<String> {
        let measure = &self.procedure(theorem)?.contract.measure;
        let mut printer = Printer::for_theorem(&self.terms, &self.theorems()[theorem], self.text_limit);
        printer.dialect = &source_forms::expressions::layout_of;
        if measure.is_empty() { None } else { Some(printer.fill(&vec!["$"; measure.len()].join(", "), measure)) }
    }

    /// The declarations that are no procedures. A procedure is printed as its theorem.
    pub fn definitions(&self) -> impl Iterator<Item = &Declaration> {
        self.terms.declarations.iter().filter(|declaration| declaration.kind != Kind::Procedure)
    }

    /// One of the [`definitions`](Self::definitions) in source syntax.
    pub fn definition(&self, declaration: &Declaration) -> String {
        source_forms::definition(&self.terms, declaration, self.text_limit)
    }

    /// The declarations on which the meaning of a theorem's statement depends.
    pub fn dependencies(&self, theorem: usize) -> Dependencies {
        self.dependencies_from(self.mentioned_by(theorem))
    }

    /// The declarations that a theorem's statement mentions itself.
    pub fn mentioned_by(&self, theorem: usize) -> impl Iterator<Item = usize> {
        self.mentioned_by_statement[theorem].iter().copied()
    }

    /// The declarations `roots` and all that they mention. The search is breadth-first, so its paths are shortest.
    pub fn dependencies_from(&self, roots: impl IntoIterator<Item = usize>) -> Dependencies {
        let mut predecessors = BTreeMap::new();
        let mut pending: VecDeque<_> = roots.into_iter().map(|root| (root, None)).collect();
        while let Some((declaration, predecessor)) = pending.pop_front() {
            if predecessors.contains_key(&declaration) {
                continue;
            }
            predecessors.insert(declaration, predecessor);
            for &mentioned in &self.mentioned_by_declaration[declaration] {
                pending.push_back((mentioned, Some(declaration)));
            }
        }
        Dependencies { predecessors }
    }

    pub fn kind(&self, theorem: usize) -> TheoremKind {
        let is_procedure = self.is_procedure(theorem);
        let theorem = &self.theorems()[theorem];
        if theorem.role == Role::Assumed {
            return if is_procedure { TheoremKind::Extern } else { TheoremKind::Axiom };
        }
        match theorem.statement.program {
            None => TheoremKind::Lemma,
            Some(program) if is_procedure && program.total => TheoremKind::TotalProcedure,
            Some(_) if is_procedure => TheoremKind::PartialProcedure,
            Some(program) if program.total => TheoremKind::TotalProgram,
            Some(_) => TheoremKind::PartialProgram,
        }
    }

    /// The sorted names of the axioms that a theorem rests on. An axiom does not list itself.
    pub fn assumptions(&self, theorem: usize) -> Vec<&'a str> {
        let axioms = self.theorems()[theorem].assumptions.iter().filter(|&&axiom| axiom != theorem);
        let mut names: Vec<_> = axioms.map(|&axiom| self.theorems()[axiom].name).collect();
        names.sort_unstable();
        names
    }

    /// The name and the role of each lemma that a theorem's proof cites.
    pub fn cited_lemmas(&self, theorem: usize) -> BTreeMap<&'a str, Role> {
        let lemmas = self.theorems()[theorem].uses.iter().map(|&lemma| &self.theorems()[lemma]);
        lemmas.map(|lemma| (lemma.name, lemma.role)).collect()
    }
}

/// The kernel's message for a failure.
pub(crate) fn failure_text(terms: &Terms, failure: &Failure) -> String {
    Printer::without_names(terms).failure(failure)
}
