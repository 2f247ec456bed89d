; SKIP-ST, CONSEQ, SEQ-ST, IF-ST, WHILE-ST and EXISTS.

(let ends "a proof that the program ends")
(let sequent "a sequent, not a triple")
(let triple "a triple, not a sequent")
; {pre} skip {post}, for a conjunct `post` of `pre`; and the same with `false` among the conjuncts.
(let (weaken pre post) (CONSEQ pre post (PICK pre post) (SKIP-ST post) (IDENTITY post post)))
(let (void pre post) (CONSEQ pre post (PICK pre false) (SKIP-ST false) absurd))
; {pre} while (true) skip {post}, which is not total.
(let forever (while true skip))
(let (spin pre post) (CONSEQ pre post (TRUE true)
  (WHILE-ST true true (TOTAL true) (weaken (and true true) true))
  (CUT (AND-E-2 (and true (not true)) (not true)) (NON-CONTRADICTION true (not true)) (TRUE true))))

(accept skip (proves a skip a total (SKIP-ST a)))
(reject skip-of-no-formula "a formula" (SKIP-ST i))

(accept conseq (proves (and a b) skip (or a c) total
  (CONSEQ (and a b) (or a c) (AND-E-1 (and a b) a) (SKIP-ST a) (OR-I-1 a (or a c)))))
(accept conseq-partial (proves a forever false partial (spin a false)))
(reject conseq-stays-partial ends (proves a forever false total (spin a false)))
(reject conseq-weaker-precondition "proof of the precondition"
  (CONSEQ (or a b) a (OR-I-1 a (or a b)) (SKIP-ST a) (IDENTITY a a)))
(reject conseq-stronger-postcondition "proof of the postcondition"
  (CONSEQ a (and a b) (IDENTITY a a) (SKIP-ST a) (AND-E-1 (and a b) a)))
(reject conseq-from-no-formula "a formula" (CONSEQ i true (TRUE true) (SKIP-ST true) (TRUE true)))
(reject conseq-to-no-formula "a formula" (CONSEQ false i absurd (SKIP-ST false) absurd))
(reject conseq-of-a-sequent triple (CONSEQ a a (IDENTITY a a) (IDENTITY a a) (IDENTITY a a)))
(reject conseq-by-a-triple sequent (CONSEQ b a (SKIP-ST a) (SKIP-ST a) (IDENTITY a a)))

(accept seq (proves (and (and a b) c) (sequence skip skip) a total
  (SEQ-ST (weaken (and (and a b) c) (and a b)) (weaken (and a b) a))))
(accept seq-in-order (proves a (sequence skip forever) b partial (SEQ-ST (SKIP-ST a) (spin a b))))
(reject seq-first-may-not-end ends (proves a (sequence forever skip) b total (SEQ-ST (spin a b) (SKIP-ST b))))
(reject seq-second-may-not-end ends (proves a (sequence skip forever) b total (SEQ-ST (SKIP-ST a) (spin a b))))
(reject seq-middles-differ "middle assertion" (SEQ-ST (SKIP-ST a) (SKIP-ST b)))
(reject seq-of-a-sequent triple (SEQ-ST (SKIP-ST a) (IDENTITY a a)))

(let test (@ B))
(let ready (def test))
(let defined (IDENTITY ready ready))
(let holds (and ready test))
(let fails (and ready (not test)))
(let is-defined "proof that the condition is defined")
(accept if (proves ready (branch test skip skip) ready total (IF-ST ready test defined (weaken holds ready) (weaken fails ready))))
(accept if-in-order (proves ready (branch test skip forever) test partial (IF-ST ready test defined (weaken holds test) (spin fails test))))
(reject if-first-may-not-end ends (proves ready (branch test forever skip) ready total
  (IF-ST ready test defined (spin holds ready) (weaken fails ready))))
(reject if-second-may-not-end ends (proves ready (branch test skip forever) ready total
  (IF-ST ready test defined (weaken holds ready) (spin fails ready))))
(reject if-condition-may-be-undefined is-defined (IF-ST ready test useless (weaken holds ready) (weaken fails ready)))
(reject if-first-precondition "precondition of the first branch" (IF-ST ready test defined (weaken fails ready) (weaken fails ready)))
(reject if-second-precondition "precondition of the second branch" (IF-ST ready test defined (weaken holds ready) (weaken holds ready)))
(reject if-postconditions-differ "postcondition of the second branch"
  (IF-ST ready test defined (weaken holds test) (weaken fails ready)))
