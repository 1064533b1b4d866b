//! The links of the README and the pages.

use std::fs;

use periphon_tests::Scratch;
use xtask::manual::{broken_links, links, pages};

#[test]
fn every_link_and_image_resolves() {
    assert_eq!(broken_links(xtask::root()).unwrap(), [""; 0]);
}

#[test]
fn the_readme_lists_every_page() {
    let pages = pages(xtask::root()).unwrap();
    let listed = links(&fs::read_to_string(&pages[0]).unwrap());
    let listed: Vec<_> = listed.iter().map(|link| xtask::root().join(link)).collect();
    let missing: Vec<_> = pages[1..].iter().filter(|page| !listed.contains(page)).collect();
    assert!(pages.len() > 1 && missing.is_empty(), "README.md does not list {missing:?}");
}

#[test]
fn a_missing_file_or_heading_is_a_broken_link_but_code_is_not() {
    let top = Scratch::default();
    fs::create_dir(top.path("docs")).unwrap();
    top.file("docs/page.md", b"# The `.conf` file, 5.1\n[up](../README.md) [here](#nowhere)");
    let readme = "[good](docs/page.md#the-conf-file-51) ![lost](docs/lost.png) `a[0](b)`\n\
                  ```\nc[1](d)\n```\n[far](https://example.org)";
    top.file("README.md", readme.as_bytes());
    let broken = broken_links(&top.path("")).unwrap();
    assert_eq!(broken.len(), 2, "{broken:?}");
    assert!(broken[0].ends_with("docs/lost.png") && broken[1].ends_with("page.md: #nowhere"));
}
