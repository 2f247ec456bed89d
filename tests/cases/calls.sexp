(version 2)
; CALL-ST, and the bound below which a recursion must stay.

(let ends "a proof that the program ends")
(let (follows promised wanted) (implies (same promised true) wanted))
(let (jump callee) (invoke callee (args) (args)))
; The precondition of a call that has no results, promises nothing and must establish nothing.
(let afterwards (forall memory (follows true true)))
(let (exactly pre statement post) (gives pre (CALL-ST statement post) post))

(accept smallest (procedure f () () extern) (exactly (and (def (args)) afterwards) (jump f) true))
; The memory, the two results, and the arguments, which are read before the call.
(let later (bound memory 2))
(let first (bound int 1))
(let second (bound bool 0))
(let flag (local bool 0))
(accept contract
  (procedure f (i p) (j a) extern (requires (< i (->key p))) (ensures (== a (< (+ i j) (- (->key p) (old (@ I)))))))
  (exactly
    (and (and (def (args l1 (@ H))) (< l1 (->key (@ H))))
      (forall memory (forall int (forall bool
        (follows (== second (< (+ l1 first) (- (load later (&key (@ H))) (@ I))))
          (and second (< (+ first l0) (+ (load later I) (load start I)))))))))
    (invoke f (args l1 (@ H)) (args l1 flag))
    (and flag (< (+ l1 l0) (+ (@ I) (load start I))))))
; The caller's logical variables have the numbers of the callee's, and are not replaced.
(accept variables-of-the-caller (procedure f (i) (j) extern (ensures (< i j)))
  (exactly
    (and (def (args 5)) (forall memory (forall int (follows (< 5 (bound int 0)) (< (variable int 0) (variable int 1))))))
    (invoke f (args 5) (args l0)) (< (variable int 0) (variable int 1))))
(accept under-a-binder (procedure f () (i) extern (ensures (forall int (< (bound int 0) i))))
  (exactly
    (and (def (args)) (forall memory (forall int (follows (forall int (< (bound int 0) (bound int 1)))
      (forall bool (< (bound int 1) (load (bound memory 2) I)))))))
    (invoke f (args) (args l0)) (forall bool (< l0 (@ I)))))
(accept one-local-for-two-results (procedure f () (i j) extern (ensures (< i j)))
  (exactly
    (and (def (args)) (forall memory (forall int (forall int (follows (< first (bound int 0)) (< first 0))))))
    (invoke f (args) (args l0 l0)) (< l0 0)))
(let node (local P 0))
(accept new (exactly
  (and (and (def (args l0)) (<= 1 l0)) (forall memory (forall P
    (follows (and (allocates now (bound memory 1) (cast (bound P 0))) (== (extent (bound memory 1) (bound P 0)) l0))
      (valid (bound memory 1) (cast (bound P 0)))))))
  (invoke (new Node) (args l0) (args node)) (valid now (cast node))))
(accept free (exactly
  (and (and (def (args (@ H))) (or (== (@ H) null) (freeable now (cast (@ H)))))
    (forall memory (follows (releases now (bound memory 0) (cast (@ H))) (load (bound memory 0) B))))
  (invoke (free Node) (args (@ H)) (args)) (@ B)))
(reject of-another-statement "a call" (CALL-ST skip true))
(reject to-no-formula "ill-typed implies" (procedure f () () extern) (CALL-ST (jump f) i))

; Which calls end
(let (calls name statement items)
  (procedure name () () statement items (requires false) (vacuous (and started false) (CALL-ST statement true))))