(reject if-on-a-logical-variable "ill-typed branch" (IF-ST b a (TOTAL a) (weaken (and b a) b) (weaken (and b (not a)) b)))
(reject if-on-no-formula "ill-typed not" (IF-ST b 1 (TOTAL 1) (SKIP-ST b) (SKIP-ST b)))

(accept while (proves ready (while test skip) fails partial (WHILE-ST ready test defined (weaken holds ready))))
(reject while-is-partial ends (proves ready (while test skip) fails total (WHILE-ST ready test defined (weaken holds ready))))
(reject while-condition-may-be-undefined is-defined (WHILE-ST ready test useless (weaken holds ready)))
(reject while-body-precondition "precondition of the body" (WHILE-ST ready test defined (weaken fails ready)))
(reject while-body-breaks-the-invariant "postcondition of the body" (WHILE-ST ready test defined (weaken holds test)))
(reject while-on-a-logical-variable "ill-typed while" (WHILE-ST b a (TOTAL a) (weaken (and b a) b)))

; With `false` in the invariant any body will do, so only the form of each premise is at stake.
(let natural (<= 0 (@ I)))
(let invariant (and (and ready natural) false))
(let (entry kept variant before) (and (and kept test) (same variant before)))
(let (exit kept variant before) (and kept (< variant before)))
(let (loop body) (WHILE-TOTAL invariant test (@ I) k (PICK invariant ready) (PICK (and invariant test) natural) body))
(let good-body (void (entry invariant (@ I) k) (exit invariant (@ I) k)))
(let (any-loop kept variant before) (WHILE-TOTAL kept test variant before (CUT (PICK kept false) absurd)
  (CUT (PICK (and kept test) false) absurd) (void (entry kept variant before) (exit kept variant before))))
(accept total-while (proves invariant (while test skip) (and invariant (not test)) total (loop good-body)))
(accept total-while-with-constants (any-loop (and false (< i j)) (- j (@ I)) k))
(reject total-while-body-may-not-end "a body that ends" (loop (spin (entry invariant (@ I) k) (exit invariant (@ I) k))))
(reject total-while-variant-unnamed "precondition of the body" (loop (void (and invariant test) (exit invariant (@ I) k))))
(reject total-while-variant-may-stay "postcondition of the body"
  (loop (void (entry invariant (@ I) k) (and invariant (<= (@ I) k)))))
(reject total-while-condition-may-be-undefined is-defined
  (WHILE-TOTAL invariant test (@ I) k useless (PICK (and invariant test) natural) good-body))
(reject total-while-variant-may-be-negative "proof that the variant is not negative"
  (WHILE-TOTAL invariant test (@ I) k (PICK invariant ready) (PICK (and invariant test) ready) good-body))
(reject total-while-value-in-the-invariant "a new variable" (any-loop (and false (< k 0)) (@ I) k))
(reject total-while-value-in-the-variant "a new variable" (any-loop invariant (+ k 1) k))
(reject total-while-value-is-a-term "a logical variable" (any-loop invariant (@ I) (@ J)))
(reject total-while-variant-is-no-integer "ill-typed <=" (WHILE-TOTAL false test s (? "n" (set int)) absurd absurd (SKIP-ST a)))
(reject total-while-on-a-logical-variable "ill-typed while"
  (WHILE-TOTAL false a 1 k absurd (CUT (PICK (and false a) false) absurd) (void (and (and false a) (same 1 k)) (exit false 1 k))))

(let (between outer inner) (and (and (< outer j) (forall int (< inner (bound int 0)))) a))
(accept exists (proves (exists int (between (bound int 0) (bound int 1))) skip a total (EXISTS i (weaken (between i i) a))))
(accept exists-memory (proves (exists memory (and (same now (bound memory 0)) a)) skip a total
  (EXISTS m (weaken (and (same now m) a) a))))
(reject exists-stays-partial ends (proves (exists int a) forever b total (EXISTS i (spin a b))))
(reject exists-free-in-the-postcondition "a new variable" (EXISTS i (SKIP-ST (< i 0))))
(reject exists-now "a logical variable" (EXISTS now (weaken (and test a) a)))
(reject exists-a-program-variable "a logical variable" (EXISTS B (weaken (and test a) a)))
(reject exists-of-a-sequent triple (EXISTS i (TRUE true)))
