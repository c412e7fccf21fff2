//! The interactive protocol, with a verifier whose draws are fixed in advance.

use flock_field::{Engine, F128, tower};
use flock_transcript::{Machine, Rejection, Round, Sender, Writer};

use crate::Hiding;
use crate::masks::Masks;

fn coins() -> Writer {
    Writer::with_fixed_draws(b"coins")
}

/// The masks that are `mask`, then `blind`, then the tails.
pub(super) fn masks(hiding: &Hiding, engine: &Engine, random: &[F128]) -> Masks {
    let (lanes, tails) = random.split_at(2 * hiding.lane_len());
    let (mask, blind) = lanes.split_at(hiding.lane_len());
    Masks { mask: engine.copy(mask), blind: engine.copy(blind), tails: engine.copy(tails) }
}

/// Seeded elements for [`masks`].
pub(super) fn random(hiding: &Hiding) -> Vec<F128> {
    let len = 2 * hiding.lane_len() + (hiding.packing.shape().lanes() + 2) * hiding.plan.tail();
    let mut rng = fastrand::Rng::with_seed(1);
    (0..len).map(|_| F128::new(rng.u128(..))).collect()
}

/// The real prover's words.
pub(super) fn prove(
    hiding: &Hiding,
    engine: &Engine,
    inputs: &[Vec<u8>; 2],
    random: &[F128],
) -> Vec<F128> {
    let (masks, mut writer) = (masks(hiding, engine, random), coins());
    hiding.run(engine, masks, &[&inputs[0], &inputs[1]], &|_| (), &mut writer).unwrap();
    bytemuck::pod_collect_to_vec(&writer.finish())
}

/// The real verifier's verdict, and what it saw.
pub(super) fn watch<'a>(
    hiding: &Hiding,
    words: &'a [F128],
) -> (Result<(), Rejection>, Watcher<'a>) {
    let mut watcher = Watcher {
        words: words.iter(),
        coins: coins(),
        part: "",
        view: Vec::new(),
        draws: Vec::new(),
    };
    (hiding.verify_on(&mut hiding.reduction.listed(), &mut watcher), watcher)
}

pub(super) struct Draw {
    name: &'static str,
    pub(super) elements: Vec<F128>,
    /// How much of the view came before it.
    pub(super) seen: usize,
}

/// A machine that keeps every word but the digests, with symbols as elements.
pub(super) struct Watcher<'a> {
    words: std::slice::Iter<'a, F128>,
    coins: Writer,
    part: &'static str,
    pub(super) view: Vec<F128>,
    draws: Vec<Draw>,
}

impl Machine for Watcher<'_> {
    type Value = F128;
    type Hidden = F128;

    fn absorb_words(&mut self, _: &[F128]) {}

    fn read_words(&mut self, len: usize) -> Result<Vec<F128>, Rejection> {
        let words: Vec<_> = self.words.by_ref().take(len).copied().collect();
        match self.part {
            "commitment" | "paths" => {}
            "columns" => {
                self.view.extend(words.iter().map(|word| tower::element(word.bits().to_le_bytes())))
            }
            _ => self.view.extend(&words),
        }
        Ok(words)
    }

    fn receive_hidden<const N: usize>(&mut self) -> Result<[F128; N], Rejection> {
        Ok(self.read_words(N)?.try_into().unwrap())
    }

    fn draw(&mut self, round: &Round, len: usize) -> Result<Vec<F128>, Rejection> {
        let drawn = self.coins.draw(round, len);
        self.draws.push(Draw {
            name: round.name(),
            elements: drawn.clone(),
            seen: self.view.len(),
        });
        Ok(drawn)
    }

    fn multiply(&mut self, a: F128, b: F128) -> Result<F128, Rejection> {
        Ok(a * b)
    }

    fn require_zero(&mut self, value: F128, check: &'static str) -> Result<(), Rejection> {
        flock_transcript::ensure(value == F128::ZERO, check)
    }

    fn begin(&mut self, part: &'static str) {
        self.part = part;
    }
}

impl Watcher<'_> {
    pub(super) fn draws(&self, name: &str) -> Vec<&Draw> {
        self.draws.iter().filter(|draw| draw.name == name).collect()
    }
}

/// The real verifier's verdict, with which its program in a node must agree.
pub(super) fn verdict(hiding: &Hiding, words: &[F128]) -> Result<(), Rejection> {
    let (verdict, proof) = (watch(hiding, words).0, bytemuck::cast_slice(words));
    let holds = flock_fold::rehearse(&Foreseen(hiding), Some(&hiding.reduction), b"", proof);
    assert_eq!(holds, verdict.is_ok(), "inside a node");
    verdict
}

/// The verifier with the same fixed draws, on any machine.
struct Foreseen<'a>(&'a Hiding<'a>);

impl flock_fold::Verifier for Foreseen<'_> {
    fn verify<M: Machine<Hidden = <M as Machine>::Value>>(
        &self,
        contents: &mut impl flock_fold::Contents<M::Value>,
        machine: &mut M,
    ) -> Result<(), Rejection> {
        self.0.verify_on(contents, &mut FixedDraws(machine, coins()))
    }
}

struct FixedDraws<'m, M>(&'m mut M, Writer);

impl<M: Machine> Machine for FixedDraws<'_, M> {
    type Value = M::Value;
    type Hidden = M::Hidden;

    fn absorb_words(&mut self, _: &[M::Value]) {}

    fn read_words(&mut self, len: usize) -> Result<Vec<M::Value>, Rejection> {
        self.0.read_words(len)
    }

    fn receive_hidden<const N: usize>(&mut self) -> Result<[M::Hidden; N], Rejection> {
        self.0.receive_hidden()
    }

    fn draw(&mut self, round: &Round, len: usize) -> Result<Vec<M::Value>, Rejection> {
        Ok(self.1.draw(round, len).into_iter().map(Into::into).collect())
    }

    fn multiply(&mut self, a: M::Hidden, b: M::Hidden) -> Result<M::Hidden, Rejection> {
        self.0.multiply(a, b)
    }

    fn require_zero(&mut self, value: M::Hidden, check: &'static str) -> Result<(), Rejection> {
        self.0.require_zero(value, check)
    }

    fn begin(&mut self, _: &'static str) {}
}
