//! `--output`

use std::fs;

use crate::support::{FALSE, Folder, PROVED, pipe};

#[test]
fn the_file_gets_what_standard_output_would() {
    let folder = Folder::with(&[("in", FALSE), ("out", "earlier")]);
    let finished = folder.analyze("in --output out");
    assert_eq!((finished.status, &*finished.stdout), (1, ""));
    assert_eq!(folder.read("out"), folder.analyze("in").stdout);
    assert_eq!(folder.names(), ["in", "out"]);
}

#[test]
fn a_failure_leaves_things_as_they_were() {
    let folder = Folder::with(&[("bad", "x = ;"), ("ok", PROVED), ("out", "earlier")]);
    for arguments in ["bad -o out", "bad -o new", "missing -o new", "ok -o nowhere/new", "ok -o ."] {
        assert_eq!(folder.analyze(arguments).status, 2, "{arguments}");
    }
    assert_eq!((folder.names().len(), &*folder.read("out")), (3, "earlier"));
}

#[test]
fn a_bad_file_does_not_lose_the_others() {
    let folder = Folder::with(&[("bad", "x = ;"), ("ok", PROVED)]);
    assert_eq!(folder.analyze("-f summary bad ok -o out").status, 2);
    assert_eq!(folder.read("out"), "ok: 1 check: 1 proved\n");
}

#[test]
fn an_input_is_never_overwritten() {
    let folder = Folder::with(&[("in", PROVED), ("other", PROVED)]);
    fs::hard_link(folder.path().join("in"), folder.path().join("hard")).unwrap();
    for arguments in ["in -o in", "other in -o ./in", "in -o hard"] {
        let finished = folder.analyze(arguments);
        assert!(finished.status == 2 && finished.stderr.contains("overwrite an input"), "{finished:?}");
    }
    let stdin = fs::File::open(folder.path().join("in")).unwrap();
    assert_eq!(folder.command("- -o in").stdin(stdin).output().unwrap().status.code(), Some(2));
    assert_eq!(folder.read("in"), PROVED);
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_respected() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::with(&[("in", PROVED), ("out", "earlier")]);
    let path = |name| folder.path().join(name);
    symlink("in", path("to-in")).unwrap();
    assert_eq!([folder.analyze("in -o to-in").status, folder.analyze("to-in -o in").status], [2, 2]);

    symlink("out", path("to-out")).unwrap();
    fs::set_permissions(path("out"), fs::Permissions::from_mode(0o640)).unwrap();
    assert_eq!(folder.analyze("-f summary in -o to-out").status, 0);
    assert!(path("to-out").is_symlink() && folder.read("out").contains("1 proved"));
    assert_eq!(path("out").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[cfg(unix)]
#[test]
fn a_dangling_link_is_followed() {
    use std::os::unix::fs::symlink;

    let folder = Folder::with(&[("in", PROVED)]);
    fs::create_dir(folder.path().join("sub")).unwrap();
    for (target, link) in [("sub/second", "first"), ("../out", "sub/second"), ("circle", "circle")] {
        symlink(target, folder.path().join(link)).unwrap();
    }
    assert_eq!(
        [folder.analyze("-f summary in -o first").status, folder.analyze("in -o circle").status],
        [0, 2]
    );
    assert!(folder.path().join("first").is_symlink() && folder.read("out").contains("1 proved"));
}

#[cfg(unix)]
#[test]
fn an_open_descriptor_is_written_through() {
    let shell = |script: &str| {
        let folder = Folder::with(&[("in", PROVED), ("log", "earlier\n")]);
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", script, env!("CARGO_BIN_EXE_analyze")]).current_dir(folder.path());
        (shell.output().unwrap().status.code().unwrap(), folder.read("log"))
    };
    for (command, output) in
        [("-f summary in", "in: 1 check: 1 proved\n"), ("gen star", &pipe("gen star", "").stdout)]
    {
        for rest in
            ["/dev/stderr 2>>log", "/dev/stdout >>log", "/dev/fd/3 3>>log", "log 2>>log", "link 7>>log"]
        {
            let script = format!("ln -s /dev/fd/7 link; \"$0\" {command} -o {rest}");
            assert_eq!(shell(&script), (0, format!("earlier\n{output}")), "{script}");
        }
        let between = format!("exec 3>log; echo first >&3; \"$0\" {command} -o /dev/fd/3; echo last >&3");
        assert_eq!(shell(&between), (0, format!("first\n{output}last\n")));
        for rest in ["/dev/fd/3 3<log", "/dev/fd/9 9>&-"] {
            assert_eq!(shell(&format!("\"$0\" {command} -o {rest}")), (2, "earlier\n".to_owned()), "{rest}");
        }
    }
}
