//! `patchwave pattern`

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::io::{BufRead, Read};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use patchwave::{Config, Domain, Mesh, Partition, PatchFactors, Tessellator};
use serde_json::json;

use crate::formats::{svg, text};
use crate::output;
use crate::render::Gpu;
use crate::settings::common::{Partitioning, PatchDomain};
use crate::settings::{Choice, Usage};

const WORDS: &str = "DOMAIN PARTITION e0 e1 e2 e3 i0 i1";
const MAX_LINE: u64 = 4096;

#[derive(clap::Args)]
#[command(
    override_usage = "patchwave pattern DOMAIN PARTITION e0 e1 e2 e3 i0 i1 [--out X.svg]\n       patchwave pattern --batch"
)]
pub struct Options {
    /// quad, tri or isoline; pow2, integer, fractional_even or fractional_odd; four edge factors; two inside factors
    #[arg(value_name = "WORD", allow_negative_numbers = true)]
    words: Vec<String>,
    /// Read the same eight words from each line of standard input
    #[arg(long, conflicts_with_all = ["words", "out"])]
    batch: bool,
    /// Also draw the pattern
    #[arg(long, value_name = "X.svg")]
    out: Option<PathBuf>,
}

struct Case {
    domain: Domain,
    partition: Partition,
    factors: PatchFactors,
}

pub fn run(options: &Options) -> Result<()> {
    if options.batch {
        return run_batch();
    }
    let case = Case::parse(&options.words.iter().map(String::as_str).collect::<Vec<_>>()).map_err(Usage)?;
    if let Some(path) = options.out.as_ref().filter(|path| output::extension(path) != "svg") {
        return Err(Usage(format!("--out must end in .svg, not {path:?}")).into());
    }
    let mesh = Patterns::new()?.tessellate(&case)?;
    if let Some(path) = &options.out {
        output::write_file(path, |file| svg::write_pattern(file, case.domain, &case.factors, &mesh))?;
    }
    print(&case, &mesh)
}

fn run_batch() -> Result<()> {
    let mut patterns = Patterns::new()?;
    let mut number = 0;
    let mut answer = |lines: &str| {
        lines.lines().try_for_each(|line| {
            number += 1;
            let words: Vec<_> = line.split('#').next().unwrap_or_default().split_whitespace().collect();
            if words.is_empty() {
                return Ok(());
            }
            let case = Case::parse(&words).map_err(|problem| Usage(format!("line {number}: {problem}")))?;
            print(&case, &patterns.tessellate(&case)?)
        })
    };

    let mut input = std::io::stdin().lock();
    // UTF-16 cannot be cut at a newline byte, so it is read whole. Anything else is answered line by line.
    let limit = if matches!(input.fill_buf()?, [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, ..] | [_, 0, ..]) {
        None
    } else {
        Some(MAX_LINE)
    };
    loop {
        let mut bytes = Vec::new();
        let read = match limit {
            Some(limit) => input.by_ref().take(limit).read_until(b'\n', &mut bytes),
            None => input.by_ref().take(1 << 26).read_to_end(&mut bytes),
        };
        let length = read.context("cannot read standard input")? as u64;
        if length == 0 {
            return Ok(());
        }
        ensure!(
            length < limit.unwrap_or(1 << 26),
            "standard input has a line over {MAX_LINE} bytes, or over 64 MiB of UTF-16"
        );
        answer(&text::decode(&bytes))?;
    }
}

impl Case {
    fn parse(words: &[&str]) -> Result<Self, String> {
        let [domain, partition, numbers @ ..] = <[&str; 8]>::try_from(words)
            .map_err(|_| format!("a pattern is eight words, {WORDS}, not {}", words.len()))?;
        let mut f = [0.0; 6];
        for ((factor, word), name) in f.iter_mut().zip(numbers).zip(WORDS.split(' ').skip(2)) {
            *factor = word.parse().map_err(|_| format!("{name} must be a number, not {word:?}"))?;
        }
        Ok(Self {
            domain: one_of::<PatchDomain>("DOMAIN", domain)?.into(),
            partition: one_of::<Partitioning>("PARTITION", partition)?.into(),
            factors: PatchFactors::new([f[0], f[1], f[2], f[3]], [f[4], f[5]]),
        })
    }
}

fn one_of<T: Choice>(name: &str, word: &str) -> Result<T, String> {
    T::from_name(&word.to_lowercase())
        .ok_or_else(|| format!("{name} must be one of {}, not {word:?}", T::NAMES.join(", ")))
}

struct Patterns {
    gpu: Gpu,
    tessellators: HashMap<Domain, Tessellator>,
}

impl Patterns {
    fn new() -> Result<Self> {
        Ok(Self { gpu: Gpu::headless()?, tessellators: HashMap::new() })
    }

    fn tessellate(&mut self, case: &Case) -> Result<Mesh> {
        let (gpu, config) = (&self.gpu, Config::new(case.domain, case.partition, 1));
        let tessellator = match self.tessellators.entry(case.domain) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(Tessellator::new(&gpu.device, &gpu.queue, config)?),
        };
        tessellator.reconfigure(config)?;
        gpu.write(tessellator.factor_buffer(), &case.factors);
        let mut encoder = gpu.encoder("pattern");
        tessellator.encode(&mut encoder, 1)?;
        gpu.queue.submit([encoder.finish()]);
        gpu.check()?;
        Ok(tessellator.read_mesh()?)
    }
}

fn print(case: &Case, mesh: &Mesh) -> Result<()> {
    let points: Vec<_> = mesh.vertices.iter().map(|vertex| vertex.uv.map(f64::from)).collect();
    let primitives: Vec<_> = mesh.indices.chunks(case.domain.corners() as usize).collect();
    output::result(json!({"points": points, "primitives": primitives}))
}
