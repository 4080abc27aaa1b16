fn main() -> std::process::ExitCode {
    lexhead::cli::run(std::env::args_os()).into()
}
