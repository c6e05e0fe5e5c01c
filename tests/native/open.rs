//! The server of `macrolens open`. `tests/browser/project.test.js` has the page.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use macrolens_api::disk_project::DiskProject;
use macrolens_core::project::File;

use crate::support::folder::Folder;
use crate::support::{MACROLENS, command};

struct Server {
    child: Child,
    address: String,
    token: String,
}

impl Drop for Server {
    fn drop(&mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }
}

impl Server {
    fn start(folder: &Folder, place: &str) -> Server {
        let mut open = command(MACROLENS, &["open", "--site", "site"], folder.path());
        open.args(place.split(' '));
        let mut child = open.stdout(Stdio::piped()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.take().unwrap())
            .read_line(&mut line)
            .unwrap();
        let url = line
            .split(' ')
            .find_map(|word| word.strip_prefix("http://"))
            .unwrap();
        let (address, token) = url.split_once("/#project=").unwrap();
        Server {
            child,
            address: address.to_owned(),
            token: token.to_owned(),
        }
    }

    /// Gives the status and the body. The request is sent as it is written.
    fn send(&self, request: &str, host: &str, token: &str) -> (u16, String) {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        write!(
            stream,
            "{request} HTTP/1.0\r\nHost: {host}\r\nAuthorization: Bearer {token}\r\n\r\n"
        )
        .unwrap();
        let mut reply = String::new();
        stream.read_to_string(&mut reply).unwrap();
        let (head, body) = reply.split_once("\r\n\r\n").unwrap();
        assert!(!head.to_lowercase().contains("access-control"), "{head}");
        (
            head.split(' ').nth(1).unwrap().parse().unwrap(),
            body.to_owned(),
        )
    }

    fn project(&self, query: &str) -> DiskProject {
        let (_, body) = self.send(
            &format!("GET /api/project{query}"),
            &self.address,
            &self.token,
        );
        serde_json::from_str(&body).unwrap()
    }

    /// The first revision that passes `test`. A file may be seen while it is half written.
    fn project_once(&self, test: impl Fn(&DiskProject) -> bool) -> DiskProject {
        let mut project = self.project("");
        while !test(&project) {
            project = self.project(&format!("?after={}", project.revision));
        }
        project
    }
}

fn folder() -> Folder {
    Folder::with(&[
        (
            "a.c",
            "#include \"a.h\"\n#if __has_include(\"late.h\")\n#endif\nA\n",
        ),
        ("a.h", "#define A 1\n"),
        ("secret.h", "hidden"),
        ("site/index.html", "the page"),
    ])
}

fn names(project: &DiskProject) -> Vec<&str> {
    let files = &project.work.document.project.files;
    files.iter().map(|file| &*file.name).collect()
}

#[test]
fn it_gives_only_the_files_that_the_run_reads_and_only_for_its_token() {
    let folder = folder();
    let before = folder.listing();
    let server = Server::start(&folder, "a.c:4");
    let Server { address, token, .. } = &server;
    assert!(address.starts_with("127.0.0.1:"));
    assert_eq!(names(&server.project("")), ["a.c", "a.h"]);
    assert_eq!(server.send("GET /", address, ""), (200, "the page".into()));
    for (request, host, token, status) in [
        ("GET /api/project", &**address, "", 401),
        ("GET /api/project", address, &token[1..], 401),
        ("GET /api/project", "rebound.example", token, 403),
        ("PUT /api/project", address, token, 405),
        ("PUT /index.html", address, token, 405),
        ("GET /a.c", address, token, 404),
        ("GET /../secret.h", address, token, 404),
        ("GET /%2e%2e/secret.h", address, token, 404),
    ] {
        assert_eq!(
            server.send(request, host, token).0,
            status,
            "{request} {host}"
        );
    }
    assert_eq!(folder.listing(), before);
}

