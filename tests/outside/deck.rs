//! The HTML deck, as Chromium runs it.

use crate::chromium;
use crate::support::Workspace;

/// Does what a lecturer would, and notes after each move what the page shows.
const DRIVER: &str = r#"<script>
  const seen = [];
  const note = () => {
    const picture = document.querySelector('#slide svg').getBoundingClientRect();
    seen.push(document.getElementById('count').textContent + (picture.width > 300 && picture.bottom <= innerHeight ? '' : ' unseen'));
  };
  const press = key => { document.body.dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true })); note(); };
  note();
  ['ArrowLeft', 'ArrowRight', 'ArrowRight', 'ArrowLeft', 'End', 'ArrowRight', 'Home'].forEach(press);
  const range = document.querySelector('input[type=range]');
  range.value = 5;
  range.dispatchEvent(new Event('input'));
  note();
  document.title = seen.join(', ');
</script></body>"#;

#[test]
fn arrow_keys_and_the_slider_step_through_the_deck() {
    let space = Workspace::new();
    space.typesheet(&["slides", "\\x. x 0", "-o", "deck.html"]).exits(0);
    let page = space.read("deck.html");
    assert!(!page.contains("src=") && !page.contains("href=\"http") && !page.contains("url(http"));
    space.write("driven.html", page.replace("</body>", DRIVER));
    let shown = chromium::open(&space, "driven.html", "--dump-dom");
    let title = shown.split("<title>").nth(1).unwrap().split('<').next().unwrap();
    assert_eq!(title, "1 / 10, 1 / 10, 2 / 10, 3 / 10, 2 / 10, 10 / 10, 10 / 10, 1 / 10, 5 / 10");
    assert!(shown.contains("aria-label=\"Constraint typing. 0 has the type Nat.\""));
}
