(version 2)
; Proofs of false claims about procedures. Where a true claim has almost the same proof, that is here too, so that
; nothing but the fault at hand can reject the false one.

(let (follows promised wanted) (implies (same promised true) wanted))
(let (jump callee) (invoke callee (args) (args)))
(let (falls low high) (and (<= 0 high) (< low high)))
(let (conjoin left right first second) (CUT (AND-I left right (and left right)) first second))
; What a call needs in order to establish `true`, and its proof. `chosen` is `promised` at the memory of FORALL-I.
(let (afterwards promised) (forall memory (follows promised true)))
(let (trivially promised chosen)
  (CUT (TRUE true) (IMPLIES-I-2 true (follows chosen true)) (FORALL-I (afterwards promised))))
; The proof of a body that only calls `callee`, which requires and ensures nothing.
(let (jumps callee) (CONSEQ started true (conjoin (def (args)) (afterwards true) (TOTAL (args)) (trivially true true))
  (CALL-ST (jump callee) true) (TRUE true)))

; Calls that never return
(let forever (procedure g () () (while true skip)
  (CONSEQ started true (TRUE true) (WHILE-ST true true (TOTAL true) (idle (and true true))) (TRUE true))))
(accept partial-caller-of-a-partial-callee forever (procedure f () () (jump g) (jumps g)))
(reject total-caller-of-a-partial-callee "a proof that the program ends" forever (procedure f () () (jump g) (total) (jumps g)))
(let (circle ends) (splice (procedure g () () (jump f) ends (jumps f)) (procedure f () () (jump g) ends (jumps g))))
(accept partial-cycle-of-calls (circle (splice)))
(reject cycle-of-calls-with-no-measure "proof of the precondition" (circle (total)))
(reject call-of-itself-with-no-measure "proof of the precondition" (procedure f () () (jump f) (total) (jumps f)))

; `f(i)` calls `f(0)` for ever. Some integer is above 0, but it need not be the `i` of this call.
(let again (invoke f (args 0) (args)))
(let (below limit) (and (and (def (args 0)) (falls 0 limit)) (afterwards true)))
(let (evident order) (CUT (TOTAL (order 0 1)) (TOTAL 0) (TOTAL 1)
  (EXCLUDED-MIDDLE (def (order 0 1)) (order 0 1) (not (order 0 1))) (ARITH 1 (not (order 0 1)))))
(let below-1 (conjoin (and (def (args 0)) (falls 0 1)) (afterwards true)
  (conjoin (def (args 0)) (falls 0 1) (CUT (TOTAL (args 0)) (TOTAL 0) (TOTAL (args)))
    (conjoin (<= 0 1) (< 0 1) (evident <=) (evident <)))
  (trivially true true)))
(let below-some (exists int (below (bound int 0))))
(let some-limit (CUT below-1 (NOT-NOT-I (below 1) (not (not (below 1)))) (FORALL-E below-some 1) (TOTAL 1)))
(accept some-integer-is-above-0 (ensures below-some) some-limit)
(let (endless steps) (procedure f (i) () again (total) (measure i) steps))
(let new "a new variable")
(reject measure-bound-by-exists new
  (endless (CONSEQ (and started (same l0 i)) true some-limit (EXISTS i (CALL-ST again true)) (TRUE true))))
; In each round of a loop its variable has a new value, which the call would then be compared with.
(let (void pre post) (CONSEQ pre post (CUT (PICK pre false) absurd) (CALL-ST again false) absurd))
(let (loop-by-variant variable) (WHILE-TOTAL false true l0 variable absurd (CUT (PICK (and false true) false) absurd)
  (void (and (and false true) (same l0 variable)) (and false (< l0 variable)))))
(let (loop-by-measure variable) (WHILE-MEASURED false true absurd
  (void (and false true) (exists int (and false (falls (bound int 0) variable)))) variable))
(let (looping step) (procedure f (i) () (while true again) (total) (measure i) (requires false)
  (vacuous (and (and started (same l0 i)) false) step)))
(accept measure-beside-a-variant (looping (loop-by-variant k)))
(reject measure-bound-by-a-variant new (looping (loop-by-variant i)))
(accept measure-beside-a-loop-measure (looping (loop-by-measure k)))
(reject measure-bound-by-a-loop-measure new (looping (loop-by-measure i)))

