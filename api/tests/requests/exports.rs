//! Exports and snippets.

use macrolens_api::export::{ExportCalls, ExportSteps, Notation};
use macrolens_api::figure::Drawing;
use macrolens_api::sharing::Share;
use macrolens_core::limits::Limits;
use macrolens_core::metac::explore;
use macrolens_core::options::Language;

use crate::support::{Client, MACHINE, document, project};

fn export(source: &str, first: u64, last: u64, notation: Notation) -> Result<String, String> {
    let request = ExportSteps {
        document: document(),
        first,
        last,
        notation,
    };
    Client::with(Language::C, source)
        .try_ask(request)
        .map_err(|error| error.message)
}

#[test]
fn latex_nests_the_frames_of_k() {
    let expected = r"% Needs \usepackage{amsmath}.
\begin{align*}
\langle \langle halt; fspace; (); \texttt{X(?)} \rangle; fcomma; (); \texttt{v(CALL\_X)} \rangle & \ \underrightarrow{(\mathit{v})} \\
\langle \langle halt; fspace; (); \texttt{X(?)} \rangle; fcomma; \texttt{CALL\_X}; () \rangle &
\end{align*}
";
    assert_eq!(export(MACHINE, 3, 3, Notation::Latex).unwrap(), expected);
}

#[test]
fn markdown_outlasts_backquotes_in_the_code() {
    let text = export("#define A \"```\"\nA", 2, 9, Notation::Markdown).unwrap();
    assert!(text.starts_with("### Step 2: rescan\n"), "{text}");
    assert!(text.ends_with("after  \"```\"\n````\n"), "{text}");
}

#[test]
fn a_range_with_no_steps_is_refused() {
    for (first, last) in [(0, 1), (2, 1), (1, 501), (1, u64::MAX)] {
        assert_eq!(
            export(MACHINE, first, last, Notation::Latex).unwrap_err(),
            "Choose from 1 to 500 steps."
        );
    }
    assert_eq!(
        export(MACHINE, 16, 20, Notation::Latex).unwrap_err(),
        "There is no step 16."
    );
}

#[test]
fn the_tree_of_calls_has_a_line_to_each_callee() {
    let source = "#define A B C\n#define B 1\n#define C 2\nA";
    let svg = Client::with(Language::C, source).ask(ExportCalls {
        document: document(),
    });
    let labels: Vec<&str> = svg
        .split("</text>")
        .filter_map(|part| part.rsplit('>').next())
        .collect();
    assert_eq!(labels, ["program", "A", "B", "C", ""]);
    assert_eq!(svg.matches("<line").count(), 3);
}

#[test]
fn no_two_nodes_of_a_drawing_overlap() {
    let tree = explore("a_long_name(b, c * d) + e", "", "", Limits::default())
        .subject
        .unwrap();
    let drawing = Drawing::of(&tree.nodes);
    for (index, node) in drawing.nodes.iter().enumerate() {
        assert!(node.x >= node.width / 2.0 && node.x + node.width / 2.0 <= drawing.width);
        for &child in &tree.nodes[index].children {
            assert_eq!(drawing.nodes[child].parent, Some(index));
            assert!(child < node.end);
        }
        for later in drawing.nodes[index + 1..]
            .iter()
            .filter(|later| later.y == node.y)
        {
            assert!(later.x - later.width / 2.0 > node.x + node.width / 2.0);
        }
    }
}

#[test]
fn code_in_a_snippet_stays_text() {
    let contents = project(&[("main.c", "</pre><script>")]).into();
    let snippets = Client::new().ask(Share {
        base: "https://a.example/\"/".into(),
        contents,
    });
    assert!(
        snippets
            .embed
            .contains("<pre>&#60;/pre&#62;&#60;script&#62;</pre>"),
        "{}",
        snippets.embed
    );
    assert!(
        snippets
            .frame
            .starts_with("<iframe src=\"https://a.example/&#34;/embed.html#v1=")
    );
}
