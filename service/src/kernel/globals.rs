//! A cell's arrays and procedures, and the C that declares and defines them.

use macrolens_core::metac::Signature;

/// A global's type, which no redefinition may change.
#[derive(Clone, PartialEq)]
pub enum Shape {
    Array { element: String, size: String },
    Procedure(Signature),
}

#[derive(Clone)]
pub struct Global {
    pub shape: Shape,
    /// What makes its symbols unique, whatever the C library has.
    pub number: usize,
    /// Its declaration for people, with the names that its latest definition gave its parameters.
    pub description: String,
}

impl Global {
    /// What each part that names it needs.
    pub fn declaration(&self, name: &str) -> String {
        let declarator = match &self.shape {
            Shape::Array { element, size } => format!("{element} {name}[{size}]"),
            Shape::Procedure(signature) => signature.header(name, &signature.numbered_parameters()),
        };
        format!(
            "extern {declarator} __asm__(\"_mc_global_{}\"); ",
            self.number
        )
    }

    /// Its storage, or its stub and the slot that the stub jumps through.
    pub fn definition(&self, name: &str) -> String {
        match &self.shape {
            // gdb knows a variable by its symbol, so the storage keeps the user's name.
            Shape::Array { element, size } => format!(
                "static {element} {name}[{size}]; \
                 extern __typeof__({name}) _mc_global_{} __attribute__((alias(\"{name}\"))); ",
                self.number
            ),
            Shape::Procedure(signature) => {
                let slot = format!("_mc_slot_{}", self.number);
                let names = signature.numbered_parameters();
                let check =
                    format!("if(!{slot}) berror(\"call to undefined procedure `{name}`\");");
                format!(
                    "{}__typeof__({name}) *{slot}; {}{{ {check} return {slot}({}); }} ",
                    self.declaration(name),
                    signature.header(name, &names),
                    names.join(", ")
                )
            }
        }
    }
}
