; ASSIGN-ST and ALLOC-ST. An accepted case has the rule's conditions for its precondition, so it holds of no others.

(let (outside place units) (not (in (cast place) units)))
(let count "one premise for each condition of the write")

; H->key := I
(let target (&key (@ H)))
(let write (assign target (@ I)))
(let safe (and (!= target (nil (ptr int))) (def (@ I))))
(let kept (< (@ I) (@ J)))
(let apart (outside target (one-unit J)))
(let stays (outside target (one-unit H)))
(let computed (< 0 (load (store now target (@ I)) I)))
(let needs (and safe (and kept (and apart (and stays computed)))))
(let (by formula) (PICK needs formula))
(let (assigns premises) (ASSIGN-ST needs write k (< k (@ J)) (< 0 (@ I)) premises))
(accept assign (proves needs write (and (< (@ target) (@ J)) (< 0 (@ I))) total
  (assigns (splice (by safe) (by kept) (by apart) (by stays) (by computed)))))
(accept assign-as-in-the-paper (proves needs write (< (@ target) (@ J)) total
  (ASSIGN-ST needs write k (< k (@ J)) true (by safe) (by kept) (by apart) (by stays))))
(accept assign-keeps (proves needs write (def (def (@ J))) total
  (ASSIGN-ST needs write k (def (def (@ J))) true (by safe) (TOTAL (def (@ J))) (by apart))))
(accept assign-computes (proves needs write (< 0 (@ I)) total (ASSIGN-ST needs write k true (< 0 (@ I)) (by safe) (by computed))))
(let at-value (and (and (!= I (nil (ptr int))) (def (@ J))) (and (def (@ (element A (@ J)))) (outside I (one-unit (element A (@ J)))))))
(accept assign-scope-at-the-value (proves at-value (assign I (@ J)) (def (@ (element A (@ I)))) total
  (ASSIGN-ST at-value (assign I (@ J)) k (def (@ (element A k))) true (PICK at-value (and (!= I (nil (ptr int))) (def (@ J))))
    (PICK at-value (def (@ (element A (@ J))))) (PICK at-value (outside I (one-unit (element A (@ J))))))))
(reject assign-unsafe "proof that the write is safe"
  (assigns (splice (by (def (@ I))) (by kept) (by apart) (by stays) (by computed))))
(reject assign-undefined-value "proof that the write is safe"
  (assigns (splice (by (!= target (nil (ptr int)))) (by kept) (by apart) (by stays) (by computed))))
(reject assign-kept-part-unproved "proof of the kept part"
  (assigns (splice (by safe) (by safe) (by apart) (by stays) (by computed))))
(reject assign-within-a-scope "proof that the target is outside the scopes"
  (assigns (splice (by safe) (by kept) (by stays) (by stays) (by computed))))
(reject assign-moves-its-target "proof that the target is outside its own scope"
  (assigns (splice (by safe) (by kept) (by apart) (by apart) (by computed))))
(reject assign-computed-part-unproved "proof of the computed part"
  (assigns (splice (by safe) (by kept) (by apart) (by stays) (by kept))))
(reject assign-computed-before-the-write "proof of the computed part"
  (ASSIGN-ST needs write k true kept (by safe) (by kept)))
(reject assign-from-another-precondition "proof that the write is safe" (ASSIGN-ST a write k true true (by safe)))
(reject assign-without-premises count (ASSIGN-ST needs write k true true))
(reject assign-premise-missing count (assigns (splice (by safe) (by kept) (by apart) (by stays))))
(reject assign-premise-spare count (ASSIGN-ST needs write k true true (by safe) (by safe)))
(reject assign-premise-is-a-triple "a sequent, not a triple" (ASSIGN-ST a write k true true (SKIP-ST a)))
(reject assign-of-no-assignment "an assignment" (ASSIGN-ST false (alloc H) k true true absurd))
(reject assign-for-a-term "a logical variable" (ASSIGN-ST false write (@ J) true true absurd))
(reject assign-for-now "a logical variable" (ASSIGN-ST false write now true true absurd))
(reject assign-for-other-type "type of a variable's value" (ASSIGN-ST false write a true true absurd))
(reject assign-keeps-no-formula "a formula" (ASSIGN-ST false write k i true absurd absurd))
(reject assign-keeps-no-formula-beside-one "a formula" (ASSIGN-ST false write k i a absurd absurd absurd))
(reject assign-computes-no-formula "a formula" (ASSIGN-ST false write k true i absurd absurd))

