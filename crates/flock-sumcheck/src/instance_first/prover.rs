//! The prover, as a state machine that knows no transcript.

use flock_field::{Buffer, Engine, F128, eq_at, eq_table};

use super::anchor::Anchor;
use super::cell_rounds::CellTables;
use super::grid::Classes;
use super::lone_group::LoneGroup;
use super::slabs::Slabs;
use super::totals::Totals;
use super::{Batch, Cells, grid, pins};
use crate::grid::Grid;
use crate::{Cube, Folds, TILE};

/// The rounds that are taken from the grid, and so the variables of a group.
pub(super) const ON_BITS: usize = 7;

/// What every pass reads.
pub(super) struct Context<'a> {
    pub(super) engine: &'a Engine,
    pub(super) cube: Cube,
    pub(super) batch: &'a dyn Batch,
    /// The weight of each word's first cell. Cell `c` of the word weighs `γ^c` times as much.
    pub(super) on_words: Vec<F128>,
}

/// The prover of one circuit's zerocheck. For each variable, send its [`message`](Self::message)
/// and [`bind`](Self::bind) the challenge.
pub struct Prover<'a> {
    context: Context<'a>,
    /// `r_inst`, the pins and `r_words`.
    point: Vec<F128>,
    log_chunk: usize,
    challenges: Vec<F128>,
    /// Absent only within [`bind`](Self::bind).
    stage: Option<Stage>,
    /// The round polynomial's coefficients.
    polynomial: [F128; 3],
    chunks: Vec<Buffer<F128>>,
}

enum Stage {
    /// With the cells of every tile, unless the batch fits one group.
    Bits(Grid, Classes, Option<Buffer<Cells>>),
    Instances(Slabs, Totals),
    Lone(LoneGroup),
    Cells(CellTables),
}

/// What is left after the last round, whose challenges are `s_inst` and `s_cell`.
#[derive(Debug)]
pub struct Finished {
    /// The extension of `a` at the challenges.
    pub a: F128,
    /// That of `b`.
    pub b: F128,
    /// `z` folded over all instances at `s_inst`: 128 elements for each live word.
    pub cells: Buffer<F128>,
    /// The same, with the chunks kept apart.
    pub folds: Folds,
}

impl<'a> Prover<'a> {
    /// Starts at the point `r_inst`, [`pins`], `r_words`, with the claim zero.
    ///
    /// # Panics
    /// Unless `r_inst` fits the cube, `r_words` covers its words, and a chunk of `2^log_chunk`
    /// instances is between one tile and the whole cube.
    pub fn new(
        engine: &'a Engine,
        cube: Cube,
        batch: &'a dyn Batch,
        r_inst: &[F128],
        r_words: &[F128],
        log_chunk: usize,
    ) -> Self {
        assert_eq!(r_inst.len(), cube.log_instances(), "a point of the cube");
        assert!(cube.words() <= 1 << r_words.len(), "a weight for each word");
        assert!((TILE..=1 << r_inst.len()).contains(&(1 << log_chunk)), "chunks of whole tiles");
        let mut on_words = eq_table(r_words);
        on_words.truncate(cube.words());
        engine.backend().scale(&mut on_words, eq_at(&pins(), 0));
        let context = Context { engine, cube, batch, on_words };
        let mut tiles = (cube.count() > 1 << ON_BITS).then(|| Slabs::room(&context));
        let classes =
            grid::sum(&context, &r_inst[ON_BITS..], tiles.as_deref_mut().unwrap_or_default());
        let grid = classes.merge(engine, &r_inst[ON_BITS..]);
        Self {
            context,
            point: [r_inst, &pins(), r_words].concat(),
            log_chunk,
            challenges: Vec::new(),
            polynomial: coefficients(grid.values(&r_inst[1..ON_BITS])),
            stage: Some(Stage::Bits(grid, classes, tiles)),
            chunks: Vec::new(),
        }
    }

