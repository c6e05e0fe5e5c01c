//! Starting a kernel inside bubblewrap. The kernel adds its own limits and filter; see
//! `kernel/confine.rs`.

use std::fs::Permissions;
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use tempfile::TempDir;
use tokio::process::{Child, Command};

use crate::Config;

pub const DISK_BYTES: u64 = 64 << 20;
/// Threads count too.
pub const MOST_PROCESSES: u64 = 32;
const OUTPUT_BYTES: usize = 1 << 20;
const TOOLS: [&str; 4] = ["gcc", "as", "ld", "addr2line"];
/// The process limit does not bind root, so a service that is root runs its kernels as this user.
const NOBODY: u32 = 65534;

pub struct Sandbox {
    config: Config,
    /// Holds a copy of this program, which any user can read and no upgrade replaces.
    folder: TempDir,
    mounts: Vec<String>,
}

fn toolchain_mounts() -> io::Result<Vec<String>> {
    let mut mounts = Vec::new();
    let mut add = |words: &[&str]| mounts.extend(words.iter().map(|&word| word.to_owned()));
    for tool in TOOLS.map(|tool| format!("/usr/bin/{tool}")) {
        let real = Path::new(&tool)
            .canonicalize()
            .map_err(|problem| io::Error::other(format!("{tool}: {problem}")))?;
        add(&["--ro-bind", &real.to_string_lossy(), &tool]);
    }
    // Debian keeps libraries apart from everything else in /usr/lib; others do not.
    let libraries = Some(format!("/usr/lib/{}-linux-gnu", std::env::consts::ARCH))
        .filter(|folder| Path::new(folder).is_dir());
    for folder in [
        "/usr/include",
        "/usr/lib/gcc",
        "/usr/libexec/gcc",
        "/usr/lib64",
        "/usr/lib/ld-linux-aarch64.so.1",
        libraries.as_deref().unwrap_or("/usr/lib"),
    ] {
        add(&["--ro-bind-try", folder, folder]);
    }
    add(&[
        "--symlink",
        "usr/lib",
        "/lib",
        "--symlink",
        "usr/lib64",
        "/lib64",
    ]);
    Ok(mounts)
}

impl Sandbox {
    pub fn new(config: &Config) -> io::Result<Sandbox> {
        let folder = tempfile::Builder::new()
            .prefix("macrolens-service-")
            .tempdir()?;
        let program = folder.path().join("macrolens");
        std::fs::copy(std::env::current_exe()?, &program)?;
        for path in [folder.path(), &program] {
            std::fs::set_permissions(path, Permissions::from_mode(0o755))?;
        }
        let mounts = if config.no_sandbox {
            Vec::new()
        } else {
            toolchain_mounts()?
        };
        Ok(Sandbox {
            config: config.clone(),
            folder,
            mounts,
        })
    }

    /// Starts a kernel. Without a sandbox it has a working folder, which must be kept until it
    /// ends.
    pub fn spawn(&self, errors: Stdio) -> io::Result<(Child, Option<TempDir>)> {
        let program: PathBuf = self.folder.path().join("macrolens");
        let work = self
            .config
            .no_sandbox
            .then(|| tempfile::tempdir_in(self.folder.path()))
            .transpose()?;
        let mut command = Command::new(if work.is_some() {
            &program
        } else {
            Path::new("bwrap")
        });
        command
            .env_clear()
            .envs(std::env::var_os("PATH").map(|path| ("PATH", path)));
        match &work {
            Some(work) => command
                .current_dir(work)
                .env("TMPDIR", work.path())
                .arg("kernel"),
            None => self.enclose(&mut command, &program),
        };
        command
            .arg(format!("--seconds={}", self.config.cell_seconds))
            .arg(format!("--output-bytes={OUTPUT_BYTES}"));
        Ok((
            command
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .stderr(errors)
                .process_group(0)
                .kill_on_drop(true)
                .spawn()?,
            work,
        ))
    }

    fn enclose<'a>(&self, command: &'a mut Command, program: &Path) -> &'a mut Command {
        if nix::unistd::geteuid().is_root() {
            command.uid(NOBODY).gid(NOBODY);
        }
        command.current_dir("/").args([
            "--unshare-all",
            "--unshare-user",
            "--die-with-parent",
            "--new-session",
            "--cap-drop",
            "ALL",
        ]);
        command
            .args([
                "--hostname",
                "sandbox",
                "--clearenv",
                "--setenv",
                "PATH",
                "/usr/bin",
            ])
            .args(&self.mounts);
        command
            .arg("--ro-bind")
            .arg(program)
            .arg("/macrolens")
            .args(["--dev", "/dev", "--remount-ro", "/dev"]);
        command.args([
            "--size",
            &DISK_BYTES.to_string(),
            "--tmpfs",
            "/tmp",
            "--dir",
            "/tmp/work",
            "--chdir",
            "/tmp/work",
        ]);
        command.args([
            "--remount-ro",
            "/",
            "/macrolens",
            "kernel",
            &format!("--confine={}", self.config.memory),
        ])
    }
}
