//! Finding the three files that belong together.

use std::path::{Path, PathBuf};

use offerstack_input::Fault;

use super::text::Text;

struct Kind {
    name: &'static str,
    extensions: &'static [&'static str],
}

const CORE: Kind = Kind { name: "core", extensions: &["cor", "core", "mps", "lp"] };
const TIME: Kind = Kind { name: "time", extensions: &["tim", "time"] };
const STOCH: Kind = Kind { name: "stoch", extensions: &["sto", "stoch", "stoc", "sce"] };
/// A file that names the other three, one to a line.
const LIST: Kind = Kind { name: "list", extensions: &["smps"] };

impl Kind {
    fn matches(&self, path: &Path) -> bool {
        path.extension().is_some_and(|found| self.extensions.iter().any(|known| found.eq_ignore_ascii_case(known)))
    }
}

/// Whether a path is an SMPS file by its extension, or a folder that holds a core file and no `case.toml`.
pub fn is_smps(path: &Path) -> bool {
    if path.is_dir() {
        !path.join("case.toml").exists()
            && files_in(path).is_ok_and(|files| files.iter().any(|file| CORE.matches(file)))
    } else {
        [CORE, TIME, STOCH, LIST].iter().any(|kind| kind.matches(path))
    }
}

/// A file may hold the parts that follow its own, so a missing one is not yet a fault.
pub(super) struct Files {
    pub(super) core: PathBuf,
    pub(super) time: Result<PathBuf, Fault>,
    pub(super) stoch: Result<PathBuf, Fault>,
    /// Whether the core is a model by itself, with nothing beside it to make it stochastic.
    pub(super) is_plain: bool,
}

impl Files {
    pub(super) fn find(given: &Path) -> Result<Self, Fault> {
        given.metadata().map_err(|error| Fault::unreadable(given, &error))?;
        let folder = if given.is_dir() { given } else { given.parent().unwrap_or(Path::new("")) };
        let is_list = LIST.matches(given) && !given.is_dir();
        let mut files = if is_list { listed_in(given, folder)? } else { files_in(folder)? };
        let named = !given.is_dir() && !is_list;
        let is_beside = named && is_equivalent(given, &files);
        files = files.iter().filter(|file| !is_equivalent(file, &files)).cloned().collect();
        let search = Search { given, files, anchor: named.then_some(given) };
        let core = search.one(&CORE)?;
        let search = Search { anchor: search.anchor.or(Some(&core)), ..search };
        let is_alone = search.candidates(&TIME).is_empty() && search.candidates(&STOCH).is_empty();
        let (time, stoch) = (search.one(&TIME), search.one(&STOCH));
        Ok(Self { is_plain: is_beside || (is_model(&core) && is_alone), core, time, stoch })
    }
}

/// Whether a file is the deterministic equivalent of a problem beside it, as `sizes3.mps` is beside `sizes.cor`.
fn is_equivalent(file: &Path, files: &[PathBuf]) -> bool {
    let has_time = || files.iter().any(|time| TIME.matches(time) && stem(time) == stem(file));
    let is_its_core = |core: &PathBuf| CORE.matches(core) && !is_model(core) && stem(file).starts_with(&stem(core));
    is_model(file) && files.iter().any(is_its_core) && !has_time()
}

struct Search<'a> {
    given: &'a Path,
    files: Vec<PathBuf>,
    /// The file whose name the others should share.
    anchor: Option<&'a Path>,
}

impl Search<'_> {
    /// The files of a kind that are named most like the anchor; failing that, those of no other problem.
    fn candidates(&self, kind: &Kind) -> Vec<&Path> {
        let mut all: Vec<&Path> = self.files.iter().map(PathBuf::as_path).filter(|file| kind.matches(file)).collect();
        if let Some(anchor) = self.anchor {
            if kind.matches(anchor) {
                return vec![anchor];
            }
            let has_own_core =
                |file: &Path| self.files.iter().any(|core| CORE.matches(core) && stem(core) == stem(file));
            match all.iter().filter_map(|file| likeness(file, anchor)).max() {
                None if CORE.matches(anchor) => all.retain(|file| !has_own_core(file)),
                best => all.retain(|file| likeness(file, anchor) == best),
            }
        }
        // An `.mps` beside a core file is most often a deterministic equivalent.
        if !all.iter().all(|file| is_model(file)) {
            all.retain(|file| !is_model(file));
        }
        all
    }

    fn one(&self, kind: &Kind) -> Result<PathBuf, Fault> {
        let fault = match self.candidates(kind)[..] {
            [only] => return Ok(only.to_owned()),
            [] => Fault::new(
                format!("the problem has no {} file", kind.name),
                format!("put a `.{}` file of the same name in its folder", kind.extensions[0]),
            ),
            ref several => {
                let names: Vec<_> =
                    several.iter().filter_map(|file| Some(file.file_name()?.to_string_lossy())).collect();
                Fault::new(
                    format!("there are several {} files: {}", kind.name, names.join(", ")),
                    if several.iter().all(|file| is_model(file)) {
                        "give the one you mean or, if each is a scenario, name the first stage with --first-stage"
                    } else {
                        "give the one you mean"
                    },
                )
            }
        };
        Err(fault.in_file(self.given))
    }
}

fn stem(file: &Path) -> String {
    file.file_stem().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn is_model(file: &Path) -> bool {
    Kind { name: "model", extensions: &["mps", "lp"] }.matches(file)
}

/// The length of a file's name if the anchor's is the same or goes on from it: collections keep
/// `fxm-3-6.sto` with `fxm-3.tim` and `fxm.cor`.
fn likeness(file: &Path, anchor: &Path) -> Option<usize> {
    let (name, anchor_name) = (stem(file), stem(anchor));
    let rest = anchor_name.strip_prefix(&name)?;
    (rest.is_empty() || (rest.starts_with(['-', '_', '.']) && !is_model(anchor))).then_some(name.len())
}

pub(super) fn files_in(folder: &Path) -> Result<Vec<PathBuf>, Fault> {
    let entries = Path::new(".").join(folder).read_dir().map_err(|error| Fault::unreadable(folder, &error))?;
    // Archives from macOS leave a hidden `._name` beside each file.
    let names =
        entries.flatten().map(|entry| entry.file_name()).filter(|name| !name.as_encoded_bytes().starts_with(b"."));
    let mut files: Vec<PathBuf> = names.map(|name| folder.join(name)).filter(|file| file.is_file()).collect();
    files.sort();
    Ok(files)
}

fn listed_in(list: &Path, folder: &Path) -> Result<Vec<PathBuf>, Fault> {
    Ok(Text::read(list)?.lines().map(|(_, name)| folder.join(name.trim())).collect())
}
