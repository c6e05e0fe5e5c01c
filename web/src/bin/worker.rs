//! The worker of the first load. It has only the preprocessor and the machine, to be small.

fn main() {
    macrolens_web::worker::serve(
        |main, files, options, _| macrolens_core::start_preprocessor(main, files, options),
        |_| String::new(),
    );
}
