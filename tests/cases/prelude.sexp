; The declarations and abbreviations that every case may use.

(let P (ptr Node))
(record Node (next P) (key int))
(record Box (flag bool) (inner Node) (cells (array int 2)) (links (array P 2)) (data (ptr int)) (owner (ptr Box)))
(record One (only int))

(var I int)
(var J int)
(var B bool)
(var H P)
(var G P)
(var R (ptr P))
(var A (array int 3))
(var Grid (array (array One 1) 2))
(var X Box)

(let a (? "a" bool))
(let b (? "b" bool))
(let c (? "c" bool))
(let i (? "i" int))
(let j (? "j" int))
(let k (? "k" int))
(let p (? "p" P))
(let q (? "q" P))
(let w (? "w" Ptr))
(let m (? "m" memory))
(let s (? "s" (set int)))
(let t (? "t" (map int bool)))
(let u (? "u" (seq int)))

(let (@ place) (load now place))
(let (&next node) (field node (field-name Node 0)))
(let (&key node) (field node (field-name Node 1)))
(let (->next node) (@ (&next node)))
(let (->key node) (@ (&key node)))
(let null (nil P))
(let (!= left right) (not (== left right)))
(let (exists type body) (not (forall type (not body))))
(let (scope-call symbol items) (call (scope-of symbol) now items))
(let no-units (empty (set Ptr)))
(let (one-unit place) (singleton (cast place)))
; The memory of `old`, and what every program's precondition says of it.
(let start (variable memory 0))
(let started (same now start))

(function Length (p) int (if (== p null) 0 (+ 1 (Length (->next p)))))
(function Keys (p) (set int) (if (== p null) (empty (set int)) (union (singleton (->key p)) (Keys (->next p)))))
(function Even (p) bool (if (== p null) true (Odd (->next p))))
(function Odd (p) bool (if (== p null) false (Even (->next p))))
(function Walk (p i) P (if (<= i 0) p (Walk (->next p) (- i 1))))
(function Sum (i) int (if (< i 0) 0 (+ (@ (element A i)) (Sum (- i 1)))))
(function Chosen () int (if (@ B) (@ I) (Length (@ H))))
(function Factorial (i) int (if (<= i 0) 1 (* i (Factorial (- i 1)))))
(function Share (i) int (/ 6 i))
(function Liar (a) bool (not (Liar a)))
(predicate Positive (p) (and (!= p null) (< 0 (->key p))))

; A premise that serves wherever the precondition is `false`, and one that serves nowhere else.
(let absurd (FALSE false))
(let useless (IDENTITY c c))
; Claims a triple, and proves it by `step`.
(let (proves pre code post ends step)
  (splice (requires pre) (ensures post) (program code ends)
    (CONSEQ (and started pre) post (AND-E-2 (and started pre) pre) step (IDENTITY post post))))

; Version 2. The first three locals of type `int`, and a pointer that is checked.
(let l0 (local int 0))
(let l1 (local int 1))
(let l2 (local int 2))
(let (! pointer) (checked now pointer))
; `step` concludes a triple with just this precondition and this postcondition.
(let (gives pre step post) (SEQ-ST (SEQ-ST (SKIP-ST pre) step) (SKIP-ST post)))
; From any triple, the one from `pre` to `true`, where `false` is a conjunct of `pre`.
(let (vacuous pre step) (CONSEQ pre true (CUT (PICK pre false) absurd) step (TRUE true)))
; The proof of a procedure whose body is `skip`, which starts from `pre` and ensures nothing.
(let (idle pre) (CONSEQ pre true (TRUE true) (SKIP-ST true) (TRUE true)))

; Paths for `edit`: the first declaration, the first theorem, and the arrays in that theorem's byte strings.
(let @declaration (splice 3 0))
(let @theorem (splice 4 0))
(let @statement (splice 4 0 4 0))
(let @proof (splice 4 0 6 0))