; Exits
(let (leave assertion) (EXIT-ST (exit 0) (or assertion false)))
(let at-the-exit "assertion of the exit from the block")
(reject exit-skips-the-postcondition at-the-exit
  (procedure f () () (labelled (exit 0)) (ensures false) (BLOCK-ST (leave started))))
(reject exit-leaves-the-procedure "exits of the last step" (procedure f () () (exit 0) (ensures false) (leave started)))
; `while (true) continue;` keeps the invariant, but does not lower the variant.
(let round (and (and true true) (same 0 k)))
(reject exit-skips-the-variant at-the-exit (procedure f () () (while true (labelled (exit 0))) (total)
  (CONSEQ started true (TRUE true)
    (WHILE-TOTAL true true 0 k (TOTAL true)
      (CUT (TOTAL (<= 0 0)) (TOTAL 0) (EXCLUDED-MIDDLE (def (<= 0 0)) (<= 0 0) (not (<= 0 0))) (ARITH 1 (not (<= 0 0))))
      (BLOCK-ST (CONSEQ round (and true (< 0 k)) (TRUE true) (leave true) absurd)))
    (TRUE true))))

; Locals. This callee gives its own first local the value 1.
(let procedural "a term with no local and no check")
(let (sets-its-parameter post) (procedure g (i) () (set-local l0 1) (ensures post)
  (CONSEQ (and started (same l0 i)) (same l0 1) (conjoin (def 1) (same 1 1) (TOTAL 1) (TRANS (same 1 1)))
    (LOCAL-ST (set-local l0 1) (same l0 1)) (IDENTITY (same l0 1) (same l0 1)))))
(reject argument-changed-by-the-callee "postcondition of the last step" (sets-its-parameter (same i 1)))
(reject local-captured-in-a-postcondition procedural (sets-its-parameter (same l0 1)))
(reject local-captured-in-a-precondition procedural (procedure g (i) () extern (requires (< 0 l0))))
; The callee's result is its own `l1`, which is not the caller's.
(let successor (procedure g (i) (j) extern (ensures (== j (+ i 1)))))
(let result (bound int 0))
(let (calling target post promised wanted) (splice successor
  (gives (and (def (args l0)) (forall memory (forall int (follows promised wanted))))
    (CALL-ST (invoke g (args l0) (args target)) post) post)))
(accept local-kept-by-the-callee (calling l2 (< l0 l1) (== result (+ l0 1)) (< l0 l1)))
(reject local-changed-by-the-callee "middle assertion" (calling l2 (< l0 l1) (== result (+ l0 1)) (< l0 result)))
(accept result-into-its-argument (calling l0 (< 0 l0) (== result (+ l0 1)) (< 0 result)))
(reject result-is-also-the-argument "middle assertion" (calling l0 false (== result (+ result 1)) false))
(reject result-keeps-the-argument "middle assertion" (calling l0 (< 0 l0) (== result (+ l0 1)) (< 0 l0)))
(reject lemma-mentions-a-local procedural (requires (< 0 l0)) (ensures (< 0 l0)) (IDENTITY (< 0 l0) (< 0 l0)))
(reject axiom-mentions-a-local procedural (axiom positive (ensures (< 0 l0))))

; `f` calls `h`, which calls `g`, which calls `f`. Only `g` names the assumption, and it comes neither first nor last.
(let (cycle middle) (splice (procedure h () () (jump g) (jumps g)) middle (procedure f () () (jump h) (jumps h))))
(assumes axiom-through-a-cycle-of-calls (axiom anything (ensures false))
  (cycle (procedure g () () (jump f) (uses anything) (jumps f))))
(assumes extern-through-a-cycle-of-calls (procedure e () () extern)
  (cycle (procedure g () () (sequence (jump f) (jump e)) (SEQ-ST (jumps f)
    (CONSEQ true true (conjoin (def (args)) (afterwards true) (TOTAL (args)) (trivially true true)) (CALL-ST (jump e) true) (TRUE true))))))

; Access to a place that is not `nil`, but may be dead. Both proofs would do for a program.
(let unchecked "program of the last step")
(let read (set-local (local P 0) (@ (@ R))))
(let readable (def (@ (@ R))))
(reject read-not-checked unchecked (procedure f () () read (requires readable)
  (CONSEQ (and started readable) true (PICK (and started readable) readable) (LOCAL-ST read true) (TRUE true))))
