; What version 2 adds is accepted in a file of that version, and rejected in one of version 1.

(accept smallest-of-2 (version 2))
(reject digest-of-another-version "the digest of the bytes before it" (version 2) (edit (4) (array))
  (trailer 58207c1c0844b2dd4b2966838d22116894b070e7d8d05e184f3f798575af2437bca4))

(let (later name-in-2 name-in-1 cause items) (splice (accept name-in-2 (version 2) items) (reject name-in-1 cause items)))
(later first-operator-in-2 first-operator-in-1 "ill-typed signed" (terms (signed 8)))
(later last-operator-in-2 last-operator-in-1 "ill-typed exit" (terms (exit 0)))
(later machine-variable-in-2 machine-variable-in-1 "ill-typed unsigned" (var V (unsigned 8)))
(later validity-in-2 validity-in-1 "ill-typed valid" (requires (valid now w)))
(later type-of-a-memory-in-2 type-of-a-memory-in-1 "ill-typed types" (terms (types memory no-types)))
(later memory-argument-in-2 memory-argument-in-1 "ill-typed types" (terms (args now)))
(later old-memory-in-2 old-memory-in-1 "ill-typed old"
  (splice (requires (same now (old now))) (program skip total) (idle (and started started))))
(later lemma-of-a-memory-in-2 lemma-of-a-memory-in-1 "the type of a value" (parameters memory))
(later predicate-of-a-memory-in-2 predicate-of-a-memory-in-1 "the type of a value" (predicate Q (m) true))
(later procedure-in-2 procedure-in-1 "ill-typed procedure" (procedure f () () skip (idle started)))

; These three need no node of version 2.
(let later-rule "a rule that the file's version has")
(later cases-in-2 cases-in-1 later-rule (CASES (SKIP-ST a) (SKIP-ST a)))
(let stuck (and false true))
(later measured-while-in-2 measured-while-in-1 later-rule
  (WHILE-MEASURED false true absurd (CONSEQ stuck (and false false) (PICK stuck false) (SKIP-ST false) absurd)))
(reject kind-procedure-in-1 "ill-typed procedure" (procedure f () () extern) (edit (4) (array)))
(reject measure-in-1 "a theorem of seven parts, or eight for a procedure" (measure))

; The index has the digests of the last theorem. They are equal for these three.
(let claim (splice (requires (Positive p)) (ensures (Positive p)) (IDENTITY (Positive p) (Positive p))))
(accept lemma-in-1 claim)
(accept lemma-in-2 (version 2) claim)
(accept lemma-beside-a-procedure (version 2) (procedure f () () skip (idle started)) claim)
; Each of these statements is of version 2 for one reason, and its digest says so.
(accept statement-with-a-later-node (version 2) (requires (valid now w)))
(accept statement-reaches-a-later-field (version 2) (record S (x (signed 8))) (parameters (ptr S)))
(accept statement-reaches-a-later-result (version 2) (var V (signed 8)) (requires (def V)))
(accept statement-reaches-a-later-body (version 2) (function F (w) bool (valid now w)) (function E () bool (F (nil Ptr)))
  (requires (E)))
(accept statement-with-a-later-proof (version 2) (terms (signed 8)))
