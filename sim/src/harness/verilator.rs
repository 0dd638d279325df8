//! Builds Verilog and a C++ `main` into a program or a shared library, through the [cache](super::cache).
//!
//! `verilator --build` takes seconds on the smallest design, and `make` refuses paths with spaces.
//! Here Verilator's run time and a precompiled header are built once, and all else is one compile.

use std::collections::HashMap;
use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use super::cache::{Cache, Key};
use crate::tool::{CXX, Job, Scratch, VERILATOR};
use crate::{Error, Result};

const PROGRAM: &str = "program";
const RUNTIME: &str = "runtime.o";
const HEADER: &str = "runtime.h";

const VERILATOR_FLAGS: &str = "--cc +1364-2005ext+v -Wno-fatal -Wno-lint -Wno-style \
    --x-assign unique --x-initial unique --timescale-override 1ns/1ns --output-split-cfuncs 2000";
/// They suit a shared library too, so that one run time and one header serve both.
const CXX_FLAGS: &str = "-std=gnu++17 -w -pipe -pthread -fPIC -fvisibility=hidden \
    -ffunction-sections -DVM_COVERAGE=0 -DVM_SC=0 -DVM_TRACE_FST=0";
/// A host such as MATLAB brings an older C++ library, so ours is linked in.
const LIBRARY_FLAGS: &str = "-shared -s -static-libstdc++ -static-libgcc \
    -Wl,--gc-sections,--no-undefined,--version-script=exports.map";

/// What to spend time on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Effort {
    /// The program runs fast.
    #[default]
    FastRun,
    /// The program is ready soon, for short runs.
    FastBuild,
}

/// A design, as one C++ class.
#[derive(Clone, Debug)]
pub struct Model {
    /// The class's name, such as `Vtop`. The header `Vtop.h` is included ahead of `main`.
    pub class: String,
    /// The top module.
    pub top: String,
    /// The text of its Verilog-2005 files, in the order that they are read.
    pub sources: Vec<String>,
}

/// All that goes into a program.
#[derive(Clone, Debug, Default)]
pub struct Recipe {
    /// The designs. Their modules' names may clash.
    pub models: Vec<Model>,
    /// The C++ that defines `main`.
    pub main: String,
    /// What to spend time on.
    pub effort: Effort,
    /// Whether the models can write VCD files.
    pub waves: bool,
}

/// A built program, which stays on disk until this is dropped.
#[derive(Debug)]
pub struct Program {
    folder: Scratch,
}

impl Program {
    /// The executable file.
    pub fn path(&self) -> PathBuf {
        self.folder.path().join(PROGRAM)
    }

    /// Prepares a run.
    pub fn job(&self) -> Job {
        Job::new("the Verilator simulation", &self.path())
    }
}

impl Recipe {
    /// Builds the program, unless the cache has it.
    pub fn build(&self) -> Result<Program> {
        Ok(Program { folder: self.cached(None)? })
    }

    /// Builds a shared library for Linux, in which `main` is any C++. It shows only the symbols that
    /// match `exports`, such as `api_*`, so several can be loaded at once.
    pub(super) fn build_library(&self, exports: &str) -> Result<Vec<u8>> {
        self.cached(Some(exports))?.read(PROGRAM)
    }

    fn cached(&self, exports: Option<&str>) -> Result<Scratch> {
        let tools = identity(&VERILATOR.find()?) + &identity(&CXX.find()?);
        let choices = (self.effort, self.waves, exports.map(|exports| (exports, LIBRARY_FLAGS)));
        let options = format!("{tools} {VERILATOR_FLAGS} {CXX_FLAGS} {choices:?}");
        let models = self
            .models
            .iter()
            .flat_map(|model| [&model.class, &model.top].into_iter().chain(&model.sources));
        let key = Key::new("program", [&options, &self.main].into_iter().chain(models));
        let cache = Cache::open();
        cache.get(&key, |folder| self.compile(&cache, &folder.join(PROGRAM), exports))
    }

    fn compile(&self, cache: &Cache, program: &Path, exports: Option<&str>) -> Result<()> {
        let work = Scratch::new()?;
        let mut unit = String::new();
        let mut variables = Variables::default();
        for model in &self.models {
            variables = self.verilate(model, &work)?;
            // Recent versions set this to keep two models out of one unit, for the sake of speed alone.
            unit += "#undef VL_PCH_INCLUDED\n";
            for list in ["VM_CLASSES_FAST", "VM_SUPPORT_FAST", "VM_CLASSES_SLOW", "VM_SUPPORT_SLOW"]
            {
                unit.extend(variables.includes(list));
            }
        }
        work.write("main.cpp", &self.main)?;
        work.write("unit.cpp", unit + "#include \"main.cpp\"\n")?;

        let root = variables.0.get("VERILATOR_ROOT").and_then(|values| values.first());
        let runtime = Runtime {
            include: Path::new(root.map_or("", String::as_str)).join("include"),
            waves: self.waves,
        };
        let optimise = match self.effort {
            Effort::FastRun => "-O1",
            Effort::FastBuild => "-O0",
        };
        let object = runtime.object(cache, &variables)?;
        let header = runtime.header(cache, optimise)?;
        let mut job = runtime.compiler(optimise)?;
        if let Some(exports) = exports {
            work.write("exports.map", format!("{{ global: {exports}; local: *; }};\n"))?;
            job.args(LIBRARY_FLAGS.split_whitespace());
        }
        (job.dir(work.path()).arg("-include"))
            .arg(header.path().join(HEADER))
            .args([Path::new("unit.cpp"), &object.path().join(RUNTIME), Path::new("-o"), program])
            .run()
            .map(drop)
    }

