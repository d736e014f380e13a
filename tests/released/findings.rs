//! What `crosscheck` saved still replays.

use crate::fixture;
use crate::folder::Folder;

const GRADED: &str = "graded-pessimist-fast-engine-e947530f";

#[test]
fn a_finding_replays_by_the_command_in_it_and_passes_without_the_wrong_solver() {
    let folder = Folder::new();
    for name in [GRADED, "relational-wrong-fast-engine-0ee74130"] {
        let text = fixture(&format!("findings/{name}.mu"));
        let replay = text.lines().find_map(|line| line.strip_prefix("// replay: ")).unwrap();
        assert!(folder.expect(1, replay).contains(name));
        folder.expect(0, &format!("mulab crosscheck findings/{name}.mu"));
    }
}

/// The test above shows that the model is accepted, and this one that it is not just passed over.
#[test]
fn a_planted_model_is_read_from_beside_its_finding() {
    let folder = Folder::new();
    folder.expect(0, &format!("echo torn >findings/{GRADED}.planted.json"));
    folder.expect(2, &format!("mulab crosscheck findings/{GRADED}.mu"));
}
