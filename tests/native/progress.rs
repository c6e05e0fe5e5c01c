//! The progress of `check`, on a pseudo-terminal whose screen an emulator draws.

use std::io::Read;
use std::num::NonZero;
use std::process::{Child, Stdio};

use crate::support::folder::Folder;
use crate::support::{MACROLENS, command, objects};

const ROWS: NonZero<u16> = NonZero::new(200).unwrap();
const WIDE: u16 = 200;
const CHECK: &str = "check -p . --compiler ./held-cc";
const MISTAKE: &str = "#define DOUBLE(x) x + x\nint a = DOUBLE(1) * 3;\n";
const CORRECT: &str = "int a;\n";

/// Three files with `text`. The compiler does not answer for the last while the file `hold` exists.
fn project(text: &str) -> Folder {
    let folder = Folder::with(&[("a.c", text), ("b.c", text), ("c.c", text)]);
    let entries = [("a.c", "c11"), ("b.c", "c11"), ("c.c", "c99")].map(|(file, standard)| {
        let command = format!("gcc -std={standard} -c {file}");
        serde_json::json!({"directory": folder.path(), "file": file, "command": command})
    });
    folder.write(
        "compile_commands.json",
        serde_json::to_vec(&entries).unwrap(),
    );
    let hold = folder.join("hold");
    let wait = format!("while [ -e '{}' ]; do sleep 0.05; done", hold.display());
    folder.write_script(
        "held-cc",
        &format!("case \"$*\" in *-std=c99*) {wait};; esac\nexec gcc \"$@\""),
    );
    folder
}

struct Terminal {
    script: Child,
    emulator: vt100::Parser,
    received: Vec<u8>,
}

impl Terminal {
    /// `rest` is what follows [`CHECK`] in a shell's line, and `kind` is for `TERM`.
    fn start(folder: &Folder, rest: &str, kind: &str, columns: u16) -> Terminal {
        let line = format!("stty rows {ROWS} cols {columns}; '{MACROLENS}' {CHECK} {rest}");
        let arguments = ["120", "script", "-qec", &line, "/dev/null"];
        let script = command("timeout", &arguments, folder.path())
            .env("TERM", kind)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        Terminal {
            script,
            emulator: vt100::Parser::new(ROWS, NonZero::new(columns).unwrap(), 0),
            received: Vec::new(),
        }
    }

    /// Tells whether there was more.
    fn receive(&mut self) -> bool {
        let mut bytes = [0; 4096];
        let output = self.script.stdout.as_mut().unwrap();
        let count = output.read(&mut bytes).unwrap();
        self.emulator.process(&bytes[..count]);
        self.received.extend(&bytes[..count]);
        count > 0
    }

    fn screen(&self) -> String {
        let screen = self.emulator.screen();
        let rows = screen.rows(0, screen.size().1.get());
        let rows = Vec::from_iter(rows.map(|row| row.trim_end().to_owned()));
        rows.join("\n").trim_end().to_owned()
    }

    /// Waits for a screen with all of `texts`, wherever the terminal has broken their lines.
    fn wait_for(&mut self, texts: &[&str]) {
        let squeezed = |text: &str| text.replace([' ', '\n'], "");
        let shows = |screen: String| {
            let screen = squeezed(&screen);
            texts.iter().all(|text| screen.contains(&squeezed(text)))
        };
        while !shows(self.screen()) {
            assert!(self.receive(), "no {texts:?} in:\n{}", self.screen());
        }
    }

    /// Gives every byte that was sent to the terminal.
    fn finish(&mut self) -> String {
        while self.receive() {}
        assert!(self.script.wait().unwrap().success(), "{}", self.screen());
        String::from_utf8(self.received.clone()).unwrap()
    }
}

#[test]
fn progress_shows_below_the_findings_and_leaves_only_them() {
    // The narrow terminal breaks the line of progress in two.
    for columns in [WIDE, 16] {
        let folder = project(MISTAKE);
        folder.write("hold", "");
        let mut terminal = Terminal::start(&folder, "", "xterm", columns);
        terminal.wait_for(&["a.c:2", "b.c:2", "Checked 2 of 3 files"]);
        std::fs::remove_file(folder.join("hold")).unwrap();
        terminal.finish();

        let mut without_progress = Terminal::start(&folder, "2>&1 | cat", "xterm", columns);
        without_progress.wait_for(&["3 warnings in 3 files"]);
        assert!(!without_progress.finish().contains("Checked"));
        assert_eq!(terminal.screen(), without_progress.screen());
    }
}

#[test]
fn a_project_without_findings_leaves_the_screen_empty() {
    let folder = project(CORRECT);
    folder.write("hold", "");
    let mut terminal = Terminal::start(&folder, "", "xterm", WIDE);
    terminal.wait_for(&["Checked 2 of 3 files"]);
    std::fs::remove_file(folder.join("hold")).unwrap();
    terminal.finish();
    assert_eq!(terminal.screen(), "");
    assert_eq!(terminal.emulator.screen().cursor_position(), (0, 0));
}

#[test]
fn json_on_a_terminal_has_no_progress() {
    let folder = project(MISTAKE);
    let sent = Terminal::start(&folder, "--diagnostics json", "xterm", WIDE).finish();
    assert_eq!(objects(&sent).len(), 3);
}

#[test]
fn a_pipe_a_dumb_terminal_and_a_single_file_get_no_progress() {
    let folder = project(CORRECT);
    for (rest, kind) in [("2>&1 | cat", "xterm"), ("", "dumb"), ("a.c", "xterm")] {
        let sent = Terminal::start(&folder, rest, kind, WIDE).finish();
        assert_eq!(sent, "", "{rest} on {kind}");
    }
}