    /// Writes a model's C++ into `work`, and gives what its makefiles say.
    fn verilate(&self, model: &Model, work: &Scratch) -> Result<Variables> {
        let Model { class, top, sources } = model;
        let mut job = VERILATOR.job()?;
        job.dir(work.path()).args(VERILATOR_FLAGS.split_whitespace());
        job.args(["-Mdir", ".", "--prefix", class, "--top-module", top]);
        job.args(self.waves.then_some("--trace"));
        for (index, text) in sources.iter().enumerate() {
            let name = format!("{class}_source{index}.v");
            work.write(&name, text)?;
            job.arg(name);
        }
        job.run()?;
        let makefiles =
            [work.read(&format!("{class}.mk"))?, work.read(&format!("{class}_classes.mk"))?];
        Ok(Variables::parse(&String::from_utf8_lossy(&makefiles.concat())))
    }
}

/// Verilator's own C++.
struct Runtime {
    include: PathBuf,
    waves: bool,
}

impl Runtime {
    fn compiler(&self, optimise: &str) -> Result<Job> {
        let mut job = CXX.job()?;
        let waves = u8::from(self.waves);
        job.args(CXX_FLAGS.split_whitespace()).arg(optimise);
        job.args([format!("-DVM_TRACE={waves}"), format!("-DVM_TRACE_VCD={waves}")]);
        job.arg("-I").arg(&self.include).arg("-I").arg(self.include.join("vltstd"));
        // What is built must not depend on where Verilator is installed.
        job.arg(format!("-fmacro-prefix-map={}=verilator", self.include.display()));
        Ok(job)
    }

    fn key(&self, kind: &'static str, text: &str, optimise: &str) -> Result<Key> {
        let tools = identity(&self.include.join("verilated_config.h")) + &identity(&CXX.find()?);
        Ok(Key::new(kind, [&tools, CXX_FLAGS, optimise, &self.waves.to_string(), text]))
    }

    fn object(&self, cache: &Cache, variables: &Variables) -> Result<Scratch> {
        let lists = ["VM_GLOBAL_FAST", "VM_GLOBAL_SLOW"];
        let unit: String = lists.iter().flat_map(|list| variables.includes(list)).collect();
        // Only waveforms spend much time in the run time.
        let optimise = if self.waves { "-O1" } else { "-O0" };
        cache.get(&self.key("runtime", &unit, optimise)?, |folder| {
            let work = Scratch::new()?;
            let source = work.write("runtime.cpp", &unit)?;
            let mut job = self.compiler(optimise)?;
            job.arg("-c").arg(source).arg("-o").arg(folder.join(RUNTIME)).run().map(drop)
        })
    }

    fn header(&self, cache: &Cache, optimise: &str) -> Result<Scratch> {
        let text =
            "#include \"verilated.h\"\n#if VM_TRACE\n#include \"verilated_vcd_c.h\"\n#endif\n";
        cache.get(&self.key("header", text, optimise)?, |folder| {
            let header = folder.join(HEADER);
            fs::write(&header, text).map_err(|cause| Error::working_file(&header, &cause))?;
            // Clang refuses a precompiled header that has moved.
            if CXX.version()?.is_some_and(|version| version.contains("clang")) {
                return Ok(());
            }
            self.compiler(optimise)?.dir(folder).args(["-x", "c++-header", HEADER]).run().map(drop)
        })
    }
}

/// Text that changes when a file is replaced. It saves asking a tool for its version on every run.
fn identity(path: &Path) -> String {
    let about = path.metadata().ok().map(|file| (file.len(), file.mtime(), file.ino()));
    format!("{} {about:?}\n", path.display())
}

/// What makefiles assign or append to each variable, one value a line.
#[derive(Default)]
struct Variables(HashMap<String, Vec<String>>);

impl Variables {
    fn parse(text: &str) -> Self {
        let mut variables = Self::default();
        let mut continued = None;
        for line in text.lines() {
            let assignment = || {
                line.split_once('=').map(|(name, value)| (name.trim_end_matches(['+', ' ']), value))
            };
            let Some((name, value)) = continued.map(|name| (name, line)).or_else(assignment) else {
                continue;
            };
            continued = value.ends_with('\\').then_some(name);
            let value = value.trim_end_matches('\\').trim();
            if !value.is_empty() {
                variables.0.entry(name.to_owned()).or_default().push(value.to_owned());
            }
        }
        variables
    }

    /// An `#include` line for each C++ file in a list.
    fn includes(&self, list: &str) -> impl Iterator<Item = String> {
        self.0.get(list).into_iter().flatten().map(|stem| format!("#include \"{stem}.cpp\"\n"))
    }
}