#[test]
fn it_follows_edits_new_files_and_a_line_that_moves() {
    let folder = folder();
    let server = Server::start(&folder, "a.c:4");
    folder.write("late.h", "");
    server.project_once(|project| names(project) == ["a.c", "a.h", "late.h"]);

    folder.write(
        "draft",
        "// more\n\n#include \"a.h\"\nA\nint after;\n".replace("\nA", "\n\n\nA"),
    );
    std::fs::rename(folder.join("draft"), folder.join("a.c")).unwrap();
    let moved = server.project_once(|project| names(project).len() == 2);
    assert_eq!(moved.calls[0].place.as_ref().unwrap().line, 6);

    std::fs::remove_file(folder.join("a.c")).unwrap();
    let gone = server.project_once(|project| !project.warnings.is_empty());
    assert_eq!(names(&gone), ["a.c", "a.h"]);
}

/// Saves a file in one go, as an editor that renames does.
fn save(folder: &Folder, name: &str, text: &str) {
    folder.write("draft", text);
    std::fs::rename(folder.join("draft"), folder.join(name)).unwrap();
}

#[test]
fn after_each_save_the_project_is_that_of_a_fresh_start() {
    let folder = folder();
    // It is long enough for the run to have checkpoints to go on from.
    let long = format!("#define B(x) x x\n{}", "B(B(B(1)))\n".repeat(20_000));
    folder.write("long.h", &long);
    folder.write("once.h", "#pragma once\nB(2)\n");
    let main = |end: &str| format!("#include \"a.h\"\n#include \"long.h\"\n{end}\n");
    let once = "#include \"once.h\"\n";
    folder.write("a.c", main(once));
    let server = Server::start(&folder, "a.c --at once.h:2");
    for (name, text) in [
        ("a.c", main(&format!("{once}A"))),
        ("once.h", "#pragma once\nB(B(22))\n".to_owned()),
        ("a.c", main(&format!("#include \"secret.h\"\n{once}{once}"))),
        ("a.c", main(&format!("{once}#include \"new/late.h\""))),
        ("a.c", main(once)),
        ("long.h", format!("{long}#include \"secret.h\"\n")),
        ("a.h", "#include \"secret.h\"\n".to_owned()),
        ("a.c", format!("#define B(x)\n{once}")),
    ] {
        save(&folder, name, &text);
        let mut fresh = Server::start(&folder, "a.c --at once.h:2").project("");
        assert_eq!(fresh.calls.len(), 1);
        let is_saved = |file: &File| file.name == name && *file.text == text;
        let followed =
            server.project_once(|it| it.work.document.project.files.iter().any(is_saved));
        fresh.revision = followed.revision;
        assert_eq!(names(&followed), names(&fresh));
        assert_eq!(followed.calls, fresh.calls);
        assert!(followed == fresh, "after saving {name}");
    }
}

#[test]
fn only_changed_texts_are_sent_to_one_who_has_the_revision_before() {
    let folder = folder();
    let server = Server::start(&folder, "a.c");
    let first = server.project("");
    save(&folder, "a.h", "#define A 22\n");
    let mut changes = server.project("?after=0&only_changes=true");
    assert_eq!(changes.unchanged, [(0, 0)]);
    assert_eq!(&*changes.work.document.project.files[0].text, "");
    changes.take_unchanged_texts(&first);
    assert_eq!(changes, server.project("?after=0"));

    save(&folder, "a.h", "#define A 333\n");
    let third = server.project("?after=1");
    assert_eq!(server.project("?after=0&only_changes=true"), third);
}

#[test]
fn it_follows_a_file_that_is_emptied_and_then_written() {
    let folder = folder();
    let server = Server::start(&folder, "a.c");
    folder.write("a.c", "");
    server.project_once(|project| names(project) == ["a.c"]);
    folder.write("a.c", "#include \"secret.h\"\n");
    server.project_once(|project| names(project) == ["a.c", "secret.h"]);
}

#[test]
fn a_result_that_the_page_cannot_have_is_warned_of() {
    let folder = folder();
    folder.write("data", [0xFF, 0x0D]);
    folder.write("a.c", "#embed \"data\"\n");
    folder.write(
        "compile_commands.json",
        r#"[{"directory": ".", "file": "a.c", "command": "clang-19 -std=c23 a.c"}]"#,
    );
    let project = Server::start(&folder, "a.c").project("");
    assert!(project.warnings[0].contains("differs from the compiler's"));
}
