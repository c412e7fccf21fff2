//! What every statement offers to the prover and the verifier.

use std::ops::Range;

use flock_r1cs::{Circuit, Relation, Rule};

use crate::Error;

/// A public claim, compiled to instances of one circuit and rules between their ports.
///
/// It holds when [`check`](Self::check) passes and some inputs satisfy every rule.
pub trait Statement: Sync {
    /// The circuit of every instance.
    fn circuit(&self) -> &Circuit;

    /// The number of instances, which is 0 if nothing needs proving.
    fn count(&self) -> u64;

    /// The rules near `instances`, with instances numbered as in the whole statement.
    ///
    /// A row *spans* from the lowest instance that it names to the highest. The result must have
    /// every row whose span meets `instances`, even one that only passes over them. It may have any
    /// other rows of the statement, grouped in any way, so a small statement can ignore the argument.
    fn rules(&self, instances: Range<u64>) -> Vec<Rule>;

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
    /// the rules, whose size this bounds.
    fn max_segment(&self) -> u64 {
        Relation::max_count(self.circuit())
    }

    /// [Checks](Self::check) the statement, and compiles all of it for a single proof. There is no
    /// relation if there are no instances.
    fn relation(&self) -> Result<Option<Relation<'_>>, Error> {
        self.check()?;
        let count = self.count();
        if count == 0 {
            return Ok(None);
        }
        Error::limit("instances in one proof", count, self.max_segment())?;
        Ok(Some(Relation::new(self.circuit(), count, self.rules(0..count))?))
    }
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
