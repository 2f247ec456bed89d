fn main() -> std::process::ExitCode {
    scopecert_kernel::main()
}