(reject read-not-valid "proof of the precondition" (procedure f () () read (requires readable)
  (CONSEQ (and started readable) true (PICK (and started readable) readable)
    (LOCAL-ST (set-local (local P 0) (@ (! (@ (! R))))) true) (TRUE true))))
(let write (assign (@ R) null))
(let writable (and (!= (@ R) (nil (ptr P))) (def null)))
(let (writes code) (ASSIGN-ST (and started writable) code p true true (PICK (and started writable) writable)))
(accept write-in-a-program (requires writable) (program write total) (writes write))
(reject write-not-checked unchecked (procedure f () () write (requires writable) (writes write)))
(reject write-not-valid "proof that the write is safe"
  (procedure f () () write (requires writable) (writes (assign (! (@ (! R))) null))))
(reject condition-not-checked unchecked (procedure f () () (while (@ B) skip) (requires false)
  (vacuous (and started false) (WHILE-ST false (@ B) absurd
    (CONSEQ (and false (@ B)) false (PICK (and false (@ B)) false) (SKIP-ST false) absurd)))))

; `free(place)`, where `place` is `pointer` with the local `own` for its parameter. Each `pointer` here is valid, which
; is not enough: FREEABLE-I also asks that it starts its allocation.
(let v (? "v" (ptr int)))
(let lv (local (ptr int) 0))
(let (release place) (invoke (free int) (args place) (args)))
(let (released memory place) (releases now memory (cast place)))
(let (allowed place) (or (== place (nil (ptr int))) (freeable now (cast place))))
(let (before-free place) (and (and (def (args place)) (allowed place)) (afterwards (released (bound memory 0) place))))
(let (is-valid place) (valid now (cast place)))
(let (starts place) (same (base (cast place)) (cast place)))
(let (usable place) (and (def (args place)) (is-valid place)))
(let (entry parameter own known) (and (and started (same own parameter)) known))
; Proves `from ⊢ before-free(pointer)`, with the further hypothesis `starts(pointer)` unless `start-proof` removes it.
(let (meets pointer from start-proof)
  (conjoin (and (def (args pointer)) (allowed pointer)) (afterwards (released (bound memory 0) pointer))
    (conjoin (def (args pointer)) (allowed pointer) (PICK from (def (args pointer)))
      (CUT (FREEABLE-I (is-valid pointer) (starts pointer) (freeable now (cast pointer))) (PICK from (is-valid pointer))
        start-proof (OR-I-2 (freeable now (cast pointer)) (allowed pointer))))
    (trivially (released (bound memory 0) pointer)
      (released (choice memory (follows (released (bound memory 0) pointer) true)) pointer))))
(let (may-free parameter own pointer place from start-proof) (CUT (meets pointer from start-proof)
  (SAME-TRUE-2 (same (before-free place) (before-free pointer)) (before-free pointer) (before-free place))
  (SUBST own parameter (before-free place)) (PICK from (same own parameter))))
(let (frees-valid parameter own pointer place) (procedure f (parameter) () (release place) (requires (usable pointer))
  (CONSEQ (entry parameter own (usable pointer)) true
    (may-free parameter own pointer place (entry parameter own (usable pointer)) (splice))
    (CALL-ST (release place) true) (TRUE true))))
(let unmet "proof of the precondition")
(reject free-of-a-field unmet (frees-valid p (local P 0) (&key p) (&key (local P 0))))
(reject free-of-the-middle-of-a-row unmet (frees-valid v lv (shift v 1) (shift lv 1)))
(reject free-of-a-variable unmet (procedure f () () (release I) (requires (usable I))
  (CONSEQ (and started (usable I)) true (meets I (and started (usable I)) (splice)) (CALL-ST (release I) true) (TRUE true))))
(let owned (entry v lv (and (usable v) (starts v))))
(let (frees-owned code post after) (procedure f (v) () code (requires (usable v) (starts v))
  (after (CONSEQ owned post (may-free v lv v lv owned (PICK owned (starts v))) (CALL-ST (release lv) post) (IDENTITY post post)))))
(let (alone step) step)
(let (and-again step) (SEQ-ST step (CALL-ST (release lv) true)))
(accept free-of-a-start (frees-owned (release lv) true alone))
(reject free-twice unmet (frees-owned (sequence (release lv) (release lv)) (before-free lv) and-again))