; What a formula needs in order to be kept over I := 1.
(let safe-one (and (!= I (nil (ptr int))) (def 1)))
(let (all-of formula apart) (and safe-one (and formula apart)))
(let (keeps name formula apart) (accept name (proves (all-of formula apart) (assign I 1) formula total
  (ASSIGN-ST (all-of formula apart) (assign I 1) k formula true
    (PICK (all-of formula apart) safe-one) (PICK (all-of formula apart) formula) (PICK (all-of formula apart) apart)))))
(let not-b (outside I (one-unit B)))
(let not-j (outside I (one-unit J)))
(let some-memory (choice memory true))
(keeps keeps-a-term (not (== (@ B) (< (@ J) 0))) (outside I (union (one-unit B) (one-unit J))))
(keeps keeps-a-conditional-term (if a (@ B) b) (outside I (if a (one-unit B) no-units)))
(keeps keeps-connectives (or (and (@ B) a) (implies (def (@ J)) (same 1 (@ J)))) (and not-b (and not-j not-j)))
(keeps keeps-negation (not (or (@ B) a)) not-b)
(keeps keeps-equivalence (== (def (@ J)) (@ B)) (and not-j not-b))
(keeps keeps-a-conditional-formula (if (@ B) (def (@ J)) (@ B)) (and (and not-b not-j) not-b))
(keeps keeps-all (forall P (Even (bound P 0))) (forall P (outside I (scope-call Even (args (bound P 0))))))
(keeps keeps-a-scope (== no-units (scope-call Length (args (@ H))))
  (outside I (union (one-unit H) (scope-call Length (args (@ H))))))
(keeps keeps-a-read-of-another-memory (< 0 (load some-memory (&key (@ H)))) (outside I (one-unit H)))
(keeps keeps-a-call-in-another-memory (call Even some-memory (args (@ H))) (outside I (one-unit H)))
(keeps keeps-a-formula-of-another-memory (and (unique some-memory H) (@ B)) not-b)
; A read of a memory variable is a formula, so each side of `==` has a condition of its own.
(let both-sides (== (load m (field (@ (&owner X)) (field-name Box 0))) (@ B)))
(let (&owner box) (field box (field-name Box 5)))
(let each-side (all-of both-sides (and (outside I (one-unit (&owner X))) not-b)))
(accept keeps-a-read-of-a-memory-variable (ASSIGN-ST each-side (assign I 1) k both-sides true
  (PICK each-side safe-one) (PICK each-side both-sides) (PICK each-side (and (outside I (one-unit (&owner X))) not-b))))
(let (unscoped name formula)
  (reject name "a term that has a scope" (ASSIGN-ST false (assign I 1) k formula true absurd absurd absurd)))
(unscoped keeps-no-predicate (Positive p))
(unscoped keeps-no-predicate-in-another-memory (call Positive m (args (@ H))))
(unscoped keeps-no-unique (unique now H))
(unscoped keeps-no-ptr-init (ptr-init now w))
(unscoped keeps-no-untouched (untouched now w))
(unscoped keeps-no-bare-now started)
(unscoped keeps-no-choice (< 0 (choice int (== (bound int 0) (@ I)))))
(unscoped keeps-no-quantifier-in-a-term (< 0 (if (forall int (@ B)) 1 0)))
(unscoped keeps-no-connective-in-a-term (< 0 (if (def (@ B)) 1 0)))
(unscoped keeps-no-store (load (store now J 1) B))
(unscoped keeps-no-call-after-a-store (call Even (store now J 1) (args p)))
(unscoped keeps-no-conditional-memory (load (if a now now) B))
(unscoped keeps-no-conditional-memory-compared (same (if a now m) m))
(unscoped keeps-no-height (< 0 (height Length now (args p))))
(unscoped keeps-no-root (in-heap (root (cast (@ H)))))
(unscoped keeps-no-witness (< 0 (witness (Keys p) s)))
(unscoped keeps-no-position (< 0 (position u (@ I))))

; H->next := alloc(Node)
(let link (&next (@ H)))
(let fresh (alloc link))
(let some (!= link (nil (ptr P))))
(let beside (outside link (one-unit B)))
(let steady (outside link (one-unit H)))
(let given (and some (and (@ B) (and beside steady))))
(let (from formula) (PICK given formula))
(let (facts formula)
  (and (and (and (and formula (in-heap (cast (@ link)))) (unique now link)) (ptr-init now (cast (@ link)))) (!= (@ link) null)))
