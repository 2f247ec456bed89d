//! What messages say of each fault that the translation checks for.

use scopecert_ir::Check;

use crate::translation::Fault;

pub fn words(fault: Fault) -> Check {
    match fault {
        Fault::PointerArithmetic => Check {
            key: "pointer-arithmetic",
            failure: ("pointer arithmetic leaves its object", "points neither into a live object nor just past one"),
            goal: ("pointer arithmetic stays in its object", "may leave its object, or start from NULL"),
            help: "even a pointer that is never read through must stay within its object, or one past its end",
        },
        Fault::PointerComparison => Check {
            key: "pointer-comparison",
            failure: ("unrelated pointers are ordered or subtracted", "these do not point into one live object"),
            goal: ("two pointers are in one object", "may relate pointers into different objects"),
            help: "only `==` and `!=` may relate pointers into different objects",
        },
        Fault::Shift => Check {
            key: "shift",
            failure: ("a shift is undefined", "shifts a negative number, by a negative one, or too far"),
            goal: ("a shift is defined", "may shift a negative number, by a negative one, or too far"),
            help: "neither operand may be negative, and the count must be below the width of the promoted left one",
        },
        Fault::Unwritten => Check {
            key: "uninitialised",
            failure: ("an uninitialised local is read", "has not been written"),
            goal: ("a local is initialised", "may not have been written"),
            help: "give it a value on every path to here, or where it is declared",
        },
        Fault::Assertion => Check {
            key: "assert-call",
            failure: ("an `assert` fails", "is false"),
            goal: ("an `assert` holds", "may be false"),
            help: "the `assert` of <assert.h> must hold in every run that the `requires` allows",
        },
        Fault::Exit => Check {
            key: "exits",
            failure: ("it exits, against `exits \\false`", "the program may not end here"),
            goal: ("it never exits", "may end the program"),
            help: "rule that run out by a `requires`, or say `exits \\true`",
        },
        Fault::Termination => Check {
            key: "terminates",
            failure: ("nothing shows that it terminates", "a loop or a recursion has no variant"),
            goal: ("it terminates", "a loop or a recursion has no variant"),
            help: "give each loop that it reaches a `loop variant`, and each recursion a `decreases`",
        },
        Fault::IncompleteBehaviors => Check {
            key: "complete-behaviors",
            failure: ("the behaviors are not complete", "no behavior applies"),
            goal: ("the behaviors are complete", "may leave out a case"),
            help: "each call that the `requires` allows must meet the `assumes` of some behavior",
        },
        Fault::OverlappingBehaviors => Check {
            key: "disjoint-behaviors",
            failure: ("the behaviors are not disjoint", "two behaviors apply"),
            goal: ("the behaviors are disjoint", "two behaviors may apply at once"),
            help: "no call that the `requires` allows may meet the `assumes` of two behaviors",
        },
        Fault::Assigns => Check {
            key: "assigns",
            failure: ("something changes that `assigns` does not name", "leaves out something that changes"),
            goal: ("it changes only what `assigns` names", "something else may change"),
            help: "name each location that the function or a callee may write",
        },
        Fault::BlockSize => Check {
            key: "block-size",
            failure: ("a block changes its size", "does not keep the size of each block"),
            goal: ("each block keeps its size", "may not keep the size of each block"),
            help: "a `\\fresh` here or in a caller states the size of a block, and so needs this",
        },
        Fault::Variant => Check {
            key: "variant-decreases",
            failure: ("a `loop variant` does not decrease", "is negative as a round starts, or no lower after it"),
            goal: ("a `loop variant` decreases", "may be negative as a round starts, or no lower after it"),
            help: "each round that comes back to the head of the loop must lower it, from at least 0",
        },
        Fault::LoopAssigns => Check {
            key: "loop-assigns",
            failure: ("something changes that `loop assigns` does not name", "leaves out something that changes"),
            goal: ("a loop changes only what `loop assigns` names", "something else may change"),
            help: "name each variable and location that some round may write, the counter included",
        },
    }
}
