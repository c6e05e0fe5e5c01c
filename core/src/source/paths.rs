//! Taking paths apart and putting them together, by their spelling alone.

/// How a system spells its paths.
#[derive(Clone, Copy)]
struct Spelling {
    separators: &'static [char],
    has_drives: bool,
}

const UNIX: Spelling = Spelling {
    separators: &['/'],
    has_drives: false,
};
const WINDOWS: Spelling = Spelling {
    separators: &['/', '\\'],
    has_drives: true,
};
const HERE: Spelling = if cfg!(windows) { WINDOWS } else { UNIX };

/// Removes `.`, `..` and doubled separators, and makes each separator a `/`.
pub fn normalize_path(path: &str) -> String {
    HERE.normalize(path)
}

/// The folder part of `path`, with its final separator; empty for a bare name.
pub fn folder_of(path: &str) -> &str {
    HERE.folder_of(path)
}

/// The path of `name` in `folder`.
pub fn join_path(folder: &str, name: &str) -> String {
    HERE.join(folder, name)
}

/// Whether `path` starts from a root or a drive, and so from no folder.
pub fn is_absolute_path(path: &str) -> bool {
    !HERE.root_of(path).is_empty()
}

impl Spelling {
    /// Such as `/`, `C:\` or the `\\` before a server's name; empty for a relative path.
    fn root_of(self, path: &str) -> &str {
        let is_separator = |byte: u8| self.separators.contains(&byte.into());
        let length = match *path.as_bytes() {
            [drive, b':', ref rest @ ..] if self.has_drives && drive.is_ascii_alphabetic() => {
                2 + usize::from(rest.first().copied().is_some_and(is_separator))
            }
            [first, second, ..] if self.has_drives && is_separator(first) => {
                1 + usize::from(is_separator(second))
            }
            [first, ..] => usize::from(is_separator(first)),
            [] => 0,
        };
        &path[..length]
    }

    fn normalize(self, path: &str) -> String {
        let root = self.root_of(path);
        let mut parts: Vec<&str> = Vec::new();
        for part in path[root.len()..].split(self.separators) {
            match part {
                "" | "." => {}
                ".." if parts.last().is_some_and(|last| *last != "..") => drop(parts.pop()),
                _ => parts.push(part),
            }
        }
        root.replace('\\', "/") + &parts.join("/")
    }

    fn folder_of(self, path: &str) -> &str {
        let last = path.rfind(self.separators);
        last.map_or(self.root_of(path), |separator| &path[..=separator])
    }

    fn join(self, folder: &str, name: &str) -> String {
        if folder.is_empty() || !self.root_of(name).is_empty() {
            name.to_owned()
        } else if folder == self.root_of(folder) || folder.ends_with('\\') && self.has_drives {
            [folder, name].concat()
        } else {
            [folder.trim_end_matches('/'), "/", name].concat()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{UNIX, WINDOWS};

    #[test]
    fn a_header_is_found_beside_its_includer_on_windows() {
        for (includer, header, expected) in [
            (r"src\main.c", "a.h", r"src\a.h"),
            (r"C:\p/src\main.c", r"..\a.h", r"C:\p/src\..\a.h"),
            (r"C:main.c", "a.h", "C:a.h"),
            (r"src\main.c", r"D:\a.h", r"D:\a.h"),
            (r"src\main.c", r"\\server\share\a.h", r"\\server\share\a.h"),
        ] {
            assert_eq!(WINDOWS.join(WINDOWS.folder_of(includer), header), expected);
        }
    }

    #[test]
    fn windows_paths_to_one_file_are_normalized_alike() {
        for (path, expected) in [
            (r"C:\p\.\src\..\a.h", "C:/p/a.h"),
            (r"\\server\share\\a.h", "//server/share/a.h"),
            (r"..\..\a.h", "../../a.h"),
        ] {
            assert_eq!(WINDOWS.normalize(path), expected);
        }
    }

    #[test]
    fn elsewhere_a_backslash_and_a_colon_are_part_of_a_name() {
        assert_eq!(UNIX.folder_of(r"src\main.c"), "");
        assert_eq!(UNIX.join("src/", "C:/a.h"), "src/C:/a.h");
        assert_eq!(UNIX.normalize(r"//a\b/./c"), r"/a\b/c");
    }
}
