//! Runs a headless Chromium on a local file.

use std::os::unix::fs::MetadataExt;

use crate::support::Workspace;

/// Opens a page of the workspace, and returns what Chromium prints.
pub fn open(space: &Workspace, page: &str, action: &str) -> String {
    let profile = tempfile::tempdir().unwrap();
    let is_root = profile.path().metadata().unwrap().uid() == 0;
    let profile = format!("--user-data-dir={}", profile.path().display());
    let page = format!("file://{}", space.path(page).display());
    let quiet = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
        --disable-component-update --disable-sync --enable-logging=stderr";
    let arguments = quiet.split(' ').chain(is_root.then_some("--no-sandbox")).chain([&profile, action, &page]);
    let run = space.run("chromium", &arguments.collect::<Vec<_>>()).exits(0);
    // The console reports a script that fails, and each request that a page's policy stops.
    assert!(!run.stderr.contains("CONSOLE"), "{}", run.stderr);
    run.stdout
}
