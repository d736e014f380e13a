//! Takes a formula and its model apart, and writes the formula for another tool.

use mulab::view::{Modality, Node, Part};
use mulab::{Format, Formula, Options, Verdict};

/// The formula as an S-expression, unless it has an operator that is not handled here.
fn expression(part: Part) -> Option<String> {
    let head = match part.node() {
        Node::Atom(name) => return Some(name.to_owned()),
        Node::Not(_) => "not".to_owned(),
        Node::And(..) => "and".to_owned(),
        Node::Or(..) => "or".to_owned(),
        Node::Modal(Modality::Box(label), _) => format!("all {label}"),
        Node::Modal(Modality::GradedDiamond(label, grade), _) => {
            format!("at-least {} {label}", grade.to_u64()?.checked_add(1)?)
        }
        _ => return None,
    };
    let operands: Option<Vec<String>> = part.children().map(expression).collect();
    Some(format!("({head} {})", operands?.join(" ")))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let formula = Formula::parse("<child,2>tall & [child](tall | young)")?;
    let text = expression(formula.view()).ok_or("it has another operator")?;
    assert_eq!(text, "(and (at-least 3 child tall) (all child (or tall young)))");
    print!("{text}\n{}", formula.write(Format::Owl)?.text);

    let Verdict::Sat(model) = mulab::solve(&formula, &Options::default()).verdict else {
        return Err("it should be satisfiable".into());
    };
    let mut tall = 0;
    for edge in model.initial_state().edges() {
        println!("{} times {} to state {}", edge.weight, edge.label, edge.to.index());
        if edge.to.atoms().any(|atom| atom == "tall") {
            tall += edge.weight.to_u64().ok_or("the count is huge")?;
        }
    }
    assert!(tall >= 3);
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
