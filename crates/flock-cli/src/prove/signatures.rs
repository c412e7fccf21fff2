//! `prove signatures`: verifies each row, and keeps its signature on disk until its segment is proved.

use std::io::Read;

use flock_input::{Text, signatures};
use flock_signatures::Collector;

use super::task::Task;
use crate::args::SignaturesArgs;
use crate::failure::{At, Result};
use crate::rereader::Rereader;

pub(super) fn run(task: Task, args: &SignaturesArgs) -> Result<()> {
    let (list, mut collector, mut copies) = (&args.list, Collector::new(), Rereader::default());
    let open = |name: &str| {
        let file = list.beside(name);
        task.output().spare(&file).map_err(|failure| std::io::Error::other(failure.to_string()))?;
        file.open()
    };
    let options = signatures::Options::new().with_scheme(args.scheme).with_files(open);
    let add =
        |entry, signature: &[u8]| copies.copy(signature).map(|()| collector.push(entry, signature));
    signatures::read(Text::new(list.open().at(list)?), &options, add).at(list)?;
    drop(options);

    let again = |index| {
        let mut signature = Vec::new();
        copies.open(index)?.read_to_end(&mut signature).map(|_| signature)
    };
    let (statement, witness) = collector.finish((0..).map(again))?;
    task.prove(&statement.into(), None, witness, 0)
}
