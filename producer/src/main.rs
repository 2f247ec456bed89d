fn main() -> std::process::ExitCode {
    scopecert::main()
}
