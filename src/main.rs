fn main() -> std::process::ExitCode {
    mulab::cli::main()
}