(accept total-calls-total (procedure g () () skip (total) (idle started)) (calls f (jump g) (total)))
(accept partial-calls-total (procedure g () () skip (total) (idle started)) (calls f (jump g) (splice)))
(assumes total-calls-total-extern (procedure g () () extern (total)) (calls f (jump g) (total)))
(reject total-calls-partial-extern ends (procedure g () () extern) (calls f (jump g) (total)))
(accept total-calls-new (calls f (invoke (new int) (args 1) (args (local (ptr int) 0))) (splice (total) (measure 1))))
(accept total-calls-free (calls f (invoke (free int) (args I) (args)) (splice (total) (measure 1))))
; Without a bound no call is total, and the bound of one proof does not reach the next.
(let in-a-loop (WHILE-MEASURED false true absurd
  (CONSEQ (and false true) (and false false) (CUT (PICK (and false true) false) absurd) (CALL-ST (jump g) false) absurd)))
(let ending (procedure g () () skip (total) (idle started)))
(accept call-ends-under-a-bound ending (procedure f () () skip (total) in-a-loop (idle started)))
(reject call-in-a-partial-proof "a body that ends" ending (procedure f () () skip in-a-loop (idle started)))
(reject call-in-a-lemma "a body that ends" ending in-a-loop)

; A procedure of one integer, whose body is the call of `callee`. Its precondition has `lower` for the measures.
(let entry (and (and started (same l0 i)) false))
(let (down callee) (invoke callee (args (- l0 1)) (args)))
(let ready (and (def (args (- l0 1))) false))
(let (recursive name callee items pre) (procedure name (i) () (down callee) (requires false) items
  (exactly pre (down callee) true) (vacuous entry (CALL-ST (down callee) true))))
(let (falls low high) (and (<= 0 high) (< low high)))
(let (with lower) (and (and ready lower) afterwards))
(let without (and ready afterwards))
(accept recursion (recursive f f (splice (total) (measure i)) (with (falls (- l0 1) i))))
(accept recursion-on-memory (recursive f f (splice (total) (measure (@ I))) (with (falls (@ I) (load start I)))))
(accept recursion-by-three (recursive f f (splice (total) (measure 7 i (@ I)))
  (with (or (falls 7 7) (and (== 7 7) (or (falls (- l0 1) i) (and (== (- l0 1) i) (falls (@ I) (load start I)))))))))
(accept recursion-by-none (recursive f f (total) (with false)))
(accept recursion-with-sugar (recursive f f (splice (total) (measure (after I i (@ J))))
  (with (falls (load (store now I (- l0 1)) J) (load (store start I i) J)))))
(accept partial-recursion (recursive f f (measure i) without))
(accept cycle
  (recursive f g (splice (total) (measure i)) (with (falls (+ (- l0 1) 1) i)))
  (recursive g h (splice (total) (measure (+ i 1))) (with (falls (+ (- l0 1) 2) (+ i 1))))
  (recursive h f (splice (total) (measure (+ i 2))) (with (falls (- l0 1) (+ i 2)))))
(accept call-out-of-a-cycle (recursive f g (splice (total) (measure i i)) without)
  (recursive g g (splice (total) (measure i)) (with (falls (- l0 1) i))))
(let as-long "a measure as long as the caller's")
(reject longer-measure as-long (recursive f g (splice (total) (measure i)) without) (recursive g f (measure i i) without))
(reject shorter-measure as-long (recursive f g (splice (total) (measure i i)) without) (recursive g f (measure i) without))
(reject partial-member-of-a-cycle ends
  (recursive f g (splice (total) (measure i)) (with (falls (- l0 1) i))) (recursive g f (measure i) without))

; A rule may bind a variable that the bound does not contain.
(let (binding variable items) (procedure f (i j) () skip items (EXISTS variable (idle true))
  (idle (and (and started (same l0 i)) (same l1 j)))))
(accept binds-another-parameter (binding j (splice (total) (measure i))))
(accept binds-the-start (binding start (splice (total) (measure i))))
(accept binds-in-a-partial-proof (binding i (measure i)))
(reject binds-the-second-measure "a new variable" (binding j (splice (total) (measure i j))))
(reject binds-the-start-of-the-measure "a new variable" (binding start (splice (total) (measure (@ I)))))