    /// `[c1, c2]` of this round's polynomial `c0 + c1·X + c2·X²`, which lacks the factor `eq(r, X)`.
    ///
    /// # Panics
    /// If no variable is left.
    pub fn message(&self) -> [F128; 2] {
        assert!(self.challenges.len() < self.point.len(), "a variable to bind");
        [self.polynomial[1], self.polynomial[2]]
    }

    /// Binds this round's variable to `x`, and does the work of the next round.
    ///
    /// # Panics
    /// If no variable is left.
    pub fn bind(&mut self, x: F128) {
        let [c1, c2] = self.message();
        let claim = self.polynomial[0] + x * (c1 + x * c2);
        self.challenges.push(x);
        let (context, round) = (&self.context, self.challenges.len());
        let instances = context.cube.log_instances();
        let r = self.point.get(round).copied().unwrap_or_default();
        let (anchor, later) =
            (Anchor::beside(r), |end| self.point.get(round + 1..end).unwrap_or(&[]));
        let on_group = |group: LoneGroup| (group.values(later(instances)), Stage::Lone(group));
        let on_cells = |tables: CellTables| {
            let sums = tables.sums(anchor, later(self.point.len()));
            (anchor.complete(claim, r, sums), Stage::Cells(tables))
        };
        let on_slabs = |slabs, mut totals: Totals, pairs: Vec<F128>| {
            (totals.round(&pairs, later(instances)), Stage::Instances(slabs, totals))
        };

        let (values, stage) = match self.stage.take().expect("a stage") {
            Stage::Bits(mut grid, classes, tiles) if round < ON_BITS => {
                grid.bind(x);
                (grid.values(later(ON_BITS)), Stage::Bits(grid, classes, tiles))
            }
            Stage::Bits(_, _, None) => on_group(LoneGroup::fold(context, &self.challenges)),
            Stage::Bits(_, classes, Some(tiles)) => {
                let (slabs, pairs) = Slabs::fold(context, tiles, &self.challenges);
                on_slabs(slabs, classes.totals(context.engine, &self.challenges), pairs)
            }
            Stage::Instances(mut slabs, mut totals) if round < instances => {
                let pairs = slabs.bind(context, x);
                totals.bind(x);
                if !totals.has_variable() {
                    totals = Totals::new(slabs.totals(context), instances - round);
                }
                if round == self.log_chunk {
                    self.chunks = slabs.entries(context, context.cube.count().div_ceil(1 << round));
                }
                on_slabs(slabs, totals, pairs)
            }
            Stage::Instances(slabs, _) => {
                let (cells, one) = slabs.last(context, x);
                on_cells(CellTables::new(context, cells, one))
            }
            Stage::Lone(mut group) => {
                group.bind(x);
                if round < instances { on_group(group) } else { on_cells(group.into_tables()) }
            }
            Stage::Cells(mut tables) => {
                tables.bind(x);
                on_cells(tables)
            }
        };
        (self.polynomial, self.stage) = (coefficients(values), Some(stage));
    }

    /// The values and tables that the rounds leave.
    ///
    /// # Panics
    /// If a variable is left.
    pub fn finish(mut self) -> Finished {
        let (Some(Stage::Cells(tables)), true) =
            (self.stage, self.challenges.len() == self.point.len())
        else {
            panic!("a variable is left");
        };
        let ([a, b], cells) = tables.finish();
        let instance = &self.challenges[..self.context.cube.log_instances()];
        if self.log_chunk == instance.len() {
            self.chunks.push(self.context.engine.copy(&cells));
        }
        Finished { a, b, cells, folds: Folds::from_chunks(instance, self.log_chunk, self.chunks) }
    }
}

/// A quadratic's coefficients, from its values at 0, 1 and ∞.
fn coefficients([at_zero, at_one, leading]: [F128; 3]) -> [F128; 3] {
    [at_zero, at_zero + at_one + leading, leading]
}

impl std::fmt::Debug for Prover<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Prover").field("round", &self.challenges.len()).finish_non_exhaustive()
    }
}
