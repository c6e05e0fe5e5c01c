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
}

/// The C for a procedure's result, name and parameters, which get these `names`.
pub fn header(name: &str, signature: &Signature, names: &[String]) -> String {
    let parameter = |(kind, name): (&String, &String)| match kind.split_once("(*") {
        Some((result, rest)) => format!("{result} (*{name}{rest}"),
        None => format!("{kind} {name}"),
    };
    let parameters: Vec<String> = signature
        .parameters
        .iter()
        .zip(names)
        .map(parameter)
        .collect();
    format!(
        "{} {name}({})",
        signature.result,
        if parameters.is_empty() {
            "void".into()
        } else {
            parameters.join(", ")
        }
    )
}

fn stub_parameters(signature: &Signature) -> Vec<String> {
    (0..signature.parameters.len())
        .map(|index| format!("_mc_{index}"))
        .collect()
}

impl Global {
    /// What each part that names it needs.
    pub fn declaration(&self, name: &str) -> String {
        let declarator = match &self.shape {
            Shape::Array { element, size } => format!("{element} {name}[{size}]"),
            Shape::Procedure(signature) => header(name, signature, &stub_parameters(signature)),
        };
        format!(
            "extern {declarator} __asm__(\"_mc_global_{}\"); ",
            self.number
        )
    }

    /// Its storage, or its stub and the slot that the stub jumps through.
    pub fn definition(&self, name: &str) -> String {
        match &self.shape {
            Shape::Array { element, size } => format!("{element} {name}[{size}]; "),
            Shape::Procedure(signature) => {
                let slot = format!("_mc_slot_{}", self.number);
                let names = stub_parameters(signature);
                let check =
                    format!("if(!{slot}) berror(\"call to undefined procedure `{name}`\");");
                format!(
                    "__typeof__({name}) *{slot}; {}{{ {check} return {slot}({}); }} ",
                    header(name, signature, &names),
                    names.join(", ")
                )
            }
        }
    }
}