(accept alloc-as-in-the-paper (proves given fresh (facts (@ B)) total
  (ALLOC-ST given fresh q (@ B) true 1 (from some) (from (@ B)) (from beside) (from steady))))
(accept alloc-keeps (proves given fresh (@ B) total
  (ALLOC-ST given fresh q (@ B) true 0 (from some) (from (@ B)) (from beside))))

; H := alloc(Node) makes H unique, since the object was untouched.
(let placed (store now H q))
(let h-some (!= H (nil (ptr P))))
(let new-is-unique (CUT (UNIQUE-NEW (untouched now (cast q)) (def placed) (unique placed H))
  (STORE-DEFINED (def now) (def H) (def q) (same H (nil (ptr P))) (def placed))
  (TOTAL now) (TOTAL H) (TOTAL q) (PVAR-NIL (same H (nil (ptr P))))))
(accept alloc-computes (proves h-some (alloc H) (unique now H) total
  (ALLOC-ST h-some (alloc H) q true (unique now H) 0 (IDENTITY h-some h-some) new-is-unique)))
(accept alloc-keeps-and-computes (proves h-some (alloc H) (and h-some (unique now H)) total
  (ALLOC-ST h-some (alloc H) q h-some (unique now H) 0 (IDENTITY h-some h-some) (IDENTITY h-some h-some) new-is-unique)))
(reject alloc-computes-another-object "proof of the computed part"
  (ALLOC-ST h-some (alloc H) p true (unique now H) 0 (IDENTITY h-some h-some) new-is-unique))
(reject alloc-untouched-for-the-kept-part "proof of the kept part"
  (ALLOC-ST h-some (alloc H) q (def (def 1)) true 0 (IDENTITY h-some h-some)
    (CUT (TOTAL (def 1)) (AND-I (untouched now (cast q)) (def (def 1)) (and (untouched now (cast q)) (def (def 1))))
      (AND-E-2 (and (untouched now (cast q)) (def (def 1))) (def (def 1))))))
(reject alloc-unsafe "proof that the write is safe" (ALLOC-ST given fresh q true true 0 (from steady)))
(reject alloc-kept-part-unproved "proof of the kept part"
  (ALLOC-ST given fresh q (@ B) true 0 (from some) (from some) (from beside)))
(reject alloc-within-a-scope "proof that the target is outside the scopes"
  (ALLOC-ST given fresh q (@ B) true 0 (from some) (from (@ B)) (from steady)))
(reject alloc-facts-when-the-target-moves "proof that the target is outside its own scope"
  (ALLOC-ST given fresh q true true 1 (from some) (from beside)))
(reject alloc-facts-without-their-premise count (ALLOC-ST given fresh q true true 1 (from some)))
(reject alloc-without-premises count (ALLOC-ST given fresh q true true 0))
(reject alloc-keeps-no-unique "a term that has a scope" (ALLOC-ST false fresh q (unique now G) true 0 absurd absurd absurd))
(reject alloc-facts-flag "the operands that the rule takes" (ALLOC-ST false (alloc H) q true true 2 absurd))
(reject alloc-of-no-allocation "an allocation" (ALLOC-ST false (assign H null) q true true 0 absurd))
(reject alloc-object-is-a-term "a logical variable" (ALLOC-ST false fresh null true true 0 absurd))
(reject alloc-object-of-other-type "ill-typed store" (ALLOC-ST false fresh (? "n" (ptr int)) true true 0 absurd))
; Each of these would say that the new object is, or is not, a logical constant.
(reject alloc-object-in-the-precondition "a new variable"
  (ALLOC-ST (and some (def q)) fresh q true true 0 (PICK (and some (def q)) some)))
(reject alloc-object-in-the-kept-part "a new variable" (ALLOC-ST false fresh q (def q) true 0 absurd absurd))
(reject alloc-object-in-the-computed-part "a new variable" (ALLOC-ST false fresh q true (== (@ link) q) 0 absurd absurd))
(reject alloc-object-under-a-binder "a new variable" (ALLOC-ST false fresh q true (forall int (def q)) 0 absurd absurd))
(reject alloc-differs-from-a-constant "postcondition of the last step"
  (requires false) (ensures (!= (@ H) p)) (program (alloc H) total)
  (ALLOC-ST (and started false) (alloc H) q true true 1 (CUT (AND-E-2 (and started false) false) absurd)))
