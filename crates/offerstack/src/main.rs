//! The `offerstack` command.

mod cli;

fn main() -> std::process::ExitCode {
    // A decoder's panic on a damaged file comes back as a fault, which says all that a user needs.
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |details| {
        if !offerstack_formats::is_decoding() {
            report(details);
        }
    }));
    cli::main()
}
