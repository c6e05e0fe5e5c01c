//! Makes TypeScript's declarations of the requests from Rust's, and checks that they are current.

use std::any::TypeId;
use std::collections::BTreeMap;

use ts_rs::{Config, TS, TypeVisitor};

use crate::{Error, Request, protocol};

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../web/js/generated/api.ts");

pub(crate) struct Declarations {
    config: Config,
    /// Each type's declaration, by its name.
    types: BTreeMap<String, String>,
    seen: Vec<TypeId>,
    /// The entries of the table of requests.
    requests: String,
}

impl Declarations {
    pub fn add_request<R: Request<Reply: TS> + TS>(&mut self) {
        self.visit::<R>();
        self.visit::<R::Reply>();
        let request = R::name(&self.config);
        let reply = R::Reply::name(&self.config);
        self.requests += &format!("  {}: {{ request: {request}; reply: {reply} }};\n", R::NAME);
    }
}

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        if self.seen.contains(&TypeId::of::<T>()) {
            return;
        }
        self.seen.push(TypeId::of::<T>());
        // Only our own types have a path; lists and the like are written out in place.
        if T::output_path().is_some() {
            let name = T::ident(&self.config);
            let text = format!(
                "{}export {}\n\n",
                T::docs().unwrap_or_default(),
                T::decl(&self.config)
            );
            let rival = self.types.insert(name.clone(), text);
            assert_eq!(rival, None, "two types are called {name}");
        }
        T::visit_generics(self);
        T::visit_dependencies(self);
    }
}

#[test]
fn declarations_are_current() {
    let mut declarations = Declarations {
        // JSON has no bigint, and no count here comes near 2⁵³.
        config: Config::new().with_large_int("number"),
        types: BTreeMap::new(),
        seen: Vec::new(),
        requests: String::new(),
    };
    declarations.visit::<Error>();
    protocol::declare_basic(&mut declarations);
    protocol::declare_extra(&mut declarations);
    let text = format!(
        "// Made from api/ by `make generated`. Do not edit.\n\nexport interface Requests \
         {{\n{}}}\n\n{}",
        declarations.requests,
        declarations
            .types
            .into_values()
            .collect::<String>()
            .trim_end()
            .to_owned()
            + "\n"
    );
    if std::env::var_os("UPDATE_GENERATED").is_some() {
        std::fs::write(PATH, &text).unwrap();
    }
    let stored = std::fs::read_to_string(PATH).unwrap();
    assert!(
        stored == text,
        "web/js/generated/api.ts is out of date; run `make generated`"
    );
}
