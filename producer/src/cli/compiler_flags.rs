//! Reads a command line of gcc or clang: what it tells the preprocessor, and whether it compiles the C that we prove.

use std::path::{Path, PathBuf};

use scopecert_front_c::{MacroSetting, Settings};
use scopecert_kernel::internals::shown;

/// The flags that name a folder of headers, in the order in which their folders are searched.
const FOLDER_FLAGS: [&str; 4] = ["-iquote", "-I", "-isystem", "-idirafter"];

/// Flags that matter here in no way, and whose next word could be taken for one that does.
const FLAGS_WITH_A_VALUE: [&str; 6] = ["-o", "-MF", "-MT", "-MQ", "-Xlinker", "-Xassembler"];

/// The flags that are refused, by how they start, and why.
const REFUSED: [(&[&str], &str); 6] = [
    (&["-funsigned-char", "-fno-signed-char"], "makes `char` unsigned"),
    (&["-m32", "-m16", "-mx32", "-fshort-enums", "-fshort-wchar"], "changes the sizes of types"),
    (&["-fpack-struct", "-mms-bitfields"], "changes the layout of structs"),
    (&["-include", "--include", "-imacros", "--imacros"], "reads a file that the source does not name"),
    (&["-I-", "-iprefix", "-iwithprefix", "-I="], "changes how headers are found"),
    (&["@", "-Wp,", "-Xpreprocessor", "-Xclang", "--define-macro", "--undefine-macro"], "may hide other flags"),
];

/// How the name of a compiler for another machine starts, as in `arm-none-eabi-gcc`.
const OTHER_MACHINES: [&str; 14] = [
    "aarch64", "arm", "avr", "i386", "i586", "i686", "m68k", "mips", "msp430", "powerpc", "riscv", "s390", "sparc",
    "xtensa",
];

/// The settings in the `words` of a command, the first of which is the compiler. The error ends a sentence that starts
/// with the name of the file.
pub fn settings(words: &[String]) -> Result<Settings, String> {
    let refusal = |word: &str, reason: &str| {
        format!("is compiled with `{}`, which {reason}, so a proof would be of another program", shown(word))
    };
    // A launcher such as `ccache` may stand before the compiler.
    let programs = words.iter().take_while(|word| !word.starts_with('-') && !word.ends_with(".c"));
    if let Some(compiler) = programs.into_iter().find(|program| is_cross_compiler(program)) {
        return Err(refusal(compiler, "is not for x86-64 System V"));
    }

    let mut folders: [Vec<PathBuf>; FOLDER_FLAGS.len()] = Default::default();
    let mut macros = Vec::new();
    let mut words = words.iter().map(String::as_str);
    while let Some(word) = words.next() {
        // Both `-Iinclude` and `-I include` have the value `include`.
        let mut value_after = |flag: &str| match &word[flag.len()..] {
            "" => words.next().ok_or_else(|| format!("has a command that ends in `{flag}`, without a value")),
            value => Ok(value),
        };
        if let Some((_, reason)) = REFUSED.iter().find(|(flags, _)| flags.iter().any(|flag| word.starts_with(flag))) {
            return Err(refusal(word, reason));
        } else if let Some(rank) = FOLDER_FLAGS.iter().position(|flag| word.starts_with(flag)) {
            folders[rank].push(value_after(FOLDER_FLAGS[rank])?.into());
        } else if word.starts_with("-D") {
            macros.push(MacroSetting::Define(value_after("-D")?.to_owned()));
        } else if word.starts_with("-U") {
            macros.push(MacroSetting::Undefine(value_after("-U")?.to_owned()));
        } else if let Some(flag) =
            ["--target=", "--target", "-target", "-arch"].iter().find(|&flag| word.starts_with(flag))
        {
            let target = value_after(flag)?;
            if !target.starts_with("x86_64") || is_for_windows(target) {
                return Err(refusal(&format!("{flag} {target}").replace("= ", "="), "is not for x86-64 System V"));
            }
        } else if word.starts_with("-x") {
            let language = value_after("-x")?;
            if language != "c" && language != "none" {
                return Err(refusal(&format!("-x {language}"), "reads it as another language"));
            }
        } else if FLAGS_WITH_A_VALUE.contains(&word) {
            value_after(word)?;
        }
    }
    Ok(Settings { include_folders: folders.concat(), macros })
}

fn is_cross_compiler(program: &str) -> bool {
    let name = Path::new(program).file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    OTHER_MACHINES.iter().any(|machine| name.starts_with(machine))
        || is_for_windows(&name)
        || name == "cl"
        || name == "clang-cl"
}

/// There a `long` has 32 bits.
fn is_for_windows(name: &str) -> bool {
    name.contains("mingw") || name.contains("windows")
}
