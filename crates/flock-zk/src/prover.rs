//! The prover: the ordinary one, under a sender that pads and with two more lanes.

use flock_field::{Block, Buffer, Engine, F128, eq_table};
use flock_pcs::{Codeword, Fill, Shape, Weight};
use flock_r1cs::reduction::Step;
use flock_sumcheck::product::Products;
use flock_transcript::{Format, Sender, Value, Writer};

use crate::Hiding;
use crate::masks::Masks;
use crate::padded::Padded;
use crate::verifier::Unmasked;

/// Why there is no proof. No message shows a secret.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The inputs have the wrong length, break a rule or do not balance the bus.
    #[error(transparent)]
    Witness(flock_r1cs::Error),
    /// The operating system gave no random bytes.
    #[error("the system gives no randomness: {0}")]
    Randomness(std::io::Error),
}

impl From<flock_r1cs::Error> for Error {
    fn from(error: flock_r1cs::Error) -> Self {
        Self::Witness(error.without_secrets())
    }
}

impl Hiding<'_> {
    /// Proves the system from each part's `inputs`, with fresh randomness from the operating system,
    /// and tells `observer` as each step starts. The proof is bound to `context`.
    ///
    /// The masks are wiped before this returns. The `engine` wipes the rest of its memory, which has
    /// the encoded witness, when it is dropped.
    pub fn prove(
        &self,
        engine: &Engine,
        context: &[u8],
        inputs: &[&[u8]],
        observer: &dyn Fn(Step),
    ) -> Result<Vec<u8>, Error> {
        engine.wipe_on_drop();
        let contents = self.system.contents_digest(context);
        let masks = Masks::fresh(self, engine, contents)
            .map_err(|error| Error::Randomness(std::io::Error::other(error.to_string())))?;
        let mut transcript =
            Writer::with_format(Format::Two, &self.domain()).with_backend(engine.backend());
        transcript.absorb_words(&contents);
        self.run(engine, masks, inputs, observer, &mut transcript)?;
        Ok(transcript.finish())
    }

    pub(crate) fn run(
        &self,
        engine: &Engine,
        masks: Masks,
        inputs: &[&[u8]],
        observer: &dyn Fn(Step),
        transcript: &mut Writer,
    ) -> Result<(), flock_r1cs::Error> {
        let (witnesses, mut filled) = (self.reduction.witnesses(engine, inputs)?, None);
        let codeword = self.commit(engine, &masks, &mut |lanes| {
            filled = Some(witnesses.fill(self.packing.chunks(lanes)));
            observer(Step::Commit);
        });
        transcript.send_bytes(&codeword.root());

        let mut padded = Padded::new(self, transcript, &masks.mask);
        let claims = filled.expect("lanes that were filled").prove(&mut padded, observer)?;
        let (claims, folds): (_, Vec<_>) = claims.into_iter().unzip();

        observer(Step::Open);
        let (round, len) = self.packing.draw(self.budget);
        let mut weight =
            self.packing.switch(claims, &padded.draw(&round, len)).weight(engine, &folds);
        drop(folds);
        for round in self.plan.lane_folds() {
            padded.send_hidden(&weight.message());
            weight.bind(padded.draw_one(&round));
        }
        let weight = weight.table();
        let mut replay = padded.finish(engine.backend().dot(&masks.blind, &weight));
        let unmasked = self.unmask(&mut self.reduction.listed(), &mut replay);
        let unmasked = unmasked.expect("the verifier takes the prover's steps");
        self.open(engine, &masks, (codeword, weight), &unmasked, transcript);
        Ok(())
    }

    /// Commits to the lanes that `fill` writes, then `mask` and `blind`, each with its tail.
    ///
    /// `Z` is constant on each coset of the code. So a coset is the usual encoding of the lane, with
    /// `Z·tail` added to its first entries.
    pub(crate) fn commit(&self, engine: &Engine, masks: &Masks, fill: Fill) -> Codeword {
        let (shape, parameters, backend) =
            (self.packing.shape(), self.plan.parameters(), engine.backend());
        let fill = &mut |lanes: &mut [&mut [Block]]| {
            let (witness, random) = lanes.split_at_mut(shape.lanes());
            backend.pack(&masks.mask, random[0]);
            backend.pack(&masks.blind, random[1]);
            fill(witness);
        };
        let shift = |lane: usize, coset: usize| {
            let mut entries = engine.zeroed(self.plan.tail().next_multiple_of(Block::LEN));
            backend.add_scaled(&mut entries, self.tail(masks, lane), self.tail_factor(coset));
            let mut blocks = vec![Block::ZERO; entries.len() / Block::LEN];
            backend.pack(&entries, &mut blocks);
            blocks
        };
        let all = Shape::new(shape.lanes() + 2, shape.log_len());
        Codeword::commit_shifted(
            engine,
            parameters.hash(),
            all,
            parameters.log_inv_rate(),
            fill,
            &shift,
        )
    }

    fn tail<'m>(&self, masks: &'m Masks, lane: usize) -> &'m [F128] {
        &masks.tails[lane * self.plan.tail()..][..self.plan.tail()]
    }

    fn tail_factor(&self, coset: usize) -> F128 {
        self.plan
            .tail_factor(&F128::new(coset as u128).split(0..self.plan.parameters().log_inv_rate()))
    }

    /// Folds `blind` and `mask` in, and proves the rest in the clear.
    fn open(
        &self,
        engine: &Engine,
        masks: &Masks,
        (codeword, mut weight): (Codeword, Buffer<F128>),
        Unmasked { switch, lane, blinding, on_mask, shifts, .. }: &Unmasked<F128>,
        transcript: &mut Writer,
    ) {
        let (backend, shape) = (engine.backend(), self.packing.shape());
        let mut on_lanes = eq_table(lane);
        on_lanes.truncate(shape.lanes());
        on_lanes.extend([F128::ZERO, *blinding]);
        let mut tail = engine.zeroed(self.plan.tail());
        for (lane, &factor) in on_lanes.iter().enumerate() {
            backend.add_scaled(&mut tail, self.tail(masks, lane), factor);
        }
        // The first coset decodes to the entries, plus `Z` times the tail.
        let mut message = codeword.combined_message(engine, shape.log_len(), &on_lanes);
        backend.add_scaled(&mut message, &tail, self.tail_factor(0));

        // Each table of the mask fold, as its value at 0 and its slope. The weight at 1 is ω'.
        let mut slopes = [engine.copy(&weight), engine.copy(&message), engine.copy(&tail)];
        backend.add_scaled(&mut slopes[0], &on_mask.on_entries, F128::ONE);
        for (part, powers) in switch.powers(shifts).iter().enumerate() {
            backend.add_scaled(&mut slopes[0][self.slices(part)..], powers, on_mask.on_slices);
        }
        backend.add_scaled(&mut slopes[1], &masks.mask, F128::ONE);
        backend.add_scaled(&mut slopes[2], self.tail(masks, shape.lanes()), F128::ONE);
        transcript.send(&[backend.dot(&weight, &message), backend.dot(&slopes[0], &slopes[1])]);
        let x = transcript.draw_one(&self.mask_fold());
        for (table, slope) in [&mut weight, &mut message, &mut tail].into_iter().zip(slopes) {
            backend.add_scaled(table, &slope, x);
        }
        self.plan.prove_rest(
            engine,
            Products::new(engine, weight, message),
            &tail,
            codeword,
            transcript,
        );
    }
}
