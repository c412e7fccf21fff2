//! What every statement offers to the prover and the verifier.

use std::ops::Range;

use flock_r1cs::{Circuit, Relation, Rule};

use crate::sealed::{BuiltIn, Token};
use crate::{Compound, Error, Secret};

/// A public claim, compiled to instances of one circuit and rules between their ports.
///
/// It holds when [`check`](Self::check) passes and some inputs satisfy every row of
/// [`rules(0..count)`](Self::rules). The verifier accepts no proof of less.
///
/// Implementing it implements [`Compound`], which is what the prover and the verifier take.
pub trait Statement: Compound + Sync {
    /// The circuit of every instance.
    fn circuit(&self) -> &Circuit;

    /// The number of instances, which is 0 if nothing needs proving.
    fn count(&self) -> u64;

    /// The rules, with instances numbered as in the whole statement. The simplest answer is right:
    /// ignore the argument, and return them all.
    ///
    /// A proof in segments asks for the rules near each. A row *spans* from the lowest instance that
    /// it names to the highest, and the result needs every row whose span meets `instances`, even one
    /// that only passes over them. It may have any other rows of the statement, grouped in any way. The
    /// prover and the verifier refuse a cut under which a row would be lost, as [`Error::DroppedRow`].
    fn rules(&self, instances: Range<u64>) -> Vec<Rule>;

    /// Whether the statement is too large to list whole, and promises instead that
    /// [`rules`](Self::rules) never leaves out a row and that [`relation`](Self::relation) adds none.
    ///
    /// **A broken promise lets false claims verify**, because beyond 256 instances nothing compares
    /// the segments with `rules(0..count)`. Test it with
    /// [`check_ranged_rules`](crate::conformance::check_ranged_rules). By default there is no promise.
    fn has_ranged_rules(&self) -> bool {
        false
    }

    /// Ranges of segments, of so many instances, that all have the same rules once their instances are
    /// numbered from 0, as the inner segments of a chain do. A folded proof has nothing for each of
    /// them, where it has some 500 bytes for any other. By default there are none.
    ///
    /// It is no promise: the prover and the verifier compare each such segment with the first.
    fn regular_segments(&self, _segment_size: u64) -> Vec<Range<u64>> {
        Vec::new()
    }

    #[doc(hidden)]
    fn built_in(&self, _: Token) -> Option<&dyn BuiltIn> {
        None
    }

    /// The inputs that the prover is meant to choose. This is no constraint, and no proof is bound to
    /// it: [`unconstrained_inputs`](crate::unconstrained_inputs) lists all others that it can choose.
    fn secrets(&self) -> Vec<Secret> {
        Vec::new()
    }

    /// Whether its proofs are zero-knowledge whatever their configuration says. A verifier then
    /// accepts no other. By default that is the prover's choice.
    fn needs_zero_knowledge(&self) -> bool {
        false
    }

    /// The bytes that a transcript binds.
    ///
    /// Different statements must give different bytes: start with a name for the kind of statement,
    /// and put a length before everything whose length varies.
    fn to_bytes(&self) -> Vec<u8>;

    /// Checks the part of the claim that no rule covers. A verifier must call this, whatever the count.
    ///
    /// By default there is no such part, and a statement without instances is refused.
    fn check(&self) -> Result<(), Error> {
        Error::nonempty("instance", self.count())
    }

    /// The most instances in one proof. A verifier must refuse a longer segment before it asks for
    /// its rules, whose size this bounds. It lists the whole only once every segment has verified.
    fn max_segment(&self) -> u64 {
        Relation::max_count(self.circuit())
    }

    /// [Checks](Self::check) the statement, and compiles all of it for a single proof. There is no
    /// relation if there are no instances.
    ///
    /// This is a view of the other methods, and there is no reason to override it. If an override
    /// fails, or [asks for more](Error::OtherRelation) than they do, nothing is proved or verified.
    fn relation(&self) -> Result<Option<Relation<'_>>, Error> {
        compile(self)
    }
}

/// What [`Statement::relation`] gives unless it is overridden.
pub(crate) fn compile<S: Statement + ?Sized>(statement: &S) -> Result<Option<Relation<'_>>, Error> {
    statement.check()?;
    let count = statement.count();
    if count == 0 {
        return Ok(None);
    }
    Error::limit("instances in one proof", count, statement.max_segment())?;
    Ok(Some(Relation::new(statement.circuit(), count, statement.rules(0..count))?))
}

macro_rules! forward {
    ($($pointer:ty),*) => {$(
        impl<S: Statement + ?Sized> Statement for $pointer {
            fn circuit(&self) -> &Circuit {
                (**self).circuit()
            }

            fn count(&self) -> u64 {
                (**self).count()
            }

            fn rules(&self, instances: Range<u64>) -> Vec<Rule> {
                (**self).rules(instances)
            }

            fn has_ranged_rules(&self) -> bool {
                (**self).has_ranged_rules()
            }

            fn regular_segments(&self, segment_size: u64) -> Vec<Range<u64>> {
                (**self).regular_segments(segment_size)
            }

            fn built_in(&self, token: Token) -> Option<&dyn BuiltIn> {
                (**self).built_in(token)
            }

            fn secrets(&self) -> Vec<Secret> {
                (**self).secrets()
            }

            fn needs_zero_knowledge(&self) -> bool {
                (**self).needs_zero_knowledge()
            }

            fn to_bytes(&self) -> Vec<u8> {
                (**self).to_bytes()
            }

            fn check(&self) -> Result<(), Error> {
                (**self).check()
            }

            fn max_segment(&self) -> u64 {
                (**self).max_segment()
            }

            fn relation(&self) -> Result<Option<Relation<'_>>, Error> {
                (**self).relation()
            }
        }
    )*};
}

forward!(&S, Box<S>);
